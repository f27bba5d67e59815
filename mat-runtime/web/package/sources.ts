// Where the bytes of a file come from.

import { MatError } from "./errors.ts";

export interface Source {
  readonly size: number;
  /** Fills all of `into`, or throws. */
  read(offset: number, into: Uint8Array): void;
  close?(): void;
}

export const CHANGED = "the file was changed or moved after it was opened; open it again";

export async function sourceOf(input: unknown): Promise<Source> {
  if (ArrayBuffer.isView(input)) {
    return bytesSource(new Uint8Array(input.buffer, input.byteOffset, input.byteLength));
  }
  if (Object.prototype.toString.call(input).endsWith("ArrayBuffer]")) {
    return bytesSource(new Uint8Array(input as ArrayBuffer));
  }
  if (!(input instanceof Blob)) {
    const message = "expected a Blob, an ArrayBuffer or a Uint8Array, or in Node a path";
    throw new MatError("invalid-input", message);
  }
  if (typeof FileReaderSync !== "undefined") return blobSource(input);
  try {
    return await sourceOf(await input.arrayBuffer());
  } catch (cause) {
    const message = `cannot read all ${input.size} bytes at once; a browser's worker reads in parts`;
    throw new MatError("io", `${message} (${String(cause)})`, { cause });
  }
}

export function bytesSource(bytes: Uint8Array): Source {
  return {
    size: bytes.length,
    read(offset, into) {
      // A buffer can be transferred or shrunk.
      if (offset + into.length > bytes.length) throw new Error(CHANGED);
      into.set(bytes.subarray(offset, offset + into.length));
    },
  };
}

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read of a `Blob` is slow to start, so reads that follow each other get ever more at once. */
const MOST_AHEAD = 4 << 20;

export function blobSource(blob: Blob): Source {
  const reader = new FileReaderSync();
  let [start, held] = [0, new Uint8Array()];
  return {
    size: blob.size,
    read(offset, into) {
      const end = start + held.length;
      if (offset < start || offset + into.length > end) {
        const follows = start <= offset && offset <= end;
        const length = Math.max(into.length, follows ? Math.min(2 * held.length, MOST_AHEAD) : 0);
        const part = tryToRead(() => reader.readAsArrayBuffer(blob.slice(offset, offset + length)));
        if (!part || part.byteLength < into.length) throw new Error(CHANGED);
        [start, held] = [offset, new Uint8Array(part)];
      }
      into.set(held.subarray(offset - start, offset - start + into.length));
    },
  };
}

function tryToRead(read: () => ArrayBuffer): ArrayBuffer | null {
  try {
    return read();
  } catch (error) {
    if (error instanceof DOMException && /NotReadable|NotFound/.test(error.name)) return null;
    throw error;
  }
}
