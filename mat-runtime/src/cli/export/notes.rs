//! Warnings about what a format has no place for.

use std::collections::BTreeSet;

use crate::value::Value;
use crate::views::{DateTimeArray, Rows, Table, View, Zone};

/// Each is given once.
#[derive(Default)]
pub(super) struct Notes(BTreeSet<&'static str>);

impl Notes {
    pub(super) fn add(&mut self, note: &'static str) {
        self.0.insert(note);
    }

    /// What no format keeps of a table or a timetable, or of those in its columns.
    pub(super) fn about_extras(&mut self, value: &Value) {
        let rows = Rows::new(value);
        let mut pending = Vec::from_iter(&rows);
        while let Some(rows) = pending.pop() {
            pending.extend(rows.columns());
            rows.view()
                .into_iter()
                .for_each(|view| self.about_view(view));
        }
    }

    pub(super) fn about_view(&mut self, view: &View<'_>) {
        let has_events =
            matches!(view, View::Timetable(timetable) if !timetable.events().is_empty());
        let has_extras =
            |table: &Table<'_>| !table.user_data().is_empty() || table.has_custom_properties();
        if has_events || view.table().is_some_and(has_extras) {
            self.add("a table's UserData, custom properties and events were left out; `mat dump` has them");
        }
    }

    /// For a format with no metadata.
    pub(super) fn about_labels(&mut self, table: &Table<'_>) {
        let mut columns = table.columns().iter();
        if table.description().is_some() || columns.any(|c| c.unit().or(c.description()).is_some())
        {
            self.left_out_labels();
        }
    }

    pub(super) fn left_out_labels(&mut self) {
        self.add("units and descriptions were left out; export the table's .Properties as .json for them");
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

impl IntoIterator for Notes {
    type Item = &'static str;
    type IntoIter = std::collections::btree_set::IntoIter<&'static str>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
