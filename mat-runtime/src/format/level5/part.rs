//! Decoding only what a path leads to.

use std::sync::Arc;

use super::containers::{Container, Containers};
use super::decode::Decoder;
use super::matrix::{self, Head};
use crate::base::wire_glue::Skipping;
use crate::base::{Numbers, Result, memory};
use crate::format::{Choice, Context, Stream, StreamedArray};
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::Source;
use crate::value::{CellArray, DenseShape, Selection, Step, StructArray, Value};

/// The numeric array whose head was just read, to be taken in pieces, and where it ends.
pub(super) fn streamed<'a>(
    mut decoder: Decoder<Stream<'a>>,
    head: &Head<Numbers>,
    shape: DenseShape,
    depth: usize,
    cx: &mut Context<'_>,
) -> Result<(StreamedArray<'a>, u64)> {
    let (mut parts, endian) = (Vec::new(), decoder.endian);
    if let Some(Contents::Numeric { real, imaginary }) =
        head.contents(&mut Skipping(&mut decoder.source), endian)?
    {
        for part in [real].into_iter().chain(imaginary) {
            let encoding = matrix::encoding_for(part.tag, endian, &shape.dims)
                .map_err(|error| error.at(head.offset))?;
            parts.push((part.data.0.start, encoding));
        }
    }
    if decoder.source.position() != head.stated_end {
        decoder.mismatched_length(head, depth, 0, cx)?;
    }
    let end = decoder.source.position();
    Ok((StreamedArray::new(shape, decoder.source, parts), end))
}

/// A walk along a path into one variable.
pub(super) struct Walk<'a> {
    decoder: Decoder<Stream<'a>>,
    containers: &'a Containers,
    variable: usize,
    depth: usize,
}

/// Where going down one value at a time has ended.
pub(super) enum Reached {
    /// A matrix of length 0.
    Blank,
    Matrix(Head<Numbers>),
    /// The next steps pick another number of children than one.
    Children(Arc<Container>, Choice),
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        decoder: Decoder<Stream<'a>>,
        containers: &'a Containers,
        variable: usize,
    ) -> Self {
        Self {
            decoder,
            containers,
            variable,
            depth: 0,
        }
    }

    /// Follows `steps` while each picks one child. `taken` counts those that were followed.
    pub(super) fn descend(
        &mut self,
        steps: &[Step],
        taken: &mut usize,
        cx: &mut Context<'_>,
    ) -> Result<Reached> {
        let decoder = &mut self.decoder;
        loop {
            cx.check_depth(self.depth)?;
            let rest = &steps[*taken..];
            let Some(head) = Head::read(&mut decoder.source, decoder.endian)? else {
                return Ok(Reached::Blank);
            };
            match (head.header.flags.class, rest.first()) {
                (ArrayClass::Cell, Some(Step::Parentheses(_) | Step::Braces(_))) => {}
                (
                    ArrayClass::Struct | ArrayClass::Object,
                    Some(Step::Parentheses(_) | Step::Field(_)),
                ) => {}
                _ => return Ok(Reached::Matrix(head)),
            }
            let container =
                (self.containers).enter(self.variable, decoder, &head, self.depth, cx)?;
            let fields = container
                .shell
                .as_struct()
                .ok()
                .map(StructArray::field_names);
            let choice = Choice::new(container.shell.dims(), fields, rest)?;
            self.depth += 1;
            let Some(child) = choice.single_child() else {
                return Ok(Reached::Children(container, choice));
            };
            container.advance(decoder, 0, child, cx)?;
            *taken += choice.steps;
        }
    }

    /// Follows as many of `steps` as it can, and counts them in `taken`.
    ///
    /// Gives the stream back to be verified, unless the value has no data.
    pub(super) fn read(
        mut self,
        steps: &[Step],
        taken: &mut usize,
        cx: &mut Context<'_>,
    ) -> Result<(Value, Option<Stream<'a>>)> {
        let reached = self.descend(steps, taken, cx)?;
        let (mut decoder, depth) = (self.decoder, self.depth);
        let value = match reached {
            Reached::Blank => Value::default(),
            Reached::Children(container, choice) => {
                let value = gather(&choice, &mut decoder, &container, depth, cx)?;
                *taken += choice.steps;
                value
            }
            Reached::Matrix(head) => match (&steps[*taken..], head.dense_shape()?) {
                ([Step::Parentheses(subscripts), ..], Some(shape)) => {
                    let selection = Selection::new(subscripts, &shape.dims)?;
                    let (mut array, _) = streamed(decoder, &head, shape, depth, cx)?;
                    let slice = cx.select(&mut array, &selection)?;
                    *taken += 1;
                    return Ok((slice.into(), array.streams.pop()));
                }
                _ => decoder.array(&head, depth, cx)?,
            },
        };
        Ok((value, Some(decoder.source)))
    }
}

/// The chosen children of `container`, whose first child is at the position.
fn gather(
    choice: &Choice,
    decoder: &mut Decoder<Stream<'_>>,
    container: &Container,
    depth: usize,
    cx: &mut Context<'_>,
) -> Result<Value> {
    let shell = &container.shell;
    cx.check_depth(depth)?;
    let (rising, reorder) = choice
        .elements
        .as_ref()
        .map(Selection::in_file_order)
        .unzip();
    let total = choice.dims.count() * choice.fields().len();
    cx.charge_values(total as u64)?;
    let mut values = memory::with_capacity(total)?;
    let everything = 0..if rising.is_none() { shell.len() } else { 0 };
    let elements = rising.iter().flat_map(Selection::indices).chain(everything);
    let mut next = 0;
    for element in elements.take_while(|_| total > 0) {
        for child in choice.fields().map(|field| element * choice.width + field) {
            container.advance(decoder, next, child, cx)?;
            values.push(cx.within(|| shell.child_step(child), |cx| decoder.matrix(depth, cx))?);
            next = child + 1;
        }
    }
    let dims = rising.map_or(choice.dims.clone(), |rising| rising.dims);
    let value = match shell {
        Value::Struct(array) if choice.field.is_none() => {
            StructArray::from_parts(dims, Arc::clone(&array.layout), values).into()
        }
        _ => CellArray::from_parts(dims, values).into(),
    };
    match reorder.flatten() {
        Some(reorder) => reorder.apply(&value),
        None => Ok(value),
    }
}
