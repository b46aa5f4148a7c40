
// The store: what each cell holds, whether the step changed it, and whose it is.

const MOST_OWNERS = 3;
/** A longer value takes two columns, rather than break in the middle. */
const NARROW_DIGITS = 9;

/** The cells that exist after a step. Without `marksChanges`, none counts as changed. */
function cellsAt(history, step, marksChanges) {
  const allocated = history.cells.filter((changes) => changes[0][0] <= step);
  const cells = allocated.map((changes) => {
    const at = lastWhere(changes.length, (index) => changes[index][0] <= step);
    const changed = marksChanges && changes[at][0] === step;
    return { value: changes[at][1], changed, was: changed ? changes[at - 1]?.[1] : null };
  });
  // A faulty interpreter's store can shrink.
  return cells.filter((cell) => cell.value !== null);
}

/** For each cell, the names on the stack that reach it: the one that made it, then its aliases. */
function ownersOf(records, history) {
  const [owners, seen] = [[], new Set()];
  for (const record of [...records].reverse()) {
    for (const id of record.bindings.filter((id) => !seen.has(id))) {
      seen.add(id);
      const { name, kind, cells: [first, end] } = history.bindings[id];
      for (let cell = first; cell < end; cell++) {
        const label = kind.endsWith("]") ? `${name}[${cell - first}]` : name;
        (owners[cell] ??= []).push({ label, head: record.head });
      }
    }
  }
  return owners;
}

function cellBox({ value, changed, was }, location, owners = []) {
  const labels = owners.slice(0, MOST_OWNERS).map((owner) => owner.label);
  if (owners.length > MOST_OWNERS) labels.push("…");
  const box = element(
    "div.cell",
    element("div", element("span.where", `L${location}`), element("span.owner", labels.join(", "))),
    element(
      "div",
      was != null && was !== "Undef" && element("del", was),
      element(value === "Undef" ? "span.value.unwritten" : "span.value", value),
    ),
  );
  box.classList.toggle("changed", changed);
  box.classList.toggle("wide", value.length > NARROW_DIGITS);
  box.classList.toggle("orphan", !owners.length);
  box.title = owners.map(({ label, head }) => `${label} of ${head}`).join(", ") || "No name reaches it now";
  return box;
}

class StoreView {
  constructor(pane, hint) {
    this.pane = pane;
    this.hint = hint;
    /** What each box shows, so that a step redraws only the few that it touches. */
    this.drawn = [];
  }

  show(cells, owners) {
    const boxes = this.pane.children;
    while (boxes.length > cells.length) this.pane.lastChild.remove();
    this.drawn = cells.map((cell, location) => {
      const look = JSON.stringify([cell, owners[location]]);
      if (look !== this.drawn[location]) {
        const box = cellBox(cell, location, owners[location]);
        if (boxes[location]) boxes[location].replaceWith(box);
        else this.pane.append(box);
      }
      return look;
    });
    const changed = cells.filter((cell) => cell.changed).length;
    this.hint.textContent = counted(cells.length, "cell") + (changed ? `, ${changed} changed` : "");
    reveal(this.pane.querySelector(".changed"), this.pane);
  }
}
