//! Tables, cells and struct arrays as columns that each have one type.

use std::borrow::Cow;

use super::key;
use crate::error::{Error, ErrorKind, Result};
use crate::numbers::Numbers;
use crate::value::{DenseArray, Value};
use crate::views::{self, Rows, StringArray, Table, Timetable, View};

/// Bounds on columns inside columns, which objects can make cyclic or exponentially many.
const DEEPEST: usize = 64;
const MOST_NESTED: usize = 1 << 16;

/// Columns with the same number of rows.
pub(crate) struct Frame<'a> {
    pub(crate) height: usize,
    pub(crate) columns: Vec<Series<'a>>,
    pub(crate) description: Option<String>,
    /// If the first column labels the rows, the key that says how.
    pub(super) labels: Option<&'static str>,
}

/// A column: `height` times [`width`](Self::width) elements, in column-major order.
pub(crate) struct Series<'a> {
    pub(crate) name: String,
    pub(crate) unit: Option<String>,
    pub(crate) description: Option<String>,
    /// The dimensions after the first.
    pub(crate) row_size: Vec<usize>,
    pub(crate) data: Data<'a>,
}

pub(crate) enum Data<'a> {
    /// With whether each is there, unless all are.
    Numbers(Cow<'a, Numbers>, Option<Vec<bool>>),
    /// Strings, times or categories.
    View(View<'a>),
    /// Named parts, with a row for each element.
    Nested(Vec<Series<'a>>),
    /// Where each element starts among the items, and then where the last ends.
    Lists(Vec<usize>, Numbers),
    /// Single numbers, texts and times, of more than one type. Each has one element, or none.
    Mixed(Vec<Option<Data<'a>>>),
}

impl<'a> Series<'a> {
    /// A column with one element in each row.
    pub(crate) fn new(name: impl Into<String>, data: Data<'a>) -> Self {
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

impl<'a> Data<'a> {
    pub(super) fn complex(real: Self, imag: Self) -> Self {
        Self::Nested(vec![Series::new("real", real), Series::new("imag", imag)])
    }

    pub(super) fn dense(array: &'a DenseArray) -> Self {
        let part = |numbers| Self::Numbers(Cow::Borrowed(numbers), None);
        match &array.imag {
            Some(imag) => Self::complex(part(&array.real), part(imag)),
            None => part(&array.real),
        }
    }

    fn texts(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::View(View::String(StringArray::from_iter(texts)))
    }
}

impl<'a> Frame<'a> {
    /// `table` is that of `timetable`, if there is one.
    pub(crate) fn of_table(
        table: &'a Table<'_>,
        timetable: Option<&Timetable<'_>>,
    ) -> Result<Self> {
        let columns = table.columns().iter().map(|column| {
            Rows::new(column.values()).map_err(|error| error.within(field_step(column.name())))
        });
        Builder::default().table(table, timetable, columns.collect::<Result<_>>()?)
    }

    /// A struct array as a row for each element, or a matrix of anything as its rows.
    pub(crate) fn of_array(name: &str, value: &'a Value) -> Result<Self> {
        let mut builder = Builder::default();
        let rows = Rows::new(value)?;
        let mut height = rows.dims()[0];
        let columns = match value {
            Value::Struct(array) => {
                height = array.len();
                builder.fields(array)?
            }
            _ if rows.dims().len() > 2 => {
                return Err(Error::unsupported(
                    "rows and columns hold only two dimensions",
                ));
            }
            _ if rows.dims().contains(&0) => {
                height = 0;
                Vec::new()
            }
            // Each column of cells has a type of its own.
            Value::Cell(array) => (array.cells().chunks(height).enumerate())
                .map(|(column, cells)| {
                    let locate = |row: usize| match array.dims()[1] {
                        1 => value.child_step(row),
                        _ => format!("{{{},{}}}", row + 1, column + 1),
                    };
                    let data = builder.gather(&Vec::from_iter(cells.iter().map(Some)), &locate)?;
                    Ok(match array.dims()[1] {
                        1 => Series::new(name, data),
                        _ => Series::new(format!("{name}_{}", column + 1), data),
                    })
                })
                .collect::<Result<_>>()?,
            _ => vec![builder.series(name, rows)?],
        };
        Ok(Self {
            height,
            columns,
            description: None,
            labels: None,
        })
    }
}

pub(super) fn field_step(name: &str) -> String {
    crate::path::Step::Field(name.to_owned()).to_string()
}

#[derive(Default)]
pub(super) struct Builder {
    depth: usize,
    nested: usize,
}

impl Builder {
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
        timetable: Option<&Timetable<'_>>,
        values: Vec<Rows<'a>>,
    ) -> Result<Frame<'a>> {
        let labels = match (timetable, table.row_names()) {
            (Some(timetable), _) => Some((key::ROW_TIMES, Data::View(timetable.time_view()?))),
            (None, Some(names)) => Some((key::ROW_NAMES, Data::texts(names))),
            (None, None) => views::check_backed(table, table.height()).map(|()| None)?,
        };
        let (labels, data) = labels.unzip();
        let mut columns =
            Vec::from_iter(data.map(|data| Series::new(table.dimension_names()[0], data)));
        for (column, rows) in table.columns().iter().zip(values) {
            let series = self.inner(|builder| builder.series(column.name(), rows));
            columns.push(Series {
                unit: column.unit().map(str::to_owned),
                description: column.description().map(str::to_owned),
                ..series.map_err(|error| error.within(field_step(column.name())))?
            });
        }
        Ok(Frame {
            height: table.height(),
            columns,
            description: table.description().map(str::to_owned),
            labels,
        })
    }

    fn series<'a>(&mut self, name: &str, rows: Rows<'a>) -> Result<Series<'a>> {
        let (value, height) = (rows.value(), rows.dims()[0]);
        let mut row_size = rows.dims()[1..].to_vec();
        let (view, columns) = rows.into_parts();
        let data = match (view, value) {
            (Some(view), _) if view.has_elements() => Data::View(view),
            (Some(View::Table(table)), _) => {
                row_size = vec![1];
                Data::Nested(self.table(&table, None, columns)?.columns)
            }
            (Some(View::Timetable(timetable)), _) => {
                row_size = vec![1];
                Data::Nested(
                    self.table(timetable.table(), Some(&timetable), columns)?
                        .columns,
                )
            }
            (_, Value::Dense(array)) => Data::dense(array),
            (_, Value::Char(array)) => {
                row_size[0] = 1;
                if array.is_empty() {
                    row_size.truncate(1);
                    Data::texts(std::iter::repeat_n("", height))
                } else {
                    Data::texts(array.rows()?)
                }
            }
            (_, Value::Enumeration(array)) => Data::texts(array.members()),
            (_, Value::Struct(array)) => Data::Nested(self.fields(array)?),
            (_, Value::Cell(array)) => {
                let cells = Vec::from_iter(array.cells().iter().map(Some));
                self.gather(&cells, &|index| value.child_step(index))?
            }
            _ => return Err(no_type(value)),
        };
        if height == 0 && row_size.iter().product::<usize>() > MOST_NESTED {
            return Err(no_type(value));
        }
        Ok(Series {
            row_size,
            ..Series::new(name, data)
        })
    }
}

pub(super) fn no_type(value: &Value) -> Error {
    let size = crate::value::Size(&views::true_dims(value)).to_string();
    let sparse = if matches!(value, Value::Sparse(_)) {
        "sparse "
    } else {
        ""
    };
    Error::unsupported(format!(
        "a {size} {sparse}{} does not fit in a column",
        value.class_name()
    ))
}
