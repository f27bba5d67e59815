// One instance of the WebAssembly module.

import { type ErrorKind, MatError } from "./errors.ts";
import { type Glue, newGlue } from "./generated/glue.js";

export type Exports = typeof Glue;

export class Core {
  readonly #exports: Exports;
  readonly #memory: WebAssembly.Memory;
  #panic: string | undefined;
  /** After a trap, Rust's memory is in no known state. */
  isBroken = false;

  /** Glue that has an instance already keeps it. */
  constructor(module: WebAssembly.Module, exports = newGlue()) {
    this.#exports = exports;
    this.#memory = this.#exports.initSync({ module }).memory;
    this.#exports.reportPanics((message) => (this.#panic = message));
  }

  /** The module's memory never shrinks. */
  get isLarge(): boolean {
    return this.#memory.buffer.byteLength > 256 << 20;
  }

  /** Every call of the module goes through here, and throws only a `MatError`. */
  call<T>(work: (exports: Exports) => T): T {
    if (this.isBroken) throw new MatError("internal", "the file has to be opened again");
    try {
      return work(this.#exports);
    } catch (thrown) {
      if (thrown instanceof this.#exports.Failure) {
        const { kind, message, path, offset } = thrown;
        thrown.free();
        throw new MatError(kind as ErrorKind, message, { path, offset });
      }
      if (thrown instanceof MatError) throw thrown;
      this.isBroken = true;
      throw this.#explain(thrown);
    }
  }

  #explain(cause: unknown): MatError {
    const text = this.#panic ?? String(cause);
    // Rust traps with no panic only when an allocation fails.
    const isOutOfMemory = this.#panic
      ? text.includes("capacity overflow")
      : cause instanceof WebAssembly.RuntimeError && text.includes("unreachable");
    if (isOutOfMemory) {
      const message = "out of memory: WebAssembly has at most 4 GiB; read a part at a time";
      return new MatError("limit", message, { cause });
    }
    if (/allocation failed|Invalid (typed array|array|string) length|out of memory/.test(text)) {
      const message = `out of memory: JavaScript cannot hold it (${text}); read a part at a time`;
      return new MatError("limit", message, { cause });
    }
    // Elsewhere the library catches these panics, but here nothing unwinds.
    if (this.#panic?.includes("hdf5-reader")) {
      return new MatError("damaged", "the file has a malformed HDF5 structure", { cause: text });
    }
    if (/call stack|too much recursion/.test(text)) {
      return new MatError("limit", "the value is nested too deeply for JavaScript", { cause });
    }
    return new MatError("internal", `a bug in mat-runtime: ${text}`, { cause });
  }
}

/** Shares one instance among files. One that is broken or large goes when its files have closed. */
export class Runtime {
  readonly #module: WebAssembly.Module;
  #core: Core | undefined;
  #starting: Promise<void> | undefined;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  /** Readies `core`. Chromium lets a page's own thread start a large module only in this way. */
  async ready(): Promise<this> {
    if (this.#core && !this.#core.isBroken) return this;
    await (this.#starting ??= this.#start().finally(() => (this.#starting = undefined)));
    return this;
  }

  async #start(): Promise<void> {
    const exports = newGlue();
    await exports({ module_or_path: this.#module });
    this.#core = new Core(this.#module, exports);
  }

  core(): Core {
    try {
      if (!this.#core || this.#core.isBroken) this.#core = new Core(this.#module);
      return this.#core;
    } catch (cause) {
      const message = "WebAssembly has to start anew after a failure; open the file again";
      throw new MatError("limit", message, { cause });
    }
  }

  /** After a file is closed or saved. */
  trim(): void {
    if (this.#core?.isLarge) this.#core = undefined;
  }
}
