// MATLAB's values in JavaScript. An array has its `size`, and its `data` in column-major order.

export type TypedArray =
  | Float64Array
  | Float32Array
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

export type NumericClass = "double" | "single" | `${"int" | "uint"}${8 | 16 | 32 | 64}` | "logical";

/** What is loaded. One number or one text is a primitive. */
export type Value =
  | number
  | bigint
  | boolean
  | string
  | Struct
  | ArrayValue
  | Map<Value, Value>
  | MatObject
  | FunctionHandle
  | Opaque;

export type ArrayValue =
  | NumericArray
  | CharArray
  | SparseMatrix
  | CellArray
  | StructArray
  | StringArray
  | Categorical
  | Enumeration
  | DateTimeArray
  | DurationArray
  | CalendarDurationArray
  | ObjectArray
  | Table;

/** One struct, or the variables of a file. */
export interface Struct {
  [name: string]: Value;
}

/** What can be saved. */
export type Savable = Value | TypedArray | Date | readonly Savable[] | SavableStruct | SavableMap;

export interface SavableStruct {
  readonly [name: string]: Savable;
}

type SavableMap = ReadonlyMap<Savable, Savable>;

/** Rows, columns and any further dimensions. To change it, assign another. */
export type Size = readonly number[];

export interface Shape {
  /** By default one row. */
  size?: Size;
}

/** What most arrays have in common. */
export abstract class Elements<Data extends ArrayLike<unknown>> {
  size: Size;
  data: Data;

  constructor(data: Data, { size }: Shape = {}) {
    this.size = size ?? [1, data.length];
    this.data = data;
  }

  /** The element at a row, a column and so on, counted from 0. One index counts through all. */
  get(...indices: number[]): Data[number] {
    const size = indices.length === 1 ? [this.data.length] : this.size;
    const fits = (index: number, axis: number) =>
      Number.isInteger(index) && index >= 0 && index < (size[axis] ?? 0);
    if (indices.length !== size.length || !indices.every(fits)) {
      throw new RangeError(`a ${this.size.join("×")} array has no element [${indices.join(", ")}]`);
    }
    return this.data[indices.reduceRight((at, index, axis) => at * (size[axis] ?? 0) + index, 0)];
  }
}

/** Numbers or logicals. The type of `data` is their class. */
export class NumericArray<Data extends TypedArray = TypedArray> extends Elements<Data> {
  imag: Data | null;
  /** Then `data` is a `Uint8Array` of zeros and ones. */
  isLogical: boolean;

  constructor(data: Data, details: Shape & { imag?: Data | null; isLogical?: boolean } = {}) {
    super(data, details);
    this.imag = details.imag ?? null;
    this.isLogical = details.isLogical ?? false;
  }
}

/** Characters that are not one row. `data` goes down the columns. */
export class CharArray extends Elements<string> {
  /** Each row with its padding, page after page. */
  rows(): string[] {
    const [height = 0, width = 0] = this.size;
    return Array.from({ length: this.data ? this.data.length / width : 0 }, (_, row) => {
      const start = (row % height) + Math.floor(row / height) * height * width;
      return Array.from({ length: width }, (_, at) => this.data[start + at * height]).join("");
    });
  }
}

/** Compressed columns. The entries of column `j` are from `columnStarts[j]` up to the next start. */
export class SparseMatrix {
  size: Size;
  columnStarts: Uint32Array;
  rowIndices: Uint32Array;
  /** A `Uint8Array` if the matrix is logical. */
  data: Float64Array | Uint8Array;
  imag: Float64Array | null;

  constructor(parts: Omit<SparseMatrix, "imag"> & { imag?: Float64Array | null }) {
    this.size = parts.size;
    this.columnStarts = parts.columnStarts;
    this.rowIndices = parts.rowIndices;
    this.data = parts.data;
    this.imag = parts.imag ?? null;
  }
}

export class CellArray extends Elements<Value[]> {}

/** Structs that are not 1×1, or old-style objects, which have a `className`. */
export class StructArray extends Elements<Struct[]> {
  fields: string[];
  className: string | null;

  constructor(
    data: Struct[],
    details: Shape & { fields?: string[]; className?: string | null } = {},
  ) {
    super(data, details);
    this.fields = details.fields ?? Object.keys(data[0] ?? {});
    this.className = details.className ?? null;
  }
}

/** A missing string is `null`. */
export class StringArray extends Elements<(string | null)[]> {}

/** `data` has the index of each element's category, or -1 if it is undefined. */
export class Categorical extends Elements<Int32Array> {
  categories: string[];
  isOrdinal: boolean;
  isProtected: boolean;

  constructor(
    data: Int32Array,
    details: Shape & { categories: string[]; isOrdinal?: boolean; isProtected?: boolean },
  ) {
    super(data, details);
    this.categories = details.categories;
    this.isOrdinal = details.isOrdinal ?? false;
    this.isProtected = details.isProtected ?? this.isOrdinal;
  }
}

