//! The requests that start with `plots`.

use super::{Download, Opened, Request};
use crate::base::Result;

#[derive(Default)]
pub(super) struct Plots {}

impl Plots {
    pub(super) fn ask(
        &mut self,
        _opened: &Opened,
        request: Request<'_>,
        _out: &mut dyn Download,
    ) -> Result<String> {
        Err(request.unknown())
    }
}
