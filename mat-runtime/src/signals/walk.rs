//! Going through a variable for whatever holds signals.

use std::collections::HashSet;
use std::fmt::Display;

use super::find::Found;
use super::{curves, series, structures};
use crate::base::{Result, memory};
use crate::figure::graphic::{Graphic, is_graphics, is_tree, saved_objects};
use crate::figure::{self, Tally};
use crate::file::MatFile;
use crate::generated::classes_simulink::{Dataset, SimulationOutput};
use crate::generated::classes_tables::Timetable;
use crate::generated::classes_timeseries::TimeSeries;
use crate::value::{Object, ObjectId, StructArray, Value, cell_step};
use crate::views::simulink_streamed::{Leaf, element_values};
use crate::views::{self, Kind, simulink};

#[derive(Clone, Copy)]
enum Item<'a> {
    Value(&'a Value),
    Object(&'a Object),
    /// The element at an index.
    Record(&'a StructArray, usize),
}

/// What the values around an item say about its signals.
#[derive(Clone, Copy, Default)]
pub(super) struct Surroundings<'a> {
    /// The element of a dataset that it is in.
    pub(super) element: Option<&'a Value>,
    /// The `tout` of the simulation that logged it.
    pub(super) times: Option<&'a Value>,
}

/// The most bytes that an item takes until it is searched, with its step and the growth of the lists.
const WAITING_ITEM: u64 = 320;

/// The steps to the items inside another.
type Inside<'a> = Vec<(String, Item<'a>, Surroundings<'a>)>;

/// Depth first and with no recursion, since a chain of objects may be of any length.
pub(super) fn search(
    file: &MatFile,
    variable: &str,
    value: &Value,
    found: &mut Found,
) -> Result<()> {
    let mut search = Search {
        file,
        found,
        name: if figure::is_figure_variable(variable) {
            ""
        } else {
            variable
        }
        .to_owned(),
        seen: HashSet::new(),
        tally: Tally::default(),
    };
    let mut pending = vec![(
        search.name.len(),
        (String::new(), Item::Value(value), Surroundings::default()),
    )];
    while let Some((length, (step, item, around))) = pending.pop() {
        search.name.truncate(length);
        search.name.push_str(&step);
        let inside = match item {
            Item::Value(value) => search.value(value, around),
            Item::Object(object) => search.object(object, around),
            Item::Record(array, index) => search.record(array, index, around),
        };
        pending.extend(
            inside?
                .into_iter()
                .rev()
                .map(|next| (search.name.len(), next)),
        );
    }
    Ok(())
}

struct Search<'s> {
    file: &'s MatFile,
    found: &'s mut Found,
    /// Of the current item.
    name: String,
    seen: HashSet<ObjectId>,
    tally: Tally,
}

