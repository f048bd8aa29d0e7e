// Draws the frames that the worker sends, below the scrollback. Guest text only ever becomes text nodes.
/** @import { Frame, Span } from "./messages.js" */
import { element } from "./dom.js";

const ROWS = 24;

const terminal = element("terminal");
const scrollback = element("scrollback");
const screen = element("screen");
const cursor = element("cursor");
const rows = element("rows");
clear();
new ResizeObserver(scrollToCursor).observe(terminal, { box: "border-box" });

export function clear() {
  scrollback.replaceChildren();
  rows.replaceChildren(...Array.from({ length: ROWS }, () => renderRow([])));
  cursor.hidden = true;
  terminal.scrollTo(0, 0);
}

export function hideCursor() {
  cursor.hidden = true;
}

/** @param {Frame} frame */
export function draw(frame) {
  // A visitor who has scrolled back is left to read.
  const isReadingBack = terminal.scrollTop < screen.offsetTop - 1;
  scrollback.append(...frame.scrolledOff.map(renderRow));
  for (let excess = scrollback.childElementCount - frame.scrollbackLength; excess > 0; excess--) {
    scrollback.firstElementChild?.remove();
  }
  for (const [index, spans] of frame.rows) {
    rows.children[index].replaceWith(renderRow(spans));
  }
  screen.style.setProperty("--cursor-row", String(frame.cursor.row));
  screen.style.setProperty("--cursor-column", String(frame.cursor.column));
  cursor.hidden = !frame.cursor.visible;
  if (!isReadingBack) {
    scrollToCursor();
  }
}

/** Leaves the scrollback. Where the window is too small for the whole screen, it shows the part with the cursor. */
export function scrollToCursor() {
  const below = cursor.offsetTop + cursor.offsetHeight - terminal.clientHeight;
  const beyond = cursor.offsetLeft + cursor.offsetWidth - terminal.clientWidth;
  terminal.scrollTo(Math.max(0, beyond), screen.offsetTop + Math.max(0, below));
}

/** @param {number} pages Negative to go back. */
export function scrollBy(pages) {
  terminal.scrollBy(0, pages * terminal.clientHeight);
}

/** @param {Span[]} spans */
function renderRow(spans) {
  const row = document.createElement("div");
  // The line break keeps an empty row in copied text.
  row.append(...(spans.length > 0 ? spans.map(renderSpan) : [document.createElement("br")]));
  return row;
}

/** @param {Span} span */
function renderSpan(span) {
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
