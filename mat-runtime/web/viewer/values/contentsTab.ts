// The children of a node, as a list that leads to each.

import { button, element, fill } from "../parts/element.ts";
import { failure } from "../parts/loading.ts";
import type { TreeNode } from "../protocol/values.ts";
import type { Subject } from "./subject.ts";

export async function mountContents(host: HTMLElement, subject: Subject): Promise<void> {
  const row = (node: TreeNode, position: number) =>
    element(
      "tr",
      {},
      element(
        "th",
        { scope: "row" },
        button(node.label, () => subject.open([...subject.at, position])),
      ),
      element("td", { class: "soft" }, node.kind),
      element("td", { class: node.isDamaged ? "bad" : "mono" }, node.text),
    );
  try {
    const nodes = await subject.session.ask("values.children", { at: subject.at });
    const headings = ["Name", "Kind", "Value"].map((name) => element("th", { scope: "col" }, name));
    const table = element(
      "table",
      { class: "contents", "aria-label": `Contents of ${subject.name}` },
      element("thead", {}, element("tr", {}, ...headings)),
      element("tbody", {}, ...nodes.map(row)),
    );
    fill(host, nodes.length > 0 ? table : element("p", { class: "placeholder" }, "It is empty."));
  } catch (error) {
    fill(
      host,
      failure(error, () => void mountContents(host, subject)),
    );
  }
}
