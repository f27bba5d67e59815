//! The elements of an array.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ptr;

use super::{Array, Meaning};
use crate::base::{ElementType, Error, ErrorKind, Number, Numbers, Result};
use crate::value::{FunctionHandle, Object, Opaque, Size, Step, StructArray, Value};
use crate::views::{self, Members};

/// One element that holds no others.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Scalar<'a> {
    /// A missing text, category or time, or a deleted object. NaN is a [`Number`](Self::Number).
    Missing,
    /// A truth value.
    Bool(bool),
    /// A real number.
    Number(Number),
    /// A real and an imaginary part.
    Complex(Number, Number),
    /// A date and time in ISO 8601, or `Inf` or `-Inf`.
    Time(String),
    /// A length of time in ISO 8601, or `Inf` or `-Inf`.
    Duration(String),
    /// A function.
    Function(&'a FunctionHandle),
    /// An object of Java or another type system.
    Opaque(&'a Opaque),
}

impl Scalar<'_> {
    #[inline]
    pub(crate) fn of_parts(element: ElementType, real: Number, imag: Option<Number>) -> Self {
        match imag {
            Some(imag) => Self::Complex(real, imag),
            None if element == ElementType::Bool => Self::Bool(real != Number::Unsigned(0)),
            None => Self::Number(real),
        }
    }

    #[inline]
    pub(crate) fn in_numbers(real: &Numbers, imag: Option<&Numbers>, index: usize) -> Self {
        let get = |part: &Numbers| part.as_ref().get(index);
        get(real).map_or(Self::Missing, |x| {
            Self::of_parts(real.element(), x, imag.and_then(get))
        })
    }
}

/// Values by name.
#[derive(Debug, Clone)]
pub struct Record<'a> {
    /// A struct array and the index of an element, unless it is an object.
    element: Option<(&'a StructArray, usize)>,
    object: Option<&'a Object>,
    members: Option<Box<Members<'a>>>,
}

impl<'a> Record<'a> {
    fn of_element(array: &'a StructArray, index: usize) -> Self {
        Self {
            element: Some((array, index)),
            object: None,
            members: None,
        }
    }

    pub(super) fn with_members(object: &'a Object, members: Option<Box<Members<'a>>>) -> Self {
        Self {
            members,
            ..object.into()
        }
    }

    /// The one object that `value` is, with its members if it has any, whatever else it means.
    pub(crate) fn of_object(value: &'a Value) -> Result<Self> {
        let members = views::members(value);
        Ok(Self::with_members(value.as_object()?, members))
    }

    /// Each value once, under the name that MATLAB shows. A file may repeat a name.
    ///
    /// An object has its properties, dynamic ones too. If it was stored through `saveobj` as a struct,
    /// those are the struct's fields. Its [`members`](Self::members) come first, in place of the
    /// properties that store them. An element of a list that has no name of its own is called `{2}`.
    pub fn fields(&self) -> impl Iterator<Item = (Cow<'a, str>, &'a Value)> + use<'a> {
        let own = (self.element.into_iter()).flat_map(|(array, index)| array.fields_of(index));
        let own = own.map(|(name, value)| (name.into(), value));
        own.chain(match (self.object, &self.members) {
            (Some(object), Some(members)) => members_and_others(object, members),
            (Some(object), None) => properties_by_name(object),
            (None, _) => Vec::new(),
        })
    }

    /// The names that MATLAB shows for what an object stores deeper down, such as the logged
    /// variables of a simulation or the matrices of a model.
    pub fn members(&self) -> impl Iterator<Item = (Cow<'a, str>, &'a Value)> + use<'a> {
        let named = self.members.as_ref().map(|members| members.named.clone());
        named.into_iter().flatten()
    }

    /// What `{1}`, `{2}` and so on give, if it is also a list, as a Simulink `Dataset` is.
    pub fn elements(&self) -> Option<Vec<&'a Value>> {
        let elements = self.members.as_ref()?.elements.as_ref()?;
        Some(elements.iter().map(|(_, element)| *element).collect())
    }

    /// What MATLAB shows in place of the stored properties, each with the step of a path to it.
    pub(crate) fn shown(&self) -> Option<Vec<(Step, &'a Value)>> {
        let (members, object) = (self.members.as_ref()?, self.object?);
        let mut shown = member_steps(members);
        let stored = members.stored.iter();
        shown.extend(stored.filter_map(|name| Some((Step::field(name), object.get(name)?))));
        (!shown.is_empty()).then_some(shown)
    }

    /// The value that the object only wraps.
    pub(crate) fn content(&self) -> Option<&'a Value> {
        self.members.as_ref()?.content
    }

    /// The object that it is, unless it is a struct.
    pub fn object(&self) -> Option<&'a Object> {
        self.object
    }
}

