// From JavaScript values to the tape that `src/saving` reads. Rust trusts that tape to be complete.

import { MatError } from "./errors.ts";
import { countOf } from "./loading.ts";
import { type Kind, origins } from "./origins.ts";
import { ARRAY_TYPES, CLASSES, Recorder, Tag, type Tape } from "./tape.ts";
import {
  CalendarDurationArray,
  Categorical,
  CellArray,
  CharArray,
  DateTimeArray,
  DurationArray,
  Elements,
  Enumeration,
  FunctionHandle,
  isStruct,
  MatObject,
  NumericArray,
  type NumericClass,
  ObjectArray,
  Opaque,
  type Size,
  SparseMatrix,
  StringArray,
  StructArray,
  Table,
  type TypedArray,
} from "./values.ts";

/** The library's own limit. */
const DEEPEST = 1000;

type Handle = MatObject | Map<unknown, unknown>;

export function tapeOf(variables: unknown): Tape {
  if (!isStruct(variables)) {
    throw new MatError("invalid-input", "the variables must be a plain object, such as { x: 1 }");
  }
  const saver = new Saver();
  try {
    return saver.variables(variables);
  } catch (cause) {
    if (!(cause instanceof TypeError || cause instanceof RangeError)) throw cause;
    const path = saver.path();
    const kind = cause instanceof TypeError ? "mismatch" : "limit";
    throw new MatError(kind, `${path}: ${cause.message}`, { path, cause });
  }
}

class Saver {
  readonly #tape = new Recorder();
  /** Each with its number, and the path at which it was met. */
  readonly #handles = new Map<Handle, { number: number; path: string }>();
  /** Keys, and indices from 0. */
  #steps: (string | number)[] = [];
  #depth = 0;

  variables(all: object): Tape {
    const names = namesOf(all, Object.keys(all));
    this.#tape.number(names.size);
    for (const [key, name] of names) {
      this.#tape.text(name).number(origins.get(all)?.globals?.has(key) ?? false);
      this.#held(all, key);
    }
    // The map grows while it is walked.
    for (const [handle, { path }] of this.#handles) {
      this.#steps = [path];
      if (handle instanceof Map) this.#entries(handle);
      else this.#properties(handle);
    }
    return this.#tape.finish();
  }

  /** Of the value that is being saved. */
  path(): string {
    const word = (step: string | number, index: number) =>
      typeof step === "number" ? `{${step + 1}}` : /^[({]/.test(step) || !index ? step : `.${step}`;
    const path = this.#steps.map(word).join("");
    return path.length > 120 ? `${path.slice(0, 120)}…` : path;
  }

  #held(holder: object, key: string | number): void {
    this.#at(key, Reflect.get(holder, key), origins.get(holder)?.kinds?.get(key));
  }

  #at(step: string | number, value: unknown, kind?: Kind): void {
    this.#steps.push(step);
    if (this.#depth++ > DEEPEST) {
      throw new RangeError(`it holds itself, or is nested more than ${DEEPEST} deep`);
    }
    this.#value(value, kind);
    this.#steps.pop();
    this.#depth--;
  }

