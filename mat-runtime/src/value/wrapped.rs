//! Values that stand for something outside the file: function handles and foreign objects.

use std::sync::{Arc, LazyLock};

use super::{Children, Dims, Value};
use crate::generated::mcos::HANDLE_FIELD;

/// A function handle, as the struct in which MATLAB describes it, or an empty array of handles.
#[derive(Clone, PartialEq)]
pub struct FunctionHandle {
    /// 1×1, or empty.
    pub(crate) dims: Dims,
    /// One, unless the array is empty.
    pub(crate) description: Children,
}

impl FunctionHandle {
    /// A handle with this description, which MATLAB expects to be like one of its own.
    pub fn from_description(description: Value) -> Self {
        Self {
            dims: Dims::row(1),
            description: vec![description].into(),
        }
    }

    pub(crate) fn empty(dims: Dims) -> Self {
        Self {
            dims,
            description: Children::default(),
        }
    }

    /// The struct with `matlabroot`, `separator`, `sentinel` and `function_handle`, or `[]` if
    /// the array is empty.
    pub fn description(&self) -> &Value {
        static NONE: LazyLock<Value> = LazyLock::new(Value::default);
        self.description.first().unwrap_or_else(|| &NONE)
    }

    /// The function's name, such as `sin`, or the source of an anonymous one, such as `@(x)x+1`.
    pub fn text(&self) -> Option<String> {
        let handle = self.description().field(HANDLE_FIELD).ok()?;
        let text = handle.field("function").ok()?.to_text().ok()?;
        // MATLAB puts a scope such as `sf%0` before an anonymous function.
        let start = text.find('@').filter(|_| text.starts_with("sf%"));
        Some(text[start.unwrap_or(0)..].to_owned())
    }
}

/// An object of Java or another type system, kept as it was stored.
#[derive(Clone)]
pub struct Opaque {
    pub(crate) kind: Arc<OpaqueKind>,
    /// Exactly one.
    pub(crate) payload: Children,
    /// The type system's field in the subsystem, which the payload may point into.
    pub(crate) shared: Option<Arc<Value>>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct OpaqueKind {
    type_system: String,
    class_name: String,
}

impl Opaque {
    pub(crate) fn new(type_system: String, class_name: String, payload: Value) -> Self {
        Self {
            kind: Arc::new(OpaqueKind {
                type_system,
                class_name,
            }),
            payload: vec![payload].into(),
            shared: None,
        }
    }

    /// The type system, such as `java`.
    pub fn type_system(&self) -> &str {
        &self.kind.type_system
    }

    /// The class, such as `java.lang.String`.
    pub fn class_name(&self) -> &str {
        &self.kind.class_name
    }

    /// What is stored for it; for Java, the serialised object.
    pub fn payload(&self) -> &Value {
        &self.payload[0]
    }
}
