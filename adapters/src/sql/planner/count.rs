//! The statements that count a query, exactly or up to a cap.

use super::select::Form;
use super::sorted::Writer;
use super::{Piece, Select, StatementPlan};

impl Select {
    /// Counts at most `cap` rows of the query. As a subquery, that is right for joins, `GROUP BY`
    /// and `DISTINCT`.
    pub(super) fn count(&self, cap: Option<u64>) -> StatementPlan {
        let (mut plan, end) = (StatementPlan::default(), self.unordered_end());
        let (tail, rewritten) = (self.tail, |from: usize| self.part(from..end));
        match (tail, cap) {
            (Some(from), None) => _ = plan.text("SELECT COUNT(*) ").push(rewritten(from)),
            (Some(from), Some(_)) => count_rows(&mut plan, None, cap, |plan| {
                plan.text("SELECT 1 ").push(rewritten(from));
            }),
            (None, _) => count_rows(&mut plan, self.columns_to_rename(), cap, |plan| {
                plan.push(self.unordered());
            }),
        }
        plan
    }

    pub(super) fn columns_to_rename(&self) -> Option<usize> {
        self.columns
            .filter(|_| self.dialect.needs_distinct_column_names)
    }

    /// A database may sort a subquery even to count it, so the order is left out where it can be.
    pub(super) fn unordered(&self) -> Piece {
        self.part(0..self.unordered_end())
    }

    fn unordered_end(&self) -> usize {
        let order_by = self.clauses.order_by.filter(|at| self.can_rewrite(0..*at));
        order_by.unwrap_or(self.sql.len())
    }
}

impl Writer<'_> {
    /// The same for the rows that a list's condition keeps.
    pub(super) fn total(&self, cap: Option<u64>) -> StatementPlan {
        let mut plan = StatementPlan::default();
        match (self.select.tail.filter(|_| self.form == Form::Spliced), cap) {
            (Some(tail), None) => self.filtered(plan.text("SELECT COUNT(*) "), tail),
            (Some(tail), Some(_)) => count_rows(&mut plan, None, cap, |plan| {
                self.filtered(plan.text("SELECT 1 "), tail)
            }),
            (None, _) => count_rows(&mut plan, self.select.columns_to_rename(), cap, |plan| {
                self.filtered(plan, 0)
            }),
        }
        plan
    }
}

/// Counts at most `cap` of the rows of the statement that `rows` writes.
pub(super) fn count_rows(
    plan: &mut StatementPlan,
    columns: Option<usize>,
    cap: Option<u64>,
    rows: impl FnOnce(&mut StatementPlan),
) {
    match columns {
        Some(columns) => {
            let names: Vec<String> = (0..columns).map(|column| format!("c{column}")).collect();
            plan.text(format!("WITH pagerkit_rows ({}) AS (", names.join(", ")))
        }
        None => plan.text("SELECT COUNT(*) FROM ("),
    };
    rows(plan);
    if let Some(cap) = cap {
        plan.text("\nLIMIT ")
            .push(Piece::Number(cap.min(i64::MAX as u64) as i64));
    }
    plan.text(match columns {
        Some(_) => "\n) SELECT COUNT(*) FROM pagerkit_rows",
        None => "\n) pagerkit_rows",
    });
}
