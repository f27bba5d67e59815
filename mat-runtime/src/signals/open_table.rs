//! A table of signals that is read some rows at a time, so that streamed ones stay in the file.

use std::cell::RefCell;
use std::ops::Range;

use super::streamed::{Feed, Streamed};
use super::table::{merge, rises};
use super::{Abscissa, RowPositions, Samples, SignalColumn, SignalTable, Signals, UnionX};
use crate::base::{Numbers, Result};
use crate::value::{DenseArray, Dims, pieces};

pub(crate) struct OpenTable<'a> {
    /// In this, a streamed signal and its axis have no rows.
    pub(crate) table: SignalTable,
    /// For each axis, and for each signal.
    x: Vec<Option<RefCell<Streamed<'a>>>>,
    y: Vec<Option<RefCell<Streamed<'a>>>>,
    /// The length of each axis, and the bits of its last x. They tell most axes apart.
    ends: Vec<(usize, Option<u64>)>,
}

/// How far merging has come along one axis.
#[derive(Clone, Default)]
pub(crate) struct AxisCursor {
    /// The samples of the last rows that were merged.
    pub(crate) merged: Range<usize>,
    /// The x after those, as far as they were read.
    ahead: Vec<f64>,
}

impl Signals {
    /// As [`Self::read_table`]. Unless `streams`, the table holds all the samples.
    pub(crate) fn open_table(&self, streams: bool) -> Result<OpenTable<'_>> {
        let mut open = OpenTable {
            table: SignalTable::without_columns(self)?,
            x: Vec::new(),
            y: Vec::new(),
            ends: Vec::new(),
        };
        let has_one_origin =
            (self.list.windows(2)).all(|pair| pair[0].origin() == pair[1].origin());
        for (info, feed) in self.list.iter().zip(self.reader.feeds(&self.list)?) {
            // Dates are made all at once, so that they get one unit.
            let is_dated = !has_one_origin && !info.origin().0.is_empty();
            let (mut samples, streamed) = match feed {
                Feed::Streamed(streamed) if streams && !is_dated => {
                    let none = Numbers::none(streamed.element);
                    let y = DenseArray::from_parts(Dims::empty(), none, None);
                    (Samples::new(Abscissa::from(Vec::new()), y), Some(streamed))
                }
                feed => (feed.into_samples()?, None),
            };
            if is_dated && let Some(dates) = super::dates::as_dates(info, &samples)? {
                samples.x = dates.into();
            }
            let axis = open.axis_for(&samples, streamed.as_ref(), info.len())?;
            open.table.add(info, samples, axis, open.y.len());
            open.y.push(streamed.map(RefCell::new));
        }
        open.table.make_names_unique();
        Ok(open)
    }
}

impl<'a> OpenTable<'a> {
    /// The index of the axis that equals a signal's, which is added if there is none.
    fn axis_for(
        &mut self,
        samples: &Samples,
        streamed: Option<&Streamed<'a>>,
        len: usize,
    ) -> Result<usize> {
        let new = self.x.len();
        self.table.axes.push(samples.x.clone());
        self.x.push(streamed.map(|it| RefCell::new(it.fork())));
        let last = self.x(new, len.saturating_sub(1)..len)?.pop();
        // Adding 0 makes -0 into 0, which it equals.
        let end = (len, last.map(|x| (x + 0.0).to_bits()));
        for known in (0..new).rev() {
            if self.ends[known] == end && self.are_equal(known, new)? {
                self.table.axes.pop();
                self.x.pop();
                return Ok(known);
            }
        }
        self.ends.push(end);
        Ok(new)
    }

    fn are_equal(&self, known: usize, new: usize) -> Result<bool> {
        let [a, b] = [known, new].map(|axis| &self.table.axes[axis]);
        if self.x[known].is_none() && self.x[new].is_none() {
            return Ok(std::sync::Arc::ptr_eq(a, b) || a == b);
        }
        for piece in pieces(0..self.ends[known].0) {
            if self.x(known, piece.clone())? != self.x(new, piece)? {
                return Ok(false);
            }
        }
        Ok(a.dates == b.dates)
    }

    pub(crate) fn x(&self, axis: usize, rows: Range<usize>) -> Result<Vec<f64>> {
        match &self.x[axis] {
            Some(streamed) if !rows.is_empty() => streamed.borrow_mut().x(rows),
            Some(_) => Ok(Vec::new()),
            None => Ok(self.table.axes[axis].numbers[rows].to_vec()),
        }
    }

    /// Some rows of a column. `held` is one of its [parts](SignalColumn::parts).
    pub(crate) fn numbers(
        &self,
        column: &SignalColumn,
        held: &Numbers,
        rows: Range<usize>,
    ) -> Result<Numbers> {
        let range = column.first + rows.start..column.first + rows.end;
        match &self.y[column.signal_index] {
            Some(streamed) => streamed.borrow_mut().y(range),
            None => held.as_ref().slice(range).to_numbers(),
        }
    }

    /// As [`SignalTable::can_merge`], with the streamed axes.
    pub(crate) fn can_merge(&self) -> Result<bool> {
        let streamed = (0..self.x.len()).filter(|axis| self.x[*axis].is_some() && self.x.len() > 1);
        for axis in streamed {
            for piece in pieces(0..self.ends[axis].0) {
                if !rises(&self.x(axis, piece.start.saturating_sub(1)..piece.end)?) {
                    return Ok(false);
                }
            }
        }
        Ok(self.table.can_merge())
    }

    /// The next rows of the [union](SignalTable::union): at most `height`, unless they have dates. The
    /// positions count from the start of each cursor's `merged`.
    pub(crate) fn next_rows(
        &self,
        cursors: &mut [AxisCursor],
        height: usize,
    ) -> Result<(UnionX<'_>, RowPositions)> {
        let is_first = cursors.iter().all(|cursor| cursor.merged.end == 0);
        if is_first && self.table.axes.iter().any(|x| x.dates.is_some()) {
            let lengths = self.ends.iter().map(|(len, _)| *len);
            (cursors.iter_mut().zip(lengths)).for_each(|(cursor, len)| cursor.merged = 0..len);
            return self.table.all_rows();
        }
        for (axis, AxisCursor { merged, ahead }) in cursors.iter_mut().enumerate() {
            let end = self.ends[axis].0.min(merged.end + height);
            ahead.extend(self.x(axis, merged.end + ahead.len()..end)?);
        }
        let axes = Vec::from_iter(cursors.iter().map(|cursor| &cursor.ahead));
        let (x, rows) = merge(&axes, height);
        for (AxisCursor { merged, ahead }, positions) in cursors.iter_mut().zip(&rows) {
            let used = positions.iter().flatten().count();
            ahead.drain(..used);
            *merged = merged.end..merged.end + used;
        }
        Ok((UnionX::Numbers(x), rows))
    }
}
