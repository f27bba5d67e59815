// Makes the viewer, one HTML file: `build.ts MODULE OUT`.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const [module, out] = process.argv.slice(2);
if (!module || !out) throw new Error("give the WebAssembly module, and the file to write");

function nearby(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

function bundle(entry: string, define = {}): { script: string; style: string } {
  const { outputFiles } = buildSync({
    entryPoints: [nearby(entry)],
    bundle: true,
    minify: true,
    target: ["chrome116", "firefox124", "safari17.4"],
    define,
    loader: { ".svg": "dataurl" },
    outdir: "unused",
    write: false,
  });
  const text = (ending: string) =>
    outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? "";
  return { script: text(".js"), style: text(".css") };
}

function hash(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

function packed(path: string): string {
  return gzipSync(readFileSync(path)).toString("base64");
}

const { script, style } = bundle("main.ts", {
  WORKER_SOURCE: JSON.stringify(bundle("worker/worker.ts").script),
});
// With no source but the page itself, the browser refuses every request.
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  "img-src blob: data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const icon = `data:image/svg+xml;base64,${readFileSync(nearby("frame/logo.svg"), "base64")}`;

mkdirSync(dirname(out), { recursive: true });
writeFileSync(
  out,
  `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>MAT viewer</title>
<link rel="icon" href="${icon}">
<style>${style}</style>
</head>
<body>
<noscript><p class="placeholder">This viewer needs JavaScript.</p></noscript>
<script type="application/gzip" id="module">${packed(module)}</script>
<script type="application/gzip" id="example">${packed(nearby("../../examples/experiment.mat"))}</script>
<script>${script}</script>
</body>
</html>
`,
);
