//! Formats that have nothing to do with MATLAB, and one made up to use every feature.

pub mod bmp;
pub mod choices;
pub mod fields;
pub mod wav;
