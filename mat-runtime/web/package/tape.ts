// How values pass to Rust and back. `src/tape.rs` is the other side, and says why.

import type { NumericClass, Size, TypedArray } from "./values.ts";

export type Tape = [
  numbers: Float64Array,
  text: Uint8Array | Uint16Array,
  arrays: (TypedArray | null)[],
];

export enum Tag {
  Double,
  Boolean,
  Text,
  Scalar,
  String,
  EmptyRow,
  Symbol,
  Literal,
  Dense,
  Chars,
  Sparse,
  Cell,
  Record,
  Struct,
  Function,
  Opaque,
  FixedPoint,
  Strings,
  Categories,
  Names,
  Times,
  Durations,
  Periods,
  Table,
  Object,
  Map,
  Objects,
  Remembered,
  Recalled,
  FewDoubles,
}

export const ARRAY_TYPES = {
  double: Float64Array,
  single: Float32Array,
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  logical: Uint8Array,
} satisfies Record<NumericClass, unknown>;

export const CLASSES = Object.keys(ARRAY_TYPES) as NumericClass[];

export class Player {
  readonly #numbers: Float64Array;
  readonly #text: string;
  readonly #arrays: Tape[2];
  #numbersUsed = 0;
  #textUsed = 0;
  #arraysUsed = 0;
  #lastSize = { rows: -1, columns: -1, size: [] as Size };

  constructor([numbers, text, arrays]: Tape) {
    this.#numbers = numbers;
    this.#text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(text);
    this.#arrays = arrays;
  }

  number(): number {
    return this.#numbers[this.#numbersUsed++] as number;
  }

  tag(): Tag {
    return this.number() | 0;
  }

  flag(): boolean {
    return this.number() !== 0;
  }

  class(): NumericClass {
    return CLASSES[this.number()] as NumericClass;
  }

  /** A count, and then as many items. */
  list<T>(item: () => T, count = this.number()): T[] {
    const items = new Array<T>(count);
    for (let at = 0; at < count; at++) items[at] = item();
    return items;
  }

  /** Arrays of one size that follow each other share it, which spares the garbage collector. */
  size(): Size {
    const rank = this.number();
    if (rank !== 2) return Object.freeze(this.list(() => this.number(), rank));
    const [rows, columns, last] = [this.number(), this.number(), this.#lastSize];
    return rows === last.rows && columns === last.columns
      ? last.size
      : (this.#lastSize = { rows, columns, size: Object.freeze([rows, columns]) }).size;
  }

  optionalText(): string | null {
    const length = this.number() | 0;
    if (length < 0) return length === -1 ? null : textOf(this.array());
    return this.#text.slice(this.#textUsed, (this.#textUsed += length));
  }

  text(): string {
    return this.optionalText() ?? "";
  }

  texts(): string[] {
    return this.list(() => this.text());
  }

  optionalArray<T extends TypedArray>(): T | null {
    return this.#arrays[this.#arraysUsed++] as T | null;
  }

  array<T extends TypedArray>(): T {
    return this.optionalArray() as T;
  }
}

/** `TextDecoder` would lose half of a surrogate pair, which a char array may hold. */
function textOf(units: Uint16Array): string {
  const STEP = 8192;
  const pieces: unknown[] = [];
  for (let start = 0; start < units.length; start += STEP) {
    pieces.push(Reflect.apply(String.fromCharCode, null, units.subarray(start, start + STEP)));
  }
  return pieces.join("");
}

export class Recorder {
  readonly #numbers: number[] = [];
  readonly #texts: string[] = [];
  readonly #arrays: Tape[2] = [];

  number(number: number | boolean): this {
    this.#numbers.push(Number(number));
    return this;
  }

  text(text: string | null | undefined): this {
    if (text == null) return this.number(-1);
    if (typeof text !== "string") throw new TypeError(`expected a string, not a ${typeof text}`);
    this.#texts.push(text);
    return this.number(text.length);
  }

  texts(texts: readonly string[]): this {
    this.number(texts.length);
    for (const text of texts) this.text(text);
    return this;
  }

  array(array: TypedArray | null | undefined): this {
    this.#arrays.push(array ?? null);
    return this;
  }

  finish(): Tape {
    const units = new Uint16Array(this.#texts.reduce((sum, text) => sum + text.length, 0));
    let used = 0;
    for (const text of this.#texts) {
      for (let at = 0; at < text.length; at++) units[used++] = text.charCodeAt(at);
    }
    return [Float64Array.from(this.#numbers), units, this.#arrays];
  }
}
