
// Keys, buttons and a slider that move through numbered positions.

class Stepper {
  /** `show(position)` draws a position and returns its title. */
  constructor(show) {
    this.show = show;
    this.position = this.last = 0;
    this.slider = byId("slider");
    this.slider.addEventListener("input", () => this.go(this.slider.valueAsNumber));
    const moves = { first: -Infinity, previous: -1, next: 1, last: Infinity };
    this.buttons = Object.entries(moves).map(([id, move]) => ({ node: byId(id), move }));
    for (const { node, move } of this.buttons) {
      node.addEventListener("click", () => this.go(this.position + move));
    }
    document.addEventListener("keydown", (event) => this.press(event));
  }

  press(event) {
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (isShortcut || !this.slider.offsetParent) return;
    // Page Down and Page Up are what a presenter's remote control sends.
    const moves = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1, End: Infinity, Home: -Infinity };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    this.go(this.position + move * (event.shiftKey ? 10 : 1));
  }

  start(count, position) {
    this.slider.max = this.last = count - 1;
    this.go(position);
  }

  go(position) {
    this.slider.value = this.position = Math.max(0, Math.min(this.last, position));
    const title = this.show(this.position);
    byId("position").textContent = title;
    this.slider.setAttribute("aria-valuetext", title);
    // A button that is truly disabled would drop the keyboard's focus.
    for (const { node, move } of this.buttons) {
      node.setAttribute("aria-disabled", this.position === (move < 0 ? 0 : this.last));
    }
  }
}
