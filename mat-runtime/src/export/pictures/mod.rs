//! Plots of signals, arrays, tables and figures, and a page that shows a whole file.

// What a plot shows.
mod chart;
mod colour;
mod label;

// Keeping it small.
mod block;
mod thin;

// Where it comes from.
mod arrays;
mod choice;
mod composition;
mod figure;
mod lines;
mod signals;
mod values;

// Where it goes.
mod draw;
mod markup;
pub(super) mod page;
pub(super) mod plot;
