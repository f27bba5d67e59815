//! Objects of `classdef` classes, which live in shared tables.

use std::collections::HashSet;
use std::mem;
use std::sync::{Arc, LazyLock, OnceLock, Weak};

use smallvec::SmallVec;

use super::{Children, ClassPlace, Dims, Value};
use crate::base::{Error, Result};
use crate::generated::mcos;

/// Objects that may refer to each other, such as those of one file. Filled once.
#[derive(Default)]
pub(super) struct ObjectTable(pub(super) OnceLock<Contents>);

#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) classes: Vec<ClassRecord>,
    pub(crate) objects: Vec<ObjectRecord>,
}

/// Named values, in order.
#[derive(Default, Clone)]
pub(crate) struct Properties {
    pub(crate) names: Vec<Arc<str>>,
    pub(crate) values: Children,
}

impl Properties {
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.names
            .iter()
            .map(|name| &**name)
            .zip(self.values.iter())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.iter()
            .find(|(other, _)| *other == name)
            .map(|(_, value)| value)
    }

    pub(crate) fn set(&mut self, name: &str, value: Value) {
        match self.names.iter().position(|other| &**other == name) {
            Some(position) => self.values[position] = value,
            None => {
                self.names.push(name.into());
                self.values.push(value);
            }
        }
    }
}

impl<K: AsRef<str>, V: Into<Value>> FromIterator<(K, V)> for Properties {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut properties = Self::default();
        for (name, value) in pairs {
            properties.set(name.as_ref(), value.into());
        }
        properties
    }
}

#[derive(Default, Clone)]
pub(crate) struct ClassRecord {
    pub(crate) name: Arc<str>,
    /// The other name that the file gives the class.
    pub(crate) alias: Option<Arc<str>>,
    pub(crate) defaults: Properties,
    /// That of the file that it was read from.
    pub(crate) dialect: Option<mcos::Dialect>,
}

#[derive(Default, Clone)]
pub(crate) struct ObjectRecord {
    /// Into [`Contents::classes`].
    pub(crate) class: usize,
    pub(crate) properties: Properties,
    /// Whether the properties are what `saveobj` returned.
    pub(crate) saved_form: bool,
    /// A 1×1 object array for each object that describes a dynamic property.
    pub(crate) dynamic: Children,
    /// An array that a view worked out from the properties, cached here so that the view can borrow
    /// it. If it is an object, it is what [`Object::completed`] gives.
    pub(crate) derived: OnceLock<Box<Value>>,
}

impl Contents {
    pub(super) fn property_values(&self) -> impl Iterator<Item = &Value> {
        self.objects.iter().flat_map(|one| &*one.properties.values)
    }

    /// Every list of values that the table owns.
    pub(super) fn lists_mut(&mut self) -> impl Iterator<Item = &mut Children> {
        let defaults = self
            .classes
            .iter_mut()
            .map(|class| &mut class.defaults.values);
        let own = self.objects.iter_mut();
        defaults.chain(own.flat_map(|object| [&mut object.properties.values, &mut object.dynamic]))
    }
}

/// How an [`Object`] reaches its table.
pub(super) enum Link {
    Owning(Arc<ObjectTable>),
    /// From a value that the same table owns, so that cycles do not leak. Such a value is only
    /// ever lent out by the table, and its clones are `Owning`.
    Inner(Weak<ObjectTable>),
}

/// One object: a class and its properties. It never changes once built.
///
/// A clone is the same object, as with a MATLAB handle, and keeps alive all that it refers to.
///
/// ```
/// use mat_runtime::Object;
///
/// let sensor = Object::new("lab.Sensor", [("gain", 2.0)]);
/// assert_eq!(sensor.property("gain")?.to_f64()?, 2.0);
/// assert_eq!(sensor.clone().id(), sensor.id());
/// # Ok::<(), mat_runtime::Error>(())
/// ```
pub struct Object {
    pub(super) link: Link,
    pub(super) index: usize,
}

/// The identity of an [`Object`]: equal for two handles to the same one, while it lives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ObjectId {
    table: usize,
    index: usize,
}

