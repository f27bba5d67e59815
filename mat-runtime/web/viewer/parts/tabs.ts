// ARIA tabs, whose panels are filled when they are first shown.

import "./tabs.css";
import { button, element, uniqueId } from "./element.ts";

export interface Tabs<Name> {
  list: HTMLElement;
  /** Each is a flex column, which takes the space that is left in another. */
  panels: HTMLElement[];
  readonly current: Name | null;
  show(name: Name): void;
  /** Focuses the panel that is shown, or its content if that is one widget. */
  focusPanel(): void;
}

/** None is shown at first. `onChoose` is called only for what the user chose. */
export function tabs<Name extends string>(
  label: string,
  fillers: [Name, (panel: HTMLElement) => void][],
  onChoose?: (name: Name) => void,
): Tabs<Name> {
  let current: Name | null = null;
  const all = fillers.map(([name, fillPanel]) => {
    const [id, panelId] = [uniqueId(), uniqueId()];
    const tab = button(name, () => choose(name), { id, role: "tab", "aria-controls": panelId });
    const panel = element("div", {
      id: panelId,
      role: "tabpanel",
      tabindex: -1,
      "aria-labelledby": id,
      hidden: true,
    });
    return { name, fillPanel, tab, panel, isFilled: false };
  });
  const show = (name: Name): void => {
    current = name;
    for (const each of all) {
      each.tab.ariaSelected = String(each.name === name);
      each.tab.tabIndex = each.name === name ? 0 : -1;
      each.panel.hidden = each.name !== name;
    }
    const shown = all.find((each) => each.name === name);
    if (!shown || shown.isFilled) return;
    shown.isFilled = true;
    shown.fillPanel(shown.panel);
  };
  const choose = (name: Name): void => {
    show(name);
    onChoose?.(name);
  };
  const list = element(
    "div",
    { role: "tablist", "aria-label": label },
    ...all.map(({ tab }) => tab),
  );
  list.addEventListener("keydown", (event) => {
    const here = all.findIndex(({ tab }) => tab === event.target);
    const places: Record<string, number> = {
      ArrowLeft: here - 1,
      ArrowRight: (here + 1) % all.length,
      Home: 0,
      End: -1,
    };
    const place = places[event.key];
    const next = place === undefined ? undefined : all.at(place);
    if (!next || event.altKey) return;
    event.preventDefault();
    next.tab.focus();
    choose(next.name);
  });
  return {
    list,
    panels: all.map(({ panel }) => panel),
    get current() {
      return current;
    },
    show,
    focusPanel() {
      const panel = all.find(({ name }) => name === current)?.panel;
      (panel?.querySelector<HTMLElement>(":scope > [tabindex='0']") ?? panel)?.focus();
    },
  };
}
