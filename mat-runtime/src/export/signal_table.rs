//! Signals as one table: side by side on their x, or one after another.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use super::Notes;
use super::spread::picked;
use super::tabular::Blocks;
use crate::base::{Error, Numbers, Result};
use crate::interop::arrow::{ColumnData, TypedColumn, TypedTable};
use crate::model::Array;
use crate::signals::{Abscissa, Samples, SignalInfo};
use crate::views::{self, DateTimeArray, StringArray};

/// The cells in a block of rows, which bounds the memory beside the signals' own.
const BLOCK_CELLS: usize = 1 << 18;

/// One number of each sample of a signal.
struct Channel<'a> {
    name: String,
    info: &'a SignalInfo,
    numbers: &'a Numbers,
    /// Where it starts among those.
    first: usize,
    /// Which x axis it has.
    axis: usize,
}

pub(super) struct SignalTable<'a> {
    x_name: &'static str,
    /// Each different one.
    axes: Vec<&'a Arc<Abscissa>>,
    channels: Vec<Channel<'a>>,
}

impl<'a> SignalTable<'a> {
    pub(super) fn new(signals: &'a [SignalInfo], samples: &'a [Samples]) -> Self {
        let x_name = if signals.iter().all(SignalInfo::is_timed) {
            "time"
        } else {
            "x"
        };
        let mut table = Self {
            x_name,
            axes: Vec::new(),
            channels: Vec::new(),
        };
        for (info, samples) in signals.iter().zip(samples) {
            table.add(info, samples);
        }
        // A name that is taken gets a suffix, and a signal's own name comes first.
        let mut taken = HashSet::from([x_name.to_owned()]);
        let (own, made): (Vec<_>, _) =
            (table.channels.iter_mut()).partition(|channel| channel.name == channel.info.name());
        for channel in own.into_iter().chain(made) {
            channel.name = views::unused_name(&channel.name, |name| taken.contains(name));
            taken.insert(channel.name.clone());
        }
        table
    }

    fn add(&mut self, info: &'a SignalInfo, samples: &'a Samples) {
        let known =
            (self.axes.iter()).rposition(|x| Arc::ptr_eq(x, &samples.x) || **x == samples.x);
        let axis = known.unwrap_or_else(|| {
            self.axes.push(&samples.x);
            self.axes.len() - 1
        });
        let (y, width) = (samples.y(), info.width());
        let parts = match y.imag.as_deref() {
            Some(imag) => vec![(".real", &y.real), (".imag", imag)],
            None => vec![("", &y.real)],
        };
        let mut add = |suffix: String, numbers, first| {
            let name = format!("{}{suffix}", info.name());
            self.channels.push(Channel {
                name,
                info,
                numbers,
                first,
                axis,
            });
        };
        for index in 0..width {
            let number = if width == 1 {
                String::new()
            } else {
                format!("_{}", index + 1)
            };
            (parts.iter()).for_each(|(part, numbers)| {
                add(format!("{number}{part}"), *numbers, index * info.len())
            });
        }
        (samples.extras().iter()).for_each(|(name, array)| add(format!(".{name}"), &array.real, 0));
    }

