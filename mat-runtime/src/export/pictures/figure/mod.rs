//! A MATLAB figure as a chart.
