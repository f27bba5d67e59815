// What a user waits for in the viewer: node --import tsx test/viewer.bench.ts FILE...
//
// The first variable of each file must have a grid.

import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { test } from "node:test";

import { drop, openViewer } from "./browser.ts";
import { press } from "./viewerFiles.ts";

const ROUNDS = 3;

async function seconds(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

for (const path of process.argv.slice(2)) {
  void test(`${basename(path)}, ${(statSync(path).size / 1e6).toFixed()} MB`, async (t) => {
    const best = new Map<string, number>();
    const note = (step: string, time: number) =>
      best.set(step, Math.min(time, best.get(step) ?? Infinity));
    for (let round = 0; round < ROUNDS; round++) {
      const page = await openViewer(t);
      const start = performance.now();
      const dropped = drop(page, resolve(path));
      await page.getByRole("treeitem").first().waitFor();
      note("listed", (performance.now() - start) / 1000);
      await dropped;
      await page.getByRole("gridcell").filter({ hasText: /\S/ }).first().waitFor();
      note("first cells", (performance.now() - start) / 1000);
      await page.getByRole("grid").focus();
      note("last cells", await seconds(() => press(page, "Control+End")));
      note("next cell", await seconds(() => press(page, "ArrowUp")));
      await page.close();
    }
    t.diagnostic([...best].map(([step, time]) => `${step} ${time.toFixed(2)} s`).join(", "));
  });
}
