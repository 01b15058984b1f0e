//! A series picks the page numbers and gaps that navigation shows.
//!
//! [`Slots`] is the default. Implement [`Series`] for one of your own; `pagerkit::series` has more that are ready-made.
//!
//! ```
//! # use pagerkit_core::{Pager, series::Slots};
//! let page = Pager::builder().per_page(10).series(Slots::new(7)?).build()?.locate(200, 10)?;
//!
//! let numbers = page.series().into_iter().map(|link| link.map(|link| link.number()));
//! assert!(numbers.eq([Some(1), None, Some(9), Some(10), Some(11), None, Some(20)]));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod slots;

use std::fmt::Debug;

pub use slots::Slots;

/// Picks the page numbers and gaps to show.
///
/// ```
/// # use pagerkit_core::{Pager, series::{Entry, Position, Series}};
/// #[derive(Debug)]
/// struct CurrentOnly;
///
/// impl Series for CurrentOnly {
///     fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
///         each(Entry::Page(position.current()));
///     }
/// }
///
/// let page = Pager::builder().series(CurrentOnly).build()?.locate(1000, 7)?;
/// assert_eq!(page.series().len(), 1);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub trait Series: Debug + Send + Sync {
    /// Calls `each` with the entries, in order. There can be 10^18 pages, so the work should not
    /// grow with their number.
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry));
}

impl<S: Series + ?Sized> Series for Box<S> {
    fn visit(&self, position: &Position, each: &mut dyn FnMut(Entry)) {
        (**self).visit(position, each);
    }
}

/// One entry of a series.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Entry {
    /// The page with this number.
    Page(u64),
    /// Pages that are left out.
    Gap,
}

/// Where the reader is among the pages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Position {
    current: u64,
    last: u64,
}

impl Position {
    /// Page `current` of `last`, for testing a series. Both are brought within range.
    pub fn new(current: u64, last: u64) -> Self {
        let last = last.max(1);
        let current = current.clamp(1, last);
        Self { current, last }
    }

    /// The current page's number, from 1 to [`last`](Self::last).
    pub fn current(&self) -> u64 {
        self.current
    }

    /// The page count or, without a total, the last page that is known to exist.
    pub fn last(&self) -> u64 {
        self.last
    }
}
