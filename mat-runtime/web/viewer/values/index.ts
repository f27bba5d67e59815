// The Values mode: the tree of variables, and a view of the chosen node.

import "./values.css";
import { button, element, fill } from "../parts/element.ts";
import { failure, isAbort, Latest } from "../parts/loading.ts";
import { panes } from "../parts/panes.ts";
import { Tree } from "../parts/tree.ts";
import type { Session } from "../protocol/index.ts";
import type { At, Format, TreeNode } from "../protocol/values.ts";
import type { Subject } from "./subject.ts";
import { showView, type Target } from "./view.ts";

/** The last view stays this long, so that moving through the tree does not flicker. */
const LINGER_MS = 150;

export interface Selection {
  subject: Subject;
  formats: Format[];
}

export interface Frame {
  warn(warnings: string[]): void;
  showBytes(): void;
}

function scoped(session: Session, scope: AbortSignal): Session {
  return {
    ask: (method, args, signal) =>
      session.ask(method, args, signal ? AbortSignal.any([scope, signal]) : scope),
    save: (method, args) => session.save(method, args),
  };
}

export class Values {
  selection: Selection | null = null;
  /** Once the variables are listed. */
  readonly ready: Promise<void>;
  readonly #session: Session;
  readonly #frame: Frame;
  readonly #tree: Tree<TreeNode>;
  readonly #view: HTMLElement;
  readonly #wanted = new Latest();
  readonly #shown = new Latest();
  #hasChosen = false;

  constructor(host: HTMLElement, session: Session, frame: Frame) {
    this.#session = session;
    this.#frame = frame;
    const { left, right } = panes(host, "Variables", "Value", 380);
    this.#view = right;
    this.#tree = new Tree({
      label: "Variables",
      children: (_, at) => session.ask("values.children", { at }),
      hasChildren: (node) => node.hasChildren,
      render: ({ label, kind, text, isDamaged }) => [
        element("span", { class: isDamaged ? "name bad" : "name", title: label }, label),
        element("span", { class: "kind" }, isDamaged ? "damaged" : kind),
        !isDamaged && element("span", { class: "preview", title: text }, text),
      ],
      onSelect: (_, at) => void this.#show(at, null),
    });
    left.append(this.#tree.element);
    this.ready = this.#tree.ready.then((nodes) => this.#start(nodes));
  }

  focus(): void {
    this.#tree.focus();
  }

  /** Shows a node in the tree and in the view, and moves the focus to the view. */
  async reveal(at: At, target: Target = { cell: null, text: null }): Promise<void> {
    this.#hasChosen = true;
    if (await this.#tree.reveal(at)) await this.#show(at, target);
  }

  async #start(nodes: TreeNode[]): Promise<void> {
    if (this.#hasChosen) return;
    const first = Math.max(
      0,
      nodes.findIndex((node) => !node.isDamaged),
    );
    if (await this.#tree.reveal([first])) void this.#show([first], null);
    else this.#say(this.#tree.element.hasChildNodes() ? "" : "The file has no variables.");
  }

  #say(text: string): void {
    this.#shown.next();
    fill(this.#view, element("p", { class: "placeholder" }, text));
  }

  async #show(at: At, target: Target | null): Promise<void> {
    const wanted = this.#wanted.next();
    const linger = setTimeout(() => this.#say("Reading…"), LINGER_MS);
    this.selection = null;
    try {
      const view = await this.#session.ask("values.view", { at, slice: [] }, wanted);
      const subject: Subject = {
        session: scoped(this.#session, this.#shown.next()),
        at,
        name: view.path ?? view.label,
        slice: [],
        open: (other) => void this.reveal(other),
      };
      this.selection = { subject, formats: view.formats };
      this.#frame.warn(view.warnings);
      showView(this.#view, subject, view, target);
    } catch (error) {
      if (wanted.aborted) return;
      this.#shown.next();
      const notice = failure(error, () => void this.#show(at, target));
      if (!isAbort(error)) notice.append(button("Show the bytes", () => this.#frame.showBytes()));
      fill(this.#view, notice);
    } finally {
      clearTimeout(linger);
    }
  }
}
