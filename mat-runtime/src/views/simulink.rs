//! What Simulink logs into: `SimulationOutput`, `Dataset` and the elements of a dataset.

use std::borrow::Cow;
use std::collections::HashSet;

use super::members::{Elements, Members};
use super::properties::{PropertyReader, texts};
use super::{BuiltIn, Kind, View};
use crate::base::Result;
use crate::generated::classes_simulink::{
    BlockPath, DataStoreMemory, Dataset, Signal, SimulationOutput, State, TransparentElement,
};
use crate::value::{Object, Value};

pub(super) const OUTPUT: BuiltIn = built_in(SimulationOutput::CLASS, output);
pub(super) const DATASET: BuiltIn = built_in(Dataset::CLASS, dataset);
pub(super) const SIGNAL: BuiltIn = built_in(Signal::CLASS, element);
pub(super) const TRANSPARENT: BuiltIn = built_in(TransparentElement::CLASS, element);
pub(super) const STATE: BuiltIn = built_in(State::CLASS, element);
pub(super) const DATA_STORE: BuiltIn = built_in(DataStoreMemory::CLASS, element);

const fn built_in(name: &'static str, read: fn(&Value) -> Result<View<'_>>) -> BuiltIn {
    BuiltIn {
        name,
        kind: Kind::Record,
        read,
        dims: None,
    }
}

fn output(value: &Value) -> Result<View<'_>> {
    let logged = PropertyReader::of(value, SimulationOutput::CLASS)?
        .read(SimulationOutput::DATA, Value::as_struct)?;
    Ok(View::Members(Box::new(Members {
        stored: &[SimulationOutput::METADATA, SimulationOutput::ERROR_MESSAGE],
        holders: &[SimulationOutput::DATA],
        ..Members::of(value.as_object()?, logged.fields_of(0))
    })))
}

fn dataset(value: &Value) -> Result<View<'_>> {
    let elements = elements(value.as_object()?.completed())?;
    let named = (elements.iter()).filter_map(|(name, element)| Some((name.clone()?, *element)));
    Ok(View::Members(Box::new(Members {
        named: named.collect(),
        elements: Some(elements),
        stored: &[Dataset::NAME],
        internal: &[Dataset::STORAGE, Dataset::ELEMENTS, Dataset::VERSION],
        ..Members::default()
    })))
}

fn element(value: &Value) -> Result<View<'_>> {
    Ok(View::Members(Box::new(Members {
        content: Some(value.field(Signal::VALUES)?),
        ..Members::default()
    })))
}

/// The elements of a dataset, each with its name unless that is empty or is taken.
pub(crate) fn elements(dataset: &Object) -> Result<Elements<'_>> {
    let mut taken = HashSet::new();
    let named = stored_elements(dataset)?.iter().map(|element| {
        let name = element_name(element);
        let name = name.filter(|name| dataset.get(name).is_none() && taken.insert(name.clone()));
        (name, element)
    });
    Ok(named.collect())
}

/// The blocks that lead to where an element was logged, the outermost first.
pub(crate) fn block_path(element: &Value) -> Vec<String> {
    let Ok(path) = element.field(Signal::BLOCK_PATH) else {
        return Vec::new();
    };
    let blocks = path.field(BlockPath::PATH).unwrap_or(path);
    let one = |_| blocks.to_text().map(|block| vec![block.into_owned()]);
    texts(blocks).or_else(one).unwrap_or_default()
}

/// The elements of a dataset: objects if it is in memory, and structs if it was streamed.
pub(super) fn stored_elements(dataset: &Object) -> Result<&[Value]> {
    let storage = dataset
        .get(Dataset::STORAGE)
        .map(|storage| storage.field(Dataset::ELEMENTS));
    match storage.unwrap_or_else(|| dataset.property(Dataset::ELEMENTS))? {
        none if none.is_empty() => Ok(&[]),
        elements => Ok(elements.as_cell()?.cells()),
    }
}

/// The name of an element of a dataset, unless it is empty.
pub(crate) fn element_name(element: &Value) -> Option<Cow<'_, str>> {
    let name = element.field(Signal::NAME).ok()?.to_text().ok()?;
    (!name.is_empty()).then_some(name)
}
