// The package reads whole folders of files as the command does, and saves them unchanged.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { suite, test } from "node:test";
import { promisify } from "node:util";

import type { MatObject, Struct, Value } from "../package/node.ts";
import { FIXTURES, ROOT, scratch } from "./browser.ts";
import { api, QUIET } from "./packageInstalled.ts";

const MAT = process.env.MAT ?? join(ROOT, "target/debug/mat");

/** A value in `mat dump`. */
interface Dumped {
  class: string;
  name?: string;
  dims?: number[];
  data?: unknown[];
  imag?: unknown[];
  rows?: string[];
  row?: number[];
  column?: number[];
  cells?: Dumped[];
  elements?: Dumped[][];
  members?: string[];
  ids?: number[];
  text?: string;
  value?: unknown;
}

interface Dump {
  version: string;
  variables: { name: string; global: boolean; value: Dumped }[];
  objects: Record<number, { name: string; properties: Record<string, Dumped> }>;
}

async function mat(...args: string[]): Promise<{ code: number; stdout: string; stderr: string }> {
  return promisify(execFile)(MAT, args, { maxBuffer: 1 << 29 }).then(
    (output) => ({ code: 0, ...output }),
    (failed: { code: number; stdout: string; stderr: string }) => failed,
  );
}

/** Long integers become strings, so that they stay exact. */
function parse(json: string): unknown {
  return JSON.parse(json.replace(/(?<=[[,] ?)-?\d{16,}(?=[,\]])/g, '"$&"'));
}

function assertNumbers(got: ArrayLike<unknown> | null, wanted?: unknown[], isSingle = false) {
  const isWide = typeof got?.[0] === "bigint";
  const exact = (item: unknown) => {
    if (isWide) return BigInt(item as string);
    const number = Number(typeof item === "string" ? item.replace("Inf", "Infinity") : item);
    return isSingle ? Math.fround(number) : number;
  };
  assert.deepEqual(
    got ? Array.from(got, (item) => (isWide ? item : Number(item))) : undefined,
    wanted?.map(exact),
  );
}

/** Compares all but strings, dates, tables and maps, which a dump has only in their stored form. */
function assertAsDumped(variables: Struct, dump: Dump): void {
  const objects = new Map<number, MatObject>();
  const all = (got: Value[], wanted: Dumped[]) => {
    assert.equal(got.length, wanted.length);
    got.forEach((value, index) => compare(value, wanted[index] as Dumped));
  };
  const object = (got: MatObject | null, id = 0) => {
    assert.equal(got, id === 0 ? null : (objects.get(id) ?? got));
    if (got) objects.set(id, got);
  };
  const compare = (got: Value, wanted: Dumped): void => {
    const isSingle = wanted.class === "single";
    if (wanted.class === "object") {
      if (got instanceof api.MatObject) object(got, wanted.ids?.[0]);
      else if (got instanceof api.ObjectArray)
        got.data.forEach((one, at) => object(one, wanted.ids?.[at]));
      return;
    }
    if (got instanceof api.Opaque) return assert.match(wanted.class, /opaque|function_handle/);
    if (got instanceof api.FunctionHandle) return compare(got.description, wanted.value as Dumped);
    if (typeof got === "string") return assert.equal(got, wanted.text ?? wanted.rows?.join("\n"));
    if (typeof got !== "object")
      return assertNumbers([got], wanted.data ?? [wanted.value], isSingle);
    if (api.isStruct(got)) return all(Object.values(got), wanted.elements?.[0] ?? []);
    assert.deepEqual("size" in got && got.size, wanted.dims);
    if (got instanceof api.CharArray) assert.deepEqual(got.rows(), wanted.rows);
    else if (got instanceof api.Enumeration) assert.deepEqual(got.data, wanted.members);
    else if (got instanceof api.CellArray) all(got.data, wanted.cells ?? []);
    else if (got instanceof api.StructArray) {
      all(got.data.flatMap(Object.values) as Value[], wanted.elements?.flat() ?? []);
    } else {
      assert.ok(got instanceof api.NumericArray || got instanceof api.SparseMatrix);
      assertNumbers(got.data, wanted.data, isSingle);
      assertNumbers(got.imag, wanted.imag, isSingle);
      if (got instanceof api.SparseMatrix) {
        const lies = (column: number, at: number) =>
          Number(got.columnStarts[column]) <= at && at < Number(got.columnStarts[column + 1]);
        assertNumbers(got.rowIndices, wanted.row);
        assert.ok(wanted.column?.every(lies));
      }
    }
  };
  const byName = (got: Struct, wanted: Record<string, Dumped>) => {
    assert.deepEqual(Object.keys(got).sort(), Object.keys(wanted).sort());
    for (const [name, value] of Object.entries(wanted)) compare(got[name] as Value, value);
  };
  byName(variables, Object.fromEntries(dump.variables.map(({ name, value }) => [name, value])));
  for (const [id, { className, properties }] of objects) {
    const { name, properties: wanted = {} } = dump.objects[id] ?? {};
    // A load joins it with the samples that Simulink streamed.
    if (name?.endsWith(".MatFileDatasetStorage")) continue;
    assert.equal(className, name);
    byName(properties, wanted);
  }
}

async function assertSignalsAsExported(path: string): Promise<void> {
  using file = await api.open(path, QUIET);
  const signals = file.signals();
  if (signals.length === 0) return;
  const { stdout } = await mat("signals", path, "--to", "json");
  const exported = parse(stdout) as { name: string; unit?: string; x: unknown[]; y: unknown[] }[];
  const names = (all: { name: string; unit?: string }[]) => all.map((one) => [one.name, one.unit]);
  assert.deepEqual(names(signals), names(exported));
  for (const [index, { x, y, shape, dates, xNames }] of signals.entries()) {
    if (!dates && !xNames) assertNumbers(x, exported[index]?.x);
    if (shape.length === 0 && !y.imag) {
      assertNumbers(y.data, exported[index]?.y, y.data instanceof Float32Array);
    }
  }
}

function testFolder(name: string, folder: string | undefined): void {
  suite(name, { skip: !folder && "MAT_SHARED is not set", concurrency: 2 }, () => {
    const names = folder ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
    for (const name of names.filter((name) => /\.(mat|fig)$/i.test(name)).sort()) {
      test(name, async (t) => {
        const path = join(folder ?? "", name);
        const dumped = await mat("dump", path);
        if (dumped.code !== 0) {
          return assert.rejects(api.load(path, QUIET), {
            kind: /damaged|limit|not-mat-file|unsupported/,
          });
        }
        const [variables, dump] = [await api.load(path, QUIET), parse(dumped.stdout) as Dump];
        assertAsDumped(variables, dump);
        await assertSignalsAsExported(path);

        const copy = join(scratch(t), "copy.mat");
        const format = dump.version === "7.3" ? "7.3" : "7";
        const refusal = await api.save(copy, variables, { ...QUIET, format }).catch(String);
        if (refusal) {
          // Such as for a name that MATLAB would not load.
          const converted = await mat("convert", path, copy, "--format", format);
          assert.equal(converted.code, 1, refusal);
        } else {
          const names = dumped.stderr.includes("is not decoded") ? Object.keys(variables) : [];
          const { code, stdout, stderr } = await mat("diff", path, copy, ...names);
          assert.equal(code, 0, stdout + stderr);
        }
      });
    }
  });
}

testFolder("our own files", FIXTURES);
testFolder("the public files", process.env.MAT_SHARED && join(process.env.MAT_SHARED, "corpus"));
