// The package in Node.

import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

import { Runtime } from "./core.ts";
import { fileSource, replaceFile } from "./disk.ts";
import { MatFile } from "./file.ts";
import type { ReadOptions, SaveOptions } from "./options.ts";
import { sourceOf } from "./sources.ts";
import type { SavableStruct, Struct } from "./values.ts";
import { bytesOf, write } from "./writing.ts";

export * from "./index.ts";

/** A path, a `file:` URL, or bytes. */
export type Input = string | URL | Blob | ArrayBufferLike | ArrayBufferView;

let started: Promise<Runtime> | undefined;

/** Says where `mat.wasm` is, or gives its bytes. Without this, it is read from beside the script. */
export async function init(module: string | URL | ArrayBuffer | Uint8Array): Promise<void> {
  await start(module);
}

function start(module: Parameters<typeof init>[0]): Promise<Runtime> {
  const compile = async () =>
    WebAssembly.compile((isPath(module) ? await readFile(module) : module) as BufferSource);
  return (started = compile().then((compiled) => new Runtime(compiled)));
}

async function runtime(): Promise<Runtime> {
  return (await (started ?? start(new URL("mat.wasm", import.meta.url)))).ready();
}

function isPath(input: unknown): input is string | URL {
  return typeof input === "string" || input instanceof URL;
}

function pathOf(path: string | URL): string {
  return path instanceof URL ? fileURLToPath(path) : path;
}

/** Reads the headers. The rest of a file is read on demand, until it is closed. */
export async function open(input: Input, options: ReadOptions = {}): Promise<MatFile> {
  if (!isPath(input)) return new MatFile(await runtime(), await sourceOf(input), options);
  const path = pathOf(input);
  return new MatFile(await runtime(), fileSource(path), { name: path, ...options });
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

/** Writes a MAT-file. An old file is replaced only when the new one is complete. */
export async function save(
  path: string | URL,
  variables: SavableStruct,
  options: SaveOptions = {},
): Promise<void> {
  const ready = await runtime();
  replaceFile(pathOf(path), (sink) => write(ready, variables, sink, options));
}

/** The bytes of a MAT-file that holds the variables. */
export async function toBytes(
  variables: SavableStruct,
  options: SaveOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  return bytesOf(await runtime(), variables, options);
}
