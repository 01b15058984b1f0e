//! The decorator that turns a page out of range into a clamp, a redirect or an error.

use serde::Deserialize;

use super::{Decorator, Outcome, Verdict};
use crate::Result;

/// Acts on a request for a page below the first or past the end.
///
/// Without it, the first gives page 1 and the second an empty page that
/// [`is_out_of_bounds`](crate::PageInfo::is_out_of_bounds). Page 1 of an empty source is in bounds.
/// If the request names a section, the nearest page is that section's first.
///
/// ```
/// # use pagerkit_core::{Pager, decorator::Bounds};
/// let pager = Pager::builder().per_page(10).decorator(Bounds::redirect()).build()?;
/// let error = pager.paginate_slice(&[0; 65], "/items?page=99").unwrap_err();
/// assert_eq!(error.nearest_url(), Some("/items?page=7"));
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Bounds {
    action: Action,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Action {
    #[default]
    Error,
    Redirect,
    Clamp,
}

impl Bounds {
    /// Fails with [`ErrorKind::OutOfBounds`](crate::ErrorKind::OutOfBounds), a 404 over HTTP.
    pub fn error() -> Self {
        Self::default()
    }

    /// Redirects to the nearest real page, with [`ErrorKind::Redirect`](crate::ErrorKind::Redirect).
    pub fn redirect() -> Self {
        let action = Action::Redirect;
        Self { action }
    }

    /// Gives the nearest real page.
    pub fn clamp() -> Self {
        let action = Action::Clamp;
        Self { action }
    }
}

impl Decorator for Bounds {
    fn after(&self, outcome: &Outcome<'_>) -> Result<Verdict> {
        if !outcome.is_past_end() && !outcome.is_below_first() {
            return Ok(Verdict::Accept);
        }
        let Some(nearest) = outcome.nearest_page() else {
            return Ok(Verdict::NeedTotal);
        };
        Ok(match self.action {
            Action::Error => Verdict::OutOfBounds(nearest),
            Action::Redirect => Verdict::Redirect(nearest),
            Action::Clamp if outcome.page().is_out_of_bounds() => Verdict::Retry(nearest),
            Action::Clamp => Verdict::Accept,
        })
    }
}
