//! `table`.

use std::borrow::Cow;
use std::collections::HashSet;

use super::properties::{self, PropertyReader};
use super::table_properties::Parts;
use super::{
    Array, BuiltIn, Column, Kind, StringArray, View, labels, table_properties as shared, true_dims,
};
use crate::base::{Error, ErrorKind, Result};
use crate::generated::classes_tables::Table as Layout;
use crate::value::{Axis, CellArray, Dims, Object, Selection, Size, StructArray, Value};

/// The most rows that a table or a struct array may have without any data in them.
pub(crate) const MOST_UNSTORED_ROWS: usize = 1 << 22;

pub(super) const BUILT_IN: BuiltIn = BuiltIn {
    name: Layout::CLASS,
    kind: Kind::Table,
    read: |value| Ok(View::Table(Box::new(value.try_into()?))),
    dims: Some(|stored| shared::TABLE.dims(stored)),
};

/// A `table`: named columns with the same number of rows.
///
/// ```
/// use mat_runtime::Value;
/// use mat_runtime::views::{Column, Table};
///
/// let table = Table::new([Column::from_vec("mass", vec![5.97, 0.642]).with_unit("Yg")])?
///     .with_row_names(["Earth", "Mars"])?;
/// let value = Value::from(table);
///
/// let table = Table::try_from(&value)?;
/// assert_eq!(table.dims(), [2, 1]);
/// assert_eq!(table.column("mass")?.unit(), Some("Yg"));
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Table<'a> {
    pub(super) height: usize,
    pub(super) columns: Vec<Column<'a>>,
    /// One for each row, or none.
    pub(super) row_names: Vec<String>,
    pub(super) dimension_names: [String; 2],
    pub(super) description: String,
    pub(super) user_data: Cow<'a, Value>,
    /// What `addprop` added to the whole table, and to each column: a struct of each.
    pub(super) custom: [Cow<'a, Value>; 2],
}

impl<'a> Table<'a> {
    /// A table of `columns`.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if they differ in their number of rows, or if a
    /// name is empty, repeated or reserved.
    pub fn new(columns: impl IntoIterator<Item = Column<'a>>) -> Result<Self> {
        let columns: Vec<Column<'a>> = columns.into_iter().collect();
        let height = columns
            .first()
            .map_or(0, |first| true_dims(first.values())[0]);
        Self::with_height(height, columns)
    }

