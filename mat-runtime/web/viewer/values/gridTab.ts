// A grid with its controls, and the chosen cell in full below it.

import { button, checkbox, element, fill, grouped } from "../parts/element.ts";
import { coalesced, failure } from "../parts/loading.ts";
import type { CellPlace, GridShape } from "../protocol/values.ts";
import { copyButton } from "./copy.ts";
import { Grid } from "./grid.ts";
import type { Subject } from "./subject.ts";

export interface GridTab {
  controls: HTMLElement;
  /** For a new slice. */
  refresh(): void;
  goTo(place: CellPlace): void;
}

/** It holds for the next value too. */
let allDigits = false;

export function mountGrid(
  host: HTMLElement,
  subject: Subject,
  shape: GridShape,
  setSlice: (slice: readonly number[]) => void,
): GridTab {
  const { session, at } = subject;
  const hasCells = shape.rows > 0 && shape.columns > 0;
  const problem = element("div");
  const onError = (error: unknown) => fill(problem, failure(error, refresh));
  const readCell = () =>
    session.ask("values.cell", { at, row: grid.row, column: grid.column, slice: subject.slice });
  const openCell = () => void readCell().then((cell) => cell.at && subject.open(cell.at), onError);

  const label = element("span", { class: "mono soft" });
  const text = element("div", { class: "mono text" });
  const open = button("Open", openCell, { hidden: true });
  const copy = copyButton(async () => (await readCell()).text);
  const bar = element(
    "div",
    { class: "cell", role: "group", "aria-label": "Chosen cell" },
    label,
    text,
    open,
    copy,
  );
  const showCell = coalesced(async () => {
    if (!hasCells) return;
    try {
      const cell = await readCell();
      grid.keepingRow(() => {
        label.textContent = label.title = cell.label;
        text.textContent = cell.text;
        open.hidden = cell.at === null;
      });
    } catch (error) {
      label.textContent = text.textContent = "";
      onError(error);
    }
  });

  const grid: Grid = new Grid({
    label: subject.name,
    shape,
    cells: (rows, columns) =>
      session.ask("values.cells", { at, slice: subject.slice, rows, columns, allDigits }),
    onChoose: () => (problem.hasChildNodes() ? refresh() : showCell()),
    onOpen: openCell,
    onError,
  });
  grid.element.addEventListener("keydown", (event) => {
    if (event.key === "c" && (event.ctrlKey || event.metaKey)) copy.click();
  });

  function refresh(): void {
    fill(problem);
    grid.refresh();
    showCell();
  }

  function goTo({ row, column, slice }: CellPlace): void {
    if (slice.length > 0) setSlice(slice);
    grid.choose(row, column, true);
    grid.element.focus();
  }

  const digits = checkbox("All digits", allDigits, (isChecked) => {
    allDigits = isChecked;
    refresh();
  });
  fill(host, problem, grid.element, hasCells && bar);
  refresh();
  const controls = element(
    "div",
    { class: "controls push" },
    digits,
    hasCells && goToField(shape, grid, goTo),
  );
  return { controls, refresh, goTo };
}

function goToField(
  { rows, columns, further }: GridShape,
  grid: Grid,
  goTo: (place: CellPlace) => void,
): HTMLElement {
  const input = element("input", {
    "aria-label": "Go to cell",
    placeholder: "Go to row, column",
    autocomplete: "off",
    enterkeyhint: "go",
  });
  const sizes = [rows, columns, ...further];
  input.addEventListener("input", () => input.setCustomValidity(""));
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const typed = input.value.split(/[\s,()]+/).filter((word) => word !== "");
    if (typed.length === 1 && rows === 1) typed.unshift("1");
    const indices = typed.map((word, axis) => Number(word === "end" ? sizes[axis] : word) - 1);
    const fits = (index: number, axis: number) =>
      Number.isInteger(index) && index >= 0 && index < (sizes[axis] ?? 0);
    const [row, column = grid.column, ...slice] = indices;
    if (row !== undefined && indices.every(fits)) {
      goTo({ row, column, slice });
      return;
    }
    input.setCustomValidity(
      `Give a row up to ${grouped(rows)} and a column up to ${grouped(columns)}, such as "1, end".`,
    );
    input.reportValidity();
  });
  return input;
}
