//! What is directly inside a node.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use super::BRIEF;
use super::node::{Content, Node};
use super::reading::{Address, Large, Reading};
use crate::base::Class;
use crate::figure::is_figure_variable;
use crate::inspect::console::variable_name;
use crate::inspect::printable;
use crate::inspect::show::FROM_ONE;
use crate::inspect::show::child::Child;
use crate::model::{Array, Meaning, Record};
use crate::value::{Step, StructArray, Value};
use crate::views::Column;

/// Each child is made only when it is asked for, since there may be millions.
pub(super) struct Children<'a> {
    pub(super) count: usize,
    make: Box<dyn Fn(usize) -> Node<'a> + 'a>,
}

impl<'a> Children<'a> {
    /// Those of a group are all of its parent's.
    pub(super) fn of(content: &'a Content<'a>, reading: &'a Reading) -> Self {
        match content {
            Content::File => Self::variables(reading),
            Content::Figure | Content::Unread(_) => Self::listed(Vec::new()),
            Content::Large(large) => Self::of_large(large),
            Content::Value(value) => Self::of_value(value),
            Content::Element(array, index) => Self::fields(array, *index),
            Content::LargeElement(large, index) => {
                Self::large_fields(large, subscripts(large.header.dims(), *index, "()"))
            }
            Content::Group(parent, _) => Self::of(parent, reading),
        }
    }

    pub(super) fn get(&self, index: usize) -> Node<'a> {
        (self.make)(index)
    }

    fn new(count: usize, make: impl Fn(usize) -> Node<'a> + 'a) -> Self {
        let make = Box::new(make);
        Self { count, make }
    }

    fn variables(reading: &'a Reading) -> Self {
        let all = reading.file.variables();
        let figures = usize::from(all.iter().any(|info| is_figure_variable(info.name())));
        Self::new(figures + all.len(), move |index| {
            let Some(variable) = index.checked_sub(figures) else {
                let (label, content) = ("Figure".to_owned(), Content::Figure);
                return Node {
                    label,
                    steps: None,
                    content,
                };
            };
            let address = Address {
                variable,
                steps: String::new(),
            };
            Node {
                label: variable_name(all[variable].name()),
                steps: reading.path(&address),
                content: Content::Unread(address),
            }
        })
    }

    fn of_large(large: &'a Rc<Large>) -> Self {
        let (dims, count) = (large.header.dims(), large.header.dims.count());
        match large.header.class {
            Class::Struct if count == 1 => Self::large_fields(large, String::new()),
            Class::Struct => Self::new(count, move |index| {
                let content = Content::LargeElement(Rc::clone(large), index);
                numbered(subscripts(dims, index, "()"), content)
            }),
            Class::Cell => Self::new(count, move |index| {
                let steps = subscripts(dims, index, "{}");
                numbered(steps.clone(), Content::Unread(large.address.then(&steps)))
            }),
            _ => Self::listed(Vec::new()),
        }
    }

    fn large_fields(large: &'a Large, element: String) -> Self {
        Self::new(large.fields.len(), move |index| {
            let steps = Step::field(&large.fields[index]).to_string();
            Node {
                label: printable(&large.fields[index]),
                content: Content::Unread(large.address.then(&element).then(&steps)),
                steps: Some(steps),
            }
        })
    }

    fn of_value(value: &'a Value) -> Self {
        match Meaning::or_stored(value) {
            Meaning::Array(Array::Values(array)) => Self::new(array.cells().len(), |index| {
                let content = Content::Value(Cow::Borrowed(&array.cells()[index]));
                numbered(subscripts(array.dims(), index, "{}"), content)
            }),
            // A file can claim any number of elements that have no fields.
            Meaning::Array(Array::Records(array)) if array.values.is_empty() => {
                Self::listed(Vec::new())
            }
            Meaning::Array(Array::Records(array)) if array.len() == 1 => Self::fields(array, 0),
            Meaning::Array(Array::Records(array)) => Self::new(array.len(), |index| {
                numbered(
                    subscripts(array.dims(), index, "()"),
                    Content::Element(array, index),
                )
            }),
            Meaning::Array(Array::Objects(array)) => match array.objects() {
                [Some(object)] => Self::listed(Child::of_record(&Record::from(object), true)),
                [None] => Self::listed(Vec::new()),
                all => Self::new(all.len(), |index| {
                    Child::of_objects(array, index, &FROM_ONE).into()
                }),
            },
            // A path goes from a handle straight to the fields of its description.
            Meaning::Array(Array::Functions(handle)) if !value.is_empty() => {
                Self::of_value(handle.description())
            }
            Meaning::Record(record) => Self::listed(Child::of_record(&record, true)),
            Meaning::Table(frame) => {
                let columns = frame.lent_columns();
                let columns = columns.map(|(column, values)| Child::field(column.name(), values));
                let labels = frame.label_value().ok().flatten();
                let labels = labels.map(|labels| named(frame.label_name(), labels));
                Self::listed(columns.chain(labels).collect())
            }
            Meaning::Signal(signal) => {
                let times = Column::from_vec("Time", signal.times().to_vec()).values;
                Self::listed(vec![
                    named("Time", times),
                    Child::field("Data", signal.data()),
                ])
            }
            Meaning::Map(map) => {
                let keyed = |(key, value): (Cow<'_, Value>, Cow<'_, Value>)| {
                    Child::keyed(&key, value.into_owned(), BRIEF)
                };
                Self::listed(map.iter().map(keyed).collect())
            }
            _ => Self::listed(Vec::new()),
        }
    }

    fn fields(array: &'a StructArray, element: usize) -> Self {
        let fields = array.fields_of(element);
        Self::listed(
            fields
                .map(|(name, value)| Child::field(name, value))
                .collect(),
        )
    }

    fn listed(mut all: Vec<Child<'a>>) -> Self {
        // A path leads only to the first of a name.
        let mut taken = HashSet::new();
        for child in &mut all {
            child.steps.take_if(|steps| !taken.insert(steps.clone()));
        }
        Self::new(all.len(), move |index| all[index].clone().into())
    }
}

