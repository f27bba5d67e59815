//! The tree of groups, datasets and attributes, for explaining a file.

use std::collections::HashSet;
use std::sync::Arc;

use hdf5_reader::Datatype;
use hdf5_reader::messages::attribute::AttributeMessage;
use hdf5_reader::messages::datatype::StringSize;
use hdf5_reader::messages::layout::DataLayout;

use super::hdf5::{Container, Member, Members, Object, StoredType};
use super::read::{Reader, trimmed, whole_number};
use crate::base::{Limits, Result, Storage};
use crate::generated::hdf5_object::{DEFLATE, FLETCHER32, SHUFFLE};

/// Calls `line` with the depth, file offset, name and description of each object and attribute.
/// It stops at the first fault.
pub(crate) fn explain(
    storage: &Arc<Storage>,
    line: &mut dyn FnMut(usize, u64, &str, &str) -> Result<()>,
) -> Result<()> {
    let container = Container::open(storage)?;
    let mut reader = Reader::new(&container);
    let root = Member {
        position: 0,
        name: "/".to_owned(),
        header: Some(container.root),
    };
    let (mut waiting, mut seen) = (vec![(0, container.root, root)], HashSet::new());
    while let Some((depth, parent, Member { name, header, .. })) = waiting.pop() {
        Limits::new()
            .max_depth(Limits::DEEPEST)
            .check_depth(depth)?;
        let offset = reader.file.offset(header.unwrap_or(parent));
        let Some(address) = header else {
            line(depth, offset, &name, "link, not followed")?;
            continue;
        };
        if !seen.insert(address) {
            line(depth, offset, &name, "the same object as above")?;
            continue;
        }
        let object = Object::read(&reader.file, address)?;
        line(depth, offset, &name, &describe(&object))?;
        for attribute in &object.attributes {
            let name = format!("@{}", attribute.name);
            let kind = array_type(&attribute.dataspace.dims, &attribute.datatype);
            let text = format!("attribute, {kind}{}", value(&mut reader, attribute)?);
            line(depth + 1, offset, &name, &text)?;
        }
        if object.is_group() {
            let members = Members::read(&reader.file, &object)?.list.into_iter();
            waiting.extend(members.rev().map(|member| (depth + 1, address, member)));
        }
        // Objects that overlap could otherwise make a small file print without end.
        if reader.file.served() > storage.len().saturating_mul(64) {
            return Err(reader.file.damaged(address, "HDF5 objects overlap"));
        }
    }
    Ok(())
}

fn describe(object: &Object) -> String {
    let (Some(space), Some(datatype)) = (&object.dataspace, &object.datatype) else {
        return match object.is_group() {
            true => "group".to_owned(),
            false => "named type".to_owned(),
        };
    };
    let mut parts = vec!["dataset".to_owned(), array_type(&space.dims, datatype)];
    parts.extend(object.layout.as_ref().map(|layout| match layout {
        DataLayout::Compact { .. } => "compact".to_owned(),
        DataLayout::Contiguous { .. } => "contiguous".to_owned(),
        DataLayout::Chunked { dims, .. } => {
            format!("chunks of {:?}", &dims[..dims.len().min(space.dims.len())])
        }
    }));
    parts.extend(object.filters.iter().map(|filter| match *filter {
        DEFLATE => "deflate".to_owned(),
        SHUFFLE => "shuffle".to_owned(),
        FLETCHER32 => "fletcher32".to_owned(),
        other => format!("filter {other}"),
    }));
    parts.join(", ")
}

/// The type, and the size in HDF5's order unless it is a scalar.
fn array_type(sizes: &[u64], datatype: &Datatype) -> String {
    let name = match (StoredType::of(datatype), datatype) {
        (Some(StoredType::Real(number)), _) => number.element.class().to_string(),
        (Some(StoredType::Complex { number, .. }), _) => {
            format!("complex {}", number.element.class())
        }
        (Some(StoredType::Reference), _) => "reference".to_owned(),
        (Some(StoredType::Name), _) => "variable-length".to_owned(),
        (None, Datatype::String { .. }) => "text".to_owned(),
        (None, _) => "other type".to_owned(),
    };
    match sizes {
        [] => name,
        _ => format!("{name} {sizes:?}"),
    }
}

fn value(reader: &mut Reader, attribute: &AttributeMessage) -> Result<String> {
    let raw = &attribute.raw_data;
    let is_one = attribute.dataspace.dims.iter().all(|size| *size == 1);
    let text = match attribute.datatype {
        Datatype::String {
            size: StringSize::Fixed(_),
            ..
        } => Some(trimmed(raw)),
        Datatype::String { .. } | Datatype::VarLen { .. } => Some(reader.names(raw)?.join(", ")),
        _ => whole_number(attribute)
            .filter(|_| is_one)
            .map(|number| number.to_string()),
    };
    Ok(text.map(|text| format!(": {text}")).unwrap_or_default())
}
