// Runs the C# machine in short slices, between which the page's messages get their turn.
// When only a key can wake the guest, nothing is scheduled at all.
/** @import { Frame, Report, Request } from "./messages.js" */
import { messageOf } from "./messages.js";

/**
 * The methods of Exports.cs.
 * @typedef {object} Exports
 * @property {(name: string, program: Uint8Array, disk: Uint8Array | null, trace: boolean) => string | null} Start
 * @property {() => void} Stop
 * @property {() => number} Step
 * @property {(text: string) => void} Type
 * @property {(name: string) => void} Press
 * @property {() => string} WriteScript
 * @property {(script: string) => string} Replay
 */

const RUNTIME = "../_framework/dotnet.js";

let run = 0;
let isRunning = false;
let timer = 0;
let isStepQueued = false;
/** Keys typed while the program is still loading. @type {(Request & {run: number})[]} */
let typedAhead = [];
/** @type {Frame["rows"]} */
let rows = new Map();

/** The methods of Page.cs. */
const page = {
  /** @param {number} row */
  clearRow: (row) => void rows.set(row, []),
  /** @type {(row: number, ...span: [string, number, string, string, string]) => void} */
  addSpan: (row, text, width, foreground, background, effects) =>
    void rows.get(row)?.push({ text, width, foreground, background, effects }),
  /** @type {(row: number, column: number, visible: boolean) => void} */
  showFrame(row, column, visible) {
    report({ type: "frame", frame: { rows, cursor: { row, column, visible } } });
    rows = new Map();
  },
  /** @type {(exitCode: number, trace: string) => void} */
  showHalt: (exitCode, trace) => report({ type: "halted", exitCode, trace }),
};

// A message to ourselves comes back at once, where setTimeout(0) would wait 4 ms.
const loopback = new MessageChannel();
loopback.port2.onmessage = () => {
  isStepQueued = false;
  withMachine(step);
};

const ready = loadRuntime();
addEventListener("message", ({ data }) => withMachine((machine) => handle(machine, data)));

/** @returns {Promise<Exports>} */
async function loadRuntime() {
  try {
    const { dotnet } = await import(RUNTIME);
    const runtime = await dotnet
      .withRuntimeOptions(["--jiterpreter-disable-heuristic"])
      .withModuleConfig({
        /** @type {(loaded: number, total: number) => void} */
        onDownloadResourceProgress: (loaded, total) => report({ type: "progress", fraction: loaded / total }),
      })
      .create();
    runtime.setModuleImports("page", page);
    return (await runtime.getAssemblyExports("Ccc.Web")).Ccc.Web.Exports;
  } catch (error) {
    throw new Error(`The emulator did not load: ${messageOf(error)}`, { cause: error });
  }
}

/** @param {(machine: Exports) => void} action */
function withMachine(action) {
  ready.then(action).catch((error) => report({ type: "broken", message: messageOf(error) }));
}

/** @param {Report} message */
function report(message) {
  postMessage({ ...message, run });
}

/**
 * @param {Exports} machine
 * @param {Request & {run: number}} request
 */
function handle(machine, request) {
  run = request.run;
  if (!isRunning && (request.type === "text" || request.type === "key")) {
    typedAhead.push(request);
    return;
  }
  switch (request.type) {
    case "stop":
      isRunning = false;
      typedAhead = [];
      machine.Stop();
      break;
    case "start": {
      const { name, program, disk, trace } = request.boot;
      const message = machine.Start(name, program, disk, trace);
      isRunning = message === null;
      report(message === null ? { type: "started" } : { type: "failed", message });
      typedAhead.splice(0).forEach((key) => handle(machine, key));
      break;
    }
    case "text":
      machine.Type(request.text);
      break;
    case "key":
      machine.Press(request.name);
      break;
    case "script":
      report({ type: "script", script: machine.WriteScript() });
      break;
    case "replay":
      report({ type: "golden", golden: machine.Replay(request.script) });
      break;
  }
  queueStep();
}

function queueStep() {
  if (!isStepQueued) {
    isStepQueued = true;
    loopback.port1.postMessage(null);
  }
}

/** @param {Exports} machine */
function step(machine) {
  clearTimeout(timer);
  const milliseconds = machine.Step();
  if (milliseconds === 0) {
    queueStep();
  } else if (milliseconds > 0) {
    timer = self.setTimeout(queueStep, milliseconds);
  }
}
