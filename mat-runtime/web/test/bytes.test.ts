// The Bytes mode of the viewer.

import assert from "node:assert/strict";
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { inflateSync } from "node:zlib";

import type { Page } from "playwright-core";

import {
  drop,
  EXAMPLE,
  FIXTURES,
  openViewer,
  PHONE,
  scratch,
  settled,
  showMode,
} from "./browser.ts";

const LEVEL_5 = readFileSync(join(FIXTURES, "released/0.1.0/v6.mat"));
const FIRST = 128;

async function open(page: Page, path: string): Promise<void> {
  await drop(page, path);
  await showMode(page, "Bytes");
}

function saved(t: TestContext, bytes: Uint8Array | string): string {
  const path = join(scratch(t), "test.mat");
  writeFileSync(path, bytes);
  return path;
}

async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

async function goTo(page: Page, offset: string | number): Promise<void> {
  await page.getByLabel("Offset").fill(String(offset));
  await press(page, "Enter");
}

async function bytesOf(page: Page, kind: "marked" | "fault" | "cursor"): Promise<string> {
  return (await page.locator(`.hex [role=gridcell].${kind}`).allTextContents()).join("");
}

function chosen(page: Page): Promise<string> {
  return page
    .getByRole("tree", { name: "Fields" })
    .getByRole("treeitem", { selected: true })
    .locator(".name")
    .innerText();
}

function about(page: Page): Promise<string> {
  return page.getByRole("region", { name: "Field", exact: true }).innerText();
}

function level4Header(name: string, rows: number): Buffer {
  const words = Uint32Array.of(0, rows, 1, 0, name.length + 1);
  return Buffer.concat([Buffer.from(words.buffer), Buffer.from(`${name}\0`)]);
}

test("a field marks its bytes and a byte finds its field, with the keyboard alone", async (t) => {
  const page = await openViewer(t);
  await open(page, saved(t, LEVEL_5));
  assert.equal(await bytesOf(page, "marked"), LEVEL_5.toString("hex", 0, FIRST));

  await page.getByRole("treeitem", { name: "File header" }).focus();
  await press(page, "ArrowRight", "ArrowDown");
  assert.equal(await chosen(page), "text");
  assert.equal(await bytesOf(page, "marked"), LEVEL_5.toString("hex", 0, 116));

  await press(page, "Tab", "Tab");
  await page.keyboard.type("0x7c");
  await press(page, "Enter");
  assert.equal(await chosen(page), "version");
  assert.match(await about(page), /2 bytes at offset 124 \(0x7c\)/);

  await press(page, "ArrowDown", "Home");
  assert.equal(await bytesOf(page, "marked"), "0e000000");
  await page.locator('.hex [role=gridcell][data-offset="3"]').click();
  await press(page, "ArrowRight");
  assert.equal(await chosen(page), "text");
  assert.equal(await bytesOf(page, "cursor"), LEVEL_5.toString("hex", 4, 5));

  await goTo(page, LEVEL_5.length);
  assert.match(await page.getByRole("alert").innerText(), /is past the end/);
  await goTo(page, "start");
  assert.match(await page.getByRole("alert").innerText(), /Type an offset/);
});

test("a compressed variable is shown inflated", async (t) => {
  const file = readFileSync(EXAMPLE);
  const inflated = inflateSync(file.subarray(FIRST + 8));
  const page = await openViewer(t);
  await open(page, EXAMPLE);
  await goTo(page, `${FIRST}:5`);
  assert.equal(await bytesOf(page, "marked"), inflated.toString("hex", 4, 8));
  await page.getByText(`${inflated.length} bytes inflated from offset ${FIRST}`).waitFor();

  await page.getByRole("button", { name: "Show the file" }).click();
  await settled(page);
  assert.equal(await bytesOf(page, "marked"), "0f000000");
});

test("a bad file opens at its fault, and tells what is intact", async (t) => {
  const page = await openViewer(t, { ...PHONE, colorScheme: "dark" });
  const flags = FIRST + 16;
  await open(page, saved(t, Buffer.from(LEVEL_5).fill(0x63, flags, flags + 1)));
  assert.match(await bytesOf(page, "fault"), /^63/);
  assert.match(await page.getByRole("list", { name: "Findings" }).innerText(), /^Damage .*144/);
  assert.ok((await page.locator(".state", { hasText: "intact" }).count()) > 1);
  const spills = (part: Element): boolean => part.getBoundingClientRect().right > innerWidth;
  assert.equal(await page.locator(".hex .text").first().evaluate(spills), false);

  await open(page, saved(t, LEVEL_5.subarray(0, FIRST + 60)));
  assert.match(await page.getByRole("list", { name: "Findings" }).innerText(), /^Damage/);
  assert.notEqual(await bytesOf(page, "fault"), "");

  await open(page, saved(t, "time,speed\n0,1.5\n".repeat(20)));
  await page.getByText("No variable can be read.").waitFor();
  assert.equal(await bytesOf(page, "fault"), Buffer.from("t").toString("hex"));
});

test("the end of a file of 2 GB is reached, and a name stays text", async (t) => {
  const [name, rows] = ["<img src=x>", 2 ** 28];
  const first = level4Header("big", rows);
  const last = Buffer.concat([level4Header(name, 1), Buffer.from(Float64Array.of(2.5).buffer)]);
  const path = saved(t, first);
  const file = openSync(path, "r+");
  writeSync(file, last, 0, last.length, first.length + rows * 8);
  closeSync(file);

  const page = await openViewer(t);
  await open(page, path);
  await page.getByText("Only the headers have been checked.").waitFor();
  await page.getByRole("grid", { name: "Bytes" }).focus();
  await press(page, "Control+End");
  assert.equal(await bytesOf(page, "marked"), last.subarray(-8).toString("hex"));
  assert.match(await about(page), /8 bytes: 2\.5/);
  await page.getByRole("tree", { name: "Fields" }).getByText(name).first().waitFor();
  assert.equal(await page.locator(".bytes img").count(), 0);
});