    /// As [`new`](Self::new), for a table that has `height` rows even if it has no columns.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn with_height(height: usize, columns: Vec<Column<'a>>) -> Result<Self> {
        (columns.iter()).try_for_each(|column| labels::check_allowed(column.name()))?;
        let mut table = Self::checked(height, columns)?;
        table.dimension_names = [
            Layout::DEFAULT_ROW_DIMENSION,
            Layout::DEFAULT_COLUMN_DIMENSION,
        ]
        .map(|name| table.unused_name(name));
        Ok(table)
    }

    pub(super) fn without_row_names(value: &'a Value) -> Result<Self> {
        let stored = PropertyReader::of(value, Layout::CLASS)?;
        let props = stored.nested(Layout::PROPS)?;
        shared::TABLE.read(stored, props, props)
    }

    pub(super) fn checked(height: usize, columns: Vec<Column<'a>>) -> Result<Self> {
        labels::check_distinct(columns.iter().map(Column::name), "column")?;
        for column in &columns {
            let dims = true_dims(column.values());
            if dims[0] != height {
                let (name, size) = (column.name(), Size(&dims));
                return Err(Error::invalid(format!(
                    "column \"{name}\" is {size}, but the table has {height} rows"
                )));
            }
        }
        Ok(Self {
            height,
            columns,
            row_names: Vec::new(),
            dimension_names: Default::default(),
            description: String::new(),
            user_data: Cow::default(),
            custom: [(); 2].map(|()| Cow::Owned(shared::no_fields())),
        })
    }

    /// Names the rows. With no columns, this sets the rows.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) unless each row has a name of its own.
    pub fn with_row_names(
        mut self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self> {
        self.row_names = names.into_iter().map(Into::into).collect();
        labels::check_distinct(self.row_names.iter().map(String::as_str), "row")?;
        self.fit_height(self.row_names.len(), "row names")?;
        Ok(self)
    }

    /// Names the two dimensions.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if a name is empty, reserved, or that of a column.
    pub fn with_dimension_names(mut self, rows: &str, columns: &str) -> Result<Self> {
        let names = self.columns.iter().map(Column::name);
        labels::check_distinct(names.chain([rows, columns]), "column or dimension")?;
        [rows, columns]
            .into_iter()
            .try_for_each(labels::check_allowed)?;
        self.dimension_names = [rows, columns].map(str::to_owned);
        Ok(self)
    }

    /// Sets the description.
    #[must_use]
    pub fn with_description(mut self, description: impl Into<String>) -> Self {
        self.description = description.into();
        self
    }

    /// Sets `UserData`.
    #[must_use]
    pub fn with_user_data(mut self, value: impl Into<Value>) -> Self {
        self.user_data = Cow::Owned(value.into());
        self
    }

    /// The number of rows and of columns.
    pub fn dims(&self) -> [usize; 2] {
        [self.height, self.columns.len()]
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The columns, in order.
    pub fn columns(&self) -> &[Column<'a>] {
        &self.columns
    }

    /// The column of this name.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if there is none.
    pub fn column(&self, name: &str) -> Result<&Column<'a>> {
        self.find(name)
            .ok_or_else(|| Error::no_such("column", name, self.columns.iter().map(Column::name)))
    }

    /// The name of each row, if they have names.
    pub fn row_names(&self) -> Option<&[String]> {
        Some(&*self.row_names).filter(|names| !names.is_empty())
    }

    /// What the rows and the columns are called as a whole: `Row` and `Variables` by default.
    pub fn dimension_names(&self) -> [&str; 2] {
        self.dimension_names.each_ref().map(String::as_str)
    }

    /// The description, if it has one.
    pub fn description(&self) -> Option<&str> {
        Some(&*self.description).filter(|description| !description.is_empty())
    }

    /// `UserData`, which is `[]` unless it was set.
    pub fn user_data(&self) -> &Value {
        &self.user_data
    }

    pub(super) fn find(&self, name: &str) -> Option<&Column<'a>> {
        self.columns.iter().find(|column| column.name == name)
    }

    pub(super) fn unused_name(&self, name: &str) -> String {
        labels::unused(name, |name| self.find(name).is_some())
    }

    /// Checks that there are `count` rows, or makes it so in a table that has nothing yet.
    pub(super) fn fit_height(&mut self, count: usize, what: &str) -> Result<()> {
        if self.dims() != [0, 0] && count != self.height {
            let height = self.height;
            return Err(Error::invalid(format!(
                "{count} {what} do not fit {height} rows"
            )));
        }
        self.height = count;
        Ok(())
    }

    /// Some rows of some columns, given the values of those.
    pub(crate) fn part(&self, rows: Axis, columns: Axis, values: Vec<Value>) -> Result<Self> {
        let mut custom = self.custom.clone();
        let picked = Selection {
            dims: Dims::row(columns.count),
            axes: vec![columns],
        };
        if let Some(properties) = custom[1].to_mut().children_mut() {
            for each in properties.iter_mut().filter(|each| !each.is_empty()) {
                let fits = true_dims(each) == [1, columns.size];
                if fits && columns.positions().ne(0..columns.size) {
                    *each = Array::select(Array::of_view(each)?.as_ref(), each, &picked)?;
                }
            }
        }
        let named = rows.positions().take(self.row_names.len());
        let column = |(index, values): (usize, Value)| Column {
            values: Cow::Owned(values),
            ..self.columns[index].clone()
        };
        Ok(Self {
            height: rows.count,
            columns: columns.positions().zip(values).map(column).collect(),
            row_names: named.map(|row| self.row_names[row].clone()).collect(),
            dimension_names: self.dimension_names.clone(),
            description: self.description.clone(),
            user_data: self.user_data.clone(),
            custom,
        })
    }

    /// What `addprop` gave the table and its columns.
    pub(crate) fn custom_properties(&self) -> StructArray {
        let structs = self.custom.iter().flat_map(|fields| fields.as_struct());
        let custom = structs.flat_map(|fields| fields.fields_of(0));
        custom.map(|(name, value)| (name, value.clone())).collect()
    }

    /// All but the data, as the struct that `T.Properties` is like.
    pub(crate) fn properties(&self) -> StructArray {
        let [descriptions, units, continuity] = shared::column_texts(self);
        let names = self.columns.iter().map(Column::name);
        StructArray::from_iter([
            ("Description", Value::from(&*self.description)),
            ("UserData", self.user_data().clone()),
            (
                "DimensionNames",
                properties::text_cells(self.dimension_names(), Dims::row),
            ),
            ("VariableNames", properties::text_cells(names, Dims::row)),
            ("VariableDescriptions", descriptions),
            ("VariableUnits", units),
            ("VariableContinuity", continuity),
            ("RowNames", self.row_name_cells()),
            ("CustomProperties", self.custom_properties().into()),
        ])
    }

    /// The row names as an array, if there are any.
    pub(crate) fn row_name_array(&self) -> Option<Array<'static>> {
        Some(Array::Texts(StringArray::from_iter(self.row_names()?)))
    }

    /// Refuses to produce `count` rows if no column has data, since a file can then claim any height.
    pub(crate) fn check_height(&self, count: usize) -> Result<()> {
        if count <= MOST_UNSTORED_ROWS || self.holds_data() {
            return Ok(());
        }
        let message =
            format!("{count} rows hold no data, and the limit for such is {MOST_UNSTORED_ROWS}");
        Err(Error::new(ErrorKind::Limit, message))
    }

    fn holds_data(&self) -> bool {
        let mut pending = Vec::from_iter(self.columns.iter().map(Column::values));
        let mut seen = HashSet::new();
        while let Some(value) = pending.pop() {
            let inner = match (View::of(value), value) {
                (Ok(Some(View::Table(table))), _) => table.columns,
                (Ok(Some(View::Timetable(timetable))), _) => timetable.table.columns,
                (Err(_), _) | (_, Value::Sparse(_)) => continue,
                (_, Value::Struct(array)) if array.values.is_empty() => continue,
                _ if true_dims(value).contains(&0) => continue,
                _ => return true,
            };
            // A file can put a table inside itself.
            if seen.insert(value.as_object().map(Object::id).ok()) {
                pending.extend(inner.iter().filter_map(Column::lent_values));
            }
        }
        false
    }

    pub(crate) fn row_name_cells(&self) -> Value {
        properties::text_cells(self.row_names.iter().map(String::as_str), Dims::column)
    }
}

