// Reads {columns, rows, streams} as JSON, with the streams in base64, and prints what @xterm/headless shows
// after each stream, in the form of Snapshot.cs.
import { text } from "node:stream/consumers";
import unicode from "@xterm/addon-unicode11";
import xterm from "@xterm/headless";

const COLOR_NAMES = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const ASK_CURSOR_VISIBILITY = "\x1b[?25$p";
const CURSOR_HIDDEN = "\x1b[?25;2$y";

/**
 * @param {boolean} isRgb
 * @param {number} value
 */
function colorName(isRgb, value) {
  if (isRgb) {
    return `#${value.toString(16).padStart(6, "0")}`;
  }
  return value < 16 ? `${value < 8 ? "" : "bright-"}${COLOR_NAMES[value % 8]}` : String(value);
}

/** @param {import("@xterm/headless").IBufferCell} cell */
function styleOf(cell) {
  return [
    cell.isBold() && "bold",
    cell.isDim() && "dim",
    cell.isItalic() && "italic",
    cell.isUnderline() && "underline",
    cell.isBlink() && "blink",
    cell.isInverse() && "inverse",
    cell.isInvisible() && "hidden",
    cell.isStrikethrough() && "strike",
    !cell.isFgDefault() && `fg=${colorName(cell.isFgRGB(), cell.getFgColor())}`,
    !cell.isBgDefault() && `bg=${colorName(cell.isBgRGB(), cell.getBgColor())}`,
  ].filter(Boolean).join(" ");
}

/**
 * @param {number} columns
 * @param {number} height
 * @param {Uint8Array} stream
 */
async function snapshot(columns, height, stream) {
  const terminal = new xterm.Terminal({
    cols: columns, rows: height, scrollback: 0, allowProposedApi: true, logLevel: "off",
  });
  terminal.loadAddon(new unicode.Unicode11Addon());
  terminal.unicode.activeVersion = "11";
  /** @type {string[]} */
  const replies = [];
  terminal.onData((reply) => replies.push(reply));
  terminal.write(stream);
  await new Promise((resolve) => terminal.write(ASK_CURSOR_VISIBILITY, () => resolve(null)));

  const screen = terminal.buffer.active;
  const rows = [];
  const styles = [];
  for (let row = 0; row < height; row++) {
    const line = screen.getLine(row);
    rows.push(line?.translateToString().replace(/ +$/, ""));
    for (let column = 0; column < columns; column++) {
      const cell = line?.getCell(column);
      if (cell && styleOf(cell)) {
        styles.push(`${row + 1},${column + 1} ${styleOf(cell)}`);
      }
    }
  }
  // xterm.js keeps a pending wrap as a column past the edge.
  const place = `${screen.cursorY + 1},${Math.min(screen.cursorX + 1, columns)}`;
  const cursor = replies.pop() === CURSOR_HIDDEN ? `${place} hidden` : place;
  terminal.dispose();
  return { rows, cursor, styles, replies: replies.join("") };
}

/** @type {{columns: number, rows: number, streams: string[]}} */
const request = JSON.parse(await text(process.stdin));
const snapshots = [];
for (const stream of request.streams) {
  snapshots.push(await snapshot(request.columns, request.rows, Buffer.from(stream, "base64")));
}
process.stdout.write(JSON.stringify(snapshots));