fn named<'a>(name: &str, value: Cow<'a, Value>) -> Child<'a> {
    Child::new(printable(name), Step::field(name).to_string(), value)
}

fn numbered(steps: String, content: Content<'_>) -> Node<'_> {
    let (label, steps) = (steps.clone(), Some(steps));
    Node {
        label,
        steps,
        content,
    }
}

/// Such as `{2,3}` or `(4)`, for the element at `index`.
pub(super) fn subscripts(dims: &[usize], index: usize, brackets: &str) -> String {
    let (open, close) = brackets.split_at(1);
    [open, &FROM_ONE.position(dims, index), close].concat()
}

/// A longer list of children is put in groups.
const LONGEST_LIST: usize = 200;

/// How many of so many children go under one line. It is 1 if they need no groups.
fn group_size(count: usize) -> usize {
    let mut size = 1;
    while count.div_ceil(size) > LONGEST_LIST {
        size *= 100;
    }
    size
}

/// The children that each line stands for, in a list of those in `all`, and whether the lines are groups.
pub(super) fn lines(all: Range<usize>) -> (Vec<Range<usize>>, bool) {
    let (size, end) = (group_size(all.len()), all.end);
    let line = |start: usize| start..start.saturating_add(size).min(end);
    (all.step_by(size).map(line).collect(), size > 1)
}

/// Adds to `at` the way through any groups to the child at `index`, of `count`.
pub(super) fn descend(at: &mut Vec<usize>, mut count: usize, mut index: usize) {
    loop {
        let size = group_size(count);
        at.push(index / size);
        if size == 1 {
            return;
        }
        (count, index) = (size.min(count - index / size * size), index % size);
    }
}
