//! Comparing two values by their meaning, through cycles.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt::Display;
use std::io;

use super::Difference;
use super::numbers::{self, Tally, Tolerance, Worst};
use super::text::{described, element_step, excerpts, field_step, listed, shortened, trimmed};
use crate::base::{Error, ErrorKind, Result};
use crate::generated::mcos::HANDLE_FIELD;
use crate::inspect::brief::{self, kind_of};
use crate::inspect::elements::{self, ElementStyle};
use crate::inspect::printable;
use crate::model::{Array, Meaning, Scalar};
use crate::value::{
    Borrowed, CharArray, DenseSource, Object, ObjectArray, ObjectId, Part, StructArray, Value,
};
use crate::views;

/// Objects that are deeper than this are compared later, so that a chain of them needs no stack.
const DEEPEST_OBJECT: usize = 32;

/// Named values, in order.
pub(super) type Named<'a> = Vec<(String, Cow<'a, Value>)>;

pub(super) struct Comparison<'a> {
    found: &'a mut dyn FnMut(Difference) -> io::Result<()>,
    pub(super) tolerance: Tolerance,
    files: &'a [String; 2],
    path: String,
    depth: usize,
    postponed: VecDeque<(String, Object, Object)>,
    pairs: HashSet<[ObjectId; 2]>,
    /// Holding the objects keeps their ids from being used again.
    objects: HashMap<ObjectId, Object>,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(
        found: &'a mut dyn FnMut(Difference) -> io::Result<()>,
        tolerance: Tolerance,
        files: &'a [String; 2],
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
        Ok((self.found)(Difference {
            path: self.path.clone(),
            description: difference.to_string(),
        })?)
    }

    pub(super) fn contrast(&mut self, a: impl Display, b: impl Display) -> Result<()> {
        self.report(format_args!("{a} vs {b}"))
    }

    /// `side` is 0 for the first file.
    pub(super) fn only_in(&mut self, side: usize) -> Result<()> {
        let file = &self.files[side];
        self.report(format_args!("only in {file}"))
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

    pub(super) fn values(&mut self, a: &Value, b: &Value) -> Result<()> {
        if a.is_leaf() && a == b {
            return Ok(());
        }
        let sizes = [a, b].map(|value| trimmed(views::true_dims(value)));
        let alike = a.class_name() == b.class_name() && sizes[0] == sizes[1];
        let size = &sizes[0];
        let arrays = match (Meaning::as_stored(a), Meaning::as_stored(b)) {
            (Meaning::Text(text), _) => return self.values(&(*text).into(), b),
            (_, Meaning::Text(text)) => return self.values(a, &(*text).into()),
            (Meaning::Scalar(Scalar::Number(_)), _) => {
                return self.values(&a.to_scalar::<u32>()?.into(), b);
            }
            (_, Meaning::Scalar(Scalar::Number(_))) => {
                return self.values(a, &b.to_scalar::<u32>()?.into());
            }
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

            (Array::Values(x), Array::Values(y)) => (x.cells().iter().zip(y.cells()).enumerate())
                .try_for_each(|(index, (x, y))| {
                    let step = format!("{{{}}}", listed(&numbers::subscripts(size, index)));
                    self.within(&step, |this| this.values(x, y))
                }),
            (Array::Records(x), Array::Records(y)) => self.structs(x, y),
            (Array::Functions(x), Array::Functions(y)) if x.text() != y.text() => {
                self.contrast(described(a), described(b))
            }
            (Array::Functions(x), Array::Functions(y)) => {
                // Where MATLAB was installed is no part of the function.
                let [x, y] = [x, y].map(|handle| {
                    handle
                        .description()
                        .field(HANDLE_FIELD)
                        .unwrap_or(handle.description())
                });
                self.within(".function_handle", |this| this.values(x, y))
            }
            (Array::Names(x), Array::Names(y)) => self.arrays(
                &Array::Names(x),
                &Array::Names(y),
                a.class_name(),
                ElementStyle::of,
            ),
            _ => self.contrast(described(a), described(b)),
        }
    }

    pub(super) fn dense(&mut self, a: &mut dyn DenseSource, b: &mut dyn DenseSource) -> Result<()> {
        let shapes = [a.shape().clone(), b.shape().clone()];
        let [left, right] = shapes.each_ref().map(|shape| {
            brief::kind(
                &trimmed(shape.dims.to_vec()),
                shape.complex,
                shape.element.class().name(),
            )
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
        let Some(Worst {
            subscripts,
            texts: [a, b],
            ..
        }) = tally.worst
        else {
            return Ok(());
        };
        let place = format!("({})", listed(&subscripts));
        let part = noun
            .strip_suffix(" parts")
            .map_or(String::new(), |part| format!(" in the {part} part"));
        match (total, tally.count) {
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
                tally.add(0.0, || (vec![row], excerpts(texts)));
            }
        }
        match (tally.worst, rows) {
            (Some(Worst { texts: [a, b], .. }), 1) => self.contrast(a, b),
            (
                Some(Worst {
                    subscripts,
                    texts: [a, b],
                    ..
                }),
                _,
            ) => self.report(format_args!(
                "{} of {rows} rows differ, such as row {}: {a} vs {b}",
                tally.count,
                listed(&subscripts)
            )),
            (None, _) => Ok(()),
        }
    }

    fn structs(&mut self, a: &StructArray, b: &StructArray) -> Result<()> {
        let [left, right] = [a, b].map(|array| {
            array
                .field_names()
                .iter()
                .map(|name| field_step(name))
                .collect::<Vec<_>>()
        });
        let shared = self.pair_up(&left, &right)?;
        for (index, (x, y)) in a
            .elements()
            .zip(b.elements())
            .enumerate()
            .take_while(|_| !shared.is_empty())
        {
            let element = element_step(a.dims(), index);
            for (in_a, in_b) in &shared {
                let (x, y) = (&x[*in_a], &y[*in_b]);
                if !x.is_leaf() || x != y {
                    self.within(&format!("{element}{}", left[*in_a]), |this| {
                        this.values(x, y)
                    })?;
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
            match unpaired
                .get_mut(step.as_str())
                .and_then(VecDeque::pop_front)
            {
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
            self.within(&left[in_a], |this| this.values(&a[in_a], &b[in_b]))?;
        }
        Ok(())
    }

    fn handles(&mut self, a: &ObjectArray, b: &ObjectArray) -> Result<()> {
        for (index, pair) in a.objects().iter().zip(b.objects()).enumerate() {
            self.within(&element_step(a.dims(), index), |this| match pair {
                (Some(x), Some(y)) if x.class_name() == y.class_name() => this.objects(x, y),
                (None, None) => Ok(()),
                (x, y) => {
                    let [x, y] = [x, y].map(|object| {
                        printable(
                            object
                                .as_ref()
                                .map_or("a deleted handle", Object::class_name),
                        )
                    });
                    this.contrast(x, y)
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
            let own = object
                .properties()
                .map(|(name, value)| (Cow::Borrowed(name), value));
            let all = own.chain(object.dynamic_properties());
            all.map(|(name, value)| (field_step(&name), Cow::Borrowed(value)))
                .collect()
        });
        self.named(a, b)
    }
}
