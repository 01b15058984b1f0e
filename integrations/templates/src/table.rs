//! A list's table in a template, whose rows are what serde made of the items.

use pagerkit_core::list::{FieldInfo, Value};
use pagerkit_html::{Content, Nav};

/// Each function's name, and whether it draws the whole screen.
pub(crate) const TABLES: [(&str, bool); 2] = [("pager_table", false), ("pager_screen", true)];

/// A field or a heading, and its cell for each row.
pub(crate) type OwnCells = (String, Vec<Content>);

/// `text` gives what a row has under a field's name, unless that is missing or none. A field that has another
/// name in URLs has serde's as its path.
pub(crate) fn draw<Row>(
    nav: Nav<'_>,
    rows: &[Row],
    text: impl Fn(&Row, &str) -> Option<String>,
    cells: &[OwnCells],
    is_screen: bool,
) -> String {
    let numbered = Vec::from_iter(rows.iter().enumerate());
    let read = |(_, row): &(usize, &Row), field: &FieldInfo| match text(row, field.name())
        .or_else(|| text(row, field.path()))
    {
        Some(text) => field.parse_stored(&text).unwrap_or(Value::Text(text)),
        None => Value::Null,
    };
    let table = cells
        .iter()
        .fold(nav.table_with(&numbered, read), |table, (name, own)| {
            table.cell(name, |(at, _)| own.get(*at).cloned().unwrap_or_default())
        });
    if is_screen { table.screen() } else { table }.to_string()
}
