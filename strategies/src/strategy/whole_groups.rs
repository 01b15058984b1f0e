//! A strategy that ends pages between groups. It measures the items once, into `PageBreaks`.

use std::fmt;

use pagerkit_core::{Error, ErrorKind, Result};

use super::breaks::PageBreaks;
use super::per_size::PerSize;
use super::{Layout, Span, Strategy};

/// Pages of at most `per_page` items that never split a group. An oversized group gets a page of
/// its own.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_strategies::strategy::WholeGroups;
/// let lines = [(7, "tea"), (7, "milk"), (8, "jam"), (8, "bread")];
/// let pager = Pager::new(3)?.with_strategy(WholeGroups::new(lines.iter().map(|line| line.0)));
/// assert_eq!(pager.paginate_slice(&lines, 2)?.items(), [(8, "jam"), (8, "bread")]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Clone)]
pub struct WholeGroups {
    sizes: Vec<u64>,
    pages: PerSize,
}

impl WholeGroups {
    /// Takes each item's key, in order. Neighbours with equal keys are a group.
    pub fn new<K: PartialEq>(keys: impl IntoIterator<Item = K>) -> Self {
        let runs = runs(keys.into_iter().map(|key| (key, 1)));
        Self::of(runs.map(|(_, count)| count).collect())
    }

    /// Takes each group's number of items, in order, as a `GROUP BY` query gives them.
    ///
    /// A count can be any integer type. A negative one is an error.
    pub fn from_counts<N: TryInto<u64>>(counts: impl IntoIterator<Item = N>) -> Result<Self> {
        let sizes: Option<Vec<u64>> = counts
            .into_iter()
            .map(|count| count.try_into().ok())
            .collect();
        let negative = || Error::new(ErrorKind::Adapter, "a group has a negative count");
        sizes.map(Self::of).ok_or_else(negative)
    }

    fn of(mut sizes: Vec<u64>) -> Self {
        sizes.retain(|size| *size > 0);
        let pages = PerSize::default();
        Self { sizes, pages }
    }
}

/// Joins neighbours that have equal keys, and adds up their counts.
pub(super) fn runs<K: PartialEq>(
    counts: impl Iterator<Item = (K, u64)>,
) -> impl Iterator<Item = (K, u64)> {
    let mut counts = counts.filter(|(_, count)| *count > 0).peekable();
    std::iter::from_fn(move || {
        let (key, mut count) = counts.next()?;
        while let Some((_, more)) = counts.next_if(|(next, _)| *next == key) {
            count = count.saturating_add(more);
        }
        Some((key, count))
    })
}

impl Strategy for WholeGroups {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        let pack =
            |per_page| PageBreaks::pack(self.sizes.iter().map(|size| (*size, *size)), per_page);
        self.pages.with(layout, pack, |pages| pages.span(index))
    }
}

impl fmt::Debug for WholeGroups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "WholeGroups({} groups)", self.sizes.len())
    }
}
