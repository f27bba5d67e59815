// Bytes in rows, of which only those on screen are read.

import { clamp, element, fill, uniqueId } from "../parts/element.ts";
import { coalesced, failure } from "../parts/loading.ts";
import { Scroller, type Visible } from "../parts/scroller.ts";
import type { Extent, Spot } from "../protocol/bytes.ts";
import type { Session } from "../protocol/index.ts";

const ROW_HEIGHT = 22;
/** Bytes that are read before and after those on screen. */
const MARGIN = 1024;

function holds(extent: Extent, { inside, offset }: Spot): boolean {
  const past = offset - extent.offset;
  return inside === extent.inside && past >= 0 && past < extent.length;
}

export class Hex {
  readonly element: HTMLElement;
  readonly #session: Session;
  readonly #onChoose: (spot: Spot) => void;
  readonly #scroller = new Scroller(ROW_HEIGHT, (visible) => this.#draw(visible));
  readonly #problem = element("div");
  readonly #ruler = element("span", { class: "ruler", "aria-hidden": "true" });
  readonly #cursorId = uniqueId();
  #cursor: Spot = { inside: null, offset: 0 };
  #length = 0;
  #columns = 16;
  #marked: Extent | null = null;
  #faults: Extent[] = [];
  #read = { inside: null as number | null, offset: 0, length: 0, bytes: [] as number[] };

  constructor(session: Session, onChoose: (spot: Spot) => void) {
    this.#session = session;
    this.#onChoose = onChoose;
    const grid = this.#scroller.element;
    Object.assign(grid, { role: "grid", tabIndex: 0, ariaLabel: "Bytes" });
    grid.addEventListener("keydown", (event) => this.#onKey(event));
    // Rows are replaced as answers come, so a click may not end on the byte where it began.
    grid.addEventListener("mousedown", ({ target }) => {
      const offset = target instanceof HTMLElement && target.dataset.offset;
      if (!offset) return;
      this.focus();
      this.#choose(Number(offset));
    });
    this.element = element("div", { class: "hex mono" }, this.#ruler, this.#problem, grid);
  }

  get cursor(): Spot {
    return this.#cursor;
  }

  focus(): void {
    this.#scroller.element.focus();
  }

  /** Puts the cursor on a byte, among the `length` bytes of the file or of its inflated element. */
  moveTo({ inside, offset }: Spot, length: number): void {
    this.#cursor = { inside, offset: Math.min(offset, length) };
    this.#length = length;
    this.#layOut(true);
  }

  mark(marked: Extent | null, faults: Extent[]): void {
    this.#marked = marked;
    this.#faults = faults;
    this.#draw(this.#scroller.visible);
  }

  #layOut(isCentred: boolean): void {
    // One cell more, for a fault at the very end.
    const rows = Math.ceil((this.#length + 1) / this.#columns);
    this.#scroller.element.ariaRowCount = String(rows);
    this.#scroller.resize({ rows, width: 0 });
    this.#scroller.revealRow(Math.floor(this.#cursor.offset / this.#columns), isCentred);
  }

  #draw({ firstRow, rowCount, cut, width }: Visible): void {
    if (width === 0) return;
    const digits = String(this.#length).length;
    const letters = width / this.#ruler.getBoundingClientRect().width;
    const columns = [16, 8].find((count) => digits + 4 * count + 3 <= letters) ?? 4;
    if (columns !== this.#columns) {
      this.#columns = columns;
      this.#layOut(true);
      return;
    }
    const rows = element("div", { role: "rowgroup" });
    for (let row = firstRow; row < firstRow + rowCount; row++) rows.append(this.#row(row, digits));
    rows.style.marginTop = `${-cut}px`;
    fill(this.#scroller.viewport, rows);
    const cursor = rows.querySelector(`#${this.#cursorId}`);
    this.#scroller.element.setAttribute("aria-activedescendant", cursor?.id ?? "");
    if (this.#missing()) this.#fetch();
  }

  #row(row: number, digits: number): HTMLElement {
    const { inside } = this.#cursor;
    const start = row * this.#columns;
    const heading = element("span", { role: "rowheader" }, String(start).padStart(digits));
    const line = element("div", { role: "row", "aria-rowindex": row + 1 }, heading);
    const text = element("span", { class: "text", "aria-hidden": "true" });
    const bytes = this.#read.inside === inside ? this.#read.bytes : [];
    for (let offset = start; offset < start + this.#columns; offset++) {
      const isByte = offset < this.#length;
      const byte = isByte ? bytes[offset - this.#read.offset] : undefined;
      const isCursor = offset === this.#cursor.offset;
      const isMarked = isByte && !!this.#marked && holds(this.#marked, { inside, offset });
      const isFault = this.#faults.some((fault) =>
        isByte
          ? holds(fault, { inside, offset })
          : offset === this.#length &&
            fault.inside === inside &&
            fault.offset + fault.length > offset,
      );
      const flags = { zero: byte === 0, marked: isMarked, fault: isFault, cursor: isCursor };
      const classes = Object.entries(flags).flatMap(([name, isSet]) => (isSet ? name : []));
      const both = { class: classes.join(" "), "data-offset": isByte && offset };
      const cell = {
        role: "gridcell",
        id: isCursor && this.#cursorId,
        "aria-selected": `${isMarked}`,
      };
      const pair = byte?.toString(16).padStart(2, "0") ?? (isFault && !isByte ? "end" : "");
      const letter = byte === undefined ? "" : String.fromCharCode(byte).replace(/[^ -~]/, "·");
      line.append(element("span", { ...both, ...cell }, pair));
      text.append(element("span", both, letter));
    }
    line.append(text);
    return line;
  }

  /** What to read, if some of the bytes on screen have not been asked for. */
  #missing(): Extent | null {
    const { firstRow, rowCount } = this.#scroller.visible;
    const { inside } = this.#cursor;
    const first = firstRow * this.#columns;
    const last = Math.min(this.#length, first + rowCount * this.#columns) - 1;
    if (last < first || [first, last].every((offset) => holds(this.#read, { inside, offset }))) {
      return null;
    }
    const offset = Math.max(0, first - MARGIN);
    return { inside, offset, length: last + MARGIN - offset };
  }

  readonly #fetch = coalesced(async () => {
    const wanted = this.#missing();
    if (!wanted) return;
    let bytes: number[] = [];
    try {
      bytes = await this.#session.ask("bytes.read", wanted);
      fill(this.#problem);
    } catch (error) {
      const retry = (): void => {
        this.#read.length = 0;
        this.#fetch();
      };
      fill(this.#problem, failure(error, retry));
    }
    this.#read = { ...wanted, bytes };
    this.#draw(this.#scroller.visible);
  });

  #choose(offset: number): void {
    if (this.#length === 0) return;
    this.#cursor = { ...this.#cursor, offset: clamp(offset, 0, this.#length - 1) };
    this.#layOut(false);
    this.#onChoose(this.#cursor);
  }

  #onKey(event: KeyboardEvent): void {
    const { offset } = this.#cursor;
    const column = offset % this.#columns;
    const page = this.#scroller.rowsPerPage * this.#columns;
    const isFar = event.ctrlKey || event.metaKey;
    const steps: Record<string, number> = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -this.#columns,
      ArrowDown: this.#columns,
      PageUp: -page,
      PageDown: page,
      Home: isFar ? -Infinity : -column,
      End: isFar ? Infinity : this.#columns - 1 - column,
    };
    const step = steps[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    this.#choose(offset + step);
  }
}
