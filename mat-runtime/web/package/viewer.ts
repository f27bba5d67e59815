// The way in for the viewer's worker. Like its requests, it is no part of the public API.

import { Core } from "./core.ts";
import { MemorySink } from "./sinks.ts";
import { blobSource } from "./sources.ts";

export { MatError } from "./errors.ts";

export interface Viewer {
  /** Throws a `MatError`, whose message is for the user. A request that writes no byte has no download. */
  ask(method: string, args: unknown): { answer: unknown; download: Blob | null };
}

/**
 * Works only in a worker. After a trap, the next request opens the file again in a new instance.
 *
 * `onProgress` gets the bytes that the current request has read, and the size of the file.
 */
export function openViewer(
  module: WebAssembly.Module,
  file: Blob,
  name: string,
  onProgress: (done: number, total: number) => void,
): Viewer {
  const blob = blobSource(file);
  let done = 0;
  const read = (offset: number, into: Uint8Array): void => {
    blob.read(offset, into);
    done += into.length;
    onProgress(done, file.size);
  };
  const start = () => {
    const core = new Core(module);
    return { core, viewer: core.call(({ Viewer }) => new Viewer({ size: file.size, read }, name)) };
  };
  let opened = start();
  return {
    ask(method, args) {
      if (opened.core.isBroken) opened = start();
      done = 0;
      const sink = new MemorySink();
      const json = JSON.stringify(args ?? null);
      const answer = opened.core.call(() => opened.viewer.ask(method, json, sink));
      const download = sink.size > 0 ? new Blob(sink.parts()) : null;
      return { answer: JSON.parse(answer) as unknown, download };
    },
  };
}
