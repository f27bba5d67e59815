//! Listing the variables, from the root group and their own headers alone.

use super::node::{Form, Role};
use super::{Reader, Variables};
use crate::base::{Class, Error, ErrorKind, Result};
use crate::format::v73::hdf5::{Container, Member, Members, Object};
use crate::format::{Context, Directory, Format, VariableInfo, mcos};
use crate::generated::hdf5_matlab as matlab;
use crate::generated::signal_stream;
use crate::generated::wire::Endian;
use crate::value::{Dims, Value};

pub(super) fn list(container: Container, cx: &mut Context<'_>) -> Result<(Variables, Directory)> {
    let mut directory = Directory::new(Format::V73, Endian::Little);
    let mut reader = Reader::new(&container);
    if container.is_cut_short() {
        let (found, full) = (container.storage.len(), container.full_length);
        let message = format!("the file is cut short: it has {found} of its {full} bytes");
        directory.damage.push(Error::damaged(message).at(found));
    }
    let root = Object::read(&reader.file, container.root);
    let Members { mut list, damage } = match root {
        Ok(root) => Members::read_intact(&reader.file, &root),
        Err(error) if error.kind() == ErrorKind::Io => return Err(error),
        Err(error) => Members {
            list: Vec::new(),
            damage: Some(error),
        },
    };
    let damage = damage.map(|error| error.advise("variables may be missing from the list"));
    directory.damage.extend(damage);
    list.sort_by_key(|member| member.position);
    let mut variables = Variables {
        container,
        members: Vec::new(),
        subsystem: None,
        known_fields: Default::default(),
    };
    for member in list {
        match &*member.name {
            matlab::REFERENCES => {}
            matlab::SUBSYSTEM => variables.subsystem = Some(member),
            signal_stream::GROUP => {
                let (stream, is_whole) = reader.signal_stream(&member, cx).ok().unzip();
                directory.signal_stream = stream;
                if is_whole != Some(true) {
                    directory.undecoded.push(member.name);
                }
            }
            name if name.starts_with(matlab::RESERVED_PREFIX) => {
                if !reader.holds_no_data(&member, cx) {
                    directory.undecoded.push(member.name);
                }
            }
            _ => {
                let info = reader.info(&member, cx)?;
                if info.damage.is_none() || !reader.holds_no_data(&member, cx) {
                    directory.variables.push(info);
                    variables.members.push(member);
                }
            }
        }
    }
    Ok((variables, directory))
}

impl Reader {
    /// Whether a member of the root group is only a type.
    fn holds_no_data(&self, member: &Member, cx: &mut Context<'_>) -> bool {
        let object = member
            .address()
            .and_then(|address| self.object(address, cx));
        object.is_ok_and(|object| object.is_named_type())
    }

    pub(super) fn info(&mut self, member: &Member, cx: &mut Context<'_>) -> Result<VariableInfo> {
        let address = member.header.unwrap_or(self.file.container.root);
        let offset = self.file.offset(address);
        let mut info = VariableInfo::new(member.name.clone(), Class::Opaque, Dims::empty(), offset);
        // Reading the variable warns again, and with its name.
        match self.describe(member, &mut info, &mut cx.fork()) {
            Err(error) if error.kind() == ErrorKind::Io => return Err(error),
            described => info.damage = described.err().map(|error| error.at(offset)),
        }
        Ok(info)
    }

    fn describe(
        &mut self,
        member: &Member,
        info: &mut VariableInfo,
        cx: &mut Context<'_>,
    ) -> Result<()> {
        let mut node = self.node(member.address()?, cx)?;
        info.global = self.flag(&node.object, matlab::GLOBAL)?;
        match &node.role {
            Role::Plain => {}
            Role::OldObject(class) => info.class_name = Some(class.clone()),
            Role::Function => {
                (info.class, info.dims) = (Class::FunctionHandle, Dims::row(1));
                if node.is_size_only
                    && let dims = self.stored_dims(&mut node, cx)?
                    && dims.count() == 0
                {
                    info.dims = dims;
                }
                return Ok(());
            }
            Role::Opaque {
                type_system,
                class_name,
                ..
            } => {
                (info.class_name, info.dims) = (Some(class_name.clone()), Dims::row(1));
                if type_system == matlab::MCOS
                    && let Value::Opaque(opaque) = self.value_of(node, 0, cx)?
                    && let Some(dims) = mcos::payload_dims(opaque.payload())
                {
                    (info.class, info.dims) = (Class::Object, dims);
                }
                return Ok(());
            }
        }
        info.class = match node.form {
            Form::Dense(element) | Form::Sparse(element) => element.class(),
            Form::Char => Class::Char,
            Form::Cell => Class::Cell,
            Form::Struct => Class::Struct,
        };
        let node = &mut *node;
        info.complex = matches!(node.form, Form::Dense(_)) && node.is_complex();
        match node.form {
            Form::Struct => info.dims = self.fields(node, cx)?.dims,
            Form::Sparse(element) => {
                let parts = self.sparse_parts(node, element, cx)?;
                (info.sparse, info.complex, info.dims) = (true, parts.is_complex, parts.dims);
            }
            _ if node.is_size_only => info.dims = self.stored_dims(node, cx)?,
            form => {
                let dataset = self.dataset(&mut node.object, form)?;
                info.dims = dataset.dims.clone();
                if let Some(extent) = dataset.extent(&self.file)?.filter(|_| form != Form::Cell) {
                    info.stored_size = Some(extent.end - extent.start);
                }
                if self.file.container.is_cut_short() {
                    dataset.require_present(&self.file)?;
                }
            }
        }
        Ok(())
    }
}
