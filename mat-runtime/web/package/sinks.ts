// Where the bytes of a new file go.

export interface Sink {
  /** Writes all of `bytes`, or throws. They are valid only during the call. */
  write(offset: number, bytes: Uint8Array): void;
}

const PART = 1 << 20;

/** Holds a file in parts, so that it grows without being copied. */
export class MemorySink implements Sink {
  readonly #parts: Uint8Array<ArrayBuffer>[] = [];
  size = 0;

  write(offset: number, bytes: Uint8Array): void {
    this.size = Math.max(this.size, offset + bytes.length);
    while (this.#parts.length * PART < this.size) this.#parts.push(new Uint8Array(PART));
    for (let done = 0; done < bytes.length;) {
      const start = (offset + done) % PART;
      const piece = bytes.subarray(done, done + PART - start);
      this.#parts[Math.floor((offset + done) / PART)]?.set(piece, start);
      done += piece.length;
    }
  }

  whole(): Uint8Array<ArrayBuffer> {
    const bytes = new Uint8Array(this.size);
    this.parts().forEach((part, index) => bytes.set(part, index * PART));
    return bytes;
  }

  parts(): Uint8Array<ArrayBuffer>[] {
    return this.#parts.map((part, index) => part.subarray(0, this.size - index * PART));
  }
}
