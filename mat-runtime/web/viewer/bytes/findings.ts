// What is damaged, and what is intact.

import { button, element, fill } from "../parts/element.ts";
import { failure } from "../parts/loading.ts";
import type { Checked, Finding, Spot } from "../protocol/bytes.ts";
import type { Session } from "../protocol/index.ts";

const TITLES = { damage: "Damage", unread: "Not read", warning: "Warning" };

export function findings(
  session: Session,
  onChecked: (checked: Checked) => void,
  onChoose: (spot: Spot) => void,
): HTMLElement {
  const summary = element("p", { role: "status", tabindex: -1 });
  const problem = element("div");
  const list = element("ul", { "aria-label": "Findings" });
  const checkAll = button("Check all data", () => void load(true), { hidden: true });

  function item({ severity, message, spot }: Finding): HTMLElement {
    const words = element(
      "span",
      {},
      element("b", { class: severity }, TITLES[severity]),
      " ",
      message,
    );
    return element(
      "li",
      {},
      spot ? button(words, () => onChoose(spot), { class: "quiet" }) : words,
    );
  }

  function show(checked: Checked): void {
    summary.textContent = checked.summary;
    if (checked.isComplete && document.activeElement === checkAll) summary.focus();
    checkAll.hidden = checked.isComplete;
    fill(list, ...checked.findings.map(item));
    onChecked(checked);
  }

  async function load(isAsked: boolean): Promise<void> {
    fill(problem);
    try {
      if (!isAsked) {
        const { isSmall, headers } = await session.ask("bytes.overview", null);
        show(headers);
        if (!isSmall || headers.isComplete) return;
      }
      show(await session.ask("bytes.check", null));
    } catch (error) {
      fill(
        problem,
        failure(error, () => void load(isAsked)),
      );
    }
  }

  void load(false);
  const bar = element("div", { class: "toolbar" }, summary, checkAll);
  return element("section", { class: "findings", "aria-label": "Check" }, bar, problem, list);
}
