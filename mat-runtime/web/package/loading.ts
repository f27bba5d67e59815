// From the tape that `src/loading` makes to JavaScript values.

import { MatError } from "./errors.ts";
import { type Kind, note, origins } from "./origins.ts";
import { Player, Tag, type Tape } from "./tape.ts";
import {
  CalendarDurationArray,
  Categorical,
  CellArray,
  CharArray,
  DateTimeArray,
  DurationArray,
  Enumeration,
  FunctionHandle,
  MatObject,
  NumericArray,
  ObjectArray,
  Opaque,
  type Size,
  SparseMatrix,
  StringArray,
  type Struct,
  StructArray,
  Table,
  type Value,
} from "./values.ts";

type Handle = MatObject | Map<Value, Value>;

/** The keys of the objects that have some fields. */
interface Fields {
  keys: string[];
  /** See `Origin.names`. */
  names?: Map<string, string>;
}

export class Loader {
  readonly tape: Player;
  readonly #handles: Handle[] = [];
  readonly #remembered: Value[] = [];
  /** Of the last value, until its holder takes it. */
  #kind: Kind | undefined;

  constructor(tape: Tape) {
    this.tape = new Player(tape);
  }

  /** A value that has no holder. */
  value(): Value {
    const value = this.#next();
    this.#kind = undefined;
    return value;
  }

  variables(): Struct {
    const fields = this.#fields();
    const all = this.#struct(fields);
    return note(all, { globals: new Set(fields.keys.filter(() => this.tape.flag())) });
  }

  /** Fills the objects and maps that were met, and gives the warnings. */
  finish(): string[] {
    for (let filled = 0, withMembers = 0; withMembers < this.#handles.length;) {
      const empty = this.#handles[filled];
      if (empty) filled++;
      const handle = empty ?? this.#handles[withMembers++];
      if (empty instanceof Map) this.#entries(empty);
      else if (empty) this.#properties(empty);
      else if (handle instanceof MatObject) this.#members(handle);
    }
    return this.tape.texts();
  }

  #held(holder: object, key: unknown): Value {
    const value = this.#next();
    if (this.#kind) this.#noteKind(holder, "kinds", key, this.#kind);
    return value;
  }

