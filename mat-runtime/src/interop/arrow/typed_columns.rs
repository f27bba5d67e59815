//! Tables, cells and struct arrays as columns that each have one type.

use std::borrow::Cow;

use super::key;
use crate::base::{Error, ErrorKind, Numbers, Result, memory};
use crate::model::{Array, Decoded, Meaning};
use crate::value::{DenseArray, Step, Value};
use crate::views::{self, StringArray, Table};

/// Bounds on columns inside columns, which objects can make cyclic or exponentially many.
const DEEPEST: usize = 64;
const MOST_NESTED: usize = 1 << 16;

/// The most bytes that a column takes for its name and type, until it is written.
const EMPTY_COLUMN: u64 = 2048;

/// Columns with the same number of rows.
pub(crate) struct TypedTable<'a> {
    pub(crate) height: usize,
    pub(crate) columns: Vec<TypedColumn<'a>>,
    pub(crate) description: Option<String>,
    /// If the first column labels the rows, the key that says how.
    pub(super) labels: Option<&'static str>,
}

/// A column: `height` times [`width`](Self::width) elements, in column-major order.
pub(crate) struct TypedColumn<'a> {
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    pub(crate) description: Option<String>,
    /// The dimensions after the first.
    pub(crate) row_size: Vec<usize>,
    pub(crate) data: ColumnData<'a>,
}

