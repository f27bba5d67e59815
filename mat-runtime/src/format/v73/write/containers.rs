//! Cells, structs and sparse matrices, whatever writes the values inside them.

use super::File;
use super::dataset::marks_of_array;
use super::group::Members;
use super::header::{Marks, Place};
use crate::base::{Class, Error, Result, memory};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{Dims, StructLayout, cell_step, field_step};

/// Writes the value with this index, and gives the address of its header.
pub(super) type WriteChild<'a> =
    &'a mut dyn FnMut(&mut File<'_, '_>, usize, Marks<'_>) -> Result<u64>;

impl File<'_, '_> {
    /// Makes what `write` writes a member of `#refs#`. It is named before the values inside it.
    pub(super) fn referenced(
        &mut self,
        write: impl FnOnce(&mut Self, Marks<'_>) -> Result<u64>,
    ) -> Result<u64> {
        let shared = self.shared_unset()?;
        let index = self.state.references.len();
        memory::reserve(&mut self.state.references, 1)?;
        self.state.references.push(shared);
        let last_blank = self.state.blanks.1;
        let written = write(self, Marks::at(Place::Reference(index)));
        match written {
            Ok(header) if header != shared && header != last_blank => {
                self.state.references[index] = header
            }
            _ => self.state.references.truncate(index),
        }
        written
    }

    /// A cell or field that was never assigned.
    pub(super) fn unset(&mut self, place: Place<'_>) -> Result<u64> {
        if let Place::Reference(_) = place {
            return self.shared_unset();
        }
        let marks = Marks::default().or_class(matlab::CANONICAL_EMPTY);
        self.size_only(&Dims::empty(), marks)
    }

    /// A `[]` that was assigned to a cell. MATLAB writes a dataset for each, and so do we, until there
    /// are so many that those would be most of the work.
    pub(super) fn blank(&mut self, marks: Marks<'_>) -> Result<u64> {
        const MOST_APART: usize = 64;
        let count = self.state.blanks.0;
        if count < MOST_APART {
            let header = self.size_only(&Dims::empty(), marks_of_array(Class::Double, marks))?;
            self.state.blanks = (count + 1, header);
        }
        Ok(self.state.blanks.1)
    }

    /// The first member of `#refs#`, which starts that group.
    pub(super) fn shared_unset(&mut self) -> Result<u64> {
        if self.state.references.is_empty() {
            let header = self.unset(Place::Unstated)?;
            self.state.references.push(header);
        }
        Ok(self.state.references[0])
    }

    pub(super) fn cell(
        &mut self,
        dims: &Dims,
        marks: Marks<'_>,
        child: WriteChild<'_>,
    ) -> Result<u64> {
        let marks = marks.or_class(Class::Cell.name());
        if dims.count() == 0 {
            return self.size_only(dims, marks);
        }
        let mut headers = memory::with_capacity(dims.count())?;
        for index in 0..dims.count() {
            let header = self.referenced(|file, marks| child(file, index, marks));
            headers.push(header.map_err(|error| error.within(cell_step(index)))?);
        }
        self.references(dims, &headers, &marks)
    }

    /// The children are every field of the first element, then of the second.
    pub(super) fn structure(
        &mut self,
        dims: &Dims,
        layout: &StructLayout,
        marks: Marks<'_>,
        child: WriteChild<'_>,
    ) -> Result<u64> {
        let (names, count) = (&layout.fields, dims.count());
        let within = |index| move |error: Error| error.within(field_step(names, count, index));
        let (mut members, mut headers) = (Vec::new(), Vec::new());
        let path = marks.place.path_of_fields();
        for (field, name) in names.iter().enumerate().filter(|_| count > 0) {
            // MATLAB starts `#refs#` for any struct, whether it needs it or not.
            self.shared_unset()?;
            if count == 1 {
                let marks = Marks::at(Place::Field { path: &path, name });
                members.push(child(self, field, marks).map_err(within(field))?);
                continue;
            }
            headers.clear();
            for index in (0..count).map(|element| element * names.len() + field) {
                let header = self.referenced(|file, marks| child(file, index, marks));
                headers.push(header.map_err(within(index))?);
            }
            members.push(self.references(dims, &headers, &Marks::default())?);
        }
        self.struct_header(dims, layout, &members, marks)
    }

    /// A struct whose fields are the objects at `headers`, or one that has no values.
    #[inline(never)]
    fn struct_header(
        &mut self,
        dims: &Dims,
        layout: &StructLayout,
        headers: &[u64],
        marks: Marks<'_>,
    ) -> Result<u64> {
        let (names, class_name) = (&layout.fields, layout.class_name.as_deref());
        // MATLAB states no order where there can be only one.
        let is_listed = names.len() > usize::from(!headers.is_empty());
        let list = is_listed.then(|| self.field_list(names)).transpose()?;
        let mut marks = marks.or_class(class_name.unwrap_or(Class::Struct.name()));
        marks.fields = list.as_ref();
        if class_name.is_some() {
            marks.object_decode = Some(matlab::DECODE_OLD_OBJECT);
        }
        if headers.is_empty() {
            return self.size_only(dims, marks);
        }
        let names = names.iter().map(String::as_bytes);
        self.group(names.zip(headers.iter().copied()).collect(), &marks)
    }

    pub(super) fn sparse_group(
        &mut self,
        class: Class,
        rows: usize,
        lists: Members<'_>,
        marks: Marks<'_>,
    ) -> Result<u64> {
        let marks = Marks {
            sparse_rows: Some(rows as u64),
            ..marks_of_array(class, marks)
        };
        self.group(lists, &marks)
    }
}
