//! The objects in which MATLAB stores a `timeseries`.

use super::properties::object;
use super::timeseries::{CLASS, Interpolation, TimeSeries};
use crate::value::{DenseArray, Dims, FunctionHandle, Object, StructArray, Value};

/// The version that MATLAB gives the parts of a time series.
const PART_VERSION: f64 = 10.1;
const SERIES_VERSION: f64 = 10.2;

/// The properties of a time series other than its samples, so that those can be moved in.
pub(super) struct Frame(Vec<(&'static str, Value)>);

impl Frame {
    pub(super) fn around(self, samples: Value) -> Value {
        Object::new(CLASS, self.0.into_iter().chain([("Data_", samples)])).into()
    }
}

impl TimeSeries<'_> {
    pub(super) fn frame(self) -> Frame {
        let kept = |path: &str| Some(self.source?.path(path).ok()?.into_owned());
        let about_data = [
            ("Units", self.unit.as_str().into()),
            (
                "Interpolation",
                kept("DataInfo.Interpolation").unwrap_or_else(|| interpolation(self.interpolation)),
            ),
            ("UserData", kept("DataInfo.UserData").unwrap_or_default()),
            (
                "InterpretSingleRowDataAs3D",
                (self.data.dims()[0] == 1 && self.time_dimension > 1 && self.times.len() == 1)
                    .into(),
            ),
            ("Version", PART_VERSION.into()),
        ];
        let no_codes = [
            ("Code", Value::default()),
            ("Description", Value::default()),
            ("UserData", Value::default()),
            ("Version", PART_VERSION.into()),
        ];
        let count = self.times.len();
        let has_duplicates = self.times.windows(2).any(|pair| pair[0] == pair[1]);
        let mut properties = vec![
            ("Name", self.name.as_str().into()),
            ("DataInfo", object("tsdata.datametadata", [], about_data)),
            (
                "QualityInfo",
                kept("QualityInfo").unwrap_or_else(|| object("tsdata.qualmetadata", [], no_codes)),
            ),
            ("Quality_", self.quality.cloned().unwrap_or_default()),
            ("Events", kept("Events").unwrap_or_default()),
            ("UserData", kept("UserData").unwrap_or_default()),
            (
                "TreatNaNasMissing",
                kept("TreatNaNasMissing").unwrap_or(true.into()),
            ),
            ("Time_", Value::default()),
            ("IsTimeFirst_", (self.time_dimension == 0).into()),
            ("Storage_", Value::default()),
            ("Version", SERIES_VERSION.into()),
            ("BeingBuilt", false.into()),
        ];
        let (user_data, format) = (kept("TimeInfo.UserData"), kept("TimeInfo.Format"));
        let times =
            DenseArray::from_parts(Dims::column(count), self.times.into_owned().into(), None);
        let about_time = [
            ("UserData", user_data.unwrap_or_default()),
            ("Length", (count as f64).into()),
            ("DuplicateTimes", has_duplicates.into()),
            ("Time_", times.into()),
            ("Increment_", Value::default()),
            ("Start_", Value::default()),
            ("Initialized", true.into()),
            ("Units", self.time_unit.into()),
            ("Format", format.unwrap_or_else(|| "".into())),
            ("StartDate", self.start_date.into()),
            ("Version", PART_VERSION.into()),
        ];
        properties.push((
            "TimeInfo",
            Object::new("tsdata.timemetadata", about_time).into(),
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

fn interpolation(method: Interpolation) -> Value {
    const INTERPOLATION: &str = "tsdata.interpolation";
    let name = match method {
        Interpolation::Linear => "linear",
        Interpolation::Hold => "zoh",
    };
    let function = StructArray::from_iter([
        ("function", "tsinterp"),
        ("type", "classsimple"),
        ("file", ""),
        ("class", INTERPOLATION),
    ]);
    let description = StructArray::from_iter([
        ("matlabroot", Value::from("")),
        ("separator", "/".into()),
        ("sentinel", "@".into()),
        ("function_handle", function.into()),
    ]);
    let handle = FunctionHandle::from_description(description.into());
    let properties = [
        ("Fhandle", vec![Value::from(handle), name.into()].into()),
        ("Name", name.into()),
        ("Version", PART_VERSION.into()),
    ];
    object(INTERPOLATION, [], properties)
}
