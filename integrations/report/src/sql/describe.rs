//! Finds the types of expressions. PostgreSQL says them; the others have a schema and a sample.

use pagerkit_core::Result;

use super::FromCatalog;
use super::expression::ZONED;
use super::text::sql;
use super::{
    DescribedValue, Expression, Flavor, Relation, SchemaColumn, Sql, SqlSession, Value, ValueKind,
};

pub(super) const SAMPLE: u32 = 200;

/// These sort in a way of their own, as enums do. PostgreSQL's other types are sorted as text.
const SORTABLE: [&str; 8] = [
    "uuid",
    "inet",
    "cidr",
    "macaddr",
    "interval",
    "time without time zone",
    "time with time zone",
    "citext",
];

#[derive(Debug, Clone)]
pub(crate) struct Undescribed<'a> {
    pub(crate) sql: Sql,
    /// The column that it is.
    pub(crate) column: Option<&'a SchemaColumn>,
    /// Or else columns that have the names that it mentions.
    pub(crate) mentions: Vec<&'a SchemaColumn>,
}

impl Undescribed<'_> {
    /// The value of a column that a function draws from the others.
    pub(crate) fn nothing() -> Self {
        Self {
            sql: "NULLIF('', '')".into(),
            column: None,
            mentions: Vec::new(),
        }
    }

    /// Whether it has the name of a column of text, whose first rows may only look like dates.
    pub(crate) fn is_named_as_text(&self) -> bool {
        let is_text = |column: &&SchemaColumn| {
            declared_on_sqlite(Sql::default(), &column.declared).kind == ValueKind::Text
        };
        !self.mentions.is_empty() && self.mentions.iter().all(is_text)
    }
}

impl Relation {
    /// Each row, with its columns' names.
    pub(crate) fn named_rows(&self, session: &mut SqlSession) -> Result<Vec<Vec<DescribedValue>>> {
        session.described(&self.select("*".into()))
    }

