// The Values mode, searching and saving.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { test } from "node:test";

import {
  downloaded,
  drop,
  EXAMPLE,
  FIXTURES,
  mat,
  openViewer,
  scratch,
  settled,
} from "./browser.ts";
import {
  chosenCell,
  enter,
  fileOf,
  fileOfZeros,
  isInSight,
  node,
  press,
  select,
} from "./viewerFiles.ts";

test("a grid shows any slice, with every digit on request, and copies a cell", async (t) => {
  const page = await openViewer(t, { permissions: ["clipboard-read", "clipboard-write"] });
  await drop(
    page,
    fileOfZeros(t, {
      name: "cube",
      dims: [2, 2, 3, 2],
      others: [
        [5, Math.PI],
        [23, -1],
      ],
    }),
  );
  const entries = () => page.getByRole("gridcell").allTextContents();
  assert.deepEqual(await entries(), ["0", "0", "0", "0"]);
  await enter(page, "Dimension 3", "2");
  assert.deepEqual(await entries(), ["0", "0", "3.1416", "0"]);
  await page.getByLabel("All digits").check();
  await settled(page);
  assert.deepEqual(await entries(), ["0", "0", "3.141592653589793", "0"]);

  await page.getByRole("gridcell").nth(2).click();
  await press(page, "Control+c");
  assert.deepEqual(await chosenCell(page), ["cube(2,1,2,1)", "3.141592653589793"]);
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "3.141592653589793");

  await enter(page, "Go to cell", "end, 2, 3, 2");
  assert.deepEqual(await chosenCell(page), ["cube(2,2,3,2)", "-1"]);
  assert.equal(await page.getByRole("spinbutton", { name: "Dimension 4" }).inputValue(), "2");
  await enter(page, "Go to cell", "3, 1");
  assert.equal(await page.locator("input:invalid").count(), 1);
  assert.equal((await chosenCell(page))[0], "cube(2,2,3,2)");
});

test("contents and cells lead to the values inside them", async (t) => {
  const page = await openViewer(t);
  await drop(page, EXAMPLE);
  await page.getByRole("table").getByRole("button", { name: "sensors" }).click();
  await page.getByRole("gridcell", { name: "pressure" }).dblclick();
  assert.equal(await page.locator("pre").filter({ hasText: /./ }).innerText(), "pressure");
  assert.equal(await page.getByRole("heading", { level: 2 }).innerText(), "config.sensors(2).name");
  assert.equal(await node(page, "name").getAttribute("aria-selected"), "true");
});

test("a search brings its match into view", async (t) => {
  const page = await openViewer(t);
  const heading = () => page.getByRole("heading", { level: 2 }).innerText();
  await drop(page, EXAMPLE);
  for (const path of ["config.sensors(2).gain", "readings.site"]) {
    await enter(page, "Search", path);
    assert.equal(await heading(), path);
  }
  await enter(page, "Search", "samples(150,3)");
  assert.equal((await chosenCell(page))[0], "samples(150,3)");
  assert.ok(await isInSight(page.getByRole("gridcell", { selected: true })));
  await enter(page, "Search", "nowhere");
  assert.match(await page.getByRole("search").innerText(), /No matches.*Numbers are not searched/);

  const lines = "a line of a long text\n".repeat(6000);
  await drop(page, fileOf(t, { log: `${lines}the Needle\n${lines}` }));
  await enter(page, "Search", "needle");
  assert.equal(await page.locator("pre mark").innerText(), "Needle");
  assert.ok(await isInSight(page.locator("pre mark")));
  await page.getByText("Part 2 of 3").waitFor();

  const folder = scratch(t);
  const names = Array.from({ length: 60 }, (_, column) => `c${String(column)}`);
  writeFileSync(
    join(folder, "wide.csv"),
    [names, names.map(() => "hay"), names.map((name) => (name === "c55" ? "needle" : "hay"))].join(
      "\n",
    ),
  );
  mat("import", join(folder, "wide.csv"), "--header-line", "1", "-o", join(folder, "wide.mat"));
  await drop(page, join(folder, "wide.mat"));
  await enter(page, "Search", "needle");
  assert.ok(await isInSight(page.getByRole("gridcell", { name: "needle", selected: true })));
});

test("a search leads to a signal, and says what it could not read", async (t) => {
  const page = await openViewer(t);
  const log = join(FIXTURES, "faults/modelica_transposed.mat");
  await drop(page, log);
  await page.getByRole("tab", { name: "Values" }).click();
  await enter(page, "Search", "drain.h");
  assert.equal(
    await page.getByRole("tab", { name: "Signals" }).getAttribute("aria-selected"),
    "true",
  );

  const cut = join(scratch(t), "cut.mat");
  writeFileSync(cut, readFileSync(EXAMPLE).subarray(0, 1500));
  await drop(page, cut);
  await enter(page, "Search", "nowhere");
  assert.match(await page.getByRole("search").innerText(), /Not searched:\ssamples: /);
});

test("what is saved is what the command writes", async (t) => {
  const [page, folder] = [await openViewer(t), scratch(t)];
  const save = async (group: string, format: string) => {
    await page.getByRole("button", { name: "Save" }).click();
    const item = page
      .getByRole("menu")
      .getByRole("group", { name: group })
      .getByRole("menuitem", { name: format, exact: true });
    return downloaded(page, () => item.click());
  };
  await drop(page, EXAMPLE);
  for (const [name, formats] of [
    ["samples", ["CSV", "NumPy (.npy)"]],
    ["readings", ["Parquet", "JSON"]],
  ] as const) {
    await select(page, name);
    for (const format of formats) {
      const saved = await save(name, format);
      assert.equal(saved.name, `experiment-${name}${extname(saved.name)}`);
      mat("export", EXAMPLE, name, "-o", join(folder, saved.name));
      assert.deepEqual(saved.bytes, readFileSync(join(folder, saved.name)), saved.name);
    }
  }
  for (const version of ["7.3", "6"]) {
    const saved = await save("The whole file", `MAT-file, version ${version}`);
    writeFileSync(join(folder, saved.name), saved.bytes);
    mat("convert", EXAMPLE, join(folder, "expected.mat"), "--format", version, "--force");
    assert.equal(mat("dump", join(folder, saved.name)), mat("dump", join(folder, "expected.mat")));
  }
  await page.getByRole("button", { name: "Save" }).click();
  await page.getByRole("menuitem", { name: "version 4" }).click();
  assert.match(
    await page.getByRole("alert").innerText(),
    /^Not saved: config: version 4 cannot hold/,
  );
});
