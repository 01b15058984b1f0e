//! Finds the types of expressions. PostgreSQL says them; the others have a schema and a sample.

mod mysql;
mod postgres;
mod sqlite;

use pagerkit_core::Result;

use super::text::sql;
use super::{
    DescribedValue, Expression, Flavor, Relation, SchemaColumn, Sql, SqlSession, ValueKind,
};

const SAMPLE: u32 = 200;

/// A sample needs no more of a value.
const SAMPLED_BYTES: usize = 64;

/// Each database limits the columns of a statement.
const AT_ONCE: usize = 500;

#[derive(Debug, Clone)]
pub(crate) struct Undescribed<'a> {
    pub(crate) sql: Sql,
    /// The column that it is.
    pub(crate) column: Option<&'a SchemaColumn>,
    /// Or else columns that have the names that it mentions.
    pub(crate) mentions: Vec<&'a SchemaColumn>,
    /// Whether it is only a name, and no formula.
    pub(crate) is_name: bool,
    /// Whether its format says that it holds dates.
    pub(crate) has_date_format: bool,
}

impl Undescribed<'_> {
    /// The value of a column that a function draws from the others.
    pub(crate) fn nothing() -> Self {
        Self {
            sql: "NULLIF('', '')".into(),
            column: None,
            mentions: Vec::new(),
            is_name: false,
            has_date_format: false,
        }
    }
}

impl Relation {
    /// Each row, with its columns' names.
    pub(crate) fn named_rows(&self, session: &mut SqlSession) -> Result<Vec<Vec<DescribedValue>>> {
        session.described(&self.select("*".into()), usize::MAX)
    }

    /// The names that `SELECT *` gives.
    pub(crate) fn names(&self, session: &mut SqlSession) -> Result<Vec<String>> {
        let probe = on_a_row_of_nulls("pagerkit_none.*".into(), self.select("*".into()));
        Ok(session
            .described(&probe, 0)?
            .concat()
            .into_iter()
            .map(|(name, ..)| name)
            .collect())
    }

    pub(crate) fn describe(
        &self,
        session: &mut SqlSession,
        wanted: &[Undescribed<'_>],
    ) -> Result<Vec<Expression>> {
        let mut described = Vec::new();
        for wanted in wanted.chunks(AT_ONCE) {
            described.extend(match session.flavor() {
                Flavor::Sqlite => self.sample_sqlite(session, wanted)?,
                Flavor::Postgres => self.ask_postgres(session, wanted, Sql::default())?,
                Flavor::Mysql => self.sample_mysql(session, wanted)?,
            });
        }
        Ok(described)
    }

    /// The type of an aggregate that the application wrote. A sample would read every row.
    pub(crate) fn describe_aggregate(
        &self,
        session: &mut SqlSession,
        wanted: Undescribed<'_>,
        needs: &[&Expression],
    ) -> Result<Expression> {
        let flavor = session.flavor();
        let list = Sql::list(", ", needs.iter().map(|each| &each.sql));
        let group_by = if needs.is_empty() {
            Sql::default()
        } else {
            sql!(" GROUP BY ", list)
        };
        if flavor == Flavor::Postgres {
            let mut described = self.ask_postgres(session, &[wanted], group_by)?.remove(0);
            described.is_derived = true;
            return Ok(described);
        }
        session.rows(&sql!(self.select(wanted.sql.clone()), group_by, " LIMIT 0"))?;
        let described = Expression::new(flavor, wanted.sql.clone(), ValueKind::Any);
        Ok(match decimal_places(&wanted) {
            Some(_) if flavor == Flavor::Sqlite => described.into_sqlite_decimal(0),
            _ => described,
        })
    }
}

fn numbered<'a>(list: impl IntoIterator<Item = &'a Sql>) -> Sql {
    Sql::list(
        ", ",
        list.into_iter()
            .enumerate()
            .map(|(at, sql)| sql!(sql, format!(" AS c{at}"))),
    )
}

/// Selects from one row that has the columns of `select`, without running it.
fn on_a_row_of_nulls(list: Sql, select: Sql) -> Sql {
    sql!(
        "SELECT ",
        list,
        " FROM (SELECT 1 AS pagerkit_1) pagerkit_one LEFT JOIN (",
        select,
        " LIMIT 0) pagerkit_none ON 1 = 1"
    )
}

/// The most places of the decimal columns that it is made of.
fn decimal_places(wanted: &Undescribed<'_>) -> Option<usize> {
    wanted
        .column
        .iter()
        .chain(&wanted.mentions)
        .filter_map(|column| places_of(&column.declared))
        .max()
}

/// The places of a decimal type, such as `numeric(10,2)`.
fn places_of(declared: &str) -> Option<usize> {
    let is_decimal = ["num", "dec", "money"]
        .iter()
        .any(|name| declared.starts_with(name));
    let places = declared
        .split([',', ')'])
        .nth(1)
        .and_then(|places| places.trim().parse().ok());
    is_decimal.then_some(places.unwrap_or(0).min(30))
}
