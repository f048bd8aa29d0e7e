// Draws the frames that the worker sends. Guest text only ever becomes text nodes.
/** @import { Frame, Span } from "./messages.js" */
import { element } from "./dom.js";

const ROWS = 24;

const terminal = element("terminal");
const cursor = element("cursor");
const rows = Array.from({ length: ROWS }, () => document.createElement("div"));
element("rows").append(...rows);
clear();

export function clear() {
  rows.forEach((row) => row.replaceChildren(document.createElement("br")));
  cursor.hidden = true;
}

export function hideCursor() {
  cursor.hidden = true;
}

/** @param {Frame} frame */
export function draw(frame) {
  for (const [index, spans] of frame.rows) {
    // The line break keeps an empty row in copied text.
    rows[index].replaceChildren(...(spans.length > 0 ? spans.map(render) : [document.createElement("br")]));
  }
  terminal.style.setProperty("--cursor-row", String(frame.cursor.row));
  terminal.style.setProperty("--cursor-column", String(frame.cursor.column));
  cursor.hidden = !frame.cursor.visible;
}

/** @param {Span} span */
function render(span) {
  const node = document.createElement("span");
  node.textContent = span.text;
  node.className = span.effects;
  // A fixed width keeps the grid straight where a character comes from another font.
  node.style.width = `${span.width}ch`;
  const foreground = cssColor(span.foreground);
  const background = cssColor(span.background);
  const inverse = node.classList.contains("inverse");
  node.style.color = inverse ? background || "var(--screen)" : foreground;
  node.style.backgroundColor = inverse ? foreground || "var(--ink)" : background;
  return node;
}

/** @param {string} color */
function cssColor(color) {
  return color === "" || color.startsWith("#") ? color : `var(--color-${color})`;
}
