//! The fields of a struct: their names, and where their values are.

use std::collections::HashSet;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use hdf5_reader::Datatype;
use hdf5_reader::global_heap::GlobalHeapCollection;
use hdf5_reader::messages::datatype::StringSize;

use super::Reader;
use super::node::{Form, Role, StoredValue, trimmed};
use crate::base::{Error, ErrorKind, Result};
use crate::format::v73::hdf5::{Dataset, Member, Members, Object, StoredType};
use crate::format::{Context, Mode};
use crate::generated::hdf5::{ADDRESS_WIDTH, HeapReference};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{Dims, Size, StructLayout};

pub(super) struct Fields {
    pub(super) dims: Dims,
    pub(super) layout: Arc<StructLayout>,
    /// One for each field, unless only the struct's size is stored.
    pub(super) members: Vec<Member>,
    /// Whether each member is a dataset with a reference for each element, and not the value.
    pub(super) by_reference: bool,
}

impl Reader {
    #[inline(never)]
    pub(super) fn fields(
        &mut self,
        node: &mut StoredValue,
        cx: &mut Context<'_>,
    ) -> Result<Fields> {
        let address = node.object.address;
        let mut names = self.stated_names(&node.object, cx)?;
        let (mut dims, mut members, mut by_reference) = (Dims::row(1), Vec::new(), false);
        if node.is_size_only {
            dims = self.stored_dims(node, cx)?;
            if dims.count() > 0 && !names.is_empty() {
                let message = format!("a {} struct with fields is marked as empty", Size(&dims));
                return Err(self.file.damaged(address, message));
            }
        } else {
            members = self.members_in_order(&node.object, &mut names, cx)?;
            let unlisted = members[names.len()..].iter();
            names.extend(unlisted.map(|member| member.name.clone()));
            if let Some(column) = self.column_dims(&members, cx)? {
                (dims, by_reference) = (column, true);
            }
        }
        let layout = StructLayout {
            fields: names,
            class_name: match &node.role {
                Role::OldObject(class) => Some(class.clone()),
                _ => None,
            },
        };
        if *self.last_layout != layout {
            let length = |name: &String| (name.len() + size_of::<String>()) as u64;
            cx.charge(0, layout.fields.iter().map(length).sum())?;
            self.last_layout = Arc::new(layout);
        }
        Ok(Fields {
            dims,
            layout: Arc::clone(&self.last_layout),
            members,
            by_reference,
        })
    }

    /// The size of a struct array, if `members` are the fields of one.
    fn column_dims(&mut self, members: &[Member], cx: &mut Context<'_>) -> Result<Option<Dims>> {
        // Damage is reported when its field is read, and does not keep the others from it.
        let is_damaged = |error: &Error| error.kind() == ErrorKind::Damaged;
        let first_intact = (members.iter().filter_map(|member| member.header))
            .map(|address| self.object(address, cx))
            .find(|object| !object.as_ref().is_err_and(is_damaged));
        let Some(mut object) = first_intact.transpose()? else {
            return Ok(None);
        };
        let stored = object.datatype.as_ref().and_then(StoredType::of);
        if stored != Some(StoredType::Reference) || object.attribute(matlab::CLASS).is_some() {
            return Ok(None);
        }
        Ok(Some(self.dataset(&mut object, Form::Struct)?.dims))
    }

    /// The references to one field of each element of a struct array.
    pub(super) fn column(
        &self,
        fields: &Fields,
        field: usize,
        cx: &mut Context<'_>,
    ) -> Result<Dataset> {
        let member = &fields.members[field];
        let mut read = || {
            let mut object = self.object(member.address()?, cx)?;
            let dataset = self.dataset(&mut object, Form::Struct)?;
            if dataset.dims != fields.dims {
                let (found, wanted) = (Size(&dataset.dims), Size(&fields.dims));
                let message = format!("this field is {found}, but the struct array is {wanted}");
                return Err(self.file.damaged(object.address, message));
            }
            Ok(dataset)
        };
        read().map_err(|error: Error| error.within(format!(".{}", member.name)))
    }

