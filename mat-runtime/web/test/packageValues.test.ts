// What values become, both ways.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";

import type { SavableStruct, Struct } from "../package/node.ts";
import { EXAMPLE, FIXTURES, mat, scratch } from "./browser.ts";
import { api, QUIET } from "./packageInstalled.ts";

const { CellArray, MatObject, NumericArray, load, open, save, toBytes } = api;

async function copyOf(variables: SavableStruct): Promise<Struct> {
  return load(await toBytes(variables));
}

async function classesOf(variables: SavableStruct): Promise<string[]> {
  using file = await open(await toBytes(variables));
  return file.list().map(({ className, size }) => `${size.join("×")} ${className}`);
}

test("a table has its dates, categories, units and missing strings", async () => {
  const { readings } = await load(EXAMPLE);
  assert.ok(readings instanceof api.Table);
  const [time, site, pressure, note] = readings.columns.map(({ values }) => values);
  assert.ok(time instanceof api.DateTimeArray && site instanceof api.Categorical);
  assert.equal(new Date(time.get(1)).toISOString(), "2024-03-01T09:15:00.000Z");
  assert.deepEqual(
    [site.categories, [...site.data]],
    [
      ["inlet", "outlet"],
      [0, 1, 0, 1],
    ],
  );
  const size = [4, 1];
  assert.deepEqual(
    pressure,
    new NumericArray(Float64Array.of(101.3, 240.5, 99.8, 251.25), { size }),
  );
  assert.deepEqual(
    note,
    new api.StringArray(["cold start", null, "steady", "seal warm"], { size }),
  );
  assert.deepEqual([readings.size, readings.columns[2]?.unit], [[4, 4], "kPa"]);
});

test("a time series has the members that MATLAB shows", async () => {
  const { ts } = await load(join(FIXTURES, "faults/timeseries_plain.mat"));
  assert.ok(ts instanceof MatObject);
  assert.deepEqual(ts.get("Time"), new NumericArray(Float64Array.of(0, 0.5, 2), { size: [3, 1] }));
  assert.equal(ts.get("Name"), "volts");
});

test("the command finds what was built in JavaScript", async (t) => {
  const path = join(scratch(t), "built.mat");
  const noon = Float64Array.of(Date.UTC(2024, 6, 1, 12));
  await save(path, {
    time: new api.DateTimeArray(noon, { timeZone: "Europe/Berlin" }),
    duration: new api.DurationArray(Float64Array.of(1500)),
    period: new api.CalendarDurationArray([{ months: 14, days: 3, millis: 0 }]),
    grade: new api.Categorical(Int32Array.of(1, -1), { categories: ["low", "high"] }),
    matrix: new NumericArray(Int16Array.of(1, 2, 3, 4), { size: [2, 2] }),
    rows: new api.CharArray("acbd", { size: [2, 2] }),
    map: new Map([["a", 1]]),
    table: new api.Table([{ name: "a", values: 7 }], { rowNames: ["first"] }),
  });
  assert.deepEqual(JSON.parse(mat("export", path, "--to", "json")), {
    time: "2024-07-01T14:00:00+02:00",
    duration: "PT1.5S",
    period: "P1Y2M3D",
    grade: ["high", null],
    matrix: [
      [1, 3],
      [2, 4],
    ],
    rows: ["ab", "cd"],
    map: { a: 1 },
    table: [{ Row: "first", a: 7 }],
  });
});

test("JavaScript's own types get the classes that the README gives", async () => {
  const variables = {
    a: [1, 2],
    b: [true],
    c: [1, "x"],
    d: [],
    e: "",
    f: 1n,
    g: 2n ** 63n,
    h: new Float32Array(3),
    i: new Date(0),
  };
  assert.equal(
    (await classesOf(variables)).join(", "),
    "1×2 double, 1×1 logical, 1×2 cell, 0×0 double, 0×0 char, 1×1 int64, 1×1 uint64, 1×3 single, 1×1 datetime",
  );
});

test("odd numbers and half of a surrogate pair are kept", async () => {
  const variables = { a: -0, b: NaN, c: 2n ** 64n - 1n, d: -(2n ** 63n), e: "\ufeffé\ud83d" };
  assert.deepEqual(await load(await toBytes(variables, QUIET)), variables);
});

test("a new primitive keeps the old class, if it fits exactly", async () => {
  const all = await copyOf({
    a: Int8Array.of(1),
    b: new api.StringArray(["x"]),
    c: Float32Array.of(1),
  });
  assert.deepEqual(all, { a: 1, b: "x", c: 1 });
  Object.assign(all, { a: -128, b: "y" });
  assert.deepEqual(await classesOf(all), ["1×1 int8", "1×1 string", "1×1 single"]);
  await assert.rejects(toBytes(Object.assign(all, { c: 0.1 })), {
    message: /^c: 0.1 does not fit in single/,
  });
  await assert.rejects(toBytes(Object.assign(all, { a: 128 })), { kind: "mismatch", path: "a" });
});

test("handles keep their identity, in cycles and in long chains", async () => {
  const first = new MatObject("Node");
  let last = first;
  for (let count = 0; count < 5000; count++) last = new MatObject("Node", { next: last });
  first.properties.next = last;
  const { a, b } = await copyOf({ a: first, b: last });
  assert.ok(a instanceof MatObject && a !== b);
  assert.ok(a.properties.next === b);
});

test("a field called __proto__ is a field", async () => {
  const bytes = Buffer.from(await toBytes({ s: { abcdefghi: { x: 1 } } }, { format: "6" }));
  bytes.write("__proto__", bytes.indexOf("abcdefghi"));
  const { s } = await load(bytes, QUIET);
  assert.ok(api.isStruct(s));
  assert.deepEqual([Object.keys(s), s.x], [["__proto__"], undefined]);
});

test("what cannot be saved exactly is an error that names it", async () => {
  const cycle: Struct = {};
  cycle.self = cycle;
  const wrong: [unknown, RegExp][] = [
    [{ a: [1, null] }, /^x.a\{2\}: null cannot be saved/],
    [new Set(), /^x: a value of type Set cannot/],
    [2n ** 64n, /does not fit in uint64/],
    [new NumericArray(new Float64Array(3), { size: [2, 2] }), /size is 2×2, but it has 3 elements/],
    [new CellArray([1], { size: [-1, -1] }), /is no size/],
    [
      new NumericArray<Int8Array | Float64Array>(Int8Array.of(1), { imag: Float64Array.of(0.5) }),
      /expected Int8Array/,
    ],
    [new NumericArray(Uint8Array.of(2), { isLogical: true }), /only 0 and 1/],
    [new api.StructArray([{ a: 1 }, { a: 1, b: 2 }]), /^x\(2\): "b" is not among/],
    [new api.StringArray(["\ud83d"]), /surrogate/],
    [cycle, /holds itself/],
  ];
  for (const [x, message] of wrong) {
    await assert.rejects(toBytes({ x } as SavableStruct), { name: "MatError", message });
  }
  await assert.rejects(toBytes({}, { format: "8" as "7" }), { kind: "invalid-input" });
});
