// Times a JavaScript library. The arguments after the first are those of harness/src/lib.rs.
//
// node --expose-gc runner.mjs javascript|mat-for-js load|save FILE REPEATS SECONDS FORMAT OUTPUT

import { readFileSync, rmSync } from "node:fs";

const [library, operation, path, repeats, budget, format, output] = process.argv.slice(2);

/** However slow it is, a library gets this many runs for its code to be compiled. */
const LEAST_REPEATS = 2;

async function useOurs() {
  const { load, save, Elements } = await import("mat-runtime");
  return {
    load: () => load(path),
    save: (variables) => save(output, variables, { format }),
    partsOf: (value) => (value instanceof Elements ? value.data : value),
  };
}

async function useMatForJs() {
  if (operation === "save") {
    console.error("mat-for-js does not save");
    process.exit(1);
  }
  const { read } = await import("mat-for-js");
  // A large file is read into a buffer of its own, so this copies nothing.
  const whole = (bytes) =>
    bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
  return { load: () => read(whole(readFileSync(path)).buffer).data, partsOf: (value) => value };
}

const { load, save, partsOf } = await (library === "javascript" ? useOurs() : useMatForJs());

function count(value) {
  const parts = partsOf(value);
  if (typeof parts === "string" || ArrayBuffer.isView(parts)) return parts.length;
  if (typeof parts !== "object") return 1;
  return Object.values(parts).reduce((sum, part) => sum + count(part), 0);
}

async function timed(work) {
  globalThis.gc();
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

let { result: variables, seconds } = await timed(load);
console.log("peak_kib", process.resourceUsage().maxRSS);
console.log("elements", count(variables));
for (
  let repeat = 0, spent = 0;
  repeat < repeats && (spent < budget || repeat < LEAST_REPEATS);
  repeat++
) {
  if (operation === "save") {
    rmSync(output, { force: true });
    ({ seconds } = await timed(() => save(variables)));
  } else if (repeat > 0) {
    variables = null;
    ({ seconds } = await timed(load));
  }
  console.log("seconds", seconds);
  spent += seconds;
}
