// The `Session` that the modes are given.

import { element, grouped } from "../parts/element.ts";
import { isAbort, messageOf } from "../parts/loading.ts";
import type { Answer, Session } from "../protocol/index.ts";
import type { Saved } from "../protocol/values.ts";
import type { Connection } from "../worker/connection.ts";
import type { Messages } from "./messages.ts";

/** The browser reads a download in its own time, and does not tell when it is done. */
const DOWNLOAD_KEPT_MS = 60_000;

/** A browser that has no space for a blob says so only when the blob is read. */
async function assertKept(blob: Blob): Promise<void> {
  try {
    await blob.slice(-1).arrayBuffer();
  } catch (cause) {
    const size = `${grouped(Math.round(blob.size / 1e6))} MB`;
    throw new Error(`the browser cannot hold a file of ${size}; save a smaller part`, { cause });
  }
}

export function sessionOf(connection: Connection, messages: Messages): Session {
  return {
    async ask(method, args, signal) {
      const { answer } = await connection.request(method, args, signal);
      return answer as Answer<typeof method>;
    },
    async save(method, args) {
      messages.clear();
      try {
        const { answer, download } = await connection.request(method, args);
        const { name, warnings } = answer as Saved;
        if (download) await assertKept(download);
        const href = URL.createObjectURL(download ?? new Blob());
        element("a", { href, download: name }).click();
        setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_KEPT_MS);
        if (warnings.length === 0) messages.say(`Saved ${name}.`);
        else messages.warn(`Saved ${name}, but:`, warnings);
      } catch (error) {
        if (isAbort(error)) messages.say("Nothing was saved.");
        else messages.fail(`Not saved: ${messageOf(error)}`);
      }
    },
  };
}
