/// <reference lib="esnext.disposable" preserve="true" />

import { type Core, type Exports, type Runtime } from "./core.ts";
import { MatError, warn } from "./errors.ts";
import { Loader } from "./loading.ts";
import type { ReadOptions } from "./options.ts";
import type { Source } from "./sources.ts";
import { type DateTimeArray, NumericArray, type Struct, type Value } from "./values.ts";

export interface VariableInfo {
  name: string;
  className: string;
  size: number[];
  isComplex: boolean;
  isSparse: boolean;
  isGlobal: boolean;
  /** What its header shows to be wrong. */
  damage: string | null;
}

export interface SignalInfo {
  name: string;
  /** What it is stored as, such as `timeseries`, `modelica` or `curve`. */
  kind: string;
  /** The number of samples. */
  length: number;
  /** The size of one sample: `[]` for a number. */
  shape: number[];
  label?: string;
  description?: string;
  unit?: string;
  title?: string;
  xLabel?: string;
  xUnit?: string;
  yLabel?: string;
  startDate?: string;
  interpolation?: string;
}

export interface Signal extends SignalInfo {
  /** Durations are in seconds, and dates in seconds from 1970. */
  x: Float64Array;
  /** It has one row for each x. */
  y: NumericArray;
  /** The name of each x, if those are categories. */
  xNames: string[] | null;
  /** The x axis, if it is of dates. */
  dates: DateTimeArray | null;
  /** The y of each column, if it is an image or another grid. */
  gridY: Float64Array | null;
  gridYNames: string[] | null;
  gridDates: DateTimeArray | null;
  /** What else a figure has for each x, such as `z` or the lengths of error bars. */
  extras: Record<string, NumericArray>;
}

type Native = InstanceType<Exports["File"]>;
type Recorder = ReturnType<Native["load"]>;

/** An open file. Only its headers have been read. */
export class MatFile {
  /** `5` stands for MATLAB's `-v6` and `-v7`. */
  readonly version: "4" | "5" | "7.3";
  readonly #runtime: Runtime;
  readonly #source: Source;
  readonly #options: ReadOptions;
  #opened: { core: Core; file: Native } | null;

  /** @internal */
  constructor(runtime: Runtime, source: Source, options: ReadOptions) {
    this.#runtime = runtime;
    this.#source = source;
    this.#options = options;
    this.#opened = null;
    try {
      this.#opened = this.#open();
      this.version = this.#call((file) => file.version()) as this["version"];
    } catch (error) {
      this.#release();
      throw error;
    }
  }

  list(): VariableInfo[] {
    return JSON.parse(this.#call((file) => file.list())) as VariableInfo[];
  }

  /** What the headers show to be wrong. A file that is cut short lists only some variables. */
  damage(): string[] {
    return this.#call((file) => file.damage());
  }

  /** Every variable. */
  load(): Struct {
    return this.#decode((file) => file.load(), variablesOf);
  }

  /** Every variable that is intact. Each fault is a warning. */
  salvage(): Struct {
    return this.#decode((file) => file.salvage(), variablesOf);
  }

  /** A variable or a part of one, such as `runs(3).name` or `x(1:10, :)`. Paths count from 1. */
  read(path: string): Value {
    return this.#read(path, false);
  }

  /** The same for numbers or logicals, which stay an array even if there is only one. */
  readArray(path: string): NumericArray {
    const value = this.#read(path, true);
    if (value instanceof NumericArray) return value;
    const message = `${path} is not a full array of numbers or logicals; read() gives any value`;
    throw new MatError("mismatch", message, { path });
  }

  /** Describes every signal, or those that match names or patterns such as `motor.*`. */
  listSignals(...patterns: string[]): SignalInfo[] {
    return this.#signals(patterns, false, () => ({}));
  }

  /** The same, with their samples. */
  signals(...patterns: string[]): Signal[] {
    return this.#signals(patterns, true, samplesOf);
  }

  /** What was read stays valid. */
  close(): void {
    if (this.#opened) this.#release();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #release(): void {
    const opened = this.#opened;
    this.#opened = null;
    this.#source.close?.();
    if (opened && !opened.core.isBroken) opened.core.call(() => opened.file.free());
    this.#runtime.trim();
  }

  #open() {
    const [core, options] = [this.#runtime.core(), JSON.stringify(this.#options, withoutInfinity)];
    return { core, file: core.call(({ File }) => new File(this.#source, options)) };
  }

  #call<T>(work: (file: Native) => T): T {
    if (!this.#opened) throw new MatError("invalid-input", "the file is closed");
    if (this.#opened.core.isBroken) this.#opened = this.#open();
    const { core, file } = this.#opened;
    const [result, warnings] = core.call(() => [work(file), file.warnings()] as const);
    warn(warnings, this.#options);
    return result;
  }

  #decode<T>(record: (file: Native) => Recorder, decode: (loader: Loader) => T): T {
    const [result, warnings] = this.#call((file) => {
      const recorder = record(file);
      try {
        const loader = new Loader(recorder.tape());
        return [decode(loader), loader.finish()] as const;
      } finally {
        recorder.free();
      }
    });
    warn(warnings, this.#options);
    return result;
  }

  #read(path: string, keepsArray: boolean): Value {
    requireTexts([path], "a path");
    const record = (file: Native) => file.read(path, keepsArray);
    return this.#decode(record, (loader) => loader.value());
  }

  #signals<T>(patterns: string[], withSamples: boolean, rest: (loader: Loader) => T) {
    requireTexts(patterns, "a signal's name or pattern");
    const signal = (loader: Loader) => ({
      ...(JSON.parse(loader.tape.text()) as SignalInfo),
      ...rest(loader),
    });
    return this.#decode(
      (file) => file.signals(patterns, withSamples),
      (loader) => loader.tape.list(() => signal(loader)),
    );
  }
}

function variablesOf(loader: Loader): Struct {
  return loader.variables();
}

function samplesOf(loader: Loader): Omit<Signal, keyof SignalInfo> {
  const { tape } = loader;
  const names = () => (tape.flag() ? tape.texts() : null);
  const dates = () => (tape.flag() ? (loader.value() as DateTimeArray) : null);
  const numbers = () => loader.value() as NumericArray;
  return {
    x: tape.array(),
    gridY: tape.optionalArray(),
    y: numbers(),
    xNames: names(),
    dates: dates(),
    gridYNames: names(),
    gridDates: dates(),
    extras: Object.fromEntries(tape.list(() => [tape.text(), numbers()] as const)),
  };
}

function requireTexts(texts: unknown[], what: string): void {
  if (texts.some((text) => typeof text !== "string")) {
    throw new MatError("invalid-input", `${what} must be a string`);
  }
}

/** JSON would write it as `null`, which stands for the default. */
function withoutInfinity(_key: string, value: unknown): unknown {
  if (value === Infinity) return Number.MAX_SAFE_INTEGER;
  return typeof value === "bigint" || Number.isNaN(value) ? String(value) : value;
}
