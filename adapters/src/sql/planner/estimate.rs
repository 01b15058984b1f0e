//! A database's own guess at how many rows a query has, from its `EXPLAIN`.

use serde_json::Value;

use super::{Estimate, Select, StatementPlan};

impl Select {
    /// The statement whose text holds the guess, if the database has one for this query.
    pub(super) fn explain(&self) -> Option<StatementPlan> {
        let mut plan = StatementPlan::default();
        plan.text(match self.dialect.estimate {
            Estimate::ExplainText => "EXPLAIN ",
            // It gives rows for each table read, which are the result's only for a plain query.
            Estimate::ExplainJson if self.clauses.is_plain() => "EXPLAIN FORMAT=JSON ",
            _ => return None,
        });
        plan.push(self.unordered()).varies = true;
        Some(plan)
    }

    pub(super) fn read_estimate(&self, explained: &str) -> Option<u64> {
        if self.dialect.estimate == Estimate::ExplainText {
            return explained
                .split_once(" rows=")?
                .1
                .split(' ')
                .next()?
                .parse()
                .ok();
        }
        let plan: Value = serde_json::from_str(explained).ok()?;
        // MySQL writes some numbers as strings.
        let numbers = |key: &str| {
            let values = values_at(&plan, key).into_iter();
            values.filter_map(|value| value.as_f64().or_else(|| value.as_str()?.parse().ok()))
        };
        let rows = match values_at(&plan, "table_name").len() {
            // MySQL's newer format gives the rows of each step, of which the filter's are fewest.
            1 if plan.get("query_plan").is_some() => numbers("estimated_rows").reduce(f64::min)?,
            1 => {
                let read = numbers("rows")
                    .chain(numbers("rows_examined_per_scan"))
                    .next()?;
                read * numbers("filtered").next().unwrap_or(100.0) / 100.0
            }
            _ => return None,
        };
        Some(rows as u64)
    }
}

/// The values that have this key, at any depth.
fn values_at<'a>(json: &'a Value, key: &str) -> Vec<&'a Value> {
    let members = json
        .as_object()
        .into_iter()
        .flat_map(|object| object.values());
    let children = members.chain(json.as_array().into_iter().flatten());
    let below = children.flat_map(|child| values_at(child, key));
    json.get(key).into_iter().chain(below).collect()
}
