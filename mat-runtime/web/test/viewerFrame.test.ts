// Opening files, and the page around the modes.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import type { Page } from "playwright-core";

import { downloaded, drop, EXAMPLE, mat, openViewer, PHONE, scratch, settled } from "./browser.ts";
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

function variables(page: Page): Promise<string[]> {
  return page.locator("[role=treeitem][aria-level='1'] .name").allTextContents();
}

function focused(page: Page): Promise<string> {
  return page
    .locator(":focus")
    .evaluate((node) => node.ariaLabel ?? (node.querySelector(".name") ?? node).textContent);
}

test("a bad file gets a message, and the next one opens", async (t) => {
  const [page, folder] = [await openViewer(t), scratch(t)];
  await drop(page, folder);
  assert.match(await page.getByRole("alert").innerText(), /is a folder/);
  for (const [name, content] of [
    ["empty.mat", ""],
    ["notes.mat", "a,b\n1,2\n".repeat(50)],
  ] as const) {
    writeFileSync(join(folder, name), content);
    await drop(page, join(folder, name));
    assert.match(
      await page.getByRole("list", { name: "Findings" }).innerText(),
      new RegExp(name === "empty.mat" ? "empty" : "not a MAT-file"),
    );
  }
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Open…" }).click();
  await (await chooser).setFiles(EXAMPLE);
  await node(page, "config").waitFor();
  assert.deepEqual(await variables(page), ["config", "samples", "runs", "readings"]);
  assert.equal(await page.getByRole("alert").count(), 0);
});

test("a damaged file shows and saves what is intact, and leads to its bytes", async (t) => {
  const [page, folder] = [await openViewer(t), scratch(t)];
  const whole = readFileSync(
    fileOfZeros(
      t,
      { name: "kept", dims: [2, 2], others: [[0, 7]] },
      { name: "lost", dims: [9, 9], others: [] },
    ),
  );
  writeFileSync(join(folder, "cut.mat"), whole.subarray(0, -100));
  await drop(page, join(folder, "cut.mat"));
  assert.deepEqual(await chosenCell(page), ["kept(1,1)", "7"]);
  assert.match(await node(page, "lost").innerText(), /damaged/);

  await page.getByRole("button", { name: "Save" }).click();
  const saved = await downloaded(page, () =>
    page.getByRole("menuitem", { name: "what is intact" }).click(),
  );
  assert.match(
    await page.getByRole("status", { name: "Messages" }).innerText(),
    /but:\slost: .* was left out/,
  );
  writeFileSync(join(folder, saved.name), saved.bytes);
  assert.equal(
    mat("export", join(folder, saved.name), "kept", "--to", "csv"),
    "7.0,0.0\n0.0,0.0\n",
  );

  await page.getByRole("button", { name: "Show the bytes" }).click();
  assert.equal(
    await page.getByRole("tab", { name: "Bytes" }).getAttribute("aria-selected"),
    "true",
  );
});

test("text from a file stays text, and the page may make no request", async (t) => {
  const markup = `<img src=x onerror="document.title='ran'"></script><b>bold</b>`;
  const page = await openViewer(t);
  await drop(page, fileOf(t, { one: markup, many: [markup, "plain"] }, "<b>name.mat"));
  const assertShown = async (text: string) => {
    assert.ok(text.includes(markup), text);
    assert.equal(await page.locator("img, b").count(), 0);
  };
  await assertShown(await page.getByRole("table").innerText());
  await enter(page, "Search", "onerror");
  await assertShown(await page.locator("pre").innerText());
  await select(page, "many");
  await assertShown(await page.getByRole("grid").innerText());
  assert.equal(await page.title(), "<b>name.mat – MAT viewer");

  const policy = await page
    .locator("meta[http-equiv=Content-Security-Policy]")
    .getAttribute("content");
  const sources = (policy ?? "").split("; ").flatMap((directive) => directive.split(" ").slice(1));
  assert.match(policy ?? "", /^default-src 'none';/);
  assert.deepEqual(
    sources.filter(
      (source) => !/^('none'|'sha256-.*|'wasm-unsafe-eval'|blob:|data:)$/.test(source),
    ),
    [],
  );
});

test("the keyboard alone opens, browses, searches and saves", async (t) => {
  const page = await openViewer(t);
  await settled(page);
  await press(page, "Tab", "Enter");
  assert.equal(await focused(page), "config");
  await press(page, "ArrowDown", "Tab", "Tab");
  assert.equal(await focused(page), "Grid");
  await press(page, "Tab", "Tab", "Tab", "ArrowRight", "Control+ArrowDown");
  assert.equal((await chosenCell(page))[0], "samples(200,2)");

  await press(page, "/");
  await page.keyboard.type("cruise");
  await page.getByRole("option").waitFor();
  await press(page, "Escape");
  assert.equal(await focused(page), "Search");
  await press(page, "ArrowDown", "Enter");
  assert.equal(await focused(page), "Text of runs(2).name");

  await press(page, "/", "Escape", "Tab", "Enter", "Escape");
  assert.equal(await focused(page), "Save");
  await press(page, "ArrowDown", "End", "Home", "ArrowDown", "ArrowUp");
  const saved = await downloaded(page, () => page.keyboard.press("Enter"));
  assert.match(saved.bytes.toString(), /cruise/);
  assert.equal(await focused(page), "Save");
  assert.equal(
    await page.locator(":focus").evaluate((node) => getComputedStyle(node).outlineStyle),
    "solid",
  );
});

test("everything fits in 360 px, and is light on dark in dark mode", async (t) => {
  const page = await openViewer(t, { ...PHONE, colorScheme: "dark" });
  const assertFits = async () => {
    const outside = await page
      .locator("button:visible, input:visible, .popup:visible, .grid")
      .evaluateAll((all) =>
        all
          .filter(
            (node) =>
              node.getBoundingClientRect().left < 0 || node.getBoundingClientRect().right > 360,
          )
          .map((node) => node.outerHTML),
      );
    assert.deepEqual(outside, []);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  };
  await assertFits();
  await drop(page, EXAMPLE);
  await enter(page, "Search", "seal warm");
  const cell = page.getByRole("gridcell", { selected: true });
  assert.ok(await isInSight(cell));
  await assertFits();
  for (const opener of [page.getByRole("combobox"), page.getByRole("button", { name: "Save" })]) {
    await opener.click();
    assert.equal(await page.locator(".popup:visible").count(), 1);
    await assertFits();
  }
  const red = (colour: string) => Number(/\d+/.exec(colour)?.[0]);
  assert.ok(red(await cell.evaluate((node) => getComputedStyle(node).color)) > 200);
  assert.ok(red(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)) < 50);
});
