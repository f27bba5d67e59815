// An ARIA grid of any size, which asks only for the cells on screen and a margin around them.

import "./grid.css";
import { clamp, element, fill, uniqueId } from "../parts/element.ts";
import { coalesced } from "../parts/loading.ts";
import { Scroller, type Visible } from "../parts/scroller.ts";
import type { Cells, GridShape, Stretch } from "../protocol/values.ts";
import { Columns } from "./columns.ts";

const ROW_HEIGHT = 26;
/** A cell's padding and border, and a little to spare. */
const PADDING = 24;
const SPARE_ROWS = 40;
const SPARE_COLUMNS = 4;
const LARGEST_SHARE_OF_LABELS = 0.45;

export interface GridOptions {
  label: string;
  shape: GridShape;
  cells(rows: Stretch, columns: Stretch): Promise<Cells>;
  onChoose(): void;
  /** For Enter, and a double click. */
  onOpen(): void;
  onError(error: unknown): void;
}

interface Block {
  rows: Stretch;
  columns: Stretch;
}

function covers([first, count]: Stretch, [innerFirst, innerCount]: Stretch): boolean {
  return first <= innerFirst && innerFirst + innerCount <= first + count;
}

function widened([first, count]: Stretch, spare: number): Stretch {
  const start = Math.max(0, first - spare);
  return [start, first - start + count + spare];
}

function indices([first, count]: Stretch): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

function pixels(length: number): string {
  return `${String(length)}px`;
}

const ruler = element("canvas").getContext("2d");

export class Grid {
  readonly element: HTMLElement;
  /** Of the chosen cell. */
  row = 0;
  column = 0;
  readonly #options: GridOptions;
  readonly #scroller = new Scroller(ROW_HEIGHT, (visible) => this.#draw(visible));
  readonly #id = uniqueId();
  readonly #load = coalesced(() => this.#fetch());
  readonly #columns: Columns;
  #labelWidth = 40;
  #loaded: (Block & { cells: Cells; version: number }) | null = null;
  /** Counts the changes to what the cells hold. */
  #version = 0;
  #hasFailed = false;

