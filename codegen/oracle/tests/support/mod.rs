//! Comparing generated types with binrw's. The test that includes this has `wire` in scope.

#[path = "../../../tests/support/agreement.rs"]
pub mod agreement;
#[path = "../../../tests/support/sampling.rs"]
pub mod sampling;

use super::wire;
