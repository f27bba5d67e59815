// What is shown of one node: its heading, and the tabs that suit it.

import { element, fill } from "../parts/element.ts";
import { coalesced, failure } from "../parts/loading.ts";
import { tabs } from "../parts/tabs.ts";
import { mountPlot } from "../plots/index.ts";
import type { Match, Tab, View } from "../protocol/values.ts";
import { mountContents } from "./contentsTab.ts";
import { type GridTab, mountGrid } from "./gridTab.ts";
import { sliceChoice } from "./slice.ts";
import type { Subject } from "./subject.ts";
import { mountText } from "./textTab.ts";

/** Where in a node to put the focus. */
export type Target = Pick<Match, "cell" | "text">;

function nameOf(tab: Tab): string {
  if (tab.type === "plot") return tab.isFigure ? "Figure" : "Plot";
  return { grid: "Grid", text: "Text", contents: "Contents" }[tab.type];
}

export function showView(
  host: HTMLElement,
  subject: Subject,
  view: View,
  target: Target | null,
): void {
  const ofType = <T extends Tab["type"]>(type: T, among = view.tabs) =>
    among.find((tab): tab is Extract<Tab, { type: T }> => tab.type === type);
  const current = () => view.tabs.find((tab) => nameOf(tab) === all.current);
  const controls = new Map<Tab, HTMLElement>();
  let grid: GridTab | undefined;
  let plot: { panel: HTMLElement; slice: readonly number[] | null } | undefined;

  // A plot follows the slice only while it is shown.
  const updatePlot = coalesced(async () => {
    if (!plot || plot.panel.hidden || plot.slice === subject.slice) return;
    const { at, slice, session } = subject;
    try {
      const { tabs: sliced } =
        slice.length > 0 ? await session.ask("values.view", { at, slice }) : view;
      const inner = element("div", { class: "plot-host" });
      fill(plot.panel, inner);
      mountPlot(inner, session, ofType("plot", sliced) ?? { path: null, isFigure: false });
      plot.slice = slice;
    } catch (error) {
      fill(plot.panel, failure(error, updatePlot));
    }
  });
  const further = ofType("grid")?.further ?? [];
  const slices = sliceChoice(further, (slice) => {
    subject.slice = slice;
    grid?.refresh();
    updatePlot();
  });

  const mount = (tab: Tab, panel: HTMLElement): void => {
    if (tab.type === "grid") {
      grid = mountGrid(panel, subject, tab, slices.set);
      controls.set(tab, grid.controls);
    } else if (tab.type === "text") {
      controls.set(tab, mountText(panel, subject, tab.parts, target?.text ?? null));
    } else if (tab.type === "plot") {
      plot = { panel, slice: null };
    } else {
      void mountContents(panel, subject);
    }
  };
  const onShown = (): void => {
    const tab = current();
    all.list.nextSibling?.remove();
    toolbar.append((tab && controls.get(tab)) ?? "");
    toolbar.hidden = view.tabs.length === 1 && controls.size === 0;
    slices.element.hidden = !further.some((size) => size > 1) || tab?.type === "contents";
    updatePlot();
  };
  const all = tabs(
    "View",
    view.tabs.map((tab) => [nameOf(tab), (panel) => mount(tab, panel)]),
    onShown,
  );
  const toolbar = element("div", { class: "toolbar" }, all.list);

  fill(
    host,
    element(
      "div",
      { class: "heading" },
      element("h2", {}, subject.name),
      element("span", { class: "kind" }, view.kind),
      view.summary !== "" && element("p", { class: "soft" }, view.summary),
    ),
    toolbar,
    slices.element,
    ...all.panels,
  );
  const first =
    (target?.cell && ofType("grid")) ?? (target?.text && ofType("text")) ?? view.tabs[0];
  if (first) all.show(nameOf(first));
  onShown();
  if (target?.cell && grid) grid.goTo(target.cell);
  else if (target) all.focusPanel();
  if (target) host.scrollIntoView({ block: "nearest" });
}
