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

    /// The page after `before`, with one more row, in the shape that is quickest on that database.
    pub fn seek(database: Database, case: Case, before: Option<&Item>) -> Self {
        let select = format!(
            "SELECT {COLUMNS} FROM items WHERE {}",
            if case.is_filtered { "kind = 1 AND" } else { "" }
        );
        let (condition, binds) = match (before, case.key, database) {
            (None, ..) => ("1 = 1".into(), vec![]),
            (Some(row), "id", _) => ("id > ?".into(), vec![row.id]),
            (Some(row), "code", _) => ("code > ?".into(), vec![row.code]),
            (
                Some(Item {
                    grade: None, id, ..
                }),
                ..,
            ) => ("grade IS NULL AND id > ?".into(), vec![*id]),
            (
                Some(Item {
                    grade: Some(grade),
                    id,
                    ..
                }),
                _,
                database,
            ) => {
                let (grade, id) = (i64::from(*grade), *id);
                match database {
                    Database::Postgres => ("(grade, id) > (?, ?)".into(), vec![grade, id]),
                    Database::Mariadb => (
                        "(grade > ? OR (grade >= ? AND grade <= ? AND id > ?))".into(),
                        vec![grade, grade, grade, id],
                    ),
                    Database::Sqlite => (
                        format!("grade = ? AND id > ? UNION ALL {select} grade > ?"),
                        vec![grade, id, grade],
                    ),
                }
            }
        };
        Self::new(
            format!(
                "{select} {condition} ORDER BY {} LIMIT {}",
                case.order_by(),
                PER_PAGE + 1
            ),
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
