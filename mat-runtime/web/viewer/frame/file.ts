// The page of one file: the bar at the top, and the three modes.

import { mountBytes } from "../bytes/index.ts";
import { button, element, fill } from "../parts/element.ts";
import { failure } from "../parts/loading.ts";
import { tabs } from "../parts/tabs.ts";
import { mountSignals } from "../plots/index.ts";
import type { Session } from "../protocol/index.ts";
import type { Match, Overview } from "../protocol/values.ts";
import { Values } from "../values/index.ts";
import { damageNotice, Warnings } from "./notices.ts";
import { saveMenu } from "./saveMenu.ts";
import { Search } from "./search.ts";

const MODES = { values: "Values", signals: "Signals", bytes: "Bytes" } as const;

export async function showFile(
  page: HTMLElement,
  name: string,
  session: Session,
  choose: () => void,
): Promise<void> {
  const title = element("div", { class: "title" }, element("h1", { title: name }, name));
  const open = button("Open…", choose, { class: "open" });
  const main = element("main");
  fill(page, element("header", {}, element("span", { class: "logo" }), title, open), main);
  open.focus();
  let overview: Overview;
  try {
    overview = await session.ask("values.overview", {});
  } catch (error) {
    fill(
      main,
      failure(error, () => void showFile(page, name, session, choose)),
    );
    return;
  }

  let values: Values | undefined;
  let signals: ReturnType<typeof mountSignals> | undefined;
  const warnings = new Warnings();
  const warn = (more: string[]) => warnings.add(more);
  const modes = tabs("Mode", [
    ["Values", (panel) => (values = new Values(panel, session, { warn, showBytes }))],
    ["Signals", (panel) => (signals = mountSignals(panel, session))],
    ["Bytes", (panel) => mountBytes(panel, session)],
  ]);
  const showMatch = (match: Match): void => {
    modes.show(match.at ? "Values" : "Signals");
    if (match.at) {
      void values?.reveal(match.at, match);
    } else {
      modes.focusPanel();
      signals?.show(match.label);
    }
  };
  const showBytes = (): void => {
    modes.show("Bytes");
    modes.focusPanel();
  };
  const selection = () => (modes.current === "Values" && values?.selection) || null;

  const { summary, writer, formats, damage, start } = overview;
  title.append(element("p", { class: "soft", title: writer }, summary));
  title.after(modes.list);
  // A file that does not open has only its bytes.
  if (formats.length > 0)
    open.before(new Search(session, showMatch).element, saveMenu(session, formats, selection));
  const toBytes = button("Show the bytes", showBytes);
  fill(main, damage.length > 0 && damageNotice(damage, toBytes), warnings.element, ...modes.panels);
  warn(overview.warnings);
  modes.show(MODES[start]);

  await values?.ready;
  if (document.activeElement !== open) return;
  modes.list.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
  values?.focus();
}
