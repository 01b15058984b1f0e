//! The columns that dimensions add, and how a restriction follows a column into each of them.

use crate::sql::SchemaTable;
use pagerkit_core::Result;

use super::Tables;
use crate::Column;
use crate::definition::ColumnSettings;

/// A column, with the dimension that offers it.
pub(super) type Offered = (ColumnSettings, Option<String>);

/// A table's name, and one of its columns' in lower case.
type Origin<'a> = (&'a str, String);

impl Tables {
    /// `own` are the columns that the report has without them, and `facts` the tables that those may be from.
    pub(super) fn with_dimensions(
        &self,
        own: Vec<ColumnSettings>,
        facts: &[&SchemaTable],
    ) -> Result<Vec<Offered>> {
        let origins = |column: &ColumnSettings| self.origins(&column.key, facts);
        let shown = own
            .iter()
            .filter(|own| !own.is_hidden() && own.sql.is_none());
        let shown = Vec::from_iter(shown.flat_map(origins));
        let mut columns = Vec::from_iter(own.into_iter().map(|column| (column, None)));
        for join in &self.joins {
            let (name, table) = (join.dimension.name(), &join.table);
            // What the report leaves out of its own table must not return as, say, a manager's.
            let is_offered = |column: &&String| {
                facts.iter().all(|own| own.name.name != table.name.name)
                    || origin(table, column).is_some_and(|origin| shown.contains(&origin))
            };
            let every = || {
                let names = table.columns.iter().map(|column| &column.name);
                names.filter(is_offered).map(Column::new).collect()
            };
            for Column(mut column) in join.dimension.columns.clone().unwrap_or_else(every) {
                column.key = format!("{name}.{}", column.key);
                column.check()?;
                if columns.iter().all(|(taken, _)| taken.key != column.key) {
                    columns.push((column, Some(name.to_owned())));
                }
            }
        }
        let restricted = columns
            .iter()
            .map(|(column, _)| column)
            .filter(|column| column.roles.is_some() || column.export == Some(false));
        let restricted = Vec::from_iter(restricted.map(|column| (origins(column), column.clone())));
        for (column, _) in columns
            .iter_mut()
            .filter(|(column, _)| column.sql.is_none())
        {
            let own = origins(column);
            for (theirs, twin) in &restricted {
                if own.iter().any(|origin| theirs.contains(origin)) {
                    column.roles = column.roles.take().or_else(|| twin.roles.clone());
                    column.export = column.export.or(twin.export);
                }
            }
        }
        Ok(columns)
    }

    /// In a `SELECT` or a `FROM` clause, a name may be that of a column in any of its tables.
    fn origins<'a>(&'a self, key: &str, facts: &[&'a SchemaTable]) -> Vec<Origin<'a>> {
        let joined = self.joins.iter().find_map(|join| {
            origin(
                &join.table,
                key.strip_prefix(join.dimension.name())?.strip_prefix('.')?,
            )
        });
        let unqualified = key.split_once('.').map_or(key, |(_, name)| name);
        let own = facts
            .iter()
            .filter_map(|table| origin(table, key).or_else(|| origin(table, unqualified)));
        joined.map_or_else(|| own.collect(), |joined| vec![joined])
    }
}

fn origin<'a>(table: &'a SchemaTable, column: &str) -> Option<Origin<'a>> {
    Some((&table.name.name, table.column(column)?.name.to_lowercase()))
}
