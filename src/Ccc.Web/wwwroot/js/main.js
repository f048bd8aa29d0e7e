// The page: the menu, the cards and the status of the run.
/** @import { Report } from "./messages.js" */
/** @import { Program } from "./programs.js" */
import { all, download, element } from "./dom.js";
import * as keyboard from "./keyboard.js";
import { Machine } from "./machine.js";
import { messageOf } from "./messages.js";
import { BUNDLED, load } from "./programs.js";
import * as screen from "./screen.js";

const MAX_PASTE_CHARACTERS = 100_000;

const machine = new Machine(onReport);
const status = element("status");
const notice = element("notice");
const tracePanel = element("trace-panel", HTMLDetailsElement);
const picker = element("file", HTMLInputElement);

let current = programInAddress();
let loading = new AbortController();

/** @param {Program} program */
async function start(program) {
  current = program;
  loading.abort();
  loading = new AbortController();
  const { signal } = loading;
  machine.reset();
  present(program);
  try {
    const boot = await load(program, signal);
    signal.throwIfAborted();
    machine.send({ type: "start", boot }, boot.disk ? [boot.program.buffer, boot.disk.buffer] : [boot.program.buffer]);
  } catch (error) {
    if (!signal.aborted) {
      fail(messageOf(error));
    }
  }
}

/** @param {Program} program */
function present(program) {
  all("[data-program]").forEach((button) => (button.ariaPressed = String(button.dataset.program === program.id)));
  all("[data-card]").forEach((card) => (card.hidden = card.dataset.card !== program.id));
  tracePanel.hidden = true;
  notice.textContent = "";
  screen.clear();
  setState("loading", "Loading…");
  keyboard.focus();
}

/**
 * @param {"loading" | "running" | "halted" | "failed"} state
 * @param {string} text
 */
function setState(state, text) {
  status.dataset.state = state;
  status.textContent = text;
  element("loading").hidden = state !== "loading";
  element("error").hidden = state !== "failed";
  element("download", HTMLButtonElement).disabled = state === "loading" || state === "failed";
}

/** @param {string} message */
function fail(message) {
  element("error-message").textContent = message;
  setState("failed", "Stopped");
}

/** @param {Report} report */
function onReport(report) {
  switch (report.type) {
    case "progress":
      element("progress", HTMLProgressElement).value = report.fraction;
      break;
    case "started":
      setState("running", `Running ${current.source instanceof File ? current.name : current.id}`);
      break;
    case "frame":
      screen.draw(report.frame);
      break;
    case "halted":
      screen.hideCursor();
      setState("halted", `Halted with exit code ${report.exitCode}`);
      element("trace").textContent = report.trace;
      tracePanel.hidden = report.trace === "";
      tracePanel.open = true;
      break;
    case "script":
      notice.textContent = "";
      download(`${current.name.replace(/^\.\/|\.elf$/gi, "")}.keys`, report.script);
      break;
    case "failed":
    case "broken":
      fail(report.message);
      break;
  }
}

function programInAddress() {
  return BUNDLED.find(({ id }) => `#${id}` === location.hash) ?? BUNDLED[0];
}

/** @param {File | undefined} file */
function startFile(file) {
  if (file) {
    // In a script, a bare "snake" would mean ours.
    const isTaken = BUNDLED.some(({ name }) => name === file.name);
    start({ id: "own", name: isTaken ? `./${file.name}` : file.name, source: file });
  }
}

/** @param {string} text */
function type(text) {
  const isTooLong = text.length > MAX_PASTE_CHARACTERS;
  notice.textContent = isTooLong ? `Not pasted: the limit is ${MAX_PASTE_CHARACTERS} characters.` : "";
  if (!isTooLong) {
    machine.send({ type: "text", text });
  }
}

/** @param {DragEvent} event */
function onDrag(event) {
  if (event.dataTransfer?.types.includes("Files")) {
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    startFile(event.type === "drop" ? event.dataTransfer.files[0] : undefined);
  }
}

keyboard.listen({
  text: type,
  key: (name) => machine.send({ type: "key", name }),
  leave: () => element("restart").focus(),
});
for (const button of all("[data-program]")) {
  button.addEventListener("click", () => {
    history.replaceState(null, "", `#${button.dataset.program}`);
    start(programInAddress());
  });
}
element("restart").addEventListener("click", () => start(current));
element("retry").addEventListener("click", () => start(current));
element("download").addEventListener("click", () => {
  notice.textContent = "Replaying what you typed, to write the script…";
  machine.send({ type: "script" });
});
element("open").addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  startFile(picker.files?.[0]);
  // Otherwise choosing the same file again, rebuilt, would do nothing.
  picker.value = "";
});
addEventListener("dragover", onDrag);
addEventListener("dragleave", onDrag);
addEventListener("drop", onDrag);
addEventListener("hashchange", () => start(programInAddress()));

start(current);
