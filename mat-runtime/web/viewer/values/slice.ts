// The choice of an index for each dimension after the second.

import { clamp, element, grouped } from "../parts/element.ts";

export interface SliceChoice {
  element: HTMLElement;
  /** Calls `onChange` too. */
  set: (slice: readonly number[]) => void;
}

export function sliceChoice(sizes: number[], onChange: (slice: number[]) => void): SliceChoice {
  let slice = sizes.map(() => 0);
  const set = (wanted: readonly number[]): void => {
    const before = slice;
    slice = sizes.map((size, axis) => clamp(wanted[axis] ?? 0, 0, size - 1));
    axes.forEach(({ inputs }, axis) =>
      inputs.forEach((input) => (input.valueAsNumber = (slice[axis] ?? 0) + 1)),
    );
    if (slice.some((index, axis) => index !== before[axis])) onChange(slice);
  };
  const axes = sizes.map((size, axis) => {
    const name = `Dimension ${String(axis + 3)}`;
    const limits = { min: 1, max: size, value: 1, "aria-label": name };
    const number = element("input", { type: "number", ...limits });
    const slider = element("input", { type: "range", tabindex: -1, ...limits });
    number.style.width = `calc(${String(String(size).length)}ch + 42px)`;
    const take = (input: HTMLInputElement) => () =>
      set(input.value === "" ? slice : slice.with(axis, Math.round(input.valueAsNumber) - 1));
    number.addEventListener("change", take(number));
    slider.addEventListener("input", take(slider));
    const count = element("span", { class: "soft" }, `of ${grouped(size)}`);
    const line = element(
      "div",
      { class: "axis", hidden: size < 2 },
      element("label", {}, name, number),
      count,
      slider,
    );
    return { line, inputs: [number, slider] };
  });
  const lines = axes.map(({ line }) => line);
  return {
    element: element(
      "div",
      { class: "toolbar slice", role: "group", "aria-label": "Slice" },
      ...lines,
    ),
    set,
  };
}
