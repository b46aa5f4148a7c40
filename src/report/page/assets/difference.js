
// One difference: both engines side by side, and the program below them.

/** Two texts without the empty lines that both start or end with. */
function trimmedAlike(texts) {
  for (const edge of [/^\n/, /\n$/]) {
    while (texts.every((text) => edge.test(text))) texts = texts.map((text) => text.replace(edge, ""));
  }
  return texts;
}

class DifferenceView {
  constructor() {
    this.stepper = new Stepper((position) => this.showMoment(position));
    byId("focus").addEventListener("click", () => this.stepper.go(this.entry.sides.evidence.focus));
  }

  open(entry) {
    const { name, place, headline, term, sides } = (this.entry = entry);
    byId("difference").hidden = false;
    fill(byId("place"), name, " ", element("small", place));
    fill(byId("headline"), prose(headline.replace(/^(at|the) /, capitalised)));
    byId("controls").hidden = !sides;
    byId("program-panel").hidden = !sides?.listing;
    byId("term-panel").hidden = !term;
    byId("term").textContent = term;
    this.listing = sides?.listing && new Listing(byId("listing"), sides.listing);
    if (!sides) return this.showDiffOnly();

    const { moments, focus, omitted } = sides.evidence;
    const far = `Left out: ${counted(omitted, "dump")} further from the difference.`;
    fill(byId("omissions"), omitted > 0 && note(far));
    this.stepper.start(moments.length, focus);
  }

  showDiffOnly() {
    const lines = [`--- ${data.names[0]}`, `+++ ${data.names[1]}`, ...this.entry.diff];
    fill(byId("sides"), element("pre.box", lines.join("\n")));
    const why = "only the smallest programs of each cause have one. For this one, run again with `--filter`.";
    fill(byId("omissions"), note(`Left out: the view side by side, since ${why}`));
  }

  showMoment(position) {
    const { evidence, marks } = this.entry.sides;
    const { title, texts } = evidence.moments[position];
    // A side that has no such dump shows how it ended instead.
    const extracts = texts.map((text, side) => text ?? evidence.moments.at(-1).texts[side]);
    const hasEnded = texts.map((text) => text === null);
    const plain = trimmedAlike(extracts.map((extract) => extract.text));
    const nodes = hasEnded.includes(true)
      ? plain.map((text, side) => (hasEnded[side] ? element("mark", text.trim()) : text.trim()))
      : contrasted(plain);
    fill(byId("sides"), [0, 1].map((side) => this.side(side, nodes[side], extracts[side], hasEnded[side])));
    for (const pane of byId("sides").querySelectorAll(".pane")) reveal(pane.querySelector("mark"), pane);
    this.listing?.mark(marks[position]);
    byId("focus").setAttribute("aria-disabled", position === evidence.focus);
    return title;
  }

  side(side, nodes, { text, cut }, hasEnded) {
    const [before, after] = cut.map((bytes) => bytes > 0 && note(`Left out: ${counted(bytes, "byte")}.`));
    const body = text ? element("pre", nodes) : note("Nothing is printed here.");
    const pane = element("div.pane", hasEnded && note("It does not get this far."), before, body, after);
    pane.tabIndex = 0;
    const ending = element("footer", prose(`The program ${this.entry.endings[side]}.`));
    return element("div.side.box", element("h3", data.names[side]), pane, ending);
  }
}