impl Object {
    /// A new object of a class, named with its namespace.
    ///
    /// For objects that refer to each other, use [`ObjectGraph`](crate::ObjectGraph).
    pub fn new(
        class_name: &str,
        properties: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Value>)>,
    ) -> Self {
        let properties = Properties::from_iter(properties);
        Self::alone(class_name, Properties::default(), properties, false)
    }

    /// A new object that is stored as the one value that its class's `saveobj` returns.
    pub fn from_saved_form(class_name: &str, saved: impl Into<Value>) -> Self {
        let properties = Properties::from_iter([(Self::SAVED_FORM, saved)]);
        Self::alone(class_name, Properties::default(), properties, true)
    }

    /// The one property of an object that was stored through `saveobj`.
    pub(crate) const SAVED_FORM: &str = mcos::SAVED_FORM;

    /// The only object of a new table.
    pub(crate) fn alone(
        class_name: &str,
        defaults: Properties,
        properties: Properties,
        saved_form: bool,
    ) -> Self {
        let class = ClassRecord {
            name: class_name.into(),
            defaults,
            ..Default::default()
        };
        let object = ObjectRecord {
            properties,
            saved_form,
            ..Default::default()
        };
        Self::from_records(class, object)
    }

    /// As [`Self::alone`]. The record may be a changed copy of another object's.
    pub(crate) fn from_records(class: ClassRecord, object: ObjectRecord) -> Self {
        let object = ObjectRecord {
            class: 0,
            derived: OnceLock::new(),
            ..object
        };
        let contents = Contents {
            classes: vec![class],
            objects: vec![object],
        };
        Self {
            link: Link::Owning(Arc::new(ObjectTable(contents.into()))),
            index: 0,
        }
    }

    /// The identity of this object.
    pub fn id(&self) -> ObjectId {
        ObjectId {
            table: std::ptr::from_ref(self.table()).addr(),
            index: self.index,
        }
    }

    /// The class, with its namespace.
    pub fn class_name(&self) -> &str {
        &self.class().name
    }

    /// Its own properties, then the defaults of its class that those do not replace.
    ///
    /// An object that was stored through `saveobj` has only `any`, which is what that method returned.
    /// [`Record::fields`](crate::model::Record::fields) gives the fields of that instead.
    pub fn properties(&self) -> impl Iterator<Item = (&str, &Value)> {
        let (own, defaults) = (&self.record().properties, self.defaults());
        let replaced: HashSet<&str> = match defaults.names.len() {
            0 => HashSet::new(),
            _ => own.names.iter().map(|name| &**name).collect(),
        };
        let is_kept = move |(name, _): &(&str, _)| !replaced.contains(name);
        own.iter().chain(defaults.iter().filter(is_kept))
    }

    /// What `saveobj` returned, if the object was stored that way.
    pub fn saved_form(&self) -> Option<&Value> {
        let record = self.record();
        (record.saved_form).then(|| record.properties.get(Self::SAVED_FORM))?
    }

    /// The fields of the saved form, if that is one struct.
    pub(crate) fn saved_fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        let saved = self.saved_form().and_then(|saved| saved.as_struct().ok());
        let one = saved.filter(|saved| saved.len() == 1);
        one.into_iter().flat_map(|saved| saved.fields_of(0))
    }

    /// The defaults that apply to it.
    pub(crate) fn defaults(&self) -> &Properties {
        static NONE: LazyLock<Properties> = LazyLock::new(Properties::default);
        match self.saved_form() {
            Some(_) => &NONE,
            None => &self.class().defaults,
        }
    }

    /// One of its [`properties`](Self::properties), a field of its saved form, or a dynamic property.
    ///
    /// # Errors
    /// [`NotFound`](crate::ErrorKind::NotFound) if it has none of this name.
    pub fn property(&self, name: &str) -> Result<&Value> {
        let dynamic = || {
            Some(
                self.dynamic_properties()
                    .find(|(other, _)| other == name)?
                    .1,
            )
        };
        self.get(name).or_else(dynamic).ok_or_else(|| {
            let known = self.properties().chain(self.saved_fields());
            Error::no_such("property", name, known.map(|(name, _)| name))
        })
    }

    /// The properties that were added to this object alone, with `addprop`.
    pub fn dynamic_properties(&self) -> impl Iterator<Item = (std::borrow::Cow<'_, str>, &Value)> {
        self.dynamic_descriptions()
            .filter_map(Self::as_dynamic_property)
    }

    /// The property of a description that holds the value of a dynamic property.
    pub const DYNAMIC_VALUE: &str = mcos::DYNAMIC_VALUE;

    /// The name and the value of the dynamic property that this object describes, if it does.
    pub fn as_dynamic_property(&self) -> Option<(std::borrow::Cow<'_, str>, &Value)> {
        let name = self.get(mcos::DYNAMIC_NAME)?.to_text().ok()?;
        Some((name, self.get(Self::DYNAMIC_VALUE)?))
    }

    /// A property, a default, or a field of the saved form.
    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.record()
            .properties
            .get(name)
            .or_else(|| self.defaults().get(name))
            .or_else(|| Some(self.saved_fields().find(|(field, _)| *field == name)?.1))
    }

    /// The objects in which MATLAB describes its dynamic properties.
    pub fn dynamic_descriptions(&self) -> impl Iterator<Item = &Object> {
        self.record()
            .dynamic
            .iter()
            .filter_map(|value| value.as_object().ok())
    }

    /// The object with the data that its file kept outside it, or else itself.
    ///
    /// A Simulink `Dataset` that was streamed holds only the numbers of records. For one that was
    /// read from a file, this is the same dataset with its samples. It is what is compared and saved.
    pub fn completed(&self) -> &Self {
        match self.record().derived.get().map(|derived| &**derived) {
            Some(Value::Object(array)) => array.objects().iter().flatten().next().unwrap_or(self),
            _ => self,
        }
    }

    /// `whole` must hold no object of this one's table, which would then never be dropped.
    pub(crate) fn complete_with(&self, whole: Self) {
        self.record().derived.get_or_init(|| Box::new(whole.into()));
    }

    /// False while its [`ObjectGraph`](crate::ObjectGraph) is unfinished: it then looks empty.
    pub(crate) fn is_finished(&self) -> bool {
        self.table().0.get().is_some()
    }

    pub(crate) fn index_in_table(&self) -> usize {
        self.index
    }

    pub(crate) fn record(&self) -> &ObjectRecord {
        self.records().1
    }

    pub(crate) fn class(&self) -> &ClassRecord {
        self.records().0
    }

    fn records(&self) -> (&ClassRecord, &ObjectRecord) {
        static UNFINISHED: OnceLock<(ClassRecord, ObjectRecord)> = OnceLock::new();
        let Some(contents) = self.table().0.get() else {
            let (class, object) = UNFINISHED.get_or_init(Default::default);
            return (class, object);
        };
        let object = &contents.objects[self.index];
        (&contents.classes[object.class], object)
    }

    pub(super) fn table(&self) -> &ObjectTable {
        match &self.link {
            Link::Owning(table) => table,
            // SAFETY: an inner link is made only in a value that the table then owns and never
            // gives up while it is shared. So `self` was lent by the table, which outlives it.
            // The values that a dying table gives up are dropped without coming here.
            Link::Inner(table) => unsafe { &*table.as_ptr() },
        }
    }
}

