//! Properties computed from the model: sizes, recursion, and which types hold payloads.

use std::collections::BTreeSet;

use crate::model::{Directives, Field, Kind, LayoutId, Pad, Record, Spec, Ty, Value};

/// A function or a method of the spec.
pub struct Function<'a> {
    pub module: usize,
    /// The binrw type that it is a method of.
    pub owner: Option<LayoutId>,
    pub signature: &'a syn::Signature,
    pub body: &'a syn::Block,
}

impl Spec {
    /// Every function and method.
    pub fn functions(&self) -> Vec<Function<'_>> {
        let mut all = Vec::new();
        for (module, item) in self.plain_items() {
            let mut add = |owner, signature, body| {
                all.push(Function {
                    module,
                    owner,
                    signature,
                    body,
                })
            };
            match item {
                syn::Item::Fn(function) => add(None, &function.sig, &*function.block),
                syn::Item::Impl(block) => {
                    for member in &block.items {
                        if let syn::ImplItem::Fn(method) = member {
                            add(
                                self.scopes.owner_of(module, block),
                                &method.sig,
                                &method.block,
                            );
                        }
                    }
                }
                _ => {}
            }
        }
        all
    }

    /// Whether reading, or writing, a type or one inside it may leave the path from front to back.
    pub fn seeks(&self, id: LayoutId, reading: bool) -> bool {
        let (mut seen, mut pending) = (BTreeSet::from([id]), vec![id]);
        while let Some(id) = pending.pop() {
            let head = &self.layouts[id].record;
            if if reading { &head.read } else { &head.write }.seeks() {
                return true;
            }
            for field in self.layouts[id].fields() {
                let (side, ty, has_bytes) = match reading {
                    true => (&field.read, field.read_ty(), field.read.value.is_read()),
                    false => (
                        &field.write,
                        field.write_ty(),
                        field.write.value.is_written(),
                    ),
                };
                if side.seeks() || has_bytes && (ty.is_foreign() || ty.has_pointer()) {
                    return true;
                }
                pending.extend(ty.layout().filter(|inner| has_bytes && seen.insert(*inner)));
            }
        }
        false
    }

    /// Every `impl` block, with its module.
    pub fn implementations(&self) -> impl Iterator<Item = (usize, &syn::ItemImpl)> {
        self.plain_items().filter_map(|(module, item)| match item {
            syn::Item::Impl(block) => Some((module, block)),
            _ => None,
        })
    }

    /// Everything that is not a binrw type, with its module.
    pub fn plain_items(&self) -> impl Iterator<Item = (usize, &syn::Item)> {
        self.modules
            .iter()
            .enumerate()
            .flat_map(|(index, module)| module.plain_items().map(move |item| (index, item)))
    }

    /// The types that `id` contains, at any depth, through the fields that `follow` accepts.
    pub fn contained(&self, id: LayoutId, follow: fn(&Field) -> bool) -> BTreeSet<LayoutId> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            let fields = self.layouts[id].fields().filter(|field| follow(field));
            let inner = fields.flat_map(Field::types).filter_map(Ty::layout);
            pending.extend(inner.filter(|inner| found.insert(*inner)));
        }
        found
    }

    /// Whether a type contains itself.
    pub fn is_recursive(&self, id: LayoutId) -> bool {
        self.contained(id, |_| true).contains(&id)
    }

    /// Whether each of two types contains the other.
    pub fn are_mutually_recursive(&self, outer: LayoutId, inner: LayoutId) -> bool {
        self.contained(inner, |_| true).contains(&outer)
    }

    /// Whether a type holds a payload, and so takes the parameter `B`.
    pub fn is_generic(&self, id: LayoutId) -> bool {
        let mut all = self
            .contained(id, |field| !field.temp)
            .into_iter()
            .chain([id]);
        all.any(|id| self.layouts[id].fields().any(Field::is_payload))
    }

    /// How many fields a type has, with those of the types inside it. `None` if it is recursive.
    pub fn nested_field_count(&self, id: LayoutId) -> Option<usize> {
        if self.is_recursive(id) {
            return None;
        }
        self.layouts[id]
            .fields()
            .try_fold(0, |total: usize, field| {
                let inner = field
                    .read_ty()
                    .layout()
                    .map_or(Some(0), |id| self.nested_field_count(id))?;
                total.checked_add(inner)?.checked_add(1)
            })
    }

    /// Bytes in a type, if they are always the same, read or written.
    pub fn length_of(&self, id: LayoutId) -> Option<u64> {
        if self.is_recursive(id) {
            return None;
        }
        let layout = &self.layouts[id];
        let is_wrapped = layout.record.read.seeks() || layout.record.write.seeks();
        if layout.is_mapped() || is_wrapped {
            return None;
        }
        let own = self.record_length(id, &layout.record)?;
        match layout.kind {
            Kind::Struct => Some(own),
            Kind::Repr(number) => Some(own + number.width),
            Kind::Enum => {
                let variants = layout.variants.iter();
                own.checked_add(common_length(
                    variants.map(|variant| self.record_length(id, variant)),
                )?)
            }
        }
    }

    fn record_length(&self, id: LayoutId, record: &Record) -> Option<u64> {
        let magic = self.length_in_both_directions(id, [&record.read, &record.write], |side, _| {
            Some(side.magic.as_ref().map_or(0, |magic| magic.width))
        });
        let mut fields = record.fields.iter();
        fields.try_fold(magic?, |total, field| {
            total.checked_add(self.field_length(id, field)?)
        })
    }

    /// Bytes in a field with its magic and padding, if they are always the same.
    pub fn field_length(&self, id: LayoutId, field: &Field) -> Option<u64> {
        self.length_in_both_directions(id, [&field.read, &field.write], |side, reading| {
            let (has_bytes, ty) = match reading {
                true => (side.value.is_read(), field.read_ty()),
                false => (side.value.is_written(), field.write_ty()),
            };
            if side.seeks() || side.is_attempt {
                return None;
            }
            let mut length = if has_bytes { self.ty_length(ty)? } else { 0 };
            let mut around = side.magic.as_ref().map_or(0, |magic| magic.width);
            for (pad, amount) in &side.padding {
                let amount = self.scopes.evaluate(self.layouts[id].module, amount)?;
                let amount = u64::try_from(amount).ok()?;
                match pad {
                    Pad::Before | Pad::After => around = around.checked_add(amount)?,
                    Pad::SizeTo => length = length.max(amount),
                    Pad::AlignBefore | Pad::AlignAfter => return None,
                }
            }
            let length = length.checked_add(around)?;
            (side.condition.is_none() || length == 0).then_some(length)
        })
    }

    fn length_in_both_directions(
        &self,
        id: LayoutId,
        [read, write]: [&Directives; 2],
        length: impl Fn(&Directives, bool) -> Option<u64>,
    ) -> Option<u64> {
        let layout = &self.layouts[id];
        let read = layout.readable.then(|| length(read, true));
        let write = layout.writable.then(|| length(write, false));
        common_length(read.into_iter().chain(write))
    }

    /// Bytes in a value of a type, if they are always the same.
    pub fn ty_length(&self, ty: &Ty) -> Option<u64> {
        match ty {
            Ty::Number(number) => Some(number.width),
            Ty::Layout(id, _) => self.length_of(*id),
            Ty::Array(item, count) => self.ty_length(item)?.checked_mul(*count),
            Ty::Box(item) => self.ty_length(item),
            _ => None,
        }
    }
}

fn common_length(mut lengths: impl Iterator<Item = Option<u64>>) -> Option<u64> {
    let first = lengths.next()?;
    first.filter(|_| lengths.all(|length| length == first))
}

impl Field {
    pub fn is_payload(&self) -> bool {
        matches!(self.ty.leaf(), Ty::Payload)
    }

    /// Whether a reader may give it `Default::default()`.
    pub fn may_be_default(&self) -> bool {
        let condition = self.read.condition.as_ref();
        matches!(self.read.value, Value::Ignored)
            || condition.is_some_and(|condition| condition.otherwise.is_none())
    }
}
