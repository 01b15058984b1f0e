//! Cursor tokens, and a pager's settings for them.

mod settings;
mod token;

pub use settings::Cursors;
pub(crate) use token::{Binding, Minter, Spot};
