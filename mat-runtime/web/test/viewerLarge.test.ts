// Files of gigabytes, of which the viewer reads only what is on screen.

import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";

import type { Page } from "playwright-core";

import { drop, EXAMPLE, openViewer, settled } from "./browser.ts";
import { chosenCell, enter, fileOfZeros, isInSight, press, select } from "./viewerFiles.ts";

const LENGTH = 250_000_000;

/** Starts each worker with a reader that counts its bytes, and takes at least `delay` ms for a read. */
const SPY = `{
  const spy = \`Object.assign(self, { bytesRead: 0, delay: 0 });
    self.FileReaderSync = class extends FileReaderSync {
      readAsArrayBuffer(blob) {
        for (const end = Date.now() + self.delay; Date.now() < end; );
        self.bytesRead += blob.size;
        return super.readAsArrayBuffer(blob);
      }
    };\`;
  self.Blob = class extends Blob {
    constructor(parts, options) {
      super(options?.type === "text/javascript" ? [spy, ...parts] : parts, options);
    }
  };
}`;

/** Each of its three variables has 2 GB. */
async function openLarge(t: TestContext): Promise<Page> {
  const page = await openViewer(t);
  await page.addInitScript(SPY);
  await page.reload();
  const others: [number, number][] = [
    [123_456_788, 42],
    [LENGTH - 1, 0.5],
  ];
  await drop(
    page,
    fileOfZeros(
      t,
      { name: "tall", dims: [LENGTH, 1], others },
      { name: "wide", dims: [1, LENGTH], others },
      { name: "cube", dims: [1000, 1000, 250], others },
    ),
  );
  return page;
}

test("any part of a large array is shown without reading the rest", async (t) => {
  const page = await openLarge(t);
  const grid = page.getByRole("grid");
  for (const [name, role, scroll] of [
    ["tall", "rowheader", "scrollTop"],
    ["wide", "columnheader", "scrollLeft"],
  ] as const) {
    await select(page, name);
    await grid.evaluate((node, scroll) => (node[scroll] = 1e9), scroll);
    await settled(page);
    assert.ok(await isInSight(grid.getByRole("gridcell", { name: "0.5" })), name);
    assert.ok(await isInSight(grid.getByRole(role, { name: String(LENGTH) })), name);
    assert.ok(await isInSight(grid.getByRole("columnheader").first()), name);

    await enter(page, "Go to cell", "123456788");
    await press(page, name === "tall" ? "ArrowDown" : "ArrowRight");
    assert.ok(await isInSight(grid.getByRole("gridcell", { name: "42", selected: true })), name);
  }
  await select(page, "tall");
  await enter(page, "Go to cell", "100000000");
  const firstRow = async () => Number(await grid.getByRole("rowheader").first().innerText());
  const before = await firstRow();
  await grid.hover();
  await page.mouse.wheel(0, 26 * 5);
  await grid.getByRole("rowheader", { name: String(before + 4) }).waitFor({ state: "detached" });
  assert.equal(await firstRow(), before + 5);

  await select(page, "cube");
  await enter(page, "Go to cell", "789, 457, 124");
  assert.deepEqual(await chosenCell(page), ["cube(789,457,124)", "42"]);

  const bytesRead = Number(await page.workers()[0]?.evaluate("bytesRead"));
  t.diagnostic(`read ${String(bytesRead)} bytes`);
  assert.ok(bytesRead > 0 && bytesRead < 10e6, String(bytesRead));
});

test("what does not fit in memory gets a message, and the file stays open", async (t) => {
  const page = await openViewer(t);
  const huge = { name: "huge", dims: [1, 1_600_000_000], isText: true, others: [] };
  await drop(page, fileOfZeros(t, huge, { name: "small", dims: [2, 2], others: [[0, 7]] }));
  assert.match(await page.getByRole("alert").innerText(), /huge: .*(too large|memory)/);
  await select(page, "small");
  assert.deepEqual(await chosenCell(page), ["small(1,1)", "7"]);
});

test("long work shows progress and can be cancelled, and the viewer goes on", async (t) => {
  const page = await openLarge(t);
  const startSaving = async () => {
    await page.workers().at(-1)?.evaluate("delay = 200");
    await page.getByRole("button", { name: "Save" }).click();
    await page.getByRole("menuitem", { name: "NumPy (.npy)" }).click();
    await page.getByText(/\d MB read/).waitFor();
  };
  await startSaving();
  await page.getByRole("button", { name: "Cancel" }).press("Enter");
  await page.getByText("Nothing was saved.").waitFor();
  assert.equal(await page.getByRole("progressbar").count(), 0);
  assert.equal(await page.locator(":focus").count(), 1);
  await enter(page, "Go to cell", "end");
  assert.deepEqual(await chosenCell(page), ["tall(250000000)", "0.5"]);

  await startSaving();
  await drop(page, EXAMPLE);
  assert.equal(await page.getByRole("heading", { level: 2 }).innerText(), "config");
});
