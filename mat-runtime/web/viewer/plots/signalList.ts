// The signals of a file, of which some are chosen. Only the rows on screen are asked for.

import { button, checkbox, clamp, element, fill, grouped, uniqueId } from "../parts/element.ts";
import { stepOf } from "../parts/keys.ts";
import { coalesced, failure } from "../parts/loading.ts";
import { Scroller } from "../parts/scroller.ts";
import type { Session } from "../protocol/index.ts";
import type { Filter, SignalRow } from "../protocol/plots.ts";

const ROW_HEIGHT = 44;
/** So many rows are fetched beyond each end of those on screen. */
const SPARE_ROWS = 60;

export interface Listener {
  onChoose(names: readonly string[]): void;
  /** The file has no signals. */
  onNone(): void;
}

export class SignalList {
  readonly #session: Session;
  readonly #listener: Listener;
  readonly #id = uniqueId();
  readonly #input = element("input", {
    type: "search",
    placeholder: "Filter signals",
    "aria-label": "Filter signals",
    autocapitalize: "off",
    spellcheck: "false",
  });
  readonly #parameters = checkbox("Parameters", true, () => this.#onFilter());
  readonly #scroller = new Scroller(ROW_HEIGHT, () => this.#draw());
  readonly #count = element("span", { class: "soft", role: "status" });
  readonly #clear = button("Clear", () => this.#clearChoice(), {
    class: "quiet push",
    hidden: true,
  });
  readonly #notices = element("div");
  #filter: Filter = { text: "", withParameters: true };
  /** The rows that were fetched last. */
  #page: { filter: Filter; first: number; matching: number; rows: SignalRow[] } | null = null;
  #active = 0;
  /** A row that was chosen, or asked to be shown, before it was fetched. */
  #pending: ((row: SignalRow) => void) | null = null;
  #chosen: readonly string[] | null = null;

  constructor(host: HTMLElement, session: Session, listener: Listener) {
    this.#session = session;
    this.#listener = listener;
    const list = this.#scroller.element;
    list.classList.add("signal-list");
    Object.assign(list, {
      role: "listbox",
      ariaLabel: "Signals",
      ariaMultiSelectable: "true",
      tabIndex: 0,
    });
    list.addEventListener("keydown", (event) => this.#onKey(event));
    list.addEventListener("click", (event) => this.#onClick(event));
    this.#input.addEventListener("input", () => this.#onFilter());
    this.#input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.#withActive(({ name }) => this.#choose([name]));
      else if (event.key === "ArrowDown") list.focus();
      else return;
      event.preventDefault();
    });
    this.#parameters.hidden = true;
    fill(
      host,
      element("div", { class: "toolbar signal-filter" }, this.#input, this.#parameters),
      this.#notices,
      list,
      element("div", { class: "toolbar signal-count" }, this.#count, this.#clear),
    );
    this.#fetch();
  }

  /** Chooses this signal alone, and scrolls to it. */
  async reveal(name: string): Promise<void> {
    this.#choose([name]);
    this.#input.value = "";
    this.#withParameters.checked = true;
    this.#onFilter();
    const filter = this.#filter;
    // The plot says why if it fails.
    const position = await this.#session.ask("plots.position", { name }).catch(() => 0);
    if (filter !== this.#filter) return;
    // Requests are answered in turn, so after one more the list has its length.
    await this.#load();
    this.#active = position;
    this.#scroller.revealRow(position, true);
    this.#scroller.element.focus({ preventScroll: true });
  }

  get #withParameters(): HTMLInputElement {
    return this.#parameters.control as HTMLInputElement;
  }

  #onFilter(): void {
    this.#filter = { text: this.#input.value, withParameters: this.#withParameters.checked };
    [this.#active, this.#pending] = [0, null];
    this.#scroller.revealRow(0);
    this.#fetch();
  }

  readonly #fetch = coalesced(() => this.#load());

  async #load(): Promise<void> {
    const [filter, { firstRow, rowCount }] = [this.#filter, this.#scroller.visible];
    const first = Math.max(0, firstRow - SPARE_ROWS);
    try {
      const page = await this.#session.ask("plots.signals", {
        filter,
        rows: [first, rowCount + 2 * SPARE_ROWS],
      });
      const { total, matching, rows, suggested, warnings } = page;
      if (!this.#page || this.#notices.querySelector(".notice:not(.warning)")) {
        fill(this.#notices, warnings.length > 0 && passedOver(warnings));
      }
      this.#page = { filter, first, matching, rows };
      this.#parameters.hidden = !page.hasParameters;
      const all = `${grouped(total)} signal${total === 1 ? "" : "s"}`;
      this.#count.textContent = matching === total ? all : `${grouped(matching)} of ${all}`;
      if (total === 0) this.#listener.onNone();
      else if (!this.#chosen) this.#choose(suggested === null ? [] : [suggested]);
      this.#scroller.resize({ rows: matching, width: 0 });
      if (this.#pending) this.#withActive(this.#pending);
    } catch (error) {
      fill(this.#notices, failure(error, this.#fetch));
    }
  }

  #rowAt(position: number): SignalRow | undefined {
    return this.#page?.rows[position - this.#page.first];
  }

  #withActive(use: (row: SignalRow) => void): void {
    const row = this.#page?.filter === this.#filter ? this.#rowAt(this.#active) : undefined;
    this.#pending = row ? null : use;
    if (row) use(row);
  }

  #draw(): void {
    const { firstRow, rowCount, cut } = this.#scroller.visible;
    const options = Array.from({ length: rowCount }, (_, at) => this.#option(firstRow + at));
    const rows = element("div", { role: "none" }, ...options);
    rows.style.marginTop = `${String(-cut)}px`;
    const isEmpty = this.#page?.matching === 0 && this.#page.filter.text !== "";
    fill(
      this.#scroller.viewport,
      isEmpty ? element("p", { class: "placeholder" }, "No signal matches.") : rows,
    );
    const active = options[this.#active - firstRow];
    this.#scroller.element.setAttribute("aria-activedescendant", active ? active.id : "");
    if (options.includes(null)) this.#fetch();
  }

  #option(position: number): HTMLElement | null {
    const row = this.#rowAt(position);
    if (!row) return null;
    return element(
      "div",
      {
        id: `${this.#id}-${String(position)}`,
        role: "option",
        class: position === this.#active && "active",
        title: `${row.label}\n${row.details}`,
        "aria-selected": String(this.#chosen?.includes(row.name) ?? false),
        "aria-posinset": position + 1,
        "aria-setsize": this.#page?.matching ?? null,
      },
      element("span", { class: "tick" }),
      element("span", { class: "name" }, element("bdi", { dir: "ltr" }, row.label)),
      element("span", { class: "details" }, row.details),
    );
  }

  #choose(names: readonly string[]): void {
    this.#chosen = names;
    this.#clear.hidden = names.length === 0;
    this.#clear.textContent = `Clear ${grouped(names.length)} chosen`;
    this.#draw();
    this.#listener.onChoose(names);
  }

  #clearChoice(): void {
    this.#scroller.element.focus();
    this.#choose([]);
  }

  #chooseActive(isAdded: boolean): void {
    this.#withActive(({ name }) => {
      const chosen = isAdded ? (this.#chosen ?? []) : [];
      this.#choose(
        chosen.includes(name) ? chosen.filter((each) => each !== name) : [...chosen, name],
      );
    });
  }

  #onClick({ target, ctrlKey, metaKey, shiftKey }: MouseEvent): void {
    if (!(target instanceof Element)) return;
    const position = target.closest("[role=option]")?.ariaPosInSet;
    if (!position) return;
    this.#active = Number(position) - 1;
    this.#chooseActive(ctrlKey || metaKey || shiftKey || target.matches(".tick"));
  }

  #onKey(event: KeyboardEvent): void {
    const step = stepOf(event.key, this.#scroller.rowsPerPage);
    if (event.altKey) return;
    if (step !== undefined) {
      this.#active = clamp(this.#active + step, 0, (this.#page?.matching ?? 0) - 1);
      this.#pending = null;
      this.#scroller.revealRow(this.#active);
    } else if (event.key === " " || event.key === "Enter") {
      this.#scroller.revealRow(this.#active);
      this.#chooseActive(event.key === " ");
    } else {
      return;
    }
    event.preventDefault();
  }
}

function passedOver(warnings: string[]): HTMLElement {
  return element(
    "details",
    { class: "notice warning passed-over" },
    element("summary", {}, `${grouped(warnings.length)} not listed`),
    ...warnings.slice(0, 100).map((warning) => element("p", {}, warning)),
  );
}
