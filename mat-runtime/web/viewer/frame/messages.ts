// One message at a time, in a corner of the page.

import { button, element, fill, grouped } from "../parts/element.ts";

const BRIEF_MS = 4000;
const MOST_LISTED = 100;

export function listOf(lines: string[]): HTMLElement {
  const shown = lines.slice(0, MOST_LISTED);
  if (lines.length > shown.length) shown.push(`and ${grouped(lines.length - shown.length)} more`);
  return element("ul", { class: "lines" }, ...shown.map((line) => element("li", {}, line)));
}

export class Messages {
  readonly element = element("div", { role: "status", "aria-label": "Messages" });
  #timer = 0;

  /** It goes by itself. */
  say(text: string): void {
    this.clear();
    fill(this.element, element("div", { class: "notice" }, element("p", {}, text)));
    this.#timer = window.setTimeout(() => this.clear(), BRIEF_MS);
  }

  warn(text: string, details: string[]): void {
    this.#keep("warning", element("div", {}, text, details.length > 0 && listOf(details)));
  }

  fail(text: string): void {
    this.#keep("bad", element("p", { role: "alert" }, text));
  }

  clear(): void {
    clearTimeout(this.#timer);
    fill(this.element);
  }

  #keep(tint: string, content: HTMLElement): void {
    this.clear();
    const dismiss = button("Dismiss", () => this.clear());
    fill(this.element, element("div", { class: `notice ${tint}` }, content, dismiss));
  }
}
