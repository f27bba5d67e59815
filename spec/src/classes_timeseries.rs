//! # Time series
//!
//! The built-in class `timeseries`, and the objects inside one.
//!
//! Properties are found as for the [other built-in classes](crate::classes). Where a property is
//! said to be an object, a 1×1 struct with the same fields is read too.
//!
//! See the [worked example](./examples/timeseries.md).
//!
//! Status: observed only, in files that MATLAB and Simulink wrote. MathWorks documents how to use
//! these classes, but not how they are stored.

/// # `timeseries`
///
/// Samples, each at a time.
///
/// The times are the first of these that is not empty: `Time_` of `TimeInfo`, then the object's own
/// `Time_`. Otherwise they are regular, and time k, from 0, is `Start_` + k × `Increment_` of
/// `TimeInfo`.
pub struct TimeSeries;

impl TimeSeries {
    /// The name of the class.
    pub const CLASS: &str = "timeseries";
    /// Text: the name of the series.
    pub const NAME: &str = "Name";
    /// Not a property, but the `Name` of a series that was given none.
    pub const DEFAULT_NAME: &str = "unnamed";
    /// The samples: a numeric or `logical` array, or an `embedded.fi`. For N times, a matrix of N
    /// rows has a sample in each row. Otherwise the samples lie along the last dimension if that is
    /// N, as in 3×1×N, and failing that along the first. If N is 1 and neither fits, the whole
    /// array is the sample. It is `[]` if the samples are in `Storage_`.
    pub const DATA: &str = "Data_";
    /// `[]`, or a `tsdata.StreamingStorage` that holds the samples.
    pub const STORAGE: &str = "Storage_";
    /// One `logical`: whether MATLAB shows the samples along the first dimension, and not the last.
    /// It is false if absent.
    pub const IS_TIME_FIRST: &str = "IsTimeFirst_";
    /// One `tsdata.timemetadata`: the times and their unit.
    pub const TIME_INFO: &str = "TimeInfo";
    /// Usually `[]`. Otherwise a `double` column with the time of each sample.
    pub const TIMES: &str = "Time_";
    /// One `tsdata.datametadata`: the unit of the samples, and how to fill in between them.
    pub const DATA_INFO: &str = "DataInfo";
    /// `[]`, or integer codes for the quality of the samples.
    pub const QUALITY: &str = "Quality_";
    /// One `tsdata.qualmetadata`: what those codes mean.
    pub const QUALITY_INFO: &str = "QualityInfo";
    /// `[]`, or an array of `tsdata.event` objects.
    pub const EVENTS: &str = "Events";
    /// Any value, or `[]`.
    pub const USER_DATA: &str = "UserData";
    /// One `logical`, usually true: whether statistics leave out NaN.
    pub const NAN_IS_MISSING: &str = "TreatNaNasMissing";
    /// One `logical`, which is false.
    pub const BEING_BUILT: &str = "BeingBuilt";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 10.2;
}

/// # `tsdata.timemetadata`
///
/// The times of a `timeseries`.
pub struct TimeMetadata;

impl TimeMetadata {
    /// The name of the class.
    pub const CLASS: &str = "tsdata.timemetadata";
    /// A `double` column with the time of each sample, never falling. It is `[]` if the times are
    /// regular.
    pub const TIMES: &str = "Time_";
    /// One `double`: the first of regular times. Otherwise it may be `[]`.
    pub const START: &str = "Start_";
    /// One `double`: the step between regular times. It is not read unless there are two or more.
    pub const INCREMENT: &str = "Increment_";
    /// One `double`: the number of times. It may be 0 if the samples are in a
    /// `tsdata.StreamingStorage`, so count those instead.
    pub const LENGTH: &str = "Length";
    /// Text: the unit of the times, such as `seconds` or `days`.
    pub const UNITS: &str = "Units";
    /// Not a property, but the `Units` of a series that was given none.
    pub const DEFAULT_UNITS: &str = "seconds";
    /// Text: the date that the times count from, or empty.
    pub const START_DATE: &str = "StartDate";
    /// Text: how dates are shown, or empty.
    pub const FORMAT: &str = "Format";
    /// One `logical`: whether two samples have the same time.
    pub const HAS_DUPLICATES: &str = "DuplicateTimes";
    /// One `logical`, which is true.
    pub const INITIALIZED: &str = "Initialized";
    /// Any value, or `[]`.
    pub const USER_DATA: &str = "UserData";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 10.1;
}

/// # `tsdata.datametadata`
///
/// What is known of the samples of a `timeseries`.
pub struct DataMetadata;

impl DataMetadata {
    /// The name of the class.
    pub const CLASS: &str = "tsdata.datametadata";
    /// Text: the unit of the samples, or empty. Simulink stores an object here instead.
    pub const UNITS: &str = "Units";
    /// In `Units`, if that is an object: the unit, as text.
    pub const UNITS_NAME: &str = "Name";
    /// One `tsdata.interpolation`.
    pub const INTERPOLATION: &str = "Interpolation";
    /// One `logical`: whether the one row of a series with one time is a sample along the third
    /// dimension.
    pub const IS_ROW_ONE_SAMPLE: &str = "InterpretSingleRowDataAs3D";
    /// Any value, or `[]`.
    pub const USER_DATA: &str = "UserData";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 10.1;
}

/// # `tsdata.qualmetadata`
///
/// What the quality codes of a `timeseries` mean.
pub struct QualityMetadata;

impl QualityMetadata {
    /// The name of the class.
    pub const CLASS: &str = "tsdata.qualmetadata";
    /// `[]`, or a vector of the codes.
    pub const CODE: &str = "Code";
    /// `[]`, or a cell with a text for each code.
    pub const DESCRIPTION: &str = "Description";
    /// Any value, or `[]`.
    pub const USER_DATA: &str = "UserData";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 10.1;
}

/// # `tsdata.interpolation`
///
/// How a `timeseries` is filled in between its samples.
pub struct Interpolation;

impl Interpolation {
    /// The name of the class.
    pub const CLASS: &str = "tsdata.interpolation";
    /// Text: the method.
    pub const NAME: &str = "Name";
    /// Not a property, but the `Name` of straight lines between samples.
    pub const LINEAR: &str = "linear";
    /// Not a property, but the `Name` of holding each sample until the next.
    pub const HOLD: &str = "zoh";
    /// A 1×2 cell: a handle to the function that interpolates, and the method again.
    pub const HANDLE: &str = "Fhandle";
    /// Not a property, but the name of that function. It is a method of this class, and its handle
    /// has the type `classsimple`.
    pub const FUNCTION: &str = "tsinterp";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 10.1;
}

/// # `tsdata.StreamingStorage`
///
/// The samples of a `timeseries` that Simulink wrote as it ran.
///
/// For N samples, MATLAB shows N by the size of a sample if the series' `IsTimeFirst_` is true.
/// Otherwise it shows the size of a sample by N, which for a vector of length L is L×1×N.
pub struct StreamingStorage;

impl StreamingStorage {
    /// The name of the class.
    pub const CLASS: &str = "tsdata.StreamingStorage";
    /// A numeric or `logical` array with all the samples. N is its number of elements, divided by
    /// that of one sample.
    pub const DATA: &str = "Data";
    /// A vector of whole numbers: the size of one sample. A lone number is the length of a vector.
    pub const SAMPLE_DIMENSIONS: &str = "SampleDimensions";
    /// One `logical`. If it is false or absent, `Data` holds sample after sample. If it is true,
    /// time is the first dimension of `Data`.
    pub const IS_TIME_FIRST: &str = "IsTimeStorageFirst";
}
