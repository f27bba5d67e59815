//! Plots of signals, arrays, tables and figures, and a page that shows a whole file.

#![allow(dead_code)]

mod chart;
mod colour;
mod figure;
mod label;
pub(super) mod page;
