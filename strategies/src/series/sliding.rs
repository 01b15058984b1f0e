//! The `sliding` series, which moves by one page at a time.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::{Entry, Position, Series, in_range};

/// A window of pages around the current one. At the first and last pages it shifts, to keep its size.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "SlidingSettings")]
pub struct Sliding {
    before: u64,
    after: u64,
    edge: Edge,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Edge {
    Shift,
    Clip,
}

#[derive(Deserialize)]
struct SlidingSettings {
    before: Option<u64>,
    after: Option<u64>,
    edge: Option<Edge>,
}

impl Sliding {
    /// This many pages on either side, up to 1,000 each. The default is 3 and 3.
    pub fn new(before: u64, after: u64) -> Result<Self> {
        Ok(Self {
            before: in_range("before", 0, before)?,
            after: in_range("after", 0, after)?,
            ..Self::default()
        })
    }

    /// Makes the window shrink at the first and last pages instead.
    #[must_use]
    pub fn clipped(mut self) -> Self {
        self.edge = Edge::Clip;
        self
    }
}

impl Default for Sliding {
    fn default() -> Self {
        Self {
            before: 3,
            after: 3,
            edge: Edge::Shift,
        }
    }
}

impl TryFrom<SlidingSettings> for Sliding {
    type Error = Error;

    fn try_from(settings: SlidingSettings) -> Result<Self> {
        let Self {
            before,
            after,
            edge,
        } = Self::default();
        let sides = Self::new(
            settings.before.unwrap_or(before),
            settings.after.unwrap_or(after),
        )?;
        let edge = settings.edge.unwrap_or(edge);
        Ok(Self { edge, ..sides })
    }
}

impl Series for Sliding {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        let (pages, reach) = (position.last(), self.before + self.after);
        let first = position.current().saturating_sub(self.before).max(1);
        let (first, last) = match self.edge {
            Edge::Clip => (first, position.current().saturating_add(self.after)),
            Edge::Shift => {
                let first = first.min(pages.saturating_sub(reach).max(1));
                (first, first + reach)
            }
        };
        (first..=last.min(pages)).map(Entry::Page).for_each(each);
    }
}

pagerkit_core::register!(Series for Sliding {
    name: "sliding",
    summary: "A window around the current page, which shifts or is clipped at the edges.",
    example: r#"{ type = "sliding", before = 3, after = 3, edge = "shift" }"#,
});