impl Search<'_> {
    fn value<'a>(&mut self, value: &'a Value, around: Surroundings<'a>) -> Result<Inside<'a>> {
        let element = |index: usize| match value.len() {
            1 => String::new(),
            _ => format!("({})", index + 1),
        };
        if let Some(leaf) = Leaf::of(value) {
            let signal = leaf.and_then(|leaf| series::streamed(self.file, leaf, around));
            return self.found.add(&self.name, signal).map(|()| Vec::new());
        }
        Ok(match value {
            Value::Dense(_) => {
                if let Some(signal) = around
                    .times
                    .and_then(|times| structures::logged_array(value, times))
                {
                    self.found.add(&self.name, signal)?;
                }
                Vec::new()
            }
            Value::Cell(array) => {
                let holders = array
                    .cells()
                    .iter()
                    .enumerate()
                    .filter(|(_, cell)| !cell.is_leaf());
                let around = Surroundings {
                    times: None,
                    ..around
                };
                memory::require_each(holders.clone().count(), WAITING_ITEM)?;
                holders
                    .map(|(index, cell)| (cell_step(index), Item::Value(cell), around))
                    .collect()
            }
            Value::Struct(array) if is_tree(array) => {
                curves::add(
                    &self.name,
                    figure::roots(value),
                    &mut self.tally,
                    self.found,
                )?;
                Vec::new()
            }
            Value::Struct(array)
                if array.values.iter().all(Value::is_leaf) && array.class_name().is_none() =>
            {
                Vec::new()
            }
            Value::Struct(array) => {
                let count = array.len().min(array.values.len());
                memory::require_each(count, WAITING_ITEM)?;
                (0..count)
                    .map(|index| (element(index), Item::Record(array, index), around))
                    .collect()
            }
            Value::Object(array) => (array.objects().iter().enumerate())
                .filter_map(|(index, object)| {
                    Some((element(index), Item::Object(object.as_ref()?), around))
                })
                .collect(),
            _ => Vec::new(),
        })
    }

    fn record<'a>(
        &mut self,
        array: &'a StructArray,
        index: usize,
        around: Surroundings<'a>,
    ) -> Result<Inside<'a>> {
        let field = |name: &str| array.get_if_there(index, name);
        if let Some(figures) = field("GraphicsObjects").and_then(saved_objects) {
            curves::add(&self.name, figures, &mut self.tally, self.found)?;
        } else if array.class_name() == Some(structures::IDENTIFICATION_DATA) {
            structures::identification_data(&self.name, &field, self.found)?;
        } else if array.class_name() == Some(TimeSeries::CLASS) {
            self.found.add(&self.name, Err(series::unknown_form()))?;
        } else if let Some(signals) = field("time")
            .and(field("signals"))
            .and_then(structures::logged_signals)
        {
            structures::with_time(&self.name, field("time"), signals, around, self.found)?;
        } else {
            let names = array.field_names().iter().map(String::as_str);
            return Ok(holders(
                names.zip(&array.values[index * array.field_names().len()..]),
                around,
            ));
        }
        Ok(Vec::new())
    }

    fn object<'a>(&mut self, object: &'a Object, around: Surroundings<'a>) -> Result<Inside<'a>> {
        let value = Value::from(object.clone());
        // MATLAB stores equal copies of these as one object, so they are not among those `seen`.
        match object.class_name() {
            TimeSeries::CLASS => self
                .found
                .add(&self.name, series::time_series(value, around))?,
            Timetable::CLASS => series::timetable_columns(&self.name, &value, self.found)?,
            _ if is_graphics(object) => {
                let roots = vec![Graphic::Object(object)];
                curves::add(&self.name, roots, &mut self.tally, self.found)?;
            }
            _ if !self.seen.insert(object.id()) => {}
            _ if matches!(
                views::kind(&value),
                Some(Kind::Text | Kind::Array | Kind::Numbers)
            ) => {}

            structures::IDENTIFICATION_DATA => {
                let property =
                    |name: &str| object.get(name).or_else(|| object.get(&format!("{name}_")));
                structures::identification_data(&self.name, &property, self.found)?;
            }
            _ => return Ok(members(object, around).unwrap_or_else(|| properties(object, around))),
        }
        Ok(Vec::new())
    }
}

/// What is inside one of Simulink's containers or a map, by the names that MATLAB shows.
fn members<'a>(object: &'a Object, around: Surroundings<'a>) -> Option<Inside<'a>> {
    match object.class_name() {
        SimulationOutput::CLASS => {
            let logged = object
                .get(SimulationOutput::DATA)?
                .as_struct()
                .ok()
                .filter(|logged| logged.len() == 1)?;
            let around = Surroundings {
                times: logged.get_if_there(0, SimulationOutput::TIMES),
                element: None,
            };
            let all = logged.field_names().iter().zip(logged.values.iter());
            let others = all.filter(|(name, _)| *name != SimulationOutput::TIMES);
            Some(
                others
                    .map(|(name, value)| (format!(".{name}"), Item::Value(value), around))
                    .collect(),
            )
        }
        Dataset::CLASS => {
            let elements = simulink::elements(object).ok()?.into_iter().enumerate();
            let named = elements.map(|(index, (name, element))| {
                let step = name.map_or_else(|| cell_step(index), |name| format!(".{name}"));
                let around = Surroundings {
                    element: Some(element),
                    times: None,
                };
                (step, Item::Value(element_values(element)), around)
            });
            Some(named.collect())
        }
        _ => Some(holders(views::values_by_text(object)?.into_iter(), around)),
    }
}

/// The defaults of its class are left out, since they were not logged.
fn properties<'a>(object: &'a Object, around: Surroundings<'a>) -> Inside<'a> {
    let mut inside = match object.saved_fields().next() {
        Some(_) => holders(object.saved_fields(), around),
        None => holders(object.record().properties.iter(), around),
    };
    inside.extend(holders(object.dynamic_properties(), around));
    inside
}

fn holders<'a>(
    fields: impl Iterator<Item = (impl Display, &'a Value)>,
    around: Surroundings<'a>,
) -> Inside<'a> {
    let around = Surroundings {
        times: None,
        ..around
    };
    let holders = fields.filter(|(_, value)| !value.is_leaf());
    holders
        .map(|(name, value)| (format!(".{name}"), Item::Value(value), around))
        .collect()
}
