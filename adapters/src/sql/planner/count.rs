//! The statements that count a query, exactly, up to a cap, or by the planner's guess.

use super::dialect::Estimate;
use super::{Piece, Plan, Select};

impl Select {
    /// Counts at most `cap` rows of the query. As a subquery, that is right for joins, `GROUP BY`
    /// and `DISTINCT`.
    pub(super) fn count(&self, cap: Option<u64>) -> Plan {
        let (mut plan, end) = (Plan::default(), self.unordered_end());
        // A function in the select list could be an aggregate, or return several rows.
        let tail = self
            .tail()
            .filter(|from| !self.outline.calls_functions && self.can_rewrite(*from..end));
        let rewritten = |from: usize| Piece::Rewritten(self.sql[from..end].to_owned());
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

    /// The statement whose text holds the planner's guess, if the database has one for this query.
    pub(super) fn explain(&self) -> Option<Plan> {
        let mut plan = Plan::default();
        plan.text(match self.dialect.estimate {
            Estimate::ExplainText => "EXPLAIN ",
            // It gives rows for each table read, which are the result's only for a plain query.
            Estimate::ExplainJson if self.outline.is_plain() => "EXPLAIN FORMAT=JSON ",
            _ => return None,
        });
        plan.push(self.unordered()).varies = true;
        Some(plan)
    }

    pub(super) fn read_estimate(&self, explained: &str) -> Option<u64> {
        let after = |label: &'static str| {
            explained.split(label).skip(1).filter_map(|rest| {
                let rest = rest.trim_start_matches([' ', '"']);
                let mut number = rest.split(|c: char| !c.is_ascii_digit() && !".e+".contains(c));
                number.next()?.parse::<f64>().ok()
            })
        };
        let rows = match self.dialect.estimate {
            Estimate::ExplainText => after(" rows=").next()?,
            _ if explained.matches(r#""table_name""#).count() != 1 => return None,
            // MySQL's newer format gives the rows of each step, of which the filter's are fewest.
            _ if explained.contains(r#""query_plan""#) => {
                after(r#""estimated_rows":"#).reduce(f64::min)?
            }
            _ => {
                let read = after(r#""rows":"#)
                    .chain(after(r#""rows_examined_per_scan":"#))
                    .next()?;
                read * after(r#""filtered":"#).next().unwrap_or(100.0) / 100.0
            }
        };
        Some(rows as u64)
    }

    pub(super) fn columns_to_rename(&self) -> Option<usize> {
        self.outline
            .columns
            .filter(|_| self.dialect.needs_distinct_column_names)
    }

    /// A database may sort a subquery even to count it, so the order is left out where it can be.
    fn unordered(&self) -> Piece {
        match self.unordered_end() {
            end if end < self.sql.len() => Piece::Rewritten(self.sql[..end].to_owned()),
            _ => Piece::Query,
        }
    }

    fn unordered_end(&self) -> usize {
        let order_by = self.outline.order_by.filter(|at| self.can_rewrite(0..*at));
        order_by.unwrap_or(self.sql.len())
    }
}

/// Counts at most `cap` of the rows of the statement that `rows` writes.
pub(super) fn count_rows(
    plan: &mut Plan,
    columns: Option<usize>,
    cap: Option<u64>,
    rows: impl FnOnce(&mut Plan),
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
