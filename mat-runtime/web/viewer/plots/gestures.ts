// What the pointer, fingers and keys do to a plot.

import { clamp, element } from "../parts/element.ts";
import type { Pair, Panel } from "../protocol/plots.ts";
import { pixelsAt, sharesAt, zoomed } from "./scale.ts";

/** A press that moves less is a click. */
const SLACK = 5;
const ARROWS: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOM_KEYS: Record<string, number> = { "+": 2, "=": 2, "-": 0.5 };

export const KEYS =
  "Arrow keys move the cursor, and with Shift the plot. + and − zoom, 0 resets, and Page Up and Page Down choose a panel.";
export const HINT =
  "Scroll or pinch to zoom, drag to pan, Shift and drag to zoom to a box. Click to keep a reading.";

/** Places are in shares of a panel, from its bottom left corner. */
export interface Steered {
  readonly panels: readonly Panel[];
  /** The one that was used last. */
  readonly panel: Panel | undefined;
  /** Where the reading that is kept is in that one, if it shows. */
  readonly cursor: Pair | null;
  /** Shows these stretches. `isBox` if the user asked for just that y, also where it fits itself. */
  view(panel: Panel, x: Pair, y: Pair, isBox?: boolean): void;
  reset(): void;
  hover(place: { panel: Panel; at: Pair } | null): void;
  keep(panel: Panel, at: Pair): void;
}

/** Around the cursor, or else the middle. */
export function zoomBy(plot: Steered, factor: number): void {
  const [x, y] = plot.cursor ?? [0.5, 0.5];
  if (plot.panel) plot.view(plot.panel, zoomed(x, factor), zoomed(y, factor));
}

export function listenToKeys(target: HTMLElement, plot: Steered): void {
  // The reading snaps to samples, so the cursor could otherwise never leave one.
  let own: Pair | null = null;
  target.addEventListener("blur", () => (own = null));
  target.addEventListener("pointerdown", () => (own = null));
  target.addEventListener("keydown", (event) => {
    const { panel, panels } = plot;
    if (!panel || event.altKey || event.ctrlKey || event.metaKey) return;
    const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
    const [x, y] = own ?? plot.cursor ?? [0.5, 0.5];
    if (arrow && !event.shiftKey) {
      own = [clamp(x + arrow[0] / 100, 0, 1), clamp(y + arrow[1] / 50, 0, 1)];
      plot.keep(panel, own);
    } else if (event.key === "PageUp" || event.key === "PageDown") {
      const next = panels.at(
        (panels.indexOf(panel) + (event.key === "PageUp" ? -1 : 1)) % panels.length,
      );
      plot.keep(next ?? panel, [x, y]);
    } else {
      own = null;
      if (arrow)
        plot.view(panel, [arrow[0] / 5, 1 + arrow[0] / 5], [arrow[1] / 5, 1 + arrow[1] / 5]);
      else if (factor) zoomBy(plot, factor);
      else if (event.key === "0" || event.key === "Home") plot.reset();
      else return;
    }
    event.preventDefault();
  });
}

