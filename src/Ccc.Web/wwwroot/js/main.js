// The page: which program is shown, and what each button, key and report does.
// A program keeps its machine while another is shown. Only a restart or a new file ends one.
/** @import { Input, Report } from "./messages.js" */
/** @import { Program } from "./programs.js" */
import { all, download, element } from "./dom.js";
import * as keyboard from "./keyboard.js";
import { Machine } from "./machine.js";
import { messageOf } from "./messages.js";
import { BUNDLED, identify, load } from "./programs.js";
import * as screen from "./screen.js";
import * as status from "./status.js";
import * as work from "./work.js";

const MAX_PASTE_CHARACTERS = 100_000;

const machine = new Machine(onReport);
const picker = element("file", HTMLInputElement);
const board = element("board", HTMLSelectElement);

const programs = new Map(BUNDLED.map((program) => [program.id, program]));
/** The programs that have a machine, or are being fetched for one. @type {Set<string>} */
const started = new Set();
let current = programInAddress();

function programInAddress() {
  return programs.get(location.hash.slice(1)) ?? BUNDLED[0];
}

/**
 * Shows a program, as a step that Back undoes.
 * @param {Program} program
 */
function navigateTo(program) {
  if (program.id !== current.id) {
    history.pushState(null, "", `#${program.id}`);
  }
  show(program);
}

/** @param {Program} program */
async function show(program) {
  current = program;
  machine.show(program.id);
  status.present(program);
  screen.clear();
  keyboard.focus();
  if (started.has(program.id)) {
    return;
  }
  try {
    started.add(program.id);
    const boot = await load(program);
    // If the worker has broken meanwhile, it is for the visitor to try again.
    if (started.has(program.id)) {
      await machine.start(boot);
    }
  } catch (error) {
    started.delete(program.id);
    if (program === current) {
      status.fail(messageOf(error));
    }
  }
}

/** @param {string} id */
function discard(id) {
  machine.send({ type: "stop", id });
  started.delete(id);
  work.forget(id);
}

async function restart() {
  // Back can show another program while the question is open.
  const program = current;
  if (!started.has(program.id) || (await work.mayDiscard(program.id))) {
    discard(program.id);
    show(current);
  }
  keyboard.focus();
}

/**
 * Starts a visitor's own program. Until it has loaded, every machine stays as it is.
 * @param {Program | Promise<Program>} choice
 */
async function open(choice) {
  try {
    const program = await choice;
    if (await work.mayDiscard(program.id)) {
      await machine.start(await load(program));
      programs.set(program.id, program);
      started.add(program.id);
      work.forget(program.id);
      navigateTo(program);
    }
  } catch (error) {
    status.notify(messageOf(error));
  }
  board.value = programs.get("own")?.board ?? "ccc";
  keyboard.focus();
}

/** @param {Input} input */
function onInput(input) {
  if (input.type !== "key" && input.text.length > MAX_PASTE_CHARACTERS) {
    status.notify(`Not pasted: the limit is ${MAX_PASTE_CHARACTERS} characters.`);
    return;
  }
  status.notify("");
  screen.scrollToCursor();
  work.noteTyping(current.id);
  machine.send(input);
}

/** @param {Report} report */
function onReport(report) {
  switch (report.type) {
    case "progress":
      status.setProgress(report.fraction);
      break;
    case "running":
      status.setState("running", `Running ${current.id === "own" ? current.name : current.id}`);
      break;
    case "frame":
      screen.draw(report.frame);
      requestAnimationFrame(() => machine.send({ type: "drawn" }));
      break;
    case "halted":
      screen.hideCursor();
      status.setState("halted", `Halted with exit code ${report.exitCode}`);
      status.showReport("Instruction trace", report.trace);
      break;
    case "trapped":
      screen.hideCursor();
      status.setState("trapped", `Trapped with no working handler: ${report.trap}`);
      status.showReport("Registers", report.registers);
      break;
    case "saving":
      status.notify(`Replaying what you typed, to write the script: try ${report.replay}, ${report.percent}%`);
      break;
    case "script":
      status.notify("");
      download(`${programs.get(report.id)?.name.replace(/^\.\/|\.elf$/gi, "")}.keys`, report.script);
      work.noteSaved(report.id);
      break;
    case "unsaved":
      status.notify(`Not saved: ${report.message}`);
      break;
    case "broken":
      [...started].forEach(discard);
      status.fail(report.message);
      break;
  }
}

/** @param {FileList | null} files */
function openFiles(files) {
  if (files?.length) {
    open(identify([...files], current));
  }
}

/** @param {DragEvent} event */
function onDrag(event) {
  if (event.dataTransfer?.types.includes("Files")) {
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    openFiles(event.type === "drop" ? event.dataTransfer.files : null);
  }
}

keyboard.listen({ input: onInput, scroll: screen.scrollBy, leave: () => element("restart").focus() });
for (const button of all("[data-program]")) {
  button.addEventListener("click", () => {
    const program = programs.get(button.dataset.program ?? "") ?? current;
    if (program !== current) {
      navigateTo(program);
    }
    keyboard.focus();
  });
}
element("restart").addEventListener("click", restart);
element("retry").addEventListener("click", restart);
element("download").addEventListener("click", () => {
  work.noteSaving(current.id);
  machine.send({ type: "script" });
  keyboard.focus();
});
element("open").addEventListener("click", () => picker.click());
picker.addEventListener("cancel", keyboard.focus);
picker.addEventListener("change", () => {
  openFiles(picker.files);
  // Otherwise choosing the same file again, rebuilt, would do nothing.
  picker.value = "";
});
board.addEventListener("change", () => open({ ...current, board: board.value }));
addEventListener("dragover", onDrag);
addEventListener("dragleave", onDrag);
addEventListener("drop", onDrag);
addEventListener("popstate", () => show(programInAddress()));

show(current);
