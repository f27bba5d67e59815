// What the page shows until a file is open.

import { button, element } from "../parts/element.ts";

export function welcome(choose: () => void, openExample: () => void): HTMLElement {
  const feature = (name: string, text: string) =>
    element("li", {}, element("h2", {}, name), element("p", { class: "soft" }, text));
  return element(
    "main",
    { class: "welcome" },
    element("span", { class: "logo" }),
    element("h1", {}, "MAT viewer"),
    element("p", { class: "soft" }, "Look into MATLAB files. They never leave this computer."),
    element(
      "div",
      { class: "target" },
      element("p", {}, "Drop a .mat or .fig file here"),
      element(
        "div",
        { class: "toolbar" },
        button("Choose a file", choose, { class: "primary", autofocus: true }),
        button("Open the example", openExample),
      ),
    ),
    element(
      "ul",
      {},
      feature(
        "Values",
        "Arrays of any size, tables, text, objects and figures. Save them in other formats.",
      ),
      feature(
        "Signals",
        "Logs and simulation results by name. Plot several, zoom, and read their values.",
      ),
      feature("Bytes", "What each byte of the file means, and where a damaged file breaks."),
    ),
  );
}
