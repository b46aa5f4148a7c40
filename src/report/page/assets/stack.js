
// The stack of records, with the static links drawn beside it.

const TOP_RECORDS = 24;
const SCOPE_RECORDS = 12;
const MOST_BINDINGS = 100;

const HEADS = new Map([
  ["[IB]", "block"],
  ["[N]", "block"],
  ["[WD]", "loop"],
  ["[SW]", "switch, looking for its case"],
  ["[S]", "switch"],
]);

/** The records of a step, from the top. */
function recordsAt(history, step) {
  const records = [];
  for (let stack = history.steps[step]?.[1]; stack != null; stack = history.stacks[stack][1]) {
    records.push(history.records[history.stacks[stack][0]]);
  }
  return records;
}

/** The indices of the records in which a name is looked up. */
function staticChain(records) {
  const chain = [];
  for (let index = 0; index < records.length; index += records[index].link || Infinity) {
    chain.push(index);
  }
  return chain;
}

function bindingRow({ name, kind, value, cells: [first, end], text }, cells) {
  const own = cells.slice(first, end);
  const isArray = kind.endsWith("]");
  const where = own.length > 1 ? `L${first}–${end - 1}` : own.length ? `L${first}` : "";
  const row = element(
    own.some((cell) => cell.changed) ? "tr.changed" : "tr",
    Object.assign(element("th", name), { scope: "row" }),
    element("td.kind", kind),
    element("td.where", where),
    element("td.value", isArray ? null : value ?? own[0]?.value),
  );
  row.title = `${name}/${text}`;
  return row;
}

function recordCard(record, isInScope, history, cells) {
  const shown = record.bindings.slice(-MOST_BINDINGS);
  const hidden = record.bindings.length - shown.length;
  const heading = element(
    "h3",
    element("span.head", record.head),
    HEADS.get(record.head),
    record.result !== "[N]" && element("span.result", `returns ${record.result}`),
    element("span.link", `link ${record.link}`),
  );
  return element(
    isInScope ? "div.record.in-scope" : "div.record",
    heading,
    hidden > 0 && note(`Left out: ${counted(hidden, "older name")}.`),
    shown.length > 0 && element("table", shown.map((id) => bindingRow(history.bindings[id], cells))),
  );
}

class StackView {
  constructor(node) {
    this.node = node;
    this.links = [];
    this.canvas = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    this.canvas.setAttribute("aria-hidden", true);
    new ResizeObserver(() => this.drawLinks()).observe(node);
  }

  /** Of a deep stack it shows the top, what the top can see, and the outermost record. */
  show(records, history, cells, whyEmpty) {
    const chain = staticChain(records);
    const inScope = new Set(chain);
    const deeper = chain.filter((index) => index >= TOP_RECORDS).slice(0, SCOPE_RECORDS);
    const top = records.slice(0, TOP_RECORDS).keys();
    const shown = records.length ? [...new Set([...top, ...deeper, records.length - 1])] : [];
    const cards = shown.map((index) => recordCard(records[index], inScope.has(index), history, cells));
    const elisions = shown.map((index, at) => {
      const hidden = (shown[at + 1] ?? records.length) - index - 1;
      return hidden > 0 && element("div.elision", `${counted(hidden, "record")} left out`);
    });
    this.links = shown.flatMap((index, at) => {
      const target = index + records[index].link;
      if (target === index || target >= records.length) return [];
      const near = shown.findLastIndex((other) => other <= target);
      const to = shown[near] === target ? cards[near].firstChild : elisions[near];
      return [{ from: cards[at].firstChild, to, span: [at, near], isInScope: inScope.has(index) }];
    });
    const empty = !records.length && element("p.quiet", whyEmpty);
    fill(this.node, cards.flatMap((card, at) => [card, elisions[at]]), empty, this.canvas);
    this.drawLinks();
  }

  drawLinks() {
    const frame = this.canvas.getBoundingClientRect();
    const level = (node, share) => {
      const box = node.getBoundingClientRect();
      return box.top - frame.top + box.height * share;
    };
    const lanes = assignLanes(this.links);
    const spacing = Math.min(frame.width / 4, (frame.width * 0.55) / Math.max(1, ...lanes.values()));
    // The static chain is drawn last, over any link that shares its lane.
    const links = [...this.links].sort((a, b) => a.isInScope - b.isInScope);
    fill(this.canvas, links.map(({ from, to, isInScope }) => {
      const [start, end] = [level(from, 0.72), level(to, 0.3)];
      const x = frame.width * 0.4 + spacing * lanes.get(to);
      const path = document.createElementNS(this.canvas.namespaceURI, "path");
      path.setAttribute("d", `M0 ${start}H${x - 6}q6 0 6 6V${end - 6}q0 6-6 6H2m6-4-6 4 6 4`);
      path.classList.toggle("in-scope", isInScope);
      return path;
    }));
  }
}

/** For each target, a lane. Links to one record share theirs, and shorter links lie further in. */
function assignLanes(links) {
  const spans = new Map();
  for (const { to, span } of links) if (!spans.has(to)) spans.set(to, span);
  const byLength = [...spans].sort(([, a], [, b]) => a[1] - a[0] - (b[1] - b[0]));
  const lanes = new Map();
  for (const [target, [start, end]] of byLength) {
    const crossed = [...lanes].filter(([other]) => spans.get(other)[0] < end && start < spans.get(other)[1]);
    lanes.set(target, Math.max(-1, ...crossed.map(([, lane]) => lane)) + 1);
  }
  return lanes;
}
