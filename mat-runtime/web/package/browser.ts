// The package in a browser.

import { Runtime } from "./core.ts";
import { MatError } from "./errors.ts";
import { MatFile } from "./file.ts";
import type { ReadOptions, SaveOptions } from "./options.ts";
import { sourceOf } from "./sources.ts";
import type { SavableStruct, Struct } from "./values.ts";
import { bytesOf } from "./writing.ts";

export * from "./index.ts";

export type Input = Blob | ArrayBufferLike | ArrayBufferView;

let started: Promise<Runtime> | undefined;

/** Says where `mat.wasm` is, or gives its bytes. Without this, it is fetched from beside the script. */
export async function init(module: string | URL | ArrayBuffer | Uint8Array): Promise<void> {
  await start(module);
}

function start(module: Parameters<typeof init>[0]): Promise<Runtime> {
  const compile = async () => {
    if (typeof module !== "string" && !(module instanceof URL)) {
      return WebAssembly.compile(module as BufferSource);
    }
    const response = await fetch(module);
    if (!response.ok) throw new Error(`${response.url} gives status ${response.status}`);
    return WebAssembly.compile(await response.arrayBuffer());
  };
  return (started = compile().then(
    (compiled) => new Runtime(compiled),
    (cause: unknown) => {
      started = undefined;
      const message = `cannot load mat.wasm: ${String(cause)}; say where it is with init()`;
      throw new MatError("io", message, { cause });
    },
  ));
}

async function runtime(): Promise<Runtime> {
  return (await (started ?? start(new URL("mat.wasm", import.meta.url)))).ready();
}

/** Reads the headers. In a worker the rest of a `Blob` is read on demand, and elsewhere at once. */
export async function open(input: Input, options: ReadOptions = {}): Promise<MatFile> {
  const name = options.name ?? (input instanceof File ? input.name : undefined);
  const source = await sourceOf(input);
  return new MatFile(await runtime(), source, { ...options, name });
}

/** Every variable of a file. */
export async function load(input: Input, options: ReadOptions = {}): Promise<Struct> {
  const file = await open(input, options);
  try {
    return file.load();
  } finally {
    file.close();
  }
}

/** The bytes of a MAT-file that holds the variables. */
export async function toBytes(
  variables: SavableStruct,
  options: SaveOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return bytesOf(await runtime(), variables, options);
}
