//! Columns that a table of the database describes.

use crate::sql::FromCatalog;
use crate::sql::{DescribedValue, Relation, Sql, SqlSession, TableName};
use pagerkit_core::Result;
use serde::Deserialize;
use serde_json::{Map, Value as Json, json};

use crate::definition::ColumnSettings;
use crate::{Value, misdefined};

/// `from` is a table's name, or a `SELECT`.
pub(super) fn columns(
    session: &mut SqlSession,
    all: &[TableName],
    from: &str,
) -> Result<Vec<ColumnSettings>> {
    let flavor = session.flavor();
    let is_select = from
        .split_whitespace()
        .next()
        .is_some_and(|word| ["select", "with"].contains(&&*word.to_lowercase()));
    let relation = match TableName::find(all, from) {
        Err(_) if is_select => Relation::subquery(flavor, Sql::given(flavor, from, &[])?, "fields"),
        table => Relation::table(flavor, table?, "fields"),
    };
    let rows = relation.named_rows(session)?.into_iter().enumerate();
    rows.map(|(at, row)| {
        column(row).map_err(|reason| misdefined(format!("columns_from: row {}: {reason}", at + 1)))
    })
    .collect()
}

/// The table may have other columns, such as an id or notes. Null and blank are as if left out.
fn column(row: Vec<DescribedValue>) -> Result<ColumnSettings, String> {
    let mut settings = Map::new();
    for (name, value, _) in row
        .into_iter()
        .filter(|(_, value, _)| *value != Value::Null)
    {
        let (name, text) = (name.to_lowercase(), value.to_name().trim().to_owned());
        let setting = match name.as_str() {
            _ if text.is_empty() => continue,
            "name" => {
                settings.entry("key").or_insert(text.into());
                continue;
            }
            "format" | "role_labels" if text.starts_with('{') => {
                serde_json::from_str(&text).map_err(|error| format!("{name}: {error}"))?
            }
            "key" | "label" | "sql" | "sort_sql" | "class" | "link" | "aggregate" | "format"
            | "role_labels" => text.into(),
            "filters" | "needs" | "roles" => text.split(',').map(str::trim).collect(),
            "position" => text
                .parse::<i64>()
                .map_err(|_| format!("position: expected a whole number, not {text:?}"))?
                .into(),
            "sortable" | "hidden" | "listed" | "export" | "is_aggregate" | "in_default_order" => {
                match &*text.to_lowercase() {
                    "1" | "true" | "yes" => json!(true),
                    "0" | "false" | "no" => json!(false),
                    _ => return Err(format!("{name}: expected true or false, not {text:?}")),
                }
            }
            _ => continue,
        };
        settings.insert(name, setting);
    }
    let column =
        ColumnSettings::deserialize(Json::Object(settings)).map_err(|error| error.to_string())?;
    column
        .check()
        .map(|()| column)
        .map_err(|error| error.to_string())
}
