//! The names that binrw exports, and which of them the output can do without the crate.

use std::collections::BTreeSet;

use crate::syntax::is_among;

/// Each module of binrw that a spec may import with `*`, and the names in it.
const MODULES: [(&str, &str); 7] = [
    (
        "binrw",
        "BinRead BinWrite BinReaderExt BinWriterExt BinResult Endian Error FilePtr FilePtr8 \
         FilePtr16 FilePtr32 FilePtr64 FilePtr128 NamedArgs NullString NullWideString PosValue \
         VecArgs args binread binwrite parser writer endian error file_ptr helpers io meta prelude \
         punctuated",
    ),
    (
        "prelude",
        "BinRead BinWrite BinReaderExt BinWriterExt BinResult binread binwrite",
    ),
    (
        "helpers",
        "args_iter args_iter_with count count_with read_u24 until until_eof until_eof_with \
         until_exclusive until_exclusive_with until_with write_u24",
    ),
    (
        "file_ptr",
        "FilePtr FilePtr8 FilePtr16 FilePtr32 FilePtr64 FilePtr128 FilePtrArgs IntoSeekFrom \
         NonZeroFilePtr8 NonZeroFilePtr16 NonZeroFilePtr32 NonZeroFilePtr64 parse_from_iter \
         parse_from_iter_with",
    ),
    (
        "io",
        "BufReader Cursor NoSeek Read Seek SeekFrom TakeSeek TakeSeekExt Write",
    ),
    (
        "meta",
        "EndianKind ReadEndian ReadMagic WriteEndian WriteMagic",
    ),
    ("endian", "BE LE Endian"),
];

/// What `wire::binrw` has. A name that ends in `::` has every member that binrw's has.
const STAND_INS: &str = "BinRead BinRead::Args BinWrite BinWrite::Args Endian Endian::Big \
    Endian::Little Endian::NATIVE NullString:: NullWideString:: PosValue:: VecArgs FilePtr \
    FilePtr8 FilePtr16 FilePtr32 FilePtr64 FilePtr128 FilePtrArgs args_iter count read_u24 until \
    until_eof until_exclusive write_u24 Cursor:: Read:: Seek:: SeekFrom:: Write:: TakeSeek \
    TakeSeekExt::";

const STAND_IN_MODULES: &str = "binrw endian file_ptr helpers io prelude strings";

/// The methods of binrw's traits, less `read` and `write`, which many types have.
const METHODS: &str = "read_args read_be read_be_args read_le read_le_args read_ne read_ne_args \
    read_options read_type read_type_args write_args write_be write_be_args write_le \
    write_le_args write_ne write_ne_args write_options write_type write_type_args";

const MACROS: &str = "binrw binread binwrite br bw brw BinRead BinWrite BinResult";

/// Whether `use module::*` brings in `name` from binrw.
pub fn is_in_module(module: &[String], name: &str) -> bool {
    let holds =
        |(known, names): &(&str, &str)| module[module.len() - 1] == *known && is_among(names, name);
    module[0] == "binrw" && MODULES.iter().any(holds)
}

/// A full path into binrw without its modules, such as `Endian::Big`.
pub fn item_at(path: &[String]) -> Option<String> {
    let is_module = |name: &&String| is_among(STAND_IN_MODULES, name);
    let names: Vec<_> = path.iter().skip_while(is_module).cloned().collect();
    (path[0] == "binrw").then(|| names.join("::"))
}

/// Whether `wire::binrw` has this item, as [`item_at`] gives it. A module has no name there.
pub fn has_stand_in(item: &str) -> bool {
    let owner = item.split("::").next().unwrap_or_default();
    item.is_empty() || is_among(STAND_INS, item) || is_among(STAND_INS, format!("{owner}::"))
}

pub fn is_method(name: &str) -> bool {
    is_among(METHODS, name)
}

/// Whether code that cannot be parsed, such as the body of a macro, seems to need binrw.
pub fn are_among(names: &BTreeSet<String>) -> bool {
    names
        .iter()
        .any(|name| is_among(MACROS, name) || is_method(name))
}
