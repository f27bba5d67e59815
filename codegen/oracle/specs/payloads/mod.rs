//! Directives that leave payloads as they are.

pub mod lists;
pub mod maps;
pub mod seeks;
