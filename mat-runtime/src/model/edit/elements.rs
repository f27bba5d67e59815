//! Assigning to some elements of an array, and removing some.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::route::change_property;
use super::{fitting, times};
use crate::base::{ElementType, Error, Numbers, Result, names};
use crate::generated::classes::{Categorical as Layout, DateTime, Duration};
use crate::model::{Array, Meaning};
use crate::value::{
    CellArray, CharArray, DenseArray, Dims, EnumerationArray, Selection, Size, SparseMatrix,
    Subscript, Value, column_starts,
};
use crate::views::{self, CalendarDurationArray, Categorical, StringArray};

/// After an error, `array` is as it was.
pub(super) fn assign(array: &mut Value, subscripts: &[Subscript], new: Value) -> Result<()> {
    let targets = Targets(Selection::new(subscripts, &views::true_dims(array))?);
    if views::kind(array).is_none() {
        return targets.assign_stored(array, new);
    }
    let (property, new) = match Meaning::of_array(&array.clone())? {
        Meaning::Array(Array::Times(like)) => (DateTime::DATA, times::instants(&like, new)?),
        Meaning::Array(Array::Durations(_)) => (Duration::MILLIS, times::millis(new)?),
        Meaning::Array(Array::Categories(old)) => {
            return targets.assign_categories(array, &old, &new);
        }
        Meaning::Array(Array::Texts(old)) => {
            let new = fitting::texts(&new)?;
            let all = targets.merged(old.iter(), new.dims(), new.iter())?;
            *array = StringArray::new(old.dims(), all)?.into();
            return Ok(());
        }
        // These are the numbers that a `fi` stands for.
        Meaning::Array(Array::Numbers(old)) => {
            let mut numbers = Value::from(old.clone());
            targets.assign_stored(&mut numbers, views::as_real(&new)?.clone())?;
            *array = views::template::restore(numbers, array, None, false)?;
            return Ok(());
        }
        Meaning::Array(Array::Periods(old)) => {
            let new = CalendarDurationArray::try_from(&new)?;
            let all = targets.merged(old.iter(), new.dims(), new.iter())?;
            *array = CalendarDurationArray::new(old.dims(), all)?
                .with_format(old.format())
                .into();
            return Ok(());
        }
        _ => return Err(has_no_elements(array)),
    };
    change_property(array, property, |stored| targets.assign_stored(stored, new))
}

fn has_no_elements(array: &Value) -> Error {
    let whole = array.described(&views::true_dims(array));
    Error::mismatch(format!(
        "the elements of a {whole} cannot be changed one by one"
    ))
}

/// The elements that get new values.
struct Targets(Selection);

impl Targets {
    /// The index of each, and that of its new value in an array of size `dims`.
    fn pairs(&self, dims: &[usize]) -> Result<impl Iterator<Item = (usize, usize)>> {
        let (picked, count) = (&self.0.dims, dims.iter().product::<usize>());
        let long = |dims: &[usize]| Vec::from_iter(dims.iter().copied().filter(|size| *size != 1));
        let is_linear = self.0.axes.len() == 1 && count == picked.count();
        if count != 1 && !is_linear && long(dims) != long(picked) {
            let (given, picked) = (Size(dims), Size(picked));
            return Err(Error::mismatch(format!(
                "{given} values do not fit {picked} elements"
            )));
        }
        Ok(self.0.indices().zip((0..count).cycle()))
    }

    fn merged<T: Clone>(
        &self,
        old: impl Iterator<Item = T>,
        dims: &[usize],
        new: impl Iterator<Item = T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::from_iter(old);
        self.fill(&mut all, dims, &Vec::from_iter(new), 1)?;
        Ok(all)
    }

    /// For lists with `width` items to an element.
    fn fill<T: Clone>(&self, all: &mut [T], dims: &[usize], new: &[T], width: usize) -> Result<()> {
        for (to, from) in self.pairs(dims)?.take_while(|_| width > 0) {
            all[to * width..][..width].clone_from_slice(&new[from * width..][..width]);
        }
        Ok(())
    }

