//! Pages of any lengths, as a list of where they end.

use std::fmt;

use super::Span;

#[derive(Clone, Default)]
pub(super) struct PageBreaks {
    ends: Vec<u64>,
}

impl PageBreaks {
    pub(super) fn from_lens(lens: impl IntoIterator<Item = u64>) -> Self {
        let mut breaks = Self::default();
        for len in lens {
            breaks.ends.push(breaks.end().saturating_add(len));
        }
        breaks
    }

    /// Fills each page with as many `(items, weight)` pieces as stay within `limit`, and at least one.
    pub(super) fn pack(pieces: impl IntoIterator<Item = (u64, u64)>, limit: u64) -> Self {
        let mut lens: Vec<u64> = Vec::new();
        // `None` until there is a page, and after an oversized piece.
        let mut room: Option<u64> = None;
        for (items, weight) in pieces {
            room = match (
                lens.last_mut(),
                room.and_then(|room| room.checked_sub(weight)),
            ) {
                (Some(len), Some(room)) => {
                    *len = len.saturating_add(items);
                    Some(room)
                }
                _ => {
                    lens.push(items);
                    limit.checked_sub(weight)
                }
            };
        }
        Self::from_lens(lens)
    }

    pub(super) fn span(&self, index: u64) -> Option<Span> {
        let index = usize::try_from(index).ok()?;
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(Span::new(start, end - start))
    }

    /// The index of the span that holds `offset`.
    pub(super) fn find(&self, offset: u64) -> u64 {
        self.ends.partition_point(|end| *end <= offset) as u64
    }

    pub(super) fn pages(&self) -> u64 {
        self.ends.len() as u64
    }

    pub(super) fn end(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }
}

/// Strategies are named in errors, so this stays short.
impl fmt::Debug for PageBreaks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} items in {} parts", self.end(), self.pages())
    }
}
