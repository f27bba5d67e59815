// The package as its users meet it: its README, its types, its licences, and in a browser.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { EXAMPLE, mat, openViewer, ROOT } from "./browser.ts";
import { INSTALLED, PROJECT } from "./packageInstalled.ts";

const installed = (name: string) => readFileSync(join(INSTALLED, name), "utf8");

test("each example of the README prints what its comments say", () => {
  copyFileSync(EXAMPLE, join(PROJECT, "experiment.mat"));
  const examples = [...installed("README.md").matchAll(/```js\n(.*?)```/gs)];
  assert.notEqual(examples.length, 0);
  for (const [, code = ""] of examples) {
    writeFileSync(join(PROJECT, "example.js"), code);
    const printed = execFileSync(process.execPath, ["example.js"], { cwd: PROJECT });
    const said = [...code.matchAll(/console\.log.*; \/\/ (.*\n)/g)].map(([, line]) => line);
    assert.equal(String(printed), said.join(""));
  }
});

test("the package has the version of the workspace", () => {
  const { version } = JSON.parse(installed("package.json")) as { version: string };
  assert.equal(mat("--version").trim(), `mat ${version}`);
});

test("the package and the viewer carry the notices of what they link", () => {
  const viewer = readFileSync(join(ROOT, "target/web/mat-viewer.html"), "utf8");
  for (const [name, owner] of [
    ["MIT", "Permission is hereby granted"],
    ["APACHE", "Apache License"],
    ["RUST.html", "The Rust Project"],
    ["THIRD-PARTY.txt", "PDFium Authors"],
    ["THIRD-PARTY.txt", "Apache Arrow"],
    ["THIRD-PARTY.txt", "wasm-bindgen"],
  ] as const) {
    assert.ok(installed(`LICENSE-${name}`).includes(owner) && viewer.includes(owner), owner);
  }
});

const TYPED = `
import { type Signal, type Value, MatError, NumericArray, Table, isStruct, load, open, toBytes } from "mat-runtime";

const all = await load(new Uint8Array());
const value: Value | undefined = all.x;
export const height: number = value instanceof Table ? value.height : 0;
export const field: Value | undefined = isStruct(value) ? value.name : undefined;
export const element: bigint = new NumericArray(new BigInt64Array(1)).get(0);
export const bytes: Uint8Array = await toBytes({ ...all, a: [1, "b"], c: { d: new Date() } });
export const isLimit = (error: unknown) => error instanceof MatError && error.kind === "limit";
using file = await open(new Blob());
export const signals: Signal[] = file.signals("a*");
// @ts-expect-error: there is no such version
await toBytes({}, { format: "8" });
// @ts-expect-error: null cannot be saved
await toBytes({ x: null });
`;

for (const [module, rest] of [
  ["nodenext", 'import { save } from "mat-runtime"; await save("a.mat", await load("b.mat"));'],
  ["preserve", '// @ts-expect-error: a browser has no paths\nawait load("b.mat");'],
] as const) {
  test(`the types check with the module setting ${module}`, () => {
    writeFileSync(join(PROJECT, "typed.ts"), TYPED + rest);
    const tsc = join(ROOT, "mat-runtime/web/node_modules/typescript/bin/tsc");
    const options = `--noEmit --strict --skipDefaultLibCheck --target es2022 --module ${module}`;
    const { status, stdout } = spawnSync(
      process.execPath,
      [tsc, ...options.split(" "), "typed.ts"],
      { cwd: PROJECT },
    );
    assert.equal(status, 0, String(stdout));
  });
}

/** A worker's script, whose first part also runs on the page. */
const IN_BROWSER = `
import { load, open, toBytes } from "/browser.js";
export async function work() {
  const file = await open(await (await fetch("/experiment.mat")).blob());
  const copy = await load(await toBytes(file.load(), { format: "7.3" }));
  const failure = await open(new File(["no MAT-file"], "a.txt")).catch((error) => error.message);
  return [[...file.readArray("samples(2:3, 1)").data], copy.config.title, failure.split(":")[0]];
}
if (!globalThis.document) work().then(postMessage, (error) => postMessage(String(error)));
`;

test("it reads and saves in Chromium, on a page and in a worker", async (t) => {
  const served: Record<string, [string, string | Buffer]> = {
    "/": ["text/html", "<!doctype html>"],
    "/work.js": ["text/javascript", IN_BROWSER],
    "/browser.js": ["text/javascript", installed("browser.js")],
    "/mat.wasm": ["application/wasm", readFileSync(join(INSTALLED, "mat.wasm"))],
    "/experiment.mat": ["application/octet-stream", readFileSync(EXAMPLE)],
  };
  const server = createServer(({ url = "" }, response) => {
    const [type, body] = served[url] ?? ["text/plain"];
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  const page = await (await openViewer(t)).context().browser()?.newPage();
  assert.ok(page);
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  const inWorker = `new Promise((done) => {
    const worker = new Worker("/work.js", { type: "module" });
    worker.onmessage = worker.onerror = (event) => done(event.data);
  })`;
  for (const script of ['import("/work.js").then(({ work }) => work())', inWorker]) {
    assert.deepEqual(await page.evaluate(script), [[0.993, 0.982], "Pump vibration", "a.txt"]);
  }
});
