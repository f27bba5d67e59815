// Files that are bad, large or changing, in a module with 32-bit memory and no operating system.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Core } from "../package/core.ts";
import type { Savable, SavableStruct } from "../package/node.ts";
import { MemorySink } from "../package/sinks.ts";
import { bytesSource } from "../package/sources.ts";
import type { Overview, View } from "../viewer/protocol/values.ts";
import { EXAMPLE, mat, scratch } from "./browser.ts";
import { api, INSTALLED, QUIET } from "./packageInstalled.ts";

const { NumericArray, load, open, save, toBytes } = api;

test("errors have a kind, and say what and where", async () => {
  await assert.rejects(open("absent.mat"), { kind: "io", message: /^absent.mat: ENOENT/ });
  await assert.rejects(open(Buffer.alloc(200, "text ")), { kind: "not-mat-file" });
  await assert.rejects(open(7 as never), { kind: "invalid-input" });
  await assert.rejects(load(EXAMPLE, { maxElements: 9 }), { message: /raise maxElements/ });
  await assert.rejects(load(EXAMPLE, { maxBytes: NaN }), { kind: "invalid-input" });
  const file = await open(EXAMPLE);
  assert.throws(() => file.read("config.rte"), { kind: "not-found", message: /rate/ });
  assert.throws(() => file.readArray("config"), { kind: "mismatch" });
  file.close();
  file.close();
  assert.throws(() => file.list(), { message: "the file is closed" });
});

test("a file that is cut short gives what is intact", async () => {
  const bytes = await toBytes({ a: 1, b: new Float64Array(99) }, { format: "6" });
  const warnings: string[] = [];
  using file = await open(bytes.subarray(0, -9), { onWarning: (text) => warnings.push(text) });
  assert.throws(() => file.load(), { kind: "damaged", message: /salvage\(\)/ });
  assert.equal(file.damage().length, 1);
  assert.deepEqual(file.salvage(), { a: 1 });
  assert.notEqual(warnings.length, 0);
});

test("saving replaces a file only with a complete one, behind its link and with its mode", async (t) => {
  const folder = scratch(t);
  const [path, link] = [join(folder, "a.mat"), join(folder, "link.mat")];
  fs.symlinkSync("a.mat", link);
  await save(link, { x: 1 });
  fs.chmodSync(path, 0o640);
  await assert.rejects(save(link, { x: 2, y: { z: 3 } }, { format: "4" }), { kind: "unsupported" });
  using old = await open(path);
  await save(link, { x: 3 });
  assert.deepEqual([old.load(), await load(path)], [{ x: 1 }, { x: 3 }]);
  assert.equal(fs.statSync(path).mode & 0o777, 0o640);
  assert.deepEqual(fs.readdirSync(folder).sort(), ["a.mat", "link.mat"]);
});

test(
  "a group that takes the place of the old file's does not get its rights",
  { skip: process.getuid?.() !== 0 && "only root can act as another user" },
  async (t) => {
    const [folder, user, otherGroup] = [scratch(t), 12_345, 23_456];
    const path = join(folder, "a.mat");
    await save(path, { x: 1 });
    for (const each of [folder, path]) fs.chownSync(each, user, otherGroup);
    fs.chmodSync(path, 0o660);
    process.seteuid?.(user);
    await save(path, { x: 2 }).finally(() => process.seteuid?.(0));
    assert.equal(fs.statSync(path).mode & 0o777, 0o600);
  },
);

test("a file that changes while it is open gives an error", async (t) => {
  const path = join(scratch(t), "a.mat");
  await save(path, { x: new Float64Array(1e5) }, { format: "6" });
  using file = await open(path);
  fs.utimesSync(path, 1, 1);
  assert.throws(() => file.read("x"), { kind: "io", message: /was changed/ });
});

test("a file of over 4 GiB is listed and sliced, and too much of it is an error", async (t) => {
  const path = join(scratch(t), "large.mat");
  const [rows, columns] = [30_000, 20_000];
  // A version 4 matrix of zeros, which takes no room on the disk. Its last element is 5.
  const header = Buffer.from(Int32Array.of(0, rows, columns, 0, 2).buffer);
  fs.writeFileSync(path, Buffer.concat([header, Buffer.from("x\0")]));
  fs.truncateSync(path, fs.statSync(path).size + (rows * columns - 1) * 8);
  fs.appendFileSync(path, Buffer.from(Float64Array.of(5).buffer));
  fs.appendFileSync(path, await toBytes({ after: 6 }, { format: "4" }));
  using file = await open(path);
  assert.deepEqual(
    file.list().map(({ size }) => size),
    [
      [rows, columns],
      [1, 1],
    ],
  );
  assert.throws(() => file.read("x"), {
    kind: "limit",
    message: /out of memory.*4\.\d GiB|4\.\d GB/,
  });
  assert.deepEqual(file.readArray("x(end-1:end, end)").data, Float64Array.of(0, 5));
  assert.equal(file.read("after"), 6);
});

