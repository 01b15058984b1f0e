//! Accessible, translated page navigation as HTML. Start at [`nav`].
//!
//! It draws what a page of `pagerkit-core` says, and does no page arithmetic of its own.
//!
//! ```
//! # use pagerkit_html as html;
//! let page = pagerkit_core::Pager::new(10)?.locate(67, "/items?page=6")?;
//! let nav = html::nav(&page);
//!
//! assert_eq!(nav.summary_text(), "Results 51 to 60 of 67 (Page 6 of 7)");
//! assert!(nav.to_string().contains(r#"href="/items?page=7" rel="next""#));
//! # Ok::<(), pagerkit_core::Error>(())
//! ```

mod content;
mod engines;
mod escape;
#[cfg(feature = "list")]
mod list;
mod locale;
mod nav;
#[cfg(feature = "cursor")]
mod neighbours;
mod style;
mod theme;
mod widget;
mod words;

pub use content::{Content, Markup};
#[cfg(feature = "list")]
pub use list::ListTable;
pub use locale::Locale;
pub use nav::{Nav, Widget, nav};
#[cfg(feature = "cursor")]
pub use neighbours::{NeighbourLinks, neighbours};
pub use style::{Arrows, PageLabels, Part, Style, Unavailable};
pub use theme::{Element, Theme};
pub use words::{Forms, Language, Message, Plural};

/// The stylesheet of the plain theme, light and dark. Serve it as a file of your own.
pub const STYLESHEET: &str = include_str!("../pagerkit.css");

/// A script to load beside htmx 2 or 4. Serve it as a file of your own.
///
/// It says when a request fails and offers to try again, tells screen readers which page is shown, keeps the reader's
/// place in an infinite list, and lets Ctrl-click open a tab. It acts only on widgets whose style has [`htmx`](Style::htmx).
pub const SCRIPT: &str = include_str!("../pagerkit.js");
