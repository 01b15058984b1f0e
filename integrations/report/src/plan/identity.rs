//! What a report's cursors are bound to. Saved URLs hold its digest, so the text must never change.
//!
//! It is made of the words of the definition and the URL, and not of our SQL, which may improve.

use serde_json::{Value as Json, json};

use super::{FieldTerm, Projection, Reducer, ReportPlan};
use crate::Value;
use crate::definition::Definition;
use crate::query::{QueryFilter, ReportQuery};

impl ReportPlan {
    /// Text that differs whenever the rows or their order do, but for the viewer's conditions.
    pub(crate) fn identity(&self, definition: &Definition, query: &ReportQuery) -> String {
        let binds = definition.binds.iter().flatten().map(Value::to_string);
        let order = self.order.iter().map(|sorted| self.words_of(sorted.at));
        let identity = json!([
            [&definition.table, &definition.select, &definition.from],
            Vec::from_iter(binds),
            Vec::from_iter(order),
            conditions(&query.filters),
            conditions(&query.having),
            self.is_summary,
            self.limit,
            query.pivot,
        ]);
        let search = if self.search.tests.is_empty() {
            ""
        } else {
            query.search.trim()
        };
        format!("{identity}{search}")
    }

    fn words_of(&self, at: usize) -> Json {
        let term = &self.terms[at];
        let column = term.field().map(|field| &field.column);
        let (sql, sort_sql) = column.map(|own| (&own.sql, &own.sort_sql)).unzip();
        let aspect = match term {
            FieldTerm::Of(_, Projection::Value) => json!("value"),
            FieldTerm::Of(_, Projection::Sort) => json!(["sort", sort_sql]),
            FieldTerm::Of(_, Projection::Bucket(bucket)) => json!(bucket.pattern()),
            FieldTerm::Of(_, Projection::Initials(letters)) => json!(letters),
            FieldTerm::Of(_, Projection::Exactly) => json!("exactly"),
            FieldTerm::Aggregate(figure) => {
                let pivoted = self.cells.iter().find(|cell| cell.at == at);
                let pivoted = pivoted.filter(|_| figure.only.is_some());
                match &figure.reducer {
                    Reducer::Builtin(function) => {
                        json!([function.name(), pivoted.map(|cell| &cell.name)])
                    }
                    Reducer::Lacks(_) => json!("lacks"),
                    Reducer::Own => json!("own"),
                    Reducer::LeastSort => json!(["least", sort_sql]),
                    Reducer::Named(name) => json!(["named", name]),
                }
            }
        };
        let words = json!([term.field().map(|field| &field.key), sql, aspect]);
        match term {
            FieldTerm::Aggregate(figure)
                if figure.within.is_some() || figure.projection != Projection::Value =>
            {
                let period = match figure.projection {
                    Projection::Bucket(bucket) => bucket.pattern(),
                    _ => "",
                };
                json!([words, period, figure.within.as_ref().map(Vec::len)])
            }
            _ => words,
        }
    }
}

/// Clients may put parameters in another order.
fn conditions(asked: &[QueryFilter]) -> Vec<(&str, Vec<&str>)> {
    let mut all = Vec::from_iter(asked.iter().map(|asked| {
        let mut values = Vec::from_iter(asked.parameter.values().iter().map(String::as_str));
        values.sort_unstable();
        (asked.parameter.target(), values)
    }));
    all.sort_unstable();
    all
}
