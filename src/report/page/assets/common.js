// What every page uses. Strings become text nodes here, never markup.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** `element("p.note", …)`. Children that are null or false are left out. */
function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  return fill(node, ...children);
}

function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

const figure = (number) => number.toLocaleString("en");
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
const note = (text) => element("p.note", prose(text));
const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A sentence, with what stands between backquotes set as code. */
function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", part) : part));
}

/** Scrolls a pane, and not the whole page, until `node` shows. */
function reveal(node, pane) {
  if (!node) return;
  const [inner, outer] = [node.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    pane.scrollTop += inner.top - outer.top - outer.height / 3;
  }
}

/** The last index below `length` at which `holds`, or -1. It must hold up to there. */
function lastWhere(length, holds) {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
