//! The columns that dimensions add, and how a restriction follows a column into each of them.

use pagerkit_adapters::sql::report::Table;
use pagerkit_core::Result;

use super::Tables;
use crate::Column;
use crate::definition::ColumnSettings;

/// A column, with the dimension that offers it.
pub(super) type Offered = (ColumnSettings, Option<String>);

/// A table's name, and one of its columns' in lower case.
type Origin<'a> = (&'a str, String);

impl Tables {
    /// `own` are the columns that the report has without them, and `facts` its table and alias.
    pub(super) fn with_dimensions(
        &self,
        own: Vec<ColumnSettings>,
        facts: Option<(&Table, &str)>,
    ) -> Result<Vec<Offered>> {
        let origin = |column: &ColumnSettings| self.origin(&column.key, facts);
        let own_origins = Vec::from_iter(own.iter().filter(|own| !own.is_hidden()).map(origin));
        let mut columns = Vec::from_iter(own.into_iter().map(|column| (column, None)));
        for join in &self.joins {
            let name = join.dimension.name();
            // What the report leaves out of its own table must not return as, say, a manager's.
            let is_offered = |column: &String| {
                facts.is_none_or(|(table, _)| table.name.name != join.table.name.name)
                    || own_origins.contains(&self.origin(&format!("{name}.{column}"), facts))
            };
            let every = || {
                let names = join.table.columns.iter().map(|column| column.name.clone());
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
        let restricted = Vec::from_iter(
            columns
                .iter()
                .filter_map(|(column, _)| Some((origin(column)?, column.roles.clone()?))),
        );
        for (column, _) in &mut columns {
            let own = origin(column).filter(|_| column.roles.is_none() && column.sql.is_none());
            if let Some((_, roles)) = restricted
                .iter()
                .find(|(known, _)| Some(known) == own.as_ref())
            {
                column.roles = Some(roles.clone());
            }
        }
        Ok(columns)
    }

    fn origin<'a>(&'a self, key: &str, facts: Option<(&'a Table, &str)>) -> Option<Origin<'a>> {
        let of = |table: &'a Table, name: &str| {
            Some((&*table.name.name, table.column(name)?.name.to_lowercase()))
        };
        let joined = self
            .joins
            .iter()
            .map(|join| (&join.table, join.dimension.name()));
        let mut aliased = facts.into_iter().chain(joined);
        facts.and_then(|(table, _)| of(table, key)).or_else(|| {
            aliased
                .find_map(|(table, alias)| of(table, key.strip_prefix(alias)?.strip_prefix('.')?))
        })
    }
}
