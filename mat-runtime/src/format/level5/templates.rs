//! Writing many small arrays quickly. The header and padding of each class and size are encoded
//! once, as a template, and then copied.

use super::encode::{NAMELESS, flags, header};
use crate::base::{Result, wire_glue};
use crate::generated::level5::{DataType, Element, MatrixTag, Tag};
use crate::generated::level5_header::ArrayClass;
use crate::generated::level5_matrix::Contents;
use crate::generated::wire::Endian;

/// For larger arrays, encoding the header is too small a part of the work to matter.
pub(super) const MOST_ELEMENTS: usize = 64;

const SLOTS: usize = 256;

/// All that decides the bytes around the data of a nameless, real matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TemplateKey {
    pub(super) class: ArrayClass,
    pub(super) logical: bool,
    pub(super) data_type: DataType,
    pub(super) dims: [u8; 2],
}

pub(super) struct Template {
    kind: TemplateKey,
    pub(super) before: Vec<u8>,
    pub(super) after: Vec<u8>,
    /// The length of the whole matrix, data included.
    pub(super) length: u64,
}

#[derive(Default)]
pub(super) struct Templates(Vec<Option<Template>>);

impl Templates {
    /// The template for `data_length` bytes, which `kind` implies.
    #[inline]
    pub(super) fn get(
        &mut self,
        kind: TemplateKey,
        data_length: usize,
        endian: Endian,
    ) -> Result<&Template> {
        let ([rows, columns], class) = (kind.dims, kind.class as u8 * 2 + u8::from(kind.logical));
        let key = u32::from_le_bytes([class, kind.data_type as u8, rows, columns]);
        if self.0.is_empty() {
            self.0.resize_with(SLOTS, || None);
        }
        let slot = &mut self.0[(key.wrapping_mul(0x9E37_79B1) >> 24) as usize];
        slot.take_if(|template| template.kind != kind);
        match slot {
            Some(template) => Ok(template),
            None => Ok(slot.insert(Template::new(kind, data_length, endian)?)),
        }
    }
}

impl Template {
    /// Has the generated writer make a matrix of this kind, and cuts its data out.
    #[cold]
    fn new(kind: TemplateKey, data_length: usize, endian: Endian) -> Result<Self> {
        let mut flags = flags(kind.class, NAMELESS);
        flags.logical = kind.logical;
        let header = header(flags, &kind.dims.map(usize::from), NAMELESS)?;
        let tag = Tag::fitting(kind.data_type, data_length as u32);
        let data = &vec![0; data_length][..];
        let element = Element { tag, data };
        let contents = match kind.class {
            ArrayClass::Char => Contents::Char { text: element },
            _ => Contents::Numeric {
                real: element,
                imaginary: None,
            },
        };
        let mut before = wire_glue::to_bytes(|out| {
            let length = (header.encoded_len() + contents.encoded_len(flags)) as u32;
            MatrixTag { length }.write(out, endian)?;
            header.write(out, endian)?;
            contents.write(out, endian, flags)
        })?;
        let length = before.len();
        let after = before.split_off(length - tag.padding() as usize);
        before.truncate(before.len() - data_length);
        Ok(Self {
            kind,
            before,
            after,
            length: length as u64,
        })
    }
}
