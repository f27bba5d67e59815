//! The support module `wire`, with as much in it as the spec needs.

use crate::model::Support;
use crate::{Files, NOTICE};

/// Pairs each file's path below `wire` with its text, which lies in `folder` of the templates.
macro_rules! templates {
    ($folder:literal: $($path:literal),*) => {
        &[$(($path, include_str!(concat!("../../templates/", $folder, "/", $path)))),*]
    };
}

type Templates = &'static [(&'static str, &'static str)];

const BASIC: Templates = templates!("wire": "arithmetic.rs", "choice.rs", "conversion.rs", "error.rs",
    "field.rs", "list.rs", "number.rs", "sequence.rs", "sink.rs", "source.rs");

const SEEKING: Templates = templates!("wire": "calls.rs", "draft.rs", "seeking.rs", "stream.rs");

const WITH_BINRW: Templates = templates!("with_binrw": "bridge.rs");

const WITHOUT_BINRW: Templates = templates!("without_binrw": "bridge.rs", "binrw.rs",
    "binrw/file_ptr.rs", "binrw/helpers.rs", "binrw/io.rs", "binrw/strings.rs", "binrw/traits.rs");

/// `has_macros`: whether the spec defines a macro, which needs a path to the top from anywhere.
pub fn files(support: Support, has_macros: bool) -> Files {
    let more = match support {
        Support::Basic => Vec::new(),
        Support::StandIns | Support::Traits => [SEEKING, WITHOUT_BINRW].concat(),
        Support::Binrw => [SEEKING, WITH_BINRW].concat(),
    };
    let mut index = include_str!("../../templates/wire.rs").to_owned();
    for name in more.iter().filter_map(|(path, _)| path.strip_suffix(".rs")) {
        index += &match name {
            "binrw" => "\npub mod binrw;\n".into(),
            _ if name.contains('/') => String::new(),
            _ => format!("\nmod {name};\npub use {name}::*;\n"),
        };
    }
    if has_macros {
        index += "\n/// What the spec's macros call `crate`.\npub(crate) mod top {\n    pub use super::super::*;\n}\n";
    }
    let parts = BASIC.iter().chain(&more);
    let parts = parts.map(|(path, text)| (format!("wire/{path}"), *text));
    let all = parts.chain([("wire.rs".to_owned(), index.as_str())]);
    all.map(|(path, text)| (path, format!("// {NOTICE}.\n\n{text}")))
        .collect()
}
