//! Compares the generated readers and writers with binrw's own derive on the spec.

#[path = "../../codegen/tests/support/agreement.rs"]
mod agreement;
#[path = "../../mat-runtime/src/generated/mod.rs"]
pub mod generated;

use agreement::agree;
use binrw::BinReaderExt;
use generated::wire::{self, Endian, Slice};

/// binrw's readers use far more stack per level of nesting than the generated ones do.
const STACK_LENGTH: usize = 64 << 20;

/// Reads `bytes` as every type of the spec, in both byte orders, and writes each value again.
///
/// # Panics
/// If the generated code and binrw differ in what they accept, yield or write.
pub fn compare(bytes: &[u8]) {
    with_deep_stack(|| verdicts(bytes));
}

/// Runs `work` on a stack that is deep enough for [`verdicts`] on any input.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_LENGTH);
        let result = thread.spawn_scoped(scope, work).expect("a thread").join();
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Compares as [`compare`] does, and gives each type's name and whether it accepted the bytes.
pub fn verdicts(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    let parts = [level4, level5, matrices, objects, hdf5];
    parts.into_iter().flat_map(|part| part(bytes)).collect()
}

/// A number for an import, which varies with the input.
fn pick(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
}

/// Builds the same import twice: as binrw's type and as the generated type.
macro_rules! import {
    ($module:ident::$name:ident, $words:expr) => {{
        let bytes = $words.map(u32::to_le_bytes).concat();
        let theirs: spec::$module::$name = std::io::Cursor::new(&bytes).read_le().expect("valid");
        let ours = generated::$module::$name::read(&mut Slice::new(&bytes), Endian::Little);
        (theirs, ours.expect("valid"))
    }};
}

fn level4(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    let n = u32::from(pick(bytes));
    let (theirs, ours) = import!(level4::Shape, [n % 6 * 10, n % 5, 2, n / 128]);
    vec![
        agree!(bytes, level4::NumberFormat),
        agree!(bytes, level4::Storage),
        agree!(bytes, level4::MatrixKind),
        agree!(bytes, level4::Mopt),
        agree!(bytes, level4::Shape),
        agree!(bytes, level4::Header),
        agree!(bytes, level4::OrderedHeader),
        agree!(bytes, level4::Parts, read(theirs => ours), write(theirs => ours)),
        agree!(bytes, level4::Matrix),
        agree!(bytes, level4::VaxF),
        agree!(bytes, level4::VaxD),
        agree!(bytes, level4::VaxG),
        agree!(bytes, level4::Cray),
        agree!(bytes, pyfmi::RecordMark),
    ]
}

fn level5(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    vec![
        agree!(bytes, level5::Version),
        agree!(bytes, level5::FileHeader),
        agree!(bytes, level5::StreamHeader),
        agree!(bytes, level5::OrderedStreamHeader),
        agree!(bytes, level5::DataType),
        agree!(bytes, level5::Tag),
        agree!(bytes, level5::VariableTag),
        agree!(bytes, level5::Element),
        agree!(bytes, level5_header::Name),
        agree!(bytes, level5_header::ArrayClass),
        agree!(bytes, level5_header::ArrayFlags),
        agree!(bytes, level5_header::Dimensions),
        agree!(bytes, level5::MatrixTag),
        agree!(bytes, level5_header::ArrayHeader),
        agree!(bytes, level5_header::FieldNames),
    ]
}

fn matrices(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    let n = u32::from(pick(bytes));
    let (theirs, ours) = import!(
        level5_header::ArrayFlags,
        [6, 8, n % 17 + 1 + n / 64 * 0x600, 0]
    );
    let (length, flag) = (bytes.len() as u32, n % 2 == 0);
    let (room, unused) = (i64::from(n % 5 * 8), u64::from(n % 3 * 8));
    vec![
        agree!(bytes, level5_matrix::Contents, read(theirs => ours), write(theirs => ours)),
        agree!(bytes, level5_matrix::Body, read(theirs => ours, flag => flag, room => room), write(theirs => ours, flag => flag, room => room)),
        agree!(bytes, level5_matrix::Surplus, read(room => room, flag => flag)),
        agree!(bytes, level5_matrix::Unused, read(unused => unused), write(unused => unused)),
        agree!(bytes, level5_matrix::Array, read(length => length, flag => flag), write(length => length, flag => flag)),
        agree!(bytes, level5_matrix::Matrix),
        agree!(bytes, level5_matrix::OutermostMatrix),
        agree!(bytes, subsystem::SubsystemHead),
        agree!(bytes, subsystem::Trailer, read(room => room)),
        agree!(bytes, subsystem::SubsystemContents, read(length => length, 0 => 0)),
        agree!(bytes, subsystem::Subsystem),
    ]
}

