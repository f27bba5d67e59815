//! Going through a value before any of it is written: checking it, and numbering its objects.
//!
//! The order is MATLAB's, which the spec's chapter on objects states.

use std::collections::HashSet;
use std::ptr;
use std::sync::Arc;

use crate::base::{Error, Limits, Result, names};
use crate::format::mcos::{self, ObjectEncoder};
use crate::format::{Format, WriteOptions};
use crate::generated::mcos::Dialect;
use crate::value::{ClassPlace, ClassRecord, Object, PlacedClass, StructLayout, Value};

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
        holder: None,
        layout: None,
        classes: HashSet::new(),
        long_name: None,
    };
    walk.value(value, depth, false)?;
    // Depth first and with no recursion, since a chain of objects may be of any length.
    let mut tasks = Vec::new();
    loop {
        tasks.extend(walk.met.drain(..).rev());
        match tasks.pop() {
            None => return Ok(walk.long_name),
            Some(Task::Object(object)) => walk.object(object.completed())?,
            Some(Task::Property(id)) => walk.encoder.add_property(id),
            Some(Task::Cell(id)) => walk.encoder.add_cell(id),
            Some(Task::Rank(id)) => walk.encoder.rank(id),
            Some(Task::Member(name)) => walk.encoder.add_name(name),
            Some(Task::ObjectClass(class)) => {
                walk.encoder.add_class(&class.record.name, Some(class));
                walk.defaults(class)?;
            }
            Some(Task::ArrayClass(name, class)) => {
                if walk.encoder.add_class(name, class) {
                    class.map_or(Ok(()), |class| walk.defaults(class))?;
                }
            }
        }
    }
}

/// Something to number. The ids are those of objects.
enum Task<'v> {
    Object(&'v Object),
    Property(u32),
    Cell(u32),
    Rank(u32),
    Member(&'v str),
    ObjectClass(PlacedClass<'v>),
    ArrayClass(&'v str, Option<PlacedClass<'v>>),
}

struct Walk<'v, 'e> {
    limits: Limits,
    encoder: &'e mut ObjectEncoder,
    /// What the current task has met, in order. All of it comes before the next task.
    met: Vec<Task<'v>>,
    /// The class whose properties or defaults are being visited.
    holder: Option<PlacedClass<'v>>,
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
        let Some(id) = self.encoder.add_object(object) else {
            return Ok(());
        };
        let class = PlacedClass::of(object);
        self.holder = Some(class);
        for (name, value) in object.record().properties.iter() {
            self.met.push(Task::Property(id));
            self.property(class.record, name, value)?;
            self.met.push(Task::Cell(id));
        }
        let position = self.met.len();
        self.met.push(Task::Rank(id));
        (self.met).extend(object.dynamic_descriptions().map(Task::Object));
        let position = match class.record.dialect >= Some(Dialect::Version4EarlyRanks) {
            true => self.met.len(),
            false => position,
        };
        self.met.insert(position, Task::ObjectClass(class));
        names::check_dotted(object.class_name(), "class")
    }

    fn defaults(&mut self, class: PlacedClass<'v>) -> Result<()> {
        if class.record.defaults.names.is_empty()
            || !self.classes.insert(ptr::from_ref(class.record))
        {
            return Ok(());
        }
        self.holder = Some(class);
        (class.record.defaults.iter())
            .try_for_each(|(name, value)| self.property(class.record, name, value))
    }

    fn property(&mut self, class: &ClassRecord, name: &str, value: &'v Value) -> Result<()> {
        let checked = names::check_dotted(name, "property").and_then(|()| match value {
            Value::Symbol(text) if text.contains('\0') => Err(Error::invalid(
                "a symbol cannot hold a NUL; use a char array",
            )),
            Value::Symbol(_) | Value::Literal(_) => Ok(()),
            other => self.value(other, 0, true),
        });
        checked.map_err(|error| error.within(format_args!("<{}>.{name}", class.name)))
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
                if in_object && let Some(inner) = self.encoder.inner_mut() {
                    let long_name = walk_from(value, depth, self.limits, inner)?;
                    self.long_name = self.long_name.or(long_name);
                    return Ok(());
                }
                self.encoder.add_foreign(opaque)?;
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
        self.encoder.add_type_system();
        match value {
            Value::Object(array) => {
                self.limits.check_depth(depth + 1)?;
                let objects = array.objects().iter().flatten();
                self.met.extend(objects.map(Task::Object));
                if array.class_name().is_empty() {
                    return Ok(());
                }
                self.array_class(&array.0.class_name, &array.0.class_place);
            }
            Value::Enumeration(array) => {
                self.limits.check_depth(depth + ENUMERATION_DEPTH)?;
                let members = &array.members;
                self.array_class(&members.class_name, &members.class_place);
                if let Some((name, place)) = &members.builtin_class {
                    self.array_class(name, place);
                }
                for name in &members.names {
                    names::check_dotted(name, "member")?;
                    self.met.push(Task::Member(name));
                }
                self.children(value, depth, false)?;
            }
            _ => {}
        }
        names::check_dotted(value.class_name(), "class")
    }

    fn array_class(&mut self, name: &'v str, place: &'v ClassPlace) {
        let class = place.find(name, self.holder);
        self.met.push(Task::ArrayClass(name, class));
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
