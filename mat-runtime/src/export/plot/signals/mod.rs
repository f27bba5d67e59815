//! Signals as lines.

mod grid;

use std::ops::Range;

use super::composition::Composition;
use super::lines::{MOST_LINES, Trace, is_in_order};
use super::quantity::{Quantity, Stored};
use crate::base::Result;
use crate::figure;
use crate::figure::{Figure, Scale};
use crate::model::Signal;
use crate::signals::dates::Calendar;
use crate::signals::{Abscissa, Feed, Samples, SignalInfo, Streamed, rows_first};
use crate::value::DenseArray;

pub(crate) fn figure(signals: &[(&SignalInfo, &Samples)]) -> Figure {
    let mut composition = Composition::default();
    for (info, samples) in signals {
        add(info, samples, &mut composition);
    }
    composition.finish()
}

/// Against its own x.
pub(crate) fn add(info: &SignalInfo, samples: &Samples, composition: &mut Composition) {
    if !add_grid(info, samples, composition) {
        let is_joined = is_in_order(samples.x());
        composition.add_traces(traces(info, samples).map(|trace| Trace { is_joined, ..trace }));
        add_warnings(info, samples, composition);
    }
}

/// Tells whether the signal is a grid, which gets a panel of its own.
pub(super) fn add_grid(
    info: &SignalInfo,
    samples: &Samples,
    composition: &mut Composition,
) -> bool {
    let panel = grid::panel(info, samples);
    panel.map(|panel| composition.add_panel(panel)).is_some()
}

/// The samples that are drawn. Of a streamed signal, those are only as many as can be seen.
pub(crate) fn drawn(feed: Feed<'_>) -> Result<Samples> {
    match feed {
        Feed::Held(samples) => Ok(samples),
        Feed::Streamed(streamed) => thinned(0..streamed.len(), streamed),
    }
}

pub(crate) fn thinned(rows: Range<usize>, streamed: Streamed<'_>) -> Result<Samples> {
    // Two more than are drawn show that there are others.
    streamed.thinned(rows, MOST_LINES + 2)
}

pub(super) fn add_warnings(info: &SignalInfo, samples: &Samples, composition: &mut Composition) {
    let mut extras = samples.extras().iter().map(|(name, _)| *name);
    let warning = match extras.find(|name| !["lower", "upper", "face"].contains(name)) {
        Some("below" | "above" | "left" | "right") => "its error bars are not drawn".to_owned(),
        Some("u") => "its arrows are not drawn".to_owned(),
        Some("red") => "its colour is not drawn".to_owned(),
        Some(name) => format!("its {name} is not drawn"),
        None if info.kind() == "record" => "its type is not known, so these are its bytes".into(),
        None => return,
    };
    composition.warn(format!("{}: {warning}", info.name()));
}

/// One for each number of a sample.
pub(crate) fn traces<'a>(
    info: &'a SignalInfo,
    samples: &'a Samples,
) -> impl Iterator<Item = Trace> + 'a {
    let mut details = details(info);
    for (key, label) in details.iter_mut().filter(|_| info.is_of_figure()) {
        let unit = match *key {
            "x_label" => info.x_unit(),
            "y_label" => info.unit(),
            _ => None,
        };
        // The plot adds the unit to a label such as `Time (seconds)` itself.
        if let Some(start) = label
            .rfind(" (")
            .filter(|_| unit.is_some() && label.ends_with(')'))
        {
            label.truncate(start);
        }
    }
    let traces = traces_of_parts(info.name(), &samples.x, samples.y(), details);
    traces.map(|mut trace| {
        if info.was_single() {
            (trace.x.stored, trace.y.stored) = (Stored::Singles, Stored::Singles);
        }
        trace
    })
}

fn details(info: &SignalInfo) -> Vec<(&'static str, String)> {
    let details = info.details();
    Vec::from_iter(details.map(|(key, text)| (key, readable(info, text))))
}

