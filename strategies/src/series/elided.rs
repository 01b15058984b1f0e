//! The `elided` series, which always shows both ends.

use pagerkit_core::{Error, Result};
use serde::Deserialize;

use super::{Entry, Position, Series, in_range};

/// The pages around the current one and at both ends, with gaps between: `1 2 … 7 8 9 … 19 20`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "ElidedSettings")]
pub struct Elided {
    each_side: u64,
    ends: u64,
}

#[derive(Deserialize)]
struct ElidedSettings {
    each_side: Option<u64>,
    ends: Option<u64>,
}

impl Elided {
    /// This many pages on each side of the current one and at each end, up to 1,000 each. The
    /// default is 3 and 2.
    pub fn new(each_side: u64, ends: u64) -> Result<Self> {
        Ok(Self {
            each_side: in_range("each_side", 0, each_side)?,
            ends: in_range("ends", 0, ends)?,
        })
    }
}

impl Default for Elided {
    fn default() -> Self {
        Self {
            each_side: 3,
            ends: 2,
        }
    }
}

impl TryFrom<ElidedSettings> for Elided {
    type Error = Error;

    fn try_from(settings: ElidedSettings) -> Result<Self> {
        let Self { each_side, ends } = Self::default();
        Self::new(
            settings.each_side.unwrap_or(each_side),
            settings.ends.unwrap_or(ends),
        )
    }
}

impl Series for Elided {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        let (current, pages) = (position.current(), position.last());
        if pages <= 2 * (self.each_side + self.ends) {
            return (1..=pages).map(Entry::Page).for_each(each);
        }
        // Each run is the pages after one number, up to another.
        let middle_after = (current - 1)
            .saturating_sub(self.each_side)
            .min(pages - self.ends);
        let middle_to = current.saturating_add(self.each_side).min(pages);
        let runs = [
            (0, self.ends),
            (middle_after, middle_to),
            (pages - self.ends, pages),
        ];
        let mut shown = 0;
        for (after, to) in runs {
            if after.saturating_sub(shown) > 1 {
                each(Entry::Gap);
                shown = after;
            }
            (shown..to).for_each(|index| each(Entry::Page(index + 1)));
            shown = shown.max(to);
        }
    }
}

pagerkit_core::register!(Series for Elided {
    name: "elided",
    summary: "The pages around the current one and at both ends, with gaps between.",
    example: r#"{ type = "elided", each_side = 3, ends = 2 }"#,
});
