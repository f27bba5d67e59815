//! The serializer.

use std::borrow::Cow;

use serde::ser::{self, Serialize};

use super::access::key_step;
use super::build::{Item, List, OpenStruct};
use super::fault::{self, Fault, Result};
use crate::base::{Error, NumbersRef, names};
use crate::value::{CellArray, Value};
use crate::views::Map;

#[derive(Clone, Copy, Default)]
pub(super) struct Serializer {
    depth: usize,
}

impl Serializer {
    #[inline]
    fn inner<T: Serialize + ?Sized>(self, source: &T) -> Result<Item> {
        let depth = fault::deeper(self.depth)?;
        source.serialize(Self { depth })
    }

    fn value<T: Serialize + ?Sized>(
        self,
        source: &T,
        step: impl FnOnce() -> String,
    ) -> Result<Value> {
        let value = self.inner(source).and_then(|item| Ok(item.into_value()?));
        value.map_err(|fault| fault.within(step(), self.depth))
    }

    fn start<T: Default>(self, variant: Option<&'static str>) -> Result<Compound<T>> {
        Ok(Compound {
            serializer: self,
            variant,
            parts: T::default(),
        })
    }
}

/// A struct whose one field is named for an enum's variant.
fn tagged(variant: &'static str, value: Value) -> Item {
    let (names, values) = (vec![variant.into()], vec![value]);
    Item::Record(OpenStruct { names, values })
}

macro_rules! numbers {
    ($($method:ident($type:ty))*) => {$(
        #[inline]
        fn $method(self, number: $type) -> Result<Item> {
            Ok(Item::number(number))
        }
    )*};
}

impl ser::Serializer for Serializer {
    type Ok = Item;
    type Error = Fault;
    type SerializeSeq = Compound<List>;
    type SerializeTuple = Compound<List>;
    type SerializeTupleStruct = Compound<List>;
    type SerializeTupleVariant = Compound<List>;
    type SerializeMap = Compound<[Vec<Value>; 2]>;
    type SerializeStruct = Compound<OpenStruct>;
    type SerializeStructVariant = Compound<OpenStruct>;

    numbers! {
        serialize_bool(bool) serialize_f32(f32) serialize_f64(f64)
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64)
    }

    fn serialize_i128(self, number: i128) -> Result<Item> {
        self.serialize_i64(number.try_into().map_err(|_| too_wide(number))?)
    }

    fn serialize_u128(self, number: u128) -> Result<Item> {
        self.serialize_u64(number.try_into().map_err(|_| too_wide(number))?)
    }

    fn serialize_char(self, letter: char) -> Result<Item> {
        Ok(Item::other(letter))
    }

    fn serialize_str(self, text: &str) -> Result<Item> {
        Ok(Item::other(text))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Item> {
        Ok(Item::numbers(vec![bytes.len()], NumbersRef::new(bytes)))
    }

    fn serialize_none(self) -> Result<Item> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, source: &T) -> Result<Item> {
        Ok(match self.inner(source)? {
            // An empty list would read back as `None`; `{}` does not.
            Item::Other(list) if list.dims() == [1, 0] => {
                Item::other(CellArray::new(&[0, 0], Vec::new())?)
            }
            item => item,
        })
    }

    fn serialize_unit(self) -> Result<Item> {
        Ok(Item::other(Value::default()))
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<Item> {
        self.serialize_unit()
    }

    fn serialize_unit_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
    ) -> Result<Item> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        source: &T,
    ) -> Result<Item> {
        self.inner(source)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        source: &T,
    ) -> Result<Item> {
        let value = self.value(source, || format!(".{variant}"))?;
        Ok(tagged(variant, value))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<List>> {
        self.start(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound<List>> {
        self.start(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Compound<List>> {
        self.start(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<List>> {
        self.start(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self::SerializeMap> {
        self.start(None)
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Compound<OpenStruct>> {
        self.start(None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<OpenStruct>> {
        self.start(Some(variant))
    }
}

fn too_wide(number: impl std::fmt::Display) -> Error {
    Error::unsupported(format!(
        "{number} does not fit in 64 bits, MATLAB's widest integers"
    ))
}

/// A list, a struct or a map that is being filled, perhaps as an enum's variant.
pub(super) struct Compound<T> {
    serializer: Serializer,
    variant: Option<&'static str>,
    parts: T,
}

impl<T> Compound<T> {
    fn variant_step(&self) -> String {
        self.variant
            .map_or_else(String::new, |variant| format!(".{variant}"))
    }

    fn finish(self, join: impl FnOnce(T) -> crate::base::Result<Item>) -> Result<Item> {
        let item = join(self.parts)?;
        Ok(match self.variant {
            Some(variant) => tagged(variant, item.into_value()?),
            None => item,
        })
    }
}

macro_rules! lists {
    ($($trait:ident::$method:ident),*) => {$(
        impl ser::$trait for Compound<List> {
            type Ok = Item;
            type Error = Fault;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, source: &T) -> Result<()> {
                let item = self.serializer.inner(source).map_err(|fault| {
                    let step = format!("{}({})", self.variant_step(), self.parts.len() + 1);
                    fault.within(step, self.serializer.depth)
                })?;
                self.parts.push(item);
                Ok(())
            }

            fn end(self) -> Result<Item> {
                self.finish(List::finish)
            }
        }
    )*};
}

lists!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

macro_rules! records {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Compound<OpenStruct> {
            type Ok = Item;
            type Error = Fault;

            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                source: &T,
            ) -> Result<()> {
                let step = || format!("{}.{name}", self.variant_step());
                let value = self.serializer.value(source, step)?;
                self.parts.names.push(name.into());
                self.parts.values.push(value);
                Ok(())
            }

            fn end(self) -> Result<Item> {
                self.finish(|record| Ok(Item::Record(record)))
            }
        }
    )*};
}

records!(SerializeStruct, SerializeStructVariant);

/// The parts are the keys and the values.
impl ser::SerializeMap for Compound<[Vec<Value>; 2]> {
    type Ok = Item;
    type Error = Fault;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.parts[0].push(self.serializer.value(key, String::new)?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, source: &T) -> Result<()> {
        let [keys, values] = &mut self.parts;
        let step = |key| field_name(key).map_or_else(|| key_step(key), |name| format!(".{name}"));
        let last_step = || keys.last().map(step).unwrap_or_default();
        values.push(self.serializer.value(source, last_step)?);
        Ok(())
    }

    fn end(self) -> Result<Item> {
        self.finish(
            |[keys, values]| match keys.iter().map(field_name).collect() {
                Some(names) => Ok(Item::Record(OpenStruct { names, values })),
                None => Map::new(keys.into_iter().zip(values)).map(Item::other),
            },
        )
    }
}

fn field_name(key: &Value) -> Option<Cow<'static, str>> {
    let name = key.to_text().ok()?;
    names::check(&name, "field").ok()?;
    Some(name.into_owned().into())
}
