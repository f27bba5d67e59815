// Keeps the focus in the page when the element that has it is removed, hidden or disabled.

const TABBABLE = "button, input, select, summary, a[href], [tabindex]";

function isUsable(node: HTMLElement): boolean {
  return node.getClientRects().length > 0 && !node.matches(":disabled");
}

export function focusWithin(host: Element): boolean {
  const candidates = [...host.querySelectorAll<HTMLElement>(TABBABLE)];
  const first = candidates.find((node) => node.tabIndex >= 0 && isUsable(node));
  first?.focus({ preventScroll: true });
  return first !== undefined;
}

export function keepFocus(): void {
  // The focused element and those around it, which it forgets once it is removed.
  let path: EventTarget[] = [];
  addEventListener("focusin", (event) => (path = event.composedPath()));
  addEventListener("pointerdown", () => (path = []));
  new MutationObserver(() => {
    const [focused, ...around] = path.filter((node) => node instanceof HTMLElement);
    if (!focused || isUsable(focused)) return;
    around.some((node) => node.isConnected && focusWithin(node));
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["hidden", "disabled"],
  });
}
