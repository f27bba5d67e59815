//! # Text, times, categories and maps
//!
//! The built-in classes for text, times, categories and maps.
//!
//! A variable of one of these classes is a 1×1 array of objects, whatever size MATLAB shows: the
//! elements are in the one object's properties. Look for a property among the object's own, then
//! among the defaults of its class, then among the fields of its saved form, `any`. MATLAB leaves
//! out of an object each property that has its default. Text is a row of characters, or a property
//! of kind 0, whose value is among the metadata's names. Any empty array stands for no text. Arrays
//! are column-major.
//!
//! MATLAB's methods expect each property in the class and shape that is given here.
//!
//! The worked examples show a [`string`](./examples/string.md), a
//! [`datetime`](./examples/datetime.md) and [each of the others](./examples/README.md).
//!
//! Status: observed only, in files that MATLAB wrote. MathWorks documents how to use these classes,
//! but not how they are stored.

/// # `string`
///
/// An array of texts, any of which may be missing.
///
/// It has only a saved form. The property `any` is a `uint64` row, whose little-endian bytes are a
/// [`PackedStrings`](crate::packed_string::PackedStrings). That holds the size of the array too.
pub struct StringArray;

impl StringArray {
    /// The name of the class.
    pub const CLASS: &str = "string";
}

/// # `datetime`
///
/// An array of points in time.
pub struct DateTime;

impl DateTime {
    /// The name of the class.
    pub const CLASS: &str = "datetime";
    /// `double`, in the size of the array: milliseconds from 1970-01-01 00:00. They are in UTC if
    /// there is a time zone, and otherwise on a wall clock in no particular place. NaN is `NaT`, and
    /// an infinity stands for itself. If the array is complex, add the imaginary part, which is in
    /// milliseconds too: it is what the real part is too coarse to hold.
    pub const DATA: &str = "data";
    /// Text: the zone in which the times are shown. It is `UTC`, `UTCLeapSeconds`, an offset such as
    /// `+05:30`, or an IANA name such as `Europe/Oslo`. The default is empty, for no zone.
    pub const TIME_ZONE: &str = "tz";
    /// Text: the pattern in which the times are shown, such as `yyyy-MM-dd`. The default is empty,
    /// which leaves the choice to MATLAB.
    pub const FORMAT: &str = "fmt";
    /// Not a property, but a value of `tz`. In this zone the milliseconds count leap seconds too. In
    /// all others, each day has 86,400 seconds.
    pub const LEAP_SECONDS_ZONE: &str = "UTCLeapSeconds";
}

/// # `duration`
///
/// An array of fixed lengths of time.
pub struct Duration;

impl Duration {
    /// The name of the class.
    pub const CLASS: &str = "duration";
    /// Real `double`, in the size of the array: milliseconds. NaN is missing. The default is one 0.
    pub const MILLIS: &str = "millis";
    /// Text: how they are shown, which does not change the unit of `millis`. It is `y` (365.2425
    /// days), `d`, `h`, `m` or `s` for a count of that unit, or a timer such as `mm:ss.SSS`.
    pub const FORMAT: &str = "fmt";
    /// Not a property, but the default of `fmt`. It also applies if `fmt` is empty.
    pub const DEFAULT_FORMAT: &str = "hh:mm:ss";
}

/// # `calendarDuration`
///
/// An array of lengths of time in months, days and milliseconds.
pub struct CalendarDuration;

impl CalendarDuration {
    /// The name of the class.
    pub const CLASS: &str = "calendarDuration";
    /// A 1×1 struct with the fields `months`, `days` and `millis`, each a real `double` array. One
    /// that is 1×1 applies to every element, and MATLAB keeps one 0 for a component that is not
    /// used. The others share a size, which is that of the array. An element is missing if any of
    /// its components is NaN. In the default, each field is `[]`.
    pub const COMPONENTS: &str = "components";
    /// In `components`: whole months, with 12 for each year and 3 for each quarter.
    pub const MONTHS: &str = "months";
    /// In `components`: whole days, with 7 for each week.
    pub const DAYS: &str = "days";
    /// In `components`: the time, in milliseconds.
    pub const MILLIS: &str = "millis";
    /// Text: the units that are shown. It has some of the letters `yqmwdt`, in that order, and
    /// always `m`, `d` and `t`.
    pub const FORMAT: &str = "fmt";
    /// Not a property, but the default of `fmt`. It also applies if `fmt` is empty.
    pub const DEFAULT_FORMAT: &str = "ymdt";
}

