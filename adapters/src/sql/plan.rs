//! The statements that page and count a user's `SELECT`.

use pagerkit_core::{Error, ErrorKind, Result, Window};

use super::Dialect;
use super::outline::Outline;

/// SQL to put around the user's query. The query stays whole, so its binds stay as they are.
#[derive(Debug, Default)]
pub(crate) struct Frame {
    pub(crate) before: String,
    pub(crate) after: String,
}

/// A user's query that is safe to page.
#[derive(Debug)]
pub(crate) struct Select {
    sql: String,
    order_by: usize,
    columns: Option<usize>,
    dialect: Dialect,
}

impl Select {
    pub(crate) fn new(sql: String, dialect: Dialect) -> Result<Self> {
        let outline = Outline::of(&sql, dialect);
        let fault = match outline.order_by {
            _ if outline.has_semicolon => "has a semicolon; give one statement, without it",
            _ if outline.limited => {
                "has a LIMIT or OFFSET of its own; remove it, and set max_items on the pager \
                 to page only the first rows"
            }
            _ if outline.locks => "locks rows, so counting it would lock them all; remove the lock",
            None => {
                "has no ORDER BY, so rows could be lost or repeated between pages; \
                 order it, ending with a unique column"
            }
            Some(order_by) => {
                return Ok(Self {
                    sql,
                    order_by,
                    columns: outline.columns,
                    dialect,
                });
            }
        };
        let message = format!("cannot page a query that {fault}");
        Err(Error::new(ErrorKind::Adapter, message))
    }

    /// The limit goes on the statement itself, since MariaDB drops the order of a subquery.
    /// Its numbers are literals, which planners use better than binds.
    pub(crate) fn window(&self, window: Window) -> Frame {
        // The line break ends any `--` comment that the query ends in.
        let after = format!("\nLIMIT {} OFFSET {}", window.len(), window.offset());
        let before = String::new();
        Frame { before, after }
    }

    /// Counts the query as a subquery, which is right for joins, `GROUP BY` and `DISTINCT`.
    pub(crate) fn count(&self) -> Frame {
        let (before, after) = match self.columns {
            // An unused `WITH` never runs. It is there to give each `$n` of the order its type.
            _ if self.dialect.sorts_counted_rows => (
                "WITH pagerkit_unused AS (".to_owned(),
                format!(
                    "\n) SELECT COUNT(*) FROM ({}\n) pagerkit_rows",
                    &self.sql[..self.order_by]
                ),
            ),
            Some(columns) if self.dialect.needs_distinct_column_names => {
                let names: Vec<String> = (0..columns).map(|column| format!("c{column}")).collect();
                (
                    format!("WITH pagerkit_rows ({}) AS (", names.join(", ")),
                    "\n) SELECT COUNT(*) FROM pagerkit_rows".to_owned(),
                )
            }
            _ => (
                "SELECT COUNT(*) FROM (".to_owned(),
                "\n) pagerkit_rows".to_owned(),
            ),
        };
        Frame { before, after }
    }
}