test("a sparse matrix may have more places than 32 bits count", async () => {
  const columnStarts = new Uint32Array(100_001).fill(1, 1);
  const parts = { columnStarts, rowIndices: Uint32Array.of(99_999), data: Float64Array.of(7) };
  const x = new api.SparseMatrix({ size: [100_000, 100_000], ...parts });
  for (const format of ["4", "7", "7.3"] as const) {
    assert.deepEqual(await load(await toBytes({ x }, { format })), { x });
  }
});

test("after memory has run out, open files and new ones are still read", async () => {
  using file = await open(EXAMPLE);
  const huge = { x: new Float64Array(2 ** 28 + 1) };
  await assert.rejects(toBytes(huge), { kind: "limit", message: /^out of memory/ });
  assert.equal(file.read("config.rate"), 1000);
  assert.deepEqual(await load(await toBytes({ x: 1 })), { x: 1 });
});

function nested(depth: number): Savable {
  return depth === 0 ? "core" : depth % 2 ? [nested(depth - 1)] : { x: nested(depth - 1) };
}

test("values nest as deep as the default limit allows", async () => {
  for (const format of ["7", "7.3"] as const) {
    const bytes = await toBytes({ x: nested(255) }, { ...QUIET, format });
    await assert.rejects(load(bytes, { maxDepth: 250 }), { kind: "limit", message: /maxDepth/ });
    assert.deepEqual(await toBytes(await load(bytes), { ...QUIET, format }), bytes);
  }
});

/** Asks the module what the viewer's worker would. */
async function viewerOf(variables: SavableStruct) {
  const core = new Core(await WebAssembly.compile(fs.readFileSync(join(INSTALLED, "mat.wasm"))));
  const source = bytesSource(await toBytes(variables, { format: "6" }));
  const viewer = core.call(({ Viewer }) => new Viewer(source, "a.mat"));
  return (method: string, args: object, sink = new MemorySink()): unknown =>
    JSON.parse(core.call(() => viewer.ask(method, JSON.stringify(args), sink)));
}

test("the viewer's formats need no temporary file, where the command would use one", async (t) => {
  const data = Float64Array.from({ length: 600_000 }, (_, index) => index / 7);
  const ask = await viewerOf({ x: new NumericArray(data, { size: [200_000, 3] }) });
  const folder = scratch(t);
  const whole = (ask("values.overview", {}) as Overview).formats.filter(({ id }) =>
    /^mat/.test(id),
  );
  const part = (ask("values.view", { at: [0], slice: [] }) as View).formats;
  assert.deepEqual(
    [whole.length >= 4, part.map(({ id }) => id)],
    [true, ["csv", "parquet", "npy", "json"]],
  );
  for (const format of [...whole, ...part]) {
    const [sink, at] = [new MemorySink(), part.includes(format) ? [0] : []];
    ask("values.save", { at, slice: [], format: format.id }, sink);
    if (at.length === 0) {
      assert.deepEqual((await open(sink.whole())).readArray("x").data, data);
    } else if (format.id !== "parquet") {
      const [input, wanted] = [join(folder, "a.mat"), join(folder, `x.${format.id}`)];
      await save(input, { x: new NumericArray(data, { size: [200_000, 3] }) }, { format: "6" });
      mat("export", input, "x", "-o", wanted);
      assert.ok(fs.readFileSync(wanted).equals(sink.whole()), format.id);
    } else assert.equal(Buffer.from(sink.whole().subarray(-4)).toString(), "PAR1");
  }
});

test("the module knows the rules of time zones", async () => {
  const noon = Float64Array.of(Date.UTC(2024, 6, 1, 12));
  const ask = await viewerOf({ t: new api.DateTimeArray(noon, { timeZone: "America/New_York" }) });
  const sink = new MemorySink();
  ask("values.save", { at: [0], slice: [], format: "json" }, sink);
  assert.equal(JSON.parse(Buffer.from(sink.whole()).toString()), "2024-07-01T08:00:00-04:00");
});
