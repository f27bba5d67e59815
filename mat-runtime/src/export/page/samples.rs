//! The samples of a signal as a table, in which every number is exact.
//!
//! If not all rows fit, the table has every second, fifth or tenth, so that it still spans all of x.

use std::fmt::Write;

use super::commands::Commands;
use super::html::{self, Line};
use super::sheet;
use crate::base::Result;
use crate::export::plot::signals::readable;
use crate::generated::signal_stream::IS_LITTLE_ENDIAN;
use crate::inspect::console::counted;
use crate::inspect::grid::Align;
use crate::inspect::number::{self, Digits};
use crate::inspect::show::Sheet;
use crate::signals::{Abscissa, Feed, Samples, SignalInfo, Streamed};

const MOST_COLUMNS: usize = 200;

/// The bytes of a record's sample that are shown.
const MOST_BYTES: usize = 64;

/// About the bytes of a number with all its digits, and the least that one takes.
const USUAL_CELL: usize = 22;
const SHORTEST_CELL: usize = 6;

/// A table with a few dozen samples fits in this.
pub(super) const SMALLEST: usize = 2000;

/// A longer table starts folded, since a browser is slow to lay it out.
const MOST_ROWS_UNFOLDED: usize = 1000;

/// About the bytes that a table of at most so many rows takes.
pub(super) fn wish(info: &SignalInfo, most_rows: usize) -> usize {
    let row = (1 + info.width().min(MOST_COLUMNS)) * USUAL_CELL;
    (info.len().min(most_rows).saturating_mul(row)).saturating_add(300)
}

/// The table and a note on what it lacks, within `budget` unless the note alone is longer.
pub(super) fn table(
    info: &SignalInfo,
    feed: &Feed<'_>,
    commands: &Commands,
    most_rows: usize,
    budget: usize,
) -> Result<String> {
    const FEWEST_ROWS: usize = 20;
    let columns = (budget / USUAL_CELL / info.len().clamp(1, FEWEST_ROWS)).clamp(1, MOST_COLUMNS);
    let cells = 1 + info.width().min(columns) / if is_record(info) { 4 } else { 1 };
    let most_rows = most_rows.min(budget / (cells * SHORTEST_CELL)).max(2);
    let least_step = steps().find(|step| info.len().div_ceil(*step) <= most_rows);
    let least_step = least_step.unwrap_or(info.len());
    let picked = every(least_step, info.len());
    let table = match feed {
        Feed::Held(samples) => Table::of_samples(info, samples, &picked, columns),
        Feed::Streamed(streamed) => Table::of_stream(info, streamed.fork(), &picked, columns)?,
    };
    let command = commands.samples(info.name());
    for step in steps() {
        let rows = every(step, picked.len());
        let note = table.note(info, rows.len(), step.saturating_mul(least_step), &command);
        let line = Line::new("samples", "").remark(&match rows.len() == info.len() {
            true => format!("all {}", rows.len()),
            false => format!("{} of {}", rows.len(), info.len()),
        });
        let left = budget.saturating_sub(line.fold_len() + note.len());
        if let Some(markup) = sheet::of_samples(&table.sheet(&rows), left) {
            return Ok(line.fold(&markup, rows.len() <= MOST_ROWS_UNFOLDED) + &note);
        }
        if rows.len() <= 2 {
            break;
        }
    }
    Ok(html::cut("its samples", &command))
}

/// 1, 2, 5, 10, 20 and so on, which tend to keep the samples at round x.
fn steps() -> impl Iterator<Item = usize> {
    let powers = std::iter::successors(Some(1_usize), |power| power.checked_mul(10));
    powers.flat_map(|power| [1, 2, 5].map(|factor| power.saturating_mul(factor)))
}

/// Indices below `count` that are `step` apart, and the last.
fn every(step: usize, count: usize) -> Vec<usize> {
    let last = count.saturating_sub(1);
    Vec::from_iter((0..last).step_by(step).chain((count > 0).then_some(last)))
}

fn is_record(info: &SignalInfo) -> bool {
    info.kind() == "record"
}

/// Each row starts with its x.
struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
    /// How many numbers of each sample it has.
    width: usize,
}

impl Table {
    fn of_samples(info: &SignalInfo, samples: &Samples, picked: &[usize], columns: usize) -> Self {
        let width = info.width().min(columns);
        let names = samples.x_names();
        let mut headings = vec![x_heading(info)];
        headings.extend(names.map(|_| "name".to_owned()));
        headings.extend((0..width).map(|column| match &samples.grid_y {
            Some(grid) if !grid.numbers.is_empty() => grid_heading(info, grid, column),
            _ => y_heading(info, column),
        }));
        headings.extend(samples.extras().iter().map(|(name, _)| (*name).to_owned()));
        let dates = samples.x.date_array();
        let rows = picked.iter().map(|&row| {
            let date = dates.as_ref().and_then(|dates| dates.iso8601(row));
            let mut cells = vec![date.unwrap_or_else(|| exact(samples.x()[row]))];
            cells.extend(names.map(|names| readable(info, &names[row])));
            let y = (0..width).map(|column| (samples.y(), row + column * info.len()));
            let extras = samples.extras().iter().map(|(_, array)| (array, row));
            cells.extend(y.chain(extras).map(|(array, index)| {
                number::element(&array.real, array.imag.as_deref(), index, Digits::All)
            }));
            cells
        });
        let rows = rows.collect();
        Self {
            headings,
            rows,
            width,
        }
    }

