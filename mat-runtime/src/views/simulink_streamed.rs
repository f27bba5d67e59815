//! A `Dataset` that Simulink streamed to its file. It holds only the numbers of the records that
//! have its samples, in structs called leaves.

use super::properties::{PropertyReader, text_cells};
use super::simulink::{block_path, stored_elements};
use super::timeseries::TimeSeries;
use crate::base::{Class, ElementType, Error, Result};
use crate::generated::classes_simulink::{
    BlockPath, Dataset, MatFileDatasetStorage, RamDatasetStorage, Signal, State, StreamedLeaf,
    TransparentElement,
};
use crate::generated::classes_timeseries::{
    Interpolation as Method, TimeMetadata, TimeSeries as Series,
};
use crate::value::{DenseArray, Dims, Object, StructArray, Value};

/// One streamed time series.
#[derive(Debug, Clone)]
pub(crate) struct Leaf {
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) time_unit: String,
    pub(crate) start_date: String,
    /// The record of the samples, unless nothing was logged.
    pub(crate) record: Option<usize>,
    pub(crate) times: LeafTimes,
    pub(crate) element: ElementType,
    /// The size of one sample.
    pub(crate) sample: Dims,
    /// Whether MATLAB shows the samples along the last dimension.
    pub(crate) is_time_last: bool,
    pub(crate) is_held: bool,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum LeafTimes {
    Record(usize),
    Regular { start: f64, step: f64, count: usize },
}

impl Leaf {
    /// `None` unless `value` is marked as a leaf.
    pub(crate) fn of(value: &Value) -> Option<Result<Self>> {
        let Value::Struct(fields) = value else {
            return None;
        };
        fields.position(StreamedLeaf::MARKER)?;
        Some(PropertyReader::of_struct(value).and_then(Self::read))
    }

    fn read(leaf: PropertyReader<'_>) -> Result<Self> {
        let unknown = |what: &str| Error::unsupported(format!("streamed {what} are not decoded"));
        match leaf.text(StreamedLeaf::ELEMENT_TYPE)? {
            kind if kind == Series::CLASS => {}
            kind => return Err(unknown(&format!("elements of the type \"{kind}\""))),
        }
        let record = |name| {
            let is_given = leaf.get(name).is_some_and(|number| !number.is_empty());
            is_given.then(|| leaf.count(name)).transpose()
        };
        let unit = |name| {
            leaf.nested(name)
                .and_then(|unit| unit.text(StreamedLeaf::UNITS_VALUE))
        };
        let mut found = Self {
            name: leaf.text(StreamedLeaf::NAME)?,
            unit: unit(StreamedLeaf::DATA_UNITS).unwrap_or_default(),
            time_unit: unit(StreamedLeaf::TIME_UNITS)
                .unwrap_or_else(|_| TimeMetadata::DEFAULT_UNITS.to_owned()),
            start_date: leaf.text(StreamedLeaf::START_DATE)?,
            record: leaf
                .read(StreamedLeaf::DATA_RECORD, Ok)
                .and_then(|_| record(StreamedLeaf::DATA_RECORD))?,
            times: LeafTimes::Regular {
                start: 0.0,
                step: 0.0,
                count: 0,
            },
            element: ElementType::F64,
            sample: Dims::row(1),
            is_time_last: false,
            is_held: leaf.text(StreamedLeaf::INTERPOLATION)? == Method::HOLD,
        };
        if found.record.is_none() {
            return Ok(found);
        }
        let attributes = leaf.nested(StreamedLeaf::ATTRIBUTES)?;
        if attributes.flag(StreamedLeaf::IS_COMPLEX)? {
            return Err(unknown("complex numbers"));
        }
        let class = attributes.text(StreamedLeaf::SAMPLE_CLASS)?;
        let element = match &*class {
            StreamedLeaf::BOOLEAN_CLASS => Some(ElementType::Bool),
            name => Class::element_named(name),
        };
        found.element = element.ok_or_else(|| unknown(&format!("samples of the class {class}")))?;
        found.sample = Dims::new(&attributes.sizes(StreamedLeaf::SAMPLE_DIMENSIONS)?)?;
        found.is_time_last =
            leaf.flag(StreamedLeaf::IS_TIME_LAST)? || found.sample[0] != found.sample.count();
        found.times = match record(StreamedLeaf::TIME_RECORD)? {
            Some(record) => LeafTimes::Record(record),
            None => leaf.read(StreamedLeaf::REGULAR_TIMES, |times| {
                match times.to_vec::<f64>()?[..] {
                    [start, step, count] if count >= 0.0 && count.fract() == 0.0 => {
                        let count = count as usize;
                        Ok(LeafTimes::Regular { start, step, count })
                    }
                    _ => Err(times.unexpected("a start, a step and a count")),
                }
            })?,
        };
        Ok(found)
    }

