// What the page and the worker say to each other. Each time that the page shows a program, a new view begins.
// Messages carry the number of their view, so the page can drop those that come too late.

/**
 * Text in one style. A colour is empty for the default, a number below 16 for the theme's, or #rrggbb.
 * @typedef {{text: string, width: number, foreground: string, background: string, effects: string}} Span
 */

/**
 * What has changed since the last frame.
 * @typedef {object} Frame
 * @property {Map<number, Span[]>} rows
 * @property {Span[][]} scrolledOff Rows to add to the scrollback.
 * @property {number} scrollbackLength How many of its latest rows the scrollback then keeps.
 * @property {{row: number, column: number, visible: boolean}} cursor
 */

/**
 * A program and its disk, under the names that a script calls them by.
 * @typedef {{name: string, bytes: Uint8Array}} Image
 * @typedef {{id: string, program: Image, disk?: Image, board: string, trace: boolean}} Boot
 */

/**
 * @typedef {{type: "text" | "paste", text: string} | {type: "key", name: string}} Input
 */

/**
 * The worker answers each start with "started" or "refused", and sends no further frame until it hears "drawn".
 * @typedef {Input
 *   | {type: "start", boot: Boot}
 *   | {type: "stop" | "show", id: string}
 *   | {type: "drawn"}
 *   | {type: "script"}
 *   | {type: "replay", script: string}} Request
 */

/**
 * @typedef {{type: "progress", fraction: number}
 *   | {type: "broken", message: string}
 *   | {type: "started"}
 *   | {type: "refused", message: string}
 *   | {type: "running"}
 *   | {type: "frame", frame: Frame}
 *   | {type: "halted", exitCode: number, trace: string}
 *   | {type: "trapped", trap: string, registers: string}
 *   | {type: "saving", replay: number, percent: number}
 *   | {type: "script", id: string, script: string}
 *   | {type: "unsaved", message: string}
 *   | {type: "golden", golden: string}} Report
 */

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