/** `data` has the names of members. */
export class Enumeration extends Elements<string[]> {
  className: string;

  constructor(data: string[], details: Shape & { className: string }) {
    super(data, details);
    this.className = details.className;
  }
}

interface Formatted extends Shape {
  /** How MATLAB shows it. */
  format?: string | null;
}

/**
 * `data` has milliseconds from 1970, or NaN for NaT. Without a time zone they count as in UTC, and
 * in the zone `UTCLeapSeconds` they include leap seconds.
 */
export class DateTimeArray extends Elements<Float64Array> {
  /** What is to be added to each, where one double is not exact. */
  subMillis: Float64Array | null;
  timeZone: string | null;
  format: string | null;

  constructor(
    data: Float64Array,
    details: Formatted & { subMillis?: Float64Array | null; timeZone?: string | null } = {},
  ) {
    super(data, details);
    this.subMillis = details.subMillis ?? null;
    this.timeZone = details.timeZone ?? null;
    this.format = details.format ?? null;
  }
}

/** `data` has milliseconds. */
export class DurationArray extends Elements<Float64Array> {
  format: string | null;

  constructor(data: Float64Array, details: Formatted = {}) {
    super(data, details);
    this.format = details.format ?? null;
  }
}

export interface CalendarDuration {
  months: number;
  days: number;
  millis: number;
}

export class CalendarDurationArray extends Elements<CalendarDuration[]> {
  format: string | null;

  constructor(data: CalendarDuration[], details: Formatted = {}) {
    super(data, details);
    this.format = details.format ?? null;
  }
}

export interface Column {
  name: string;
  /** Its first dimension is the table's height. */
  values: Value;
  unit?: string | null;
  description?: string | null;
}

/** A table, or with `rowTimes` a timetable. */
export class Table {
  columns: Column[];
  rowNames: string[] | null;
  rowTimes: DateTimeArray | DurationArray | null;
  /** The heading of the row names or times. */
  labelName: string | null;
  description: string | null;
  userData: Value | null;
  readonly #height: number;

  constructor(columns: Column[], details: Partial<Omit<Table, "columns" | "size" | "get">> = {}) {
    this.columns = columns;
    this.rowNames = details.rowNames ?? null;
    this.rowTimes = details.rowTimes ?? null;
    this.labelName = details.labelName ?? null;
    this.description = details.description ?? null;
    this.userData = details.userData ?? null;
    this.#height = details.height ?? Math.min(columns.length, 1);
  }

  get height(): number {
    for (const values of [this.rowTimes, ...this.columns.map((column) => column.values)]) {
      if (values instanceof Elements || values instanceof SparseMatrix || values instanceof Table) {
        return values.size[0] ?? 0;
      }
    }
    return this.rowNames?.length ?? this.#height;
  }

  get size(): Size {
    return [this.height, this.columns.length];
  }

  /** The values of a column. */
  get(name: string): Value | undefined {
    return this.columns.find((column) => column.name === name)?.values;
  }
}

/** An object of any other class. Handles to one object give the same `MatObject`. */
export class MatObject {
  className: string;
  /** As they are stored. If `isSavedForm`, there is only `any`: what `saveobj` returned. */
  properties: Struct;
  isSavedForm = false;
  /** The objects that describe its dynamic properties. */
  dynamic: MatObject[] = [];
  /** What MATLAB shows but stores deeper down, such as `A` of a model or `Time` of a time series. */
  members: Readonly<Struct> = {};
  /** What `{1}`, `{2}` and so on give, if it is also a list, as a Simulink `Dataset` is. */
  elements: readonly Value[] = [];

  constructor(className: string, properties: Struct = {}) {
    this.className = className;
    this.properties = properties;
  }

  /** A member, a property, or a field of the saved form. */
  get(name: string): Value | undefined {
    const saved = this.isSavedForm && isStruct(this.properties.any) ? this.properties.any : {};
    return [this.members, saved, this.properties].find((all) => Object.hasOwn(all, name))?.[name];
  }
}

/** A deleted handle is `null`. */
export class ObjectArray extends Elements<(MatObject | null)[]> {
  className: string;

  constructor(data: (MatObject | null)[], details: Shape & { className: string }) {
    super(data, details);
    this.className = details.className;
  }
}

export class FunctionHandle {
  /** Such as `@sin`. Only `description` is saved. */
  readonly text: string | null;
  description: Value;

  constructor(description: Value, text: string | null = null) {
    this.description = description;
    this.text = text;
  }
}

/** What is not decoded, such as a Java object. It is saved as it was loaded. */
export class Opaque {
  readonly className: string;

  constructor(className: string) {
    this.className = className;
  }
}

/** Whether it is a plain object. */
export function isStruct(value: unknown): value is Struct {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // This also holds for an object of another realm, such as a frame.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
