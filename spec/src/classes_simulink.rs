//! # Simulink logs
//!
//! The classes into which Simulink logs signals.
//!
//! Properties are found as for the [other built-in classes](crate::classes). A signal's samples are
//! in a `timeseries`. A bus is a 1×1 struct with a field for each member, which is a signal or a
//! bus again.
//!
//! Status: observed only, in files that Simulink wrote. MathWorks documents how to use these
//! classes, but not how they are stored.

/// # `Simulink.SimulationOutput`
///
/// All that one simulation logged.
pub struct SimulationOutput;

impl SimulationOutput {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationOutput";
    /// A 1×1 struct with a field for each logged variable, of any class. What MATLAB shows as
    /// `out.x` is stored as `Data.x`.
    pub const DATA: &str = "Data";
    /// In `Data`, if times were logged: a `double` column of seconds. It has the times of the
    /// logged arrays that have as many rows.
    pub const TIMES: &str = "tout";
    /// An object that tells of the model and the run.
    pub const METADATA: &str = "Metadata";
    /// Text: why the simulation stopped, or empty.
    pub const ERROR_MESSAGE: &str = "ErrorMessage";
}

/// # `Simulink.SimulationData.Dataset`
///
/// A list of logged elements, whose names may be empty or repeated.
///
/// It has only a saved form. The property `any` is a 1×1 struct with these fields.
pub struct Dataset;

impl Dataset {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.Dataset";
    /// Text: the name of the dataset, such as `logsout`.
    pub const NAME: &str = "Name";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 3.0;
    /// One `RamDatasetStorage` or `MatFileDatasetStorage`, which holds the elements.
    pub const STORAGE: &str = "Storage";
    /// In `Storage`, or in the dataset itself if it has no `Storage`: a cell vector with each
    /// element, or any empty array.
    pub const ELEMENTS: &str = "Elements";
}

/// # `RamDatasetStorage`
///
/// The elements of a dataset that holds its own samples.
///
/// It has only a saved form, a 1×1 struct with `Version` and `Elements`. An element is a `Signal`,
/// a `State`, a `DataStoreMemory`, a `TransparentElement` or a bare `timeseries`.
pub struct RamDatasetStorage;

impl RamDatasetStorage {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.Storage.RamDatasetStorage";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 2.0;
}

/// # `MatFileDatasetStorage`
///
/// The elements of a dataset whose samples are in `#sigstream#`.
///
/// It has only a saved form, a 1×1 struct with `Version`, which is 4, and `Elements`. An element is
/// a leaf, or a plain 1×1 struct with the properties of a `Signal` or a `State` as its fields. Its
/// `Values` is then a leaf, or a bus of leaves. A struct with neither `PortType` nor `BlockPath`
/// stands for a `TransparentElement`.
pub struct MatFileDatasetStorage;

impl MatFileDatasetStorage {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.Storage.MatFileDatasetStorage";
    /// In an element: text that tells which class the struct stands for.
    pub const ELEMENT_TYPE: &str = "ElementType";
    /// Not a property, but the `ElementType` of a `State`. Any other is read as a `Signal`.
    pub const STATE_TYPE: &str = "state";
}

/// # `Simulink.SimulationData.Signal`
///
/// A logged signal, as an element of a dataset.
pub struct Signal;

impl Signal {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.Signal";
    /// Text: the name of the element. It may be empty.
    pub const NAME: &str = "Name";
    /// What was logged: usually a `timeseries` or a bus, and otherwise a `timetable` or an array.
    pub const VALUES: &str = "Values";
    /// One `Simulink.SimulationData.BlockPath`: the block that it comes from. In the struct of a
    /// streamed element, it may be a text or a cell of texts.
    pub const BLOCK_PATH: &str = "BlockPath";
    /// Text: the name that the signal got from an earlier block, or empty.
    pub const PROPAGATED_NAME: &str = "PropagatedName";
    /// Text: `inport` or `outport`.
    pub const PORT_TYPE: &str = "PortType";
    /// Not a property, but the `PortType` of a streamed element that has none.
    pub const DEFAULT_PORT_TYPE: &str = "inport";
    /// One `double`: the number of the port, from 1. It is 1 if absent.
    pub const PORT_INDEX: &str = "PortIndex";
    /// One `double`: the version of the layout.
    pub const VERSION: &str = "Version";
    /// Not a property, but the `Version` that is described here.
    pub const KNOWN_VERSION: f64 = 1.0;
}

