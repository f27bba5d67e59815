// Making DOM. A string always becomes a text node, so nothing from a file is ever read as markup.

export type Child = Node | string | null | false;

/** `true` sets an attribute with no value, and `false` or `null` leaves it out. */
export type Attributes = Record<string, string | number | boolean | null>;

function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== null && child !== false);
}

/** The page's policy forbids a `style` attribute. Set the properties of `.style` instead. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== false)
      made.setAttribute(name, value === true ? "" : String(value));
  }
  made.append(...present(children));
  return made;
}

export function fill(host: Element, ...children: Child[]): void {
  host.replaceChildren(...present(children));
}

export function button(
  label: Child,
  onClick: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const made = element("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", onClick);
  return made;
}

export function checkbox(
  label: string,
  isChecked: boolean,
  onChange: (isChecked: boolean) => void,
): HTMLLabelElement {
  const input = element("input", { type: "checkbox", checked: isChecked });
  input.addEventListener("change", () => {
    onChange(input.checked);
  });
  return element("label", {}, input, label);
}

let idsGiven = 0;

export function uniqueId(): string {
  idsGiven += 1;
  return `id${String(idsGiven)}`;
}

/** A count as people write it, such as `1,000,000`. */
export function grouped(count: number): string {
  return count.toLocaleString("en");
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}
