//! The deserializers: of a part of an array, of a value, and of variables.

use std::collections::HashSet;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::access::{Entries, field, owned_field};
use super::fault::{Fault, Result};
use super::part::SubArray;
use super::scope::Scope;
use crate::base::{ElementType, Error, Number, NumbersRef};
use crate::model::{Array, Meaning, Scalar};
use crate::value::{Value, Workspace};

/// The fields of `std::time::Duration`.
const DURATION_FIELDS: [&str; 2] = ["secs", "nanos"];

impl<'de> SubArray<'_> {
    /// A whole double is an integer, so that one can be filled from what serde has buffered.
    fn visit_number<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let real = match self.parts() {
            Some((_, Some(_))) => return self.deserialize_tuple(2, visitor),
            Some((real, None)) if real.element == ElementType::Bool => {
                return self.deserialize_bool(visitor);
            }
            parts => parts.and_then(|(real, _)| real.get(0)),
        };
        match real {
            Some(Number::Float(x)) if x.fract() != 0.0 || x.abs() > 2f64.powi(53) => {
                visitor.visit_f64(x)
            }
            Some(Number::Float(x)) if x == 0.0 && x.is_sign_negative() => visitor.visit_f64(x),
            Some(number) if number.to_f64() < 0.0 => self.deserialize_i64(visitor),
            _ => self.deserialize_u64(visitor),
        }
    }

    fn duration_fields(&self) -> Result<Entries<'_>> {
        let seconds = std::time::Duration::try_from_secs_f64(self.number()?);
        let duration = seconds.map_err(Error::mismatch)?;
        let values = [duration.as_secs().into(), duration.subsec_nanos().into()];
        let fields = DURATION_FIELDS.into_iter().zip(values);
        Ok(Entries::new(fields.map(owned_field), self.scope))
    }

    fn deeper(mut self) -> Result<Self> {
        self.scope = self.scope.deeper()?;
        Ok(self)
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident),*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            visitor.$visit(self.number()?)
        }
    )*};
}

/// Methods that are another under a second name.
macro_rules! alike {
    ($($method:ident($($unused:ty),*) => $other:ident),*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Result<V::Value> {
            self.$other(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for SubArray<'_> {
    type Error = Fault;

    numbers!(
        deserialize_bool => visit_bool, deserialize_f64 => visit_f64,
        deserialize_i8 => visit_i8, deserialize_i16 => visit_i16, deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64, deserialize_u8 => visit_u8, deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32, deserialize_u64 => visit_u64
    );

    alike!(
        deserialize_i128() => deserialize_any, deserialize_u128() => deserialize_any,
        deserialize_char() => deserialize_str, deserialize_string() => deserialize_str,
        deserialize_identifier() => deserialize_str, deserialize_bytes() => deserialize_byte_buf,
        deserialize_unit_struct(&'static str) => deserialize_unit
    );

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.decoded.meaning {
            _ if self.has_members() => self.deserialize_map(visitor),
            Meaning::Array(Array::Numbers(array)) if array.dims() == [0, 0] => visitor.visit_unit(),
            Meaning::Array(Array::Characters(_)) if self.count <= 1 => {
                self.deserialize_str(visitor)
            }
            Meaning::Table(_) if !self.is_whole() => self.deserialize_map(visitor),
            Meaning::Table(_) | Meaning::Array(Array::Values(_)) => self.visit_list(visitor),
            _ if self.count != 1 => self.visit_list(visitor),
            Meaning::Array(Array::Numbers(_)) | Meaning::Scalar(Scalar::Number(_)) => {
                self.visit_number(visitor)
            }
            _ if self.is_missing() => visitor.visit_unit(),
            Meaning::Array(array) if array.has_element_text() => self.deserialize_str(visitor),
            Meaning::Array(Array::Functions(_)) | Meaning::Text(_) => self.deserialize_str(visitor),
            _ => match self.substitute() {
                Some(saved) => saved.deserialize_any(visitor),
                None => self.deserialize_map(visitor),
            },
        }
    }

    /// MATLAB's numbers are doubles unless someone says otherwise, so 0.1 must fill an `f32`.
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.number::<f64>() {
            Ok(number) if (number as f32).is_finite() => visitor.visit_f32(number as f32),
            _ => visitor.visit_f32(self.number()?),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(&self.text()?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_byte_buf(serde::Deserialize::deserialize(self)?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_missing() {
            return visitor.visit_none();
        }
        visitor.visit_some(self.deeper()?)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.is_missing() {
            return visitor.visit_unit();
        }
        Err(self.unexpected("[]"))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(self.deeper()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.widened().visit_list(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        let (2, Some((real, Some(imag)))) = (length, self.parts()) else {
            return self.deserialize_seq(visitor);
        };
        let bytes = &[real.bytes, imag.bytes].concat();
        let pair = Value::row(NumbersRef { bytes, ..real }.to_numbers()?);
        Whole(&pair, self.scope).deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if let Some(other) = self.substitute() {
            return other.deserialize_struct(name, fields, visitor);
        }
        if fields == DURATION_FIELDS && matches!(self.array(), Some(Array::Durations(_))) {
            return visitor.visit_map(self.duration_fields()?);
        }
        let entries = self
            .entries(fields)
            .ok_or_else(|| self.unexpected("one struct or object"))?;
        visitor
            .visit_map(entries)
            .map_err(|fault| match self.entries(fields) {
                Some(entries) => entries.suggest("field", fields, fault),
                None => fault,
            })
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        if let Some(other) = self.substitute() {
            return other.deserialize_enum(name, variants, visitor);
        }
        if !matches!(self.array(), Some(Array::Records(_))) {
            return visitor.visit_enum(self.text()?.into_deserializer());
        }
        let only = self.entries(&[]).and_then(Entries::into_variant);
        let only =
            only.ok_or_else(|| self.unexpected("a struct whose one field names a variant"))?;
        visitor.visit_enum(MapAccessDeserializer::new(only))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

/// A value, which is not looked at until it is asked for: serde may only want to skip it.
pub(super) struct Whole<'a>(pub(super) &'a Value, pub(super) Scope<'a>);

macro_rules! opened {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            self.1.open(self.0, |part| part.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for Whole<'_> {
    type Error = Fault;

    opened! {
        deserialize_any() deserialize_bool() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_char() deserialize_str() deserialize_string() deserialize_identifier()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_tuple(length: usize)
        deserialize_unit_struct(name: &'static str) deserialize_newtype_struct(name: &'static str)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }
}

/// Variables, as a map.
pub(super) struct Variables<'a>(pub(super) &'a Workspace, pub(super) Scope<'a>);

impl<'a> Variables<'a> {
    /// Of a repeated name only the last counts, as in MATLAB.
    fn entries(&self) -> Entries<'a> {
        let mut seen = HashSet::new();
        let last = Vec::from_iter(self.0.iter().rev().filter(|v| seen.insert(v.name())));
        let fields = last.into_iter().rev().map(|v| (v.name(), v.value()));
        Entries::new(fields.map(field), self.1)
    }
}

impl<'de> Deserializer<'de> for Variables<'_> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_map(self.entries())
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let filled = visitor.visit_map(self.entries());
        filled.map_err(|fault| self.entries().suggest("variable", fields, fault))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_newtype_struct(Self(self.0, self.1.deeper()?))
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}
