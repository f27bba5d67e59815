//! The objects in which MATLAB stores a `timeseries`.

use super::properties::object;
use super::timeseries::{TimeSeries, holds_samples, nested_field};
use crate::generated::classes_timeseries::{
    DataMetadata, Interpolation as Method, QualityMetadata, TimeMetadata, TimeSeries as Layout,
};
use crate::generated::mcos::HANDLE_FIELD;
use crate::value::{DenseArray, Dims, FunctionHandle, Object, StructArray, Value};

impl TimeSeries<'_> {
    /// The object that has these [`properties`](Self::properties) and samples.
    pub(super) fn object(mut properties: Vec<(&str, Value)>, samples: Value) -> Value {
        properties.push((Layout::DATA, samples));
        Object::new(Layout::CLASS, properties).into()
    }

    /// All but the samples, which this borrows, so that those can then be moved in.
    pub(super) fn properties(self) -> Vec<(&'static str, Value)> {
        let kept = |names: &[&str]| nested_field(self.source?, names).cloned();
        // A property of the source's `holder`, or `[]`.
        let copied = |holder, name| (name, kept(&[holder, name]).unwrap_or_default());
        let count = self.times.len();

        let method = kept(&[Layout::DATA_INFO, DataMetadata::INTERPOLATION])
            .filter(|_| self.source.is_some_and(holds_samples) == self.is_held)
            .unwrap_or_else(|| interpolation(self.is_held));
        let is_one_row = self.data.dims()[0] == 1 && self.time_dimension > 1 && count == 1;
        let about_data = [
            (DataMetadata::UNITS, self.unit.into()),
            (DataMetadata::INTERPOLATION, method),
            copied(Layout::DATA_INFO, DataMetadata::USER_DATA),
            (DataMetadata::IS_ROW_ONE_SAMPLE, is_one_row.into()),
            (DataMetadata::VERSION, DataMetadata::KNOWN_VERSION.into()),
        ];

        let has_duplicates = self.times.windows(2).any(|pair| pair[0] == pair[1]);
        let times =
            DenseArray::from_parts(Dims::column(count), self.times.into_owned().into(), None);
        let format = kept(&[Layout::TIME_INFO, TimeMetadata::FORMAT]);
        let about_time = [
            copied(Layout::TIME_INFO, TimeMetadata::USER_DATA),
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

        let no_codes = [
            (QualityMetadata::CODE, Value::default()),
            (QualityMetadata::DESCRIPTION, Value::default()),
            (QualityMetadata::USER_DATA, Value::default()),
            (
                QualityMetadata::VERSION,
                QualityMetadata::KNOWN_VERSION.into(),
            ),
        ];
        let kept_or = |name, default| (name, kept(&[name]).unwrap_or(default));
        let user_data = self.user_data.or_else(|| kept(&[Layout::USER_DATA]));
        let about_data = object(DataMetadata::CLASS, [], about_data);
        let about_time = object(TimeMetadata::CLASS, [], about_time);
        let no_codes = object(QualityMetadata::CLASS, [], no_codes);
        vec![
            (Layout::NAME, self.name.into()),
            (Layout::DATA_INFO, about_data),
            kept_or(Layout::QUALITY_INFO, no_codes),
            (Layout::QUALITY, self.quality.cloned().unwrap_or_default()),
            kept_or(Layout::EVENTS, Value::default()),
            (Layout::USER_DATA, user_data.unwrap_or_default()),
            kept_or(Layout::NAN_IS_MISSING, true.into()),
            (Layout::TIMES, Value::default()),
            (Layout::IS_TIME_FIRST, (self.time_dimension == 0).into()),
            (Layout::STORAGE, Value::default()),
            (Layout::VERSION, Layout::KNOWN_VERSION.into()),
            (Layout::BEING_BUILT, false.into()),
            (Layout::TIME_INFO, about_time),
        ]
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
        TimeSeries::object(series.properties(), samples)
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
