//! A database's own guess at how many rows a query has, from its `EXPLAIN`.

use tinyjson::JsonValue;

use super::sorted::Writer;
use super::{Estimate, Select, StatementPlan};

impl Select {
    /// The statement whose text holds the guess, if the database has one for this query.
    pub(super) fn explain(&self, filtered: Option<&Writer<'_>>) -> Option<StatementPlan> {
        let mut plan = StatementPlan::default();
        plan.text(match self.dialect.estimate {
            Estimate::ExplainText => "EXPLAIN ",
            // It gives rows for each table read, which are the result's only for a plain query.
            Estimate::ExplainJson if self.is_plain => "EXPLAIN FORMAT=JSON ",
            _ => return None,
        });
        match filtered {
            Some(writer) => writer.filtered(&mut plan, 0),
            None => _ = plan.push(self.unordered()),
        }
        plan.varies = true;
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
        // The text is searched, since a parser would drop a key that is repeated for the tables of a join.
        if explained.matches(r#""table_name""#).count() != 1 {
            return None;
        }
        let plan: JsonValue = explained.parse().ok()?;
        let numbers = |key: &str| {
            let values = values_at(&plan, key).into_iter();
            values.filter_map(|value| match value {
                JsonValue::Number(number) => Some(*number),
                // MySQL writes some numbers as strings.
                _ => value.get::<String>()?.parse().ok(),
            })
        };
        let rows = match numbers("rows")
            .chain(numbers("rows_examined_per_scan"))
            .next()
        {
            Some(read) => read * numbers("filtered").next().unwrap_or(100.0) / 100.0,
            // MySQL's newer format gives the rows of each step, of which the filter's are fewest.
            None => numbers("estimated_rows").reduce(f64::min)?,
        };
        Some(rows as u64)
    }
}

/// The values that have this key, at any depth.
fn values_at<'a>(json: &'a JsonValue, key: &str) -> Vec<&'a JsonValue> {
    let below = |child: &'a JsonValue| values_at(child, key);
    match json {
        JsonValue::Object(members) => (members.get(key).into_iter())
            .chain(members.values().flat_map(below))
            .collect(),
        JsonValue::Array(items) => items.iter().flat_map(below).collect(),
        _ => Vec::new(),
    }
}
