//! SQL by hand, as a prepared statement that Diesel caches.

use std::marker::PhantomData;

use diesel::QueryResult;
use diesel::backend::Backend;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::query_dsl::RunQueryDslSupport;
use diesel::serialize::ToSql;
use diesel::sql_types::BigInt;

use crate::case::{Case, PER_PAGE};
use crate::table::{COLUMNS, Database, Item};

/// Text in which each `?` stands for the next of the binds.
pub struct Sql<SqlType> {
    text: String,
    binds: Vec<i64>,
    sql_type: PhantomData<SqlType>,
}

impl<SqlType> Sql<SqlType> {
    pub fn new(text: String, binds: Vec<i64>) -> Self {
        Self {
            text,
            binds,
            sql_type: PhantomData,
        }
    }

    /// The page beyond `from`, with one more row, in the shape that is quickest on that database.
    pub fn seek(database: Database, case: Case, from: Option<&Item>, is_backward: bool) -> Self {
        Self::seek_up_to(database, case, from, is_backward, PER_PAGE + 1)
    }

    pub fn seek_up_to(
        database: Database,
        case: Case,
        from: Option<&Item>,
        is_backward: bool,
        limit: u64,
    ) -> Self {
        let select = format!(
            "SELECT {COLUMNS} FROM items WHERE {}",
            if case.is_filtered { "kind = 1 AND" } else { "" }
        );
        let (beyond, way) = if is_backward {
            ("<", " DESC")
        } else {
            (">", "")
        };
        let (condition, binds) = match from.map(|row| (row, case.key, row.grade.map(i64::from))) {
            None => ("1 = 1".into(), vec![]),
            Some((row, "id", _)) => (format!("id {beyond} ?"), vec![row.id]),
            Some((row, "code", _)) => (format!("code {beyond} ?"), vec![row.code]),
            // Without a second range, MariaDB sorts all the NULLs.
            Some((row, _, None)) if database == Database::Mariadb => (
                format!("(grade IS NULL AND id {beyond} ? OR grade < NULL)"),
                vec![row.id],
            ),
            Some((row, _, None)) => (format!("grade IS NULL AND id {beyond} ?"), vec![row.id]),
            Some((&Item { id, .. }, _, Some(grade))) => match database {
                Database::Postgres => (format!("(grade, id) {beyond} (?, ?)"), vec![grade, id]),
                Database::Mariadb => (
                    format!("(grade {beyond} ? OR (grade >= ? AND grade <= ? AND id {beyond} ?))"),
                    vec![grade, grade, grade, id],
                ),
                Database::Sqlite => (
                    format!("grade = ? AND id {beyond} ? UNION ALL {select} grade {beyond} ?"),
                    vec![grade, id, grade],
                ),
            },
        };
        let order = case.order_by().replace(',', &format!("{way},"));
        // Seeing a tiny limit, SQLite may leave the index.
        let hidden = if database == Database::Sqlite && limit == 1 {
            " + 0"
        } else {
            ""
        };
        Self::new(
            format!("{select} {condition} ORDER BY {order}{way} LIMIT {limit}{hidden}"),
            binds,
        )
    }
}

impl<SqlType, DB: Backend> QueryFragment<DB> for Sql<SqlType>
where
    i64: ToSql<BigInt, DB>,
{
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, DB>) -> QueryResult<()> {
        let mut binds = self.binds.iter();
        for text in self.text.split('?') {
            out.push_sql(text);
            binds
                .next()
                .map_or(Ok(()), |bind| out.push_bind_param::<BigInt, i64>(bind))?;
        }
        Ok(())
    }
}

impl<SqlType> Query for Sql<SqlType> {
    type SqlType = SqlType;
}

impl<SqlType> QueryId for Sql<SqlType> {
    type QueryId = ();

    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<SqlType> RunQueryDslSupport for Sql<SqlType> {}
