// What Node and browsers have in common.

export { type ErrorKind, MatError } from "./errors.ts";
export type { MatFile, Signal, SignalInfo, VariableInfo } from "./file.ts";
export type { ReadOptions, SaveOptions } from "./options.ts";
export * from "./values.ts";
