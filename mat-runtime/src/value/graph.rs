//! Building objects that refer to each other.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::{fmt, mem, ptr};

use super::object::{ClassRecord, Contents, Link, ObjectRecord, ObjectTable};
use super::{Object, ObjectArray, ObjectId, Value};
use crate::base::{Error, Result};

/// A table whose objects can be referred to before they exist.
#[derive(Default)]
pub(crate) struct OpenTable(Arc<ObjectTable>);

impl OpenTable {
    /// The object that will be at `index`.
    pub(crate) fn object(&self, index: usize) -> Object {
        Object {
            link: Link::Owning(Arc::clone(&self.0)),
            index,
        }
    }

    fn owns(&self, object: &Object) -> bool {
        ptr::eq(object.table(), &*self.0)
    }

    /// Fills the table. `contents` has an object at each index that was handed out.
    pub(crate) fn fill(&self, mut contents: Contents) {
        let values = contents.lists_mut().flat_map(|list| list.iter_mut());
        for_each_object(values.collect(), |object| {
            if self.owns(object) {
                object.link = Link::Inner(Arc::downgrade(&self.0));
            }
        });
        self.0.0.get_or_init(|| contents);
    }
}

/// Visits each handle in some values, at any depth, but none inside an object.
fn for_each_object(mut pending: Vec<&mut Value>, mut visit: impl FnMut(&mut Object)) {
    while let Some(value) = pending.pop() {
        if let Value::Object(array) = value {
            array.0.objects.iter_mut().flatten().for_each(&mut visit);
        } else if let Some(children) = value.children_mut() {
            pending.extend(children.iter_mut().filter(|child| !child.is_leaf()));
        }
    }
}

/// The index of the copy of each object and class. The originals are kept, so that no address is used again.
#[derive(Default)]
struct Copies {
    objects: HashMap<ObjectId, (usize, Object)>,
    classes: HashMap<*const ClassRecord, usize>,
}

/// Builds objects that share handles or form cycles.
///
/// ```
/// use mat_runtime::ObjectGraph;
///
/// let mut graph = ObjectGraph::new();
/// let (first, second) = (graph.add("Node"), graph.add("Node"));
/// graph.set(&first, "next", second.clone())?;
/// graph.set(&second, "next", first.clone())?;
/// graph.finish()?;
/// assert_eq!(first.path("next.next")?.as_object()?.id(), first.as_object()?.id());
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Default)]
pub struct ObjectGraph {
    table: OpenTable,
    contents: Contents,
    classes: HashMap<Arc<str>, usize>,
}

impl ObjectGraph {
    /// A graph with no objects.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an object of a class, named with its namespace, and gives a handle to it.
    ///
    /// The object looks empty, and cannot be saved, until [`finish`](Self::finish).
    pub fn add(&mut self, class_name: &str) -> Value {
        let Contents { classes, objects } = &mut self.contents;
        let name = Arc::<str>::from(class_name);
        let class = *self.classes.entry(Arc::clone(&name)).or_insert_with(|| {
            classes.push(ClassRecord {
                name,
                ..Default::default()
            });
            classes.len() - 1
        });
        let object = self.table.object(objects.len());
        objects.push(ObjectRecord {
            class,
            ..Default::default()
        });
        ObjectArray::scalar(Arc::clone(&classes[class].name), object).into()
    }

