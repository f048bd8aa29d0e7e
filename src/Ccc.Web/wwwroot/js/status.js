// What the page says around the terminal: the menu, the cards, the state of the machine and notices.
/** @import { Program } from "./programs.js" */
import { all, element } from "./dom.js";

const status = element("status");
const notice = element("notice");
const report = element("report", HTMLDetailsElement);

/** @param {Program} program */
export function present(program) {
  document.body.dataset.shown = program.id;
  all("[data-program]").forEach((button) => (button.ariaPressed = String(button.dataset.program === program.id)));
  all("[data-card]").forEach((card) => (card.hidden = card.dataset.card !== program.id));
  if (program.id === "own") {
    element("own").hidden = false;
    element("own").textContent = program.name;
    element("board", HTMLSelectElement).value = program.board ?? "ccc";
  }
  report.hidden = true;
  notify("");
  setState("loading", "Loading…");
}

/**
 * @param {"loading" | "running" | "halted" | "trapped" | "failed"} state
 * @param {string} text
 */
export function setState(state, text) {
  status.dataset.state = state;
  status.textContent = text;
  element("loading").hidden = state !== "loading";
  element("error").hidden = state !== "failed";
  element("download", HTMLButtonElement).disabled = state === "loading" || state === "failed";
  element("restart", HTMLButtonElement).disabled = state === "loading";
}

/** @param {number} fraction */
export function setProgress(fraction) {
  element("progress", HTMLProgressElement).value = fraction;
}

/**
 * Covers the terminal, for when there is no machine to show.
 * @param {string} message
 */
export function fail(message) {
  element("error-message").textContent = message;
  setState("failed", "Stopped");
}

/**
 * Says something above the terminal, which stays in use.
 * @param {string} message Empty to say nothing.
 */
export function notify(message) {
  notice.textContent = message;
}

/**
 * Opens the panel under the terminal, if there is any text.
 * @param {string} title
 * @param {string} text
 */
export function showReport(title, text) {
  element("report-title").textContent = title;
  element("report-text").textContent = text;
  report.hidden = text === "";
  report.open = true;
}