  #value(value: unknown, kind?: Kind): void {
    const tape = this.#tape;
    if (typeof value === "number" || typeof value === "bigint") this.#number(value, kind);
    else if (typeof value === "string") this.#text(value, kind);
    else if (typeof value === "boolean") tape.number(Tag.Boolean).number(value);
    else if (value instanceof Elements) this.#elements(value as Elements<ArrayLike<unknown>>);
    else if (Array.isArray(value)) this.#elements(rowOf(value));
    else if (ArrayBuffer.isView(value)) this.#elements(new NumericArray(value as TypedArray));
    else if (isStruct(value))
      this.#structs([value], [1, 1], null, namesOf(value, Object.keys(value)));
    else if (value instanceof SparseMatrix) this.#sparse(value);
    else if (value instanceof Table) this.#table(value);
    else if (value instanceof MatObject || value instanceof Map) this.#handle(value);
    else if (value instanceof Date) {
      this.#elements(new DateTimeArray(Float64Array.of(value.getTime()), { timeZone: "UTC" }));
    } else if (value instanceof FunctionHandle) {
      tape.number(Tag.Function);
      this.#at("description", value.description);
    } else if (value instanceof Opaque && origins.has(value)) {
      tape.number(Tag.Opaque).array(origins.get(value)?.template);
    } else throw new TypeError(`${typeOf(value)} cannot be saved`);
  }

  #number(value: number | bigint, kind: Kind | undefined): void {
    if (kind === "literal" && value === Number(value) >>> 0) {
      this.#tape.number(Tag.Literal).number(Number(value));
    } else if (kind && kind in ARRAY_TYPES) {
      this.#elements(new NumericArray(exactly(value, kind as NumericClass)));
    } else if (typeof value === "bigint") {
      this.#elements(new NumericArray(exactly(value, value < 2n ** 63n ? "int64" : "uint64")));
    } else this.#tape.number(Tag.Double).number(value);
  }

  #text(text: string, kind: Kind | undefined): void {
    if (kind === "string") this.#elements(new StringArray([text]));
    else if (kind === "symbol") this.#tape.number(Tag.Symbol).text(text);
    else {
      const size = [text || kind === "emptyRow" ? 1 : 0, text.length];
      this.#start(Tag.Chars, size).text(text);
    }
  }

  #start(tag: Tag, size: Size): Recorder {
    const isLength = (length: number) => length === length >>> 0;
    if (size.length < 2 || !size.every(isLength)) {
      throw new TypeError(`[${size.join(", ")}] is no size; give two whole numbers or more`);
    }
    this.#tape.number(tag).number(size.length);
    for (const length of size) this.#tape.number(length);
    return this.#tape;
  }

  #elements(array: Elements<ArrayLike<unknown>>): void {
    const { size, data } = array;
    if (data.length !== countOf(size)) {
      throw new TypeError(`its size is ${size.join("×")}, but it has ${data.length} elements`);
    }
    if (array instanceof NumericArray) this.#dense(array as NumericArray);
    else if (array instanceof CharArray) this.#start(Tag.Chars, size).text(array.data);
    else if (array instanceof CellArray) {
      this.#start(Tag.Cell, size);
      for (let at = 0; at < data.length; at++) this.#held(data, at);
    } else if (array instanceof StructArray) {
      this.#structs(array.data, size, array.className, namesOf(array, array.fields));
    } else if (array instanceof ObjectArray) {
      this.#start(Tag.Objects, size).text(array.className);
      for (const object of array.data) this.#optional(object);
    } else this.#view(array);
  }

  #view(array: Elements<ArrayLike<unknown>>): void {
    const { size } = array;
    if (array instanceof StringArray) {
      const tape = this.#start(Tag.Strings, size);
      for (const text of array.data) tape.text(text);
    } else if (array instanceof Categorical) {
      const tape = this.#start(Tag.Categories, size).texts(array.categories);
      tape.array(typed(array.data, "int32")).number(array.isOrdinal).number(array.isProtected);
    } else if (array instanceof Enumeration) {
      const tape = this.#start(Tag.Names, size).text(array.className).texts(array.data);
      tape.array(origins.get(array)?.template);
    } else if (array instanceof DateTimeArray) {
      const tape = this.#start(Tag.Times, size).array(typed(array.data, "double"));
      tape.array(typed(array.subMillis, "double")).text(array.timeZone).text(array.format);
    } else if (array instanceof DurationArray) {
      this.#start(Tag.Durations, size).array(typed(array.data, "double")).text(array.format);
    } else if (array instanceof CalendarDurationArray) {
      const tape = this.#start(Tag.Periods, size);
      for (const { months, days, millis } of array.data) {
        if (![months, days, millis].every((part) => typeof part === "number")) {
          throw new TypeError("each element needs the numbers months, days and millis");
        }
        tape.number(months).number(days).number(millis);
      }
      tape.text(array.format);
    } else throw new TypeError(`${typeOf(array)} cannot be saved`);
  }

  #dense(array: NumericArray): void {
    const name = array.isLogical ? "logical" : classOf(array.data);
    if (array.isLogical && array.data.some((flag) => flag !== 0 && flag !== 1)) {
      throw new TypeError("a logical array holds only 0 and 1");
    }
    const origin = origins.get(array);
    const tape = this.#start(origin?.isFixedPoint ? Tag.FixedPoint : Tag.Dense, array.size);
    tape
      .number(CLASSES.indexOf(name))
      .array(typed(array.data, name))
      .array(typed(array.imag, name));
    if (origin?.isFixedPoint) tape.array(origin.template);
  }

  #sparse(matrix: SparseMatrix): void {
    const name = classOf(matrix.data) === "uint8" ? "logical" : "double";
    if (matrix.size.length !== 2) throw new TypeError("a sparse matrix has two dimensions");
    if (name === "logical" && (matrix.imag || matrix.data.some((flag) => flag > 1))) {
      throw new TypeError("a sparse matrix of bytes is logical, and holds only 0 and 1");
    }
    const tape = this.#start(Tag.Sparse, matrix.size).number(CLASSES.indexOf(name));
    tape.array(typed(matrix.columnStarts, "uint32")).array(typed(matrix.rowIndices, "uint32"));
    tape.array(typed(matrix.data, name));
    if (name === "double") tape.array(typed(matrix.imag, name));
  }

  #structs(all: object[], size: Size, className: string | null, names: Names): void {
    this.#start(Tag.Struct, size)
      .text(className)
      .texts([...names.values()]);
    for (const [index, struct] of all.entries()) {
      const depth = this.#steps.length;
      if (all.length > 1) this.#steps.push(`(${index + 1})`);
      if (!isStruct(struct)) throw new TypeError(`${typeOf(struct)} is no struct`);
      const extra = Object.keys(struct).find((key) => !names.has(key));
      if (extra !== undefined) throw new TypeError(`"${extra}" is not among the array's fields`);
      for (const key of names.keys()) this.#held(struct, key);
      this.#steps.length = depth;
    }
  }

  #optional(value: unknown, kind?: Kind): void {
    this.#tape.number(value != null);
    if (value != null) this.#at("", value, kind);
  }

  #table(table: Table): void {
    const [tape, origin] = [this.#tape, origins.get(table)];
    if (table.rowNames && table.rowTimes) throw new TypeError("it has both row names and times");
    this.#start(Tag.Table, table.size).text(table.description).text(table.labelName);
    tape.array(origin?.template);
    for (const column of table.columns) {
      tape.text(column.name).text(column.unit).text(column.description);
      tape.text(origins.get(column)?.formerName);
      this.#at(column.name, column.values);
    }
    tape.number(table.rowNames !== null);
    if (table.rowNames) tape.texts(table.rowNames);
    this.#optional(table.rowTimes);
    this.#optional(table.userData, origin?.kinds?.get("userData"));
  }

  #handle(handle: Handle): void {
    const known = this.#handles.get(handle);
    const number = known?.number ?? this.#handles.size;
    this.#tape.number(handle instanceof Map ? Tag.Map : Tag.Object).number(number);
    if (known) return;
    this.#handles.set(handle, { number, path: this.path() });
    if (handle instanceof MatObject) this.#tape.text(handle.className);
    else this.#tape.text(origins.get(handle)?.isDictionary ? "dictionary" : "containers.Map");
  }

  #entries(map: Map<unknown, unknown>): void {
    const { isDictionary = false, template, kinds, keyKinds } = origins.get(map) ?? {};
    this.#tape.number(isDictionary).array(template).number(map.size);
    // A new key is of the class that the others have.
    const usual = new Set(keyKinds?.values());
    const [usualKind] = usual.size === 1 && !isDictionary ? usual : [];
    for (const key of map.keys()) this.#at("(a key)", key, keyKinds?.get(key) ?? usualKind);
    for (const [key, value] of map) this.#at(`(${String(key)})`, value, kinds?.get(key));
  }

  #properties({ properties, isSavedForm, dynamic }: MatObject): void {
    const names = namesOf(properties, Object.keys(properties));
    if (isSavedForm && [...names.keys()].join() !== "any") {
      throw new TypeError('a saved form has the one property "any"');
    }
    this.#tape.number(isSavedForm).texts([...names.values()]);
    for (const key of names.keys()) this.#held(properties, key);
    this.#tape.number(dynamic.length);
    for (const description of dynamic) this.#at("dynamic", description);
  }
}