impl<'a> TryFrom<&'a Value> for Table<'a> {
    type Error = Error;

    fn try_from(value: &'a Value) -> Result<Self> {
        let mut table = Self::without_row_names(value)?;
        let row_names = PropertyReader::of(value, Layout::CLASS)?.texts(Layout::ROW_NAMES)?;
        if !row_names.is_empty() {
            table = properties::refuse(table.with_row_names(row_names))?;
        }
        Ok(table)
    }
}

impl From<Table<'_>> for Value {
    fn from(table: Table<'_>) -> Self {
        let row_names = table.row_name_cells();
        let parts: Parts = shared::TABLE.parts(&table);
        let (columns, dimensions) = (parts.columns, parts.dimensions);
        let [descriptions, units, continuity] = shared::column_texts(&table);
        let [height, width] = table.dims().map(|count| Value::from(count as f64));
        let [custom, column_custom] = table.custom.map(Cow::into_owned);
        let props = [
            (Layout::USE_COLUMN_NAMES_ORIGINAL, columns.uses_original),
            (
                Layout::USE_DIMENSION_NAMES_ORIGINAL,
                dimensions.uses_original,
            ),
            (Layout::CUSTOM, custom),
            (Layout::COLUMN_CUSTOM, column_custom),
            (Layout::VERSION, parts.version.into()),
            (Layout::MIN_VERSION, Layout::COMPATIBLE_VERSION.into()),
            (Layout::INCOMPATIBILITY_MESSAGE, "".into()),
            (Layout::OLD_VERSION, parts.version.into()),
            (Layout::DESCRIPTION, table.description.into()),
            (Layout::COLUMN_NAMES_ORIGINAL, columns.original),
            (Layout::DIMENSION_NAMES, dimensions.identifiers),
            (Layout::DIMENSION_NAMES_ORIGINAL, dimensions.original),
            (Layout::USER_DATA, table.user_data.into_owned()),
            (Layout::COLUMN_DESCRIPTIONS, descriptions),
            (Layout::COLUMN_UNITS, units),
            (Layout::COLUMN_CONTINUITY, continuity),
        ];
        let props = StructArray::from_iter(props.into_iter().chain(parts.long_names));
        properties::object(
            Layout::CLASS,
            [(
                Layout::DATA,
                CellArray::from_parts(Dims::row(0), Vec::new()).into(),
            )],
            [
                (Layout::DATA, shared::data(table.columns)),
                (Layout::DIMENSION_COUNT, 2.0.into()),
                (Layout::HEIGHT, height),
                (Layout::ROW_NAMES, row_names),
                (Layout::WIDTH, width),
                (Layout::COLUMN_NAMES, columns.identifiers),
                (Layout::PROPS, props.into()),
            ],
        )
    }
}
