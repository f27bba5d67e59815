//! The results of Dymola and OpenModelica: matrices of values, and lists that name their columns.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::convert::identity;
use std::ops::Range;
use std::sync::Arc;

use super::find::Found;
use super::info::{Labels, SignalInfo, Source, split_unit};
use crate::base::{Charset, ElementType, Error, Number, NumbersRef, Result, memory};
use crate::file::MatFile;
use crate::format::{Format, Mode};
use crate::generated::pyfmi;
use crate::value::{CharArray, DenseSource, PIECE, Part, Value, pieces};

/// The variable whose rows say what kind of file this is.
const HEADER: &str = "Aclass";

/// A matrix of values with the x axis as its first column, however it lies in the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Matrix {
    variable: usize,
    pub(super) rows: usize,
    pub(super) columns: usize,
    is_transposed: bool,
    pub(super) is_single: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Column {
    pub(super) matrix: Matrix,
    /// From 0.
    pub(super) index: usize,
    pub(super) is_negated: bool,
}

/// The rows of the header, if the file is a result.
pub(super) fn header(file: &MatFile) -> Option<Vec<String>> {
    const LONGEST: usize = 4096;
    file.variable(HEADER)
        .ok()
        .filter(|info| info.dims.count() <= LONGEST)?;
    let rows = texts(file, HEADER, false, identity).ok()?;
    (rows.first()? == "Atrajectory").then_some(rows)
}

pub(super) fn find(file: &MatFile, found: &mut Found) -> Result<()> {
    let Some(header) = header(file) else {
        return Ok(());
    };
    let is_transposed = header.get(3).is_some_and(|layout| layout == "binTrans");
    let (names, descriptions, places) = match header.get(1).map_or("", String::as_str) {
        "1.0" => {
            let names = texts(file, "names", is_transposed, identity)?;
            let places = (1..=names.len())
                .map(|column| (None, column as i64))
                .collect();
            (names, Vec::new(), places)
        }
        "1.1" => {
            // This is the largest matrix, so it is read while nothing else is held.
            let descriptions = descriptions(file, is_transposed)?;
            let names = texts(file, "name", is_transposed, identity)?;
            let mut places = places(&file.read("dataInfo")?, is_transposed)
                .map_err(|error| error.within("dataInfo"))?;
            count_time_in_diagnostics(file, &mut places);
            (names, descriptions, places)
        }
        other => {
            let message = format!("version \"{other}\" of Modelica results is not known");
            return found.add(HEADER, Err(Error::unsupported(message)));
        }
    };
    if places.len() != names.len() {
        let (names, places) = (names.len(), places.len());
        let message = format!("{names} names do not fit the {places} entries of dataInfo");
        return Err(Error::damaged(message));
    }
    let description = |index: usize| descriptions.get(index).map_or("", |text| text.as_ref());
    // Other variables may be aliases of it.
    let abscissa = places
        .iter()
        .position(|(matrix, column)| *matrix == Some(0) || *column == 1);
    let x_labels = match abscissa {
        Some(index) if !names[index].eq_ignore_ascii_case("time") => {
            Labels::along(&names[index], split_unit(description(index)).1)
        }
        _ => Labels::timed("s"),
    };
    let mut labels: HashMap<&str, Arc<Labels>> = HashMap::new();
    memory::reserve(&mut found.signals, names.len())?;
    for (index, (name, (number, column))) in names.into_iter().zip(places).enumerate() {
        if Some(index) == abscissa {
            continue;
        }
        let labels = labels.entry(description(index)).or_insert_with_key(|text| {
            let (description, unit) = split_unit(text);
            Arc::new(Labels {
                description: description.to_owned(),
                unit: unit.to_owned(),
                ..x_labels.clone()
            })
        });
        let signal = locate(file, number, column, is_transposed).map(|column| {
            let (len, source) = (column.matrix.rows, Source::Modelica(column));
            let is_parameter = number == Some(1) && len <= 2;
            let kind = if is_parameter {
                "parameter"
            } else {
                "modelica"
            };
            SignalInfo::new(kind, len, Vec::new(), Arc::clone(labels), source)
        });
        found.add(&name, signal)?;
    }
    Ok(())
}