    fn of_stream(
        info: &SignalInfo,
        mut stream: Streamed<'_>,
        picked: &[usize],
        columns: usize,
    ) -> Result<Self> {
        const NUMBERS_AT_A_TIME: usize = 1 << 12;
        let stride = info.width();
        let width = stride.min(if is_record(info) { MOST_BYTES } else { columns });
        let block = (NUMBERS_AT_A_TIME / stride.max(1)).max(1);
        let mut rows = Vec::new();
        for near in picked.chunk_by(|a, b| a / block == b / block) {
            let (first, last) = (near[0], near[near.len() - 1]);
            let y = stream.in_turn(first * stride..last * stride + width)?;
            let x = stream.x(first..last + 1)?;
            rows.extend(near.iter().map(|row| {
                let start = (row - first) * stride;
                let mut cells = vec![exact(x[row - first])];
                let number = |index| number::element(&y, None, index, Digits::All);
                match is_record(info) {
                    true => cells.extend(record_cells(&y.bytes()[start..start + width])),
                    false => cells.extend((start..start + width).map(number)),
                }
                cells
            }));
        }
        let mut headings = vec![x_heading(info)];
        if is_record(info) {
            headings.push("bytes".to_owned());
            headings.extend((width == size_of::<f64>()).then(|| "if it is a double".to_owned()));
        } else {
            headings.extend((0..width).map(|column| y_heading(info, column)));
        }
        Ok(Self {
            headings,
            rows,
            width,
        })
    }

    fn sheet<'a>(&'a self, rows: &'a [usize]) -> Sheet<'a> {
        Sheet {
            rows: rows.len(),
            columns: self.headings.len() - 1,
            pages: 1,
            row_noun: "sample",
            corner: Box::new(|_| self.headings[0].clone()),
            row_label: Box::new(|row| self.rows[rows[row]][0].clone()),
            heading: Box::new(|column| (self.headings[column + 1].clone(), Align::Right)),
            entry: Box::new(|row, column, _| self.rows[rows[row]][column + 1].clone()),
        }
    }

    /// Empty if `rows` samples, `step` apart, are all of the signal.
    fn note(&self, info: &SignalInfo, rows: usize, step: usize, command: &str) -> String {
        let mut missing = Vec::new();
        if rows < info.len() {
            let count = counted(info.len() - rows, "sample");
            missing.push(format!("{count}, since the table has only one in {step}"));
        }
        if self.width < info.width() {
            let noun = if is_record(info) { "byte" } else { "number" };
            let count = counted(info.width() - self.width, &format!("more {noun}"));
            missing.push(format!("{count} of each sample"));
        }
        match missing.is_empty() {
            true => String::new(),
            false => html::cut(&missing.join("; "), command),
        }
    }
}

fn exact(number: f64) -> String {
    number::float(number, Digits::All)
}

/// The bytes in hex, and the double that they are if there are as many as one has.
fn record_cells(bytes: &[u8]) -> impl Iterator<Item = String> {
    let mut hex = String::new();
    bytes.iter().for_each(|byte| _ = write!(hex, "{byte:02x} "));
    hex.pop();
    let double = bytes.try_into().ok().map(match IS_LITTLE_ENDIAN {
        true => f64::from_le_bytes,
        false => f64::from_be_bytes,
    });
    [hex].into_iter().chain(double.map(exact))
}

fn with_unit(info: &SignalInfo, name: &str, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{name} ({})", readable(info, unit)),
        None => name.to_owned(),
    }
}

fn x_heading(info: &SignalInfo) -> String {
    // The label of a figure's axis is in its plot, and may be a sentence.
    let label = info.details().find(|(key, _)| *key == "x_label");
    let name = (label.filter(|_| !info.is_of_figure())).map_or("x", |(_, label)| label);
    let heading = with_unit(info, name, info.x_unit());
    match info.origin() {
        ("", _) => heading,
        (start, _) => format!("{heading} from {start}"),
    }
}

fn y_heading(info: &SignalInfo, column: usize) -> String {
    match info.width() {
        1 => with_unit(info, "y", info.unit()),
        _ => with_unit(info, &format!("y({})", column + 1), info.unit()),
    }
}

fn grid_heading(info: &SignalInfo, grid: &Abscissa, column: usize) -> String {
    let (index, layer) = (column % grid.numbers.len(), column / grid.numbers.len());
    let name = grid.names().map(|names| readable(info, &names[index]));
    let place = name.or_else(|| grid.date_array()?.iso8601(index));
    let place = place.unwrap_or_else(|| exact(grid.numbers[index]));
    match info.width() > grid.numbers.len() {
        true => format!("y={place}, layer {}", layer + 1),
        false => format!("y={place}"),
    }
}
