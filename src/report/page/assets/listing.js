
// A program's text, with one part marked.

const KEYWORDS =
  /(?<![\w'])(Program|bool|break|case|const|constant|continue|default|do|else|for|goto|if|int|or|ref|return|select|switch|void|while)(?![\w'])/;

function withKeywords(text) {
  const parts = text.split(KEYWORDS);
  // A line of thousands of words is not read, so it need not be styled.
  if (parts.length > 1000) return [text];
  return parts.map((part, index) => (index % 2 ? element("b", part) : part));
}

class Listing {
  constructor(pane, { text, omitted }) {
    let start = 0;
    this.pane = pane;
    this.marked = [];
    this.lines = text.replace(/\n$/, "").split("\n").map((text, index) => {
      const line = { text, start, node: element("div.line", element("span", withKeywords(text))) };
      line.node.dataset.number = index + 1;
      start += text.length + 1;
      return line;
    });
    pane.style.setProperty("--digits", `${String(this.lines.length).length}ch`);
    fill(
      pane,
      this.lines.map((line) => line.node),
      omitted > 0 && note(`Left out: the last ${counted(omitted, "line")} of the program.`),
    );
  }

  /** The line that holds an offset, from 0. */
  lineAt(offset) {
    return lastWhere(this.lines.length, (index) => this.lines[index].start <= offset);
  }

  /** Marks `[start, end]`, or nothing. */
  mark(range, isFault = false) {
    for (const { node, text } of this.marked) {
      node.classList.remove("marked");
      fill(node.firstChild, withKeywords(text));
    }
    const [start, end] = range ?? [];
    const lastLine = range && this.lineAt(Math.max(start, end - 1));
    this.marked = range ? this.lines.slice(this.lineAt(start), lastLine + 1) : [];
    for (const { node, text, start: offset } of this.marked) {
      const [from, to] = [Math.max(start - offset, text.search(/\S|$/)), end - offset];
      node.classList.add("marked");
      fill(
        node.firstChild,
        withKeywords(text.slice(0, from)),
        element("mark", withKeywords(text.slice(from, to))),
        withKeywords(text.slice(Math.max(from, to))),
      );
    }
    this.pane.classList.toggle("faulty", isFault);
    reveal(this.marked[0]?.node, this.pane);
  }
}
