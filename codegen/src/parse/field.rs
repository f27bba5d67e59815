//! Fields: which have bytes, and of what type those are.

use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse_quote;

use super::directives::{Parsed, Place};
use super::{Context, attributes};
use crate::error::{both, refuse};
use crate::model::{Direction, Directives, Field, Ty, Value};

impl Context<'_> {
    /// `mapped` says, for reading and for writing, whether a `map` on the type bypasses its fields.
    pub fn field(&self, index: usize, field: &syn::Field, mapped: [bool; 2]) -> syn::Result<Field> {
        let derived = &self.current.attributes;
        let [mut read, mut write] = self.directives(&field.attrs, Place::Field)?;
        let temp = read.directives.temp || write.directives.value.calculation().is_some();
        if temp && !derived.rewrites_fields {
            let message = "`temp` and `bw(calc)` need `#[binrw]` in place of `derive`";
            return refuse(field, message);
        }
        if temp && write.directives.value.is_read() {
            if derived.writes_temps {
                let message = "a `temp` field needs `bw(calc = …)` or `bw(ignore)`";
                return refuse(&field.ty, message);
            }
            write.directives.value = Value::Ignored;
        }
        for (side, is_mapped) in [&mut read, &mut write].into_iter().zip(mapped) {
            if is_mapped {
                let asserts = std::mem::take(&mut side.directives.asserts);
                *side = Parsed::default();
                (side.directives.asserts, side.directives.value) = (asserts, Value::Ignored);
            }
        }
        let name = field.ident.clone();
        Ok(Field {
            label: name
                .as_ref()
                .map_or(index.to_string(), |name| name.unraw().to_string()),
            name: name.unwrap_or_else(|| format_ident!("self_{index}")),
            attrs: attributes::copied(&field.attrs),
            temp,
            ..self.typed_field(&field.ty, read, write)?
        })
    }

    /// The field that stands for the whole type, in the direction in which the type has a `map`.
    /// It takes that over from `head`.
    pub fn whole_field(&self, head: &mut Directives, direction: Direction) -> syn::Result<Field> {
        let (mut own, mut other) = (Parsed::default(), Parsed::default());
        other.directives.value = Value::Ignored;
        // binrw passes the type's arguments on, except through a plain `map`.
        let is_plain = head.map.as_ref().is_some_and(|map| !map.is_fallible);
        if direction == Direction::Read && !is_plain && !head.imports.is_empty() {
            own.args = super::arguments::Args::passing_on(head);
        }
        (own.directives.map, own.directives.repr) = (head.map.take(), head.repr.take());
        let declared = parse_quote!(Self);
        let field = match direction {
            Direction::Read => self.typed_field(&declared, own, other)?,
            Direction::Write => self.typed_field(&declared, other, own)?,
        };
        Ok(Field {
            ty: Ty::Other(Box::new(declared)),
            ..field
        })
    }

    fn typed_field(&self, declared: &syn::Type, read: Parsed, write: Parsed) -> syn::Result<Field> {
        let own = self.ty(self.current.module, declared);
        let (read, write) = both(
            self.side(read, Direction::Read, &own, declared),
            self.side(write, Direction::Write, &own, declared),
        )?;
        let other = || Ty::Other(Box::new(declared.clone()));
        let is_stored = read.1 || write.1;
        Ok(Field {
            name: format_ident!("stored"),
            label: "stored".into(),
            attrs: Vec::new(),
            ty: match own {
                Ok(ty) if is_stored || !ty.is_foreign() && !ty.has_pointer() => ty,
                _ => other(),
            },
            temp: false,
            read: read.0,
            write: write.0,
        })
    }

    /// The directives for one direction, and whether it stores the field as its own type.
    fn side(
        &self,
        mut parsed: Parsed,
        direction: Direction,
        own: &syn::Result<Ty>,
        declared: &syn::Type,
    ) -> syn::Result<(Directives, bool)> {
        let has_bytes = parsed.directives.value.has_bytes(direction);
        let mut stored = self.mapped_type(&mut parsed, direction)?;
        if !has_bytes || !self.current.has(direction) {
            parsed.directives.stored = stored.map(|ty| Ty::Other(Box::new(ty.as_written())));
            return Ok((parsed.directives, false));
        }
        if let Some(ty) = stored.as_ref().or(own.as_ref().ok()) {
            stored = self.apply_helper(&mut parsed, ty).or(stored);
        }
        if matches!(parsed.directives.value, Value::Function(_)) {
            let ty = stored.map_or(declared.clone(), |ty| ty.as_written());
            stored = Some(Ty::Other(Box::new(ty)));
        }
        let mut ty = stored.clone().map_or(own.clone(), Ok)?;
        let was_foreign = ty.levels().position(|ty| matches!(ty, Ty::Foreign(_)));
        let mut directives = self.bind(parsed, direction, &mut ty, declared)?;
        let is_foreign = ty.levels().position(|ty| matches!(ty, Ty::Foreign(_)));
        let is_own = stored.is_none() && was_foreign == is_foreign;
        directives.stored = (!is_own).then_some(ty);
        Ok((directives, is_own))
    }
}
