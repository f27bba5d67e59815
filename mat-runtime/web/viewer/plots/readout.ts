// The values at a place, as a table and as marks on the plot.

import { element } from "../parts/element.ts";
import type { Pair, Panel, Readout, ReadoutRow } from "../protocol/plots.ts";
import { place } from "./gestures.ts";
import { pixelsAt, shareOf } from "./scale.ts";

function coloured(className: string, colour: string | null): HTMLElement {
  const made = element("span", { class: className });
  made.style.background = colour ?? "";
  return made;
}

export function tableOf(rows: ReadoutRow[]): HTMLElement {
  const line = ({ name, colour, value, unit, note }: ReadoutRow) =>
    element(
      "tr",
      {},
      element(
        "th",
        { scope: "row", title: name },
        colour !== null && coloured("swatch", colour),
        name,
      ),
      element(
        "td",
        { class: "value" },
        value,
        value !== "" && unit !== "" && element("span", {}, ` ${unit}`),
      ),
      element("td", { class: "soft", title: note }, note),
    );
  return element("table", {}, element("tbody", {}, ...rows.map(line)));
}

export function isInside(share: number): boolean {
  return share > -1e-6 && share < 1 + 1e-6;
}

/** A rule at its x in each panel that shares that of `own`, and a dot for each value. */
export function marksOf(
  { x, y, rows }: Readout,
  own: Panel,
  panels: readonly Panel[],
): HTMLElement[] {
  const ruled = x === null || y !== null ? [] : panels.filter((panel) => panel.x.key === own.x.key);
  const rules = ruled.flatMap((panel) => {
    const share = shareOf(panel.x, x ?? 0);
    const [left, top] = pixelsAt(panel, [share, 1]);
    return isInside(share)
      ? place(element("span", { class: "rule" }), [left, top, 1, panel.rect[3]])
      : [];
  });
  const dots = rows.flatMap(({ marks, colour }) =>
    marks.flatMap(({ panel: index, isOnRight, at }) => {
      const panel = panels.find((each) => each.index === index);
      if (!panel) return [];
      const shares: Pair = [
        shareOf(panel.x, at[0]),
        shareOf((isOnRight && panel.right) || panel.y, at[1]),
      ];
      return shares.every(isInside)
        ? place(coloured("dot", colour), [...pixelsAt(panel, shares), 11, 11])
        : [];
    }),
  );
  return [...rules, ...dots];
}
