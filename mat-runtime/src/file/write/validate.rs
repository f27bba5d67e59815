//! Going through a value before any of it is written: checking it, and numbering its objects.

use std::collections::HashSet;
use std::ptr;
use std::sync::Arc;

use crate::base::{Error, Limits, Result, names};
use crate::format::mcos::{self, ObjectEncoder};
use crate::format::{Format, WriteOptions};
use crate::value::{ClassRecord, Object, StructLayout, Value};

/// Levels that an enumeration takes when stored: its wrapper, its struct and the cell in that.
const ENUMERATION_DEPTH: usize = 3;

/// Gives a field name that only recent releases of MATLAB load, if there is one.
pub(super) fn prepare<'v>(
    value: &'v Value,
    options: &WriteOptions,
    encoder: &mut ObjectEncoder,
) -> Result<Option<&'v str>> {
    // It holds nothing that nests, and says so itself.
    if options.format == Format::V4 {
        return Ok(None);
    }
    walk_from(value, 0, options.limits, encoder)
}

fn walk_from<'v>(
    value: &'v Value,
    depth: usize,
    limits: Limits,
    encoder: &mut ObjectEncoder,
) -> Result<Option<&'v str>> {
    let mut walk = Walk {
        limits,
        encoder,
        met: Vec::new(),
        layout: None,
        classes: HashSet::new(),
        long_name: None,
    };
    walk.value(value, depth, false)?;
    // Depth first and with no recursion, since a chain of objects may be of any length.
    let mut tasks = Vec::new();
    loop {
        tasks.extend(walk.met.drain(..).rev().map(Task::Visit));
        match tasks.pop() {
            None => return Ok(walk.long_name),
            Some(Task::Rank(id)) => walk.encoder.rank(id),
            Some(Task::Visit(object)) => {
                let object = object.completed();
                let Some(id) = walk.encoder.add_object(object) else {
                    continue;
                };
                // MATLAB ranks the descriptions of dynamic properties after their owner.
                let descriptions = Vec::from_iter(object.dynamic_descriptions());
                tasks.extend(descriptions.into_iter().rev().map(Task::Visit));
                tasks.push(Task::Rank(id));
                walk.object(object)?;
            }
        }
    }
}

enum Task<'v> {
    Visit(&'v Object),
    Rank(u32),
}

struct Walk<'v, 'e> {
    limits: Limits,
    encoder: &'e mut ObjectEncoder,
    /// Objects that are still to be visited.
    met: Vec<&'v Object>,
    /// The layout that was checked last.
    layout: Option<&'v Arc<StructLayout>>,
    /// The classes whose defaults were visited.
    classes: HashSet<*const ClassRecord>,
    long_name: Option<&'v str>,
}

impl<'v> Walk<'v, '_> {
    fn object(&mut self, object: &'v Object) -> Result<()> {
        if !object.is_finished() {
            return Err(Error::invalid(
                "an object belongs to an ObjectGraph that was not finished; call finish on it",
            ));
        }
        let is_new_class = self.classes.insert(ptr::from_ref(object.class()));
        let defaults = object.class().defaults.iter().filter(|_| is_new_class);
        for (name, value) in object.record().properties.iter().chain(defaults) {
            let checked = names::check_dotted(name, "property").and_then(|()| match value {
                Value::Symbol(text) if text.contains('\0') => Err(Error::invalid(
                    "a symbol cannot hold a NUL; use a char array",
                )),
                Value::Symbol(_) | Value::Literal(_) => Ok(()),
                other => self.value(other, 0, true),
            });
            checked
                .map_err(|error| error.within(format_args!("<{}>.{name}", object.class_name())))?;
        }
        names::check_dotted(object.class_name(), "class")
    }

    #[inline]
    fn value(&mut self, value: &'v Value, depth: usize, in_object: bool) -> Result<()> {
        if in_object && mcos::looks_like_payload(value) {
            return Err(Error::unsupported(
                "inside an object, this uint32 data would be taken for a reference to other objects; \
                 store it in another class or shape, such as a row",
            ));
        }
        if value.is_leaf() {
            Ok(())
        } else {
            self.container(value, depth, in_object)
        }
    }

    fn container(&mut self, value: &'v Value, depth: usize, mut in_object: bool) -> Result<()> {
        match value {
            Value::Struct(array) => self.layout(&array.layout)?,
            Value::Object(_) | Value::Enumeration(_) => return self.objects(value, depth),
            Value::Opaque(opaque) => {
                self.encoder.add_foreign(opaque)?;
                if in_object && let Some(inner) = self.encoder.inner_mut() {
                    self.limits.check_depth(depth + 1)?;
                    let long_name = walk_from(opaque.payload(), depth + 1, self.limits, inner)?;
                    self.long_name = self.long_name.or(long_name);
                    return Ok(());
                }
                in_object = false;
            }
            Value::Symbol(_) | Value::Literal(_) => {
                return Err(Error::unsupported(
                    "a symbol or literal can only be a property of an object; use a char array or a number",
                ));
            }
            _ => {}
        }
        self.children(value, depth, in_object)
    }

    fn children(&mut self, value: &'v Value, depth: usize, in_object: bool) -> Result<()> {
        if !value.children().is_empty() {
            self.limits.check_depth(depth + 1)?;
        }
        for (index, child) in value.children().iter().enumerate() {
            self.value(child, depth + 1, in_object)
                .map_err(|error| error.within(value.child_step(index)))?;
        }
        Ok(())
    }

    fn objects(&mut self, value: &'v Value, depth: usize) -> Result<()> {
        self.encoder.add_array(value);
        match value {
            Value::Object(array) => {
                self.limits.check_depth(depth + 1)?;
                self.met.extend(array.objects().iter().flatten());
                if array.class_name().is_empty() {
                    return Ok(());
                }
            }
            Value::Enumeration(array) => {
                self.limits.check_depth(depth + ENUMERATION_DEPTH)?;
                for name in &array.members.names {
                    names::check_dotted(name, "member")?;
                }
                self.children(value, depth, false)?;
            }
            _ => {}
        }
        names::check_dotted(value.class_name(), "class")
    }

    fn layout(&mut self, layout: &'v Arc<StructLayout>) -> Result<()> {
        if self.layout.replace(layout) == Some(layout) {
            return Ok(());
        }
        if let Some(name) = &layout.class_name {
            names::check_dotted(name, "class")?;
        }
        for name in &layout.fields {
            names::check_field(name).map_err(|error| error.with_remedy("rename it"))?;
            if !names::is_portable(name) {
                self.long_name.get_or_insert(name);
            }
        }
        Ok(())
    }
}
