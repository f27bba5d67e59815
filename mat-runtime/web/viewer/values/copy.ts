// The button that copies a text.

import { button } from "../parts/element.ts";

const CONFIRMED_MS = 1500;

export function copyButton(text: () => Promise<string>): HTMLButtonElement {
  let timer = 0;
  const copy = async () => navigator.clipboard.writeText(await text());
  const tell = (outcome: string): void => {
    made.textContent = outcome;
    clearTimeout(timer);
    timer = window.setTimeout(() => (made.textContent = "Copy"), CONFIRMED_MS);
  };
  const made = button(
    "Copy",
    () =>
      void copy().then(
        () => tell("Copied"),
        () => tell("Not copied"),
      ),
    { "aria-live": "polite" },
  );
  return made;
}
