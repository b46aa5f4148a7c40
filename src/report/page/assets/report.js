
// The report: a summary, the differences by cause, and what was not compared.

const differenceView = new DifferenceView();

function showSummary() {
  const [reference, against] = data.names;
  document.title = `${reference} against ${against} · small21`;
  fill(byId("name"), reference, element("span.quiet", " against "), against);
  byId("about").textContent = `small21 ${data.command}`;
  const { agree, differ, skipped, inconclusive, refused } = data.summary;
  const counts = [
    [agree, "agree", "good"],
    [differ, "differ", "bad"],
    [skipped, "skipped", "some"],
    [inconclusive, "inconclusive", "some"],
    [refused, refused === 1 ? "file refused" : "files refused", "bad"],
  ];
  const item = ([count, label, tone]) =>
    element(count ? `li.${tone}` : "li", element("b", figure(count)), ` ${label}`);
  fill(byId("summary"), counts.map(item));
  const verdict = agree ? "The engines agree on every program that was compared." : "Nothing was compared.";
  fill(byId("notes"), differ === 0 && element("p", verdict), data.notes.map(note));
}

function entryButton(entry) {
  const button = element("button", entry.name, " ", element("span.quiet", entry.place));
  button.addEventListener("click", () => {
    byId("causes").querySelector("[aria-current]")?.removeAttribute("aria-current");
    button.setAttribute("aria-current", true);
    differenceView.open(entry);
  });
  return button;
}

/** Its programs are listed when it is first opened, and opening it shows the smallest. */
function causeGroup({ title, programs, entries: { items, omitted } }) {
  const list = element("div.entries.pane");
  const summary = element("summary", prose(title), " ", element("span.quiet", counted(programs, "program")));
  const group = element("details.box", summary, list);
  group.setAttribute("name", "cause");
  summary.addEventListener("click", () => {
    if (group.open) return;
    if (!list.firstChild) {
      fill(list, items.map(entryButton), omitted > 0 && note(`Left out: ${counted(omitted, "more program")}.`));
    }
    list.querySelector("button").click();
  });
  return group;
}

function showCauses() {
  const { items, omitted } = data.causes;
  byId("causes").hidden = items.length === 0;
  byId("causes").append(...items.map(causeGroup));
  if (omitted) byId("causes").append(note(`Left out: ${counted(omitted, "rarer cause")}.`));
  byId("causes").querySelector("summary")?.click();
}

function showRemarks() {
  const sentences = (items) => element("ul", items.map((item) => element("li", prose(item))));
  const messages = (items) => items.map((item) => element("pre.box", item));
  const lists = [
    ["Refused", data.refused, messages],
    ["Skipped", data.skipped, sentences],
    ["Inconclusive", data.inconclusive, sentences],
  ];
  fill(byId("remarks"), lists.map(([title, { items, omitted }, show]) => {
    const rest = omitted > 0 && note(`Left out: ${figure(omitted)} more.`);
    return items.length > 0 && element("section", element("h2", title), show(items), rest);
  }));
}

showSummary();
showCauses();
showRemarks();