    /// Side by side, unless `is_long` or they cannot be.
    pub(super) fn blocks(
        &self,
        is_long: bool,
        most_columns: usize,
        notes: &mut Notes,
    ) -> Result<Blocks<'_>> {
        if is_long {
            return self.long();
        }
        if !self.can_merge() {
            notes.add(
                "the x axes cannot be merged, so the signals follow one another, as with --long",
            );
        } else if self.channels.len() >= most_columns {
            notes.add(
                "there are too many columns, so the signals follow one another, as with --long",
            );
        } else {
            if self.axes.len() > 1 {
                notes.add("the signals differ in x, so each is empty where it has no sample; --long has no gaps");
            }
            return Ok(self.wide());
        }
        self.long()
    }

    /// What x is counted from and in, for each channel whose x is no dates.
    fn origins(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let counted =
            (self.channels.iter()).filter(|channel| self.axes[channel.axis].dates.is_none());
        counted.map(|channel| channel.info.origin())
    }

    fn x_unit(&self) -> Option<&'a str> {
        self.origins()
            .map(|(_, unit)| unit)
            .find(|unit| !unit.is_empty())
    }

    /// Whether equal x mean the same in all the axes, and several axes all rise.
    fn can_merge(&self) -> bool {
        let (first, x_unit) = (self.origins().next(), self.x_unit());
        let has_one_origin = self.origins().all(|(start, unit)| {
            first.is_some_and(|(first, _)| start == first)
                && (unit.is_empty() || Some(unit) == x_unit)
        });
        // Dates in any zone are instants, and those in none are not.
        let kind = |x: &Abscissa| x.date_array().map(|dates| dates.time_zone().is_some());
        let rises = |x: &&Arc<Abscissa>| match x.date_array() {
            Some(dates) => instants(&dates).is_some_and(|all| all.is_sorted()),
            None => x.numbers.is_sorted() && !x.numbers.iter().any(|x| x.is_nan()),
        };
        has_one_origin
            && self
                .axes
                .windows(2)
                .all(|pair| kind(pair[0]) == kind(pair[1]))
            && (self.axes.len() < 2 || self.axes.iter().all(rises))
    }

    /// The next block of rows, of at most `height`: their number, their x, and [`merge`]'s positions.
    fn next_rows(
        &self,
        next: &mut [usize],
        height: usize,
    ) -> Result<(usize, ColumnData<'a>, Rows)> {
        let dates = Vec::from_iter(self.axes.iter().filter_map(|x| x.date_array()));
        // Dates are one block, so that all of them get the same unit.
        let height = if dates.is_empty() { height } else { usize::MAX };
        let times = |dates| ColumnData::Array(Array::Times(dates));
        if let [first, _, ..] = &dates[..] {
            let axes = Vec::from_iter(dates.iter().filter_map(instants));
            let (x, rows) = merge(&axes, next, height);
            return Ok((x.len(), times(first.column_at(&x)?), rows));
        }
        let axes = Vec::from_iter(self.axes.iter().map(|x| &x.numbers));
        let (x, rows) = merge(&axes, next, height);
        Ok((
            x.len(),
            dates.into_iter().next().map_or_else(|| numbers(x), times),
            rows,
        ))
    }

    fn wide(&self) -> Blocks<'_> {
        let (height, x_unit) = (
            (BLOCK_CELLS / (self.channels.len() + 1)).max(16),
            self.x_unit(),
        );
        let (mut next, mut is_first) = (vec![0; self.axes.len()], true);
        Box::new(std::iter::from_fn(move || {
            let (height, x, rows) = match self.next_rows(&mut next, height) {
                Ok(block) => block,
                Err(error) => return Some(Err(error)),
            };
            if !std::mem::take(&mut is_first) && height == 0 {
                return None;
            }
            let x = TypedColumn {
                unit: x_unit.map(str::to_owned),
                ..TypedColumn::new(self.x_name, x)
            };
            let columns = self.channels.iter().map(|channel| {
                let positions = rows[channel.axis]
                    .iter()
                    .map(|row| Some(channel.first + (*row)?));
                Ok(TypedColumn {
                    unit: channel.info.unit().map(str::to_owned),
                    description: channel.info.description().map(str::to_owned),
                    ..TypedColumn::new(&channel.name, picked(channel.numbers, positions)?)
                })
            });
            let columns = [Ok(x)].into_iter().chain(columns).collect::<Result<_>>();
            Some(columns.map(|columns| TypedTable::new(height, columns)))
        }))
    }

    fn long(&self) -> Result<Blocks<'_>> {
        for channel in (self.channels.iter()).filter(|each| !each.numbers.element().is_float()) {
            let own = channel.first..channel.first + channel.info.len();
            let mut own = channel.numbers.as_ref().slice(own).iter();
            if let Some(number) = own.find(|number| number.exactly::<f64>().is_none()) {
                let message = format!("a column of doubles for all signals cannot hold {number}");
                let error = Error::unsupported(message).within(&channel.name);
                return Err(error.with_remedy("export it alone, or as .npz or .json"));
            }
        }
        let runs = self.channels.iter().flat_map(|channel| {
            let (count, step) = (channel.info.len(), BLOCK_CELLS / 4);
            (0..count)
                .step_by(step)
                .map(move |start| (Some(channel), start..count.min(start + step)))
        });
        let has_dates = self.axes.iter().any(|x| x.dates.is_some());
        let all = [(None, 0..0)].into_iter().chain(runs);
        Ok(Box::new(all.map(move |(channel, rows)| {
            self.long_block(channel, rows, has_dates)
        })))
    }

    /// Some rows of a channel. With no channel it has only the names of the columns.
    fn long_block(
        &self,
        channel: Option<&Channel<'_>>,
        rows: Range<usize>,
        has_dates: bool,
    ) -> Result<TypedTable<'_>> {
        let (height, axis) = (rows.len(), channel.map(|channel| self.axes[channel.axis]));
        let texts = |texts: Vec<Option<String>>| {
            StringArray::new(&[height], texts).map(|all| ColumnData::Array(Array::Texts(all)))
        };
        let x = axis.map_or(&[][..], |x| &x.numbers[rows.clone()]);
        let y = channel.into_iter().flat_map(|channel| {
            channel
                .numbers
                .as_ref()
                .slice(channel.first + rows.start..channel.first + rows.end)
                .iter()
        });
        let mut columns = vec![
            TypedColumn::new(
                "signal",
                texts(vec![channel.map(|channel| channel.name.clone()); height])?,
            ),
            TypedColumn::new(self.x_name, numbers(x.to_vec())),
            TypedColumn::new("y", numbers(y.map(|number| number.to_f64()).collect())),
        ];
        if has_dates {
            let dates = axis.and_then(|x| x.date_array());
            let each = rows.map(|row| dates.as_ref()?.iso8601(row));
            columns.push(TypedColumn::new("date", texts(each.collect())?));
        }
        Ok(TypedTable::new(height, columns))
    }
}

