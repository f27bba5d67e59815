// Installs the packed package outside the checkout, as a user would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

import type * as Package from "../package/node.ts";
import { ROOT } from "./browser.ts";

const built = join(ROOT, "target/web");
const tarball = readdirSync(built).find((name) => name.endsWith(".tgz"));
assert.ok(tarball, "first run `cargo xtask web`");

/** The user's project. */
export const PROJECT = mkdtempSync(join(tmpdir(), "mat-package-"));
export const INSTALLED = join(PROJECT, "node_modules/mat-runtime");
process.on("exit", () => rmSync(PROJECT, { recursive: true }));

writeFileSync(join(PROJECT, "package.json"), '{ "type": "module" }');
writeFileSync(join(PROJECT, "index.js"), 'export * from "mat-runtime";');
execFileSync("npm", ["install", "--offline", "--no-audit", join(built, tarball)], { cwd: PROJECT });

export const api = (await import(pathToFileURL(join(PROJECT, "index.js")).href)) as typeof Package;

export const QUIET = { onWarning() {} };
