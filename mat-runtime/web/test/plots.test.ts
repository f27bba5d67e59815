// Signals and plots in the viewer: choosing, reading, zooming and saving.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";

import type { BrowserContextOptions, Page } from "playwright-core";

import {
  downloaded,
  drop,
  EXAMPLE,
  openViewer,
  PHONE,
  scratch,
  settled,
  showMode,
} from "./browser.ts";

const MARKUP = "<img src=x onerror=alert(1)></text>";
const FILLERS = 2000;

/** A matrix of version 4, column after column. */
function matrix(name: string, columns: number[][], isText = false): Buffer {
  const header = Int32Array.of(
    isText ? 51 : 0,
    columns[0]?.length ?? 0,
    columns.length,
    0,
    name.length + 1,
  );
  const data = (isText ? Uint8Array : Float64Array).from(columns.flat());
  return Buffer.concat([
    Buffer.from(header.buffer),
    Buffer.from(`${name}\0`),
    Buffer.from(data.buffer),
  ]);
}

function letters(texts: string[]): number[][] {
  return texts.map((text) => [...Buffer.from(text.padEnd(40))]);
}

/** A Modelica result from 0 to 100 s, in which `tank.level` is a tenth of the time. */
async function openResult(t: TestContext, options?: BrowserContextOptions): Promise<Page> {
  const signals: [string, string, number, number][] = [
    ["Time", "Time [s]", 0, 1],
    ["tank.level", "Height of the water [m]", 2, 2],
    ["pump.speed", "[rad/s]", 2, 3],
    ["tank.area", "[m2]", 1, 2],
    [MARKUP, "", 2, 3],
    ...Array.from({ length: FILLERS }, (_, at): [string, string, number, number] => [
      `pipe[${String(at)}].flow`,
      "",
      2,
      2,
    ]),
  ];
  const kind = letters(["Atrajectory", "1.1", "", "binTrans"]);
  const file = join(scratch(t), "run.mat");
  const parts = [
    matrix(
      "Aclass",
      Array.from({ length: 40 }, (_, at) => kind.map((row) => row[at] ?? 0)),
      true,
    ),
    matrix("name", letters(signals.map(([name]) => name)), true),
    matrix("description", letters(signals.map(([, description]) => description)), true),
    matrix(
      "dataInfo",
      signals.map(([, , data, column]) => [data, column, 0, -1]),
    ),
    matrix(
      "data_1",
      [0, 100].map((time) => [time, 0.25]),
    ),
    matrix(
      "data_2",
      Array.from({ length: 11 }, (_, at) => [10 * at, at, at * at]),
    ),
  ];
  writeFileSync(file, Buffer.concat(parts));
  const page = await openViewer(t, options);
  await drop(page, file);
  await showMode(page, "Signals");
  return page;
}

const plot = (page: Page) => page.getByRole("application", { name: "Plot" });
const option = (page: Page, name: string) => page.getByRole("option").filter({ hasText: name });

async function texts(page: Page): Promise<string[]> {
  await settled(page);
  return plot(page).locator("text").allTextContents();
}

async function values(page: Page): Promise<string[]> {
  await settled(page);
  const rows = await page
    .getByRole("status", { name: "Values read" })
    .getByRole("row")
    .allInnerTexts();
  return rows.map((row) => row.trim().replace(/\s*[\t\n]\s*/g, " | "));
}

/** Where the label of a tick on the x axis is, at the middle height of the plot. */
async function atTick(page: Page, label: string): Promise<[number, number]> {
  const ticks = plot(page).locator("text[text-anchor=middle]");
  const tick = await ticks.getByText(label, { exact: true }).first().boundingBox();
  const all = await plot(page).boundingBox();
  assert.ok(tick && all);
  return [tick.x + tick.width / 2, all.y + all.height / 3];
}

test("signals are filtered, compared, read and saved", async (t) => {
  const page = await openResult(t);
  assert.ok((await texts(page)).includes("tank.level"));
  assert.match(await option(page, "tank.area").innerText(), /= 0.25 m2/);
  assert.ok((await page.getByRole("option").count()) < 30);

  await page.getByLabel("Filter signals").fill("PUMP");
  await settled(page);
  await page.getByText("1 of 2,004 signals").waitFor();
  await option(page, "pump.speed").locator(".tick").click();
  await page.getByLabel("At time (s)").fill("25");
  assert.deepEqual(await values(page), [
    "tank.level | 2.5 m | interpolated between the samples at 20 and 30",
    "pump.speed | 6.5 rad/s | interpolated between the samples at 20 and 30",
  ]);

  await page.mouse.move(...(await atTick(page, "60")));
  assert.deepEqual(await values(page), [
    "tank.level | 6 m | a sample",
    "pump.speed | 36 rad/s | a sample",
  ]);
  await page.mouse.move(0, 0);
  assert.match((await values(page)).join(), /2.5 m/);
  await page.getByLabel("At time (s)").fill("soon");
  await page.getByText('"soon" is not a number').waitFor();

  const save = (name: string) =>
    downloaded(page, () => page.getByRole("button", { name, exact: true }).click());
  const csv = await save("CSV");
  assert.equal(csv.name, "run-signals.csv");
  assert.match(csv.bytes.toString(), /^20.0,2.0,4.0$/m);
  assert.match((await save("SVG")).bytes.toString(), />pump.speed<\/text>/);
  assert.equal((await save("PNG")).bytes.toString("latin1", 1, 4), "PNG");

  await page.getByLabel("Filter signals").fill("<img");
  await page.keyboard.press("Enter");
  assert.ok((await texts(page)).includes(MARKUP));
  assert.equal(await page.locator("main img").count(), 0);
});