    fn assign_stored(&self, array: &mut Value, new: Value) -> Result<()> {
        match array {
            Value::Dense(array) => self.assign_numbers(array, numbers_of(&new)?),
            Value::Sparse(matrix) => self.assign_sparse(matrix, numbers_of(&new)?),
            Value::Enumeration(array) => self.assign_members(array, &new),
            Value::Char(array) => {
                let new = fitting::like(&"".into(), new)?;
                let new = new.as_char()?;
                let units = self.merged(array.units(), new.dims(), new.units())?;
                *array = CharArray::new(array.dims(), units)?;
                Ok(())
            }
            Value::Cell(array) => {
                let new = match new {
                    Value::Cell(cells) => cells,
                    // As for a table's column of texts.
                    text => match text.to_text() {
                        Ok(text) => CellArray::from_iter([&*text]),
                        Err(_) => {
                            return Err(text.unexpected("a cell; for what a cell holds, use { }"));
                        }
                    },
                };
                self.fill(&mut array.cells, new.dims(), new.cells(), 1)
            }
            Value::Struct(array) => {
                let (new, fields) = (new.as_struct()?, array.layout.fields.clone());
                if new.field_names().len() != fields.len() || new.class_name() != array.class_name()
                {
                    let message = format!("the elements have the fields {}", fields.join(", "));
                    return Err(Error::mismatch(format!(
                        "{message}, and the value has others"
                    )));
                }
                let slots =
                    (0..new.len()).flat_map(|index| fields.iter().map(move |name| (index, name)));
                let values = slots.map(|(index, name)| new.get(index, name).cloned());
                let values = values.collect::<Result<Vec<_>>>()?;
                self.fill(&mut array.values, new.dims(), &values, fields.len())
            }
            Value::Object(array) => match &new {
                Value::Object(new) if new.class_name() == array.class_name() => {
                    self.fill(&mut array.0.objects, new.dims(), new.objects(), 1)
                }
                _ => Err(new.unexpected(&format!("a {}", array.class_name()))),
            },
            _ => Err(has_no_elements(array)),
        }
    }

    fn assign_numbers(&self, array: &mut DenseArray, new: &DenseArray) -> Result<()> {
        let element = array.real.element();
        let (new, width) = (fitting::numbers(new, element)?, element.width());
        drop(self.pairs(new.dims())?);
        if let Numbers::Logical(all) = &mut array.real {
            return self.fill(all, new.dims(), new.real()?, 1);
        }
        if new.is_complex() && !array.is_complex() {
            array.imag = Some(Box::new(Numbers::zeroed(element, array.len())?));
        }
        if let Some(imag) = &mut array.imag {
            let zeros = || Numbers::zeroed(element, new.len());
            let new_imag = new.imag.clone().map_or_else(zeros, |imag| Ok(*imag))?;
            self.fill(imag.bytes_mut(), new.dims(), new_imag.bytes(), width)?;
        }
        self.fill(array.real.bytes_mut(), new.dims(), new.real.bytes(), width)
    }

    fn assign_sparse(&self, matrix: &mut SparseMatrix, new: &DenseArray) -> Result<()> {
        let ([rows, columns], element) = (matrix.0.dims, matrix.0.real.element());
        let new = fitting::numbers(&fitting::numbers(new, element)?, ElementType::F64)?;
        let pair = |real: &[f64], imag: Option<&[f64]>, at: usize| {
            (real[at], imag.map_or(0.0, |imag| imag[at]))
        };
        let real = matrix.0.real.as_ref().to_vec::<f64>()?;
        let entries = matrix.positions().enumerate();
        let mut entries = BTreeMap::from_iter(
            entries.map(|(at, (row, column))| ((column, row), pair(&real, matrix.imag(), at))),
        );
        for (to, from) in self.pairs(new.dims())? {
            let place = (to / rows, to % rows);
            match pair(new.real()?, new.imag()?, from) {
                (0.0, 0.0) => entries.remove(&place),
                number => entries.insert(place, number),
            };
        }
        let starts = column_starts(columns, entries.keys().map(|(column, _)| *column))?;
        let at_rows = Vec::from_iter(entries.keys().map(|(_, row)| *row));
        let (real, imag): (Vec<f64>, Vec<f64>) = entries.into_values().unzip();
        *matrix = if matrix.is_complex() || new.is_complex() {
            SparseMatrix::complex(rows, columns, starts, at_rows, real, imag)?
        } else if element == ElementType::Bool {
            SparseMatrix::new(rows, columns, starts, at_rows, vec![true; real.len()])?
        } else {
            SparseMatrix::new(rows, columns, starts, at_rows, real)?
        };
        Ok(())
    }

    fn assign_members(&self, array: &mut EnumerationArray, new: &Value) -> Result<()> {
        let (texts, mut members) = (fitting::texts(new)?, (*array.members).clone());
        if matches!(new, Value::Enumeration(_)) && new.class_name() != array.class_name() {
            return Err(new.unexpected(&format!("a {}", array.class_name())));
        }
        let mut indices = Vec::new();
        for name in texts.iter().map(Option::unwrap_or_default) {
            let known = members.names.iter().position(|known| **known == *name);
            indices.push(known.unwrap_or(members.names.len()) as u32);
            // The file tells only of the members that it uses, with the value of each if they have any.
            if known.is_none() && !array.values[0].is_empty() {
                let known = members.names.iter().map(|name| &**name);
                return Err(Error::no_such("stored member", name, known));
            } else if known.is_none() {
                names::check(name, "member")?;
                members.names.push(name.into());
            }
        }
        self.fill(&mut members.indices, texts.dims(), &indices, 1)?;
        array.members = Arc::new(members);
        Ok(())
    }