/** The name to store for each key, in the order to store them. */
type Names = Map<string, string>;

function namesOf(holder: object, keys: string[]): Names {
  const names = new Map(keys.map((key) => [key, key]));
  const former = origins.get(holder)?.names;
  if (!former) return names;
  const kept = [...former].filter(([key]) => names.has(key));
  return new Map([...kept, ...[...names].filter(([key]) => !former.has(key))]);
}

function rowOf(items: unknown[]): Elements<ArrayLike<unknown>> {
  // Unlike `every`, this sees holes.
  const areAll = (type: string) => items.findIndex((item) => typeof item !== type) < 0;
  if (items.length === 0) return new NumericArray(new Float64Array(), { size: [0, 0] });
  if (areAll("number")) return new NumericArray(Float64Array.from(items));
  if (areAll("boolean")) return new NumericArray(Uint8Array.from(items), { isLogical: true });
  return new CellArray(items as CellArray["data"]);
}

function exactly(value: number | bigint, name: NumericClass): TypedArray {
  const array = new ARRAY_TYPES[name](1);
  const isWide = name.endsWith("64");
  if (!isWide) array[0] = Number(value);
  else if (typeof value === "bigint" || Number.isInteger(value)) array[0] = BigInt(value);
  // This compares a number with a bigint exactly.
  if (array[0] == value || Object.is(array[0], value)) return array;
  throw new TypeError(
    `${value} does not fit in ${name}; round it, or give a typed array of another class`,
  );
}

function classOf(data: TypedArray): NumericClass {
  // Unlike `instanceof`, this holds across realms.
  const name = CLASSES.find((name) => ARRAY_TYPES[name].name === data[Symbol.toStringTag]);
  if (name) return name;
  if (data instanceof Uint8ClampedArray) return "uint8";
  throw new TypeError(`expected a typed array of one of MATLAB's classes, not ${typeOf(data)}`);
}

/** Copying from another type of array would convert it, perhaps with loss. */
function typed(data: TypedArray | null, name: NumericClass): TypedArray | null {
  if (data === null || ARRAY_TYPES[classOf(data)] === ARRAY_TYPES[name]) return data;
  throw new TypeError(`expected ${ARRAY_TYPES[name].name}, not ${typeOf(data)}`);
}

function typeOf(value: unknown): string {
  return value == null ? String(value) : `a value of type ${value.constructor?.name ?? "object"}`;
}
