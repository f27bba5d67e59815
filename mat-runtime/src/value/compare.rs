//! Equality of values, with no recursion and through cycles.

use std::collections::{HashMap, HashSet};

use super::{Children, EnumerationArray, Object, ObjectArray, ObjectId, Opaque, Value};

/// Pairs that are still to be compared, and objects that are taken as equal meanwhile.
#[derive(Default)]
struct Equality<'a> {
    pending: Vec<(&'a [Value], &'a [Value])>,
    /// A union-find forest, which keeps the work linear however objects are shared.
    merged: HashMap<ObjectId, ObjectId>,
    /// Pairs of property values met so far. A class's default is met in each of its objects.
    met: HashSet<(*const Value, *const Value)>,
}

impl<'a> Equality<'a> {
    fn run(first: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut comparison = Self::default();
        let mut equal = first(&mut comparison);
        while equal && let Some((left, right)) = comparison.pending.pop() {
            // Depth first, so that a long list of containers adds nothing to what is pending.
            if let ([a, left @ ..], [b, right @ ..]) = (left, right) {
                if !left.is_empty() {
                    comparison.pending.push((left, right));
                }
                equal = comparison.value(a, b);
            }
        }
        equal
    }

    fn later(&mut self, left: &'a [Value], right: &'a [Value]) -> bool {
        self.pending.push((left, right));
        left.len() == right.len()
    }

    fn value(&mut self, left: &'a Value, right: &'a Value) -> bool {
        match (left, right) {
            (Value::Dense(a), Value::Dense(b)) => a == b,
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Sparse(a), Value::Sparse(b)) => a == b,
            (Value::Symbol(a), Value::Symbol(b)) => a == b,
            (Value::Literal(a), Value::Literal(b)) => a == b,
            (Value::Cell(a), Value::Cell(b)) => a.dims == b.dims && self.later(&a.cells, &b.cells),
            (Value::Struct(a), Value::Struct(b)) => {
                a.dims == b.dims && a.layout == b.layout && self.later(&a.values, &b.values)
            }
            (Value::FunctionHandle(a), Value::FunctionHandle(b)) => {
                a.dims == b.dims && self.later(&a.description, &b.description)
            }
            (Value::Opaque(a), Value::Opaque(b)) => self.opaques(a, b),
            (Value::Enumeration(a), Value::Enumeration(b)) => self.enumerations(a, b),
            (Value::Object(a), Value::Object(b)) => self.arrays(a, b),
            _ => false,
        }
    }

    fn opaques(&mut self, a: &'a Opaque, b: &'a Opaque) -> bool {
        a.kind == b.kind && self.later(&a.payload, &b.payload)
    }

    fn enumerations(&mut self, a: &'a EnumerationArray, b: &'a EnumerationArray) -> bool {
        a.class_name() == b.class_name()
            && a.dims() == b.dims()
            && a.members().eq(b.members())
            && (0..a.members().len()).all(|i| self.handles(a.object(i), b.object(i)))
    }

    fn arrays(&mut self, a: &'a ObjectArray, b: &'a ObjectArray) -> bool {
        let mut pairs = a.objects().iter().zip(b.objects());
        a.class_name() == b.class_name()
            && a.dims() == b.dims()
            && pairs.all(|(a, b)| self.handles(a.as_ref(), b.as_ref()))
    }

    fn handles(&mut self, a: Option<&'a Object>, b: Option<&'a Object>) -> bool {
        match (a, b) {
            (Some(a), Some(b)) => self.objects(a, b),
            _ => a.is_none() && b.is_none(),
        }
    }

    fn objects(&mut self, a: &'a Object, b: &'a Object) -> bool {
        let (a, b) = (a.completed(), b.completed());
        let (left_root, right_root) = (self.root(a.id()), self.root(b.id()));
        if left_root == right_root {
            return true;
        }
        self.merged.insert(left_root, right_root);
        let [left, right] = [a, b].map(|object| {
            let mut properties: Vec<_> = object.properties().collect();
            properties.sort_by_key(|(name, _)| *name);
            properties
        });
        let shares = |object: &Object| !object.class().defaults.names.is_empty();
        let may_repeat = shares(a) && shares(b);
        a.class_name() == b.class_name()
            && left.len() == right.len()
            && left
                .iter()
                .zip(&right)
                .all(|(a, b)| a.0 == b.0 && self.property(a.1, b.1, may_repeat))
            && self.later(&a.record().dynamic, &b.record().dynamic)
    }

    fn property(&mut self, a: &'a Value, b: &'a Value, may_repeat: bool) -> bool {
        may_repeat && !self.met.insert((a, b))
            || self.later(std::slice::from_ref(a), std::slice::from_ref(b))
    }

    fn root(&mut self, mut id: ObjectId) -> ObjectId {
        while let Some(parent) = self.merged.get(&id).copied() {
            if let Some(grandparent) = self.merged.get(&parent).copied() {
                self.merged.insert(id, grandparent);
            }
            id = parent;
        }
        id
    }
}

macro_rules! equal_by {
    ($($type:ty => $method:ident),*) => {$(
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                Equality::run(|comparison| comparison.$method(self, other))
            }
        }
    )*};
}

equal_by!(
    Value => value,
    Children => later,
    Opaque => opaques,
    EnumerationArray => enumerations,
    ObjectArray => arrays,
    Object => objects
);
