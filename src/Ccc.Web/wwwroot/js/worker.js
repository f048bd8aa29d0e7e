// Runs the C# machine in short slices, between which the page's messages get their turn.
// When only a key can wake the guest, nothing is scheduled at all.
// It imports no other file of the page's, because the runtime's download would have to wait for that.
/** @import { Frame, Input, Report, Request, Span } from "./messages.js" */

/**
 * The methods of Exports.cs.
 * @typedef {object} Exports
 * @property {(id: string, name: string, program: Uint8Array, diskName: string | undefined,
 *   disk: Uint8Array | undefined, board: string, trace: boolean) => string | null} Start
 * @property {(id: string) => void} Stop
 * @property {(id: string) => boolean} Show
 * @property {() => number} Step
 * @property {() => void} Draw
 * @property {(text: string) => void} Type
 * @property {(name: string) => void} Press
 * @property {(text: string) => void} Paste
 * @property {() => string} WriteScript
 * @property {(script: string) => string} Replay
 */

const FRAMEWORK = "../_framework/";
const RUNTIME_MODULES = ["dotnet.js", "dotnet.runtime.js", "dotnet.native.js"];
const LARGE_FILES = ["dotnet.native.wasm", "System.Private.CoreLib.wasm"];
const QUICK_DOWNLOAD_MILLISECONDS = 700;

let view = 0;
let shownId = "";
let isRunning = false;
/** Without this, a guest that prints faster than the page draws would bury it in frames. */
let isPageDrawing = false;
let timer = 0;
let isStepQueued = false;
/** Keys typed while the program is still loading. @type {Input[]} */
let typedAhead = [];

/** @type {Span[]} */
const spans = [];
/** @type {Frame["rows"]} */
const rows = new Map();
/** @type {Frame["scrolledOff"]} */
const scrolledOff = [];

/** The methods of Page.cs. */
const page = {
  /** @type {(...span: [string, number, string, string, string]) => void} */
  addSpan: (text, width, foreground, background, effects) =>
    void spans.push({ text, width, foreground, background, effects }),
  /** @param {number} row */
  endRow: (row) => void rows.set(row, spans.splice(0)),
  endScrollbackRow: () => void scrolledOff.push(spans.splice(0)),
  /** @type {(scrollbackLength: number, row: number, column: number, visible: boolean) => void} */
  endFrame(scrollbackLength, row, column, visible) {
    report({ type: "frame", frame: { rows, scrolledOff, scrollbackLength, cursor: { row, column, visible } } });
    rows.clear();
    scrolledOff.length = 0;
    isPageDrawing = true;
  },
  /** @type {(exitCode: number, trace: string) => void} */
  showHalt: (exitCode, trace) => report({ type: "halted", exitCode, trace }),
  /** @type {(trap: string, registers: string) => void} */
  showTrap: (trap, registers) => report({ type: "trapped", trap, registers }),
  /** @type {(replay: number, percent: number) => void} */
  showSaving: (replay, percent) => report({ type: "saving", replay, percent }),
  /** @type {(source: Uint8Array, offset: number, destination: Pick<Uint8Array, "length" | "set">) => void} */
  copyBytes: (source, offset, destination) => destination.set(source.subarray(offset, offset + destination.length)),
};

// A message to ourselves comes back at once, where setTimeout(0) would wait 4 ms.
const loopback = new MessageChannel();
loopback.port2.onmessage = () => {
  isStepQueued = false;
  withMachine(step);
};

const ready = loadRuntime();
addEventListener("message", ({ data }) =>
  withMachine((machine) => {
    view = data.view;
    handle(machine, data);
  }),
);

/** @returns {Promise<Exports>} */
async function loadRuntime() {
  // When one of its files cannot be fetched, the runtime never answers. It only leaves a rejection behind.
  const abandoned = new Promise((_, reject) => addEventListener("unhandledrejection", ({ reason }) => reject(reason)));
  try {
    // Left to itself, the runtime would ask for its files in three rounds.
    const downloads = new Map(LARGE_FILES.map((name) => [name, download(name)]));
    const assemblies = download("assemblies.bin").then(splitAssemblies);
    const [{ dotnet }] = await Promise.all(RUNTIME_MODULES.map((name) => import(FRAMEWORK + name)));
    const created = dotnet
      .withRuntimeOptions(["--jiterpreter-disable-heuristic"])
      // Otherwise it asks the browser for the time zone, which is slow, before it fetches any assembly.
      .withEnvironmentVariable("TZ", "UTC")
      .withResourceLoader((/** @type {string} */ type, /** @type {string} */ name) =>
        downloads.get(name) ?? (type === "assembly" ? assemblies.then((all) => all.get(name)) : undefined),
      )
      .withModuleConfig({ onDownloadResourceProgress: reportProgress })
      .create();
    const runtime = await Promise.race([created, abandoned]);
    runtime.setModuleImports("page", page);
    return (await runtime.getAssemblyExports("Ccc.Web")).Ccc.Web.Exports;
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    throw new Error(`The emulator did not load: ${message}`, { cause: error });
  }
}

