//! Reaching the record of a class without an object of it.
//!
//! A file has defaults even for a class that only an array names: an empty array, an array of
//! subclasses, or an enumeration. They mean nothing to the value, but a copy has them too.

use super::{ClassRecord, Object};

/// Where the file that an array was read from has the array's class.
#[derive(Clone, Default)]
pub(crate) struct ClassPlace {
    /// Only for its table. `None` in that table's own values, which would keep it alive for ever.
    anchor: Option<Object>,
    index: usize,
}

/// A class, and the table that it is in.
#[derive(Clone, Copy)]
pub(crate) struct PlacedClass<'a> {
    pub(crate) record: &'a ClassRecord,
    anchor: &'a Object,
    index: usize,
}

impl ClassPlace {
    /// The class at `index` in the table of `anchor`, which need not be a real object.
    pub(crate) fn new(anchor: Object, index: usize) -> Self {
        let anchor = anchor.is_finished().then_some(anchor);
        Self { anchor, index }
    }

    /// The class, if it is there under this name. `holder` is that of the object around the array.
    pub(crate) fn find<'a>(
        &'a self,
        name: &str,
        holder: Option<PlacedClass<'a>>,
    ) -> Option<PlacedClass<'a>> {
        let anchor = self.anchor.as_ref().or(holder.map(|class| class.anchor))?;
        let (index, classes) = (self.index, &anchor.table().0.get()?.classes);
        let record = classes.get(index).filter(|class| *class.name == *name)?;
        Some(PlacedClass {
            record,
            anchor,
            index,
        })
    }
}

impl<'a> PlacedClass<'a> {
    pub(crate) fn of(object: &'a Object) -> Self {
        Self {
            record: object.class(),
            anchor: object,
            index: object.record().class,
        }
    }

    /// A place that keeps the table alive.
    pub(crate) fn to_place(self) -> ClassPlace {
        ClassPlace::new(self.anchor.clone(), self.index)
    }
}