  constructor(options: GridOptions) {
    this.#options = options;
    this.#columns = new Columns(options.shape.columns);
    this.element = this.#scroller.element;
    this.element.classList.add("grid", "mono");
    this.element.tabIndex = 0;
    this.element.role = "grid";
    this.element.ariaLabel = options.label;
    this.element.ariaReadOnly = "true";
    this.element.ariaRowCount = String(options.shape.rows + 1);
    this.element.ariaColCount = String(options.shape.columns + 1);
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    this.element.addEventListener("mousedown", (event) => this.#onMouseDown(event));
    this.#resize();
  }

  /** Asks for the cells again. */
  refresh(): void {
    this.#version += 1;
    this.#hasFailed = false;
    this.#resize();
  }

  choose(row: number, column: number, isCentred = false): void {
    this.row = clamp(row, 0, this.#options.shape.rows - 1);
    this.column = clamp(column, 0, this.#options.shape.columns - 1);
    this.#scroller.revealRow(this.row, isCentred);
    this.#revealColumn();
    this.#options.onChoose();
  }

  /** Makes a change that may shrink the grid, and keeps the chosen row in sight if it was. */
  keepingRow(change: () => void): void {
    const wasInSight = covers(this.#onScreen().rows, [this.row, 1]);
    change();
    if (wasInSight) this.#scroller.revealRow(this.row);
  }

  #revealColumn(): void {
    this.#scroller.revealSpan(
      this.#columns.start(this.column),
      this.#columns.start(this.column + 1),
    );
  }

  get #fixedWidth(): number {
    return Math.min(
      this.#labelWidth,
      Math.round(this.element.clientWidth * LARGEST_SHARE_OF_LABELS),
    );
  }

  #resize(): void {
    const fixedWidth = this.#fixedWidth;
    const width = fixedWidth + this.#columns.total;
    this.#scroller.resize({
      rows: this.#options.shape.rows,
      width,
      fixedWidth,
      fixedHeight: ROW_HEIGHT,
    });
  }

  #onScreen({ firstRow, rowCount, left, width } = this.#scroller.visible): Block {
    const first = Math.max(0, this.#columns.at(left));
    const last = this.#columns.at(left + width - this.#fixedWidth);
    return { rows: [firstRow, rowCount], columns: [first, last + 1 - first] };
  }

  #has({ rows, columns }: Block): boolean {
    const loaded = this.#loaded;
    return (
      loaded?.version === this.#version &&
      covers(loaded.rows, rows) &&
      covers(loaded.columns, columns)
    );
  }

  async #fetch(): Promise<void> {
    const [wanted, version] = [this.#onScreen(), this.#version];
    if (this.#hasFailed || this.#has(wanted)) return;
    const rows = widened(wanted.rows, SPARE_ROWS);
    const columns = widened(wanted.columns, SPARE_COLUMNS);
    try {
      this.#loaded = { rows, columns, version, cells: await this.#options.cells(rows, columns) };
      this.#fit(this.#loaded.cells, columns[0]);
    } catch (error) {
      this.#hasFailed = true;
      this.#options.onError(error);
    }
  }

  /** Widens the columns, without moving what is on screen out of sight. */
  #fit({ corner, headings, rowLabels, entries }: Cells, firstColumn: number): void {
    const [{ left, width }, { columns }] = [this.#scroller.visible, this.#onScreen()];
    const right = left + width - this.#fixedWidth;
    const isInSight = (column: number) =>
      this.#columns.start(column) >= left - 1 && this.#columns.start(column + 1) <= right + 1;
    const [wasChosenInSight, wasAtEnd] = [
      isInSight(this.column),
      left > 0 && right >= this.#columns.total - 1,
    ];
    const cut = left - this.#columns.start(columns[0]);

    const { fontSize, fontFamily } = getComputedStyle(this.element);
    if (ruler) ruler.font = `${fontSize} ${fontFamily}`;
    const widest = (texts: string[]) =>
      PADDING + Math.ceil(Math.max(...texts.map((text) => ruler?.measureText(text).width ?? 0)));
    this.#labelWidth = Math.max(this.#labelWidth, widest([corner, ...rowLabels]));
    headings.forEach(({ text }, index) => {
      this.#columns.fit(
        firstColumn + index,
        widest([text, ...entries.map((row) => row[index] ?? "")]),
      );
    });

    this.#resize();
    this.#scroller.scrollLeftTo(wasAtEnd ? Infinity : this.#columns.start(columns[0]) + cut);
    if (wasChosenInSight) this.#revealColumn();
  }

  #draw(visible: Visible): void {
    const block = this.#onScreen(visible);
    const { cells, rows, columns, version } = this.#loaded ?? {};
    const [firstRow, firstColumn] = [rows?.[0] ?? 0, columns?.[0] ?? 0];
    const fixedWidth = this.#fixedWidth;
    const shift = this.#columns.start(block.columns[0]) - visible.left;

    /** The headings are row -1. */
    const line = (row: number, label: string, texts: string[] | undefined) => {
      const isHead = row < 0;
      const fixed = element(
        "div",
        {
          role: isHead ? "columnheader" : "rowheader",
          "aria-colindex": 1,
          class: row === this.row && "chosen",
        },
        label,
      );
      fixed.style.width = pixels(fixedWidth);
      fixed.style.marginRight = pixels(shift);
      const entries = indices(block.columns).map((column) => {
        const isChosen = column === this.column && (isHead || row === this.row);
        const entry = element(
          "div",
          {
            role: isHead ? "columnheader" : "gridcell",
            "aria-colindex": column + 2,
            "aria-selected": isChosen && !isHead && "true",
            id: isChosen && !isHead && `${this.#id}-${String(row)}-${String(column)}`,
          },
          texts?.[column - firstColumn] ?? "",
        );
        entry.classList.toggle("chosen", isChosen);
        entry.classList.toggle("numeric", cells?.headings[column - firstColumn]?.isNumeric ?? true);
        entry.style.width = pixels(this.#columns.width(column));
        return entry;
      });
      const stripe = isHead ? "head" : row % 2 === 1 && "striped";
      return element(
        "div",
        { role: "row", "aria-rowindex": row + 2, class: stripe },
        fixed,
        ...entries,
      );
    };
    const head = line(
      -1,
      cells?.corner ?? "",
      cells?.headings.map(({ text }) => text),
    );
    head.style.marginBottom = pixels(-visible.cut);
    const body = indices(block.rows).map((row) =>
      line(row, cells?.rowLabels[row - firstRow] ?? "", cells?.entries[row - firstRow]),
    );
    fill(this.#scroller.viewport, head, ...body);

    const chosen = this.element.querySelector("[aria-selected]");
    if (chosen) this.element.setAttribute("aria-activedescendant", chosen.id);
    else this.element.removeAttribute("aria-activedescendant");
    this.element.classList.toggle("is-stale", cells !== undefined && version !== this.#version);
    if (!this.#has(block)) this.#load();
  }

  #onMouseDown(event: MouseEvent): void {
    const cell = event.target instanceof Element && event.target.closest("[role=gridcell]");
    if (!cell || event.button !== 0) return;
    // The cell is drawn anew, so the browser would not focus what holds it, or report a double click.
    event.preventDefault();
    this.element.focus({ preventScroll: true });
    if (event.detail === 2 && cell.ariaSelected) this.#options.onOpen();
    else this.choose(Number(cell.parentElement?.ariaRowIndex) - 2, Number(cell.ariaColIndex) - 2);
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey) return;
    if (event.key === "Enter") this.#options.onOpen();
    const isFar = event.ctrlKey || event.metaKey;
    const [step, page] = [isFar ? Infinity : 1, this.#scroller.rowsPerPage];
    const moves: Record<string, [down: number, across: number]> = {
      ArrowUp: [-step, 0],
      ArrowDown: [step, 0],
      ArrowLeft: [0, -step],
      ArrowRight: [0, step],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [isFar ? -Infinity : 0, -Infinity],
      End: [isFar ? Infinity : 0, Infinity],
    };
    const move = moves[event.key];
    if (!move) return;
    event.preventDefault();
    this.choose(this.row + move[0], this.column + move[1]);
  }
}
