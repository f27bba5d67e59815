// A plot with its controls. Rust draws it anew for each size and zoom.

import { button, clamp, element, fill, uniqueId } from "../parts/element.ts";
import { coalesced, failure, isAbort, messageOf } from "../parts/loading.ts";
import type { Session } from "../protocol/index.ts";
import type {
  Drawn,
  Look,
  Pair,
  Panel,
  PlotFormat,
  Probe,
  Readout,
  Side,
  Subject,
  Zoom,
} from "../protocol/plots.ts";
import { HINT, KEYS, listenToKeys, listenToPointers, type Steered, zoomBy } from "./gestures.ts";
import { isInside, marksOf, tableOf } from "./readout.ts";
import { limitsOf, shareOf, valueAt, within } from "./scale.ts";

const LOOKS: Record<Look, string> = { lines: "Lines", heatMap: "Heat map", picture: "Picture" };
const PICTURES: [PlotFormat, string][] = [
  ["svg", "SVG"],
  ["png", "PNG"],
];
const DATA: [PlotFormat, string][] = [
  ["csv", "CSV"],
  ["parquet", "Parquet"],
  ["npz", "NumPy"],
  ["json", "JSON"],
];
const NOT_ZOOMED =
  "Polar, three-dimensional and empty axes are not zoomed. The data of a figure is under Signals.";

/** The look that the user chose last, which the other slices of that array get too. */
const chosenLooks = new WeakMap<Session, { array: string; look: Look }>();

function arrayOf(path: string): string {
  return path.replace(/\(:,:,[\d,]+\)$/, "");
}

function isEqual(first: unknown, second: unknown): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** A place in the panel with this index. */
interface Spot {
  panel: number;
  probe: Probe;
}