/// Equal ones share their text.
fn descriptions(file: &MatFile, is_transposed: bool) -> Result<Vec<Arc<str>>> {
    if file.find("description").is_err() {
        return Ok(Vec::new());
    }
    let mut known: HashSet<Arc<str>> = HashSet::new();
    texts(file, "description", is_transposed, |text| {
        let shared = known.get(&*text).cloned().unwrap_or_else(|| text.into());
        known.insert(Arc::clone(&shared));
        shared
    })
}

/// The number of a matrix, unless there is only one, and a column from 1 that may be negative.
type Place = (Option<i64>, i64);

fn places(table: &Value, is_transposed: bool) -> Result<Vec<Place>> {
    let numbers = table.to_vec::<i64>()?;
    let (count, next_name, next_number) = match (table.dims(), is_transposed) {
        _ if numbers.is_empty() => return Ok(Vec::new()),
        (&[width, count], true) if width >= 2 => (count, width, 1),
        (&[count, width], false) if width >= 2 => (count, 1, count),
        _ => return Err(table.unexpected("a matrix and a column for each name")),
    };
    let place = |at: usize| (Some(numbers[at]), numbers[at + next_number]);
    Ok((0..count).map(|name| place(name * next_name)).collect())
}

/// Makes the first of PyFMI's diagnostics column 2, which follows their time.
fn count_time_in_diagnostics(file: &MatFile, places: &mut [Place]) {
    if places.contains(&(Some(pyfmi::DIAGNOSTICS_MATRIX), 1))
        && pyfmi::LAST_NAMES.iter().all(|name| file.find(name).is_ok())
        && (file.variable(pyfmi::LAST_NAMES[1])).is_ok_and(|width| width.dims.count() == 0)
    {
        for (number, column) in places {
            if *number == Some(pyfmi::DIAGNOSTICS_MATRIX) {
                *column = column.saturating_add(1);
            }
        }
    }
}

fn locate(file: &MatFile, number: Option<i64>, column: i64, is_transposed: bool) -> Result<Column> {
    let name = match number {
        None => "data".to_owned(),
        // Matrix 0 is time itself.
        Some(0) if file.find("data_2").is_ok() => "data_2".to_owned(),
        Some(number) => format!("data_{}", number.max(1)),
    };
    let missing = || Error::mismatch(format!("there is no column {column} in {name}"));
    let variable = file.find(&name).map_err(|_| missing())?;
    let info = &file.variables()[variable];
    let is_real = info.class().element().is_some() && !info.is_complex() && !info.is_sparse();
    let (rows, columns) = match (info.dims(), is_transposed) {
        (&[rows, columns], false) | (&[columns, rows], true) if is_real => (rows, columns),
        _ => return Err(missing()),
    };
    let index = usize::try_from(column.unsigned_abs())
        .ok()
        .filter(|index| (1..=columns).contains(index));
    // Version 4 calls every matrix a double, whatever it stores.
    let as_doubles = (info.dims.count() as u64).saturating_mul(size_of::<f64>() as u64);
    let is_narrowed =
        file.directory.format == Format::V4 && info.stored_size.is_some_and(|it| it < as_doubles);
    Ok(Column {
        matrix: Matrix {
            variable,
            rows,
            columns,
            is_transposed,
            is_single: is_narrowed || info.class().element() == Some(ElementType::F32),
        },
        index: index.ok_or_else(missing)? - 1,
        is_negated: column < 0,
    })
}

/// What `keep` makes of each text in a char matrix.
///
/// Text that runs down the columns is still bytes, since only `Aclass` says which way it runs.
fn texts<T>(
    file: &MatFile,
    name: &str,
    is_transposed: bool,
    keep: impl FnMut(String) -> T,
) -> Result<Vec<T>> {
    let index = file.find(name)?;
    file.with_variable(index, Mode::Exact, |cx| {
        let value = file.backend.read(index, cx)?;
        let (array, mut is_doubtful) = (value.as_char()?, false);
        let decode = |units: Vec<u16>| {
            let bytes =
                Result::<Vec<u8>, _>::from_iter(units.iter().map(|unit| u8::try_from(*unit)));
            let text = (bytes.ok())
                .and_then(|bytes| Some(Charset::default().decode(&bytes)?.into_owned()));
            is_doubtful |= text.is_none();
            text.unwrap_or_else(|| String::from_utf16_lossy(&units))
                .trim_end()
                .to_owned()
        };
        let all = lines(array, is_transposed).map(decode).map(keep).collect();
        if !is_doubtful {
            cx.warnings.clear();
        }
        Ok(all)
    })
}

