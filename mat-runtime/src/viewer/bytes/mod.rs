//! The requests that start with `bytes`.

use super::{Opened, Request};
use crate::base::Result;

#[derive(Default)]
pub(super) struct Bytes {}

impl Bytes {
    pub(super) fn ask(&mut self, _opened: &Opened, request: Request<'_>) -> Result<String> {
        Err(request.unknown())
    }
}