export class Plot implements Steered {
  readonly #session: Session;
  readonly #notices = element("div", { class: "notices" });
  readonly #looks = element("div", { class: "group", role: "group", "aria-label": "Draw as" });
  readonly #zooming: HTMLElement;
  readonly #saving = element("div", {
    class: "group push",
    role: "group",
    "aria-label": "Save as",
  });
  readonly #picture = element("div", { class: "picture" });
  readonly #marks = element("div", { class: "marks" });
  readonly #canvas: HTMLElement;
  readonly #stage: HTMLElement;
  readonly #prompt = element("span");
  readonly #input = element("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: "false",
    enterkeyhint: "go",
  });
  readonly #hint = element("span", { class: "soft hint" });
  readonly #values = element("div", {
    class: "values",
    role: "status",
    "aria-label": "Values read",
    tabindex: 0,
  });
  readonly #reader: HTMLElement;
  readonly #body: HTMLElement;

  #subject: Subject | null = null;
  #zoom: Zoom = {};
  /** The limits of each axis when it was last drawn with no zoom. */
  readonly #whole = new Map<string, Pair>();
  #shown: { subject: Subject; zoom: Zoom; space: Pair; drawn: Drawn } | null = null;
  #active = 0;
  #kept: Spot | null = null;
  #hovered: Spot | null = null;
  /** Whether the plot is yet to move to a place that was typed. */
  #isSeeking = false;
  #cursor: Readout | null = null;
  #measured: Subject | null = null;

  /** `control` joins the toolbar. */
  constructor(host: HTMLElement, session: Session, control: HTMLElement | null = null) {
    this.#session = session;
    const keys = element("p", { id: uniqueId(), hidden: true }, KEYS);
    this.#canvas = element("div", { class: "canvas" }, this.#picture, this.#marks);
    this.#stage = element(
      "div",
      {
        class: "stage",
        tabindex: 0,
        role: "application",
        "aria-label": "Plot",
        "aria-describedby": keys.id,
      },
      this.#canvas,
    );
    this.#zooming = element(
      "div",
      { class: "group", role: "group", "aria-label": "Zoom" },
      button("+", () => zoomBy(this, 2), { "aria-label": "Zoom in", title: "Zoom in (+)" }),
      button("−", () => zoomBy(this, 0.5), { "aria-label": "Zoom out", title: "Zoom out (−)" }),
      button("Reset", () => this.reset(), { title: "Show all of it (0)" }),
    );
    const place = element("label", {}, this.#prompt, this.#input);
    this.#reader = element(
      "div",
      { class: "reader" },
      element("div", { class: "toolbar" }, place, this.#hint),
      this.#values,
    );
    const toolbar = element(
      "div",
      { class: "toolbar" },
      this.#looks,
      this.#zooming,
      control,
      this.#saving,
    );
    this.#body = element("div", { class: "body" }, toolbar, this.#stage, this.#reader, keys);
    fill(host, element("div", { class: "plot" }, this.#notices, this.#body));

    listenToPointers(this.#canvas, this);
    listenToKeys(this.#stage, this);
    this.#stage.addEventListener("focus", () => {
      if (this.panel && this.#stage.matches(":focus-visible")) this.#hint.textContent = KEYS;
    });
    this.#input.addEventListener("input", () => this.#onTyped(false));
    this.#input.addEventListener("keydown", ({ key }) => key === "Enter" && this.#onTyped(true));
    new ResizeObserver(() => requestAnimationFrame(this.#draw)).observe(this.#stage);
    this.say("");
  }

  /** In place of a plot. */
  say(text: string): void {
    this.#subject = null;
    this.#body.hidden = true;
    fill(this.#notices, element("p", { class: "placeholder" }, text));
  }

  show(subject: Subject): void {
    const chosen = chosenLooks.get(this.#session);
    const isSame = subject.type === "value" && chosen?.array === arrayOf(subject.path);
    this.#subject = isSame ? { ...subject, look: chosen.look } : subject;
    // Other signals are compared at the same times.
    const lines = subject.type === "signals" ? this.panels.filter((panel) => panel.isYFitted) : [];
    this.#zoom = Object.fromEntries(
      Object.entries(this.#zoom).filter(([key]) => lines.some(({ x }) => x.key === key)),
    );
    if (!lines.some(({ index }) => index === this.#kept?.panel)) this.#kept = null;
    this.#hovered = null;
    if (this.#body.hidden) fill(this.#notices);
    this.#body.hidden = false;
    const save = ([format, label]: [PlotFormat, string]) => button(label, () => this.#save(format));
    const formats = subject.type === "signals" ? [...DATA, ...PICTURES] : PICTURES;
    fill(this.#saving, element("span", { class: "soft" }, "Save"), ...formats.map(save));
    this.#draw();
  }

  get panels(): readonly Panel[] {
    return this.#shown?.drawn.panels ?? [];
  }

  get panel(): Panel | undefined {
    return this.#panelOf(this.#active);
  }

  get cursor(): Pair | null {
    const [panel, x, y] = [this.panel, this.#cursor?.x ?? null, this.#cursor?.y ?? null];
    if (!panel || x === null) return null;
    const at: Pair = [
      shareOf(this.#now(panel.x), x),
      y === null ? 0.5 : shareOf(this.#now(panel.y), y),
    ];
    return at.every(isInside) ? at : null;
  }

  view(held: Panel, x: Pair, y: Pair, isBox = false): void {
    // A gesture holds on to its panel as that was when it began.
    const panel = this.#panelOf(held.index) ?? held;
    const isYMoved = isBox || !panel.isYFitted || panel.y.key in this.#zoom;
    const zoom = { ...this.#zoom };
    for (const drawn of isYMoved ? [panel.x, panel.y, panel.right] : [panel.x]) {
      const wanted = drawn === panel.x ? x : y;
      if (!drawn || (wanted[0] === 0 && wanted[1] === 1)) continue;
      const side = this.#now(drawn);
      // A figure may have data beyond the limits that it was saved with.
      const whole = this.#subject?.type === "figure" ? undefined : this.#whole.get(side.key);
      const shares = whole ? within(side, wanted, whole) : wanted;
      const limits = shares && limitsOf(side, shares);
      if (limits) zoom[side.key] = limits;
      else if (!shares) delete zoom[side.key];
    }
    [this.#zoom, this.#active, this.#hovered] = [zoom, panel.index, null];
    this.#draw();
  }

  reset(): void {
    this.#zoom = {};
    this.#draw();
  }

  hover(place: { panel: Panel; at: Pair } | null): void {
    if (!place && !this.#hovered) return;
    this.#hovered = place && this.#spot(place.panel, place.at);
    this.#read();
  }

  keep(panel: Panel, at: Pair): void {
    [this.#kept, this.#hovered, this.#active] = [this.#spot(panel, at), null, panel.index];
    this.#read();
  }

  #panelOf(index: number): Panel | undefined {
    return this.panels.find((panel) => panel.index === index) ?? this.panels[0];
  }

  /** With the limits that were asked for, which may not be drawn yet. */
  #now(side: Side): Side {
    const isReleased = side.key in (this.#shown?.zoom ?? {});
    const limits = this.#zoom[side.key] ?? (isReleased ? this.#whole.get(side.key) : undefined);
    return limits ? { ...side, limits } : side;
  }

  #spot(panel: Panel, [x, y]: Pair): Spot {
    return { panel: panel.index, probe: [valueAt(panel.x, x), valueAt(panel.y, y)] };
  }

  #onTyped(isDone: boolean): void {
    const probe = this.#input.value.trim();
    this.#kept = probe === "" ? null : { panel: this.#active, probe };
    [this.#hovered, this.#isSeeking] = [null, isDone];
    this.#read();
  }

  #save(format: PlotFormat): void {
    const [subject, zoom] = [this.#subject, this.#zoom];
    if (subject)
      void this.#session.save("plots.save", { subject, zoom, space: this.#space(), format });
  }

  #space(): Pair {
    return [this.#stage.clientWidth, this.#stage.clientHeight];
  }

  readonly #draw = coalesced(async () => {
    const [subject, zoom, space] = [this.#subject, this.#zoom, this.#space()];
    const last = this.#shown && [this.#shown.zoom, this.#shown.space];
    const isDrawn = subject === this.#shown?.subject && isEqual(last, [zoom, space]);
    if (!subject || space[0] === 0) return;
    if (isDrawn) return this.#read();
    try {
      const drawn = await this.#session.ask("plots.draw", { subject, zoom, space });
      if (subject !== this.#subject) return;
      this.#shown = { subject, zoom, space, drawn };
      this.#showDrawn(drawn, zoom);
      this.#read();
    } catch (error) {
      if (subject !== this.#subject) return;
      this.say("");
      fill(
        this.#notices,
        failure(error, () => this.show(subject)),
      );
    }
  });

  #showDrawn({ svg, size, panels, looks, look, warnings }: Drawn, zoom: Zoom): void {
    // Rust has escaped the text, and as XML nothing in it is taken for HTML.
    fill(this.#picture, new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
    fill(this.#marks);
    this.#canvas.style.width = `${String(size[0])}px`;
    const isZoomed = Object.keys(zoom).length > 0;
    // A finger scrolls the page, unless the zoom leaves something to pan to.
    this.#canvas.classList.toggle("pans-x", isZoomed);
    this.#canvas.classList.toggle(
      "pans-y",
      panels.some(({ y }) => y.key in zoom),
    );
    if (!isZoomed) this.#whole.clear();
    for (const side of panels.flatMap(({ x, y, right }) => [x, y, right ?? []].flat())) {
      const [low, high] = this.#whole.get(side.key) ?? side.limits;
      if (!(side.key in zoom))
        this.#whole.set(side.key, [Math.min(low, side.limits[0]), Math.max(high, side.limits[1])]);
    }
    this.#zooming.hidden = panels.length === 0;
    this.#reader.classList.toggle("idle", panels.length === 0);
    if (panels.length === 0) this.#hint.textContent = NOT_ZOOMED;
    else if (!this.#stage.matches(":focus-visible")) this.#hint.textContent = HINT;

    if (this.#looks.childElementCount !== looks.length) {
      fill(this.#looks, ...looks.map((each) => button(LOOKS[each], () => this.#chooseLook(each))));
    }
    looks.forEach((each, at) =>
      this.#looks.children[at]?.setAttribute("aria-pressed", String(each === look)),
    );
    this.#looks.hidden = looks.length === 0;
    const notice = element(
      "div",
      { class: "notice warning", role: "status" },
      element("p", {}, warnings.join("\n")),
    );
    if (notice.textContent !== this.#notices.textContent)
      fill(this.#notices, warnings.length > 0 && notice);
  }

  #chooseLook(look: Look): void {
    if (this.#subject?.type !== "value") return;
    chosenLooks.set(this.#session, { array: arrayOf(this.#subject.path), look });
    this.show(this.#subject);
  }

  readonly #read = coalesced(async () => {
    const [shown, spot] = [this.#shown, this.#hovered ?? this.#kept];
    const panel = this.#panelOf(spot?.panel ?? this.#active);
    // A drawing is on its way, and reads again when it is there.
    if (!panel || shown?.subject !== this.#subject || !isEqual(shown.zoom, this.#zoom)) return;
    const { subject, zoom } = shown;
    try {
      const readout = await this.#session.ask("plots.read", {
        subject,
        zoom,
        panel,
        probe: spot?.probe ?? null,
      });
      if (shown === this.#shown) this.#showReadout(readout, panel, spot);
    } catch (error) {
      if (shown !== this.#shown) return;
      fill(this.#marks);
      fill(this.#values, !isAbort(error) && element("p", { class: "bad" }, messageOf(error)));
      this.#input.ariaInvalid = String(typeof spot?.probe === "string");
    }
  });

  #showReadout(readout: Readout, panel: Panel, spot: Spot | null): void {
    const { prompt, text, x, y, rows } = readout;
    this.#prompt.textContent = `At ${prompt}`;
    this.#input.ariaInvalid = "false";
    // What is being typed stays as it is.
    if (spot === (this.#hovered ?? this.#kept)) {
      const typed = typeof spot?.probe === "string" ? spot.probe : text;
      if (this.#input.value.trim() !== typed) this.#input.value = typed;
    }
    this.#values.ariaLive = spot === this.#kept ? "polite" : "off";
    fill(this.#values, tableOf(rows));
    // The plot must not change its size under the pointer.
    if (this.#measured !== this.#subject)
      this.#values.style.setProperty("--rows", String(clamp(rows.length, 1, 6)));
    this.#measured = this.#subject;
    fill(this.#marks, ...marksOf(readout, panel, this.panels));
    if (spot !== this.#kept) return;
    this.#cursor = readout;
    if (this.#stage.matches(":focus-visible")) {
      const [top, height] = [panel.rect[1] - this.#stage.scrollTop, panel.rect[3]];
      const hidden = Math.max(0, top + height - this.#stage.clientHeight);
      this.#stage.scrollBy(0, Math.min(top, hidden));
    }
    if (!this.#isSeeking || x === null) return;
    this.#isSeeking = false;
    const centred = (side: Side, value: number | null): Pair => {
      const share = value === null ? 0.5 : shareOf(side, value);
      return isInside(share) ? [0, 1] : [share - 0.5, share + 0.5];
    };
    this.view(panel, centred(panel.x, x), centred(panel.y, y));
  }
}