/// For each axis, the position in it of each row.
type Rows = Vec<Vec<Option<usize>>>;

/// The union of rising axes from the positions `next` on, in `most` rows. An x that repeats, as at an
/// event, gets as many rows as the axis that has it most often. A single axis need not rise.
fn merge<T: PartialOrd + Copy>(
    axes: &[impl AsRef<[T]>],
    next: &mut [usize],
    most: usize,
) -> (Vec<T>, Rows) {
    let (mut union, mut rows) = (Vec::new(), vec![Vec::new(); axes.len()]);
    while union.len() < most {
        let heads = (axes.iter().zip(&*next)).filter_map(|(x, at)| x.as_ref().get(*at).copied());
        let Some(least) = heads.reduce(|least, x| if x < least { x } else { least }) else {
            break;
        };
        union.push(least);
        for ((x, at), rows) in axes.iter().zip(&mut *next).zip(&mut rows) {
            let has_it = axes.len() == 1 || x.as_ref().get(*at) == Some(&least);
            rows.push(has_it.then_some(*at));
            *at += usize::from(has_it);
        }
    }
    (union, rows)
}

/// In nanoseconds, unless one is missing.
fn instants(dates: &DateTimeArray<'_>) -> Option<Vec<i128>> {
    (0..dates.len())
        .map(|index| dates.unix_nanos(index))
        .collect()
}

fn numbers(all: Vec<f64>) -> ColumnData<'static> {
    ColumnData::Numbers(Cow::Owned(all.into()), None)
}
