// One instance of the WebAssembly module.

import { type ErrorKind, MatError } from "./errors.ts";
import { type Glue, newGlue } from "./generated/glue.js";

export type Exports = typeof Glue;

export class Core {
  readonly #exports = newGlue();
  #panic: string | undefined;
  /** After a trap, Rust's memory is in no known state. */
  isBroken = false;

  constructor(module: WebAssembly.Module) {
    this.#exports.initSync({ module });
    this.#exports.reportPanics((message) => (this.#panic = message));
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
    if (/call stack|too much recursion/.test(text)) {
      return new MatError("limit", "the value is nested too deeply for JavaScript", { cause });
    }
    return new MatError("internal", `a bug in mat-runtime: ${text}`, { cause });
  }
}
