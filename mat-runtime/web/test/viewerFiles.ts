// Files for the viewer's tests, and ways to look at its Values mode.

import { closeSync, ftruncateSync, openSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "node:test";

import type { Locator, Page } from "playwright-core";

import { mat, scratch, settled } from "./browser.ts";

export interface Zeros {
  name: string;
  dims: number[];
  /** Characters in place of doubles. */
  isText?: boolean;
  /** The elements that are not zero, by their index from 0. */
  others: [index: number, value: number][];
}

function words(...values: number[]): Buffer {
  return Buffer.from(new Uint32Array(values).buffer);
}

function dataElement(type: number, data: Buffer): Buffer {
  return Buffer.concat([words(type, data.length), data, Buffer.alloc(-data.length & 7)]);
}

/** A file of version 6 with arrays of doubles, whose zeros take no space on the disk. */
export function fileOfZeros(t: TestContext, ...arrays: Zeros[]): string {
  const [INT8, UINT16, INT32, UINT32, DOUBLE, MATRIX] = [1, 4, 5, 6, 9, 14];
  const [CLASS_CHAR, CLASS_DOUBLE] = [4, 6];
  const path = join(scratch(t), "zeros.mat");
  const file = openSync(path, "w");
  let end = writeSync(file, "MATLAB 5.0 MAT-file".padEnd(124) + "\x00\x01IM");
  const write = (bytes: Buffer, offset: number) => writeSync(file, bytes, 0, bytes.length, offset);
  for (const { name, dims, isText, others } of arrays) {
    const size = dims.reduce((product, dim) => product * dim, isText ? 2 : 8);
    const header = Buffer.concat([
      dataElement(UINT32, words(isText ? CLASS_CHAR : CLASS_DOUBLE, 0)),
      dataElement(INT32, words(...dims)),
      dataElement(INT8, Buffer.from(name)),
      words(isText ? UINT16 : DOUBLE, size),
    ]);
    end += write(Buffer.concat([words(MATRIX, header.length + size), header]), end);
    for (const [index, value] of others)
      write(Buffer.from(Float64Array.of(value).buffer), end + 8 * index);
    end += size;
  }
  ftruncateSync(file, end);
  closeSync(file);
  return path;
}

/** A file with one variable, `data`, that the command imports from JSON. */
export function fileOf(t: TestContext, data: unknown, name = "data.mat"): string {
  const folder = scratch(t);
  writeFileSync(join(folder, "data.json"), JSON.stringify(data));
  mat("import", join(folder, "data.json"), "-o", join(folder, name));
  return join(folder, name);
}

export function node(page: Page, name: string): Locator {
  return page
    .getByRole("treeitem")
    .filter({ has: page.locator(".name").getByText(name, { exact: true }) });
}

export async function select(page: Page, ...names: string[]): Promise<void> {
  for (const name of names) await node(page, name).click();
  await settled(page);
}

export async function press(page: Page, ...keys: string[]): Promise<void> {
  for (const key of keys) {
    await page.keyboard.press(key);
    await settled(page);
  }
}

/** Types in a field, and presses Enter. */
export async function enter(page: Page, label: string, text: string): Promise<void> {
  await page
    .getByLabel(label, { exact: true })
    .and(page.locator("input:not([type=range])"))
    .fill(text);
  await press(page, "Enter");
  // A search starts after a pause, in which the page is not busy.
  await page.locator("[aria-busy]").waitFor({ state: "detached" });
  await settled(page);
}

/** Its label, and its value in full. */
export function chosenCell(page: Page): Promise<string[]> {
  return page.getByRole("group", { name: "Chosen cell" }).locator(".mono").allTextContents();
}

/** Whether its middle is on screen, with nothing over it. */
export function isInSight(locator: Locator): Promise<boolean> {
  return locator.evaluate((target) => {
    const { x, y, width, height } = target.getClientRects()[0] ?? new DOMRect();
    return target.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  });
}
