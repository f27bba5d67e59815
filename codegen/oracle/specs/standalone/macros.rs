//! Macros, a trait and a static.

macro_rules! twice {
    ($value:expr) => {
        $value * 2
    };
}

macro_rules! export_weighed {
    () => {
        pub use $crate::Weighed;
    };
}

/// The most items in a list.
pub static MOST: u8 = 2;

/// Something with a weight.
pub trait Weighed {
    /// The weight.
    fn weight(&self) -> usize;
}