impl Clone for Object {
    fn clone(&self) -> Self {
        let table = match &self.link {
            Link::Owning(table) => Arc::clone(table),
            Link::Inner(table) => table
                .upgrade()
                .expect("a table outlives the values it lends"),
        };
        Self {
            link: Link::Owning(table),
            index: self.index,
        }
    }
}

/// An array of objects, in column-major order. `None` is a deleted handle.
#[derive(Clone)]
pub struct ObjectArray(pub(crate) Box<Handles>);

#[derive(Clone)]
pub(crate) struct Handles {
    pub(crate) class_name: Arc<str>,
    pub(crate) class_place: ClassPlace,
    pub(crate) dims: Dims,
    pub(crate) objects: SmallVec<[Option<Object>; 1]>,
}

impl ObjectArray {
    /// An array of a class, whose elements may be of its subclasses.
    ///
    /// # Errors
    /// [`InvalidInput`](crate::ErrorKind::InvalidInput) if `dims` asks for another number of
    /// objects.
    pub fn new(
        class_name: &str,
        dims: &[usize],
        objects: impl IntoIterator<Item = impl Into<Option<Object>>>,
    ) -> Result<Self> {
        let objects: SmallVec<_> = objects.into_iter().map(Into::into).collect();
        let dims = Dims::holding(dims, objects.len())?;
        Ok(Self::from_parts(class_name.into(), dims, objects))
    }

    pub(crate) fn from_parts(
        class_name: Arc<str>,
        dims: Dims,
        objects: SmallVec<[Option<Object>; 1]>,
    ) -> Self {
        Self(Box::new(Handles {
            class_name,
            class_place: ClassPlace::default(),
            dims,
            objects,
        }))
    }

    pub(crate) fn scalar(class_name: Arc<str>, object: Object) -> Self {
        Self::from_parts(class_name, Dims::row(1), [Some(object)].into())
    }

    /// The class of the array, with its namespace.
    pub fn class_name(&self) -> &str {
        &self.0.class_name
    }

    /// The dimensions as stored. A `table` or a `string` array is one object, so 1×1.
    pub fn dims(&self) -> &[usize] {
        &self.0.dims
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.0.objects.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The elements.
    pub fn objects(&self) -> &[Option<Object>] {
        &self.0.objects
    }

    /// Lets go of the objects, and hands over the values of each table that dies with them.
    pub(super) fn release(&mut self, orphans: &mut Vec<Vec<Value>>) {
        self.0.class_place = ClassPlace::default();
        for object in mem::take(&mut self.0.objects).into_iter().flatten() {
            if let Link::Owning(table) = object.link
                && let Some(mut contents) = Arc::into_inner(table).and_then(|t| t.0.into_inner())
            {
                orphans.extend(contents.lists_mut().map(|list| mem::take(list).into_vec()));
            }
        }
    }
}

impl From<Object> for ObjectArray {
    fn from(object: Object) -> Self {
        Self::scalar(Arc::clone(&object.class().name), object)
    }
}
