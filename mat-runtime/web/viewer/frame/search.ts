// The search field, with its matches in a list below it.

import { element, fill, grouped, uniqueId } from "../parts/element.ts";
import { failure, Latest } from "../parts/loading.ts";
import type { Session } from "../protocol/index.ts";
import type { Found, Match } from "../protocol/values.ts";
import { listOf } from "./messages.ts";

const MOST_MATCHES = 200;
const TYPING_PAUSE_MS = 150;

function marked(text: string, query: string): (Node | string)[] {
  const start = text.toLowerCase().indexOf(query.toLowerCase());
  if (start < 0) return [text];
  const end = start + query.length;
  return [text.slice(0, start), element("mark", {}, text.slice(start, end)), text.slice(end)];
}

function countOf({ matches: { length }, hasMore }: Found): string {
  if (hasMore) return `The first ${grouped(length)} matches`;
  return length === 1 ? "1 match" : `${length === 0 ? "No" : grouped(length)} matches`;
}

export class Search {
  readonly element: HTMLElement;
  readonly #session: Session;
  readonly #onChoose: (match: Match) => void;
  readonly #list = element("div", {
    role: "listbox",
    id: uniqueId(),
    "aria-label": "Matches",
    tabindex: -1,
  });
  readonly #status = element("div", { class: "status", role: "status" });
  readonly #popup = element(
    "div",
    { class: "popup", tabindex: -1, hidden: true },
    this.#list,
    this.#status,
  );
  readonly #input = element("input", {
    role: "combobox",
    placeholder: "Search names and text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    enterkeyhint: "search",
    "aria-label": "Search",
    "aria-controls": this.#list.id,
    "aria-expanded": "false",
    "aria-keyshortcuts": "/",
  });
  readonly #latest = new Latest();
  #matches: Match[] = [];
  #active = 0;
  #pause = 0;
  /** Null unless a search is under way. `choose` is for an Enter that came before the matches. */
  #afterwards: "list" | "choose" | null = null;

  constructor(session: Session, onChoose: (match: Match) => void) {
    this.#session = session;
    this.#onChoose = onChoose;
    this.element = element(
      "div",
      { class: "search", role: "search" },
      this.#input,
      element("kbd", { "aria-hidden": "true" }, "/"),
      this.#popup,
    );
    this.#input.addEventListener("input", () => this.#onInput());
    this.#input.addEventListener("click", () => this.#setOpen(true));
    this.#input.addEventListener("focus", () => this.#setOpen(true));
    this.element.addEventListener("keydown", (event) => this.#onKey(event));
    this.element.addEventListener("focusout", ({ relatedTarget }) => {
      if (!(relatedTarget instanceof Node && this.element.contains(relatedTarget)))
        this.#setOpen(false);
    });
  }

  get #query(): string {
    return this.#input.value.trim();
  }

  #setOpen(isWanted: boolean): void {
    this.#popup.hidden = !isWanted || this.#query === "";
    this.#input.ariaExpanded = String(!this.#popup.hidden);
    if (this.#popup.hidden && this.#afterwards) this.#afterwards = "list";
  }

  #onInput(): void {
    const signal = this.#latest.next();
    clearTimeout(this.#pause);
    this.#afterwards = null;
    this.#setOpen(true);
    if (this.#query === "") {
      this.#showMatches([]);
      return;
    }
    this.#afterwards = "list";
    this.#list.ariaBusy = "true";
    fill(this.#status, "Searching…");
    this.#pause = window.setTimeout(() => void this.#run(signal), TYPING_PAUSE_MS);
  }

  async #run(signal: AbortSignal): Promise<void> {
    try {
      const found = await this.#session.ask(
        "values.search",
        { query: this.#query, most: MOST_MATCHES },
        signal,
      );
      const { matches, notSearched } = found;
      const isChosen = this.#afterwards === "choose";
      this.#showMatches(matches);
      fill(
        this.#status,
        element("p", {}, `${countOf(found)} in names, paths and text. Numbers are not searched.`),
        notSearched.length > 0 &&
          element("div", { class: "bad" }, "Not searched:", listOf(notSearched)),
      );
      if (isChosen) this.#choose(0);
    } catch (error) {
      if (signal.aborted) return;
      this.#showMatches([]);
      fill(
        this.#status,
        failure(error, () => this.#onInput()),
      );
    }
  }

  #showMatches(matches: Match[]): void {
    this.#matches = matches;
    this.#afterwards = null;
    this.#list.ariaBusy = null;
    const options = matches.map(({ label, excerpt, at }, index) => {
      const option = element(
        "div",
        { role: "option", id: uniqueId() },
        element("span", { class: "mono" }, ...marked(label, this.#query)),
        at === null && element("span", { class: "badge" }, "signal"),
        excerpt !== "" && element("p", { class: "soft" }, ...marked(excerpt, this.#query)),
      );
      option.addEventListener("click", () => this.#choose(index));
      return option;
    });
    fill(this.#list, ...options);
    this.#activate(0);
  }

  #activate(index: number): void {
    this.#list.children[this.#active]?.removeAttribute("aria-selected");
    this.#active = index;
    const option = this.#list.children[index];
    this.#input.setAttribute("aria-activedescendant", option?.id ?? "");
    option?.setAttribute("aria-selected", "true");
    option?.scrollIntoView({ block: "nearest" });
  }

  #choose(index: number): void {
    const match = this.#matches[index];
    if (!match) return;
    this.#activate(index);
    this.#close();
    this.#onChoose(match);
  }

  #close(): void {
    this.#input.focus();
    this.#setOpen(false);
  }

  #onKey(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const count = this.#matches.length;
    if (event.isComposing) return;
    if (step) {
      if (this.#popup.hidden) this.#setOpen(true);
      else if (count > 0) this.#activate((this.#active + step + count) % count);
    } else if (event.key === "Enter" && !(event.target instanceof HTMLButtonElement)) {
      this.#setOpen(true);
      if (this.#afterwards) this.#afterwards = "choose";
      else this.#choose(this.#active);
    } else if (event.key === "Escape" && this.#query !== "") {
      if (this.#popup.hidden || this.#afterwards) {
        this.#input.value = "";
        this.#onInput();
      }
      this.#close();
    } else {
      return;
    }
    event.preventDefault();
  }
}
