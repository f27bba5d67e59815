// The requests that `src/viewer/values` answers. Counts start at 0, and texts are ready to be shown.

/** The way from the top of the tree to a node: its position among the children of each node above it. */
export type At = readonly number[];

/** The first of some rows or columns, and how many are wanted. Those past the end are left out. */
export type Stretch = readonly [first: number, count: number];

export interface Overview {
  /** Such as `Version 7, 4.5 kB, 9 variables`. */
  summary: string;
  /** The text in the header, which says what wrote the file. */
  writer: string;
  /** What the file is best shown as at first. */
  start: "values" | "signals" | "bytes";
  /** What the headers show to be wrong, or why no value can be read at all. */
  damage: string[];
  warnings: string[];
  /** The formats for all of the file. Those that start with `mat` are its versions. */
  formats: Format[];
}

export interface Format {
  id: string;
  /** Such as `Parquet` or `MAT-file, version 7.3`. */
  label: string;
}

export interface TreeNode {
  label: string;
  /** Such as `3×4 double`. It is empty for a group of nodes, and where the text tells it. */
  kind: string;
  /** The value if it is short, or else the start of it. */
  text: string;
  hasChildren: boolean;
  /** Then `text` says what is wrong. */
  isDamaged: boolean;
}

export interface GridShape {
  rows: number;
  columns: number;
  /** The size of each dimension after the second. */
  further: number[];
}

export interface View {
  /** As `mat show` takes it. A group has none, and nor has a value that no path leads to. */
  path: string | null;
  label: string;
  kind: string;
  /** Such as the range and the mean of its numbers, or the description of a table. */
  summary: string;
  /** The tabs that suit the value, the best first. There is at least one. */
  tabs: Tab[];
  /** What `values.save` offers for it. */
  formats: Format[];
  /** Of reading the file so far. */
  warnings: string[];
}

export type Tab =
  | ({ type: "grid" } & GridShape)
  /** A long text comes in several parts. */
  | { type: "text"; parts: number }
  /** For `plots`. `path` is that of the chosen slice, or null for the figure of a `.fig`. */
  | { type: "plot"; path: string | null; isFigure: boolean }
  /** Its children, as a list. */
  | { type: "contents" };

export interface Cells {
  /** The heading of the row labels. */
  corner: string;
  headings: { text: string; isNumeric: boolean }[];
  rowLabels: string[];
  /** By row, then by column. */
  entries: string[][];
}

export interface CellPlace {
  row: number;
  column: number;
  /** An index for each dimension after the second. Those that are not given are 0. */
  slice: readonly number[];
}

export interface Cell {
  /** Such as `samples(3,2)`. */
  label: string;
  /** With every digit, and cut only if it is very long. */
  text: string;
  /** Its node, if the cell holds a value of its own, as in a cell array. */
  at: At | null;
}

export interface Match {
  /** The path of what matches, or the name of a signal. */
  label: string;
  /** The text around the match, if it is not in the label. */
  excerpt: string;
  /** Null for a signal. */
  at: At | null;
  /** Where it is in the node's grid. */
  cell: CellPlace | null;
  /** Where it is in the node's text, in UTF-16 units from the start of a part. */
  text: { part: number; start: number; end: number } | null;
}

export interface Found {
  matches: Match[];
  /** Whether the search stopped at `most` matches. */
  hasMore: boolean;
  /** A sentence for each thing that could not be searched. */
  notSearched: string[];
}

/** A request that writes a file gives the name for it, and what the format had no place for. */
export interface Saved {
  name: string;
  warnings: string[];
}

export interface ValueRequests {
  "values.overview": (_: Record<string, never>) => Overview;
  /** Those of `[]` are the variables. They are never more than 200, since more are put in groups. */
  "values.children": (_: { at: At }) => TreeNode[];
  "values.view": (_: { at: At; slice: readonly number[] }) => View;
  "values.cells": (_: {
    at: At;
    slice: readonly number[];
    rows: Stretch;
    columns: Stretch;
    allDigits: boolean;
  }) => Cells;
  "values.cell": (_: { at: At } & CellPlace) => Cell;
  "values.text": (_: { at: At; part: number }) => string;
  "values.search": (_: { query: string; most: number }) => Found;
  /** Saves a node, or with `[]` the file. CSV and Parquet take only the chosen slice. */
  "values.save": (_: { at: At; slice: readonly number[]; format: string }) => Saved;
}
