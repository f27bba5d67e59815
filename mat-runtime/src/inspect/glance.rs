//! What the page and the viewer tell of a variable without decoding all of it.

use std::sync::Arc;

use super::brief;
use crate::base::{Class, Result};
use crate::file::MatFile;
use crate::format::VariableInfo;
use crate::value::{Size, path_syntax};

/// As [`brief::kind_of`], from a header alone.
pub(crate) fn kind_of_header(header: &VariableInfo) -> String {
    if header.class == Class::Cell {
        return format!("{} cell", Size(header.dims()));
    }
    let sparse = if header.sparse { "sparse " } else { "" };
    let class = format!("{sparse}{}", header.class_name());
    brief::kind(header.dims(), header.complex, &class)
}

/// As `mat show` takes it. A variable has none if a later one has its name.
pub(crate) fn path_of_variable(file: &MatFile, index: usize) -> Option<String> {
    let name = file.variables()[index].name();
    let is_named = file.find(name).is_ok_and(|last| last == index);
    is_named.then(|| path_syntax::of_variable(name))
}

/// The same file, with warnings of its own, in which a read stops early at `most_bytes`.
pub(crate) fn reopen(file: &MatFile, most_bytes: u64) -> Result<MatFile> {
    let limits = file.options.limits;
    let limits = limits.max_bytes(limits.bytes.min(most_bytes));
    let options = file.options.clone().limits(limits);
    MatFile::new(Arc::clone(&file.storage), file.path.clone(), &options)
}