    /// The names that `SELECT *` gives.
    pub(crate) fn names(&self, session: &mut SqlSession) -> Result<Vec<String>> {
        let probe = on_a_row_of_nulls("pagerkit_none.*".into(), self.select("*".into()));
        Ok(session
            .described(&probe)?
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
        let flavor = session.flavor();
        if flavor == Flavor::Postgres {
            return self.ask_postgres(session, wanted, Sql::default());
        }
        let undeclared = Vec::from_iter(
            wanted
                .iter()
                .filter(|each| each.column.is_none())
                .map(|each| &each.sql),
        );
        let (mut sample, mut charsets) = (Vec::new(), Vec::new());
        if !undeclared.is_empty() {
            let select = self.select(Sql::list(", ", undeclared.iter().copied()));
            sample = session.described(&sql!(select, format!(" LIMIT {SAMPLE}")))?;
        }
        if !undeclared.is_empty() && flavor == Flavor::Mysql {
            let list = Sql::list(
                ", ",
                (0..undeclared.len()).map(|at| format!("CHARSET(c{at})")),
            );
            charsets = session
                .rows(&on_a_row_of_nulls(list, self.select(numbered(undeclared))))?
                .concat();
        }
        let mut next = 0;
        let described = wanted.iter().map(|each| {
            if let Some(column) = each.column {
                let declared = if flavor == Flavor::Mysql {
                    declared_on_mysql
                } else {
                    declared_on_sqlite
                };
                return Expression {
                    is_nullable: column.is_nullable,
                    ..declared(each.sql.clone(), &column.declared)
                };
            }
            let (seen, charset) = (
                Vec::from_iter(sample.iter().map(|row| &row[next])),
                charsets.get(next),
            );
            next += 1;
            match charset {
                Some(charset) => sampled_on_mysql(each, &seen, &charset.to_name()),
                None => sampled_on_sqlite(each, &seen),
            }
        });
        Ok(described.collect())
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

    fn ask_postgres(
        &self,
        session: &mut SqlSession,
        wanted: &[Undescribed<'_>],
        group_by: Sql,
    ) -> Result<Vec<Expression>> {
        // `COALESCE` gives a domain's base type.
        let types = (0..wanted.len()).map(|at| {
            format!("(SELECT CAST(typtype AS text) || CAST(CAST(oid AS regtype) AS text) FROM pg_type WHERE oid = pg_typeof(COALESCE(c{at}, NULL)))")
        });
        let select = sql!(
            self.select(numbered(wanted.iter().map(|each| &each.sql))),
            group_by
        );
        let types = session
            .rows(&on_a_row_of_nulls(Sql::list(", ", types), select))?
            .concat();
        Ok(wanted
            .iter()
            .zip(types)
            .map(|(each, name)| on_postgres(each, &name.to_name()))
            .collect())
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

/// `name` starts with the letter of its class, which is `e` for an enum.
fn on_postgres(wanted: &Undescribed<'_>, name: &str) -> Expression {
    let (class, name) = name.split_at_checked(1).unwrap_or_default();
    let mut sql = wanted.sql.clone();
    let (kind, cast) = match name {
        "boolean" => (ValueKind::Bool, None),
        "smallint" | "integer" | "bigint" => (ValueKind::Integer, None),
        "real" | "double precision" => (ValueKind::Float, None),
        "text" | "character varying" => (ValueKind::Text, None),
        "bytea" => (ValueKind::Bytes, None),
        "numeric" => (ValueKind::Decimal, Some(name)),
        "date" => (ValueKind::Date, Some(name)),
        "timestamp without time zone" | ZONED => (ValueKind::Timestamp, Some(name)),
        // A cast to `character` would keep one letter.
        "character" => (ValueKind::Text, Some("bpchar")),
        "money" => {
            sql = sql!("CAST(", sql, " AS numeric)");
            (ValueKind::Decimal, Some("numeric"))
        }
        _ if class == "e" || SORTABLE.contains(&name) => (ValueKind::Text, Some(name)),
        _ => {
            sql = sql!("(CAST(", sql, " AS text) || '')");
            (ValueKind::Text, None)
        }
    };
    Expression {
        cast: cast.map(str::to_owned),
        places: decimal_places(wanted)
            .filter(|_| kind == ValueKind::Decimal)
            .unwrap_or(0),
        is_nullable: wanted.column.is_none_or(|column| column.is_nullable),
        is_single: name == "real",
        ..Expression::new(Flavor::Postgres, sql, kind)
    }
}

/// `declared` is such as `decimal(10,2) unsigned`, and ends with any character set.
fn declared_on_mysql(sql: Sql, declared: &str) -> Expression {
    let name = declared.split(['(', ' ']).next().unwrap_or_default();
    let (sql, kind) = match name {
        "tinyint" | "smallint" | "mediumint" | "int" | "bigint" | "year" => {
            (sql, ValueKind::Integer)
        }
        "float" | "double" => (sql, ValueKind::Float),
        "decimal" => (sql, ValueKind::Decimal),
        "date" => (sql, ValueKind::Date),
        "datetime" | "timestamp" => (sql, ValueKind::Timestamp),
        "bit" => (sql!("(", sql, " + 0)"), ValueKind::Integer),
        "time" => (sql, ValueKind::Text),
        "" => (sql, ValueKind::Any),
        "vector" => (sql!("HEX(", sql, ")"), ValueKind::Text),
        _ if name.ends_with("blob") || name.ends_with("binary") => (sql, ValueKind::Bytes),
        _ if name.ends_with("text") || name.ends_with("char") => (sql, ValueKind::Text),
        _ if ["geom", "point", "line", "polygon"]
            .iter()
            .any(|shape| name.contains(shape)) =>
        {
            (sql!("ST_AsText(", sql, ")"), ValueKind::Text)
        }
        // An enum, say, sorts by number but compares as text.
        _ => (sql!("CONVERT(", sql, " USING utf8mb4)"), ValueKind::Text),
    };
    Expression {
        places: places_of(declared).unwrap_or(0),
        is_single: name == "float",
        is_narrow: kind == ValueKind::Text && !declared.ends_with("utf8mb4"),
        ..Expression::new(Flavor::Mysql, sql, kind)
    }
}

fn sampled_on_mysql(
    wanted: &Undescribed<'_>,
    seen: &[&DescribedValue],
    charset: &str,
) -> Expression {
    let first = seen
        .iter()
        .find_map(|(_, value, name)| Some((value, (*name)?)));
    let declared = match first {
        Some((_, "blob" | "text")) | None if charset != "binary" => format!("text {charset}"),
        Some((_, "text")) => "blob".to_owned(),
        Some((Value::Decimal(digits), _)) => {
            format!(
                "decimal(65,{})",
                digits.split_once('.').map_or(0, |(_, places)| places.len())
            )
        }
        Some((_, name)) => name.to_owned(),
        None => String::new(),
    };
    declared_on_mysql(wanted.sql.clone(), &declared)
}

/// By SQLite's rules of affinity, with the names that people use for dates and booleans.
fn declared_on_sqlite(sql: Sql, declared: &str) -> Expression {
    let has = |words: &[&str]| words.iter().any(|word| declared.contains(word));
    let kind = match () {
        () if has(&["int"]) && !has(&["point", "interval"]) => ValueKind::Integer,
        () if has(&["char", "clob", "text"]) => ValueKind::Text,
        () if has(&["blob"]) => ValueKind::Bytes,
        () if has(&["real", "floa", "doub"]) => ValueKind::Float,
        () if has(&["bool"]) => ValueKind::Bool,
        () if has(&["datetime", "timestamp"]) => ValueKind::Timestamp,
        () if has(&["date"]) => ValueKind::Date,
        () if places_of(declared).is_some() => ValueKind::Decimal,
        () => ValueKind::Any,
    };
    Expression {
        places: places_of(declared).unwrap_or(0),
        ..Expression::new(Flavor::Sqlite, sql, kind)
    }
}

fn sampled_on_sqlite(wanted: &Undescribed<'_>, seen: &[&DescribedValue]) -> Expression {
    let values = || {
        seen.iter()
            .map(|(_, value, _)| value)
            .filter(|value| **value != Value::Null)
    };
    let kind = match super::kind_of(values()) {
        ValueKind::Text if values().all(|value| super::moment(&value.to_string()).is_some()) => {
            ValueKind::Timestamp
        }
        kind => kind,
    };
    let sampled = Expression {
        is_derived: true,
        ..Expression::new(Flavor::Sqlite, wanted.sql.clone(), kind)
    };
    match decimal_places(wanted) {
        Some(places) if kind == ValueKind::Float => sampled.into_sqlite_decimal(places),
        _ => sampled,
    }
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