/// # `Simulink.SimulationData.State`
///
/// A logged state of a block. It has `Name`, `Values`, `BlockPath` and `Version`, as a `Signal`
/// does.
pub struct State;

impl State {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.State";
    /// What kind of state it is, such as `CSTATE` for a continuous one.
    pub const LABEL: &str = "Label";
}

/// # `Simulink.SimulationData.DataStoreMemory`
///
/// A logged data store. It has `Name`, `Values` and `BlockPath`, as a `Signal` does.
pub struct DataStoreMemory;

impl DataStoreMemory {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.DataStoreMemory";
}

/// # `Simulink.SimulationData.TransparentElement`
///
/// Any value, as an element of a dataset. It has only `Name` and `Values`, as a `Signal` does.
pub struct TransparentElement;

impl TransparentElement {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.TransparentElement";
}

/// # `Simulink.SimulationData.BlockPath`
///
/// Where a block is in its model.
pub struct BlockPath;

impl BlockPath {
    /// The name of the class.
    pub const CLASS: &str = "Simulink.SimulationData.BlockPath";
    /// A cell vector of texts such as `model/Gain`: one for each referenced model on the way to the
    /// block, the outermost first.
    pub const PATH: &str = "path";
    /// A cell with an identifier for each of those. It may be empty.
    pub const IDS: &str = "ssid";
    /// Text: a part of the block, or empty.
    pub const SUB_PATH: &str = "sub_path";
}

/// # A leaf
///
/// The plain 1×1 struct that stands for a `timeseries` whose samples are in `#sigstream#`.
///
/// The [records](crate::signal_stream) are counted from 0. Complex, fixed-point, enumerated and
/// variable-size signals have not been seen.
pub struct StreamedLeaf;

impl StreamedLeaf {
    /// The field that tells a leaf from a bus. Its value varies.
    pub const MARKER: &str = "LeafMarker";
    /// Text: the class that it stands for. Only `timeseries` is known.
    pub const ELEMENT_TYPE: &str = "ElementType";
    /// Text: the name of the series.
    pub const NAME: &str = "Name";
    /// One whole number: the record with the samples. It is `[]` if nothing was logged.
    pub const DATA_RECORD: &str = "DataR2";
    /// One whole number: the record with the times, a `double` each. It is `[]` or absent if the
    /// times are regular.
    pub const TIME_RECORD: &str = "TimeR2";
    /// How the name of a field ends if it holds the number of a record.
    pub const RECORD_SUFFIX: &str = "R2";
    /// Three numbers, if there is no record of times: the first time, the step and the count.
    pub const REGULAR_TIMES: &str = "CompressedTime";
    /// A 1×1 struct with the fields `ClassName`, `Dimension` and `Complexity`.
    pub const ATTRIBUTES: &str = "SignalAttributes";
    /// In `SignalAttributes`: text, the numeric class of the samples, `logical` or `boolean`.
    pub const SAMPLE_CLASS: &str = "ClassName";
    /// Not a field, but Simulink's name for `logical`, which takes a byte.
    pub const BOOLEAN_CLASS: &str = "boolean";
    /// In `SignalAttributes`: whole numbers, the size of one sample. A lone number is the length of
    /// a vector.
    pub const SAMPLE_DIMENSIONS: &str = "Dimension";
    /// In `SignalAttributes`: one number or `logical`, whether the samples are complex.
    pub const IS_COMPLEX: &str = "Complexity";
    /// One `logical`. It is taken to mean that MATLAB shows the samples along the last dimension,
    /// as it also does if a sample is no column. Otherwise each is a row.
    pub const IS_TIME_LAST: &str = "Interp3d";
    /// A 1×1 struct with the unit of the times. They are in seconds if it is absent.
    pub const TIME_UNITS: &str = "TimeUnits";
    /// A 1×1 struct with the unit of the samples. It may be absent.
    pub const DATA_UNITS: &str = "DataUnits";
    /// In `TimeUnits` and `DataUnits`: the unit, as text.
    pub const UNITS_VALUE: &str = "Value";
    /// Text: the date that the times count from. It may be empty or absent.
    pub const START_DATE: &str = "StartDate";
    /// Text: `zoh` if each sample holds until the next. Any other is read as `linear`.
    pub const INTERPOLATION: &str = "InterpMethod";
}
