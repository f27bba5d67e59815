// Between pixels and values, and the limits that a gesture leads to.

import { clamp } from "../parts/element.ts";
import type { Pair, Panel, Side } from "../protocol/plots.ts";

/** On a scale where equal steps are equally long. */
function even({ isLog }: Side, value: number): number {
  return isLog ? Math.log10(value) : value / 2;
}

/** How far a value is from the left or the bottom of a panel, from 0 to 1. */
export function shareOf(side: Side, value: number): number {
  const [low, high] = [even(side, side.limits[0]), even(side, side.limits[1])];
  const share = (even(side, value) - low) / (high - low);
  return side.isReversed ? 1 - share : share;
}

export function valueAt(side: Side, share: number): number {
  const [low, high] = [even(side, side.limits[0]), even(side, side.limits[1])];
  const value = low + (high - low) * (side.isReversed ? 1 - share : share);
  return side.isLog ? 10 ** value : value * 2;
}

export function sharesAt({ rect: [left, top, width, height] }: Panel, [x, y]: Pair): Pair {
  return [(x - left) / width, 1 - (y - top) / height];
}

export function pixelsAt({ rect: [left, top, width, height] }: Panel, [x, y]: Pair): Pair {
  return [left + x * width, top + (1 - y) * height];
}

/** The limits that show these shares of a side. Null if doubles cannot tell them apart, or hold them. */
export function limitsOf(side: Side, [from, to]: Pair): Pair | null {
  const ends = [valueAt(side, from), valueAt(side, to)];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const isWide = high - low > Math.max(1e-13 * Math.max(-low, high), 1e-300);
  return isWide && Number.isFinite(low) && Number.isFinite(high) && !(side.isLog && low <= 0)
    ? [low, high]
    : null;
}

/** Moves shares into those of `whole`. Null if they span all of that. */
export function within(side: Side, [from, to]: Pair, whole: Pair): Pair | null {
  const ends = whole.map((limit) => shareOf(side, limit));
  const [first, last, length] = [Math.min(...ends), Math.max(...ends), to - from];
  if (length >= (last - first) * (1 - 1e-9)) return null;
  const start = clamp(from, first, last - length);
  return [start, start + length];
}

/** The shares that show when a side is made `factor` times as large around a share. */
export function zoomed(around: number, factor: number): Pair {
  return [around - around / factor, around + (1 - around) / factor];
}
