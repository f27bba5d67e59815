//! `ss`, `tf`, `zpk` and `frd`: the linear models of the Control System Toolbox.

use super::members::Members;
use super::properties::PropertyReader;
use super::{BuiltIn, Kind, View};
use crate::base::{Error, Result};
use crate::generated::classes_toolboxes::{
    FrequencyResponse, LinearModel, StateSpace, TransferFunction, ZerosAndPoles,
};
use crate::value::{Size, Value};

pub(super) const STATE_SPACE: BuiltIn = built_in(StateSpace::CLASS, |value| {
    let parts = [
        ("A", StateSpace::A),
        ("B", StateSpace::B),
        ("C", StateSpace::C),
        ("D", StateSpace::D),
        ("E", StateSpace::E),
    ];
    members(value, &parts, StateSpace::D)
});

pub(super) const TRANSFER_FUNCTION: BuiltIn = built_in(TransferFunction::CLASS, |value| {
    let parts = [
        ("Numerator", TransferFunction::NUMERATORS),
        ("Denominator", TransferFunction::DENOMINATORS),
    ];
    members(value, &parts, TransferFunction::NUMERATORS)
});

pub(super) const ZEROS_AND_POLES: BuiltIn = built_in(ZerosAndPoles::CLASS, |value| {
    let parts = [
        ("Z", ZerosAndPoles::ZEROS),
        ("P", ZerosAndPoles::POLES),
        ("K", ZerosAndPoles::GAINS),
    ];
    members(value, &parts, ZerosAndPoles::GAINS)
});

pub(super) const FREQUENCY_RESPONSE: BuiltIn = built_in(FrequencyResponse::CLASS, |value| {
    let parts = [
        ("Frequency", FrequencyResponse::FREQUENCIES),
        ("ResponseData", FrequencyResponse::RESPONSE),
    ];
    members(value, &parts, FrequencyResponse::RESPONSE)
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
    let size = stored.sizes(LinearModel::SIZE)?;
    Ok(match stored.dims_of(LinearModel::DATA)? {
        models if models == [1, 1] => size,
        models => [size, models].concat(),
    })
}

/// `parts` are the shown and the stored name of each array. The one that is stored as `sized` has a
/// row for each output and a column for each input.
fn members<'a>(value: &'a Value, parts: &[(&'static str, &str)], sized: &str) -> Result<View<'a>> {
    let stored = PropertyReader::of(value, value.class_name())?;
    let (data, size) = (stored.nested(LinearModel::DATA)?, dims(stored)?);
    // Internal delays add rows and columns, so the stored matrices are not the model's.
    if data.dims_of(sized)?.get(..2) != Some(&size) {
        let message = format!("\"{sized}\" does not fit a {} model", Size(&size));
        return Err(Error::mismatch(message));
    }
    let mut named = Vec::new();
    for (shown, name) in parts.iter().chain(&[("Ts", LinearModel::SAMPLE_TIME)]) {
        named.push((*shown, data.read(name, Ok)?));
    }
    let delay = |name| data.nested(LinearModel::DELAY).ok()?.get(name);
    let is_set = |unit: &&Value| !unit.is_empty();
    let own_unit = data.get(FrequencyResponse::DATA_UNIT).filter(is_set);
    let frequency_unit = own_unit.or(stored.get(FrequencyResponse::UNIT));
    let optional = [
        ("InputDelay", delay(LinearModel::INPUT_DELAY)),
        ("OutputDelay", delay(LinearModel::OUTPUT_DELAY)),
        ("IODelay", delay(LinearModel::PAIR_DELAY)),
        ("StateName", data.get(StateSpace::STATE_NAMES)),
        ("InputName", stored.get(LinearModel::INPUT_NAMES)),
        ("OutputName", stored.get(LinearModel::OUTPUT_NAMES)),
        (
            "TimeUnit",
            stored.get(LinearModel::TIME_UNIT).filter(is_set),
        ),
        ("FrequencyUnit", frequency_unit),
    ];
    named.extend((optional.into_iter()).filter_map(|(name, value)| Some((name, value?))));
    Ok(View::Members(Box::new(Members {
        aliases: ALIASES,
        holders: &[LinearModel::DATA, LinearModel::DELAY],
        internal: &[LinearModel::SIZE],
        ..Members::of(value.as_object()?, named)
    })))
}
