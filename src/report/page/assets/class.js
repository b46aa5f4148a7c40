// The page of `test`: the table, and below it one file's report beside its source.

const TONES = { pass: "good", fail: "bad", untested: "some", refused: "some" };

const verdictOf = (file) => element(`span.verdict.${file.verdict}`, file.verdict);
const holds = (lines, number) => lines.line <= number && number <= lines.end_line;

function button(label, action) {
  const node = element("button", label);
  node.addEventListener("click", action);
  return node;
}

/** Shows the source that `lines` are in, with all that is known of it marked. */
function showSource(file, lines) {
  const source = file.sources[lines?.file];
  byId("source-panel").hidden = !source;
  if (!source) return;
  const marks = [
    ["first.suspect", "first suspect", file.findings.flatMap((it) => it.suspects.slice(0, 1))],
    ["suspect", "other suspect", file.findings.flatMap((it) => it.suspects.slice(1))],
    ["unreached", "never reached", file.unreached],
  ]
    .map(([kind, label, all]) => ({ kind, label, places: all.filter((it) => it.file === lines.file) }))
    .filter((mark) => mark.places.length > 0);
  fill(byId("source-name"), lines.file, marks.map(({ kind, label }) => element(`small.${kind}`, label)));
  const pane = byId("source");
  pane.style.setProperty("--digits", `${String(source.length).length}ch`);
  pane.replaceChildren();
  source.forEach((text, index) => {
    const mark = marks.find(({ places }) => places.some((it) => holds(it, index + 1)));
    const line = element(mark ? `div.line.${mark.kind}` : "div.line", element("span", text));
    line.dataset.number = index + 1;
    pane.append(line);
  });
  pane.scrollTop = (pane.children[lines.line - 1]?.offsetTop ?? 0) - pane.clientHeight / 6;
}

function places(file, heading, all) {
  const label = ({ file: name, line, end_line }) =>
    `${name === file.name ? "line " : `${name}:`}${line}${end_line > line ? `–${end_line}` : ""}`;
  return all.length > 0 && element("p.places", heading, all.map((it) => button(label(it), () => showSource(file, it))));
}

function sideBySide(sides) {
  const texts = sides.map(([, text]) => text);
  const nodes = texts.length === 2 ? contrasted(texts) : texts;
  const side = ([title], at) => element("div.side.box", element("h3", title), element("div.pane", element("pre", nodes[at])));
  return element("div.sides", sides.map(side));
}

function findingSection(file, finding, index) {
  const { title, summary, printed, terms, sides, suspects, caveat, command, also_in } = finding;
  const asTerm = element("details", element("summary", "As a term"), element("pre.box", terms.trim()));
  asTerm.open = !printed;
  return element(
    "section.finding",
    element("h3", `Finding ${index + 1} (${title})`),
    element("p", prose(summary)),
    places(file, "Look at", suspects),
    printed && element("pre.box", printed.trim().replace(/\n\s*\n/g, "\n")),
    asTerm,
    sideBySide(sides),
    caveat && note(caveat),
    also_in.length > 0 && element("p.note", `The same finding is in ${also_in.join(", ")}.`),
    command && element("p.note", "To see it again: ", element("code", command)),
  );
}

function listSection(title, items) {
  const list = element("ul", items.map((item) => element("li", prose(item))));
  return items.length > 0 && element("section", element("h3", title), list);
}

function showFile(index) {
  const file = data.files[index];
  [...byId("rows").children].forEach((row, at) => row.setAttribute("aria-current", at === index));
  const [advice, stubs] = file.law_stubs ?? [];
  fill(
    byId("report"),
    element("h2", file.name, ": ", verdictOf(file)),
    element("dl", file.checked.flatMap(([subject, how]) => [element("dt", subject), element("dd", how)])),
    file.refusal ? element("pre.box", file.refusal) : listSection("Untested", file.reasons),
    file.findings.map((finding, at) => findingSection(file, finding, at)),
    file.unreached.length > 0 && element("section", places(file, "Never reached, so untested:", file.unreached)),
    listSection("Notes", file.notes),
    advice && element("section", element("p", advice), element("pre.box", stubs.join("\n"))),
  );
  showSource(file, file.findings.flatMap((it) => it.suspects)[0] ?? file.unreached[0]);
}

function row(file, index) {
  const cells = [element("button", file.name), verdictOf(file), file.own.join(", "), prose(file.gist)];
  const node = element("tr", cells.map((cell) => element("td", cell)));
  node.addEventListener("click", () => showFile(index));
  return node;
}

document.title = `${counted(data.files.length, "file")} · small21 test`;
byId("about").textContent = `${counted(data.files.length, "file")}, seed ${data.seed}`;
fill(byId("summary"), Object.entries(TONES).map(([verdict, tone]) => {
  const count = data.files.filter((file) => file.verdict === verdict).length;
  return element(count ? `li.${tone}` : "li", element("b", figure(count)), ` ${verdict}`);
}));
fill(byId("rows"), data.files.map(row));
showFile(Math.max(0, data.files.findIndex((file) => file.verdict === "fail")));
reveal(byId("rows").querySelector('[aria-current="true"]'), byId("table"));
