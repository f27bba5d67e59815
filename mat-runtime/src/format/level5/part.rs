//! Decoding only what a path leads to.

use std::sync::Arc;

use super::decode::Decoder;
use super::lengths::Bounds;
use super::matrix::{self, Head};
use crate::base::wire_glue::Skipping;
use crate::base::{Error, Numbers, Result, memory};
use crate::format::{Context, Stream, StreamedArray};
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::Source;
use crate::model::path;
use crate::value::{
    CellArray, DenseShape, DenseSource, Selection, Step, StructArray, Value, dense_source,
};

/// The numeric array whose head was just read, to be taken in pieces, and where it ends.
pub(super) fn streamed<'a>(
    mut decoder: Decoder<Stream<'a>>,
    (head, shape): (&Head<Numbers>, DenseShape),
    depth: usize,
    compressed_at: Option<u64>,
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
    Ok((
        StreamedArray::new(shape, decoder.source, &parts, compressed_at),
        end,
    ))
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
            let (mut array, _) = streamed(decoder, (&head, shape), depth, None, cx)?;
            cx.charge(
                selection.dims.count() as u64,
                array.shape().bytes(selection.dims.count()),
            )?;
            let slice = dense_source::select(&mut array, &selection)?;
            *taken += 1;
            return Ok((slice.into(), array.into_stream()));
        }
        let is_container = matches!(
            (head.header.flags.class, rest),
            (
                ArrayClass::Cell,
                [Step::Parentheses(_) | Step::Braces(_), ..]
            ) | (
                ArrayClass::Struct | ArrayClass::Object,
                [Step::Parentheses(_) | Step::Field(_), ..]
            )
        );
        if !is_container {
            break decoder.array(&head, depth, cx)?;
        }
        let (shell, _) = decoder.shell(&head, cx)?;
        let choice = Choice::new(&shell, rest)?;
        let bounds = head.child_bounds(depth);
        (depth, decoder.drift) = (depth + 1, 0);
        let Some(child) = choice.single_child() else {
            let value = choice.gather(&mut decoder, &shell, bounds, depth, cx)?;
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

/// The children of a cell or struct array that one or two steps pick.
struct Choice {
    /// `None` is every element.
    elements: Option<Selection>,
    /// `None` is every field, or the cell.
    field: Option<usize>,
    /// Children in an element.
    width: usize,
    count: usize,
    /// Whether one child is wanted as itself, and not as an array of one.
    unwraps: bool,
    steps: usize,
}

impl Choice {
    fn new(shell: &Value, steps: &[Step]) -> Result<Self> {
        let elements = match &steps[0] {
            Step::Parentheses(subscripts) | Step::Braces(subscripts) => {
                Some(Selection::new(subscripts, shell.dims())?)
            }
            Step::Field(_) => None,
        };
        let mut used = usize::from(elements.is_some());
        let (mut field, mut width) = (None, 1);
        if let Value::Struct(array) = shell {
            width = array.field_names().len();
            if let Some(Step::Field(name)) = steps.get(used) {
                let missing = || {
                    Error::no_such(
                        "field",
                        name,
                        array.field_names().iter().map(String::as_str),
                    )
                };
                field = Some(
                    array
                        .position(name)
                        .ok_or_else(|| path::after(missing(), &steps[..used]))?,
                );
                used += 1;
            }
        }
        let unwraps = field.is_some() || matches!(steps[0], Step::Braces(_));
        let count = elements
            .as_ref()
            .map_or(shell.len(), |selection| selection.dims.count());
        Ok(Self {
            elements,
            field,
            width,
            count,
            unwraps,
            steps: used,
        })
    }

    fn single_child(&self) -> Option<usize> {
        let element = self.elements.as_ref().map_or(Some(0), Selection::single)?;
        (self.unwraps && self.count == 1).then(|| element * self.width + self.field.unwrap_or(0))
    }

    fn gather(
        &self,
        decoder: &mut Decoder<Stream<'_>>,
        shell: &Value,
        bounds: Bounds,
        depth: usize,
        cx: &mut Context<'_>,
    ) -> Result<Value> {
        cx.check_depth(depth)?;
        let (rising, reorder) = self.elements.as_ref().map(Selection::in_file_order).unzip();
        let fields = self.field.map_or(0..self.width, |field| field..field + 1);
        let total = self.count * fields.len();
        cx.charge_values(total as u64)?;
        let mut values = memory::with_capacity(total)?;
        let everything = 0..if rising.is_none() { self.count } else { 0 };
        let elements = rising.iter().flat_map(Selection::indices).chain(everything);
        let mut next = 0;
        for element in elements.take_while(|_| total > 0) {
            for child in fields.clone().map(|field| element * self.width + field) {
                for _ in next..child {
                    decoder.skip(bounds, depth, cx)?;
                }
                decoder.require_child(bounds)?;
                values.push(cx.within(|| shell.child_step(child), |cx| decoder.matrix(depth, cx))?);
                next = child + 1;
            }
        }
        let dims = match &rising {
            Some(selection) => selection.dims.clone(),
            None => crate::value::Dims::new(shell.dims())?,
        };
        let value = match shell {
            Value::Struct(array) if self.field.is_none() => {
                StructArray::from_parts(dims, Arc::clone(&array.layout), values).into()
            }
            _ => CellArray::from_parts(dims, values).into(),
        };
        match reorder.flatten() {
            Some(reorder) => reorder.apply(&value),
            None => Ok(value),
        }
    }
}
