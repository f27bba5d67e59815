//! The names that MATLAB shows for an object which stores its data deeper down.

use std::borrow::Cow;

use crate::base::Result;
use crate::value::{Object, Value};

/// The elements of a list, each with its name if that leads to it too.
pub(crate) type Elements<'a> = Vec<(Option<Cow<'a, str>>, &'a Value)>;

/// What an object has beside its stored properties.
#[derive(Debug, Clone, Default)]
pub(crate) struct Members<'a> {
    /// No two have one name, and none has that of a stored property.
    pub(crate) named: Vec<(Cow<'a, str>, &'a Value)>,
    /// Other spellings of those names, each with the name that it stands for.
    pub(super) aliases: &'static [(&'static str, &'static str)],
    /// The stored properties that MATLAB shows too.
    pub(crate) stored: &'static [&'static str],
    /// The stored structs or objects that hold the members, the outermost first. Whatever else is in
    /// them counts as a property.
    pub(crate) holders: &'static [&'static str],
    /// The stored properties that tell nothing beyond the members.
    pub(crate) internal: &'static [&'static str],
    /// What `{k}` gives, if it is a list.
    pub(crate) elements: Option<Elements<'a>>,
    /// The value that the object only wraps. Paths and tables go on into it.
    pub(crate) content: Option<&'a Value>,
}

impl<'a> Members<'a> {
    /// Those of `named` that no property of `object` hides.
    pub(super) fn of(
        object: &Object,
        named: impl IntoIterator<Item = (&'a str, &'a Value)>,
    ) -> Self {
        let mut seen = std::collections::HashSet::new();
        let named = named.into_iter();
        let visible = named.filter(|(name, _)| object.get(name).is_none() && seen.insert(*name));
        Self {
            named: visible.map(|(name, value)| (name.into(), value)).collect(),
            ..Self::default()
        }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&'a Value> {
        let alias = self.aliases.iter().find(|(alias, _)| *alias == name);
        let name = alias.map_or(name, |(_, name)| name);
        let found = self.named.iter().find(|(other, _)| other == name);
        found.map(|(_, value)| *value)
    }
}

/// An array that is worked out from the properties of `object` once, and then lent by it.
///
/// It must hold no object of the same table, which would then never be dropped.
pub(super) fn derived(object: &Object, work_out: impl FnOnce() -> Result<Value>) -> Result<&Value> {
    let cache = &object.record().derived;
    if let Some(known) = cache.get() {
        return Ok(known);
    }
    let value = work_out()?;
    Ok(cache.get_or_init(|| Box::new(value)))
}