    fn assign_categories(
        &self,
        array: &mut Value,
        old: &Categorical<'_>,
        new: &Value,
    ) -> Result<()> {
        let (texts, mut categories) = (fitting::texts(new)?, old.categories().to_vec());
        let mut indices = Vec::new();
        // As in MATLAB, blanks around a category do not count.
        for name in texts.iter().map(|name| name.unwrap_or_default().trim()) {
            let known = categories.iter().position(|known| known == name);
            indices.push((!name.is_empty()).then(|| known.unwrap_or(categories.len())));
            if known.is_none() && !name.is_empty() {
                if old.is_protected() {
                    return Err(Error::no_such(
                        "category",
                        name,
                        categories.iter().map(|name| &**name),
                    ));
                }
                categories.push(name.to_owned());
            }
        }
        let all = self.merged(old.indices(), texts.dims(), indices.into_iter())?;
        let changed = Categorical::new(old.dims(), categories, all)?;
        let changed = Value::from(
            changed
                .with_ordinal(old.is_ordinal())
                .with_protected(old.is_protected()),
        );
        [Layout::CATEGORY_NAMES, Layout::CODES]
            .into_iter()
            .try_for_each(|name| {
                change_property(array, name, |stored| {
                    changed.field(name).map(|new| stored.clone_from(new))
                })
            })
    }
}

fn numbers_of(value: &Value) -> Result<&DenseArray> {
    value
        .as_dense()
        .map_err(|_| value.described(&views::true_dims(value)))
        .map_err(|found| Error::mismatch(format!("expected numbers, found {found}")))
}

/// As MATLAB's `x(2) = []` and `x(:, 2) = []`.
pub(super) fn remove(array: &mut Value, subscripts: &[Subscript]) -> Result<()> {
    let dims = views::true_dims(array);
    let picked = Selection::new(subscripts, &dims)?;
    let partial = || {
        picked
            .axes
            .iter()
            .enumerate()
            .filter(|(_, axis)| axis.count != axis.size)
    };
    let along = match (picked.axes.len(), partial().count(), &dims[..]) {
        (1, _, [1, _]) => 1,
        (1, _, [_, 1]) => 0,
        (count, 1, _) if count == dims.len() => partial().next().map_or(0, |(along, _)| along),
        (count, 0, _) if count == dims.len() => subscripts
            .iter()
            .position(|subscript| *subscript != Subscript::All)
            .unwrap_or(0),
        _ => {
            return Err(Error::mismatch(
                "only elements of a vector, or whole rows, columns or pages, can be removed",
            ));
        }
    };
    let gone = picked.axes[along.min(picked.axes.len() - 1)];
    let gone = std::collections::HashSet::<usize>::from_iter(gone.positions());
    let (stride, mut left) = (dims[..along].iter().product::<usize>(), dims.clone());
    left[along] -= gone.len();
    keep(array, Dims::new(&left)?, &|index| {
        !gone.contains(&(index / stride % dims[along]))
    })
}

/// Keeps some elements, which then have the size `dims`.
fn keep(array: &mut Value, dims: Dims, is_kept: &dyn Fn(usize) -> bool) -> Result<()> {
    fn kept<T>(
        items: impl IntoIterator<Item = T>,
        width: usize,
        is_kept: &dyn Fn(usize) -> bool,
    ) -> impl Iterator<Item = T> {
        let items = items.into_iter().enumerate();
        items.filter_map(move |(index, item)| is_kept(index / width).then_some(item))
    }
    let property = match Meaning::of_array(array)? {
        _ if views::kind(array).is_none() => None,
        Meaning::Array(Array::Times(_)) => Some(DateTime::DATA),
        Meaning::Array(Array::Durations(_)) => Some(Duration::MILLIS),
        Meaning::Array(Array::Categories(_)) => Some(Layout::CODES),
        Meaning::Array(Array::Texts(old)) => {
            *array = StringArray::new(&dims, kept(old.iter(), 1, is_kept))?.into();
            return Ok(());
        }
        _ => return Err(has_no_elements(array)),
    };
    if let Some(property) = property {
        return change_property(array, property, |stored| keep(stored, dims, is_kept));
    }
    match array {
        Value::Dense(all) => {
            let count = all.len();
            *all = all.rearranged(dims, || kept(0..count, 1, is_kept).map(|at| at..at + 1))?;
        }
        Value::Char(all) => *all = CharArray::new(&dims, kept(all.units(), 1, is_kept).collect())?,
        Value::Cell(all) => {
            (*all.cells, all.dims) = (kept(all.cells.drain(..), 1, is_kept).collect(), dims);
        }
        Value::Struct(all) => {
            let width = all.layout.fields.len();
            (*all.values, all.dims) = (kept(all.values.drain(..), width, is_kept).collect(), dims);
        }
        Value::Object(all) => {
            (all.0.objects, all.0.dims) =
                (kept(all.0.objects.drain(..), 1, is_kept).collect(), dims);
        }
        _ => return Err(has_no_elements(array)),
    }
    Ok(())
}
