// The progress of slow work, and the button that cancels it.

import { button, element } from "../parts/element.ts";
import type { Work } from "../worker/connection.ts";

const SLOW_MS = 400;

function verbOf(method: string): string {
  if (method.endsWith(".overview")) return "Opening";
  if (/save/i.test(method)) return "Saving";
  return method.endsWith(".search") ? "Searching" : "Reading";
}

export class Activity {
  readonly element: HTMLElement;
  readonly #verb = element("span", { role: "status" });
  readonly #amount = element("span", { class: "soft" });
  readonly #bar = element("progress", { "aria-label": "Progress" });
  #timer: number | null = null;

  constructor(onCancel: () => void) {
    this.element = element(
      "div",
      { class: "notice activity", hidden: true },
      element("div", {}, element("p", {}, this.#verb, this.#amount), this.#bar),
      button("Cancel", onCancel, { "aria-keyshortcuts": "Escape", title: "Escape" }),
    );
  }

  show(work: Work | null, fileSize: number): void {
    document.body.toggleAttribute("data-busy", work !== null);
    if (!work) {
      clearTimeout(this.#timer ?? undefined);
      this.#timer = null;
      this.element.hidden = true;
      return;
    }
    this.#timer ??= window.setTimeout(() => (this.element.hidden = false), SLOW_MS);
    const verb = `${verbOf(work.method)}…`;
    if (this.#verb.textContent !== verb) this.#verb.textContent = verb;
    const megabytes = Math.floor(work.bytesRead / 1e6);
    this.#amount.textContent = megabytes > 0 ? `${megabytes.toLocaleString("en")} MB read` : "";
    // How much of the file a request needs is not known, but it is seldom more than all of it.
    if (megabytes > 0 && work.bytesRead < fileSize) this.#bar.value = work.bytesRead / fileSize;
    else this.#bar.removeAttribute("value");
  }
}