    /// Sets a property.
    ///
    /// # Errors
    /// [`Mismatch`](crate::ErrorKind::Mismatch) unless `handle` is one object, and
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) unless it came from [`add`](Self::add) on
    /// this graph.
    pub fn set(&mut self, handle: &Value, property: &str, value: impl Into<Value>) -> Result<()> {
        self.record(handle)?.properties.set(property, value.into());
        Ok(())
    }

    /// Has an object stored as the one value that its class's `saveobj` returns.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn set_saved_form(&mut self, handle: &Value, saved: impl Into<Value>) -> Result<()> {
        self.record(handle)?.saved_form = true;
        self.set(handle, Object::SAVED_FORM, saved)
    }

    /// Gives an object a dynamic property, by an object like those of
    /// [`Object::dynamic_descriptions`].
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn add_dynamic(&mut self, handle: &Value, description: Value) -> Result<()> {
        description.as_object()?;
        self.record(handle)?.dynamic.push(description);
        Ok(())
    }

    /// Replaces each object in `value` that was built elsewhere by a copy in this graph.
    ///
    /// That lets a property hold a table or a map which itself holds objects of the graph.
    pub fn absorb(&mut self, value: &mut Value) {
        let first = self.contents.objects.len();
        self.absorb_from(first, vec![value], &mut Copies::default());
    }

    /// Puts `new` in the place of `old`, in `values` and in every object that they reach.
    pub(crate) fn substitute(values: Vec<&mut Value>, old: &Object, new: &Object) {
        let (mut graph, mut copies) = (Self::new(), Copies::default());
        let index = graph.add_copy(new, &mut copies);
        copies.objects.insert(old.id(), (index, old.clone()));
        graph.absorb_from(index, values, &mut copies);
        graph.table.fill(graph.contents);
    }

    /// Absorbs what `values` reach, and what the objects from `next` on do.
    fn absorb_from(&mut self, mut next: usize, values: Vec<&mut Value>, copies: &mut Copies) {
        self.replace_outsiders(values, copies);
        let mut classes = HashSet::new();
        while next < self.contents.objects.len() {
            let mut record = mem::take(&mut self.contents.objects[next]);
            let values = (record.properties.values.iter_mut()).chain(record.dynamic.iter_mut());
            self.replace_outsiders(values.collect(), copies);
            if classes.insert(record.class) {
                let mut defaults = mem::take(&mut self.contents.classes[record.class].defaults);
                self.replace_outsiders(defaults.values.iter_mut().collect(), copies);
                self.contents.classes[record.class].defaults = defaults;
            }
            self.contents.objects[next] = record;
            next += 1;
        }
    }

    fn replace_outsiders(&mut self, values: Vec<&mut Value>, copies: &mut Copies) {
        for_each_object(values, |object| {
            if self.table.owns(object) || !object.is_finished() {
                return;
            }
            let known = copies.objects.get(&object.id()).map(|(index, _)| *index);
            let index = known.unwrap_or_else(|| self.add_copy(object, copies));
            *object = self.table.object(index);
        });
    }

    fn add_copy(&mut self, object: &Object, copies: &mut Copies) -> usize {
        let Contents { classes, objects } = &mut self.contents;
        let class = copies.classes.entry(ptr::from_ref(object.class()));
        let class = *class.or_insert_with(|| {
            classes.push(object.class().clone());
            classes.len() - 1
        });
        (copies.objects).insert(object.id(), (objects.len(), object.clone()));
        objects.push(ObjectRecord {
            class,
            ..object.record().clone()
        });
        objects.len() - 1
    }

    fn record(&mut self, handle: &Value) -> Result<&mut ObjectRecord> {
        let object = handle.as_object()?;
        if !self.table.owns(object) {
            return Err(Error::invalid("the object was not added to this graph"));
        }
        Ok(&mut self.contents.objects[object.index])
    }

    /// Completes the objects.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if a cycle passes through an object that
    /// was built outside this graph, since it could never be freed. See [`absorb`](Self::absorb).
    pub fn finish(self) -> Result<()> {
        let own = self.contents.property_values();
        let mut pending: Vec<(&Value, Option<&Object>)> = own.map(|value| (value, None)).collect();
        let mut seen = HashSet::new();
        while let Some((value, holder)) = pending.pop() {
            pending.extend(value.children().iter().map(|child| (child, holder)));
            let Value::Object(array) = value else {
                continue;
            };
            for object in array.objects().iter().flatten() {
                if let (true, Some(holder)) = (self.table.owns(object), holder) {
                    return Err(Error::invalid(format!(
                        "a {} from outside the graph both is in it and refers to it; \
                         add that object to the graph instead",
                        holder.class_name()
                    )));
                }
                // An object keeps its whole table alive.
                if let Some(contents) = object.table().0.get()
                    && seen.insert(ptr::from_ref(contents))
                {
                    pending.extend(
                        contents
                            .property_values()
                            .map(|value| (value, Some(object))),
                    );
                }
            }
        }
        self.table.fill(self.contents);
        Ok(())
    }
}

impl fmt::Debug for ObjectGraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ObjectGraph")
            .field("objects", &self.contents.objects.len())
            .finish()
    }
}
