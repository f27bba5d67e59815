//! Objects and maps, which have an identity.
//!
//! Each is added to the graph empty and filled later. So cycles close, and a long chain needs no stack.

use mat_runtime::views::{Dictionary, Map, StringArray, template};
use mat_runtime::{CellArray, DenseArray, Object, ObjectArray, Value};

use super::Saver;
use crate::errors::Outcome;
use crate::tape::{Tag, with_class};

impl Saver {
    pub(super) fn handle(&mut self, tag: Tag) -> Outcome<Value> {
        let number = self.tape.count();
        if number == self.handles.len() {
            self.handles.push((tag, self.graph.add(&self.tape.text()?)));
        }
        self.handles_met += 1;
        Ok(self.handles[number].1.clone())
    }

    pub(super) fn objects(&mut self) -> Outcome<ObjectArray> {
        let (dims, class) = (self.tape.size(), self.tape.text()?);
        let mut objects = Vec::new();
        for _ in 0..dims.iter().product() {
            let handle = self.optional_value()?;
            objects.push(handle.as_ref().map(Value::as_object).transpose()?.cloned());
        }
        Ok(ObjectArray::new(&class, &dims, objects)?)
    }

    pub(super) fn fill_handles(&mut self) -> Outcome {
        let mut filled = 0;
        while let Some((tag, handle)) = self.handles.get(filled).cloned() {
            self.has_enclosed_handles = false;
            match tag {
                Tag::Map => self.entries(&handle),
                _ => self.properties(&handle),
            }
            .map_err(|failure| failure.within(&format!("<{}>", handle.class_name())))?;
            filled += 1;
        }
        Ok(())
    }

    fn properties(&mut self, handle: &Value) -> Outcome {
        let is_saved_form = self.tape.flag();
        for name in self.tape.texts()? {
            let value = self.value()?;
            self.set(handle, Some(&*name).filter(|_| !is_saved_form), value)?;
        }
        for _ in 0..self.tape.count() {
            let description = self.value()?;
            self.graph.add_dynamic(handle, description)?;
        }
        Ok(())
    }

    /// Sets a property, or without a name the saved form.
    fn set(&mut self, handle: &Value, name: Option<&str>, mut value: Value) -> Outcome {
        if self.has_enclosed_handles {
            self.graph.absorb(&mut value);
        }
        Ok(match name {
            Some(name) => self.graph.set(handle, name, value),
            None => self.graph.set_saved_form(handle, value),
        }?)
    }

    fn entries(&mut self, handle: &Value) -> Outcome {
        let (is_dictionary, model) = (self.tape.flag(), self.tape.template()?);
        let count = self.tape.count();
        let (keys, values) = (self.values(count)?, self.values(count)?);
        let mut built = match is_dictionary {
            true if count == 0 => Dictionary::default().into(),
            true => {
                let side = |at: usize| Some(&model.as_ref()?.as_cell().ok()?.cells()[at]);
                Dictionary::new(column(keys, side(0))?, column(values, side(1))?)?.into()
            }
            false => Map::new(keys.into_iter().zip(values))?.into(),
        };
        if let Some(model) = &model {
            built = template::restore(built, model, None, false)?;
        }
        let built: &Object = built.as_object()?;
        for (name, value) in built.properties() {
            let name = Some(name).filter(|_| built.saved_form().is_none());
            self.set(handle, name, value.clone())?;
        }
        Ok(())
    }
}

/// The keys or the values of a dictionary: numbers of one class, strings, or else cells.
fn column(items: Vec<Value>, model: Option<&Value>) -> Outcome<Value> {
    let dims = [items.len(), 1];
    if !matches!(model, Some(Value::Cell(_))) {
        let texts = items.iter().map(|item| item.to_text().ok().map(Some));
        if let Some(texts) = Option::<Vec<_>>::from_iter(texts) {
            return Ok(StringArray::new(&dims, texts)?.into());
        }
        with_class!(items[0].class(), T => {
            let only = |item: &Value| Some(<[T; 1]>::try_from(item.as_slice::<T>().ok()?).ok()?[0]);
            if let Some(numbers) = Option::<Vec<T>>::from_iter(items.iter().map(only)) {
                return Ok(DenseArray::new(&dims, numbers)?.into());
            }
        });
    }
    Ok(CellArray::new(&dims, items)?.into())
}
