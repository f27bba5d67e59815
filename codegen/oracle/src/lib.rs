//! The code that `build.rs` generates from the specs. The tests compare it with binrw's derive.

/// A spec whose `Vec<u8>` fields become payloads.
pub mod payloads {
    include!(concat!(env!("OUT_DIR"), "/payloads.rs"));
}

/// A spec with generics, traits and macros, whose output needs only `std`.
pub mod standalone {
    include!(concat!(env!("OUT_DIR"), "/standalone.rs"));
}

/// A spec that brings other crates, and parsers of its own.
pub mod with_binrw {
    include!(concat!(env!("OUT_DIR"), "/with_binrw.rs"));
}
