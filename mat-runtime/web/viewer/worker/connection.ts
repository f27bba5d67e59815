// The page's end of the worker that has a file open.
//
// WebAssembly cannot be interrupted. So a request is stopped by ending the worker, and the next
// request opens the file in a new one.

import { WORKER_URL } from "../embedded.ts";
import type { Reply, Report, Request } from "./messages.ts";

/** A request that is no longer wanted may run this much longer, since a new worker has no caches. */
const GRACE_MS = 1500;

export interface Work {
  method: string;
  bytesRead: number;
}

interface Job extends Work {
  args: unknown;
  resolve: (reply: Reply) => void;
  reject: (error: Error) => void;
}

function cancelled(): DOMException {
  return new DOMException("Cancelled.", "AbortError");
}

export class Connection {
  readonly #open: NonNullable<Request["open"]>;
  readonly #onWork: (work: Work | null) => void;
  #worker: Worker | null = null;
  #running: Job | null = null;
  #waiting: Job[] = [];
  #grace = 0;
  #isClosed = false;

  /** `onWork` gets the request that runs whenever it advances, and null once none is left. */
  constructor(module: WebAssembly.Module, file: File, onWork: (work: Work | null) => void) {
    this.#open = { module, file };
    this.#onWork = onWork;
  }

  request(method: string, args: unknown, signal?: AbortSignal): Promise<Reply> {
    if (this.#isClosed || signal?.aborted) return Promise.reject(cancelled());
    const settled = new AbortController();
    return new Promise<Reply>((resolve, reject) => {
      const job = { method, args, bytesRead: 0, resolve, reject };
      signal?.addEventListener("abort", () => this.#drop(job), { signal: settled.signal });
      this.#waiting.push(job);
      if (!this.#running) this.#startNext();
    }).finally(() => settled.abort());
  }

  cancel(): void {
    for (const job of this.#waiting.splice(0)) job.reject(cancelled());
    if (this.#running) this.#stop(cancelled());
  }

  close(): void {
    this.#isClosed = true;
    this.cancel();
    this.#worker?.terminate();
  }

  #drop(job: Job): void {
    job.reject(cancelled());
    this.#waiting = this.#waiting.filter((other) => other !== job);
    if (job === this.#running)
      this.#grace = window.setTimeout(() => this.#stop(cancelled()), GRACE_MS);
  }

  #stop(error: Error): void {
    this.#worker?.terminate();
    this.#worker = null;
    this.#running?.reject(error);
    this.#startNext();
  }

  #startNext(): void {
    clearTimeout(this.#grace);
    const job = this.#waiting.shift() ?? null;
    this.#running = job;
    this.#onWork(job);
    if (!job) return;
    const open = this.#worker ? null : this.#open;
    this.#worker ??= this.#newWorker();
    this.#worker.postMessage({ open, method: job.method, args: job.args } satisfies Request);
  }

  #newWorker(): Worker {
    const worker = new Worker(WORKER_URL);
    worker.onmessage = ({ data }: MessageEvent<Report>) => {
      if (worker === this.#worker) this.#receive(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      const reason = event.message || "the browser did not start it";
      if (worker === this.#worker) this.#stop(new Error(`the reader stopped: ${reason}`));
    };
    return worker;
  }

  #receive(report: Report): void {
    const job = this.#running;
    if (!job) return;
    if (report.type === "progress") {
      job.bytesRead = report.bytesRead;
      this.#onWork(job);
      return;
    }
    if (report.type === "reply") job.resolve(report.reply);
    else job.reject(new Error(report.message));
    this.#startNext();
  }
}
