//! Comparing two values by their meaning, through cycles.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt::Display;
use std::io;

use super::Difference;
use super::numbers::{self, Tally, Tolerance};
use super::text::{described, element_step, excerpts, field_step, shortened, trimmed};
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::generated::mcos::HANDLE_FIELD;
use crate::inspect::brief::{self, kind_of};
use crate::inspect::elements::{self, ElementStyle};
use crate::inspect::printable;
use crate::inspect::show::FROM_ONE;
use crate::model::{Array, Meaning};
use crate::value::{
    Borrowed, CharArray, DenseSource, EnumerationArray, Object, ObjectArray, ObjectId, Part,
    StructArray, Value,
};
use crate::views;

/// Objects that are deeper than this are compared later, so that a chain of them needs no stack.
const DEEPEST_OBJECT: usize = 32;

/// Named values, in order.
pub(super) type Named<'a> = Vec<(String, Cow<'a, Value>)>;

pub(super) struct Comparison<'a> {
    found: &'a mut dyn FnMut(Result<Difference>) -> io::Result<()>,
    pub(super) tolerance: Tolerance,
    pub(super) files: [&'a MatFile; 2],
    path: String,
    depth: usize,
    postponed: VecDeque<(String, Object, Object)>,
    pairs: HashSet<[ObjectId; 2]>,
    /// Holding the objects keeps their ids from being used again.
    objects: HashMap<ObjectId, Object>,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(
        found: &'a mut dyn FnMut(Result<Difference>) -> io::Result<()>,
        tolerance: Tolerance,
        files: [&'a MatFile; 2],
        path: String,
    ) -> Self {
        Self {
            found,
            tolerance,
            files,
            path,
            depth: 0,
            postponed: VecDeque::new(),
            pairs: HashSet::new(),
            objects: HashMap::new(),
        }
    }

    pub(super) fn run(&mut self, a: Value, b: Value) -> Result<()> {
        if a == b {
            return Ok(());
        }
        self.values(&a, &b)?;
        while let Some((path, a, b)) = self.postponed.pop_front() {
            self.path = path;
            self.contents(&a, &b)?;
        }
        Ok(())
    }

    pub(super) fn report(&mut self, difference: impl Display) -> Result<()> {
        let (path, description) = (self.path.clone(), difference.to_string());
        Ok((self.found)(Ok(Difference { path, description }))?)
    }

    pub(super) fn contrast(&mut self, a: impl Display, b: impl Display) -> Result<()> {
        self.report(format_args!("{a} vs {b}"))
    }

    /// `side` is 0 for the first file.
    pub(super) fn only_in(&mut self, side: usize) -> Result<()> {
        let path = (self.files[side].path.as_ref()).map(|path| path.to_string_lossy());
        let file = path.unwrap_or(["the first file", "the second file"][side].into());
        self.report(format_args!("only in {}", printable(&file)))
    }

    pub(super) fn within(
        &mut self,
        step: &str,
        compare: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let length = self.path.len();
        self.path.push_str(step);
        self.depth += 1;
        let compared = compare(self);
        self.depth -= 1;
        self.path.truncate(length);
        compared
    }

    pub(super) fn values_at(&mut self, step: &str, a: &Value, b: &Value) -> Result<()> {
        self.within(step, |this| this.values(a, b))
    }

    pub(super) fn values(&mut self, a: &Value, b: &Value) -> Result<()> {
        let (a, b) = (&*as_array(a), &*as_array(b));
        if a.is_leaf() && a == b {
            return Ok(());
        }
        let sizes = [a, b].map(|value| trimmed(views::true_dims(value)));
        let alike = a.class_name() == b.class_name() && sizes[0] == sizes[1];
        let size = &sizes[0];
        let arrays = match (Meaning::as_stored(a), Meaning::as_stored(b)) {
            (Meaning::Array(x), Meaning::Array(y)) => (x, y),
            (Meaning::Sparse(x), Meaning::Sparse(y))
                if alike && x.is_complex() == y.is_complex() =>
            {
                return self.tally(numbers::sparse(x, y, self.tolerance), a.len(), "elements");
            }
            (Meaning::Scalar(x), Meaning::Scalar(y)) if x == y => return Ok(()),
            (Meaning::Scalar(_), Meaning::Scalar(_)) if alike => {
                return self.report(format_args!("the stored {} differs", kind_of(a)));
            }
            _ => return self.contrast(described(a), described(b)),
        };
        match arrays {
            (Array::Characters(x), Array::Characters(y))
                if alike || sizes.iter().all(|size| matches!(size[..], [1, _])) =>
            {
                self.chars(x, y)
            }
            (Array::Objects(x), Array::Objects(y))
                if x.class_name() == y.class_name()
                    && trimmed(x.dims().into()) == trimmed(y.dims().into()) =>
            {
                self.handles(x, y)
            }
            _ if !alike => self.contrast(described(a), described(b)),
            (Array::Numbers(x), Array::Numbers(y)) => {
                self.dense(&mut Borrowed::of(x), &mut Borrowed::of(y))
            }

            (Array::Values(x), Array::Values(y)) => {
                let mut pairs = x.cells().iter().zip(y.cells()).enumerate();
                pairs.try_for_each(|(index, (x, y))| {
                    self.values_at(&format!("{{{}}}", FROM_ONE.position(size, index)), x, y)
                })
            }
            (Array::Records(x), Array::Records(y)) => self.structs(x, y),
            (Array::Functions(x), Array::Functions(y)) if x.text() != y.text() => {
                self.contrast(described(a), described(b))
            }
            (Array::Functions(x), Array::Functions(y)) => {
                // Where MATLAB was installed is no part of the function.
                let [x, y] = [x.description(), y.description()]
                    .map(|all| all.field(HANDLE_FIELD).unwrap_or(all));
                self.values_at(".function_handle", x, y)
            }
            (Array::Names(x), Array::Names(y)) => self.members(x, y),
            _ => self.contrast(described(a), described(b)),
        }
    }

    /// The names, and then the properties of each member that is in the same place in both.
    fn members(&mut self, a: &EnumerationArray, b: &EnumerationArray) -> Result<()> {
        let [x, y] = [a, b].map(Array::Names);
        self.arrays(&x, &y, a.class_name(), ElementStyle::of)?;
        let mut seen = HashSet::new();
        for (index, (name, other)) in a.members().zip(b.members()).enumerate() {
            if name == other && seen.insert(name) {
                let step = element_step(a.dims(), index);
                self.within(&step, |this| match (a.object(index), b.object(index)) {
                    (Some(x), Some(y)) => this.objects(x, y),
                    (None, None) => Ok(()),
                    (x, _) => {
                        this.within(" properties", |this| this.only_in(usize::from(x.is_none())))
                    }
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn dense(&mut self, a: &mut dyn DenseSource, b: &mut dyn DenseSource) -> Result<()> {
        let shapes = [a.shape().clone(), b.shape().clone()];
        let [left, right] = shapes.each_ref().map(|shape| {
            let dims = trimmed(shape.dims.to_vec());
            brief::kind(&dims, shape.complex, shape.element.class().name())
        });
        if left != right {
            return self.contrast(left, right);
        }
        for part in shapes[0].parts() {
            let noun = match part {
                _ if !shapes[0].complex => "elements",
                Part::Real => "real parts",
                Part::Imaginary => "imaginary parts",
            };
            let tally = numbers::dense(a, b, *part, self.tolerance)?;
            self.tally(tally, shapes[0].dims.count(), noun)?;
        }
        a.finish().and_then(|()| b.finish())
    }

    pub(super) fn tally(&mut self, tally: Tally, total: usize, noun: &str) -> Result<()> {
        let (place, [a, b]) = (format!("({})", tally.position), tally.texts);
        let part = noun.strip_suffix(" parts");
        let part = part.map_or(String::new(), |part| format!(" in the {part} part"));
        match (total, tally.count) {
            (_, 0) => Ok(()),
            (1, _) => self.report(format_args!("{a} vs {b}{part}")),
            (_, 1) => self.within(&place, |this| this.report(format_args!("{a} vs {b}{part}"))),
            (_, count) => self.report(format_args!(
                "{count} of {total} {noun} differ, such as {place}: {a} vs {b}"
            )),
        }
    }

    fn chars(&mut self, a: &CharArray, b: &CharArray) -> Result<()> {
        let mut tally = Tally::default();
        let rows = a.row_units().len();
        if a.is_empty() != b.is_empty() {
            let [a, b] = [a, b].map(|array| described(&array.clone().into()));
            return self.contrast(a, b);
        }
        for row in 0..rows.min(b.row_units().len()) {
            if a.row(row).ne(b.row(row)) {
                let texts = [a, b].map(|text| elements::quoted_units(text.row(row)));
                tally.add(0.0, || ((row + 1).to_string(), excerpts(texts)));
            }
        }
        let (row, [a, b]) = (tally.position, tally.texts);
        match (rows, tally.count) {
            (_, 0) => Ok(()),
            (1, _) => self.contrast(a, b),
            (_, count) => self.report(format_args!(
                "{count} of {rows} rows differ, such as row {row}: {a} vs {b}"
            )),
        }
    }

    fn structs(&mut self, a: &StructArray, b: &StructArray) -> Result<()> {
        let [left, right] = [a.field_names(), b.field_names()]
            .map(|names| Vec::from_iter(names.iter().map(|name| field_step(name))));
        let shared = self.pair_up(&left, &right)?;
        let pairs = a.elements().zip(b.elements()).enumerate();
        for (index, (x, y)) in pairs.take_while(|_| !shared.is_empty()) {
            let element = element_step(a.dims(), index);
            for (in_a, in_b) in &shared {
                let (x, y) = (&x[*in_a], &y[*in_b]);
                if !x.is_leaf() || x != y {
                    self.values_at(&format!("{element}{}", left[*in_a]), x, y)?;
                }
            }
        }
        Ok(())
    }

    /// The positions of the steps that both sides have, whatever their order. Reports the others.
    pub(super) fn pair_up(&mut self, a: &[String], b: &[String]) -> Result<Vec<(usize, usize)>> {
        let mut unpaired: HashMap<&str, VecDeque<usize>> = HashMap::new();
        for (position, step) in b.iter().enumerate() {
            unpaired.entry(step).or_default().push_back(position);
        }
        let mut shared = Vec::new();
        for (position, step) in a.iter().enumerate() {
            match unpaired.get_mut(&**step).and_then(VecDeque::pop_front) {
                Some(other) => shared.push((position, other)),
                None => self.within(step, |this| this.only_in(0))?,
            }
        }
        let mut rest: Vec<usize> = unpaired.into_values().flatten().collect();
        rest.sort_unstable();
        for position in rest {
            self.within(&b[position], |this| this.only_in(1))?;
        }
        Ok(shared)
    }

    pub(super) fn named(&mut self, a: Named<'_>, b: Named<'_>) -> Result<()> {
        let [(left, a), (right, b)] =
            [a, b].map(|all| all.into_iter().unzip::<_, _, Vec<_>, Vec<_>>());
        for (in_a, in_b) in self.pair_up(&left, &right)? {
            self.values_at(&left[in_a], &a[in_a], &b[in_b])?;
        }
        Ok(())
    }

    fn handles(&mut self, a: &ObjectArray, b: &ObjectArray) -> Result<()> {
        for (index, (x, y)) in a.objects().iter().zip(b.objects()).enumerate() {
            let names = [x, y].map(|object| object.as_ref().map(Object::class_name));
            self.within(&element_step(a.dims(), index), |this| match (x, y) {
                (Some(x), Some(y)) if names[0] == names[1] => this.objects(x, y),
                (None, None) => Ok(()),
                _ => {
                    let [x, y] = names.map(|class| class.unwrap_or("a deleted handle"));
                    this.contrast(printable(x), printable(y))
                }
            })?;
        }
        Ok(())
    }

    fn objects(&mut self, a: &Object, b: &Object) -> Result<()> {
        /// Two cycles of different lengths pair every object with every other.
        const MOST_PAIRS_EACH: usize = 64;
        if !self.pairs.insert([a.id(), b.id()]) {
            return Ok(());
        }
        self.objects
            .extend([a, b].map(|object| (object.id(), object.clone())));
        if self.pairs.len() > (self.objects.len() * MOST_PAIRS_EACH).max(1 << 16) {
            let message = "the objects refer to each other in ways too different to compare";
            return Err(Error::new(ErrorKind::Limit, message).within(shortened(&self.path)));
        }
        if self.depth > DEEPEST_OBJECT {
            self.postponed
                .push_back((shortened(&self.path), a.clone(), b.clone()));
            return Ok(());
        }
        self.contents(a, b)
    }

    fn contents(&mut self, a: &Object, b: &Object) -> Result<()> {
        if self.meanings(&a.clone().into(), &b.clone().into())? {
            return Ok(());
        }
        let [a, b] = [a, b].map(Object::completed).map(|object| {
            let own = (object.properties()).map(|(name, value)| (name.into(), value));
            let all = own.chain(object.dynamic_properties());
            Vec::from_iter(all.map(|(name, value)| (field_step(&name), Cow::Borrowed(value))))
        });
        self.named(a, b)
    }
}

/// A property that is stored as a bare name or integer, as the array that MATLAB makes of it.
fn as_array(value: &Value) -> Cow<'_, Value> {
    match value {
        Value::Symbol(text) => Cow::Owned((**text).into()),
        Value::Literal(number) => Cow::Owned((*number).into()),
        _ => Cow::Borrowed(value),
    }
}