/// The units of each row or column, up to any NUL.
fn lines(array: &CharArray, is_transposed: bool) -> impl Iterator<Item = Vec<u16>> {
    let rows = array.dims()[0];
    let columns = array.len().checked_div(rows).unwrap_or(0);
    let (count, length, next_line, next_unit) = match is_transposed {
        true => (columns, rows, rows, 1),
        false => (rows.min(array.len()), columns, 1, rows),
    };
    (0..count).map(move |line| {
        let units = (0..length).map(|at| array.unit(line * next_line + at * next_unit));
        units.take_while(|unit| *unit != 0).collect()
    })
}

/// The values in some rows of one column: every `stride`th of some numbers.
#[derive(Clone, Copy)]
pub(super) struct Run<'a>(NumbersRef<'a>, usize);

impl Run<'_> {
    pub(super) fn values(self) -> impl Iterator<Item = f64> {
        let Self(numbers, stride) = self;
        let positions = (0..numbers.len()).step_by(stride);
        positions.map(move |at| numbers.get(at).map_or(f64::NAN, Number::to_f64))
    }
}

impl Matrix {
    fn open(self, file: &MatFile) -> Result<impl DenseSource> {
        let source = file.dense_source(self.variable)?;
        source
            .ok_or_else(|| file.in_file(Error::mismatch("the values are not a matrix of numbers")))
    }

    /// The first and the last x, unless there are no rows.
    pub(super) fn x_ends(self, file: &MatFile) -> Result<Option<[f64; 2]>> {
        let Some(last) = self.rows.checked_sub(1) else {
            return Ok(None);
        };
        let mut source = self.open(file)?;
        let stride = if self.is_transposed { self.columns } else { 1 };
        let mut x = |at: usize| -> Result<f64> {
            let number = source.read(Part::Real, at..at + 1)?.get(0);
            Ok(number.map_or(f64::NAN, Number::to_f64))
        };
        Ok(Some([x(0)?, x(last * stride)?]))
    }

    /// Goes once through the matrix, and gives `take` each position in `wanted` with the rows of that
    /// column, in order. The columns rise, and a row of each comes after that row of the first.
    pub(super) fn scan(
        self,
        file: &MatFile,
        wanted: &[usize],
        mut take: impl FnMut(usize, Range<usize>, Run<'_>),
    ) -> Result<()> {
        let mut source = self.open(file)?;
        if self.is_transposed {
            // Reading x apart from the others is quicker if that passes over this many numbers of a row.
            const LEAST_SKIPPED: usize = 1 << 12;
            let (step, split) = match wanted {
                [_, first, ..]
                    if self.columns - (wanted[wanted.len() - 1] - first) > LEAST_SKIPPED =>
                {
                    (1, 1)
                }
                _ => ((PIECE / self.columns).max(1), 0),
            };
            let groups = [0..split, split..wanted.len()];
            for start in (0..self.rows).step_by(step) {
                let rows = start..self.rows.min(start + step);
                for group in groups.iter().filter(|group| !group.is_empty()) {
                    let (low, high) = (wanted[group.start], wanted[group.end - 1]);
                    let range =
                        start * self.columns + low..(rows.end - 1) * self.columns + high + 1;
                    let numbers = source.read(Part::Real, range)?;
                    for position in group.clone() {
                        let run = numbers.slice(wanted[position] - low..numbers.len());
                        take(position, rows.clone(), Run(run, self.columns));
                    }
                }
            }
        } else {
            for (position, column) in wanted.iter().enumerate() {
                for rows in pieces(0..self.rows) {
                    let start = column * self.rows;
                    let numbers = source.read(Part::Real, start + rows.start..start + rows.end)?;
                    take(position, rows, Run(numbers, 1));
                }
            }
        }
        source.finish()
    }
}

/// The columns that some signals are in, for each of their matrices. The first is the x axis.
pub(super) fn wanted_columns(signals: &[SignalInfo]) -> BTreeMap<Matrix, Vec<usize>> {
    let mut all: BTreeMap<Matrix, Vec<usize>> = BTreeMap::new();
    for signal in signals {
        if let Source::Modelica(column) = signal.source {
            all.entry(column.matrix)
                .or_insert_with(|| vec![0])
                .push(column.index);
        }
    }
    for columns in all.values_mut() {
        columns.sort_unstable();
        columns.dedup();
    }
    all
}
