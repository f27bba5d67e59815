// Where the bytes of a file come from.

export interface Source {
  readonly size: number;
  /** Fills all of `into`, or throws. */
  read(offset: number, into: Uint8Array): void;
}

/** Only workers have it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

export function blobSource(blob: Blob): Source {
  const reader = new FileReaderSync();
  return {
    size: blob.size,
    read(offset, into) {
      const part = tryToRead(() =>
        reader.readAsArrayBuffer(blob.slice(offset, offset + into.length)),
      );
      if (part?.byteLength !== into.length) {
        throw new Error("the file was changed or moved after it was opened; open it again");
      }
      into.set(new Uint8Array(part));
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
