//! The choice between page numbers and cursors.

use serde::Deserialize;

/// How a request names its page.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PagingKind {
    /// By a number or an offset.
    #[default]
    Numbered,
    /// By a token that holds an item's sort keys. It needs the `cursor` feature, and a source that can seek.
    Cursor,
}
