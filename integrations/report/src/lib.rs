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
//! *query*. Those two give a *plan*, which gives *rows*, and then the *lines* of a [`table`] for each
//! output to draw.

mod address;
mod around;
mod check;
mod definition;
mod delete;
pub mod driver;
mod facets;
pub mod http;
mod lines;
mod mistake;
mod output;
mod pager;
mod plan;
mod query;
mod row;
mod rows;
mod run;
mod scroll;
mod shape;
mod source;
mod spool;
mod sql;
pub mod table;
mod values;
mod view;
mod viewer;
mod walk;
mod words;

pub use definition::{Column, Dimension, Format, Group, GroupStyle, Report};
pub use output::CsvStyle;
pub use pagerkit_core::list::{Operator as Filter, Value};
pub use row::Row;
pub use source::Source;
pub use sql::TableName;
pub use view::{Block, View};
pub use viewer::Viewer;

/// The stylesheet of reports, light and dark. Serve it after that of `html`.
pub const STYLESHEET: &str = include_str!("../report.css");

use pagerkit_core::{Error, ErrorKind};

/// A fault in a report's definition.
fn misdefined(reason: impl Into<String>) -> Error {
    Error::new(ErrorKind::Config, reason)
}
