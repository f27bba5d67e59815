// What a view needs around its requests.

import { button, element } from "./element.ts";

/** Whether the user cancelled a request, or it was dropped as no longer wanted. */
export function isAbort(error: unknown): boolean {
  return error instanceof DOMException && error.name === "AbortError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What a view shows in place of an answer that did not come. */
export function failure(error: unknown, retry: () => void): HTMLElement {
  return isAbort(error)
    ? element(
        "div",
        { class: "notice", role: "status" },
        element("p", {}, "Cancelled."),
        button("Try again", retry),
      )
    : element("div", { class: "notice bad", role: "alert" }, element("p", {}, messageOf(error)));
}

/** Gives each request a signal that the next one aborts. */
export class Latest {
  #controller = new AbortController();

  next(): AbortSignal {
    this.#controller.abort();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }
}

/** Calls that come while `work` runs make it run once more afterwards. It handles its own errors. */
export function coalesced(work: () => Promise<void>): () => void {
  let calls = 0;
  const run = async (): Promise<void> => {
    try {
      while (calls > 0) {
        calls = 1;
        await work();
        calls -= 1;
      }
    } finally {
      calls = 0;
    }
  };
  return () => {
    calls += 1;
    if (calls === 1) void run();
  };
}
