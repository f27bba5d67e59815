//! `ss`, `tf`, `zpk` and `frd`: the linear models of the Control System Toolbox.

use super::members::Members;
use super::properties::PropertyReader;
use super::{BuiltIn, Kind, View};
use crate::base::{Error, Result};
use crate::value::{Size, Value};

pub(super) const STATE_SPACE: BuiltIn = built_in("ss", |value| {
    let parts = [("A", "a"), ("B", "b"), ("C", "c"), ("D", "d"), ("E", "e")];
    members(value, &parts, "d")
});

pub(super) const TRANSFER_FUNCTION: BuiltIn = built_in("tf", |value| {
    members(
        value,
        &[("Numerator", "num"), ("Denominator", "den")],
        "num",
    )
});

pub(super) const ZEROS_AND_POLES: BuiltIn = built_in("zpk", |value| {
    members(value, &[("Z", "z"), ("P", "p"), ("K", "k")], "k")
});

pub(super) const FREQUENCY_RESPONSE: BuiltIn = built_in("frd", |value| {
    let parts = [("Frequency", "Frequency"), ("ResponseData", "Response")];
    members(value, &parts, "Response")
});

/// The short names that MATLAB takes too.
const ALIASES: &[(&str, &str)] = &[
    ("a", "A"),
    ("b", "B"),
    ("c", "C"),
    ("d", "D"),
    ("e", "E"),
    ("num", "Numerator"),
    ("den", "Denominator"),
    ("z", "Z"),
    ("p", "P"),
    ("k", "K"),
    ("Response", "ResponseData"),
];

const fn built_in(name: &'static str, read: fn(&Value) -> Result<View<'_>>) -> BuiltIn {
    BuiltIn {
        name,
        kind: Kind::Record,
        read,
        dims: Some(dims),
    }
}

/// Outputs by inputs, and then the size of an array of models.
fn dims(stored: PropertyReader<'_>) -> Result<Vec<usize>> {
    let size = stored.read("IOSize_", Value::to_vec::<u32>)?;
    let mut dims = Vec::from_iter(size.into_iter().map(|size| size as usize));
    dims.extend(
        Some(stored.dims_of("Data_")?)
            .filter(|models| models != &[1, 1])
            .unwrap_or_default(),
    );
    Ok(dims)
}

/// `parts` are the shown and the stored name of each array. The one that is stored as `sized` has a
/// row for each output and a column for each input.
fn members<'a>(value: &'a Value, parts: &[(&'static str, &str)], sized: &str) -> Result<View<'a>> {
    let stored = PropertyReader::of(value, value.class_name())?;
    let (data, size) = (stored.nested("Data_")?, dims(stored)?);
    // Internal delays add rows and columns, so the stored matrices are not the model's.
    if data.dims_of(sized)?.get(..2) != Some(&size) {
        let message = format!("\"{sized}\" does not fit a {} model", Size(&size));
        return Err(Error::mismatch(message));
    }
    let mut named = Vec::new();
    for (shown, name) in parts.iter().chain(&[("Ts", "Ts")]) {
        named.push((*shown, data.read(name, Ok)?));
    }
    let delay = |name| data.nested("Delay").ok()?.get(name);
    let optional = [
        ("InputDelay", delay("Input")),
        ("OutputDelay", delay("Output")),
        ("IODelay", delay("IO")),
        ("StateName", data.get("StateName")),
        ("InputName", stored.get("InputName_")),
        ("OutputName", stored.get("OutputName_")),
        (
            "TimeUnit",
            stored.get("TimeUnit_").filter(|unit| !unit.is_empty()),
        ),
        (
            "FrequencyUnit",
            data.get("FreqUnits").or(stored.get("FrequencyUnit_")),
        ),
    ];
    named.extend((optional.into_iter()).filter_map(|(name, value)| Some((name, value?))));
    Ok(View::Members(Box::new(Members {
        aliases: ALIASES,
        ..Members::of(value.as_object()?, named)
    })))
}
