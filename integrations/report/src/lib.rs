//! Reports: tables that a URL sorts, filters, groups, pivots and exports. Start at [`Report`].
//!
//! ```
//! # use pagerkit_report::{Report, Source, Viewer};
//! #[derive(Clone, serde::Serialize)]
//! struct City { name: &'static str, people: u32 }
//!
//! let cities = vec![City { name: "Oslo", people: 717 }, City { name: "Bergen", people: 291 }];
//! let source = Source::adapter(move || Ok(cities.clone()));
//!
//! let mut csv = Vec::new();
//! Report::new().write(&source, "/cities?sort=people&format=csv", &Viewer::new(), &mut csv)?;
//! assert_eq!(csv, b"name,people\r\nBergen,291\r\nOslo,717\r\n");
//! # Ok::<(), pagerkit_core::Error>(())
//! ```
//!
//! Data flows one way. A definition and a source give a *shape*, which has the fields. A URL gives a
//! *question*. Those two give a *plan*, which gives *rows*, and then *lines* for each output to draw.
//! Its SQL is written in `pagerkit-adapters`.

mod definition;
mod delete;
#[allow(missing_docs)]
mod http;
#[allow(missing_docs)]
mod lines;
#[allow(missing_docs)]
mod output;
#[allow(missing_docs)]
mod plan;
#[allow(missing_docs)]
mod question;
mod row;
mod rows;
mod shape;
mod source;
#[allow(missing_docs)]
mod spool;
mod view;
mod viewer;
#[allow(missing_docs)]
mod visit;
mod words;

pub use definition::{Column, Dimension, Filter, Format, Group, GroupStyle, Report};
#[doc(inline)]
pub use pagerkit_adapters::sql::report::Value;
pub use row::Row;
pub use source::Source;
pub use view::{Block, View};
pub use viewer::Viewer;

/// The stylesheet of reports, light and dark. Serve it after that of `html`.
pub const STYLESHEET: &str = include_str!("../report.css");

/// What the other pagerkit crates need. It can change in any release.
#[doc(hidden)]
pub mod __private {
    pub use pagerkit_adapters::sql::report::{KeyValue, Kind, TableName, moment};

    pub use crate::definition::config::{names, pager_of};
    pub use crate::http::{Body, Call, Chunks, FORM_TOO_LONG, LONGEST_FORM, Reply, answer};
    pub use crate::lines::Line;
    pub use crate::output::{Output, harmless, shown};
    pub use crate::plan::{Cell, Plan};
    pub use crate::question::{Asked, Question};
    pub use crate::shape::field::url_name;
    pub use crate::source::tables;
    pub use crate::spool::Spool;
    pub use crate::view::{
        Paint, Painter, document, framed, is_safe_url, stylesheet, surroundings,
    };
    pub use crate::visit::Visit;
}

use pagerkit_core::{Error, ErrorKind};

/// A fault in a report's definition.
fn misdefined(reason: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, reason)
}
