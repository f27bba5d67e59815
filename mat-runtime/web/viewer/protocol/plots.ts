// The requests that `src/viewer/plots` answers. Lengths are in pixels, and texts are ready to be shown.

import type { Saved, Stretch } from "./values.ts";

export interface Filter {
  /** Words that are all in a signal's name or description. `*` and `?` are wildcards. */
  text: string;
  withParameters: boolean;
}

export interface SignalRow {
  name: string;
  label: string;
  /** Its length or its value, its unit and its description. */
  details: string;
}

export interface SignalPage {
  total: number;
  matching: number;
  hasParameters: boolean;
  /** One to show before the user has chosen. */
  suggested: string | null;
  rows: SignalRow[];
  warnings: string[];
}

export type Look = "lines" | "heatMap" | "picture";

export type Subject =
  /** Those of one unit share a panel, unless they are set apart. */
  | { type: "signals"; names: readonly string[]; apart: boolean }
  /** With no look, it gets the clearest. */
  | { type: "value"; path: string; look: Look | null }
  /** With no path, it is the figure of a `.fig`. */
  | { type: "figure"; path: string | null };

export type Pair = readonly [number, number];

/** The lowest and the highest value that the user chose, by the key of their axis. */
export type Zoom = Readonly<Record<string, Pair>>;

export interface Side {
  /** Axes with one key move together. */
  key: string;
  limits: Pair;
  isLog: boolean;
  isReversed: boolean;
}

export interface Panel {
  index: number;
  /** Of its data, without the labels. */
  rect: readonly [left: number, top: number, width: number, height: number];
  x: Side;
  y: Side;
  right: Side | null;
  /** Whether y fits itself to what a zoom of x shows. */
  isYFitted: boolean;
}

export interface Drawn {
  /** In the page's colours, unless it is a figure with its own. */
  svg: string;
  /** It exceeds the space if the panels would be too small. */
  size: Pair;
  /** Those that can be zoomed and read, which polar and three-dimensional ones cannot. */
  panels: Panel[];
  /** What the user may choose from. */
  looks: Look[];
  look: Look | null;
  warnings: string[];
}

/** An x and a y that are pointed at, or a place as it was typed. */
export type Probe = Pair | string;

export interface ReadoutRow {
  name: string;
  colour: string | null;
  value: string;
  unit: string;
  /** Such as whether the value is a sample, or lies between two. */
  note: string;
  /** Where the value is in the plot. */
  marks: { panel: number; isOnRight: boolean; at: Pair }[];
}

export interface Readout {
  /** What is typed to read a value, such as `time (s)`. */
  prompt: string;
  /** The place, as it would be typed. */
  text: string;
  /** Where the place is. It has no y if its x is all that counts. */
  x: number | null;
  y: number | null;
  rows: ReadoutRow[];
}

/** Only signals are saved as data. */
export type PlotFormat = "svg" | "png" | "csv" | "parquet" | "npz" | "json";

interface About {
  subject: Subject;
  zoom: Zoom;
}

export interface PlotRequests {
  "plots.signals": (_: { filter: Filter; rows: Stretch }) => SignalPage;
  /** Of a signal in the list with no filter. */
  "plots.position": (_: { name: string }) => number;
  "plots.draw": (_: About & { space: Pair }) => Drawn;
  /** With no probe, only constants have a value. */
  "plots.read": (_: About & { panel: Panel; probe: Probe | null }) => Readout;
  "plots.save": (_: About & { space: Pair; format: PlotFormat }) => Saved;
}
