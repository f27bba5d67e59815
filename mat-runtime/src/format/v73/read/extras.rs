//! What a file holds beside MATLAB's values, which an append has to keep or to name.

use std::collections::HashSet;

use super::Reader;
use crate::base::Result;
use crate::format::v73::hdf5::{Members, Object};
use crate::format::{Context, Extras};
use crate::generated::{hdf5_matlab as matlab, signal_stream};
use crate::value::Dims;

/// A path that is cut here still says where it starts, and a deep file cannot make it huge.
const LONGEST_PATH: usize = 200;

struct Place {
    path: String,
    address: u64,
    /// Whether datasets here are plain lists: the parts of a sparse matrix, or streamed records.
    holds_lists: bool,
}

impl Reader {
    /// Visits every group and dataset, apart from those of the variables that are `dropped`.
    pub(super) fn extras(&self, dropped: &HashSet<&str>, cx: &mut Context<'_>) -> Result<Extras> {
        let (mut extras, mut seen) = (Extras::default(), HashSet::new());
        let root = self.file.container.root;
        let mut waiting = vec![Place {
            path: "/".to_owned(),
            address: root,
            holds_lists: false,
        }];
        while let Some(place) = waiting.pop() {
            if !seen.insert(place.address) {
                continue;
            }
            let object = self.object(place.address, cx)?;
            note(&mut extras, &object, &place);
            if !object.is_group() {
                continue;
            }
            for member in Members::read(&self.file, &object)?.list.into_iter().rev() {
                let is_top = place.address == root;
                let path = match place.path.len() {
                    _ if is_top && dropped.contains(&*member.name) => continue,
                    _ if is_top => format!("/{}", member.name),
                    ..LONGEST_PATH => format!("{}/{}", place.path, member.name),
                    _ => place.path.clone(),
                };
                let Some(address) = member.header else {
                    extras.lost.push(format!("the link {path}"));
                    continue;
                };
                let holds_lists = place.holds_lists
                    || object.attribute(matlab::SPARSE).is_some()
                    || is_top && member.name == signal_stream::GROUP;
                waiting.push(Place {
                    path,
                    address,
                    holds_lists,
                });
            }
        }
        Ok(extras)
    }
}

fn note(extras: &mut Extras, object: &Object, place: &Place) {
    let path = &place.path;
    let attributes = object.foreign_attributes.iter();
    (extras.lost).extend(attributes.map(|name| format!("the attribute \"{name}\" of {path}")));
    if object.is_named_type() {
        extras.lost.push(format!("the named type {path}"));
    }
    let Some(space) = &object.dataspace else {
        return;
    };
    let Some(max_sizes) = space.max_dims.as_ref().filter(|max| **max != space.dims) else {
        return;
    };
    if !place.holds_lists && !keeps_its_shape(&space.dims) {
        return extras.lost.push(format!("the ability of {path} to grow"));
    }
    let known = extras.extensible.entry(space.dims.clone());
    let known = known.or_insert_with(|| space.dims.clone());
    (known.iter_mut().zip(max_sizes)).for_each(|(known, max)| *known = (*known).max(*max));
}

/// Whether an array is written again as a dataset of these sizes. An empty one is stored as only its
/// size, and MATLAB's have at least two dimensions and no 1 at the end of more.
fn keeps_its_shape(sizes: &[u64]) -> bool {
    let dims = Vec::from_iter(sizes.iter().rev().map(|size| *size as usize));
    dims.len() >= 2 && !dims.contains(&0) && Dims::new(&dims).is_ok_and(|kept| kept[..] == dims)
}
