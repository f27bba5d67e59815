// What is wrong with the file, above all the modes.

import { element, fill, grouped } from "../parts/element.ts";
import { listOf } from "./messages.ts";

export function damageNotice([first = "", ...others]: string[], action: HTMLElement): HTMLElement {
  const more = element(
    "details",
    {},
    element("summary", {}, `${grouped(others.length)} more`),
    listOf(others),
  );
  const text = element(
    "div",
    {},
    element("p", { role: "alert" }, first),
    others.length > 0 && more,
  );
  return element("div", { class: "notice bad" }, text, action);
}

/** They come as the values are read. */
export class Warnings {
  readonly #summary = element("summary");
  readonly #list = element("div");
  readonly #known = new Set<string>();
  readonly element = element(
    "div",
    { class: "notice warning", hidden: true },
    element("details", {}, this.#summary, this.#list),
  );

  add(warnings: string[]): void {
    if (warnings.every((warning) => this.#known.has(warning))) return;
    for (const warning of warnings) this.#known.add(warning);
    const { size } = this.#known;
    this.#summary.textContent = size === 1 ? "1 warning" : `${grouped(size)} warnings`;
    fill(this.#list, listOf([...this.#known]));
    this.element.hidden = false;
  }
}
