//! What tables and timetables both store, each under its own names.

use std::borrow::Cow;

use super::properties::{self, PropertyReader};
use super::{Column, Table, labels};
use crate::base::{Error, Result};
use crate::generated::classes_tables::{Table as TableLayout, Timetable as TimetableLayout};
use crate::value::{CellArray, Dims, StructArray, Value};

/// The properties that hold a list of names.
///
/// Each release that allowed more names added a list and a flag, and kept the older lists filled
/// with names that older releases accept.
struct NameLists {
    identifiers: &'static str,
    original: [&'static str; 2],
    long: [&'static str; 2],
}

pub(super) struct PropertyNames {
    /// Without long names, and with them.
    versions: [f64; 2],
    min_version: &'static str,
    data: &'static str,
    description: &'static str,
    user_data: &'static str,
    /// Of the whole table, and of its columns.
    custom: [&'static str; 2],
    height: &'static str,
    width: &'static str,
    columns: NameLists,
    dimensions: NameLists,
    /// Descriptions, units and continuity.
    column_texts: [&'static str; 3],
    row_dimension: &'static str,
}

/// The two layouts have constants of the same names, so one list serves both and they cannot drift.
macro_rules! property_names {
    ($layout:ident) => {
        PropertyNames {
            versions: [$layout::SHORT_NAMES_VERSION, $layout::LONG_NAMES_VERSION],
            min_version: $layout::MIN_VERSION,
            data: $layout::DATA,
            description: $layout::DESCRIPTION,
            user_data: $layout::USER_DATA,
            custom: [$layout::CUSTOM, $layout::COLUMN_CUSTOM],
            height: $layout::HEIGHT,
            width: $layout::WIDTH,
            columns: NameLists {
                identifiers: $layout::COLUMN_NAMES,
                original: [
                    $layout::USE_COLUMN_NAMES_ORIGINAL,
                    $layout::COLUMN_NAMES_ORIGINAL,
                ],
                long: [$layout::USE_COLUMN_NAMES_LONG, $layout::COLUMN_NAMES_LONG],
            },
            dimensions: NameLists {
                identifiers: $layout::DIMENSION_NAMES,
                original: [
                    $layout::USE_DIMENSION_NAMES_ORIGINAL,
                    $layout::DIMENSION_NAMES_ORIGINAL,
                ],
                long: [
                    $layout::USE_DIMENSION_NAMES_LONG,
                    $layout::DIMENSION_NAMES_LONG,
                ],
            },
            column_texts: [
                $layout::COLUMN_DESCRIPTIONS,
                $layout::COLUMN_UNITS,
                $layout::COLUMN_CONTINUITY,
            ],
            row_dimension: $layout::DEFAULT_ROW_DIMENSION,
        }
    };
}

pub(super) const TABLE: PropertyNames = property_names!(TableLayout);
pub(super) const TIMETABLE: PropertyNames = property_names!(TimetableLayout);

impl NameLists {
    fn read(
        &self,
        with_identifiers: PropertyReader<'_>,
        props: PropertyReader<'_>,
    ) -> Result<Vec<String>> {
        for [flag, list] in [self.long, self.original] {
            if props.flag(flag)? {
                return props.read(list, properties::texts);
            }
        }
        with_identifiers.texts(self.identifiers)
    }
}

/// A list of names in each of the forms that are stored.
pub(super) struct Names {
    pub(super) identifiers: Value,
    pub(super) uses_original: Value,
    pub(super) original: Value,
    long: Option<Value>,
}

impl Names {
    fn new(names: &[&str]) -> Self {
        let given = || Value::from(names.to_vec());
        let (identifiers, short) = (labels::as_identifiers(names), labels::as_short(names));
        Self {
            uses_original: identifiers.is_some().into(),
            long: short.is_some().then(given),
            original: match identifiers {
                Some(_) => short.map_or_else(given, Value::from),
                None => properties::no_cells(),
            },
            identifiers: identifiers.map_or_else(given, Value::from),
        }
    }
}

/// What is worked out from a table to store it.
pub(super) struct Parts {
    pub(super) version: f64,
    pub(super) columns: Names,
    pub(super) dimensions: Names,
    pub(super) long_names: Vec<(&'static str, Value)>,
}

impl PropertyNames {
    /// Rows and columns.
    pub(super) fn dims(&self, main: PropertyReader<'_>) -> Result<Vec<usize>> {
        Ok(vec![main.count(self.height)?, main.count(self.width)?])
    }

    /// `main` has the data, `props` what is known of each column, and `whole` the description.
    pub(super) fn read<'a>(
        &self,
        main: PropertyReader<'a>,
        props: PropertyReader<'a>,
        whole: PropertyReader<'a>,
    ) -> Result<Table<'a>> {
        props.check_version(self.min_version, self.versions[1])?;
        let width = main.count(self.width)?;
        let check = |count: usize, what: &str| match count == width {
            true => Ok(()),
            false => Err(Error::mismatch(format!(
                "a table of {width} columns has {count} {what}"
            ))),
        };
        let data = main
            .optional(self.data, Value::as_cell)?
            .map_or(&[][..], CellArray::cells);
        let names = self.columns.read(main, props)?;
        check(data.len(), "arrays of data")?;
        check(names.len(), "column names")?;
        let [descriptions, units, continuity] = self.column_texts.map(|name| -> Result<_> {
            let texts = props.texts(name)?;
            if !texts.is_empty() {
                check(texts.len(), name)?;
            }
            Ok(texts.into_iter())
        });
        let (mut descriptions, mut units, mut continuity) = (descriptions?, units?, continuity?);
        let columns = names.into_iter().zip(data).map(|(name, values)| Column {
            name,
            values: Cow::Borrowed(values),
            unit: units.next().unwrap_or_default(),
            description: descriptions.next().unwrap_or_default(),
            continuity: continuity.next().unwrap_or_default(),
        });
        let mut table =
            properties::refuse(Table::checked(main.count(self.height)?, columns.collect()))?;

        let mut dimensions = self.dimensions.read(props, props)?.into_iter();
        // Old releases let a column have the name of a dimension.
        table.dimension_names =
            [self.row_dimension, TableLayout::DEFAULT_COLUMN_DIMENSION].map(|default| {
                let name = dimensions.next().filter(|name| !name.is_empty());
                table.unused_name(name.as_deref().unwrap_or(default))
            });
        table.description = whole.text(self.description)?;
        table.user_data = (whole.get(self.user_data)).map_or(Cow::default(), Cow::Borrowed);
        let of_array = whole.get(TimetableLayout::ARRAY_CUSTOM);
        let [of_table, of_columns] = self.custom.map(|name| props.get(name));
        table.custom = [of_array.or(of_table), of_columns].map(|stored| match stored {
            Some(fields @ Value::Struct(_)) => Cow::Borrowed(fields),
            _ => Cow::Owned(no_fields()),
        });
        Ok(table)
    }

    pub(super) fn parts(&self, table: &Table<'_>) -> Parts {
        let columns = Names::new(&Vec::from_iter(table.columns.iter().map(Column::name)));
        let dimensions = Names::new(&table.dimension_names());
        let mut long_names = Vec::new();
        if columns.long.is_some() || dimensions.long.is_some() {
            for (lists, names) in [(&self.columns, &columns), (&self.dimensions, &dimensions)] {
                let [flag, list] = lists.long;
                let long = names.long.clone().unwrap_or_else(properties::no_cells);
                long_names.extend([(flag, names.long.is_some().into()), (list, long)]);
            }
        }
        Parts {
            version: self.versions[usize::from(!long_names.is_empty())],
            columns,
            dimensions,
            long_names,
        }
    }
}

/// A cell row with the values of each column.
pub(super) fn data(columns: Vec<Column<'_>>) -> Value {
    CellArray::from_iter(columns.into_iter().map(|column| column.values.into_owned())).into()
}

/// Descriptions, units and continuity: each a cell for every column, or none if no column has one.
pub(super) fn column_texts(table: &Table<'_>) -> [Value; 3] {
    let cells = |text: for<'c> fn(&'c Column<'_>) -> &'c str, blank: &str| {
        let texts = table.columns.iter().map(text);
        if texts.clone().all(str::is_empty) {
            return properties::no_cells();
        }
        properties::text_cells(
            texts.map(|text| if text.is_empty() { blank } else { text }),
            Dims::row,
        )
    };
    [
        cells(|column| &column.description, ""),
        cells(|column| &column.unit, ""),
        cells(|column| &column.continuity, TableLayout::UNSET_CONTINUITY),
    ]
}

pub(super) fn no_fields() -> Value {
    StructArray::from_iter::<[(&str, Value); 0]>([]).into()
}
