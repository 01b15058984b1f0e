//! Decorators run before and after a page is fetched. They change which page is asked for, or refuse the one that was found.
//!
//! [`Bounds`] decides what a page past the end gives, and [`ReadRequest`] how strictly a URL is read. For a rule of
//! your own, implement [`Decorator`].
//!
//! ```
//! # use pagerkit_core::{Pager, decorator::{Bounds, ReadRequest}};
//! let pager = Pager::builder().decorator(ReadRequest::strict()).decorator(Bounds::error()).build()?;
//! let status = |url| pager.paginate(vec![1, 2, 3], url).unwrap_err().problem().status();
//!
//! assert_eq!(status("/items?page=abc"), 400);
//! assert_eq!(status("/items?page=99"), 404);
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod bounds;
mod outcome;
mod request;
mod selection;
mod typed_number;

use std::fmt::Debug;

pub use bounds::Bounds;
pub use outcome::Outcome;
pub use request::ReadRequest;
pub use selection::Selection;
pub(crate) use selection::WantedSection;

use crate::Result;

/// Changes which page is asked for, or judges the page that was found.
///
/// Decorators run in the order given, after the one that reads the request.
///
/// ```
/// # use pagerkit_core::{Pager, Result, decorator::{Decorator, Selection}};
/// /// `?view=compact` doubles the page size.
/// #[derive(Debug)]
/// struct Compact;
///
/// impl Decorator for Compact {
///     fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
///         if selection.param("view").as_deref() == Some("compact") {
///             selection.set_per_page(selection.per_page().saturating_mul(2));
///         }
///         Ok(())
///     }
/// }
///
/// let pager = Pager::builder().per_page(10).decorator(Compact).build()?;
/// assert_eq!(pager.window("/items?view=compact")?.len(), 20);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub trait Decorator: Debug + Send + Sync {
    /// Runs before the fetch. The pager applies `max_per_page` and the call's own page and size
    /// afterwards, so no decorator can get around them.
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        let _ = selection;
        Ok(())
    }

    /// Runs after the fetch. The first verdict other than `Accept` is carried out.
    fn after(&self, outcome: &Outcome<'_>) -> Result<Verdict> {
        let _ = outcome;
        Ok(Verdict::Accept)
    }

    /// Reads a list's filters and search from parameters of its own, such as `price__gte`. It runs once the source
    /// has declared its fields. The usual parameters that it has not read are read afterwards.
    #[cfg(feature = "list")]
    fn read_filters(&self, reader: &mut crate::list::FilterReader<'_>) -> Result<()> {
        let _ = reader;
        Ok(())
    }

    /// Whether it reads the position from the request, and so replaces the implicit [`ReadRequest`].
    fn reads_request(&self) -> bool {
        false
    }
}

impl<D: Decorator + ?Sized> Decorator for Box<D> {
    fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
        (**self).before(selection)
    }

    fn after(&self, outcome: &Outcome<'_>) -> Result<Verdict> {
        (**self).after(outcome)
    }

    #[cfg(feature = "list")]
    fn read_filters(&self, reader: &mut crate::list::FilterReader<'_>) -> Result<()> {
        (**self).read_filters(reader)
    }

    fn reads_request(&self) -> bool {
        (**self).reads_request()
    }
}

/// What a decorator makes of a page. Pages are named by number, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Give the page.
    Accept,
    /// Count exactly, then ask again. It is an error unless [`Outcome::can_count`].
    NeedTotal,
    /// Fetch this page instead. A call allows three retries.
    Retry(u64),
    /// Send the client to this page, with an [`ErrorKind::Redirect`](crate::ErrorKind::Redirect).
    Redirect(u64),
    /// Fail with an [`ErrorKind::OutOfBounds`](crate::ErrorKind::OutOfBounds) that names this page
    /// as the nearest.
    OutOfBounds(u64),
}
