//! # Tables and timetables
//!
//! The built-in classes `table` and `timetable`.
//!
//! Each is one object, whatever its size, and its properties are found as for the
//! [other built-in classes](crate::classes). MATLAB calls the columns variables.
//!
//! The names of the columns, and those of the two dimensions, are in up to three lists. R2019b
//! allowed any text as a name, and R2025a longer names. Each added a list and a flag, and fills the
//! earlier lists with substitutes that earlier releases accept. So take the list of long names if
//! its flag is true, else the list of original names if its flag is true, else the list of
//! identifiers. No name is empty or repeated.
//!
//! The worked examples show a [table](./examples/table.md) and a
//! [timetable](./examples/timetable.md).
//!
//! Status: observed only, in files that MATLAB wrote. MathWorks documents how to use these classes,
//! but not how they are stored.

/// # `table`
///
/// Named columns with the same number of rows.
pub struct Table;

impl Table {
    /// The name of the class.
    pub const CLASS: &str = "table";
    /// A cell row with an array for each column. It may be of any class, a matrix or a table too,
    /// and its first dimension, as MATLAB shows it, is the number of rows. The default is a 1×0
    /// cell.
    pub const DATA: &str = "data";
    /// One `double`, which is 2.
    pub const DIMENSION_COUNT: &str = "ndims";
    /// One `double`: the number of rows.
    pub const HEIGHT: &str = "nrows";
    /// A cell column with a text for each row, or an empty array if the rows have no names.
    pub const ROW_NAMES: &str = "rownames";
    /// One `double`: the number of columns.
    pub const WIDTH: &str = "nvars";
    /// A cell row with the names of the columns, as identifiers of up to 63 characters.
    pub const COLUMN_NAMES: &str = "varnames";
    /// A 1×1 struct with all else that is known of the table. Early releases leave out some fields.
    pub const PROPS: &str = "props";
    /// In `props`: one `logical`, whether `VariableNamesOriginal` holds the names of the columns.
    /// It is false if absent.
    pub const USE_COLUMN_NAMES_ORIGINAL: &str = "useVariableNamesOriginal";
    /// In `props`: a cell row with the names of the columns, each of up to 63 characters, if any is
    /// no identifier. Otherwise a 0×0 cell.
    pub const COLUMN_NAMES_ORIGINAL: &str = "VariableNamesOriginal";
    /// In `props`: one `logical`, whether `VariableNames2048` holds the names of the columns. It is
    /// false if absent.
    pub const USE_COLUMN_NAMES_LONG: &str = "useVariableNames2048";
    /// In `props`: a cell row with the names of the columns, each of up to 2,048 characters, if any
    /// has more than 63. Otherwise a 0×0 cell, or absent.
    pub const COLUMN_NAMES_LONG: &str = "VariableNames2048";
    /// In `props`: a 1×2 cell with what the rows and the columns are called as a whole, as
    /// identifiers.
    pub const DIMENSION_NAMES: &str = "DimensionNames";
    /// In `props`: one `logical`, whether `DimensionNamesOriginal` holds the names of the
    /// dimensions. It is false if absent.
    pub const USE_DIMENSION_NAMES_ORIGINAL: &str = "useDimensionNamesOriginal";
    /// In `props`: a cell row with the names of the dimensions, each of up to 63 characters, if any
    /// is no identifier. Otherwise a 0×0 cell.
    pub const DIMENSION_NAMES_ORIGINAL: &str = "DimensionNamesOriginal";
    /// In `props`: one `logical`, whether `DimensionNames2048` holds the names of the dimensions.
    /// It is false if absent.
    pub const USE_DIMENSION_NAMES_LONG: &str = "useDimensionNames2048";
    /// In `props`: a cell row with the names of the dimensions, each of up to 2,048 characters, if
    /// any has more than 63. Otherwise a 0×0 cell, or absent.
    pub const DIMENSION_NAMES_LONG: &str = "DimensionNames2048";
    /// Not a property, but the name of the first dimension if none is stored.
    pub const DEFAULT_ROW_DIMENSION: &str = "Row";
    /// Not a property, but the name of the second dimension if none is stored.
    pub const DEFAULT_COLUMN_DIMENSION: &str = "Variables";
    /// In `props`: text about the whole table, empty by default.
    pub const DESCRIPTION: &str = "Description";
    /// In `props`: any value, `[]` by default.
    pub const USER_DATA: &str = "UserData";
    /// In `props`: a cell row with a text for each column, or an empty array if none has a
    /// description.
    pub const COLUMN_DESCRIPTIONS: &str = "VariableDescriptions";
    /// In `props`: a cell row with a text for each column, or an empty array if none has a unit.
    pub const COLUMN_UNITS: &str = "VariableUnits";
    /// In `props`: a cell row with `unset`, `continuous`, `step` or `event` for each column, or an
    /// empty array if all are unset.
    pub const COLUMN_CONTINUITY: &str = "VariableContinuity";
    /// Not a property, but the continuity of a column that has none, beside one that has.
    pub const UNSET_CONTINUITY: &str = "unset";
    /// In `props`: a 1×1 struct with a field for each property that `addprop` added to the whole
    /// table.
    pub const CUSTOM: &str = "CustomProps";
    /// In `props`: a 1×1 struct with a field for each property that `addprop` added to the columns.
    /// Each is a row with an element for each column, or empty.
    pub const COLUMN_CUSTOM: &str = "VariableCustomProps";
    /// In `props`: one `double`, the version of the layout that was written.
    pub const VERSION: &str = "versionSavedFrom";
    /// In `props`: one `double`, the earliest version whose reader understands the object. Refuse
    /// the object if this is above the version with long names.
    pub const MIN_VERSION: &str = "minCompatibleVersion";
    /// In `props`: text for a reader that is too early, usually empty.
    pub const INCOMPATIBILITY_MESSAGE: &str = "incompatibilityMsg";
    /// Not a property, but the `versionSavedFrom` of the layout without the lists of long names.
    pub const SHORT_NAMES_VERSION: f64 = 4.0;
    /// Not a property, but the `versionSavedFrom` of the layout with those lists, which is the
    /// latest known.
    pub const LONG_NAMES_VERSION: f64 = 5.0;
    /// Not a property, but the `minCompatibleVersion` of both layouts.
    pub const COMPATIBLE_VERSION: f64 = 1.0;
    /// In `props`: the same number as `versionSavedFrom`.
    pub const OLD_VERSION: &str = "VersionSavedFrom";
}

