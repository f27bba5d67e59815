//! Support code for the generated readers and writers. It is the same for every format.

#![allow(dead_code, unused_imports, unused_macros)]

mod arithmetic;
mod choice;
mod conversion;
mod error;
mod field;
mod list;
mod number;
mod sequence;
mod sink;
mod source;

pub use arithmetic::*;
pub use choice::*;
pub use conversion::*;
pub use error::*;
pub use field::*;
pub use list::*;
pub use number::*;
pub use sequence::*;
pub use sink::*;
pub use source::*;

/// Returns an error about a field unless a rule holds.
macro_rules! ensure {
    ($field:expr, $holds:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            // A `move` closure lets the values stay in registers when the rule holds.
            return Err($field.broken(move || std::fmt::format(format_args!($($message)+))));
        }
    };
}

/// A value for the tracer: itself if its type has `Debug`, and `..` if not.
macro_rules! shown {
    ($value:expr) => {{
        use wire::{ShowDebug as _, ShowDots as _};
        (&wire::Shown(&$value)).show()
    }};
}

pub(crate) use {ensure, shown};
