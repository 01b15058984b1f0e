//! Sort keys as SQL text.

use pagerkit_core::sort::{Nulls, Order, SortKeys};
use pagerkit_core::{Pager, Request, Result};

use super::{Clauses, Limit};

/// What a statement of your own can be sorted by. Build it once.
///
/// The expressions go into SQL as they are, so they must come from your code or config. A request
/// only picks among them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Sort {
    pub(super) keys: SortKeys,
    expressions: Vec<String>,
}

impl Sort {
    /// No keys yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a key that a request may sort by: its public name, and its column or expression.
    pub fn key(mut self, name: &str, expression: &str) -> Self {
        self.keys = self.keys.key(name);
        self.expressions.push(expression.to_owned());
        self
    }

    /// Adds a key that tells all rows apart, and so ends every order. If there are several, they do
    /// that together.
    pub fn unique(mut self, name: &str, expression: &str) -> Self {
        self.keys = self.keys.unique(name);
        self.expressions.push(expression.to_owned());
        self
    }

    crate::sort_builder::sort_modifiers!();

    /// The clauses that end the statement for a numbered page. Run it, and give them its rows.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// # use pagerkit_adapters::sql::{Limit, Sort};
    /// let sort = Sort::new().key("name", "u.name").unique("id", "u.id");
    /// let clauses = sort.clauses(&Limit::for_driver("mysql")?, &Pager::new(2)?, "/?sort=-name&page=3")?;
    /// assert_eq!(clauses.to_string(), "ORDER BY u.name DESC, u.id DESC LIMIT 4, 3");
    ///
    /// let page = clauses.page(vec!["Cy", "Bo", "Ann"], None)?;
    /// assert_eq!((page.items(), page.has_next()), (&["Cy", "Bo"][..], true));
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn clauses(
        &self,
        limit: &Limit,
        pager: &Pager,
        request: impl Into<Request>,
    ) -> Result<Clauses> {
        Clauses::new(self, limit, pager, request.into())
    }

    pub(super) fn order_by(&self, order: &Order) -> String {
        let terms = order.terms().map(|term| {
            let expression = &self.expressions[term.key()];
            // Unlike `NULLS LAST`, every database reads this.
            let nulls = term.nulls().map(|nulls| {
                let (null, other) = if nulls == Nulls::First {
                    (0, 1)
                } else {
                    (1, 0)
                };
                format!("CASE WHEN ({expression}) IS NULL THEN {null} ELSE {other} END, ")
            });
            let direction = if term.descends() { " DESC" } else { "" };
            format!("{}{expression}{direction}", nulls.unwrap_or_default())
        });
        format!("ORDER BY {}", Vec::from_iter(terms).join(", "))
    }
}
