//! PostgreSQL's types, which it says for any expression.

use std::collections::HashMap;

use pagerkit_core::Result;

use super::{Undescribed, decimal_places, numbered, on_a_row_of_nulls};
use crate::sql::expression::{Encoding, ZONED};
use crate::sql::text::sql;
use crate::sql::{Expression, Flavor, FromCatalog, Relation, Sql, SqlSession, ValueKind};

/// To ask whether PostgreSQL can sort these would put an error in its log.
const UNSORTABLE: [&str; 3] = ["json", "xml", "point"];

impl Relation {
    pub(super) fn ask_postgres(
        &self,
        session: &mut SqlSession,
        wanted: &[Undescribed<'_>],
        group_by: Sql,
    ) -> Result<Vec<Expression>> {
        // `COALESCE` gives a domain's base type. With -1, a name such as `character` does not mean one letter.
        let types = (0..wanted.len()).map(|at| {
            format!(
                "(SELECT CASE WHEN typtype = 'e' AND oid <> pg_typeof(c{at}) THEN 'E' ELSE CAST(typtype AS text) END \
                || format_type(oid, -1) FROM pg_type WHERE oid = pg_typeof(COALESCE(c{at}, NULL)))"
            )
        });
        let select = sql!(
            self.select(numbered(wanted.iter().map(|each| &each.sql))),
            group_by
        );
        let types = session
            .rows(&on_a_row_of_nulls(Sql::list(", ", types), select))?
            .concat();
        let mut known: HashMap<String, bool> = HashMap::new();
        let mut can_sort = |name: &str| {
            let probe = sql!(
                "SELECT x < x, x = x FROM (SELECT CAST(NULL AS ",
                name,
                ") AS x) pagerkit_type ORDER BY x"
            );
            !UNSORTABLE.contains(&name)
                && *known
                    .entry(name.into())
                    .or_insert_with(|| !session.refuses(&probe))
        };
        Ok(Vec::from_iter(wanted.iter().zip(types).map(
            |(each, name)| on_postgres(each, &name.to_name(), &mut can_sort),
        )))
    }
}

/// `name` starts with the letter of its class, which is `e` for an enum, and `E` for a domain over one.
fn on_postgres(
    wanted: &Undescribed<'_>,
    name: &str,
    can_sort: &mut impl FnMut(&str) -> bool,
) -> Expression {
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
        "money" => {
            sql = sql!("CAST(", sql, " AS numeric)");
            (ValueKind::Decimal, Some("numeric"))
        }
        _ if class == "E" => {
            sql = sql!("CAST(", sql, " AS ", name, ")");
            (ValueKind::Text, Some(name))
        }
        // A composite with a null in it is neither null nor not null, so a seek would lose it.
        _ if !["c", "p"].contains(&class) && can_sort(name) => (ValueKind::Text, Some(name)),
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
        encoding: if class == "E" {
            Encoding::EnumDomain
        } else {
            Encoding::Plain
        },
        ..Expression::new(Flavor::Postgres, sql, kind)
    }
}
