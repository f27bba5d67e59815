// The Bytes mode: the tree of fields beside the bytes, each of which leads to the other.

import "./bytes.css";
import { button, element, fill } from "../parts/element.ts";
import { failure, Latest } from "../parts/loading.ts";
import { panes } from "../parts/panes.ts";
import { Tree } from "../parts/tree.ts";
import type { Checked, Extent, Field, Spot } from "../protocol/bytes.ts";
import type { Session } from "../protocol/index.ts";
import { describe, place, Rows } from "./fields.ts";
import { findings } from "./findings.ts";
import { Hex } from "./hex.ts";

/** Such as `200` or `0xc8`, or `128:56` as `mat explain` writes a place in inflated data. */
const OFFSET = /^(?:(\d{1,15}):)?(\d{1,15}|0x[\da-f]{1,12})$/i;

const START = { inside: null, offset: 0 };

export function mountBytes(host: HTMLElement, session: Session): void {
  const latest = new Latest();
  const rows = new Rows();
  const lengths = new Map<number | null, number>();
  let faults: Extent[] = [];
  let chosen: Field | null = null;
  let hasUserChosen = false;

  const tree = new Tree<Field>({
    label: "Fields",
    children: (_, at) => session.ask("bytes.children", { at }),
    hasChildren: (field) => field.hasChildren,
    render: (field) => rows.render(field),
    onSelect: (field) => act((signal) => showField(field, signal)),
  });
  const hex = new Hex(session, (spot) => act((signal) => findField(spot, signal)));
  const about = element("section", { class: "about", "aria-label": "Field", tabindex: 0 });
  const problem = element("div");
  const caption = element("span", { class: "soft" });
  const leave = button("Show the file", showFile, { hidden: true });
  const input = element("input", { size: 12, placeholder: "200 or 0xc8", spellcheck: "false" });

  /** Does what was chosen last, and drops what was chosen before. */
  function run(work: (signal: AbortSignal) => Promise<void>): void {
    const signal = latest.next();
    fill(problem);
    input.ariaInvalid = null;
    work(signal).catch((error: unknown) => {
      if (!signal.aborted)
        fill(
          problem,
          failure(error, () => run(work)),
        );
    });
  }

  function act(work: (signal: AbortSignal) => Promise<void>): void {
    hasUserChosen = true;
    run(work);
  }

  async function lengthOf(inside: number | null, signal: AbortSignal): Promise<number> {
    const length = lengths.get(inside) ?? (await session.ask("bytes.length", { inside }, signal));
    lengths.set(inside, length);
    signal.throwIfAborted();
    return length;
  }

  async function moveTo(spot: Spot, signal: AbortSignal): Promise<void> {
    const length = await lengthOf(spot.inside, signal);
    const source = spot.inside === null ? "in the file" : `inflated from offset ${spot.inside}`;
    caption.textContent = `${length} bytes ${source}`;
    leave.hidden = spot.inside === null;
    hex.moveTo(spot, length);
  }

  function mark(): void {
    const isFault = chosen?.hasFault && !chosen.hasChildren;
    hex.mark(chosen?.extent ?? null, chosen && isFault ? [...faults, chosen.extent] : faults);
  }

  async function showField(field: Field, signal: AbortSignal): Promise<void> {
    chosen = field;
    fill(about, ...describe(field));
    mark();
    if (field.extent.length > 0) await moveTo(field.extent, signal);
  }

  async function findField(spot: Spot, signal: AbortSignal, isFinding = false): Promise<void> {
    const field = await tree.reveal(await session.ask("bytes.locate", { spot, isFinding }, signal));
    signal.throwIfAborted();
    // The fault of a whole variable leads to where it breaks.
    if (field?.hasFault && isFinding) return showField(field, signal);
    chosen = field;
    const nothing = element("p", { class: "soft" }, `No field is known at offset ${place(spot)}.`);
    fill(about, ...(field ? describe(field) : [nothing]));
    mark();
  }

  async function goTo(spot: Spot, signal: AbortSignal, isFinding = false): Promise<void> {
    await moveTo(spot, signal);
    await findField(spot, signal, isFinding);
  }

  function showFile(): void {
    hex.focus();
    const offset = hex.cursor.inside ?? 0;
    act((signal) => goTo({ inside: null, offset }, signal));
  }

  async function goToTyped(signal: AbortSignal): Promise<void> {
    const [, outer, inner] = OFFSET.exec(input.value.replace(/[\s,_]/g, "")) ?? [];
    const spot = { inside: outer ? Number(outer) : hex.cursor.inside, offset: Number(inner) };
    input.ariaInvalid = "true";
    if (!inner) throw new Error("Type an offset, such as 200 or 0xc8.");
    const length = await lengthOf(spot.inside, signal);
    if (spot.offset >= length)
      throw new Error(`Offset ${spot.offset} is past the end of these ${length} bytes.`);
    input.ariaInvalid = null;
    hex.focus();
    await goTo(spot, signal);
  }

  function onChecked({ states, findings }: Checked): void {
    const spots = findings.flatMap(({ severity, spot }) => (severity !== "warning" && spot) || []);
    faults = spots.map((spot) => ({ ...spot, length: 1 }));
    rows.setStates(states);
    mark();
    const [fault] = spots;
    if (hasUserChosen) return;
    run(async (signal) => {
      if (fault) return goTo(fault, signal, true);
      await moveTo(START, signal);
      const first = await tree.reveal([0]);
      if (first && !signal.aborted) await showField(first, signal);
    });
  }

  input.addEventListener("keydown", ({ key }) => {
    if (key === "Enter") act(goToTyped);
  });
  const body = element("div", { class: "body" });
  const { left, right } = panes(body, "Fields", "Bytes", 440);
  const go = [element("label", {}, "Offset", input), button("Go", () => act(goToTyped))];
  left.append(tree.element);
  right.append(
    element("div", { class: "toolbar" }, ...go, caption, leave),
    problem,
    hex.element,
    about,
  );
  const check = findings(session, onChecked, (spot) => act((signal) => goTo(spot, signal, true)));
  fill(host, element("div", { class: "bytes" }, check, body));
}