/// # `categorical`
///
/// An array whose elements are each one of a list of names, or undefined.
pub struct Categorical;

impl Categorical {
    /// The name of the class.
    pub const CLASS: &str = "categorical";
    /// A cell column of texts: the categories, in order. None is empty or repeated. The default is a
    /// 0×0 cell.
    pub const CATEGORY_NAMES: &str = "categoryNames";
    /// Unsigned integers, in the size of the array: the category of each element, from 1, or 0 for
    /// `<undefined>`. The class is the narrowest of `uint8` to `uint64` whose greatest number is
    /// above the number of categories. The default is a 0×0 `uint8`.
    pub const CODES: &str = "codes";
    /// One `logical`: whether assignment may not add a category. The default is false.
    pub const IS_PROTECTED: &str = "isProtected";
    /// One `logical`: whether the categories are in rising order. Such an array is protected too.
    /// The default is false.
    pub const IS_ORDINAL: &str = "isOrdinal";
}

/// # `containers.Map`
///
/// Values by text or by number. MATLAB shows its size as the number of keys by 1.
pub struct Map;

impl Map {
    /// The name of the class.
    pub const CLASS: &str = "containers.Map";
    /// A 1×1 struct with the fields `keys`, `values`, `uniformity`, `keyType` and `valueType`.
    pub const SERIALIZATION: &str = "serialization";
    /// In `serialization`: a cell row with a text or one real number for each key. They are in rising
    /// order, and texts are compared by their UTF-16 units.
    pub const KEYS: &str = "keys";
    /// In `serialization`: a cell row with the value of each key.
    pub const VALUES: &str = "values";
    /// In `serialization`: one `logical`, which is true unless `valueType` is `any`.
    pub const UNIFORMITY: &str = "uniformity";
    /// In `serialization`: text, the class of the keys. It is `char`, `double`, `single`, `int32`,
    /// `uint32`, `int64` or `uint64`.
    pub const KEY_TYPE: &str = "keyType";
    /// In `serialization`: text. It is `char` if every value is text, a numeric class or `logical`
    /// if every value is one number of that class, or `any`.
    pub const VALUE_TYPE: &str = "valueType";
    /// Not a property, but the `valueType` of a map that may hold anything.
    pub const ANY_TYPE: &str = "any";
}

/// # `dictionary`
///
/// Keys of one class and values of one class, in the order in which they were added.
pub struct Dictionary;

impl Dictionary {
    /// The name of the class.
    pub const CLASS: &str = "dictionary";
    /// A 1×1 struct. It has `Version`, and then either `Unconfigured`, or `IsKeyCombined`,
    /// `IsValueCombined`, `Key` and `Value`.
    pub const DATA: &str = "data";
    /// In `data`: one `uint64`, the version of this layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the only `Version` that is known. Do not read a later one by this page.
    pub const KNOWN_VERSION: u64 = 1;
    /// In `data`: one `logical`. It is there, and true, if the dictionary has no entries and no
    /// classes for them yet.
    pub const UNCONFIGURED: &str = "Unconfigured";
    /// In `data`: one `logical`. If it is true, `Key` is an array of the keys' class. Otherwise `Key`
    /// is a cell with each key in a cell of its own, as R2022b stores most classes.
    pub const IS_KEY_COMBINED: &str = "IsKeyCombined";
    /// In `data`: one `logical`, which says the same of `Value`.
    pub const IS_VALUE_COMBINED: &str = "IsValueCombined";
    /// In `data`: a column with a row for each key, or any empty array. Text is a `string` array.
    pub const KEY: &str = "Key";
    /// In `data`: a column with the value of each key, or any empty array.
    pub const VALUE: &str = "Value";
}
