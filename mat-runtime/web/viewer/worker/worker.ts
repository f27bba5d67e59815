// Reads the file, so that the page never waits.

import { openViewer, type Viewer } from "../../package/viewer.ts";
import type { Report, Request } from "./messages.ts";

const PROGRESS_EVERY_MS = 100;

let source: Request["open"] = null;
let viewer: Viewer | undefined;
let lastProgress = 0;

function report(message: Report): void {
  postMessage(message);
}

function onProgress(bytesRead: number): void {
  if (performance.now() - lastProgress < PROGRESS_EVERY_MS) return;
  lastProgress = performance.now();
  report({ type: "progress", bytesRead });
}

onmessage = ({ data }: MessageEvent<Request>) => {
  try {
    source ??= data.open;
    if (!source) throw new Error("no file is open");
    viewer ??= openViewer(source.module, source.file, source.file.name, onProgress);
    report({ type: "reply", reply: viewer.ask(data.method, data.args) });
  } catch (error) {
    report({ type: "error", message: error instanceof Error ? error.message : String(error) });
  }
};
