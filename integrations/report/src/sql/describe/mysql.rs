//! The types of MySQL and MariaDB, from their catalogue or from a sample.

use pagerkit_core::Result;

use super::{SAMPLE, SAMPLED_BYTES, Undescribed, numbered, on_a_row_of_nulls, places_of};
use crate::sql::expression::Encoding;
use crate::sql::mysql_enum::MysqlEnum;
use crate::sql::text::sql;
use crate::sql::{
    DescribedValue, Expression, Flavor, FromCatalog, Relation, Sql, SqlSession, Value, ValueKind,
};

impl Relation {
    pub(super) fn sample_mysql(
        &self,
        session: &mut SqlSession,
        wanted: &[Undescribed<'_>],
    ) -> Result<Vec<Expression>> {
        let undeclared = Vec::from_iter(
            wanted
                .iter()
                .filter(|each| each.column.is_none())
                .map(|each| &each.sql),
        );
        let (mut sample, mut charsets) = (Vec::new(), Vec::new());
        if !undeclared.is_empty() {
            let select = self.select(Sql::list(", ", undeclared.iter().copied()));
            sample = session.described(&sql!(select, format!(" LIMIT {SAMPLE}")), SAMPLED_BYTES)?;
            let list = Sql::list(
                ", ",
                (0..undeclared.len()).map(|at| format!("CHARSET(c{at})")),
            );
            charsets = session
                .rows(&on_a_row_of_nulls(list, self.select(numbered(undeclared))))?
                .concat();
        }
        let mut next = 0;
        let described = wanted.iter().map(|each| match each.column {
            Some(column) => Expression {
                is_nullable: column.is_nullable,
                ..declared_on_mysql(each.sql.clone(), &column.declared)
            },
            None => {
                next += 1;
                let seen = Vec::from_iter(sample.iter().map(|row| &row[next - 1]));
                sampled_on_mysql(each, &seen, &charsets[next - 1].to_name())
            }
        });
        Ok(described.collect())
    }
}

/// `declared` is such as `decimal(10,2) unsigned`, and ends with any character set.
fn declared_on_mysql(sql: Sql, declared: &str) -> Expression {
    let name = declared.split(['(', ' ']).next().unwrap_or_default();
    let encoding = match MysqlEnum::parse(declared) {
        Some(labels) => Encoding::Enum(labels.into()),
        None if ["uuid", "inet4", "inet6"].contains(&name) => Encoding::Typed(name.into()),
        None => Encoding::Plain,
    };
    let (sql, kind) = match name {
        _ if encoding != Encoding::Plain => (sql, ValueKind::Text),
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
        // An enum whose labels are not known, say, would sort by number but compare as text.
        _ => (sql!("CONVERT(", sql, " USING utf8mb4)"), ValueKind::Text),
    };
    Expression {
        places: places_of(declared).unwrap_or(0),
        is_single: name == "float",
        is_narrow: kind == ValueKind::Text && !declared.ends_with("utf8mb4"),
        encoding,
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
