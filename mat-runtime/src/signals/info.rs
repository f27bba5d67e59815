//! What is known of a signal without its samples.

use std::sync::Arc;

use super::modelica::Column;
use super::samples::Samples;
use super::series::TimetableColumns;
use crate::value::Value;
use crate::views::simulink_streamed::Leaf;

/// A signal, apart from its samples.
#[derive(Debug, Clone)]
pub struct SignalInfo {
    pub(super) name: String,
    pub(super) kind: &'static str,
    pub(super) len: usize,
    pub(super) shape: Vec<usize>,
    /// Shared, since a Modelica result repeats a few descriptions very often.
    pub(super) labels: Arc<Labels>,
    pub(super) source: Source,
}

/// Each is empty if it is not known.
#[derive(Debug, Clone, Default)]
pub(super) struct Labels {
    pub(super) label: String,
    pub(super) description: String,
    pub(super) unit: String,
    pub(super) title: String,
    pub(super) x_label: String,
    pub(super) x_unit: String,
    pub(super) y_label: String,
    pub(super) start_date: String,
    /// Empty for the usual straight lines.
    pub(super) interpolation: String,
    pub(super) is_of_figure: bool,
    /// Whether its figure does not show all of it as a curve.
    pub(super) is_hidden: bool,
}

impl Labels {
    pub(super) fn along(x_label: &str, x_unit: &str) -> Self {
        Self {
            x_label: x_label.to_owned(),
            x_unit: x_unit.to_owned(),
            ..Self::default()
        }
    }

    pub(super) fn timed(x_unit: &str) -> Self {
        Self::along("time", if x_unit == "seconds" { "s" } else { x_unit })
    }

    /// For samples that are numbered from 1.
    pub(super) fn numbered() -> Self {
        Self::along("sample", "")
    }
}

/// Where the samples are.
#[derive(Debug, Clone)]
pub(super) enum Source {
    /// In a time series, which the file holds on to anyway.
    Series(Value),
    /// In the column at an index of a timetable, likewise.
    Timetable(Arc<TimetableColumns>, usize),
    /// Copied out of a variable that is being searched.
    Copied(Arc<Samples>),
    /// Those that searching the variable at an index again gives for the signal at a position.
    Variable(usize, usize),
    Streamed(Box<Leaf>),
    /// The bytes of the record with this number.
    Record(usize),
    Modelica(Column),
}

impl SignalInfo {
    /// It gets its name when it is added to a list.
    pub(super) fn new(
        kind: &'static str,
        len: usize,
        shape: Vec<usize>,
        labels: impl Into<Arc<Labels>>,
        source: Source,
    ) -> Self {
        Self {
            name: String::new(),
            kind,
            len,
            shape,
            labels: labels.into(),
            source,
        }
    }

    /// The name, which is unique in its file, and the same each time that the file is read.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is stored as: `timeseries`, `timetable`, `structure`, `array`, `stream`, `record`,
    /// `modelica`, `parameter` or `iddata`. In a figure, it is `curve`, `image`, `surface`, `contour`,
    /// `heatmap`, `histogram`, `boxchart`, `bars`, `patch`, `pie`, `quiver`, `graph` or `points`. Later releases may add
    /// kinds.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// The number of samples.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether nothing was logged.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The size of one sample: `[]` for a number, and one length for a vector.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The unit of the samples.
    pub fn unit(&self) -> Option<&str> {
        known(&self.labels.unit)
    }

    /// What its author called it, such as the entry in a legend.
    pub fn label(&self) -> Option<&str> {
        known(&self.labels.label)
    }

    /// Each text that is known, by its key: `label`, `description`, `unit`, `title`, `x_label`,
    /// `x_unit`, `y_label`, `start_date` or `interpolation`. The last is `zoh` for a time series that
    /// holds each sample until the next.
    pub fn details(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let labels = &self.labels;
        let all = [
            ("label", &labels.label),
            ("description", &labels.description),
            ("unit", &labels.unit),
            ("title", &labels.title),
            ("x_label", &labels.x_label),
            ("x_unit", &labels.x_unit),
            ("y_label", &labels.y_label),
            ("start_date", &labels.start_date),
            ("interpolation", &labels.interpolation),
        ];
        all.into_iter()
            .filter_map(|(key, text)| Some((key, known(text)?)))
    }

    pub(crate) fn x_unit(&self) -> Option<&str> {
        known(&self.labels.x_unit)
    }

    /// The date that x counts from and the unit of x. Each is empty if it is not known.
    pub(crate) fn origin(&self) -> (&str, &str) {
        (&self.labels.start_date, &self.labels.x_unit)
    }

    pub(crate) fn description(&self) -> Option<&str> {
        known(&self.labels.description)
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.labels.x_label.eq_ignore_ascii_case("time")
    }

    /// Whether it is a column of a table, and so plain to see there.
    pub(crate) fn is_in_table(&self) -> bool {
        self.kind == "timetable"
    }

    pub(crate) fn is_of_figure(&self) -> bool {
        self.labels.is_of_figure
    }

    /// Whether the file holds as singles what is read as doubles.
    pub(crate) fn was_single(&self) -> bool {
        matches!(self.source, Source::Modelica(column) if column.matrix.is_single)
    }

    /// The numbers in one sample.
    pub(crate) fn width(&self) -> usize {
        self.shape.iter().product()
    }

    /// In x and the samples together.
    pub(crate) fn number_count(&self) -> usize {
        self.len.saturating_mul(self.width().saturating_add(1))
    }
}

fn known(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

/// A text without the unit in brackets at its end, and that unit: `Pressure [Pa|bar]` has `Pa`.
pub(super) fn split_unit(text: &str) -> (&str, &str) {
    let parts = text
        .strip_suffix(']')
        .and_then(|text| text.rsplit_once('['));
    let Some((before, inside)) =
        parts.filter(|(before, _)| before.is_empty() || before.ends_with(' '))
    else {
        return (text, "");
    };
    // Dymola adds a unit to display, and the type of what is not a real number.
    let unit = inside.split(['|', ';', ':']).next().unwrap_or_default();
    // A comma at the end marks a difference, as of temperatures.
    let unit = unit.strip_suffix(',').unwrap_or(unit);
    match unit.contains(',') {
        true => (text, ""),
        false => (before.trim_end(), unit),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_in_brackets_after_a_blank() {
        for (text, parts) in [
            ("Pressure [Pa|bar]", ("Pressure", "Pa")),
            ("Warmth in [degC] [degC;]", ("Warmth in [degC]", "degC")),
            ("Is open [:#(type=Boolean)]", ("Is open", "")),
            ("Rise [K,]", ("Rise", "K")),
            ("Rise [K,|degC]", ("Rise", "K")),
            ("[m/s]", ("", "m/s")),
            ("Position r[1]", ("Position r[1]", "")),
            ("A share in [0,1]", ("A share in [0,1]", "")),
        ] {
            assert_eq!(split_unit(text), parts);
        }
    }
}
