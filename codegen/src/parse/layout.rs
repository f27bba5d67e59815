//! Structs, enums and variants.

use syn::{Attribute, Data, Fields, Ident, Variant};

use super::directives::{self, Parsed, Place};
use super::{Context, attributes};
use crate::error::{all, both, refuse};
use crate::model::{Direction, Directives, Kind, Layout, Record, Rule, Style, Ty};

impl Context<'_> {
    pub fn layout(&self) -> syn::Result<Layout> {
        let (input, attributes) = (&self.current.input, &self.current.attributes);
        let heads = self.current.heads.each_ref();
        let mapped = heads.map(|head| head.as_ref().is_some_and(|head| self.is_mapped(head)));
        let (fields, variants) = match &input.data {
            Data::Struct(data) => (&data.fields, Vec::new()),
            Data::Enum(data) if !data.variants.is_empty() => {
                (&Fields::Unit, data.variants.iter().collect())
            }
            _ => return refuse(&input.ident, "an enum needs a variant"),
        };
        let variants = variants.into_iter().map(|variant| {
            let Variant {
                ident,
                attrs,
                fields,
                ..
            } = variant;
            let mut record = self.record(ident, attrs, fields, Place::Variant, mapped)?;
            record.discriminant = variant.discriminant.clone().map(|(_, value)| value);
            Ok(record)
        });
        let record = self.record(&input.ident, &input.attrs, fields, Place::Type, mapped);
        let (mut record, variants) = both(record, all(variants))?;
        record.attrs = attributes.copied.clone();
        let whole = |head: &mut Directives, direction: Direction| {
            let is_mapped = mapped[direction as usize] && self.current.has(direction);
            is_mapped
                .then(|| self.whole_field(head, direction))
                .transpose()
        };
        let (read_as, written_as) = both(
            whole(&mut record.read, Direction::Read),
            whole(&mut record.write, Direction::Write),
        )?;
        let mut layout = Layout {
            module: self.current.module,
            record,
            kind: if variants.is_empty() {
                Kind::Struct
            } else {
                Kind::Enum
            },
            variants,
            readable: attributes.readable,
            writable: attributes.writable,
            try_from: attributes.try_from.clone(),
            generics: input.generics.clone(),
            read_as,
            written_as,
            is_in_macro: self.current.is_in_macro,
        };
        self.apply_repr(&mut layout)?;
        check_unit_variants(&layout)?;
        Ok(layout)
    }

    /// Whether the type is stored as another. On an enum of unit variants, `repr` is simpler.
    fn is_mapped(&self, head: &Directives) -> bool {
        let is_unit = |variant: &Variant| variant.fields == Fields::Unit;
        let is_numbered = matches!(&self.current.input.data, Data::Enum(data) if data.variants.iter().all(is_unit));
        head.map.is_some() || head.repr.is_some() && !is_numbered
    }

    /// The directives for reading, and those for writing.
    pub fn directives(&self, attrs: &[Attribute], place: Place) -> syn::Result<[Parsed; 2]> {
        let parse = |direction, own| match self.current.has(direction) {
            true => directives::parse(attrs, place, direction),
            // The attribute macros remove directives for the other direction; `derive` does not.
            false if self.current.attributes.rewrites_fields => Ok(Parsed::default()),
            false => match attrs.iter().find(|attr| attr.path().is_ident(own)) {
                Some(attr) => refuse(attr.path(), format!("`{own}` needs `#[binrw]` on its type")),
                None => Ok(Parsed::default()),
            },
        };
        both(parse(Direction::Read, "br"), parse(Direction::Write, "bw")).map(Into::into)
    }

    fn record(
        &self,
        name: &Ident,
        attrs: &[Attribute],
        fields: &Fields,
        place: Place,
        mapped: [bool; 2],
    ) -> syn::Result<Record> {
        let parsed = fields.iter().enumerate();
        let parsed = parsed.map(|(index, field)| self.field(index, field, mapped));
        let ([read, write], parsed) = both(self.directives(attrs, place), all(parsed))?;
        Ok(Record {
            name: name.clone(),
            attrs: attributes::copied(attrs),
            style: match fields {
                Fields::Named(_) => Style::Named,
                Fields::Unnamed(_) => Style::Tuple,
                Fields::Unit => Style::Unit,
            },
            read: read.directives,
            write: write.directives,
            fields: parsed,
            discriminant: None,
            number: None,
        })
    }

    fn apply_repr(&self, layout: &mut Layout) -> syn::Result<()> {
        let (read, write) = (&layout.record.read.repr, &layout.record.write.repr);
        let Some(repr) = read.as_ref().or(write.as_ref()) else {
            return Ok(());
        };
        if layout.readable && layout.writable && !layout.is_mapped() && read != write {
            return refuse(
                repr,
                "`repr` must be the same both ways: put it in `#[brw(…)]`",
            );
        }
        layout.kind = match self.ty(layout.module, repr) {
            Ok(Ty::Number(number)) if !number.name.starts_with('f') => Kind::Repr(number),
            _ => {
                return refuse(
                    repr,
                    "on an enum of unit variants, `repr` takes an integer type",
                );
            }
        };
        let mut next = Some(0);
        for variant in &mut layout.variants {
            if has_magic(variant) {
                return refuse(
                    &variant.name,
                    "a variant of a `repr` enum cannot have a magic",
                );
            }
            variant.number = match &variant.discriminant {
                Some(value) => self.scopes.evaluate(layout.module, value),
                None => next,
            };
            next = variant.number.and_then(|number| number.checked_add(1));
        }
        Ok(())
    }
}

fn has_magic(variant: &Record) -> bool {
    variant.read.magic.is_some() || variant.write.magic.is_some()
}

fn asserts(record: &Record) -> impl Iterator<Item = &Rule> {
    record.read.asserts.iter().chain(&record.write.asserts)
}

/// Rejects the directives on unit variants that binrw would ignore or reject.
fn check_unit_variants(layout: &Layout) -> syn::Result<()> {
    if layout.is_mapped() {
        return Ok(());
    }
    let by_magic = layout.has_only_unit_variants() && matches!(layout.kind, Kind::Enum);
    if by_magic && !layout.variants.iter().any(has_magic) {
        return refuse(
            layout.name(),
            "an enum of unit variants needs `repr`, or a `magic` on each",
        );
    }
    if layout.has_only_unit_variants()
        && let Some(rule) = asserts(&layout.record).next()
    {
        return refuse(
            &rule.condition,
            "an enum of unit variants cannot have an `assert`",
        );
    }
    for variant in layout.variants.iter().filter(|it| it.style == Style::Unit) {
        let has_order = variant.read.order.is_some() || variant.write.order.is_some();
        if has_order || asserts(variant).next().is_some() {
            return refuse(
                &variant.name,
                "a unit variant takes only `magic` and `pre_assert`",
            );
        }
        if by_magic && variant.read.magic.is_none() && !variant.read.pre_asserts.is_empty() {
            let message = "among unit variants, `pre_assert` has no effect without a `magic`";
            return refuse(&variant.name, message);
        }
    }
    Ok(())
}