/// # `timetable`
///
/// A table with a time for each row.
///
/// It has only a saved form. The property `any` is a 1×1 struct with these fields. Early releases
/// leave out some.
pub struct Timetable;

impl Timetable {
    /// The name of the class.
    pub const CLASS: &str = "timetable";
    /// A cell row with an array for each column. It may be of any class, a matrix or a table too,
    /// and its first dimension, as MATLAB shows it, is the number of rows.
    pub const DATA: &str = "data";
    /// One `double`, which is 2.
    pub const DIMENSION_COUNT: &str = "numDims";
    /// One `double`: the number of rows.
    pub const HEIGHT: &str = "numRows";
    /// One `double`: the number of columns, without the row times.
    pub const WIDTH: &str = "numVars";
    /// A `datetime` or `duration` column with the time of each row. If the times are regular, it
    /// may instead be a 1×1 struct with the fields `origin`, `specifiedAsRate`, `stepSize` and
    /// `sampleRate`.
    pub const ROW_TIMES: &str = "rowTimes";
    /// In `rowTimes`: one `datetime` or `duration`, the time of the first row.
    pub const ORIGIN: &str = "origin";
    /// In `rowTimes`: one `logical`. If it is true, row k, from 0, is k / `sampleRate` seconds
    /// after the origin, and `stepSize` is only near. Otherwise it is k times `stepSize` after the
    /// origin.
    pub const IS_RATE: &str = "specifiedAsRate";
    /// In `rowTimes`: one `duration`, or one `calendarDuration` if the origin is a `datetime`.
    /// Months, and then days, are added on the calendar of the origin's time zone.
    pub const STEP: &str = "stepSize";
    /// In `rowTimes`: one `double`, the rows in a second. It is NaN if the step is a
    /// `calendarDuration`.
    pub const SAMPLE_RATE: &str = "sampleRate";
    /// The attached `eventtable`, or `[]`.
    pub const EVENTS: &str = "timeEvents";
    /// A cell row with the names of the columns, as identifiers of up to 63 characters.
    pub const COLUMN_NAMES: &str = "varNames";
    /// One `logical`, whether `varNamesOrig` holds the names of the columns. It is false if absent.
    pub const USE_COLUMN_NAMES_ORIGINAL: &str = "useVarNamesOrig";
    /// A cell row with the names of the columns, each of up to 63 characters, if any is no
    /// identifier. Otherwise a 0×0 cell.
    pub const COLUMN_NAMES_ORIGINAL: &str = "varNamesOrig";
    /// One `logical`, whether `varNames2048` holds the names of the columns. It is false if absent.
    pub const USE_COLUMN_NAMES_LONG: &str = "useVarNames2048";
    /// A cell row with the names of the columns, each of up to 2,048 characters, if any has more
    /// than 63. Otherwise a 0×0 cell, or absent.
    pub const COLUMN_NAMES_LONG: &str = "varNames2048";
    /// A 1×2 cell with the name of the row times and that of the columns as a whole, as
    /// identifiers. The second is `Variables` if none is stored.
    pub const DIMENSION_NAMES: &str = "dimNames";
    /// One `logical`, whether `dimNamesOrig` holds the names of the dimensions. It is false if
    /// absent.
    pub const USE_DIMENSION_NAMES_ORIGINAL: &str = "useDimNamesOrig";
    /// A cell row with the names of the dimensions, each of up to 63 characters, if any is no
    /// identifier. Otherwise a 0×0 cell.
    pub const DIMENSION_NAMES_ORIGINAL: &str = "dimNamesOrig";
    /// One `logical`, whether `dimNames2048` holds the names of the dimensions. It is false if
    /// absent.
    pub const USE_DIMENSION_NAMES_LONG: &str = "useDimNames2048";
    /// A cell row with the names of the dimensions, each of up to 2,048 characters, if any has more
    /// than 63. Otherwise a 0×0 cell, or absent.
    pub const DIMENSION_NAMES_LONG: &str = "dimNames2048";
    /// Not a property, but the name of the row times if none is stored.
    pub const DEFAULT_ROW_DIMENSION: &str = "Time";
    /// A cell row with a text for each column, or an empty array if none has a description.
    pub const COLUMN_DESCRIPTIONS: &str = "varDescriptions";
    /// A cell row with a text for each column, or an empty array if none has a unit.
    pub const COLUMN_UNITS: &str = "varUnits";
    /// A cell row with `unset`, `continuous`, `step` or `event` for each column, or an empty array
    /// if all are unset.
    pub const COLUMN_CONTINUITY: &str = "varContinuity";
    /// A 1×1 struct with the fields `Description`, `UserData` and `TableCustomProperties`.
    pub const ARRAY_PROPS: &str = "arrayProps";
    /// In `arrayProps`: text about the whole timetable, empty by default.
    pub const DESCRIPTION: &str = "Description";
    /// In `arrayProps`: any value, `[]` by default.
    pub const USER_DATA: &str = "UserData";
    /// In `arrayProps`: the same as `CustomProps`. It is the one to read, if it is there.
    pub const ARRAY_CUSTOM: &str = "TableCustomProperties";
    /// A 1×1 struct with a field for each property that `addprop` added to the whole timetable.
    pub const CUSTOM: &str = "CustomProps";
    /// A 1×1 struct with a field for each property that `addprop` added to the columns. Each is a
    /// row with an element for each column, or empty.
    pub const COLUMN_CUSTOM: &str = "VariableCustomProps";
    /// One `double`, the version of the layout that was written.
    pub const VERSION: &str = "versionSavedFrom";
    /// One `double`, the earliest version whose reader understands the object. Refuse the object if
    /// this is above the version with long names.
    pub const MIN_VERSION: &str = "minCompatibleVersion";
    /// Text for a reader that is too early, usually empty.
    pub const INCOMPATIBILITY_MESSAGE: &str = "incompatibilityMsg";
    /// Not a property, but the `versionSavedFrom` of the layout without the lists of long names.
    pub const SHORT_NAMES_VERSION: f64 = 6.0;
    /// Not a property, but the `versionSavedFrom` of the layout with those lists, which is the
    /// latest known.
    pub const LONG_NAMES_VERSION: f64 = 7.0;
    /// Not a property, but the `minCompatibleVersion` of both layouts.
    pub const COMPATIBLE_VERSION: f64 = 2.0;
}
