//! Objects and maps, which have an identity.
//!
//! Each is made empty and filled later. So cycles close, and a long chain needs no stack.

use std::borrow::Cow;
use std::ptr;

use mat_runtime::model::Meaning;
use mat_runtime::views::template;
use mat_runtime::{DenseArray, Object, Value};

use super::Loader;
use crate::errors::Outcome;
use crate::tape::{Recorder, Tag};

impl Loader {
    pub(super) fn objects(&mut self, value: &Value) -> Outcome {
        let Value::Object(array) = value else {
            unreachable!("only objects have no view");
        };
        if let ([1, 1], [Some(only)]) = (array.dims(), array.objects())
            && only.class_name() == array.class_name()
        {
            self.handle(Tag::Object, only);
            return Ok(());
        }
        self.tape
            .tag(Tag::Objects)
            .size(array.dims())
            .text(array.class_name());
        for object in array.objects() {
            self.tape.number(object.is_some());
            if let Some(object) = object {
                self.handle(Tag::Object, object);
            }
        }
        Ok(())
    }

    pub(super) fn map(&mut self, value: &Value) -> Outcome {
        self.handle(Tag::Map, value.as_object()?);
        Ok(())
    }

    /// The class follows the number of one that is new.
    fn handle(&mut self, tag: Tag, object: &Object) {
        let (object, next) = (object.completed(), self.handles.len());
        let number = *self.numbers.entry(object.id()).or_insert(next);
        self.tape.tag(tag).count(number);
        if number == next {
            self.tape.text(object.class_name());
            self.handles.push((tag, object.clone()));
        }
    }

    /// Adds the contents of the handles that were met, and of those that they lead to.
    pub(crate) fn finish(mut self) -> Outcome<Recorder> {
        let (mut filled, mut with_members) = (0, 0);
        // Members come after all properties, since they may stand for those of other objects.
        while with_members < self.handles.len() {
            if let Some((tag, object)) = self.handles.get(filled).cloned() {
                match tag {
                    Tag::Map => self.entries(&object.into())?,
                    _ => self.properties(&object)?,
                }
                filled += 1;
            } else {
                if let (Tag::Object, object) = self.handles[with_members].clone() {
                    self.members(&object.into())?;
                }
                with_members += 1;
            }
        }
        self.tape.texts(&self.warnings);
        Ok(self.tape)
    }

    fn entries(&mut self, value: &Value) -> Outcome {
        let Meaning::Map(map) = Meaning::of_array(value)? else {
            unreachable!("it was a map when it was met");
        };
        self.tape
            .template(template::of(value).as_ref())
            .count(map.len());
        for (key, value) in map.unwrapped() {
            self.value(&key)?;
            self.value(&value)?;
        }
        Ok(())
    }

    fn properties(&mut self, object: &Object) -> Outcome {
        let names = Vec::from_iter(object.properties().map(|(name, _)| name.to_owned()));
        self.tape
            .number(object.saved_form().is_some())
            .texts(&names);
        self.is_remembering = true;
        for (_, value) in object.properties() {
            self.value(value)?;
        }
        self.is_remembering = false;
        self.tape.count(object.dynamic_descriptions().count());
        for description in object.dynamic_descriptions() {
            self.handle(Tag::Object, description);
        }
        Ok(())
    }

    /// The names that MATLAB shows for what an object stores deeper down, such as `sys.A`.
    fn members(&mut self, value: &Value) -> Outcome {
        let times: Value;
        let (mut named, mut elements) = (Vec::<(Cow<'_, str>, &Value)>::new(), Vec::new());
        match Meaning::of_array(value) {
            Ok(Meaning::Record(record)) => {
                named.extend(record.members());
                elements.extend(record.elements().into_iter().flatten());
            }
            Ok(Meaning::Signal(signal)) => {
                times =
                    DenseArray::new(&[signal.times().len(), 1], signal.times().to_vec())?.into();
                named.extend([("Time".into(), &times), ("Data".into(), signal.data())]);
            }
            _ => {}
        }
        named.extend(value.as_object()?.dynamic_properties());
        self.tape.count(named.len());
        for (name, value) in named {
            self.tape.text(&*name);
            self.member(value)?;
        }
        self.tape.count(elements.len());
        elements
            .into_iter()
            .try_for_each(|element| self.member(element))
    }

    fn member(&mut self, value: &Value) -> Outcome {
        match self.remembered.get(&ptr::from_ref(value)) {
            Some(number) => _ = self.tape.tag(Tag::Recalled).count(*number),
            None => self.value(value)?,
        }
        Ok(())
    }
}
