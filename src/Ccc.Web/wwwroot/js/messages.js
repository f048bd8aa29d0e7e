// What the page and the worker say to each other. A message that belongs to a run carries that run's number,
// so either side can drop those of a run that has been superseded.

/**
 * Text in one style. A colour is empty for the default, a number below 16 for the theme's, or #rrggbb.
 * @typedef {{text: string, width: number, foreground: string, background: string, effects: string}} Span
 */

/**
 * The rows that changed since the last frame, and the cursor.
 * @typedef {{rows: Map<number, Span[]>, cursor: {row: number, column: number, visible: boolean}}} Frame
 */

/**
 * @typedef {{name: string, program: Uint8Array, disk: Uint8Array | null, trace: boolean}} Boot
 */

/**
 * @typedef {{type: "stop"}
 *   | {type: "start", boot: Boot}
 *   | {type: "text", text: string}
 *   | {type: "key", name: string}
 *   | {type: "script"}
 *   | {type: "replay", script: string}} Request
 */

/**
 * @typedef {{type: "progress", fraction: number}
 *   | {type: "broken", message: string}
 *   | {type: "started"}
 *   | {type: "frame", frame: Frame}
 *   | {type: "halted", exitCode: number, trace: string}
 *   | {type: "failed", message: string}
 *   | {type: "script", script: string}
 *   | {type: "golden", golden: string}} Report
 */

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