  #noteKind(holder: object, side: "kinds" | "keyKinds", key: unknown, kind: Kind): void {
    const known = origins.get(holder)?.[side];
    if (known) known.set(key, kind);
    else note(holder, { [side]: new Map([[key, kind]]) });
    this.#kind = undefined;
  }

  #primitive(kind: Kind, value: Value): Value {
    this.#kind = kind;
    return value;
  }

  #next(): Value {
    const { tape } = this;
    const tag = tape.tag();
    switch (tag) {
      case Tag.Double:
        return tape.number();
      case Tag.Boolean:
        return tape.flag();
      case Tag.Text:
        return tape.text();
      case Tag.Scalar: {
        const kind = tape.class() as Kind;
        return this.#primitive(kind, kind.endsWith("64") ? (tape.array()[0] ?? 0n) : tape.number());
      }
      case Tag.String:
        return this.#primitive("string", tape.text());
      case Tag.EmptyRow:
        return this.#primitive("emptyRow", "");
      case Tag.Symbol:
        return this.#primitive("symbol", tape.text());
      case Tag.Literal:
        return this.#primitive("literal", tape.number());
      case Tag.FewDoubles: {
        const size = tape.size();
        const data = new Float64Array(tape.number());
        for (let at = 0; at < data.length; at++) data[at] = tape.number();
        return new NumericArray(data, { size });
      }
      case Tag.Dense:
        return this.#dense();
      case Tag.FixedPoint:
        return note(this.#dense(), { isFixedPoint: true, template: tape.optionalArray() });
      case Tag.Sparse:
        return new SparseMatrix({
          size: tape.size(),
          columnStarts: tape.array(),
          rowIndices: tape.array(),
          data: tape.array(),
          imag: tape.optionalArray(),
        });
      case Tag.Record:
        return this.#struct(this.#fields());
      case Tag.Function: {
        const text = tape.optionalText();
        return new FunctionHandle(this.value(), text);
      }
      case Tag.Opaque:
        return note(new Opaque(tape.text()), { template: tape.optionalArray() });
      case Tag.Table:
        return this.#table();
      case Tag.Object:
      case Tag.Map:
        return this.#handle(tag);
      case Tag.Remembered: {
        const value = this.#next();
        this.#remembered.push(value);
        return value;
      }
      case Tag.Recalled:
        return this.#remembered[tape.number()] as Value;
      default:
        return this.#elements(tag, tape.size());
    }
  }

  #dense(): NumericArray {
    const { tape } = this;
    const details = { isLogical: tape.class() === "logical", size: tape.size() };
    return new NumericArray(tape.array(), { ...details, imag: tape.optionalArray() });
  }

  #elements(tag: Tag, size: Size): Value {
    const { tape } = this;
    const each = <T>(item: () => T) => tape.list(item, countOf(size));
    switch (tag) {
      case Tag.Chars:
        return new CharArray(tape.text(), { size });
      case Tag.Cell: {
        const cells = new Array<Value>(countOf(size));
        for (let at = 0; at < cells.length; at++) cells[at] = this.#held(cells, at);
        return new CellArray(cells, { size });
      }
      case Tag.Struct: {
        const [className, fields] = [tape.optionalText(), this.#fields()];
        // A copy is made faster than an object that grows. V8 keeps the fields of parsed JSON inline.
        const json = JSON.stringify(Object.fromEntries(fields.keys.map((key) => [key, ""])));
        const blank = JSON.parse(json) as Struct;
        const data = each(() => this.#struct(fields, { ...blank }));
        const array = new StructArray(data, { size, className, fields: fields.keys });
        return fields.names ? note(array, { names: fields.names }) : array;
      }
      case Tag.Strings:
        return new StringArray(each(tape.optionalText.bind(tape)), { size });
      case Tag.Categories: {
        const details = { categories: tape.texts(), isOrdinal: tape.flag() };
        return new Categorical(tape.array(), { ...details, size, isProtected: tape.flag() });
      }
      case Tag.Names: {
        const className = tape.text();
        const names = new Enumeration(each(tape.text.bind(tape)), { size, className });
        return note(names, { template: tape.optionalArray() });
      }
      case Tag.Times:
        return new DateTimeArray(tape.array(), {
          size,
          subMillis: tape.optionalArray(),
          timeZone: tape.optionalText(),
          format: tape.optionalText(),
        });
      case Tag.Durations:
        return new DurationArray(tape.array(), { size, format: tape.optionalText() });
      case Tag.Periods: {
        const data = each(() => ({
          months: tape.number(),
          days: tape.number(),
          millis: tape.number(),
        }));
        return new CalendarDurationArray(data, { size, format: tape.optionalText() });
      }
      case Tag.Objects: {
        const className = tape.text();
        const data = each(() => (tape.flag() ? (this.value() as MatObject) : null));
        return new ObjectArray(data, { size, className });
      }
      default:
        throw new MatError("internal", `a bug in mat-runtime: there is no tag ${tag}`);
    }
  }

  /** A repeated name gets its position added, as in JSON exports. */
  #fields(): Fields {
    const keys = this.tape.texts();
    const taken = new Set(keys);
    // An object lists keys that are numbers first.
    if (taken.size === keys.length && !keys.some((key) => /^\d/.test(key))) return { keys };
    const names = new Map<string, string>();
    keys.forEach((name, index) => {
      let key = name;
      while (names.has(key) || (key !== name && taken.has(key))) key += `_${index + 1}`;
      names.set(key, name);
    });
    return { keys: [...names.keys()], names };
  }

  #struct({ keys, names }: Fields, struct: Struct = {}): Struct {
    for (const key of keys) define(struct, key, this.#held(struct, key));
    return names ? note(struct, { names }) : struct;
  }

  #table(): Table {
    const { tape } = this;
    const details = {
      height: tape.number(),
      description: tape.optionalText(),
      labelName: tape.optionalText(),
    };
    const template = tape.optionalArray<Uint8Array>();
    const columns = tape.list(() => {
      const [name, unit, description] = [tape.text(), tape.optionalText(), tape.optionalText()];
      return note({ name, values: this.value(), unit, description }, { formerName: name });
    });
    const table = new Table(columns, details);
    const labels = tape.flag() ? this.value() : null;
    if (labels instanceof StringArray) table.rowNames = labels.data as string[];
    else table.rowTimes = labels as Table["rowTimes"];
    if (tape.flag()) table.userData = this.#held(table, "userData");
    return note(table, { template });
  }

  #handle(tag: Tag): Handle {
    return (this.#handles[this.tape.number()] ??=
      tag === Tag.Object
        ? new MatObject(this.tape.text())
        : note(new Map<Value, Value>(), { isDictionary: this.tape.text() === "dictionary" }));
  }

  #entries(map: Map<Value, Value>): void {
    note(map, { template: this.tape.optionalArray() });
    for (let count = this.tape.number(); count > 0; count--) {
      const key = this.#next();
      if (map.has(key)) {
        const message = "a dictionary has two keys that differ only in their class";
        throw new MatError("unsupported", message);
      }
      if (this.#kind) this.#noteKind(map, "keyKinds", key, this.#kind);
      map.set(key, this.#held(map, key));
    }
  }

  #properties(object: MatObject): void {
    object.isSavedForm = this.tape.flag();
    object.properties = this.#struct(this.#fields());
    object.dynamic = this.tape.list(() => this.value() as MatObject);
  }

  /** They are frozen, since only properties are saved. */
  #members(object: MatObject): void {
    const members: Struct = {};
    this.tape.list(() => define(members, this.tape.text(), this.value()));
    object.members = Object.freeze(members);
    object.elements = Object.freeze(this.tape.list(() => this.value()));
  }
}

export function countOf(size: Size): number {
  let count = 1;
  for (const length of size) count *= length;
  return count;
}

function define(struct: Struct, key: string, value: Value): void {
  // Assigning to this key would change the prototype.
  if (key !== "__proto__") struct[key] = value;
  else
    Object.defineProperty(struct, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
}