/**
 * Asks the server each time, as the runtime would, so that no file is left from an earlier version of the site.
 * @param {string} name
 */
function download(name) {
  return fetch(FRAMEWORK + name, { cache: "no-cache" });
}

/**
 * The file starts with a line of NAME=SIZE for each assembly, and then has their bytes in that order.
 * @param {Response} response
 */
async function splitAssemblies(response) {
  const file = await response.arrayBuffer();
  let offset = new Uint8Array(file).indexOf("\n".charCodeAt(0)) + 1;
  /** All that the runtime uses of a Response. @type {Map<string, {ok: true, arrayBuffer(): ArrayBuffer}>} */
  const assemblies = new Map();
  for (const [, name, size] of new TextDecoder().decode(file.slice(0, offset)).matchAll(/(\S+)=(\d+)/g)) {
    const bytes = file.slice(offset, offset + Number(size));
    assemblies.set(name, { ok: true, arrayBuffer: () => bytes });
    offset += Number(size);
  }
  if (assemblies.size === 0 || offset !== file.byteLength) {
    throw new Error(`the server sent something else for assemblies.bin (HTTP ${response.status})`);
  }
  return assemblies;
}

/**
 * Each report has the page drawn again, which a quick download would have to compete with.
 * @param {number} loaded
 * @param {number} total
 */
function reportProgress(loaded, total) {
  if (performance.now() > QUICK_DOWNLOAD_MILLISECONDS) {
    report({ type: "progress", fraction: loaded / total });
  }
}

/** @param {(machine: Exports) => void} action */
function withMachine(action) {
  ready.then(action).catch((error) => report({ type: "broken", message: error.message }));
}

/** @param {Report} message */
function report(message) {
  postMessage({ ...message, view });
}

/**
 * @param {Exports} machine
 * @param {Request} request
 */
function handle(machine, request) {
  switch (request.type) {
    case "start": {
      const { id, program, disk, board, trace } = request.boot;
      const message = orError(() =>
        machine.Start(id, program.name, program.bytes, disk?.name, disk?.bytes, board, trace),
      );
      report(message === null ? { type: "started" } : { type: "refused", message });
      if (message === null && id === shownId) {
        show(machine);
      }
      break;
    }
    case "stop":
      machine.Stop(request.id);
      break;
    case "show":
      shownId = request.id;
      typedAhead = [];
      show(machine);
      break;
    case "drawn":
      // The guest is not stepped, since it may have nothing to do.
      isPageDrawing = false;
      machine.Draw();
      return;
    case "script": {
      const message = orError(() => void report({ type: "script", id: shownId, script: machine.WriteScript() }));
      if (message) {
        report({ type: "unsaved", message });
      }
      break;
    }
    case "replay":
      report({ type: "golden", golden: machine.Replay(request.script) });
      break;
    default:
      type(machine, request);
  }
  queueStep();
}

/**
 * For work on a machine that is not a visitor's yet, or on copies of one. Its failure must not take the others along.
 * @template T
 * @param {() => T} action
 */
function orError(action) {
  try {
    return action();
  } catch (error) {
    return /** @type {Error} */ (error).message;
  }
}

/** @param {Exports} machine */
function show(machine) {
  isRunning = machine.Show(shownId);
  isPageDrawing = false;
  if (isRunning) {
    report({ type: "running" });
    typedAhead.splice(0).forEach((input) => type(machine, input));
  }
}

/**
 * @param {Exports} machine
 * @param {Input} input
 */
function type(machine, input) {
  if (!isRunning) {
    typedAhead.push(input);
  } else if (input.type === "key") {
    machine.Press(input.name);
  } else if (input.type === "paste") {
    machine.Paste(input.text);
  } else {
    machine.Type(input.text);
  }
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
  if (!isPageDrawing) {
    machine.Draw();
  }
  if (milliseconds === 0) {
    queueStep();
  } else if (milliseconds > 0) {
    timer = self.setTimeout(queueStep, milliseconds);
  }
}
