import type { Runtime } from "./core.ts";
import { MatError, warn } from "./errors.ts";
import type { SaveOptions } from "./options.ts";
import { tapeOf } from "./saving.ts";
import { MemorySink, type Sink } from "./sinks.ts";

export function write(
  runtime: Runtime,
  variables: unknown,
  sink: Sink,
  options: SaveOptions,
): void {
  const [format, plain] = [String(options.format ?? "7"), Boolean(options.plain)];
  const tape = tapeOf(variables);
  const warnings = runtime.core().call(({ save }) => save(tape, format, plain, sink));
  runtime.trim();
  warn(warnings, options);
}

export function bytesOf(runtime: Runtime, variables: unknown, options: SaveOptions) {
  const sink = new MemorySink();
  write(runtime, variables, sink, options);
  try {
    return sink.whole();
  } catch (cause) {
    throw new MatError("limit", `out of memory: the file has ${sink.size} bytes`, { cause });
  }
}
