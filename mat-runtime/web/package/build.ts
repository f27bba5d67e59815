// Makes the folder that `npm pack` packs: `build.ts OUT`.

import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { buildSync } from "esbuild";

const [out] = process.argv.slice(2);
if (!out) throw new Error("give the folder to fill");

function nearby(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

for (const platform of ["node", "browser"] as const) {
  const entryPoints = [nearby(`${platform}.ts`)];
  buildSync({ entryPoints, platform, bundle: true, format: "esm", target: "es2022", outdir: out });
}
copyFileSync(nearby("generated/mat.wasm"), join(out, "mat.wasm"));
copyFileSync(nearby("../../../docs/javascript.md"), join(out, "README.md"));

const tsc = [nearby("../node_modules/typescript/bin/tsc"), "--project", nearby("types.json")];
execFileSync(process.execPath, [...tsc, "--outDir", out], { stdio: "inherit" });
for (const name of "core disk loading origins saving sinks sources tape writing".split(" ")) {
  rmSync(join(out, `${name}.d.ts`));
}

const entry = (name: string) => ({ types: `./${name}.d.ts`, default: `./${name}.js` });
const manifest = {
  name: "mat-runtime",
  version: /^version = "(.*)"/m.exec(readFileSync(nearby("../Cargo.toml"), "utf8"))?.[1],
  description: "Read and write MATLAB MAT-files of every version, in Node and in browsers",
  keywords: ["matlab", "mat-file", "hdf5", "simulink", "wasm"],
  license: "MIT OR Apache-2.0",
  type: "module",
  engines: { node: ">=20.4" },
  sideEffects: false,
  exports: {
    ".": { node: entry("node"), default: entry("browser") },
    "./mat.wasm": "./mat.wasm",
    "./package.json": "./package.json",
  },
};
writeFileSync(join(out, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
