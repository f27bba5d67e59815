//! Warnings about what a format has no place for.

use std::collections::BTreeMap;

use crate::base::{Error, Remedy, Warning};
use crate::model::{DataFrame, Meaning};
use crate::views::{self, Column, DateTimeArray, Kind, Zone};

/// Each is given once.
#[derive(Default)]
pub(super) struct Notes(BTreeMap<&'static str, Option<Remedy>>);

impl Notes {
    pub(super) fn add(&mut self, note: &'static str) {
        self.0.insert(note, None);
    }

    pub(super) fn add_with(&mut self, note: &'static str, remedy: Remedy) {
        self.0.insert(note, Some(remedy));
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        let each = self.0.iter().map(|(note, remedy)| {
            let warning = Error::unsupported(note).into_warning();
            remedy.iter().cloned().fold(warning, Warning::with_remedy)
        });
        each.collect()
    }

    /// What no format keeps of a table, or of the tables in its columns. Decodes no other column.
    pub(super) fn about_nested_extras(&mut self, table: &DataFrame<'_>) {
        self.about_extras(table);
        for values in table.columns().iter().map(Column::values) {
            if views::kind(values) == Some(Kind::Table)
                && let Meaning::Table(inner) = Meaning::or_stored(values)
            {
                self.about_nested_extras(&inner);
            }
        }
    }

    fn about_extras(&mut self, frame: &DataFrame<'_>) {
        if frame.has_extras() {
            let note = "a table's UserData, custom properties and events were left out";
            self.add_with(note, Remedy::Dump);
        }
    }

    /// What a format with no metadata loses of a table.
    pub(super) fn about_metadata(&mut self, table: &DataFrame<'_>) {
        self.about_extras(table);
        let mut columns = table.columns().iter();
        if table.description().is_some() || columns.any(|c| c.unit().or(c.description()).is_some())
        {
            self.left_out_labels();
        }
    }

    pub(super) fn left_out_labels(&mut self) {
        self.add("units and descriptions were left out; export the table's .Properties as .json for them");
    }

    pub(super) fn about_fixed_point(&mut self) {
        self.add_with("fixed-point numbers were written as the nearest doubles, without their word length and scaling", Remedy::Dump);
    }

    /// For a format that counts Unix time.
    pub(super) fn about_leap_seconds(&mut self, times: &DateTimeArray<'_>) {
        if matches!(times.zone(), Zone::UtcLeapSeconds) {
            self.add("a time in a leap second is put in the second before; .json keeps it");
        }
    }

    pub(super) fn about_rounding(&mut self, rounded: bool) {
        if rounded {
            self.add("durations were rounded to nanoseconds; .json keeps every digit");
        }
    }
}