pub(crate) enum ColumnData<'a> {
    /// With whether each is there, unless all are.
    Numbers(Cow<'a, Numbers>, Option<Vec<bool>>),
    /// Texts, times or categories.
    Array(Array<'a>),
    /// Named parts, with a row for each element.
    Nested(Vec<TypedColumn<'a>>),
    /// Where each element starts among the items, and then where the last ends.
    Lists(Vec<usize>, Numbers),
    /// Single numbers, texts and times, of more than one type. Each has one element, or none.
    Mixed(Vec<Option<ColumnData<'a>>>),
}

impl<'a> TypedColumn<'a> {
    /// A column with one element in each row.
    pub(crate) fn new(name: impl Into<String>, data: ColumnData<'a>) -> Self {
        Self {
            name: name.into(),
            unit: None,
            description: None,
            row_size: vec![1],
            data,
        }
    }

    /// The elements in each row.
    pub(crate) fn width(&self) -> usize {
        self.row_size.iter().product()
    }
}

impl<'a> ColumnData<'a> {
    pub(super) fn complex(real: Self, imag: Self) -> Self {
        Self::Nested(vec![
            TypedColumn::new("real", real),
            TypedColumn::new("imag", imag),
        ])
    }

    pub(super) fn dense(array: &'a DenseArray) -> Self {
        let part = |numbers| Self::Numbers(Cow::Borrowed(numbers), None);
        match &array.imag {
            Some(imag) => Self::complex(part(&array.real), part(imag)),
            None => part(&array.real),
        }
    }

    fn texts(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::Array(Array::Texts(StringArray::from_iter(texts)))
    }
}

impl<'a> TypedTable<'a> {
    pub(crate) fn new(height: usize, columns: Vec<TypedColumn<'a>>) -> Self {
        Self {
            height,
            columns,
            description: None,
            labels: None,
        }
    }

    /// Named values that each have `height` rows.
    pub(crate) fn of_columns(
        height: usize,
        columns: impl Iterator<Item = (&'a str, &'a Value)>,
    ) -> Result<Self> {
        let mut builder = ColumnBuilder::default();
        let typed = columns.map(|(name, values)| {
            let column = builder.inner(|builder| builder.column(name, Decoded::new(values)?));
            column.map_err(|error| error.within(Step::field(name)))
        });
        Ok(Self::new(height, typed.collect::<Result<_>>()?))
    }

    /// `labels` are the names or times of the rows.
    pub(crate) fn of_table(table: &'a Table<'_>, labels: Option<Array<'a>>) -> Result<Self> {
        let columns = table.columns().iter().map(|column| {
            Decoded::new(column.values()).map_err(|error| error.within(Step::field(column.name())))
        });
        ColumnBuilder::default().table(table, labels, columns.collect::<Result<_>>()?)
    }

    /// A struct array as a row for each element, or a matrix of anything as its rows.
    pub(crate) fn of_array(name: &str, value: &'a Value) -> Result<Self> {
        let mut builder = ColumnBuilder::default();
        let decoded = Decoded::new(value)?;
        let mut height = decoded.dims[0];
        if let Meaning::Array(Array::Values(_) | Array::Texts(_)) = decoded.meaning {
            memory::require_each(decoded.dims[1], EMPTY_COLUMN)?;
        }
        let columns = match decoded.meaning {
            Meaning::Array(Array::Records(array)) => {
                height = array.len();
                builder.fields(array)?
            }
            _ if decoded.dims.len() > 2 => {
                return Err(Error::unsupported(
                    "rows and columns hold only two dimensions",
                ));
            }
            _ if decoded.dims.contains(&0) => {
                height = 0;
                Vec::new()
            }
            // Each column of cells has a type of its own.
            Meaning::Array(Array::Values(array)) => (array.cells().chunks(height).enumerate())
                .map(|(column, cells)| {
                    let locate = |row: usize| match array.dims()[1] {
                        1 => value.child_step(row),
                        _ => format!("{{{},{}}}", row + 1, column + 1),
                    };
                    let data = builder.gather(&Vec::from_iter(cells.iter().map(Some)), &locate)?;
                    Ok(match array.dims()[1] {
                        1 => TypedColumn::new(name, data),
                        _ => TypedColumn::new(format!("{name}_{}", column + 1), data),
                    })
                })
                .collect::<Result<_>>()?,
            _ => vec![builder.column(name, decoded)?],
        };
        Ok(Self::new(height, columns))
    }
}

#[derive(Default)]
pub(super) struct ColumnBuilder {
    depth: usize,
    nested: usize,
}

impl ColumnBuilder {
    /// Builds one of the columns of a table or a struct.
    pub(super) fn inner<T>(&mut self, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nested += usize::from(self.depth > 0);
        if self.depth > DEEPEST || self.nested > MOST_NESTED {
            let message =
                format!("columns nest more than {DEEPEST} deep, or to more than {MOST_NESTED}");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.depth += 1;
        let built = build(self);
        self.depth -= 1;
        built
    }

    fn table<'a>(
        &mut self,
        table: &Table<'_>,
        labels: Option<Array<'a>>,
        values: Vec<Decoded<'a>>,
    ) -> Result<TypedTable<'a>> {
        let key = match labels {
            Some(Array::Texts(_)) => Some(key::ROW_NAMES),
            Some(_) => Some(key::ROW_TIMES),
            None => table.check_height(table.height()).map(|()| None)?,
        };
        let data = labels.map(ColumnData::Array);
        let mut columns =
            Vec::from_iter(data.map(|data| TypedColumn::new(table.dimension_names()[0], data)));
        for (column, decoded) in table.columns().iter().zip(values) {
            let series = self.inner(|builder| builder.column(column.name(), decoded));
            columns.push(TypedColumn {
                unit: column.unit().map(str::to_owned),
                description: column.description().map(str::to_owned),
                ..series.map_err(|error| error.within(Step::field(column.name())))?
            });
        }
        Ok(TypedTable {
            height: table.height(),
            columns,
            description: table.description().map(str::to_owned),
            labels: key,
        })
    }

    fn column<'a>(&mut self, name: &str, decoded: Decoded<'a>) -> Result<TypedColumn<'a>> {
        let (value, height) = (decoded.value, decoded.dims[0]);
        let mut row_size = decoded.dims[1..].to_vec();
        let data = match decoded.meaning {
            Meaning::Table(frame) => {
                row_size = vec![1];
                ColumnData::Nested(
                    self.table(frame.table(), frame.labels()?, decoded.columns)?
                        .columns,
                )
            }
            Meaning::Array(array) if array.has_element_text() => {
                // The counts or offsets that it is written as, and their copies.
                memory::require_each(array.len(), 64)?;
                ColumnData::Array(array)
            }
            Meaning::Array(Array::Numbers(array)) => ColumnData::dense(array),
            Meaning::Array(Array::Characters(array)) => {
                row_size[0] = 1;
                if array.is_empty() {
                    row_size.truncate(1);
                    ColumnData::texts(std::iter::repeat_n("", height))
                } else {
                    ColumnData::texts(array.rows()?)
                }
            }

            Meaning::Array(Array::Records(array)) => ColumnData::Nested(self.fields(array)?),
            Meaning::Array(Array::Values(array)) => {
                let cells = Vec::from_iter(array.cells().iter().map(Some));
                self.gather(&cells, &|index| value.child_step(index))?
            }
            _ => return Err(no_type(value)),
        };
        if height == 0 && row_size.iter().product::<usize>() > MOST_NESTED {
            return Err(no_type(value));
        }
        Ok(TypedColumn {
            row_size,
            ..TypedColumn::new(name, data)
        })
    }
}

pub(super) fn no_type(value: &Value) -> Error {
    let found = value.described(&views::true_dims(value));
    Error::unsupported(format!("a {found} does not fit in a column"))
}
