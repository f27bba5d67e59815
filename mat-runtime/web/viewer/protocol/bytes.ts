// The requests that `src/viewer/bytes` answers. Texts are ready to be shown.

import type { At } from "./values.ts";

/** Where a byte is. */
export interface Spot {
  /** The offset of the compressed element whose inflated bytes `offset` is in, or null for the file's own. */
  inside: number | null;
  offset: number;
}

export interface Extent extends Spot {
  /** It is 0 for a remark, which has no bytes. In a damaged file it may reach past the end. */
  length: number;
}

/** A field, a part that has fields, or a group that stands for many of either. */
export interface Field {
  label: string;
  /** The label in full, such as `run{3}.gain` for `.gain`. */
  title: string;
  text: string;
  /** The manual's words, with code between backticks. One that has a name is about what holds the field. */
  manual: [name: string, words: string][];
  extent: Extent;
  /** Whether it is a fault, or the walk through it ends in one. */
  hasFault: boolean;
  /** Its index, if it is a variable. */
  variable: number | null;
  hasChildren: boolean;
}

export interface Finding {
  /** What is `unread` is of an unknown kind or too large, and so may be intact. */
  severity: "damage" | "unread" | "warning";
  message: string;
  spot: Spot | null;
}

export interface Checked {
  summary: string;
  /** Otherwise `bytes.check` may find more. */
  isComplete: boolean;
  /** By the index of each variable, and null for one that was not checked. */
  states: ("intact" | "damaged" | "unread" | null)[];
  /** The gravest first. */
  findings: Finding[];
}

export interface ByteRequests {
  /** What the headers show. A small file is checked without waiting to be asked. */
  "bytes.overview"(args: null): { isSmall: boolean; headers: Checked };
  /** Decodes all of the file. */
  "bytes.check"(args: null): Checked;
  "bytes.children"(args: { at: At }): Field[];
  /** The innermost field that has a byte, or `[]`. For a finding, it is where the walk breaks. */
  "bytes.locate"(args: { spot: Spot; isFinding: boolean }): At;
  /** Of the file, or of what a compressed element inflates to. */
  "bytes.length"(args: { inside: number | null }): number;
  /** Fewer bytes come at the end, and where the data cannot be inflated. */
  "bytes.read"(args: Extent): number[];
}