/// A text that belongs to a signal, where that of a figure may be in TeX.
pub(crate) fn readable(info: &SignalInfo, text: &str) -> String {
    match info.is_of_figure() {
        true => figure::readable(text),
        false => text.to_owned(),
    }
}

/// `details` are those of a [`SignalInfo`].
pub(super) fn traces_of_parts<'a>(
    name: &'a str,
    abscissa: &Abscissa,
    y: &'a DenseArray,
    details: Vec<(&str, String)>,
) -> impl Iterator<Item = Trace> + use<'a> {
    let detail = |key| {
        details
            .iter()
            .find_map(|(name, text)| (*name == key).then_some(text.as_str()))
    };
    let mut x = Quantity::new(
        detail("x_label").unwrap_or_default(),
        abscissa.numbers.clone(),
    );
    match abscissa.date_array() {
        Some(times) => x.scale = figure::date_scale(&times),
        None => x = counted_from(x.with_unit(detail("x_unit")), detail("start_date")),
    }
    // Other names, such as those of the nodes of a graph, do not replace the places.
    let are_counted = (1..)
        .zip(&abscissa.numbers)
        .all(|(count, x)| f64::from(count) == *x);
    if let Some(names) = abscissa.names().filter(|_| are_counted) {
        x = Quantity {
            categories: names.to_vec(),
            ..Quantity::numbered(&x.name, names.len())
        };
    }
    let [y_label, unit] = ["y_label", "unit"].map(|key| detail(key).unwrap_or_default().to_owned());
    let is_held = detail("interpolation") == Some("zoh");
    Quantity::columns_of(name, y, abscissa.numbers.len()).map(move |y| Trace {
        y_label: y_label.clone(),
        is_held,
        ..Trace::new(x.clone(), y.with_unit(Some(&unit)))
    })
}

/// As [`traces`], for a time series that was found by its path.
pub(super) fn traces_of_value(name: &str, signal: &Signal<'_>) -> Result<Vec<Trace>> {
    let unit = Some(signal.time_unit()).map(|unit| if unit == "seconds" { "s" } else { unit });
    let x = Quantity::new("time", signal.times().to_vec()).with_unit(unit);
    let (x, count) = (counted_from(x, signal.start_date()), signal.times().len());
    let Ok(data) = signal.data().as_dense() else {
        return Ok(Vec::new());
    };
    let data = rows_first(data, signal.time_dimension())?;
    let columns = Quantity::columns_of(name, &data, count).take(MOST_LINES + 2);
    Ok(columns
        .map(|y| Trace {
            is_held: signal.is_held(),
            ..Trace::new(x.clone(), y.with_unit(signal.unit()))
        })
        .collect())
}

/// Times from a start date become dates. If that cannot be read, the label names it.
fn counted_from(mut x: Quantity, start_date: Option<&str>) -> Quantity {
    let Some(start_date) = start_date else {
        return x;
    };
    let Some(calendar) = Calendar::new(start_date, &x.unit) else {
        x.name = format!("{} from {start_date}", x.name);
        return x;
    };
    let seconds =
        |time: &f64| (calendar.unix_nanos(*time)).map_or(f64::NAN, |nanos| nanos as f64 / 1e9);
    Quantity {
        scale: Scale::Dates(None),
        ..Quantity::new(&x.name, x.numbers.iter().map(seconds).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(unit: &str, start_date: &str) -> Quantity {
        let x = Quantity::new("time", vec![0.0, 2.0]).with_unit(Some(unit));
        counted_from(x, Some(start_date))
    }

    #[test]
    fn times_from_a_start_date_are_dates() {
        for date in ["02-Jan-1970 00:00:00", "02-Jan-1970", "1970-01-02 00:00:00"] {
            let x = times("hours", date);
            assert!(x.scale == Scale::Dates(None), "{date}");
            assert_eq!(*x.numbers, [86_400.0, 93_600.0]);
        }
    }

    #[test]
    fn a_start_date_that_cannot_be_read_is_named() {
        let x = times("s", "last spring");
        assert!(x.scale == Scale::Linear);
        assert_eq!(x.name, "time from last spring");
    }
}
