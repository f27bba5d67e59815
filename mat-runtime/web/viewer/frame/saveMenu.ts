// The menu that saves the selection, or all of the file.

import { button, element, fill } from "../parts/element.ts";
import type { Session } from "../protocol/index.ts";
import type { At, Format } from "../protocol/values.ts";
import type { Selection } from "../values/index.ts";

export function saveMenu(
  session: Session,
  ofFile: Format[],
  selection: () => Selection | null,
): HTMLElement {
  const menu = element("div", {
    class: "popup",
    role: "menu",
    "aria-label": "Save",
    tabindex: -1,
    hidden: true,
  });
  const opener = button("Save", () => setOpen(opener.ariaExpanded === "false"), {
    "aria-haspopup": "menu",
    "aria-expanded": "false",
  });
  const both = element("div", { class: "save" }, opener, menu);
  const items = () => [...menu.querySelectorAll("button")];
  const close = (): void => {
    opener.focus();
    setOpen(false);
  };

  function group(
    name: string,
    formats: Format[],
    at: At,
    slice: readonly number[],
  ): HTMLElement | false {
    const item = ({ id, label }: Format) => {
      const save = (): void => {
        close();
        void session.save("values.save", { at, slice, format: id });
      };
      return button(label, save, { role: "menuitem", tabindex: -1, class: "quiet" });
    };
    const heading = element("p", { class: "soft", "aria-hidden": "true" }, name);
    return (
      formats.length > 0 &&
      element("div", { role: "group", "aria-label": name }, heading, ...formats.map(item))
    );
  }

  function setOpen(isOpen: boolean): void {
    opener.ariaExpanded = String(isOpen);
    menu.hidden = !isOpen;
    if (!isOpen) return;
    const { subject, formats = [] } = selection() ?? {};
    fill(
      menu,
      subject ? group(subject.name, formats, subject.at, subject.slice) : null,
      group("The whole file", ofFile, [], []),
    );
    items()[0]?.focus();
  }

  both.addEventListener("focusout", ({ relatedTarget }) => {
    if (!(relatedTarget instanceof Node && both.contains(relatedTarget))) setOpen(false);
  });
  both.addEventListener("keydown", (event) => {
    const all = items();
    const here = all.findIndex((item) => item === event.target);
    const place = {
      ArrowDown: (here + 1) % all.length,
      ArrowUp: Math.max(0, here) - 1,
      Home: 0,
      End: -1,
    }[event.key];
    if (menu.hidden && event.key === "ArrowDown") setOpen(true);
    else if (!menu.hidden && event.key === "Escape") close();
    else if (!menu.hidden && place !== undefined) all.at(place)?.focus();
    else return;
    event.preventDefault();
  });
  return both;
}
