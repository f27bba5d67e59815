// The requests that `src/viewer/plots` answers.

export interface PlotRequests {}
