//! Sort keys as SQL text.

use pagerkit_core::sort::{Nulls, Order};
use pagerkit_core::{Pager, Request, Result};

use super::{Clauses, Limit};
use crate::sort_builder::{SortBuilder, sort_methods};

/// What a statement of your own can be sorted by. Build it once.
///
/// The expressions go into SQL as they are, so they must come from your code or config. A request
/// only picks among them.
#[must_use]
pub struct Sort(pub(super) SortBuilder<String>);

sort_methods! {
    impl[] Sort, for_traits[];
    /// Adds a key that a request may sort by: its public name, and its column or expression.
    fn key[](expression: &str) where [] { expression.to_owned() }
    nulls
}

impl Sort {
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
            let expression = self.0.column(term);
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
