//! The streamed records of a dump. Only reading a file joins them to their datasets, so they and the
//! variables go through a temporary file of version 7.3.

use std::collections::BTreeMap;
use std::ops::Range;

use super::dump::numbers;
use super::json_tree::Node;
use crate::base::{ElementType, Numbers, NumbersRef, Result};
use crate::file::{MatFile, ReadOptions, Writer};
use crate::format::{Counters, Format, SignalStream, StreamRecord, WriteOptions};
use crate::generated::signal_stream as layout;
use crate::value::{DenseShape, DenseSource, Dims, Part, Variable};

pub(super) fn file(
    root: &Node<'_>,
    variables: &[Variable],
    options: &ReadOptions,
) -> Result<Box<MatFile>> {
    let write_options = WriteOptions::new(Format::V73).limits(options.limits);
    let write_options = write_options.compression_level(0);
    let mut whole = tempfile::tempfile()?;
    let mut writer = Writer::new(&mut whole, &write_options)?;
    (variables.iter()).try_for_each(|variable| writer.write_variable(variable))?;
    write_records(root, &mut writer)?;
    writer.finish()?;
    options.open_reader(whole).map(Box::new)
}

fn write_records(root: &Node<'_>, writer: &mut Writer<'_>) -> Result<()> {
    let nodes = root.member("records")?.items()?;
    let records = nodes.iter().zip(0..).map(|(node, position)| {
        let sample_count = node.member("length")?.count()?;
        let sample_size = node.member("sample_size")?.count()?;
        let sizes = [
            (layout::SAMPLE_COUNT, sample_count),
            (layout::SAMPLE_SIZE, sample_size),
        ];
        Ok(StreamRecord {
            number: node.member("number")?.count()?,
            counters: counters(node, sizes)?,
            sample_count,
            sample_size,
            address: Some(position),
        })
    });
    let stream = SignalStream {
        counters: counters(root, [(layout::RECORD_COUNT, nodes.len())])?,
        records: records.collect::<Result<_>>()?,
    };
    let open = |record: &StreamRecord| {
        let node = &nodes[record.address.unwrap_or_default() as usize];
        let bytes = numbers(node.member("data")?, ElementType::U8)?;
        let shape = DenseShape {
            element: ElementType::U8,
            dims: Dims::row(bytes.len()),
            complex: false,
        };
        Ok((bytes.len() > 0).then(|| Box::new(Bytes(shape, bytes)) as Box<dyn DenseSource>))
    };
    writer.write_signal_stream(&stream, &open)
}

/// Those that `node` lists. A dump need not have any, and then gets the `known` ones and the version.
fn counters<const N: usize>(node: &Node<'_>, known: [(&str, usize); N]) -> Result<Counters> {
    let mut all = BTreeMap::from(known.map(|(name, count)| (name.to_owned(), count as u64)));
    match node.get("counters") {
        Some(listed) => {
            for (name, count) in listed.members()? {
                all.entry(name.clone()).or_insert(count.count()?);
            }
        }
        None => all.extend([(layout::VERSION.to_owned(), layout::KNOWN_VERSION)]),
    }
    Ok(Vec::from_iter(all))
}

struct Bytes(DenseShape, Numbers);

impl DenseSource for Bytes {
    fn shape(&self) -> &DenseShape {
        &self.0
    }

    fn read(&mut self, _: Part, range: Range<usize>) -> Result<NumbersRef<'_>> {
        Ok(self.1.as_ref().slice(range))
    }
}
