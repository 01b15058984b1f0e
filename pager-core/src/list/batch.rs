//! The seeks of many parents, as a source is given them.

use super::{FieldInfo, Value};
use crate::sort::Seek;

/// Seeks for [`Adapter::seek_batch`](crate::Adapter::seek_batch), each among the items that have one value of a field.
///
/// The values differ. The seeks differ only in their keys, and skip nothing.
#[derive(Debug, Clone)]
pub struct SeekBatch {
    pub(crate) field: FieldInfo,
    pub(crate) seeks: Vec<(Value, Seek)>,
}

impl SeekBatch {
    /// The field that names an item's parent.
    pub fn field(&self) -> &FieldInfo {
        &self.field
    }

    /// Each parent's value, which is not null, and its seek.
    pub fn seeks(&self) -> &[(Value, Seek)] {
        &self.seeks
    }
}