    /// The members that `names` lists, then any others. A salvage drops the names that have none.
    fn members_in_order(
        &self,
        group: &Object,
        names: &mut Vec<String>,
        cx: &mut Context<'_>,
    ) -> Result<Vec<Member>> {
        let all = Members::read(&self.file, group)?;
        if let Some(name) = names.iter().find(|name| all.get(name).is_none()) {
            let error =
                (self.file).damaged(group.address, format!("the field \"{name}\" is missing"));
            if cx.mode != Mode::Salvage {
                return Err(error);
            }
            let stated = names.len();
            names.retain(|name| all.get(name).is_some());
            let kept = format!("{} of {stated} fields were kept", names.len());
            cx.losses.push(error.advise(kept));
        }
        let mut members = Vec::from_iter(names.iter().filter_map(|name| all.get(name).cloned()));
        let known: HashSet<&String> = names.iter().collect();
        if known.len() < all.list.len() {
            if !names.is_empty() {
                let message = format!("{} leaves out some of the fields", matlab::FIELDS);
                cx.warn(self.file.offset(group.address), message);
            }
            let is_unlisted = |member: &Member| !known.contains(&member.name);
            members.extend(all.list.into_iter().filter(is_unlisted));
        }
        Ok(members)
    }

    fn stated_names(&mut self, object: &Object, cx: &mut Context<'_>) -> Result<Vec<String>> {
        let Some(attribute) = object.attribute(matlab::FIELDS) else {
            return Ok(Vec::new());
        };
        let raw = &attribute.raw_data;
        match attribute.datatype {
            _ if raw.is_empty() => return Ok(Vec::new()),
            Datatype::String {
                size: StringSize::Fixed(width @ 1..),
                ..
            } => {
                return Ok(raw.chunks(width as usize).map(trimmed).collect());
            }
            Datatype::String { .. } | Datatype::VarLen { .. } => return self.names(raw),
            Datatype::Reference { .. } => {
                if let Some(address) = raw.first_chunk() {
                    let mut list = self.object(u64::from_le_bytes(*address), cx)?;
                    let list = Dataset::new(&self.file, &mut list)?;
                    if list.stored == StoredType::Name {
                        return self.names(list.read_raw(&self.file, cx)?.bytes());
                    }
                }
            }
            _ => {}
        }
        let message = format!("{} is not a list of names", matlab::FIELDS);
        Err(self.file.damaged(object.address, message))
    }

    /// The texts in the global heap that `references` point to.
    pub(crate) fn names(&mut self, references: &[u8]) -> Result<Vec<String>> {
        /// Neighbouring structs have their names in the same few collections.
        const CACHED_COLLECTIONS: usize = 64;
        let (file, collections, width) = (&self.file, &mut self.collections, ADDRESS_WIDTH);
        let (mut names, mut total) = (Vec::new(), 0);
        for reference in references.chunks_exact(HeapReference::LENGTH) {
            let reference = file.decode(0, reference, HeapReference::read)?;
            let (address, length) = (reference.collection, reference.length as usize);
            let mut text = &[][..];
            if length > 0 {
                if collections.len() > CACHED_COLLECTIONS {
                    collections.clear();
                }
                let collection = match collections.entry(address) {
                    Entry::Occupied(entry) => entry.into_mut(),
                    Entry::Vacant(entry) => {
                        let before = file.served();
                        let parse =
                            || GlobalHeapCollection::parse_at_storage(file, address, width, width);
                        let collection = file.catch_panics(address, parse)?;
                        total += file.served() - before;
                        entry.insert(collection)
                    }
                };
                let index = u16::try_from(reference.index).ok();
                let found =
                    index.and_then(|index| collection.get_object(index)?.data.get(..length));
                text =
                    found.ok_or_else(|| file.damaged(address, "a name is not in its HDF5 heap"))?;
            }
            names.push(crate::base::names::decode(text));
            total += (length + size_of::<String>()) as u64;
            if total > file.storage().len().saturating_mul(8) {
                return Err(file.damaged(address, "a list of names is longer than the file"));
            }
        }
        file.add_served(total);
        Ok(names)
    }
}
