//! The series that a pager has unless it is given another. The rest are in `pagerkit-strategies`.

use serde::Deserialize;

use super::{Entry, Position, Series};
use crate::{Error, Result};

const LARGEST: u64 = 1000;

/// Fewer slots have no room for both ends, both gaps and the current page's neighbours.
const FEWEST_WITH_ENDS: u64 = 7;

/// The default series: a fixed number of slots, so that links do not move under the pointer.
///
/// With 7 slots or more, the first and last page always show: `1 … 4 5 6 … 20`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "SlotsSettings")]
pub struct Slots {
    size: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SlotsSettings {
    size: Option<u64>,
}

impl Slots {
    /// A series of `size` slots, from 1 to 1,000. The default is 7.
    pub fn new(size: u64) -> Result<Self> {
        if !(1..=LARGEST).contains(&size) {
            let message = format!("must be from 1 to {LARGEST}, not {size}");
            return Err(Error::config("size", message));
        }
        Ok(Self { size })
    }
}

impl Default for Slots {
    fn default() -> Self {
        Self { size: 7 }
    }
}

impl TryFrom<SlotsSettings> for Slots {
    type Error = Error;

    fn try_from(settings: SlotsSettings) -> Result<Self> {
        settings.size.map_or(Ok(Self::default()), Self::new)
    }
}

impl Series for Slots {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        let pages = position.last();
        let slots = self.size.min(pages);
        let centred = position.current().saturating_sub((self.size - 1) / 2);
        let first = centred.clamp(1, pages - (slots - 1));
        let last = first + (slots - 1);

        let shows_ends = self.size >= FEWEST_WITH_ENDS;
        let (cut_start, cut_end) = (shows_ends && first > 1, shows_ends && last < pages);
        for number in first..=last {
            each(match (number - first, last - number) {
                (0, _) if cut_start => Entry::Page(1),
                (1, _) if cut_start => Entry::Gap,
                (_, 1) if cut_end => Entry::Gap,
                (_, 0) if cut_end => Entry::Page(pages),
                _ => Entry::Page(number),
            });
        }
    }
}
