//! Sums and the like, which come out the same on each database.

use super::expression::Encoding;
use super::text::sql;
use super::{Expression, Flavor, Sql, ValueKind};

/// An average has this many places, or four more than its values.
const AVERAGE_PLACES: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SqlAggregate {
    Count,
    Sum,
    Avg,
    Min,
    Max,
    Distinct,
}

impl SqlAggregate {
    pub(crate) const ALL: [(&str, Self); 6] = [
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("avg", Self::Avg),
        ("min", Self::Min),
        ("max", Self::Max),
        ("distinct", Self::Distinct),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, function)| *function)
    }

    /// The kind of its result, over values of `kind`.
    pub(crate) fn gives(self, kind: ValueKind) -> ValueKind {
        match (self, kind) {
            (Self::Count | Self::Distinct, _) => ValueKind::Integer,
            (Self::Avg, ValueKind::Float | ValueKind::Any) => ValueKind::Float,
            (Self::Avg, _) => ValueKind::Decimal,
            _ => kind,
        }
    }

    pub(crate) fn takes(self, kind: ValueKind) -> bool {
        match self {
            Self::Count | Self::Distinct => true,
            Self::Sum | Self::Avg => kind.is_number() || kind == ValueKind::Any,
            Self::Min | Self::Max => !matches!(kind, ValueKind::Bool | ValueKind::Bytes),
        }
    }

    pub(crate) fn average_places(places: usize) -> usize {
        AVERAGE_PLACES.max(places + 4).min(26)
    }
}

impl Expression {
    /// What each row has once, so that its count is that of the rows.
    pub(crate) fn one(flavor: Flavor) -> Self {
        Self::new(flavor, "1".into(), ValueKind::Integer)
    }

    /// This where `condition` holds, and null elsewhere: a column of a pivot.
    #[must_use]
    pub(crate) fn only_where(&self, condition: &Sql) -> Self {
        self.like(sql!("(CASE WHEN ", condition, " THEN ", &self.sql, " END)"))
    }

    /// 1 if it is null, and otherwise 0.
    #[must_use]
    pub(crate) fn lacks(&self) -> Self {
        let sql = sql!("(CASE WHEN ", &self.sql, " IS NULL THEN 1 ELSE 0 END)");
        Self {
            is_nullable: false,
            ..Self::new(self.flavor, sql, ValueKind::Integer)
        }
    }

    #[must_use]
    pub(crate) fn aggregate(&self, function: SqlAggregate) -> Self {
        // A column of numbers may hold text there, which would be the greatest, and count in an average.
        let may_hold_text =
            self.flavor == Flavor::Sqlite && self.kind.is_number() && !self.is_derived;
        match function {
            SqlAggregate::Sum | SqlAggregate::Avg | SqlAggregate::Min | SqlAggregate::Max
                if may_hold_text =>
            {
                self.only_where(&self.is_a_number()).plainly(function)
            }
            _ => self.plainly(function),
        }
    }

    pub(super) fn is_a_number(&self) -> Sql {
        sql!("typeof(", &self.sql, ") IN ('integer', 'real')")
    }

    fn plainly(&self, function: SqlAggregate) -> Self {
        let call = |name: &str, of: &Sql| sql!(name, "(", of, ")");
        let count = |sql: Sql| Self {
            is_nullable: false,
            ..Self::new(self.flavor, sql, ValueKind::Integer)
        };
        match function {
            SqlAggregate::Count => count(call("COUNT", &self.sql)),
            SqlAggregate::Distinct => count(sql!("COUNT(DISTINCT ", &self.sql, ")")),
            SqlAggregate::Min => self.extreme("MIN", 0),
            SqlAggregate::Max => self.extreme("MAX", 1),
            SqlAggregate::Sum => self.figure(self.sum(), self.kind),
            SqlAggregate::Avg if matches!(self.kind, ValueKind::Float | ValueKind::Any) => {
                self.figure(call("AVG", &self.sql), ValueKind::Float)
            }
            SqlAggregate::Avg => {
                let places = SqlAggregate::average_places(self.places);
                let average = match self.flavor {
                    Flavor::Sqlite if self.kind == ValueKind::Decimal => {
                        sql!(self.sum(), " / COUNT(", &self.sql, ")")
                    }
                    // It gives only four more places than the values have.
                    Flavor::Mysql => {
                        sql!("AVG(", &self.sql, format!(" + 0.{})", "0".repeat(places)))
                    }
                    _ => call("AVG", &self.sql),
                };
                self.figure(
                    sql!("ROUND(", average, format!(", {places})")),
                    ValueKind::Decimal,
                )
            }
        }
    }

    fn extreme(&self, function: &str, percentile: u8) -> Self {
        match &self.encoding {
            Encoding::Enum(labels) => {
                Self::new(self.flavor, labels.extreme(function, &self.sql), self.kind)
            }
            // PostgreSQL has no minimum of many types that it can sort, such as `uuid`.
            _ if self.kind == ValueKind::Text && self.cast.is_some() => self.like(sql!(
                format!("(percentile_disc({percentile}) WITHIN GROUP (ORDER BY "),
                &self.sql,
                "))"
            )),
            _ => self.like(sql!(function, "(", &self.sql, ")")),
        }
    }

    fn sum(&self) -> Sql {
        match (self.flavor, self.kind) {
            // It stores decimals as floats, which are exact only as whole numbers.
            (Flavor::Sqlite, ValueKind::Decimal) => {
                let places = if self.is_derived || self.places == 0 {
                    9
                } else {
                    self.places.max(6)
                };
                sql!(
                    "(SUM(ROUND(",
                    &self.sql,
                    format!(" * 1e{places})) / 1e{places})")
                )
            }
            (Flavor::Postgres, ValueKind::Integer) => sql!("CAST(SUM(", &self.sql, ") AS numeric)"),
            (Flavor::Postgres, ValueKind::Float) => {
                sql!("SUM(CAST(", &self.sql, " AS double precision))")
            }
            _ => sql!("SUM(", &self.sql, ")"),
        }
    }

    pub(super) fn figure(&self, sql: Sql, kind: ValueKind) -> Self {
        let is_numeric = self.flavor == Flavor::Postgres && kind != ValueKind::Float;
        Self {
            places: self.places,
            cast: is_numeric.then(|| "numeric".to_owned()),
            is_derived: true,
            ..Self::new(self.flavor, sql, kind)
        }
    }
}