    /// The numbers of the records that it refers to.
    pub(crate) fn records(&self) -> impl Iterator<Item = usize> {
        let times = match self.times {
            LeafTimes::Record(number) => Some(number),
            LeafTimes::Regular { .. } => None,
        };
        self.record.into_iter().chain(times)
    }

    /// The `timeseries` that it stands for. `samples` are in the shape that MATLAB shows.
    pub(crate) fn series(&self, times: Vec<f64>, samples: DenseArray) -> Result<Value> {
        let samples = Value::from(samples);
        let series = TimeSeries::new(times, &samples)?
            .with_name(&self.name)
            .with_unit(&self.unit)
            .with_time_unit(&self.time_unit)
            .with_start_date(&self.start_date)
            .with_hold(self.is_held);
        let properties = series.properties();
        Ok(TimeSeries::object(properties, samples))
    }
}

/// The records that `value` names itself, also if it is a leaf of a kind that is not decoded.
pub(crate) fn record_numbers(value: &Value) -> impl Iterator<Item = usize> {
    let fields = value.as_struct().into_iter().flat_map(|array| {
        let names = array.field_names().iter().cycle();
        names.zip(value.children())
    });
    let numbers = fields.filter(|(name, _)| name.ends_with(StreamedLeaf::RECORD_SUFFIX));
    (numbers.filter_map(|(_, numbers)| numbers.to_vec::<u32>().ok()))
        .flatten()
        .map(|number| number as usize)
}

/// The elements of `object`, if it is a streamed dataset.
pub(crate) fn streamed_elements(object: &Object) -> Option<&[Value]> {
    let is_streamed = object.class_name() == Dataset::CLASS
        && object.get(Dataset::STORAGE)?.class_name() == MatFileDatasetStorage::CLASS;
    is_streamed.then(|| stored_elements(object).ok())?
}

/// What an element holds: a time series or a leaf, or for a bus a struct of them.
pub(crate) fn element_values(element: &Value) -> &Value {
    match Leaf::of(element) {
        Some(_) => element,
        None => element.field(Signal::VALUES).unwrap_or(element),
    }
}

/// A streamed `dataset` as MATLAB holds it in memory. `values` has what [`element_values`] gives for
/// each of its elements, with a time series for each leaf.
pub(crate) fn dataset_in_memory(dataset: &Object, values: Vec<Value>) -> Object {
    let elements = streamed_elements(dataset).unwrap_or_default().iter();
    let elements = Vec::from_iter(elements.zip(values).map(element_in_memory));
    let version = Value::from(RamDatasetStorage::KNOWN_VERSION);
    let storage = StructArray::from_iter([
        (RamDatasetStorage::VERSION, version),
        (Dataset::ELEMENTS, elements.into()),
    ]);
    let storage = Object::from_saved_form(RamDatasetStorage::CLASS, storage);
    let kept = |name, default| (name, plain(dataset.get(name), default));
    let saved = StructArray::from_iter([
        kept(Dataset::NAME, "".into()),
        kept(Dataset::VERSION, Dataset::KNOWN_VERSION.into()),
        (Dataset::STORAGE, storage.into()),
    ]);
    Object::from_saved_form(Dataset::CLASS, saved)
}

fn element_in_memory((element, values): (&Value, Value)) -> Value {
    if std::ptr::eq(element_values(element), element) {
        return values;
    }
    let field = |name| element.field(name).ok();
    let kept = |name, default| (name, plain(field(name), default));
    let mut properties = vec![kept(Signal::NAME, "".into()), (Signal::VALUES, values)];
    if field(Signal::PORT_TYPE).is_none() && field(Signal::BLOCK_PATH).is_none() {
        return Object::new(TransparentElement::CLASS, properties).into();
    }
    let blocks = text_cells(block_path(element).iter().map(String::as_str), Dims::column);
    let path = [
        (BlockPath::PATH, blocks),
        (BlockPath::IDS, text_cells([], Dims::column)),
        (BlockPath::SUB_PATH, "".into()),
    ];
    let path = Object::new(BlockPath::CLASS, path);
    properties.push((Signal::BLOCK_PATH, path.into()));
    properties.push((Signal::VERSION, Signal::KNOWN_VERSION.into()));
    let kind = field(MatFileDatasetStorage::ELEMENT_TYPE);
    if kind == Some(&MatFileDatasetStorage::STATE_TYPE.into()) {
        properties.push(kept(State::LABEL, "".into()));
        return Object::new(State::CLASS, properties).into();
    }
    properties.extend([
        kept(Signal::PROPAGATED_NAME, "".into()),
        kept(Signal::PORT_TYPE, Signal::DEFAULT_PORT_TYPE.into()),
        kept(Signal::PORT_INDEX, 1.0.into()),
    ]);
    Object::new(Signal::CLASS, properties).into()
}

/// A copy of text or numbers. Anything else could hold an object of the streamed dataset's table.
fn plain(value: Option<&Value>, default: Value) -> Value {
    let leaf = value.filter(|value| value.is_leaf());
    leaf.cloned().unwrap_or(default)
}
