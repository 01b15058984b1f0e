//! The index that would serve an order.

use pagerkit_core::checkup::{Finding, FindingKind};

use super::catalog::DescribedTable;
use super::keys::{unbracketed, with_columns};
use super::range::RangeColumn;
use super::select::Form;
use super::select_list::column_name;
use super::tables::fixed_columns;
use super::{Catalog, OrderedSelect, Token};

pub(super) const SORTS: &str = "the database sorts all the query's rows for each page";

/// A table's name, a subquery, and what changes by itself.
const NOT_IN_INDEX: [&str; 7] = [
    ".",
    "select",
    "now",
    "'now'",
    "current_date",
    "current_timestamp",
    "random",
];

/// PostgreSQL keeps 63 bytes of a name.
const LONGEST_NAME: usize = 63;

impl OrderedSelect<'_> {
    /// The finding for an order that the database sorts. `keys` has the SQL of each term.
    pub(super) fn advise(
        self,
        keys: &[&str],
        tables: &[DescribedTable<'_>],
        condition: &[Token<'_>],
    ) -> Finding {
        match self.index(keys, tables, condition) {
            Ok(statement) => {
                Finding::new(FindingKind::Unindexed, SORTS).with_index_statement(statement)
            }
            Err(reason) => Finding::new(FindingKind::Unindexed, format!("{SORTS}, and {reason}")),
        }
    }

    fn index(
        self,
        keys: &[&str],
        tables: &[DescribedTable<'_>],
        condition: &[Token<'_>],
    ) -> Result<String, &'static str> {
        if self.form != Form::Spliced || !self.select.is_plain {
            return Err(
                "no index can be advised for a query that is grouped, distinct or read as a subquery",
            );
        }
        let of_table = |table| {
            let parts = keys.iter().map(|key| self.within_index(key, table, tables));
            Some((table, parts.collect::<Option<Vec<String>>>()?))
        };
        let found = tables.iter().find_map(of_table);
        let (table, parts) = found
            .ok_or("an index needs every key, the unique one too, to be of one table alone")?;
        let columns = self.columns();
        self.check_indexable(keys, table, &columns)?;

        // With these first, the rows that pass the filter lie together.
        let mut members: Vec<String> = Vec::new();
        for fixed in fixed_columns(condition) {
            let name = fixed[fixed.len() - 1].text.to_owned();
            let is_usable = table
                .column(fixed)
                .is_some_and(|column| !column.is_unbounded);
            if is_usable && !parts.contains(&name) && !members.contains(&name) {
                members.push(name);
            }
        }
        // An index is read both ways, so it starts ascending.
        let is_reversed = columns[0].descends;
        for (part, column) in parts.iter().zip(&columns) {
            let direction = if column.descends == is_reversed {
                ""
            } else {
                " DESC"
            };
            let nulls = match column.nulls_last != is_reversed {
                _ if column.nulls_are_natural || !self.select.dialect.indexes_place_nulls => "",
                true => " NULLS LAST",
                false => " NULLS FIRST",
            };
            members.push(format!("{part}{direction}{nulls}"));
        }
        let (table, members) = (table.name(), members.join(", "));
        Ok(format!(
            "CREATE INDEX {} ON {table} ({members})",
            index_name(&table, &members)
        ))
    }

    /// The key as an index of `table` would have it, if it reads no other table.
    fn within_index(
        self,
        key: &str,
        table: &DescribedTable<'_>,
        all: &[DescribedTable<'_>],
    ) -> Option<String> {
        let tokens = self.select.dialect.tokens(key);
        if let Some(name) = column_name(unbracketed(&tokens)) {
            return table.column(unbracketed(&tokens)).map(|_| name.text.into());
        }
        // Otherwise a name that the catalog lacks may be the column of a view or a subquery.
        let has_join = (self.select.outline.as_ref()).is_some_and(|outline| outline.has_join);
        let are_all_known =
            all.iter().all(DescribedTable::is_known) && (all.len() > 1 || !has_join);
        let written = with_columns(key, &tokens, |name| match table.column(name) {
            Some(_) => Some(Some(name[name.len() - 1].text.into())),
            // It may be a word of SQL's own.
            None => (are_all_known
                && name.len() == 1
                && all.iter().all(|other| other.column(name).is_none()))
            .then_some(None),
        })?;
        let tokens = self.select.dialect.tokens(&written);
        let is_barred = |token: &Token<'_>| token.is_placeholder() || token.is_any(&NOT_IN_INDEX);
        (!tokens.iter().any(is_barred)).then(|| format!("({written})"))
    }

    fn check_indexable(
        self,
        keys: &[&str],
        table: &DescribedTable<'_>,
        columns: &[RangeColumn],
    ) -> Result<(), &'static str> {
        let dialect = self.select.dialect;
        if table.reference.is_optional {
            return Err("no index can serve keys from an outer join");
        }
        if !dialect.has_nulls_clause && columns[1..].iter().any(|column| !column.nulls_are_natural)
        {
            return Err("no index can place the NULLs of a key after the first");
        }
        for tokens in keys.iter().map(|key| dialect.tokens(key)) {
            let name = Some(unbracketed(&tokens)).filter(|key| column_name(key).is_some());
            match name.and_then(|name| table.column(name)) {
                Some(column) if column.is_unbounded => {
                    return Err("no index holds a whole TEXT or BLOB; make the column a VARCHAR");
                }
                // MariaDB has no index on an expression.
                None if dialect.catalog == Catalog::InformationSchema => {
                    return Err(
                        "a key is an expression; sort by a generated column, and index that",
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }
}

/// Such as `orders_placed_id_idx`. Where that would lose some of the text, a number keeps two indexes apart.
fn index_name(table: &str, members: &str) -> String {
    let text = format!("{table} {members}").to_lowercase();
    let words = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let name = Vec::from_iter(words).join("_");
    let is_whole =
        text.is_ascii() && !members.contains('(') && name.len() + "_idx".len() <= LONGEST_NAME;
    if is_whole && name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return name + "_idx";
    }
    let number = text.bytes().fold(0_u16, |sum, byte| {
        sum.wrapping_mul(31).wrapping_add(byte.into())
    });
    format!(
        "idx_{name:.0$}_{number:04x}",
        LONGEST_NAME - "idx__0000".len()
    )
}
