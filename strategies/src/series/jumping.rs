//! The `jumping` series, which moves by a block of pages at a time.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::{Entry, Position, Series, in_range};

/// The block of pages that holds the current one: 1 to 10, then 11 to 20.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "JumpingSettings")]
pub struct Jumping {
    size: u64,
}

#[derive(Deserialize)]
struct JumpingSettings {
    size: Option<u64>,
}

impl Jumping {
    /// Blocks of `size` pages, from 1 to 1,000. The default is 10.
    pub fn new(size: u64) -> Result<Self> {
        in_range("size", 1, size).map(|size| Self { size })
    }
}

impl Default for Jumping {
    fn default() -> Self {
        Self { size: 10 }
    }
}

impl TryFrom<JumpingSettings> for Jumping {
    type Error = Error;

    fn try_from(settings: JumpingSettings) -> Result<Self> {
        settings.size.map_or(Ok(Self::default()), Self::new)
    }
}

impl Series for Jumping {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        let before = (position.current() - 1) / self.size * self.size;
        let last = before.saturating_add(self.size).min(position.last());
        (before + 1..=last).map(Entry::Page).for_each(each);
    }
}

pagerkit_core::register!(Series for Jumping {
    name: "jumping",
    summary: "The block of size pages that holds the current one.",
    example: r#"{ type = "jumping", size = 10 }"#,
});
