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

pub(super) const TABLE: PropertyNames = PropertyNames {
    versions: [
        TableLayout::SHORT_NAMES_VERSION,
        TableLayout::LONG_NAMES_VERSION,
    ],
    min_version: TableLayout::MIN_VERSION,
    data: TableLayout::DATA,
    description: TableLayout::DESCRIPTION,
    user_data: TableLayout::USER_DATA,
    custom: [TableLayout::CUSTOM, TableLayout::COLUMN_CUSTOM],
    height: TableLayout::HEIGHT,
    width: TableLayout::WIDTH,
    columns: NameLists {
        identifiers: TableLayout::COLUMN_NAMES,
        original: [
            TableLayout::USE_COLUMN_NAMES_ORIGINAL,
            TableLayout::COLUMN_NAMES_ORIGINAL,
        ],
        long: [
            TableLayout::USE_COLUMN_NAMES_LONG,
            TableLayout::COLUMN_NAMES_LONG,
        ],
    },
    dimensions: NameLists {
        identifiers: TableLayout::DIMENSION_NAMES,
        original: [
            TableLayout::USE_DIMENSION_NAMES_ORIGINAL,
            TableLayout::DIMENSION_NAMES_ORIGINAL,
        ],
        long: [
            TableLayout::USE_DIMENSION_NAMES_LONG,
            TableLayout::DIMENSION_NAMES_LONG,
        ],
    },
    column_texts: [
        TableLayout::COLUMN_DESCRIPTIONS,
        TableLayout::COLUMN_UNITS,
        TableLayout::COLUMN_CONTINUITY,
    ],
    row_dimension: TableLayout::DEFAULT_ROW_DIMENSION,
};

pub(super) const TIMETABLE: PropertyNames = PropertyNames {
    versions: [
        TimetableLayout::SHORT_NAMES_VERSION,
        TimetableLayout::LONG_NAMES_VERSION,
    ],
    min_version: TimetableLayout::MIN_VERSION,
    data: TimetableLayout::DATA,
    description: TimetableLayout::DESCRIPTION,
    user_data: TimetableLayout::USER_DATA,
    custom: [TimetableLayout::CUSTOM, TimetableLayout::COLUMN_CUSTOM],
    height: TimetableLayout::HEIGHT,
    width: TimetableLayout::WIDTH,
    columns: NameLists {
        identifiers: TimetableLayout::COLUMN_NAMES,
        original: [
            TimetableLayout::USE_COLUMN_NAMES_ORIGINAL,
            TimetableLayout::COLUMN_NAMES_ORIGINAL,
        ],
        long: [
            TimetableLayout::USE_COLUMN_NAMES_LONG,
            TimetableLayout::COLUMN_NAMES_LONG,
        ],
    },
    dimensions: NameLists {
        identifiers: TimetableLayout::DIMENSION_NAMES,
        original: [
            TimetableLayout::USE_DIMENSION_NAMES_ORIGINAL,
            TimetableLayout::DIMENSION_NAMES_ORIGINAL,
        ],
        long: [
            TimetableLayout::USE_DIMENSION_NAMES_LONG,
            TimetableLayout::DIMENSION_NAMES_LONG,
        ],
    },
    column_texts: [
        TimetableLayout::COLUMN_DESCRIPTIONS,
        TimetableLayout::COLUMN_UNITS,
        TimetableLayout::COLUMN_CONTINUITY,
    ],
    row_dimension: TimetableLayout::DEFAULT_ROW_DIMENSION,
};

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

/// A table as the values that are stored.
pub(super) struct Parts {
    pub(super) version: f64,
    pub(super) data: Value,
    pub(super) height: Value,
    pub(super) width: Value,
    pub(super) columns: Names,
    pub(super) dimensions: Names,
    pub(super) long_names: Vec<(&'static str, Value)>,
    pub(super) descriptions: Value,
    pub(super) units: Value,
    pub(super) continuity: Value,
    pub(super) description: Value,
    pub(super) user_data: Value,
    pub(super) custom: Value,
    pub(super) column_custom: Value,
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
        table.user_data = whole
            .get(self.user_data)
            .map(Cow::Borrowed)
            .unwrap_or_default();
        let custom = whole
            .get(TimetableLayout::ARRAY_CUSTOM)
            .or(props.get(self.custom[0]));
        for (slot, stored) in table
            .custom
            .iter_mut()
            .zip([custom, props.get(self.custom[1])])
        {
            if let Some(fields @ Value::Struct(_)) = stored {
                *slot = Cow::Borrowed(fields);
            }
        }
        Ok(table)
    }

    pub(super) fn take_apart(&self, table: Table<'_>) -> Parts {
        let columns = Names::new(&Vec::from_iter(table.columns.iter().map(Column::name)));
        let dimensions = Names::new(&table.dimension_names());
        let mut long_names = Vec::new();
        if columns.long.is_some() || dimensions.long.is_some() {
            for (lists, names) in [(&self.columns, &columns), (&self.dimensions, &dimensions)] {
                long_names.push((lists.long[0], names.long.is_some().into()));
                long_names.push((
                    lists.long[1],
                    names.long.clone().unwrap_or_else(properties::no_cells),
                ));
            }
        }
        let [descriptions, units, continuity] = column_texts(&table);
        let [height, width] = table.dims().map(|count| Value::from(count as f64));
        let [custom, column_custom] = table.custom.map(Cow::into_owned);
        let data = table
            .columns
            .into_iter()
            .map(|column| column.values.into_owned());
        Parts {
            version: self.versions[usize::from(!long_names.is_empty())],
            data: CellArray::from_iter(data).into(),
            height,
            width,
            columns,
            dimensions,
            long_names,
            descriptions,
            units,
            continuity,
            description: table.description.into(),
            user_data: table.user_data.into_owned(),
            custom,
            column_custom,
        }
    }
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
