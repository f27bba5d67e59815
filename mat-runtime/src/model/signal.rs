//! Samples over time.

use crate::value::Value;
use crate::views::TimeSeries;

/// Samples, each at a time.
#[derive(Debug, Clone)]
pub struct Signal<'a>(pub(super) Box<TimeSeries<'a>>);

impl<'a> Signal<'a> {
    /// The name.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The time of each sample.
    pub fn times(&self) -> &[f64] {
        self.0.times()
    }

    /// The unit of the times, such as `seconds`.
    pub fn time_unit(&self) -> &str {
        self.0.time_unit()
    }

    /// The samples.
    pub fn data(&self) -> &'a Value {
        self.0.data()
    }

    /// The unit of the samples, if they have one.
    pub fn unit(&self) -> Option<&str> {
        self.0.unit()
    }

    /// The dimension of [`data`](Self::data), from 0, along which time passes.
    pub fn time_dimension(&self) -> usize {
        self.0.time_dimension()
    }

    /// The samples and any quality codes, for as long as the value that they were read from.
    pub(crate) fn lent_arrays(&self) -> (&'a Value, Option<&'a Value>) {
        (self.0.data(), self.0.quality())
    }

    pub(crate) fn series(&self) -> &TimeSeries<'a> {
        &self.0
    }

    /// The date that the times count from, as text, if there is one.
    pub(crate) fn start_date(&self) -> Option<&str> {
        self.0.start_date()
    }
}
