//! What the attributes of a group or a dataset say that it is.

use hdf5_reader::Datatype;
use hdf5_reader::messages::attribute::AttributeMessage;
use hdf5_reader::messages::datatype::StringSize;

use super::Reader;
use crate::base::{Class, ElementType, Error, NumbersRef, Result, names};
use crate::format::Context;
use crate::format::v73::hdf5::{Dataset, Object, StoredType, UNSTORED};
use crate::generated::hdf5_matlab as matlab;
use crate::value::{Dims, Part, Size};

/// The bytes that reading one header counts against the limits, besides its own. It is less than
/// the smallest header could inflate to, but enough to soon stop references that multiply.
const VISIT: u64 = 1024;

/// How a value, or an object's payload, is stored.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Dense(ElementType),
    Char,
    Sparse(ElementType),
    Cell,
    Struct,
}

/// What that is the inside of.
#[derive(PartialEq)]
pub(super) enum Role {
    Plain,
    OldObject(String),
    Function,
    Opaque {
        type_system: String,
        class_name: String,
        /// Whether the payload is the only cell of what is stored.
        boxed: bool,
    },
}

pub(super) struct StoredValue {
    pub(super) object: Box<Object>,
    pub(super) form: Form,
    pub(super) role: Role,
    /// Whether the dataset holds only a size.
    pub(super) is_size_only: bool,
    /// Whether it stands for a cell or field that was never assigned.
    pub(super) is_unset: bool,
    pub(super) has_class: bool,
}

impl StoredValue {
    pub(super) fn is_complex(&self) -> bool {
        let stored = self.object.datatype.as_ref().and_then(StoredType::of);
        let is_marked = self.object.attribute(matlab::COMPLEX).is_some();
        let is_logical = matches!(
            self.form,
            Form::Dense(ElementType::Bool) | Form::Sparse(ElementType::Bool)
        );
        (stored.is_some_and(StoredType::is_complex) || is_marked) && !is_logical
    }

    /// Bytes in an element of its dataset.
    pub(super) fn stored_width(&self) -> Option<usize> {
        Some(StoredType::of(self.object.datatype.as_ref()?)?.width())
    }

    /// Whether it is text in UTF-32, whose positions are not MATLAB's.
    pub(super) fn has_code_points(&self) -> bool {
        self.form == Form::Char && self.stored_width() > Some(size_of::<u16>())
    }
}

impl Reader {
    /// Reads a header, and counts the work since the last one.
    pub(super) fn object(&self, address: u64, cx: &mut Context<'_>) -> Result<Box<Object>> {
        let work = self.file.take_served().saturating_mul(8);
        cx.charge_unstored(work.saturating_add(VISIT), UNSTORED)?;
        Object::read(&self.file, address)
    }

    #[inline(never)]
    pub(super) fn node(&mut self, address: u64, cx: &mut Context<'_>) -> Result<Box<StoredValue>> {
        let object = self.object(address, cx)?;
        let class = self.text_attribute(&object, matlab::CLASS)?;
        let decode = self.number_attribute(&object, matlab::OBJECT_DECODE)?;
        let is_size_only = self.flag(&object, matlab::EMPTY)?;
        let has_class = class.is_some();
        let is_unset = class.as_deref() == Some(matlab::CANONICAL_EMPTY);
        let named = class.as_deref().and_then(form_of_class);
        let is_struct = object.is_group() || is_size_only;
        let (form, role) = match (decode.unwrap_or(0), named, class) {
            (matlab::DECODE_OPAQUE, _, Some(class_name)) => {
                let form = self.form_of_storage(&object, is_struct)?;
                let stated = self.text_attribute(&object, matlab::TYPE_SYSTEM)?;
                let told = match form {
                    Form::Cell if class_name == matlab::FILE_WRAPPER => matlab::MCOS,
                    Form::Cell => matlab::HANDLE,
                    Form::Dense(ElementType::U8) => matlab::JAVA,
                    _ => matlab::MCOS,
                };
                let role = Role::Opaque {
                    boxed: stated.is_some(),
                    type_system: stated.unwrap_or_else(|| told.to_owned()),
                    class_name,
                };
                (form, role)
            }
            (matlab::DECODE_OLD_OBJECT, _, Some(class)) => (Form::Struct, Role::OldObject(class)),
            (0 | matlab::DECODE_FUNCTION, _, Some(class))
                if class == Class::FunctionHandle.name() =>
            {
                (Form::Struct, Role::Function)
            }
            (0, Some(Form::Dense(element)), _) if object.attribute(matlab::SPARSE).is_some() => {
                match element {
                    ElementType::Bool => (Form::Sparse(element), Role::Plain),
                    _ => (Form::Sparse(ElementType::F64), Role::Plain),
                }
            }
            (0, Some(form), _) => (form, Role::Plain),
            (0, None, Some(class)) if object.is_group() => (Form::Struct, Role::OldObject(class)),
            (0, None, None) if !is_size_only => {
                (self.form_of_storage(&object, is_struct)?, Role::Plain)
            }
            (_, _, class) => {
                let class = class.unwrap_or_default();
                let message =
                    format!("a value of class \"{class}\" is stored in a way that is not known");
                return Err(Error::unsupported(message).at(self.file.offset(address)));
            }
        };
        Ok(Box::new(StoredValue {
            object,
            form,
            role,
            is_size_only,
            is_unset,
            has_class,
        }))
    }

