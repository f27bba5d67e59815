//! Turns `Vec<u8>` into a payload, other `Vec`s of numbers into lists, and `NullString` into bytes.
//!
//! That is done only where the spec's own code can be adapted to it. A layout that is *pinned*
//! keeps its types as they are written, and so does every layout inside it.

use std::collections::BTreeSet;

use super::attributes::{STANDARD_DERIVES, derives};
use crate::model::{Field, LayoutId, Spec, Ty, Value};
use crate::syntax::{is_among, last_name};

pub fn apply(spec: &mut Spec, pins_all: bool) {
    let mut pinned: BTreeSet<_> = match pins_all {
        true => (0..spec.layouts.len()).collect(),
        false => used_as_written(spec),
    };
    pinned.extend(with_own_derivable_trait(spec));
    for id in pinned.clone() {
        pinned.extend(spec.with_contained(id, |_| true));
    }
    for (id, layout) in spec.layouts.iter_mut().enumerate() {
        let records = std::iter::once(&mut layout.record).chain(&mut layout.variants);
        let fields = records.flat_map(|record| &mut record.fields);
        for field in fields
            .chain(&mut layout.read_as)
            .chain(&mut layout.written_as)
        {
            let stays = pinned.contains(&id) || is_seen_as_written(field) || field.ty.has_pointer();
            if stays {
                let stored = field.read.stored.iter_mut().chain(&mut field.write.stored);
                for leaf in stored.chain([&mut field.ty]).map(Ty::leaf_mut) {
                    if matches!(leaf, Ty::Text) {
                        *leaf = Ty::NullString;
                    }
                }
            } else if is_only_read(field) {
                field.ty = specialised(field.ty.clone());
            }
        }
    }
}

/// Whether a function of the spec takes or gives the field's value.
fn is_seen_as_written(field: &Field) -> bool {
    let is_converted = [&field.read, &field.write].iter().any(|side| {
        let is_tested = matches!(side.value, Value::Function(_) | Value::Until { .. });
        side.stored.is_some() || side.map_stream.is_some() || side.is_attempt || is_tested
    });
    is_converted || field.ty.is_foreign()
}

/// If an expression in the spec computes the field, its type must stay that expression's.
fn is_only_read(field: &Field) -> bool {
    let supplied = [&field.read, &field.write].iter().any(|side| {
        let condition = side.condition.as_ref();
        condition.is_some_and(|condition| condition.otherwise.is_some())
    });
    !field.temp && !supplied && field.read.value.is_read()
}

fn used_as_written(spec: &Spec) -> BTreeSet<LayoutId> {
    let mut pinned = BTreeSet::new();
    for (id, layout) in spec.layouts.iter().enumerate() {
        let heads = [&layout.record.read, &layout.record.write];
        if layout.is_mapped() || heads.iter().any(|head| head.map_stream.is_some()) {
            pinned.insert(id);
        }
        let fields = layout.fields().filter(|field| is_seen_as_written(field));
        for ty in fields.flat_map(Field::types) {
            pinned.extend(ty.layout());
            if let Ty::Foreign(ty) | Ty::Other(ty) = ty.leaf() {
                pinned.extend(spec.scopes.layouts_in(layout.module, ty));
            }
        }
    }
    pinned
}

/// The layouts that implement a trait such as `Debug` by hand, inside one that derives it. The
/// derive would need the trait for every `B`, and the hand-written one is for `Vec<u8>`.
fn with_own_derivable_trait(spec: &Spec) -> Vec<LayoutId> {
    let is_needed = |inner: LayoutId, name: &str| {
        spec.layouts.iter().any(|outer| {
            let holds = |field: &Field| !field.temp && field.ty.layout() == Some(inner);
            derives(&outer.record.attrs, name) && outer.fields().any(holds)
        })
    };
    let pinned = spec.implementations().filter_map(|(module, block)| {
        let name = last_name(&block.trait_.as_ref()?.1);
        let owner = spec.scopes.owner_of(module, block)?;
        let has_payload = |id: LayoutId| {
            let becomes_payload =
                |field: &Field| matches!(specialised(field.ty.clone()).leaf(), Ty::Payload);
            spec.layouts[id]
                .fields()
                .any(|field| is_only_read(field) && becomes_payload(field))
        };
        let mut inside = spec.with_contained(owner, |field| !field.temp).into_iter();
        let is_derivable = is_among(STANDARD_DERIVES, &name);
        (is_derivable && is_needed(owner, &name) && inside.any(has_payload)).then_some(owner)
    });
    pinned.collect()
}

fn specialised(ty: Ty) -> Ty {
    let inner = |ty: Box<Ty>| Box::new(specialised(*ty));
    match ty {
        Ty::Vec(item) => match *item {
            _ if item.is_byte() => Ty::Payload,
            Ty::Number(number) => Ty::List(number),
            _ => Ty::Vec(inner(item)),
        },
        Ty::Array(item, length) => Ty::Array(inner(item), length),
        Ty::Option(item) => Ty::Option(inner(item)),
        Ty::Box(item) => Ty::Box(inner(item)),
        other => other,
    }
}
