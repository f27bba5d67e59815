// A list on the left and a view on the right. On a narrow screen the list is above the view.

import "./panes.css";
import { clamp, element, fill } from "./element.ts";

const NARROWEST = 180;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -24, ArrowRight: 24 };

export interface Panes {
  /** Each is a flex column of a fixed size, in which a `Tree` or a `Scroller` takes the space that is left. */
  left: HTMLElement;
  right: HTMLElement;
}

/** Fills `host`. The labels name the two regions for a screen reader. */
export function panes(
  host: HTMLElement,
  leftLabel: string,
  rightLabel: string,
  leftWidth = 340,
): Panes {
  const left = element("section", { class: "pane left", "aria-label": leftLabel });
  const right = element("section", { class: "pane right", "aria-label": rightLabel });
  const divider = element("div", {
    class: "divider",
    role: "separator",
    tabindex: 0,
    "aria-orientation": "vertical",
    "aria-label": `Width of ${leftLabel}`,
  });
  const both = element("div", { class: "panes" }, left, divider, right);
  const setWidth = (wanted: number): void => {
    const width = Math.round(clamp(wanted, NARROWEST, innerWidth * 0.6));
    both.style.setProperty("--left", `${String(width)}px`);
    divider.ariaValueNow = String(Math.round((100 * width) / innerWidth));
  };
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", (event) => {
    if (divider.hasPointerCapture(event.pointerId))
      setWidth(event.clientX - both.getBoundingClientRect().left);
  });
  divider.addEventListener("keydown", (event) => {
    const step = KEY_STEPS[event.key];
    if (step) setWidth(left.offsetWidth + step);
  });
  setWidth(leftWidth);
  fill(host, both);
  return { left, right };
}