    fn form_of_storage(&self, object: &Object, is_struct: bool) -> Result<Form> {
        match object.datatype.as_ref().and_then(StoredType::of) {
            _ if is_struct => Ok(Form::Struct),
            Some(StoredType::Reference) => Ok(Form::Cell),
            Some(StoredType::Real(number) | StoredType::Complex { number, .. }) => {
                Ok(Form::Dense(number.element))
            }
            _ => Err(
                Error::unsupported("the HDF5 type of the data is none that MATLAB saves")
                    .at(self.file.offset(object.address)),
            ),
        }
    }

    /// The dataset of an array of `form`, or of indices.
    pub(super) fn dataset(&self, object: &mut Object, form: Form) -> Result<Dataset> {
        let dataset = Dataset::new(&self.file, object)?;
        let wanted = match (form, dataset.stored) {
            (Form::Cell | Form::Struct, StoredType::Reference) => return Ok(dataset),
            (Form::Cell | Form::Struct, _) => "references",
            (_, StoredType::Real(_)) => return Ok(dataset),
            (Form::Dense(element), StoredType::Complex { .. }) if element != ElementType::Bool => {
                return Ok(dataset);
            }
            (Form::Dense(_), StoredType::Reference | StoredType::Name) => "numbers",
            _ => "real numbers",
        };
        let message = format!("expected a dataset of {wanted}");
        Err(self.file.damaged(object.address, message))
    }

    /// The dataset of a value that is an array of `node`'s form.
    pub(super) fn array_dataset(&self, node: &mut StoredValue) -> Result<Dataset> {
        let dataset = self.dataset(&mut node.object, node.form)?;
        Ok(match node.form {
            Form::Dense(element) => dataset.preallocated(element),
            Form::Char => dataset.preallocated(ElementType::U16),
            _ => dataset,
        })
    }

    /// The numbers in a dataset of sizes or indices.
    pub(super) fn indices(&self, object: &mut Object, cx: &mut Context<'_>) -> Result<Vec<usize>> {
        let dataset = self.dataset(object, Form::Char)?;
        let numbers: Vec<u64> = dataset.read(&self.file, ElementType::U64, cx)?.into_vec()?;
        let index = |number| self.file.size(object.address, number);
        numbers.into_iter().map(index).collect()
    }

    /// The size of an array that is stored as only its size.
    pub(super) fn stored_dims(&self, node: &mut StoredValue, cx: &mut Context<'_>) -> Result<Dims> {
        /// As many as a Level 5 header has room for.
        const MOST_DIMENSIONS: usize = 1 << 14;
        let address = node.object.address;
        let sizes = self.indices(&mut node.object, cx)?;
        if sizes.len() > MOST_DIMENSIONS {
            let message = "an empty array has too many dimensions";
            return Err(self.file.damaged(address, message));
        }
        match Dims::new(&sizes) {
            Ok(dims) if dims.count() == 0 || node.form == Form::Struct => Ok(dims),
            _ => {
                let message = format!("a {} array is marked as empty", Size(&sizes));
                Err(self.file.damaged(address, message))
            }
        }
    }

    pub(super) fn flag(&self, object: &Object, name: &str) -> Result<bool> {
        Ok(self.number_attribute(object, name)?.unwrap_or(0) != 0)
    }

    pub(super) fn number_attribute(&self, object: &Object, name: &str) -> Result<Option<u64>> {
        let Some(attribute) = object.attribute(name) else {
            return Ok(None);
        };
        let message = || format!("the attribute {name} is not a whole number");
        let number =
            whole_number(attribute).ok_or_else(|| self.file.damaged(object.address, message()));
        number.map(Some)
    }

    fn text_attribute(&mut self, object: &Object, name: &str) -> Result<Option<String>> {
        let Some(attribute) = object.attribute(name) else {
            return Ok(None);
        };
        let text = match attribute.datatype {
            Datatype::String {
                size: StringSize::Fixed(_),
                ..
            } => Some(trimmed(&attribute.raw_data)),
            Datatype::String { .. } | Datatype::VarLen { .. } => {
                (self.names(&attribute.raw_data)?.pop()).map(|text| trimmed(text.as_bytes()))
            }
            _ => None,
        };
        let message = || format!("the attribute {name} is not text");
        text.map(Some)
            .ok_or_else(|| self.file.damaged(object.address, message()))
    }
}

/// Text without the padding that some writers add.
pub(crate) fn trimmed(bytes: &[u8]) -> String {
    names::decode(names::before_nul(bytes).trim_ascii_end())
}

pub(crate) fn whole_number(attribute: &AttributeMessage) -> Option<u64> {
    let stored @ StoredType::Real(number) = StoredType::of(&attribute.datatype)? else {
        return None;
    };
    let bytes = &mut [0; size_of::<u64>()][..stored.width()];
    stored.extract(attribute.raw_data.get(..stored.width())?, Part::Real, bytes);
    let element = number.element;
    NumbersRef { element, bytes }.get(0)?.exactly()
}

fn form_of_class(name: &str) -> Option<Form> {
    let others = [
        (Class::Char.name(), Form::Char),
        (Class::Cell.name(), Form::Cell),
        (Class::Struct.name(), Form::Struct),
        (matlab::CANONICAL_EMPTY, Form::Dense(ElementType::F64)),
    ];
    let other = || others.into_iter().find(|(known, _)| *known == name);
    (Class::element_named(name).map(Form::Dense)).or_else(|| Some(other()?.1))
}
