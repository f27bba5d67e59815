// Scrolling through any number of rows and columns.
//
// A browser limits the size of an element. So the content is drawn into a viewport that stays in
// place, and the scroll bars belong to an empty element of bounded size.

import "./scroller.css";
import { clamp, element } from "./element.ts";

/** The most pixels that the browser really scrolls through. */
const LONGEST = 6_000_000;
/** Near each end, the scroll bar follows the content pixel for pixel, so that a gesture can reach it. */
const MARGIN = 100_000;
/** A longer move is taken for a drag of the scroll bar, unless the wheel made it. */
const LONGEST_STEP = 2000;
const GESTURE_PAUSE_MS = 200;

class Axis {
  position = 0;
  #range = 0;
  #nativeRange = 0;
  #native = 0;

  resize(content: number, visible: number): void {
    this.#range = Math.max(0, content - visible);
    this.#nativeRange = Math.max(0, Math.min(content, LONGEST) - visible);
    this.moveTo(this.position);
  }

  moveTo(position: number): void {
    this.position = clamp(position, 0, this.#range);
  }

  /** Moves as little as shows `start` to `end`, or else `start`. */
  show(start: number, end: number, visible: number): void {
    this.moveTo(Math.min(start, Math.max(this.position, end - visible)));
  }

  get isScaled(): boolean {
    return this.#range > this.#nativeRange;
  }

  get wantedNative(): number {
    return rescale(this.position, this.#range, this.#nativeRange);
  }

  placed(native: number): void {
    this.#native = native;
  }

  scrolled(native: number, isWheel: boolean): void {
    const step = native - this.#native;
    this.#native = native;
    if (step === 0) return;
    const isAtEnd = native <= 0 || native >= this.#nativeRange - 1;
    const isStep = this.isScaled && !isAtEnd && (isWheel || Math.abs(step) <= LONGEST_STEP);
    this.moveTo(isStep ? this.position + step : rescale(native, this.#nativeRange, this.#range));
  }
}

function rescale(position: number, from: number, to: number): number {
  if (from === to || position <= MARGIN) return position;
  if (position >= from - MARGIN) return to - (from - position);
  return Math.round(MARGIN + ((position - MARGIN) / (from - 2 * MARGIN)) * (to - 2 * MARGIN));
}

export interface Extent {
  rows: number;
  /** Of all the content in pixels, with any fixed column. */
  width: number;
  /** The pixels that fixed headings take at the top, and that a fixed column takes at the left. */
  fixedHeight?: number;
  fixedWidth?: number;
}

export interface Visible {
  firstRow: number;
  /** With those that show only in part. */
  rowCount: number;
  /** The pixels of the first row that are scrolled away. */
  cut: number;
  /** The pixels that are scrolled away at the left. */
  left: number;
  /** Of the viewport. */
  width: number;
}

export class Scroller {
  /** It fills a flex column. Give it a role, a label and a `tabindex`. */
  readonly element: HTMLElement;
  /** What `draw` fills. It covers the visible area, and does not move. */
  readonly viewport = element("div", { class: "viewport", role: "none" });
  readonly #spacer = element("div", { class: "spacer", role: "none" }, this.viewport);
  readonly #rowHeight: number;
  readonly #draw: (visible: Visible) => void;
  readonly #down = new Axis();
  readonly #across = new Axis();
  #extent: Required<Extent> = { rows: 0, width: 0, fixedHeight: 0, fixedWidth: 0 };
  #lastWheel = -Infinity;
  #pause = 0;

  /** `draw` is called whenever what is visible may have changed, but never while it is hidden. */
  constructor(rowHeight: number, draw: (visible: Visible) => void) {
    this.#rowHeight = rowHeight;
    this.#draw = draw;
    this.element = element("div", { class: "scroller" }, this.#spacer);
    this.element.addEventListener("wheel", (event) => (this.#lastWheel = event.timeStamp), {
      passive: true,
    });
    this.element.addEventListener("scroll", (event) => {
      this.#onScroll(event.timeStamp - this.#lastWheel < 2 * GESTURE_PAUSE_MS);
    });
    // Drawing may add a scroll bar, and so change the size that is being observed.
    new ResizeObserver(() => {
      requestAnimationFrame(() => {
        this.#update();
      });
    }).observe(this.element);
  }

  get visible(): Visible {
    const firstRow = Math.floor(this.#down.position / this.#rowHeight);
    const cut = this.#down.position - firstRow * this.#rowHeight;
    const fitting = Math.ceil((this.#bodyHeight + cut) / this.#rowHeight);
    const rowCount = clamp(fitting, 0, this.#extent.rows - firstRow);
    return {
      firstRow,
      rowCount,
      cut,
      left: this.#across.position,
      width: this.element.clientWidth,
    };
  }

  /** How far Page Down goes. */
  get rowsPerPage(): number {
    return Math.max(1, Math.floor(this.#bodyHeight / this.#rowHeight));
  }

  resize(extent: Extent): void {
    this.#extent = { fixedHeight: 0, fixedWidth: 0, ...extent };
    this.#update();
  }

  /** Scrolls as little as shows a row. `isCentred` puts it in the middle, if it was out of sight. */
  revealRow(row: number, isCentred = false): void {
    const [top, before] = [row * this.#rowHeight, this.#down.position];
    this.#down.show(top, top + this.#rowHeight, Math.max(this.#bodyHeight, this.#rowHeight));
    if (isCentred && this.#down.position !== before) {
      this.#down.moveTo((row - Math.floor(this.rowsPerPage / 2)) * this.#rowHeight);
    }
    this.#update();
  }

  /** Scrolls sideways as little as shows these pixels, which count from the end of the fixed column. */
  revealSpan(start: number, end: number): void {
    this.#across.show(start, end, Math.max(0, this.element.clientWidth - this.#extent.fixedWidth));
    this.#update();
  }

  scrollLeftTo(left: number): void {
    this.#across.moveTo(left);
    this.#update();
  }

  get #bodyHeight(): number {
    return Math.max(0, this.element.clientHeight - this.#extent.fixedHeight);
  }

  #onScroll(isWheel: boolean): void {
    if (this.element.clientHeight === 0) return;
    this.#down.scrolled(this.element.scrollTop, isWheel);
    this.#across.scrolled(this.element.scrollLeft, isWheel);
    this.#draw(this.visible);
    clearTimeout(this.#pause);
    if (this.#down.isScaled || this.#across.isScaled) {
      this.#pause = window.setTimeout(() => {
        this.#placeBars();
      }, GESTURE_PAUSE_MS);
    }
  }

  #update(): void {
    const { rows, width, fixedHeight } = this.#extent;
    const height = rows * this.#rowHeight + fixedHeight;
    this.#spacer.style.height = `${String(Math.min(height, LONGEST))}px`;
    this.#spacer.style.width = `${String(Math.min(width, LONGEST))}px`;
    const { clientHeight, clientWidth } = this.element;
    this.#down.resize(height, clientHeight);
    this.#across.resize(width, clientWidth);
    if (clientHeight === 0) return;
    this.viewport.style.height = `${String(clientHeight)}px`;
    this.viewport.style.width = `${String(clientWidth)}px`;
    this.#placeBars();
    this.#draw(this.visible);
  }

  #placeBars(): void {
    this.element.scrollTo(this.#across.wantedNative, this.#down.wantedNative);
    this.#across.placed(this.element.scrollLeft);
    this.#down.placed(this.element.scrollTop);
  }
}
