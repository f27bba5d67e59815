//! The objects in which MATLAB stores a `timeseries`.

use super::properties::object;
use super::timeseries::{TimeSeries, holds_samples};
use crate::generated::classes_timeseries::{
    DataMetadata, Interpolation as Method, QualityMetadata, TimeMetadata, TimeSeries as Layout,
};
use crate::generated::mcos::HANDLE_FIELD;
use crate::value::{DenseArray, Dims, FunctionHandle, Object, StructArray, Value};

/// The properties of a time series other than its samples, so that those can be moved in.
pub(super) struct Frame(Vec<(&'static str, Value)>);

impl Frame {
    pub(super) fn around(self, samples: Value) -> Value {
        Object::new(
            Layout::CLASS,
            self.0.into_iter().chain([(Layout::DATA, samples)]),
        )
        .into()
    }
}

impl TimeSeries<'_> {
    pub(super) fn frame(self) -> Frame {
        let kept = |names: &[&str]| Some(self.source?.path(&names.join(".")).ok()?.into_owned());
        let about_data = [
            (DataMetadata::UNITS, self.unit.as_str().into()),
            (
                DataMetadata::INTERPOLATION,
                kept(&[Layout::DATA_INFO, DataMetadata::INTERPOLATION])
                    .filter(|_| self.source.is_some_and(holds_samples) == self.is_held)
                    .unwrap_or_else(|| interpolation(self.is_held)),
            ),
            (
                DataMetadata::USER_DATA,
                kept(&[Layout::DATA_INFO, DataMetadata::USER_DATA]).unwrap_or_default(),
            ),
            (
                DataMetadata::IS_ROW_ONE_SAMPLE,
                (self.data.dims()[0] == 1 && self.time_dimension > 1 && self.times.len() == 1)
                    .into(),
            ),
            (DataMetadata::VERSION, DataMetadata::KNOWN_VERSION.into()),
        ];
        let no_codes = [
            (QualityMetadata::CODE, Value::default()),
            (QualityMetadata::DESCRIPTION, Value::default()),
            (QualityMetadata::USER_DATA, Value::default()),
            (
                QualityMetadata::VERSION,
                QualityMetadata::KNOWN_VERSION.into(),
            ),
        ];
        let count = self.times.len();
        let has_duplicates = self.times.windows(2).any(|pair| pair[0] == pair[1]);
        let mut properties = vec![
            (Layout::NAME, self.name.as_str().into()),
            (
                Layout::DATA_INFO,
                object(DataMetadata::CLASS, [], about_data),
            ),
            (
                Layout::QUALITY_INFO,
                kept(&[Layout::QUALITY_INFO])
                    .unwrap_or_else(|| object(QualityMetadata::CLASS, [], no_codes)),
            ),
            (Layout::QUALITY, self.quality.cloned().unwrap_or_default()),
            (Layout::EVENTS, kept(&[Layout::EVENTS]).unwrap_or_default()),
            (
                Layout::USER_DATA,
                (self.user_data.or_else(|| kept(&[Layout::USER_DATA]))).unwrap_or_default(),
            ),
            (
                Layout::NAN_IS_MISSING,
                kept(&[Layout::NAN_IS_MISSING]).unwrap_or(true.into()),
            ),
            (Layout::TIMES, Value::default()),
            (Layout::IS_TIME_FIRST, (self.time_dimension == 0).into()),
            (Layout::STORAGE, Value::default()),
            (Layout::VERSION, Layout::KNOWN_VERSION.into()),
            (Layout::BEING_BUILT, false.into()),
        ];
        let (user_data, format) = (
            kept(&[Layout::TIME_INFO, TimeMetadata::USER_DATA]),
            kept(&[Layout::TIME_INFO, TimeMetadata::FORMAT]),
        );
        let times =
            DenseArray::from_parts(Dims::column(count), self.times.into_owned().into(), None);
        let about_time = [
            (TimeMetadata::USER_DATA, user_data.unwrap_or_default()),
            (TimeMetadata::LENGTH, (count as f64).into()),
            (TimeMetadata::HAS_DUPLICATES, has_duplicates.into()),
            (TimeMetadata::TIMES, times.into()),
            (TimeMetadata::INCREMENT, Value::default()),
            (TimeMetadata::START, Value::default()),
            (TimeMetadata::INITIALIZED, true.into()),
            (TimeMetadata::UNITS, self.time_unit.into()),
            (TimeMetadata::FORMAT, format.unwrap_or_else(|| "".into())),
            (TimeMetadata::START_DATE, self.start_date.into()),
            (TimeMetadata::VERSION, TimeMetadata::KNOWN_VERSION.into()),
        ];
        properties.push((
            Layout::TIME_INFO,
            Object::new(TimeMetadata::CLASS, about_time).into(),
        ));
        Frame(properties)
    }
}

/// A time series that was read keeps its events, quality codes and user data. Its times are listed.
impl From<TimeSeries<'_>> for Value {
    fn from(series: TimeSeries<'_>) -> Self {
        let mut samples = series.stored_data.clone();
        // MATLAB holds a row of samples along the third dimension.
        if let (1, Value::Dense(array)) = (series.time_dimension, &mut samples)
            && let Ok(dims) = Dims::new(&[array.dims[0], 1, array.dims[1]])
        {
            array.dims = dims;
        }
        series.frame().around(samples)
    }
}

fn interpolation(is_held: bool) -> Value {
    let name = if is_held {
        Method::HOLD
    } else {
        Method::LINEAR
    };
    let function = StructArray::from_iter([
        ("function", Method::FUNCTION),
        ("type", "classsimple"),
        ("file", ""),
        ("class", Method::CLASS),
    ]);
    let description = StructArray::from_iter([
        ("matlabroot", Value::from("")),
        ("separator", "/".into()),
        ("sentinel", "@".into()),
        (HANDLE_FIELD, function.into()),
    ]);
    let handle = FunctionHandle::from_description(description.into());
    let properties = [
        (
            Method::HANDLE,
            vec![Value::from(handle), name.into()].into(),
        ),
        (Method::NAME, name.into()),
        (Method::VERSION, Method::KNOWN_VERSION.into()),
    ];
    object(Method::CLASS, [], properties)
}
