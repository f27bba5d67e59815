import type { Warnings } from "./options.ts";

/** The broad reason for a {@link MatError}. */
export type ErrorKind =
  /** A read or a write was refused. */
  | "io"
  /** The input is some other kind of file. */
  | "not-mat-file"
  /** The file breaks the format, or is cut short. */
  | "damaged"
  /** The file holds something that is not decoded, or a version cannot hold a value. */
  | "unsupported"
  /** A limit was exceeded, or memory ran out. */
  | "limit"
  /** There is no such variable, field, element or signal. */
  | "not-found"
  /** A value does not have the class or shape that is needed, or does not fit in it. */
  | "mismatch"
  /** An argument is wrong, such as a malformed path. */
  | "invalid-input"
  /** A bug in this package. */
  | "internal";

/** What went wrong, in which value, and at which offset in the file. */
export class MatError extends Error {
  override readonly name = "MatError";
  readonly kind: ErrorKind;
  /** The value concerned, such as `runs(3).name`. */
  readonly path: string | undefined;
  readonly offset: number | undefined;

  constructor(
    kind: ErrorKind,
    message: string,
    details: { path?: string | undefined; offset?: number | undefined; cause?: unknown } = {},
  ) {
    super(message, details);
    this.kind = kind;
    this.path = details.path;
    this.offset = details.offset;
  }
}

/** @internal */
export function warn(messages: string[], { onWarning = console.warn }: Warnings): void {
  for (const message of messages) onWarning(message);
}
