// The page of one file: the bar at the top, and the three modes.

import { mountBytes } from "../bytes/index.ts";
import { button, element, fill } from "../parts/element.ts";
import { failure } from "../parts/loading.ts";
import { tabs } from "../parts/tabs.ts";
import { mountSignals } from "../plots/index.ts";
import type { Session } from "../protocol/index.ts";

export async function showFile(page: HTMLElement, name: string, session: Session, choose: () => void): Promise<void> {
  const title = element("div", { class: "title" }, element("h1", { title: name }, name));
  const open = button("Open…", choose);
  const main = element("main");
  fill(page, element("header", {}, element("span", { class: "logo" }), title, open), main);
  try {
    const overview = await session.ask("values.overview", {});
    const modes = tabs("Mode", [
      ["Values", () => undefined],
      ["Signals", (panel) => mountSignals(panel, session)],
      ["Bytes", (panel) => mountBytes(panel, session)],
    ]);
    title.append(element("p", { class: "soft" }, overview.summary));
    title.after(modes.list);
    fill(main, ...modes.panels);
    modes.show(({ values: "Values", signals: "Signals", bytes: "Bytes" } as const)[overview.start]);
  } catch (error) {
    fill(main, failure(error, () => void showFile(page, name, session, choose)));
  }
}
