//! Dimensions from foreign keys. Saved URLs hold their names, so no name depends on a catalogue's order.

use crate::sql::{ForeignKey, SchemaTable, SqlSession, TableName};
use pagerkit_core::Result;

use super::Tables;
use crate::Dimension;

const DEEPEST: usize = 3;
const MOST: usize = 24;

impl Tables {
    /// Joins each table that foreign keys lead to by a unique key, the nearest first.
    pub(super) fn join_foreign(
        &mut self,
        session: &mut SqlSession,
        all: &[TableName],
        facts: &SchemaTable,
        alias: &str,
    ) -> Result<()> {
        let mut reached = vec![(facts.clone(), alias.to_owned())];
        for depth in 1..=DEEPEST {
            let from = std::mem::take(&mut reached);
            let mut steps = Vec::from_iter(from.iter().flat_map(|(ours, our_alias)| {
                let keys = ours.foreign_keys.iter();
                keys.filter(|key| depth == 1 || !leads_to(key, &ours.name.name))
                    .map(move |key| (our_alias, ours, key))
            }));
            steps.sort_by_key(|(our_alias, _, key)| (*our_alias, &key.columns, &key.table));
            for (our_alias, ours, key) in &steps {
                let is_passed = self.joins.len() >= MOST || self.declares(&key.table);
                let Some(name) = TableName::find(all, &key.table).ok().filter(|_| !is_passed)
                else {
                    continue;
                };
                let theirs = session.table(name)?;
                // Where a table is reached twice, the way to it says which is meant.
                let ways = steps
                    .iter()
                    .filter(|(.., other)| leads_to(other, &key.table));
                let column = &key.columns[0].0;
                let names = [
                    (ways.count() == 1).then(|| name.name.clone()),
                    (depth == 1).then(|| column.clone()),
                    Some(format!("{our_alias}_{column}")),
                ];
                let their_alias = names
                    .into_iter()
                    .flatten()
                    .find(|name| self.is_free(name, alias));
                let Some((their_alias, pairs)) = their_alias.zip(key.pairs_with(&theirs)) else {
                    continue;
                };
                let on = self.flavor.join_condition(our_alias, &their_alias, &pairs);
                self.join(
                    Dimension::new(&name.name, on).alias(&their_alias),
                    theirs.clone(),
                )?;
                if !leads_to(key, &ours.name.name) {
                    reached.push((theirs, their_alias));
                }
            }
        }
        Ok(())
    }

    /// Whether the definition joins this table itself, under its own name.
    fn declares(&self, table: &str) -> bool {
        let mut dimensions = self.joins.iter().map(|join| &join.dimension);
        dimensions.any(|own| own.alias.is_none() && own.table.eq_ignore_ascii_case(table))
    }

    fn is_free(&self, name: &str, facts: &str) -> bool {
        let joined = self.joins.iter().map(|join| join.dimension.name());
        !name.contains('.')
            && joined
                .chain([facts])
                .all(|taken| !taken.eq_ignore_ascii_case(name))
    }
}

fn leads_to(key: &ForeignKey, table: &str) -> bool {
    key.table.eq_ignore_ascii_case(table)
}
