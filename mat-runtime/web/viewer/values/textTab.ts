// A text, a part at a time.

import { button, element, fill, grouped } from "../parts/element.ts";
import { failure } from "../parts/loading.ts";
import type { Match } from "../protocol/values.ts";
import { copyButton } from "./copy.ts";
import type { Subject } from "./subject.ts";

/** Gives its controls. */
export function mountText(
  host: HTMLElement,
  { session, at, name }: Subject,
  parts: number,
  found: Match["text"],
): HTMLElement {
  const read = (part: number) => session.ask("values.text", { at, part });
  const text = element("pre", {
    class: "mono text",
    tabindex: 0,
    role: "region",
    "aria-label": `Text of ${name}`,
  });
  const problem = element("div");
  const position = element("span", { class: "soft", role: "status" });
  const previous = button("Previous", () => void show(part - 1));
  const next = button("Next", () => void show(part + 1));
  let part = 0;

  async function show(wanted: number): Promise<void> {
    part = wanted;
    position.textContent = `Part ${grouped(part + 1)} of ${grouped(parts)}`;
    previous.disabled = part === 0;
    next.disabled = part === parts - 1;
    fill(problem);
    fill(text);
    try {
      const content = await read(wanted);
      if (wanted !== part) return;
      if (found?.part === part) {
        const mark = element("mark", {}, content.slice(found.start, found.end));
        fill(text, content.slice(0, found.start), mark, content.slice(found.end));
        mark.scrollIntoView({ block: "center" });
      } else {
        fill(text, content);
      }
    } catch (error) {
      fill(
        problem,
        failure(error, () => void show(wanted)),
      );
    }
  }

  fill(host, problem, text);
  void show(found?.part ?? 0);
  const copy = copyButton(async () =>
    (await Promise.all(Array.from({ length: parts }, (_, each) => read(each)))).join(""),
  );
  return element(
    "div",
    { class: "controls push" },
    ...(parts > 1 ? [position, previous, next] : []),
    copy,
  );
}