fn objects(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    let name_count = u32::from(pick(bytes) % 8);
    vec![
        agree!(bytes, mcos::Reference),
        agree!(bytes, mcos::TableOfContents),
        agree!(bytes, mcos::Metadata),
        agree!(bytes, mcos::Footer),
        agree!(bytes, mcos::Names, read(name_count => name_count)),
        agree!(bytes, mcos::ClassEntry),
        agree!(bytes, mcos::ClassRegion),
        agree!(bytes, mcos::ObjectEntry),
        agree!(bytes, mcos::ObjectRegion),
        agree!(bytes, mcos::PropertyKind),
        agree!(bytes, mcos::Property),
        agree!(bytes, mcos::PropertyBlock),
        agree!(bytes, mcos::PropertyRegion),
        agree!(bytes, mcos::DynamicBlock),
        agree!(bytes, mcos::DynamicRegion),
        agree!(bytes, packed_string::StringShape),
        agree!(bytes, packed_string::PackedStrings),
    ]
}

fn hdf5(bytes: &[u8]) -> Vec<(&'static str, bool)> {
    let rank = pick(bytes) % 3;
    let (key_length, data_length) = (u16::from(rank) * 4, u16::from(rank));
    let (is_ordered, version) = (rank == 1, rank + 1);
    vec![
        agree!(bytes, hdf5::Superblock),
        agree!(bytes, hdf5::SymbolTable),
        agree!(bytes, hdf5::SymbolKind),
        agree!(bytes, hdf5::Symbol),
        agree!(bytes, hdf5::SymbolNodeHead),
        agree!(bytes, hdf5::SymbolNode),
        agree!(bytes, hdf5::TreeKind),
        agree!(bytes, hdf5::TreeHead),
        agree!(bytes, hdf5::Branch, read(key_length => key_length)),
        agree!(bytes, hdf5::TreeNode, read(key_length => key_length)),
        agree!(bytes, hdf5::NameKey),
        agree!(bytes, hdf5::ChunkKey, read(rank => rank)),
        agree!(bytes, hdf5::LocalHeap),
        agree!(bytes, hdf5::Collection),
        agree!(bytes, hdf5::HeapObject),
        agree!(bytes, hdf5::FreeSpace),
        agree!(bytes, hdf5::HeapReference),
        agree!(bytes, hdf5_object::HeaderPrefix),
        agree!(bytes, hdf5_object::MessageKind),
        agree!(bytes, hdf5_object::Message),
        agree!(bytes, hdf5_object::Continuation),
        agree!(bytes, hdf5_object::Dataspace),
        agree!(bytes, hdf5_object::NumberType),
        agree!(bytes, hdf5_object::Member),
        agree!(bytes, hdf5_object::Datatype),
        agree!(bytes, hdf5_object::Allocation),
        agree!(bytes, hdf5_object::FillValue),
        agree!(bytes, hdf5_object::Layout),
        agree!(bytes, hdf5_object::LayoutClass),
        agree!(bytes, hdf5_object::OldLayout),
        agree!(bytes, hdf5_object::DeflatePipeline),
        agree!(bytes, hdf5_object::Attribute, read(data_length => data_length)),
        agree!(bytes, hdf5_variants::NewHeaderPrefix),
        agree!(bytes, hdf5_variants::Checksum),
        agree!(bytes, hdf5_variants::NewMessage, read(is_ordered => is_ordered), write(is_ordered => is_ordered)),
        agree!(bytes, hdf5_variants::AttributeHead),
        agree!(bytes, hdf5_variants::NewChunkedLayout),
        agree!(bytes, hdf5_variants::BitRange),
        agree!(bytes, hdf5_variants::TypeHead),
        agree!(bytes, hdf5_variants::MemberPlace, read(version => version, 16 => 16), write(version => version, 16 => 16)),
    ]
}
