// Carries what a JavaScript value leaves out from a load to a save.

import type { NumericClass } from "./values.ts";

/** What a primitive was, unless it was a double, a logical or a row of characters. */
export type Kind = Exclude<NumericClass, "logical"> | "string" | "emptyRow" | "symbol" | "literal";

export interface Origin {
  /** By their key in this holder. */
  kinds?: Map<unknown, Kind>;
  /** The same for the keys of a map. */
  keyKinds?: Map<unknown, Kind>;
  /** The stored name for each key in their order, if an object cannot keep both. */
  names?: Map<string, string>;
  globals?: Set<string>;
  /** See `template` in `src/tape.rs`. */
  template?: Uint8Array | null;
  isFixedPoint?: boolean;
  isDictionary?: boolean;
  /** Of a column, in the template of its table. */
  formerName?: string;
}

export const origins = new WeakMap<object, Origin>();

export function note<T extends object>(value: T, origin: Origin): T {
  origins.set(value, Object.assign(origins.get(value) ?? {}, origin));
  return value;
}
