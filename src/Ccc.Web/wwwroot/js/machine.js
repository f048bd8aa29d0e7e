// The page's end of the worker. It numbers the runs, and passes on only what the current one reports.
/** @import { Report, Request } from "./messages.js" */

export class Machine {
  /** @type {Worker | null} */
  #worker = null;
  #run = 0;
  #listener;

  /** @param {(report: Report) => void} listener */
  constructor(listener) {
    this.#listener = listener;
  }

  /** Ends the current run and begins another, on a new worker if the last one broke. */
  reset() {
    this.#run++;
    this.#worker ??= this.#spawn();
    this.send({ type: "stop" });
  }

  /**
   * @param {Request} request
   * @param {Transferable[]} [transfer]
   */
  send(request, transfer = []) {
    this.#worker?.postMessage({ ...request, run: this.#run }, transfer);
  }

  #spawn() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => this.#receive(data);
    worker.onerror = ({ message }) => this.#receive({ type: "broken", message: message || "worker.js did not load" });
    return worker;
  }

  /** @param {Report & {run?: number}} report */
  #receive(report) {
    if (report.type === "broken") {
      this.#worker?.terminate();
      this.#worker = null;
    }
    if (report.run === this.#run || report.type === "broken" || report.type === "progress") {
      this.#listener(report);
    }
  }
}
