//! The HDF5 objects of version 7.3 in the tree.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::collect::Query;
use super::node::{Children, Extent, List, Node, listed};
use super::segments::variable_node;
use crate::base::{Error, ErrorKind, Result};
use crate::file::MatFile;
use crate::format::v73::explain::{Hdf5, Met};
use crate::generated::hdf5::Superblock;
use crate::inspect::explain::{Content, Spot, byte_count};

pub(super) struct Objects {
    hdf5: Hdf5,
    file: Option<Arc<MatFile>>,
    /// The index of each variable, by its name.
    variables: HashMap<String, usize>,
    /// Made when a byte is first looked up.
    owners: Option<Owners>,
}

/// Which object each byte belongs to.
#[derive(Default)]
struct Owners {
    /// In file order, each with an index into `objects`.
    runs: Vec<(Range<u64>, usize)>,
    /// The group of each, as an index, and its position there. The root comes first.
    objects: Vec<(usize, usize)>,
}

impl Objects {
    pub(super) fn new(hdf5: Hdf5, file: Option<Arc<MatFile>>) -> Self {
        let infos = file.iter().flat_map(|file| file.variables());
        Self {
            variables: infos.map(|info| info.name.clone()).zip(0..).collect(),
            hdf5,
            file,
            owners: None,
        }
    }

    pub(super) fn start(&self) -> u64 {
        self.hdf5.offset(0)
    }

    /// The superblock, and the root group with its members beside it.
    pub(super) fn top(&mut self) -> Vec<Node> {
        let (start, root) = (self.start(), self.hdf5.root());
        let end = start + Superblock::LENGTH as u64;
        let header = self.hdf5.decoded_header(root);
        let (group, prefix) = (Extent::in_file(&header.runs()[0]), header.prefix.clone());
        // A later version of the superblock is shorter, and the root follows it.
        let superblock = start..end.min(prefix.start).max(start + 1);
        let mut nodes = vec![
            Node::new("Superblock", "HDF5", Extent::in_file(&superblock)).with(Children::Walked(
                Query::of_parts(Content::Superblock, superblock),
            )),
            Node {
                has_fault: header.fault.is_some(),
                ..Node::new("/", "the root group", group)
            }
            .with(Children::Walked(Query::of_parts(
                Content::ObjectHeader(header.into()),
                prefix,
            ))),
        ];
        nodes.extend(self.contents(root));
        nodes
    }

    /// The walk through the header of an object.
    pub(super) fn header(&mut self, address: u64) -> Query {
        let header = self.hdf5.decoded_header(address);
        let prefix = header.prefix.clone();
        Query::of_parts(Content::ObjectHeader(header.into()), prefix)
    }

    /// The members or the data of an object, and what is wrong with the list of them.
    pub(super) fn contents(&mut self, address: u64) -> Vec<Node> {
        let members = self.hdf5.members(address);
        let mut nodes = self.members(address, 0..members.list.len());
        let mut fault = members.damage.clone();
        // A fault in the header is shown with that.
        if self.hdf5.object(address).is_ok() {
            match self.hdf5.data(address) {
                Ok(runs) => nodes.extend(chunks(address, &runs, 0..runs.len())),
                Err(error) => fault = Some(error),
            }
        }
        let place =
            |error: &Error| Spot::of(error).unwrap_or(Spot::in_file(self.hdf5.offset(address)));
        let fault = fault.filter(|error| error.kind() != ErrorKind::Unsupported);
        nodes.extend(fault.map(|error| {
            Node::fault(
                &error,
                Extent {
                    start: place(&error),
                    length: 1,
                },
            )
        }));
        nodes
    }

    pub(super) fn chunks(&self, address: u64, range: Range<usize>) -> Result<Vec<Node>> {
        Ok(chunks(address, &self.hdf5.data(address)?, range))
    }

    pub(super) fn members(&mut self, group: u64, range: Range<usize>) -> Vec<Node> {
        let members = self.hdf5.members(group);
        listed(List::Members(group), range, |position| {
            let member = &members.list[position];
            let mut node = self.member(group, &member.name, member.header);
            let index = self
                .variables
                .get(&member.name)
                .filter(|_| group == self.hdf5.root());
            if let Some((file, index)) = self.file.as_ref().zip(index)
                && file.variables()[*index].damage.is_none()
            {
                node = variable_node(file, *index, node.extent);
            }
            node.variable = index.copied();
            node.children = (member.header).map(|address| Children::Object { address, position });
            node
        })
    }

    fn member(&self, group: u64, name: &str, address: Option<u64>) -> Node {
        let object = address.map(|address| self.hdf5.object(address));
        let described = match &object {
            None => Met::Link.describe(),
            Some(object) => (object.as_ref().map_err(Error::clone))
                .and_then(|object| Met::Object(object).describe()),
        };
        let mut extent = Extent::in_file(&self.hdf5.header(address.unwrap_or(group)).runs()[0]);
        if address.is_none() {
            extent.length = 0;
        }
        Node {
            has_fault: described.is_err(),
            ..Node::new(name, &described.unwrap_or_default(), extent)
        }
    }

    /// The positions of the members that lead from the root to the object that has this byte.
    pub(super) fn way_to(&mut self, offset: u64) -> Result<Vec<usize>> {
        let owners = match &mut self.owners {
            Some(owners) => owners,
            missing => missing.insert(Owners::of(&mut self.hdf5)?),
        };
        let before = &owners.runs[..owners.runs.partition_point(|(run, _)| run.start <= offset)];
        let found = before.last().filter(|(run, _)| run.contains(&offset));
        let (mut object, mut way) = (found.map_or(0, |(_, object)| *object), Vec::new());
        while object > 0 {
            let (group, position) = owners.objects[object];
            way.push(position);
            object = group;
        }
        way.reverse();
        Ok(way)
    }
}

impl Owners {
    fn of(hdf5: &mut Hdf5) -> Result<Self> {
        let (mut owners, mut groups) = (Self::default(), Vec::new());
        let mut last = None;
        let visited = hdf5.visit(|hdf5, visit| {
            match visit.met {
                Met::Fault(error) if error.kind() == ErrorKind::Io => return Err(error),
                Met::Link | Met::Again => return Ok(()),
                // A group with a fault in its members is met twice.
                _ if last.replace(visit.address) == Some(visit.address) => return Ok(()),
                _ => {}
            }
            let index = owners.objects.len();
            groups.truncate(visit.depth);
            (owners.objects).push((groups.last().copied().unwrap_or(0), visit.position));
            groups.push(index);
            let data = hdf5.data(visit.address).unwrap_or_default();
            let runs = hdf5.header(visit.address).runs().into_iter().chain(data);
            owners.runs.extend(runs.map(|run| (run, index)));
            Ok(())
        });
        // What was found before objects nest too deep, or overlap, is still of use.
        if let Some(error) = visited.err().filter(|error| error.kind() == ErrorKind::Io) {
            return Err(error);
        }
        owners.runs.sort_by_key(|(run, _)| run.start);
        Ok(owners)
    }
}

fn chunks(address: u64, runs: &[Range<u64>], range: Range<usize>) -> Vec<Node> {
    listed(List::Chunks(address), range, |index| {
        let extent = Extent::in_file(&runs[index]);
        let label = match runs.len() {
            1 => "data".to_owned(),
            _ => format!("chunk {}", index + 1),
        };
        let doc = "Elements of the dataset, as its layout and any filters store them.";
        Node {
            manual: vec![("", doc.to_owned())],
            ..Node::new(&label, &byte_count(extent.length), extent)
        }
    })
}
