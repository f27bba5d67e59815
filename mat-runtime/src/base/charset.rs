//! The encoding of 8-bit text, which Level 4 and Level 5 files do not record.

use std::borrow::Cow;

/// The encoding that the caller named, if any.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Charset {
    #[cfg(feature = "encoding")]
    named: Option<&'static encoding_rs::Encoding>,
}

impl Charset {
    #[cfg(feature = "encoding")]
    pub(crate) fn named(label: &str) -> crate::base::Result<Self> {
        let named = encoding_rs::Encoding::for_label(label.as_bytes());
        // Text that is all ASCII is never decoded, so the encoding has to agree with ASCII.
        if named.is_none_or(|encoding| !encoding.is_ascii_compatible()) {
            return Err(crate::base::Error::invalid(format!(
                "\"{label}\" is not a known encoding of 8-bit text; \
                 examples are utf-8, windows-1252, gbk, shift_jis and euc-kr"
            )));
        }
        Ok(Self { named })
    }

    pub(crate) fn name(self) -> Option<&'static str> {
        #[cfg(feature = "encoding")]
        return self.named.map(encoding_rs::Encoding::name);
        #[cfg(not(feature = "encoding"))]
        None
    }

    /// What 8-bit text says: in the named encoding, or else in UTF-8. `None` if it is valid in neither,
    /// and so is ambiguous. Names, values and Modelica results all go by this.
    pub(crate) fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        #[cfg(feature = "encoding")]
        if let Some(named) = self.named
            && let Some(text) = named.decode_without_bom_handling_and_without_replacement(bytes)
        {
            return Some(text);
        }
        str::from_utf8(bytes).ok().map(Cow::Borrowed)
    }
}
