// Files in Node.

import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";

import { MatError } from "./errors.ts";
import type { Sink } from "./sinks.ts";
import { bytesSource, CHANGED, type Source } from "./sources.ts";

const forgotten = new FinalizationRegistry<number>((descriptor) => fs.closeSync(descriptor));

export function fileSource(path: string): Source {
  return withErrorsOf(path, () => {
    // A pipe can be read only once, and from its start.
    if (!fs.statSync(path).isFile()) return bytesSource(fs.readFileSync(path));
    const descriptor = fs.openSync(path, "r");
    const { size, mtimeMs } = fs.fstatSync(descriptor);
    const source: Source = {
      size,
      read(offset, into) {
        for (let done = 0; done < into.length;) {
          const count = fs.readSync(descriptor, into, done, into.length - done, offset + done);
          if (count === 0) throw new Error(CHANGED);
          done += count;
        }
        if (fs.fstatSync(descriptor).mtimeMs !== mtimeMs) throw new Error(CHANGED);
      },
      close() {
        forgotten.unregister(source);
        fs.closeSync(descriptor);
      },
    };
    forgotten.register(source, descriptor, source);
    return source;
  });
}

/** Writes beside the file and then renames, so a failure leaves the old file as it was. */
export function replaceFile(path: string, fill: (sink: Sink) => void): void {
  withErrorsOf(path, () => {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    if (old && !old.isFile())
      throw new Error("it is not a regular file; toBytes() gives the bytes");
    if (old) fs.accessSync(path, fs.constants.W_OK);
    const target = withoutLinks(path);
    const pending = join(dirname(target), `.${randomBytes(8).toString("hex")}.mat.tmp`);
    const descriptor = fs.openSync(pending, "wx", old ? 0o600 : 0o666);
    try {
      try {
        fill(sinkOf(descriptor));
        if (old) inherit(descriptor, old);
      } finally {
        fs.closeSync(descriptor);
      }
      fs.renameSync(pending, target);
    } finally {
      fs.rmSync(pending, { force: true });
    }
  });
}

function sinkOf(descriptor: number): Sink {
  return {
    write(offset, bytes) {
      for (let done = 0; done < bytes.length;) {
        done += fs.writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
      }
    },
  };
}

/** Readies a file to take the place of an old one. */
function inherit(descriptor: number, old: fs.Stats): void {
  // Only root may give a file away, but others may keep its group.
  for (const owner of [old.uid, -1]) {
    try {
      fs.fchownSync(descriptor, owner, old.gid);
      break;
    } catch {
      continue;
    }
  }
  // Another group gets no more than everyone had.
  const allowed =
    fs.fstatSync(descriptor).gid === old.gid ? ~0 : ~0o070 | ((old.mode & 0o007) << 3);
  fs.fchmodSync(descriptor, old.mode & allowed);
  fs.fsyncSync(descriptor);
}

/** The file need not exist. A loop of links has been refused by `stat`. */
function withoutLinks(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return withoutLinks(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

function withErrorsOf<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof MatError || !(cause instanceof Error)) throw cause;
    // Node ends its message with the call and a path, which may be the pending file's.
    throw new MatError("io", `${path}: ${cause.message.replace(/, \w+ '.*/s, "")}`, { cause });
  }
}
