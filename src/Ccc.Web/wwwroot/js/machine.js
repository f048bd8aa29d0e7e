// The page's end of the worker. It numbers the views, and passes on only what the current one reports.
/** @import { Boot, Report, Request } from "./messages.js" */

/** Where index.html leaves the worker that it has started. */
const early = /** @type {{worker?: Worker}} */ (self);

const FOR_ANY_VIEW = ["progress", "script", "unsaved"];

export class Machine {
  /** @type {Worker | null} */
  #worker = null;
  #view = 0;
  /** The starts that await an answer, oldest first. @type {{resolve(): void, reject(error: Error): void}[]} */
  #starts = [];
  #listener;

  /** @param {(report: Report) => void} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /**
   * Turns the keys and the screen to a program, which need not have started yet. A worker that broke is replaced.
   * @param {string} id
   */
  show(id) {
    this.#view++;
    this.#worker ??= this.#spawn();
    this.send({ type: "show", id });
  }

  /**
   * Gives a program a new machine. If that is refused, it keeps the one it had.
   * @param {Boot} boot
   * @returns {Promise<void>}
   */
  start(boot) {
    this.#worker ??= this.#spawn();
    const buffers = [boot.program, boot.disk].flatMap((image) => image?.bytes.buffer ?? []);
    this.send({ type: "start", boot }, buffers);
    return new Promise((resolve, reject) => this.#starts.push({ resolve, reject }));
  }

  /**
   * @param {Request} request
   * @param {Transferable[]} [transfer]
   */
  send(request, transfer = []) {
    this.#worker?.postMessage({ ...request, view: this.#view }, transfer);
  }

  #spawn() {
    const worker = early.worker ?? new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    delete early.worker;
    worker.onmessage = ({ data }) => this.#receive(data);
    worker.onerror = ({ message }) => this.#receive({ type: "broken", message: message || "worker.js did not load" });
    return worker;
  }

  /** @param {Report & {view?: number}} report */
  #receive(report) {
    if (report.type === "started") {
      this.#starts.shift()?.resolve();
    } else if (report.type === "refused") {
      this.#starts.shift()?.reject(new Error(report.message));
    } else if (report.type === "broken") {
      this.#worker?.terminate();
      this.#worker = null;
      this.#starts.splice(0).forEach(({ reject }) => reject(new Error(report.message)));
      this.#listener(report);
    } else if (report.view === this.#view || FOR_ANY_VIEW.includes(report.type)) {
      this.#listener(report);
    }
  }
}
