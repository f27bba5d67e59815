// What is shown of a field: its row in the tree, and its description.

import { type Child, element } from "../parts/element.ts";
import type { Checked, Field, Spot } from "../protocol/bytes.ts";

/** The rows of variables, which tell their state once it is known. */
export class Rows {
  readonly #badges = new Map<HTMLElement, Field>();
  #states: Checked["states"] = [];

  render(field: Field): Child[] {
    const badge = element("span", { class: "state" });
    if (field.variable !== null) this.#badges.set(badge, field);
    this.#label(badge, field);
    const isFault = field.hasFault && !field.hasChildren;
    return [
      element("span", { class: isFault ? "name bad" : "name" }, field.label),
      element("span", { class: field.hasChildren ? "kind" : "preview" }, field.text),
      badge,
    ];
  }

  setStates(states: Checked["states"]): void {
    this.#states = states;
    for (const [badge, field] of this.#badges) this.#label(badge, field);
  }

  #label(badge: HTMLElement, { variable, hasFault, hasChildren }: Field): void {
    const own = hasFault && hasChildren ? "damaged" : "";
    badge.textContent = badge.dataset.state = this.#states[variable ?? -1] ?? own;
  }
}

export function place({ inside, offset }: Spot): string {
  const where = inside === null ? "" : ` of the data inflated from ${inside}`;
  return `${offset} (0x${offset.toString(16)})${where}`;
}

export function describe({ title, text, extent, manual, hasFault }: Field): Child[] {
  const bytes = extent.length === 1 ? "At" : `${extent.length} bytes at`;
  const paragraph = ([name, words]: [string, string]): HTMLElement => {
    const parts = words.split("`").map((part, at) => (at % 2 ? element("code", {}, part) : part));
    return element("p", {}, name !== "" && element("b", {}, `${name}: `), ...parts);
  };
  return [
    element("h2", { class: hasFault && "bad" }, title),
    element("p", { class: "mono" }, text),
    ...manual.map(paragraph),
    extent.length > 0 && element("p", { class: "soft" }, `${bytes} offset ${place(extent)}`),
  ];
}
