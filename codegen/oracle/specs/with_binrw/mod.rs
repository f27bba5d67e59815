//! A spec that brings other crates, and parsers of its own.

pub mod crates;
pub mod parsers;
