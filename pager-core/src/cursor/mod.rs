//! The tokens of cursors and bookmarks, and a pager's settings for them.

mod bookmark;
mod envelope;
mod settings;
mod token;

pub(crate) use bookmark::{Bookmark, Route};
pub use settings::Cursors;
pub(crate) use token::{Checkpoint, CursorPosition, QueryDigest, TokenCodec};
