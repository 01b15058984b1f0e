//! A table that is joined to the fact table.

use serde::Deserialize;

use super::Column;
use super::setters::setters;

/// A table and its join. Its columns are fields such as `Genre.Name`, which requests can ask for.
///
/// A left join on a unique key is made only when a query needs it. Any other could change the
/// answer, so it is always made.
///
/// ```
/// # use pagerkit_report::Dimension;
/// let genre = Dimension::new("Genre", "Genre.GenreId = Track.GenreId").columns(["Name"]);
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct Dimension {
    pub(crate) table: String,
    pub(crate) on: String,
    pub(crate) alias: Option<String>,
    pub(crate) inner: Option<bool>,
    pub(crate) columns: Option<Vec<Column>>,
}

impl Dimension {
    /// Joins `table` where the SQL condition `on` holds, or by `USING (id)`. It may name earlier dimensions.
    pub fn new(table: impl Into<String>, on: impl Into<String>) -> Self {
        Self {
            table: table.into(),
            on: on.into(),
            alias: None,
            inner: None,
            columns: None,
        }
    }

    setters! {
        /// What SQL and its fields' keys call it. The default is the table's name.
        into alias: String;
        /// Whether rows that it has no match for are left out.
        plain inner: bool;
        /// The columns that it offers. The default is all of them.
        list columns: Column;
    }

    pub(crate) fn name(&self) -> &str {
        self.alias.as_deref().unwrap_or(&self.table)
    }

    fn edit(&mut self) -> &mut Self {
        self
    }
}
