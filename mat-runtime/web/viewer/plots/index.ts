// The mode Signals, and the plot of one value or figure.

import "./plots.css";
import { checkbox } from "../parts/element.ts";
import { panes } from "../parts/panes.ts";
import type { Session } from "../protocol/index.ts";
import { Plot } from "./plot.ts";
import { SignalList } from "./signalList.ts";

export function mountSignals(host: HTMLElement, session: Session): { show(name: string): void } {
  const { left, right } = panes(host, "Signals", "Plot of signals");
  let [names, apart]: [readonly string[], boolean] = [[], false];
  const show = (): void => {
    separate.hidden = names.length < 2;
    if (names.length > 0) plot.show({ type: "signals", names, apart });
    else plot.say("Choose a signal to see it. Tick several to compare them.");
  };
  const separate = checkbox("A panel each", apart, (isChecked) => {
    apart = isChecked;
    show();
  });
  const plot = new Plot(right, session, separate);
  const list = new SignalList(left, session, {
    onChoose(chosen) {
      names = chosen;
      show();
    },
    onNone() {
      plot.say(
        "This file has no signals, such as time series, timetables, simulation results or the curves of a figure. " +
          "Its arrays are plotted under Values.",
      );
    },
  });
  return { show: (name) => void list.reveal(name) };
}

export function mountPlot(
  host: HTMLElement,
  session: Session,
  { path, isFigure }: { path: string | null; isFigure: boolean },
): void {
  new Plot(host, session).show(
    isFigure || path === null ? { type: "figure", path } : { type: "value", path, look: null },
  );
}
