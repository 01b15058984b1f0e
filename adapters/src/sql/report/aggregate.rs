//! Sums and the like, which come out the same on each database.

use super::text::sql;
use super::{Expression, Flavor, Kind, Sql};

/// An average has this many places, or four more than its values.
const AVERAGE_PLACES: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Count,
    Sum,
    Avg,
    Min,
    Max,
    Distinct,
}

impl Function {
    pub const ALL: [(&str, Self); 6] = [
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("avg", Self::Avg),
        ("min", Self::Min),
        ("max", Self::Max),
        ("distinct", Self::Distinct),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, function)| *function)
    }

    /// The kind of its result, over values of `kind`.
    pub fn gives(self, kind: Kind) -> Kind {
        match (self, kind) {
            (Self::Count | Self::Distinct, _) => Kind::Integer,
            (Self::Avg, Kind::Float | Kind::Any) => Kind::Float,
            (Self::Avg, _) => Kind::Decimal,
            _ => kind,
        }
    }

    pub fn takes(self, kind: Kind) -> bool {
        match self {
            Self::Count | Self::Distinct => true,
            Self::Sum | Self::Avg => kind.is_number() || kind == Kind::Any,
            Self::Min | Self::Max => !matches!(kind, Kind::Bool | Kind::Bytes),
        }
    }

    pub fn average_places(places: usize) -> usize {
        AVERAGE_PLACES.max(places + 4).min(26)
    }
}

impl Expression {
    /// What each row has once, so that its count is that of the rows.
    pub fn one(flavor: Flavor) -> Self {
        Self::new(flavor, "1".into(), Kind::Integer)
    }

    /// This where `condition` holds, and null elsewhere: a column of a pivot.
    #[must_use]
    pub fn only_where(&self, condition: &Sql) -> Self {
        self.like(sql!("(CASE WHEN ", condition, " THEN ", &self.sql, " END)"))
    }

    /// 1 if it is null, and otherwise 0.
    #[must_use]
    pub fn lacks(&self) -> Self {
        let sql = sql!("(CASE WHEN ", &self.sql, " IS NULL THEN 1 ELSE 0 END)");
        Self {
            is_nullable: false,
            ..Self::new(self.flavor, sql, Kind::Integer)
        }
    }

    #[must_use]
    pub fn aggregate(&self, function: Function) -> Self {
        // A column of numbers may hold text there, which would be the greatest, and count in an average.
        let may_hold_text =
            self.flavor == Flavor::Sqlite && self.kind.is_number() && !self.is_derived;
        match function {
            Function::Sum | Function::Avg | Function::Min | Function::Max if may_hold_text => {
                self.only_where(&self.is_a_number()).plainly(function)
            }
            _ => self.plainly(function),
        }
    }

    pub(super) fn is_a_number(&self) -> Sql {
        sql!("typeof(", &self.sql, ") IN ('integer', 'real')")
    }

    fn plainly(&self, function: Function) -> Self {
        let call = |name: &str, of: &Sql| sql!(name, "(", of, ")");
        let count = |sql: Sql| Self {
            is_nullable: false,
            ..Self::new(self.flavor, sql, Kind::Integer)
        };
        match function {
            Function::Count => count(call("COUNT", &self.sql)),
            Function::Distinct => count(sql!("COUNT(DISTINCT ", &self.sql, ")")),
            // PostgreSQL has no minimum of some types that it can sort, such as `uuid`.
            Function::Min | Function::Max
                if matches!(self.cast.as_deref(), Some("uuid" | "macaddr")) =>
            {
                self.as_text().aggregate(function)
            }
            Function::Min => self.like(call("MIN", &self.sql)),
            Function::Max => self.like(call("MAX", &self.sql)),
            Function::Sum => self.figure(self.sum(), self.kind),
            Function::Avg if matches!(self.kind, Kind::Float | Kind::Any) => {
                self.figure(call("AVG", &self.sql), Kind::Float)
            }
            Function::Avg => {
                let places = Function::average_places(self.places);
                let average = match self.flavor {
                    Flavor::Sqlite if self.kind == Kind::Decimal => {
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
                    Kind::Decimal,
                )
            }
        }
    }

    fn sum(&self) -> Sql {
        match (self.flavor, self.kind) {
            // It stores decimals as floats, which are exact only as whole numbers.
            (Flavor::Sqlite, Kind::Decimal) => {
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
            (Flavor::Postgres, Kind::Integer) => sql!("CAST(SUM(", &self.sql, ") AS numeric)"),
            (Flavor::Postgres, Kind::Float) => {
                sql!("SUM(CAST(", &self.sql, " AS double precision))")
            }
            _ => sql!("SUM(", &self.sql, ")"),
        }
    }

    fn figure(&self, sql: Sql, kind: Kind) -> Self {
        let is_numeric = self.flavor == Flavor::Postgres && kind != Kind::Float;
        Self {
            places: self.places,
            cast: is_numeric.then(|| "numeric".to_owned()),
            is_derived: true,
            ..Self::new(self.flavor, sql, kind)
        }
    }
}
