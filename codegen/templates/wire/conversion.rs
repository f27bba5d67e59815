//! Small helpers that let the compiler work out the types in a spec's own expressions.

use std::fmt::Debug;

/// `function(value)`, where a closure needs to know the type of its parameter.
#[inline(always)]
pub fn apply<T, U>(value: T, function: impl FnOnce(T) -> U) -> U {
    function(value)
}

/// An argument for one more item of a list.
#[inline(always)]
pub fn again<T: Clone>(argument: &T) -> T {
    argument.clone()
}

/// A value for the tracer. Method lookup tries [`ShowDebug`] before [`ShowDots`].
#[derive(Debug)]
pub struct Shown<'a, T>(pub &'a T);

/// Shows a value whose type has `Debug`.
pub trait ShowDebug<'a> {
    /// The value.
    fn show(&self) -> &'a dyn Debug;
}

impl<'a, T: Debug> ShowDebug<'a> for Shown<'a, T> {
    #[inline(always)]
    fn show(&self) -> &'a dyn Debug {
        self.0
    }
}

/// Shows any other value.
pub trait ShowDots {
    /// `..`
    #[inline(always)]
    fn show(&self) -> &'static dyn Debug {
        &..
    }
}

impl<T> ShowDots for &Shown<'_, T> {}
