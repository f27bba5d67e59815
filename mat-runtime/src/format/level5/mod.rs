//! Level 5: what MATLAB writes for `-v6` and `-v7`, and its byte streams.

mod containers;
mod data;
mod decode;
mod directory;
mod encode;
mod ending;
mod entry;
mod header_cache;
pub(crate) mod lengths;
pub(crate) mod matrix;
mod measure_and_emit;
mod part;
mod read;
mod sparse;
mod subsystem;
mod templates;
mod text;
mod whole;
mod write;

pub(crate) use directory::open;
pub(crate) use write::encoder;

use crate::base::ElementType;
use crate::generated::level5::{DataType, OrderedStreamHeader};
use crate::generated::level5_header::ArrayClass;
use crate::generated::wire::Endian;

pub(crate) fn stream_order(header: OrderedStreamHeader) -> Endian {
    match header {
        OrderedStreamHeader::Little { .. } => Endian::Little,
        OrderedStreamHeader::Big { .. } => Endian::Big,
    }
}

/// Defines the class and the storage type of each element type, and the ways back.
macro_rules! element_types {
    ($($element:ident: $name:ident),*) => {
        #[inline]
        fn element_of_class(class: ArrayClass) -> Option<ElementType> {
            match class {
                $(ArrayClass::$name => Some(ElementType::$element),)*
                _ => None,
            }
        }

        #[inline]
        fn element_of_data(data_type: DataType) -> Option<ElementType> {
            match data_type {
                $(DataType::$name => Some(ElementType::$element),)*
                _ => None,
            }
        }

        #[inline]
        fn class_and_data_type(element: ElementType) -> (ArrayClass, DataType) {
            match element {
                $(ElementType::$element => (ArrayClass::$name, DataType::$name),)*
                ElementType::Bool => (ArrayClass::UInt8, DataType::UInt8),
            }
        }
    };
}

element_types!(
    F64: Double, F32: Single, I8: Int8, U8: UInt8, I16: Int16, U16: UInt16,
    I32: Int32, U32: UInt32, I64: Int64, U64: UInt64
);
