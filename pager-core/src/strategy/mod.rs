//! Strategies assign items to pages.
//!
//! [`EquallyPaged`] is the default. Implement [`Strategy`] for one of your own; `pagerkit::strategy` has more that are
//! ready-made.
//!
//! ```
//! # use pagerkit_core::strategy::{EquallyPaged, Layout, Strategy};
//! // Indexes count from 0, so this is the third page of ten items.
//! let span = EquallyPaged::new().span(2, &Layout::new(10, None)).unwrap();
//! assert_eq!((span.start(), span.len()), (20, 10));
//! ```

mod cut;
mod equally_paged;
mod section;

use std::fmt::Debug;

pub(crate) use cut::{Cut, PagePlacement, RequestedPosition};
pub use equally_paged::EquallyPaged;
pub use section::Section;

/// Decides where each page lies in the source.
///
/// Page 0 starts at offset 0, and each later page starts where the one before it ends.
///
/// ```
/// # use pagerkit_core::{Pager, strategy::{Layout, Span, Strategy}};
/// /// One lead item, then full pages.
/// #[derive(Debug)]
/// struct Lead;
///
/// impl Strategy for Lead {
///     fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
///         let Some(full_pages) = index.checked_sub(1) else { return Some(Span::new(0, 1)) };
///         let start = full_pages.checked_mul(layout.per_page())?.checked_add(1)?;
///         Some(Span::new(start, layout.per_page()))
///     }
/// }
///
/// let pager = Pager::builder().per_page(3).strategy(Lead).build()?;
/// assert_eq!(pager.paginate_slice(&[1, 2, 3, 4, 5], 2)?.items(), [2, 3, 4]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub trait Strategy: Debug + Send + Sync {
    /// Where page `index`, counted from 0, lies.
    ///
    /// The index comes from a request and can be any `u64`, so use checked arithmetic. Return
    /// `None` past your last page. If the source still has items there, as when it grew after it
    /// was counted, they follow in pages of `per_page`.
    fn span(&self, index: u64, layout: &Layout) -> Option<Span>;

    /// Whether [`span`](Self::span) needs [`Layout::total`]. The pager then counts before it fetches.
    fn needs_total(&self) -> bool {
        false
    }

    /// Whether pages are equal and may start at any item. If not, an offset in a URL picks the
    /// page that holds it.
    fn starts_anywhere(&self) -> bool {
        false
    }

    /// The page size to report, for a strategy that ignores [`Layout::per_page`].
    fn own_size(&self, layout: &Layout) -> Option<u64> {
        let _ = layout;
        None
    }

    /// The section that page `index` belongs to. Sections follow each other from page 0, and each
    /// has its own label.
    fn section(&self, index: u64, layout: &Layout) -> Option<Section<'_>> {
        let _ = (index, layout);
        None
    }
}

impl<S: Strategy + ?Sized> Strategy for Box<S> {
    fn span(&self, index: u64, layout: &Layout) -> Option<Span> {
        (**self).span(index, layout)
    }

    fn needs_total(&self) -> bool {
        (**self).needs_total()
    }

    fn starts_anywhere(&self) -> bool {
        (**self).starts_anywhere()
    }

    fn own_size(&self, layout: &Layout) -> Option<u64> {
        (**self).own_size(layout)
    }

    fn section(&self, index: u64, layout: &Layout) -> Option<Section<'_>> {
        (**self).section(index, layout)
    }
}

/// What a strategy knows when it places a page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    per_page: u64,
    total: Option<u64>,
}

impl Layout {
    /// A layout, for testing a strategy or calling another. A size of 0 counts as 1.
    pub fn new(per_page: u64, total: Option<u64>) -> Self {
        let per_page = per_page.max(1);
        Self { per_page, total }
    }

    /// The page size, which is at least 1.
    pub fn per_page(&self) -> u64 {
        self.per_page
    }

    /// How many items there are to page. It is given only if [`Strategy::needs_total`].
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

/// Where a page lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    start: u64,
    len: u64,
    absorb: u64,
}

impl Span {
    /// A page of `len` items from offset `start`. An empty span counts as no page.
    pub fn new(start: u64, len: u64) -> Self {
        Self {
            start,
            len,
            absorb: 0,
        }
    }

    /// Lets the page take up to `items` more, if they are all that is left of the source.
    #[must_use]
    pub fn absorbing(mut self, items: u64) -> Self {
        self.absorb = items;
        self
    }

    /// The offset of its first item.
    pub fn start(self) -> u64 {
        self.start
    }

    /// How many items it has when another page follows.
    pub fn len(self) -> u64 {
        self.len
    }

    /// Whether its length is 0.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// How many more items it takes when they are the last.
    pub fn absorb(self) -> u64 {
        self.absorb
    }

    pub(crate) fn end(self) -> u64 {
        self.start.saturating_add(self.len)
    }

    /// The most items that the page can hold.
    pub(crate) fn capacity(self) -> u64 {
        self.len.saturating_add(self.absorb)
    }
}
