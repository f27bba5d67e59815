// Drives the built viewer in Chromium, from a `file:` URL.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, type TestContext } from "node:test";
import { pathToFileURL } from "node:url";

import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

function checkoutAbove(folder: string): string {
  if (existsSync(join(folder, "mat-runtime"))) return folder;
  assert.notEqual(resolve(folder, ".."), folder, "run the tests from within the checkout");
  return checkoutAbove(resolve(folder, ".."));
}

export const ROOT = checkoutAbove(process.cwd());
export const EXAMPLE = join(ROOT, "mat-runtime/examples/experiment.mat");
export const FIXTURES = join(ROOT, "tests/fixtures");
export const PHONE = { viewport: { width: 360, height: 740 } };

const VIEWER = pathToFileURL(
  process.env.MAT_VIEWER ?? join(ROOT, "target/web/mat-viewer.html"),
).href;
const MAT = process.env.MAT ?? join(ROOT, "target/debug/mat-under-test");

let browser: Promise<Browser> | undefined;
after(async () => {
  await (await browser)?.close();
});

function launch(): Promise<Browser> {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  assert.ok(executablePath, "put chromium on the PATH, or name it in CHROMIUM");
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic"],
    ignoreDefaultArgs: ["--hide-scrollbars"],
  });
}

/** Shows the welcome. The test fails if the page makes a request, logs an error or throws one. */
export async function openViewer(
  t: TestContext,
  options: BrowserContextOptions = {},
): Promise<Page> {
  browser ??= launch();
  const context = await (
    await browser
  ).newContext({ viewport: { width: 1280, height: 800 }, ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(30_000);
  const faults: string[] = [];
  context.on("request", (request) => {
    if (request.url() !== VIEWER && !/^(blob|data):/.test(request.url()))
      faults.push(`requested ${request.url()}`);
  });
  page.on("console", (message) => {
    if (message.type() === "error") faults.push(message.text());
  });
  page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(VIEWER);
  return page;
}

/** Waits until no request is left, and the page has drawn the answers. */
export async function settled(page: Page): Promise<void> {
  await page.waitForFunction(async () => {
    for (let quietFrames = 0; quietFrames < 3;) {
      await new Promise(requestAnimationFrame);
      quietFrames = document.body.hasAttribute("data-busy") ? 0 : quietFrames + 1;
    }
    return true;
  });
}

/** Drags files or folders from the disk onto the page, and does not wait for them to open. */
export async function startDrop(page: Page, ...files: string[]): Promise<void> {
  const protocol = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await protocol.send("Input.dispatchDragEvent", { type, x: 180, y: 300, data });
  }
  await protocol.detach();
}

export async function drop(page: Page, ...files: string[]): Promise<void> {
  await startDrop(page, ...files);
  await settled(page);
}

export async function showMode(page: Page, name: "Values" | "Signals" | "Bytes"): Promise<void> {
  await page.getByRole("tablist", { name: "Mode" }).getByRole("tab", { name }).click();
  await settled(page);
}

/** The file that `action` has the browser download. */
export async function downloaded(
  page: Page,
  action: () => Promise<void>,
): Promise<{ name: string; bytes: Buffer }> {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/** Runs the command, and gives what it prints. */
export function mat(...args: string[]): string {
  return execFileSync(MAT, args, { encoding: "utf8", stdio: "pipe" });
}

/** A folder that is removed after the test. */
export function scratch(t: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "mat-viewer-"));
  t.after(() => {
    rmSync(folder, { recursive: true });
  });
  return folder;
}
