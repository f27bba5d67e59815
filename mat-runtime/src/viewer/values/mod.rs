//! The requests that start with `values`.

use super::{Download, Opened, Request};
use crate::base::Result;

#[derive(Default)]
pub(super) struct Values {}

impl Values {
    pub(super) fn ask(
        &mut self,
        _opened: &Opened,
        request: Request<'_>,
        _out: &mut dyn Download,
    ) -> Result<String> {
        Err(request.unknown())
    }
}
