//! Decoding only what a path leads to.

use std::sync::Arc;

use super::decode::Decoder;
use super::lengths::Bounds;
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

/// Follows `steps` from the matrix at the position. `taken` counts those that were followed.
///
/// Gives the stream back to be verified, unless the value has no data.
pub(super) fn follow<'a>(
    mut decoder: Decoder<Stream<'a>>,
    steps: &[Step],
    taken: &mut usize,
    cx: &mut Context<'_>,
) -> Result<(Value, Option<Stream<'a>>)> {
    let endian = decoder.endian;
    let mut depth = 0;
    let value = loop {
        cx.check_depth(depth)?;
        let rest = &steps[*taken..];
        let Some(head) = Head::read(&mut decoder.source, endian)? else {
            break Value::default();
        };
        if let ([Step::Parentheses(subscripts), ..], Some(shape)) = (rest, head.dense_shape()?) {
            let selection = Selection::new(subscripts, &shape.dims)?;
            let (mut array, _) = streamed(decoder, &head, shape, depth, cx)?;
            let slice = cx.select(&mut array, &selection)?;
            *taken += 1;
            return Ok((slice.into(), array.streams.pop()));
        }
        match (head.header.flags.class, rest.first()) {
            (ArrayClass::Cell, Some(Step::Parentheses(_) | Step::Braces(_))) => {}
            (
                ArrayClass::Struct | ArrayClass::Object,
                Some(Step::Parentheses(_) | Step::Field(_)),
            ) => {}
            _ => break decoder.array(&head, depth, cx)?,
        }
        let (shell, _) = decoder.shell(&head, cx)?;
        let fields = match &shell {
            Value::Struct(array) => Some(array.field_names()),
            _ => None,
        };
        let choice = Choice::new(shell.dims(), fields, rest)?;
        let bounds = head.child_bounds(depth);
        (depth, decoder.drift) = (depth + 1, 0);
        let Some(child) = choice.single_child() else {
            let value = gather(&choice, &mut decoder, &shell, bounds, depth, cx)?;
            *taken += choice.steps;
            break value;
        };
        for _ in 0..child {
            decoder.skip(bounds, depth, cx)?;
        }
        decoder.require_child(bounds)?;
        *taken += choice.steps;
    };
    Ok((value, Some(decoder.source)))
}

/// The chosen children of `shell`, whose first child is at the position.
fn gather(
    choice: &Choice,
    decoder: &mut Decoder<Stream<'_>>,
    shell: &Value,
    bounds: Bounds,
    depth: usize,
    cx: &mut Context<'_>,
) -> Result<Value> {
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
            for _ in next..child {
                decoder.skip(bounds, depth, cx)?;
            }
            decoder.require_child(bounds)?;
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
