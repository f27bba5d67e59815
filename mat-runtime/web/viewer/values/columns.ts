// The widths of a grid's columns. They only grow, to fit what has been on screen.

/** More columns than this share one width, so that none has to be listed. */
const MOST_APART = 5000;
const NARROWEST = 64;
const WIDEST = 480;

export class Columns {
  readonly #count: number;
  /** Of each, or the one that all share. */
  readonly #widths: number[];

  constructor(count: number) {
    this.#count = count;
    this.#widths = new Array<number>(count > MOST_APART ? 1 : count).fill(NARROWEST);
  }

  get #areAlike(): boolean {
    return this.#count > MOST_APART;
  }

  get total(): number {
    return this.start(this.#count);
  }

  width(column: number): number {
    return this.#widths[this.#areAlike ? 0 : column] ?? NARROWEST;
  }

  start(column: number): number {
    if (this.#areAlike) return column * this.width(0);
    return this.#widths.slice(0, column).reduce((sum, width) => sum + width, 0);
  }

  /** The column at a pixel, or else the last. */
  at(x: number): number {
    if (this.#areAlike) return Math.min(Math.floor(x / this.width(0)), this.#count - 1);
    let end = 0;
    const found = this.#widths.findIndex((width) => (end += width) > x);
    return found < 0 ? this.#count - 1 : found;
  }

  fit(column: number, width: number): void {
    this.#widths[this.#areAlike ? 0 : column] = Math.max(
      this.width(column),
      Math.min(width, WIDEST),
    );
  }
}