type Fields<'a> = Vec<(Cow<'a, str>, &'a Value)>;

fn properties_by_name(object: &Object) -> Fields<'_> {
    let has_fields = object.saved_fields().next().is_some();
    let own = (object.properties()).filter(|(name, _)| !has_fields || *name != Object::SAVED_FORM);
    let all = own.chain(object.saved_fields());
    let all = all.map(|(name, value)| (name.into(), value));
    all.chain(object.dynamic_properties()).collect()
}

/// Each element if it is a list, and otherwise each named member, with the step of a path to it.
fn member_steps<'a>(members: &Members<'a>) -> Vec<(Step, &'a Value)> {
    let Some(elements) = &members.elements else {
        let named = members.named.iter();
        return Vec::from_iter(named.map(|(name, value)| (Step::field(name), *value)));
    };
    Vec::from_iter(elements.iter().enumerate().map(|(index, (name, element))| {
        let step = name.as_deref().map_or(Step::cell(index), Step::field);
        (step, *element)
    }))
}

/// All that is stored stays unless the class says otherwise, so a property of a later release of
/// MATLAB is not lost.
fn members_and_others<'a>(object: &'a Object, members: &Members<'a>) -> Fields<'a> {
    let mut others = properties_by_name(object);
    for holder in members.holders {
        if let Some(at) = others.iter().position(|(name, _)| name == holder)
            && let Meaning::Array(array) = Meaning::as_stored(others[at].1)
            && let (1, Ok(Meaning::Record(inner))) = (array.len(), array.get(0))
        {
            others.splice(
                at..=at,
                inner.fields().filter(|(_, value)| !value.is_empty()),
            );
        }
    }
    let shown = member_steps(members);
    let taken: HashSet<_> = shown
        .iter()
        .map(|(_, value)| ptr::from_ref(*value))
        .collect();
    others.retain(|(name, value)| {
        !taken.contains(&ptr::from_ref(*value)) && !members.internal.contains(&&**name)
    });
    let shown = shown.into_iter().map(|(step, value)| match step {
        Step::Field(name) => (name.to_string().into(), value),
        numbered => (numbered.to_string().into(), value),
    });
    // MATLAB's own classes store what they show as `Notes` under `Notes_`.
    let others = (others.into_iter())
        .map(|(name, value)| (name.trim_end_matches('_').to_owned().into(), value));
    shown.chain(others).collect()
}

/// The properties of an object of any class.
impl<'a> From<&'a Object> for Record<'a> {
    fn from(object: &'a Object) -> Self {
        Self {
            element: None,
            object: Some(object),
            members: None,
        }
    }
}

impl<'a> Array<'a> {
    /// What the element at `index`, from 0, means. Rows of characters lose their padding.
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if `index` is past the end, and as [`Meaning::of`].
    pub fn get(&self, index: usize) -> Result<Meaning<'a>> {
        if index >= self.len() {
            let message = format!(
                "no element at index {index} in a {} array",
                Size(&self.dims())
            );
            return Err(Error::new(ErrorKind::NotFound, message));
        }
        self.at(index)
    }

    /// As [`Self::get`], for an index that is in range.
    #[inline]
    pub(super) fn at(&self, index: usize) -> Result<Meaning<'a>> {
        let text = || self.element_text(index).map(Cow::into_owned);
        let present = match *self {
            Self::Numbers(array) => {
                let number = Scalar::in_numbers(&array.real, array.imag.as_deref(), index);
                Some(Meaning::Scalar(number))
            }
            Self::Characters(array) => Some(Meaning::Text(array.row_text(index)?)),
            Self::Texts(_) | Self::Categories(_) | Self::Names(_) => {
                text().map(|text| Meaning::Text(text.into()))
            }
            Self::Times(_) => text().map(Scalar::Time).map(Meaning::Scalar),
            Self::Durations(_) | Self::Periods(_) => {
                text().map(Scalar::Duration).map(Meaning::Scalar)
            }
            Self::Values(array) => Some(Meaning::of(&array.cells()[index])?),
            Self::Records(array) => Some(Meaning::Record(Record::of_element(array, index))),
            Self::Objects(array) => array.objects()[index]
                .as_ref()
                .map(|o| Meaning::Record(o.into())),
            Self::Functions(handle) => Some(Meaning::Scalar(Scalar::Function(handle))),
        };
        Ok(present.unwrap_or(Meaning::Scalar(Scalar::Missing)))
    }
}