/** The picture starts at the corner of `target`. */
export function listenToPointers(target: HTMLElement, plot: Steered): void {
  const pointers = new Map<number, Pair>();
  const box = element("div", { class: "box", hidden: true });
  target.append(box);
  let press: { panel: Panel; start: Pair; isBox: boolean; hasMoved: boolean } | null = null;

  const pixels = ({ clientX, clientY }: MouseEvent): Pair => {
    const { left, top } = target.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const placeOf = (event: MouseEvent) =>
    plot.panels
      .map((panel) => ({ panel, at: sharesAt(panel, pixels(event)) }))
      .findLast(({ at }) => at.every((share) => share >= 0 && share <= 1));
  const boxTo = (panel: Panel, start: Pair, end: Pair): [Pair, Pair] => {
    const [from, to] = [sharesAt(panel, start), sharesAt(panel, end)];
    const along = (side: 0 | 1): Pair => {
      const ends = [from[side], clamp(to[side], 0, 1)];
      // A flat box zooms only the other side.
      return Math.abs(end[side] - start[side]) < 3 * SLACK
        ? [0, 1]
        : [Math.min(...ends), Math.max(...ends)];
    };
    return [along(0), along(1)];
  };
  /** The middle of the fingers, and how far they are apart. */
  const grip = (panel: Panel): { at: Pair; spread: number } => {
    const [first = [0, 0], second = first] = pointers.values();
    const at = sharesAt(panel, [(first[0] + second[0]) / 2, (first[1] + second[1]) / 2]);
    return { at, spread: Math.max(SLACK, Math.hypot(first[0] - second[0], first[1] - second[1])) };
  };

  target.addEventListener("pointerdown", (event) => {
    const panel = press?.panel ?? placeOf(event)?.panel;
    if (!panel || event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixels(event));
    press = { panel, start: pixels(event), isBox: event.shiftKey, hasMoved: pointers.size > 1 };
  });
  target.addEventListener("pointermove", (event) => {
    if (!press || !pointers.has(event.pointerId)) {
      const place = placeOf(event) ?? null;
      target.classList.toggle("on-data", place !== null);
      if (event.pointerType !== "touch") plot.hover(place);
      return;
    }
    const [{ panel, start }, now] = [press, pixels(event)];
    press.hasMoved ||= Math.hypot(now[0] - start[0], now[1] - start[1]) > SLACK;
    if (!press.hasMoved) return;
    if (press.isBox) {
      const [x, y] = boxTo(panel, start, now);
      const [[left, top], [right, bottom]] = [
        pixelsAt(panel, [x[0], y[1]]),
        pixelsAt(panel, [x[1], y[0]]),
      ];
      place(box, [left, top, right - left, bottom - top]);
      box.hidden = false;
      return;
    }
    const before = grip(panel);
    pointers.set(event.pointerId, now);
    const after = grip(panel);
    const factor = after.spread / before.spread;
    const along = (side: 0 | 1): Pair => {
      const from = before.at[side] - after.at[side] / factor;
      return [from, from + 1 / factor];
    };
    plot.view(panel, along(0), along(1));
  });
  const release = (event: PointerEvent): void => {
    if (!press || !pointers.delete(event.pointerId) || pointers.size > 0) return;
    const { panel, start, isBox, hasMoved } = press;
    [press, box.hidden] = [null, true];
    if (event.type === "pointercancel") return;
    if (!hasMoved) plot.keep(panel, sharesAt(panel, start));
    else if (isBox) plot.view(panel, ...boxTo(panel, start, pixels(event)), true);
  };
  target.addEventListener("pointerup", release);
  target.addEventListener("pointercancel", release);
  target.addEventListener("pointerleave", () => plot.hover(null));
  target.addEventListener("dblclick", () => plot.reset());
  target.addEventListener(
    "wheel",
    (event) => {
      const place = placeOf(event);
      const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
      // A figure that is wider than the screen is scrolled until it is zoomed.
      if (!place || (isSideways && !target.matches(".pans-x"))) return;
      event.preventDefault();
      const { panel, at } = place;
      const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
      if (isSideways) {
        const shift = (event.deltaX * unit) / panel.rect[2];
        plot.view(panel, [shift, 1 + shift], [0, 1]);
      } else {
        // A pinch on a touchpad comes as small turns of the wheel, with Control.
        const factor = 2 ** clamp((-event.deltaY * unit) / (event.ctrlKey ? 60 : 240), -1, 1);
        plot.view(panel, zoomed(at[0], factor), zoomed(at[1], factor));
      }
    },
    { passive: false },
  );
}

export function place(target: HTMLElement, [left, top, width, height]: Panel["rect"]): HTMLElement {
  for (const [name, length] of Object.entries({ left, top, width, height })) {
    target.style.setProperty(name, `${String(length)}px`);
  }
  return target;
}