test("the wheel zooms, a drag pans, a box zooms both axes, and a double click resets", async (t) => {
  const page = await openResult(t);
  const whole = await texts(page);
  const [x, y] = await atTick(page, "60");
  await page.mouse.move(x, y);
  for (let turns = 0; turns < 4; turns++) await page.mouse.wheel(0, -240);
  const near = await texts(page);
  assert.ok(near.includes("61") && near.includes("6.1") && !near.includes("40"), near.join());
  assert.ok(Math.abs((await atTick(page, "60"))[0] - x) < 25);

  const drag = async (right: number, down: number) => {
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + right, y + down, { steps: 3 });
    await page.mouse.up();
    await settled(page);
  };
  const before = await atTick(page, "60");
  await drag(-200, 0);
  assert.ok(Math.abs((await atTick(page, "60"))[0] - (before[0] - 200)) < 10);

  await plot(page).dblclick();
  assert.deepEqual(await texts(page), whole);
  await page.keyboard.down("Shift");
  await drag(150, 100);
  const boxed = await texts(page);
  assert.ok(boxed.includes("70") && !boxed.includes("80") && !boxed.includes("4"), boxed.join());
});

test("the keyboard alone chooses, reads and zooms", async (t) => {
  const page = await openResult(t);
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
    await settled(page);
  };
  await page.getByLabel("Filter signals").focus();
  await press("ArrowDown", "End", "Enter");
  const last = `pipe[${String(FILLERS - 1)}].flow`;
  assert.ok((await texts(page)).includes(last));
  await press("Home", "ArrowDown", "ArrowDown", " ");
  assert.deepEqual(await values(page), [last, "tank.area | 0.25 m2 | constant"]);

  for (
    let tabs = 0;
    tabs < 20 && !(await plot(page).evaluate((it) => it === document.activeElement));
    tabs++
  ) {
    await page.keyboard.press("Tab");
  }
  const whole = await texts(page);
  await press("ArrowRight", "ArrowLeft");
  assert.equal((await values(page))[0], `${last} | 5 | a sample`);
  await press("+", "+", "+", "+");
  assert.ok((await texts(page)).includes("51"));
  await press("Tab", "Control+a", "9", "0", "Enter");
  assert.ok((await texts(page)).includes("91"));
  await press("Shift+Tab", "0");
  assert.deepEqual(await texts(page), whole);
});

test("a phone in dark mode has legible text, and is tapped and pinched", async (t) => {
  const page = await openResult(t, {
    ...PHONE,
    hasTouch: true,
    isMobile: true,
    colorScheme: "dark",
  });
  await plot(page).scrollIntoViewIfNeeded();
  const label = plot(page).getByText("time (s)");
  assert.ok(((await label.boundingBox())?.height ?? 0) >= 11);
  assert.equal(await label.evaluate((it) => getComputedStyle(it).fill), "rgb(226, 231, 238)");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);

  const [x, y] = await atTick(page, "50");
  await page.touchscreen.tap(x, y);
  assert.deepEqual(await values(page), ["tank.level | 5 m | a sample"]);
  const protocol = await page.context().newCDPSession(page);
  for (const [type, apart] of [
    ["touchStart", 10],
    ["touchMove", 40],
    ["touchMove", 100],
  ] as const) {
    const touchPoints = [-apart, apart].map((offset, id) => ({ id, x: x + offset, y }));
    await protocol.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  await protocol.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  const near = await texts(page);
  assert.ok(near.includes("50") && !near.includes("100"), near.join());
});

test("search shows a signal, and a matrix is lines or a heat map", async (t) => {
  const page = await openResult(t);
  await page.getByRole("combobox").fill("pipe[1500].flow");
  await page.getByRole("option", { name: "pipe[1500].flow" }).click();
  assert.ok((await texts(page)).includes("pipe[1500].flow"));
  await page
    .getByRole("listbox", { name: "Signals" })
    .getByRole("option", { name: "pipe[1500]", selected: true })
    .waitFor();

  await drop(page, EXAMPLE);
  await page.getByRole("treeitem", { name: /^samples/ }).click();
  await page.getByRole("tab", { name: "Plot" }).click();
  assert.ok((await texts(page)).includes("samples(:,3)"));
  await page.getByLabel("At row").fill("7");
  const [, second] = await values(page);
  await page.getByRole("button", { name: "Heat map" }).click();
  await page.getByLabel("At row, column").fill("7, 2");
  assert.deepEqual(await values(page), [second]);
  assert.match(second ?? "", /^samples\(7,2\) \| -?\d/);
  assert.ok((await plot(page).locator("image").count()) > 0);
});
