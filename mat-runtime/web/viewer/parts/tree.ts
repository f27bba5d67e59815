// An ARIA tree whose children load on demand. The selection follows the focus.

import "./tree.css";
import { type Child, element, fill } from "./element.ts";
import { stepOf } from "./keys.ts";
import { failure } from "./loading.ts";

export interface TreeOptions<T> {
  label: string;
  /** The top of the tree has no parent, and `at` is `[]`. */
  children(parent: T | null, at: readonly number[]): Promise<T[]>;
  hasChildren(item: T): boolean;
  /** The content of a row. The classes `name`, `kind` and `preview` are styled. */
  render(item: T): Child[];
  onSelect(item: T, at: readonly number[]): void;
}

interface Branch<T> {
  at: readonly number[];
  item: T | null;
  group: HTMLElement;
  children: Promise<Row<T>[]> | null;
}

interface Row<T> extends Branch<T> {
  item: T;
  line: HTMLElement;
  parent: Row<T> | null;
}

export class Tree<T> {
  readonly element: HTMLElement;
  /** The items at the top, or none if they could not be read. */
  readonly ready: Promise<T[]>;
  readonly #options: TreeOptions<T>;
  readonly #root: Branch<T>;
  readonly #rows = new WeakMap<Element, Row<T>>();
  #selected: Row<T> | null = null;
  #tabStop: HTMLElement | null = null;
  #moves = 0;

  constructor(options: TreeOptions<T>) {
    this.#options = options;
    this.element = element("div", { class: "tree", role: "tree", "aria-label": options.label });
    this.#root = { at: [], item: null, group: this.element, children: null };
    this.element.addEventListener("keydown", (event) => {
      this.#onKey(event);
    });
    this.element.addEventListener("click", (event) => {
      this.#onClick(event);
    });
    this.ready = this.#load(null).then((rows) => rows.map((row) => row.item));
  }

  /**
   * Unfolds the way to a node, selects it and scrolls to it, without calling `onSelect`.
   * It gives null if the node cannot be reached, or if another was chosen meanwhile.
   * `[]` clears the selection.
   */
  async reveal(at: readonly number[]): Promise<T | null> {
    const move = ++this.#moves;
    let row: Row<T> | null = null;
    for (const position of at) {
      const children: Row<T>[] = await (row ? this.#unfold(row) : this.#load(null));
      row = children[position] ?? null;
      if (!row || move !== this.#moves) return null;
    }
    this.#mark(row);
    return row?.item ?? null;
  }

  focus(): void {
    this.#tabStop?.focus();
  }

  #load(parent: Row<T> | null): Promise<Row<T>[]> {
    const branch = parent ?? this.#root;
    branch.children ??= this.#options.children(branch.item, branch.at).then(
      (items) => {
        const rows = items.map((item, position) =>
          this.#row(item, [...branch.at, position], parent, items.length),
        );
        branch.group.replaceChildren();
        for (const row of rows) branch.group.append(row.line, row.group);
        if (!this.#tabStop && rows[0]) this.#makeTabStop(rows[0].line);
        return rows;
      },
      (error: unknown) => {
        branch.children = null;
        fill(
          branch.group,
          failure(error, () => void this.#load(parent)),
        );
        return [];
      },
    );
    return branch.children;
  }

  #row(item: T, at: number[], parent: Row<T> | null, siblings: number): Row<T> {
    const line = element(
      "div",
      {
        role: "treeitem",
        tabindex: -1,
        "aria-level": at.length,
        "aria-posinset": (at.at(-1) ?? 0) + 1,
        "aria-setsize": siblings,
        "aria-selected": "false",
        "aria-expanded": this.#options.hasChildren(item) && "false",
      },
      element("span", { class: "twisty", "aria-hidden": "true" }),
      ...this.#options.render(item),
    );
    line.style.setProperty("--depth", String(at.length - 1));
    const row = {
      item,
      at,
      parent,
      line,
      group: element("div", { role: "none", hidden: true }),
      children: null,
    };
    this.#rows.set(line, row);
    return row;
  }

  #unfold(row: Row<T>): Promise<Row<T>[]> {
    row.line.ariaExpanded = "true";
    row.group.hidden = false;
    return this.#load(row);
  }

  #toggle(row: Row<T>): void {
    if (row.line.ariaExpanded === "false") {
      void this.#unfold(row);
    } else if (row.line.ariaExpanded === "true") {
      if (row.group.contains(this.#tabStop)) this.#makeTabStop(row.line);
      row.line.ariaExpanded = "false";
      row.group.hidden = true;
    }
  }

  #makeTabStop(line: HTMLElement): void {
    if (this.#tabStop) this.#tabStop.tabIndex = -1;
    this.#tabStop = line;
    line.tabIndex = 0;
  }

  #mark(row: Row<T> | null): void {
    if (this.#selected) this.#selected.line.ariaSelected = "false";
    this.#selected = row;
    if (!row) return;
    row.line.ariaSelected = "true";
    this.#makeTabStop(row.line);
    row.line.scrollIntoView({ block: "nearest" });
  }

  #choose(row: Row<T> | null | undefined): void {
    if (!row) return;
    const isNew = row !== this.#selected;
    this.#moves += 1;
    this.#mark(row);
    row.line.focus();
    if (isNew) this.#options.onSelect(row.item, row.at);
  }

  #rowOf(event: Event): Row<T> | undefined {
    const line = event.target instanceof Element && event.target.closest("[role=treeitem]");
    return line ? this.#rows.get(line) : undefined;
  }

  #onClick(event: MouseEvent): void {
    const row = this.#rowOf(event);
    if (!row) return;
    if (event.target === row.line.firstChild && row.line.ariaExpanded !== null) {
      this.#toggle(row);
      return;
    }
    // The second click of a double click would undo the first.
    if (event.detail === 2 && row === this.#selected) return;
    if (row.line.ariaExpanded === "false" || row === this.#selected) this.#toggle(row);
    this.#choose(row);
  }

  #onKey(event: KeyboardEvent): void {
    const row = this.#rowOf(event);
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    const lines = [...this.element.querySelectorAll("[role=treeitem]:not([role=none][hidden] *)")];
    const here = lines.indexOf(row.line);
    const go = (position: number): void => {
      const line = lines[Math.max(0, Math.min(lines.length - 1, position))];
      this.#choose(line && this.#rows.get(line));
    };
    const page = Math.floor(this.element.clientHeight / row.line.offsetHeight) || 1;
    const step = stepOf(event.key, page);
    if (step !== undefined) {
      go(here + step);
    } else if (event.key === "ArrowRight") {
      if (row.line.ariaExpanded === "false") this.#toggle(row);
      else if (row.group.contains(lines[here + 1] ?? null)) go(here + 1);
    } else if (event.key === "ArrowLeft") {
      if (row.line.ariaExpanded === "true") this.#toggle(row);
      else this.#choose(row.parent);
    } else if (event.key === "Enter" || event.key === " ") {
      this.#toggle(row);
      this.#choose(row);
    } else if (/^[\p{L}\p{N}]$/u.test(event.key)) {
      const starts = (line: Element): boolean =>
        line.textContent.toLowerCase().startsWith(event.key.toLowerCase());
      const next = [...lines.slice(here + 1), ...lines].find(starts);
      if (next) go(lines.indexOf(next));
    } else {
      return;
    }
    event.preventDefault();
  }
}
