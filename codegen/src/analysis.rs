//! Properties computed from the model: sizes, recursion, and which types hold payloads.

use std::collections::BTreeSet;

use crate::model::{Direction, Field, Kind, Layout, LayoutId, Pad, Record, Spec, Ty, Value};

impl Spec {
    /// Whether reading, or writing, a type or one inside it may leave the path from front to back.
    pub fn seeks(&self, id: LayoutId, direction: Direction) -> bool {
        let has_bytes = |field: &Field| field.side(direction).value.has_bytes(direction);
        let stored = |field: &Field| {
            field
                .stored_ty(direction)
                .layout()
                .filter(|_| has_bytes(field))
        };
        let seeks = |field: &Field| {
            let ty = field.stored_ty(direction);
            field.side(direction).seeks()
                || has_bytes(field) && (ty.is_foreign() || ty.has_pointer())
        };
        let mut all = self
            .reached(id, stored)
            .into_iter()
            .chain([id])
            .map(|id| &self.layouts[id]);
        all.any(|layout| layout.record.side(direction).seeks() || layout.fields().any(seeks))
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

    /// The types that are reached from `id` in one step or more. `step` gives those behind a field.
    fn reached<'a, I>(&'a self, id: LayoutId, step: impl Fn(&'a Field) -> I) -> BTreeSet<LayoutId>
    where
        I: IntoIterator<Item = LayoutId>,
    {
        let (mut found, mut pending) = (BTreeSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            let inner = self.layouts[id].fields().flat_map(&step);
            pending.extend(inner.filter(|inner| found.insert(*inner)));
        }
        found
    }

    /// A type and those inside it, at any depth, through the fields that `follow` accepts.
    pub fn with_contained(&self, id: LayoutId, follow: fn(&Field) -> bool) -> BTreeSet<LayoutId> {
        let mut all = self.reached(id, |field| field.layouts().filter(move |_| follow(field)));
        all.insert(id);
        all
    }

    /// Whether `inner` lies inside `outer`, at any depth.
    pub fn contains(&self, outer: LayoutId, inner: LayoutId) -> bool {
        self.reached(outer, Field::layouts).contains(&inner)
    }

    /// Whether a type contains itself.
    pub fn is_recursive(&self, id: LayoutId) -> bool {
        self.contains(id, id)
    }

    /// Whether a type holds a payload, and so takes the parameter `B`.
    pub fn is_generic(&self, id: LayoutId) -> bool {
        let mut all = self.with_contained(id, |field| !field.temp).into_iter();
        all.any(|id| self.layouts[id].fields().any(Field::is_payload))
    }

    /// How many fields a type has, with those of the types inside it. `None` if it is recursive.
    pub fn nested_field_count(&self, id: LayoutId) -> Option<usize> {
        if self.is_recursive(id) {
            return None;
        }
        let mut total = self.layouts[id].fields().count();
        for field in self.layouts[id].fields() {
            if let Some(inner) = field.stored_ty(Direction::Read).layout() {
                total = total.checked_add(self.nested_field_count(inner)?)?;
            }
        }
        Some(total)
    }

    /// Bytes in a type, if they are always the same, read or written.
    pub fn length_of(&self, id: LayoutId) -> Option<u64> {
        let layout = &self.layouts[id];
        let is_wrapped = layout.record.read.seeks() || layout.record.write.seeks();
        if self.is_recursive(id) || layout.is_mapped() || is_wrapped {
            return None;
        }
        let length = |record| self.record_length(layout, record);
        length(&layout.record)?.checked_add(match layout.kind {
            Kind::Struct => 0,
            Kind::Repr(number) => number.width,
            Kind::Enum => common_length(layout.variants.iter().map(length))?,
        })
    }

    fn record_length(&self, layout: &Layout, record: &Record) -> Option<u64> {
        let directions = || Direction::BOTH.into_iter().filter(|way| layout.has(*way));
        let magic = common_length(directions().map(|way| Some(record.side(way).magic_width())));
        record.fields.iter().try_fold(magic?, |total, field| {
            let lengths = directions().map(|way| self.field_length(layout, field, way));
            total.checked_add(common_length(lengths)?)
        })
    }

    /// Bytes in a field with its magic and padding, if they are always the same.
    fn field_length(&self, layout: &Layout, field: &Field, direction: Direction) -> Option<u64> {
        let side = field.side(direction);
        if side.seeks() || side.is_attempt {
            return None;
        }
        let mut length = match side.value.has_bytes(direction) {
            true => self.ty_length(field.stored_ty(direction))?,
            false => 0,
        };
        for (pad, amount) in side.pads(false).chain(side.pads(true)) {
            let amount = u64::try_from(self.scopes.evaluate(layout.module, amount)?).ok()?;
            length = match pad {
                Pad::Before | Pad::After => length.checked_add(amount)?,
                Pad::SizeTo => length.max(amount),
                Pad::AlignBefore | Pad::AlignAfter => return None,
            };
        }
        let length = length.checked_add(side.magic_width())?;
        (side.condition.is_none() || length == 0).then_some(length)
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
    pub fn layouts(&self) -> impl Iterator<Item = LayoutId> {
        self.types().filter_map(Ty::layout)
    }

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
