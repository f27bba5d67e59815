//! A line for each signal.

use std::io::Write;

use super::console::{CLASS, Console, FAINT, NAME, PLAIN};
use super::grid::{self, Align, GAP, TextColumn};
use super::number::{self, Digits};
use super::sparkline::sparkline;
use super::{TextOptions, printable};
use crate::base::Result;
use crate::signals::{Outline, SignalInfo, Signals};
use crate::value::Size;

/// A narrower column would tell nothing.
const NARROWEST_ABOUT: usize = 12;

const HEADINGS: [&str; 6] = ["Name", "Samples", "Shape", "X", "Unit", "Trend"];

/// It gives way on a narrow terminal if every sample is one number.
const SHAPE_COLUMN: usize = 2;

/// Writes a line for each signal, with its size, range of x, unit and course.
///
/// # Errors
/// As [`Signals::read_all`], and [`Io`](crate::ErrorKind::Io) if writing fails.
pub fn list_signals(signals: &Signals, options: &TextOptions, mut out: impl Write) -> Result<()> {
    let mut console = Console::new(&mut out, options);
    if signals.list().is_empty() {
        return Ok(writeln!(
            console,
            "{}",
            console.palette.paint(FAINT, "no signals")
        )?);
    }
    let mut columns = Vec::from(HEADINGS.map(|heading| {
        TextColumn::new(
            heading,
            if heading == "Samples" {
                Align::Right
            } else {
                Align::Left
            },
        )
    }));
    for (signal, outline) in signals.list().iter().zip(signals.outlines()?) {
        let entries = [
            (NAME, printable(signal.name())),
            (PLAIN, signal.len().to_string()),
            (
                PLAIN,
                Size(if signal.shape().is_empty() {
                    &[1]
                } else {
                    signal.shape()
                })
                .to_string(),
            ),
            (PLAIN, x_range(signal, &outline)),
            (PLAIN, printable(signal.unit().unwrap_or_default())),
            (CLASS, course(&outline)),
        ];
        (columns.iter_mut().zip(entries))
            .for_each(|(column, (style, text))| column.push(style, text));
    }
    let room = |columns: &[TextColumn]| {
        let used: usize = columns.iter().map(|column| column.width() + GAP).sum();
        options
            .terminal
            .map_or(usize::MAX, |(width, _)| width.saturating_sub(used))
    };
    if room(&columns) == 0
        && signals
            .list()
            .iter()
            .all(|signal| signal.shape().is_empty())
    {
        columns.remove(SHAPE_COLUMN);
    }
    let room = room(&columns);
    if room >= NARROWEST_ABOUT && signals.list().iter().any(|signal| about(signal).is_some()) {
        let mut column = TextColumn::new("About", Align::Left);
        for signal in signals.list() {
            column.push(
                FAINT,
                grid::clip(printable(about(signal).unwrap_or_default()), room),
            );
        }
        columns.push(column);
    }
    Ok(grid::lines(&columns, console.palette).try_for_each(|line| writeln!(console, "{line}"))?)
}

pub(crate) fn x_range(signal: &SignalInfo, outline: &Outline) -> String {
    let numbers = outline.x.0.map(|ends| {
        let digits = Digits::to_tell_apart(&ends);
        ends.map(|x| number::float(x, digits))
    });
    let unit = signal
        .x_unit()
        .map_or_else(String::new, |unit| format!(" {}", printable(unit)));
    let ends = outline.dates.clone().or(numbers);
    ends.map_or_else(String::new, |[low, high]| format!("{low} to {high}{unit}"))
}

/// A sparkline, or the value if it never changes.
pub(crate) fn course(outline: &Outline) -> String {
    let y = &outline.y;
    match (outline.constant(), y.range) {
        (Some(value), _) => format!("= {}", number::float(value, Digits::Few)),
        (None, Some((low, high))) if low == high && y.constant().is_none() => {
            format!("{} or not finite", number::float(low.to_f64(), Digits::Few))
        }
        // A stretch with no samples repeats the one before.
        (None, Some(_)) => sparkline(y.means().scan(None, |last, mean| {
            *last = mean.or(*last);
            Some(*last)
        })),
        (None, None) => String::new(),
    }
}

/// The first text that says more than the name does.
pub(crate) fn about(signal: &SignalInfo) -> Option<&str> {
    let mut texts = signal
        .details()
        .filter(|(key, _)| ["label", "description", "title", "y_label"].contains(key));
    texts
        .find(|(_, text)| !signal.name().ends_with(text))
        .map(|(_, text)| text)
}
