//! A column that is put together from runs of its rows.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem;

use crate::base::{ElementType, Error, Exactness, Numbers, NumbersRef, Result};
use crate::format::Context;
use crate::model::{Array, Meaning};
use crate::value::{CellArray, DenseArray, Dims, Value};
use crate::views::{
    self, CalendarDurationArray, Categorical, Column, DateTimeArray, DurationArray, StringArray,
    Table,
};

/// Numbers and times go straight to their final buffer, so that they are in memory only once.
pub(super) struct Stack {
    height: usize,
    filled: usize,
    /// The runs that are not copied as they come. Of the others, the first tells the class.
    runs: Vec<Value>,
    numbers: Option<Parts>,
    /// For a column that is a table, its columns.
    columns: Vec<Stack>,
}

struct Parts {
    element: ElementType,
    real: Numbers,
    imag: Option<Numbers>,
}

impl Stack {
    pub(super) fn new(height: usize) -> Self {
        Self {
            height,
            filled: 0,
            runs: Vec::new(),
            numbers: None,
            columns: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, run: Value, cx: &mut Context<'_>) -> Result<()> {
        let rows = views::true_dims(&run)[0];
        if rows > self.height - self.filled {
            return Err(miscounted());
        }
        let is_copied = self.copy(&run, rows, cx)?;
        if !is_copied {
            cx.charge(rows as u64, footprint(&run))?;
        }
        if !is_copied || self.runs.is_empty() {
            self.runs.push(run);
        }
        self.filled += rows;
        Ok(())
    }

    /// Tells whether `run` is of a class that is copied at once.
    fn copy(&mut self, run: &Value, rows: usize, cx: &mut Context<'_>) -> Result<bool> {
        if let Ok(table) = Table::try_from(run) {
            self.columns
                .resize_with(table.columns().len(), || Self::new(self.height));
            for (stack, column) in self.columns.iter_mut().zip(table.columns()) {
                stack.push(column.values().clone(), cx)?;
            }
        } else if let Value::Dense(array) = run {
            let imag = array.imag.as_deref().map(Numbers::as_ref);
            self.copy_numbers(array.real.as_ref(), imag, rows, cx)?;
        } else if let Ok(times) = DateTimeArray::try_from(run) {
            self.copy_numbers(
                NumbersRef::new(times.millis()),
                times.sub_millis().map(NumbersRef::new),
                rows,
                cx,
            )?;
        } else if let Ok(durations) = DurationArray::try_from(run) {
            self.copy_numbers(NumbersRef::new(durations.millis()), None, rows, cx)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn copy_numbers(
        &mut self,
        real: NumbersRef<'_>,
        imag: Option<NumbersRef<'_>>,
        rows: usize,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let (height, filled) = (self.height, self.filled);
        let count = height.saturating_mul(real.len().checked_div(rows).unwrap_or(0));
        let mut zeroed = |element: ElementType| {
            cx.charge(
                count as u64,
                (count as u64).saturating_mul(element.width() as u64),
            )?;
            Numbers::zeroed(element, count)
        };
        let mut parts = match self.numbers.take() {
            Some(parts) => parts,
            None => Parts {
                element: real.element,
                real: zeroed(real.element)?,
                imag: None,
            },
        };
        let needs_double = |error: Error| error.advise("the nulls in this column need a double");
        // Only nulls make the runs differ, by turning integers and truth values into doubles.
        if real.element != parts.element && parts.element != ElementType::F64 {
            parts.element = ElementType::F64;
            let widen = |part: Numbers| part.into_element(ElementType::F64, Exactness::Lossless);
            parts.real = widen(parts.real).map_err(needs_double)?;
            parts.imag = parts.imag.map(widen).transpose().map_err(needs_double)?;
        }
        if imag.is_some() && parts.imag.is_none() {
            parts.imag = Some(zeroed(parts.element)?);
        }
        let (element, width) = (parts.element, parts.element.width());
        let pairs = [(real, &mut parts.real)]
            .into_iter()
            .chain(imag.zip(parts.imag.as_mut()));
        for (run, whole) in pairs {
            for (column, numbers) in run.chunks(rows.max(1)).enumerate() {
                let first = column * height + filled;
                let out = &mut whole.bytes_mut()[first * width..][..rows * width];
                (numbers.convert_into(element, Exactness::Lossless, first, out))
                    .map_err(needs_double)?;
            }
        }
        self.numbers = Some(parts);
        Ok(())
    }

    pub(super) fn into_value(self) -> Result<Value> {
        let first = self.runs.first().filter(|_| self.filled == self.height);
        let first = first.ok_or_else(miscounted)?;
        let mut sizes = views::true_dims(first).to_vec();
        sizes[0] = self.height;
        let dims = Dims::new(&sizes)?;
        if let Some(Parts {
            element,
            real,
            imag,
        }) = self.numbers
        {
            let real = real.into_element(element, Exactness::Stored)?;
            let array = DenseArray::from_parts(dims, real, imag);
            return Ok(match Meaning::of_array(first)? {
                Meaning::Array(Array::Times(like)) => {
                    like.label(DateTimeArray::from_data(array)).into()
                }
                Meaning::Array(Array::Durations(like)) => {
                    DurationArray::new(&sizes, array.into_vec()?)?
                        .with_format(like.format())
                        .into()
                }
                _ => array.into(),
            });
        }
        if let Ok(table) = Table::try_from(first) {
            let columns = table
                .columns()
                .iter()
                .zip(self.columns)
                .map(|(like, stack)| {
                    let mut column: Column<'_> = like.clone();
                    column.values = Cow::Owned(stack.into_value()?);
                    Ok(column)
                });
            return Table::with_height(self.height, columns.collect::<Result<_>>()?)
                .map(Value::from);
        }
        joined(self.runs, dims)
    }
}

fn miscounted() -> Error {
    Error::damaged("it does not have the number of rows that the file states")
}

/// Roughly the memory of a value with no cycles.
fn footprint(value: &Value) -> u64 {
    let inner = match value {
        Value::Dense(array) => array.real.bytes().len() as u64,
        Value::Object(array) => {
            let properties = array
                .objects()
                .iter()
                .flatten()
                .flat_map(|one| one.properties());
            properties.map(|(_, value)| footprint(value)).sum()
        }
        _ => value.children().iter().map(footprint).sum(),
    };
    size_of::<Value>() as u64 + inner
}

/// Runs of cells, texts, categories or calendar durations.
fn joined(mut runs: Vec<Value>, dims: Dims) -> Result<Value> {
    let heights = Vec::from_iter(runs.iter().map(|run| views::true_dims(run)[0]));
    let width = dims.count().checked_div(dims[0]).unwrap_or(0);
    // Each element in column-major order, as its run and its index there.
    let places = (0..width).flat_map(|column| {
        let runs = heights.iter().enumerate();
        runs.flat_map(move |(run, rows)| (0..*rows).map(move |row| (run, column * rows + row)))
    });
    if let Value::Cell(_) = runs[0] {
        let take =
            |(run, index): (usize, usize)| Some(mem::take(&mut runs[run].children_mut()?[index]));
        return CellArray::new(&dims, places.filter_map(take).collect()).map(Value::from);
    }
    if let Ok(all) = runs
        .iter()
        .map(CalendarDurationArray::try_from)
        .collect::<Result<Vec<_>>>()
    {
        let each = places.filter_map(|(run, index)| all[run].get(index));
        return Ok(CalendarDurationArray::new(&dims, each)?
            .with_format(all[0].format())
            .into());
    }
    if let Ok(all) = runs
        .iter()
        .map(Categorical::try_from)
        .collect::<Result<Vec<_>>>()
    {
        let (mut names, mut known) = (Vec::new(), HashMap::new());
        let mut renumbered = Vec::new();
        for run in &all {
            renumbered.push(Vec::from_iter(run.categories().iter().map(|name| {
                *known.entry(name).or_insert_with(|| {
                    names.push(name);
                    names.len() - 1
                })
            })));
        }
        let indices = places.map(|(run, index)| Some(renumbered[run][all[run].index(index)?]));
        let array = Categorical::new(&dims, names, indices)?;
        return Ok(array.with_ordinal(all[0].is_ordinal()).into());
    }
    // A run of categories is text if it has an empty one, and then all are.
    let texts = runs
        .into_iter()
        .map(|run| match Categorical::try_from(&run) {
            Ok(categories) => StringArray::new(categories.dims(), categories.iter()),
            Err(_) => StringArray::try_from(&run),
        });
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let strings = StringArray::new(&dims, places.map(|(run, index)| texts[run].get(index)))?;
    drop(texts);
    Ok(strings.into())
}
