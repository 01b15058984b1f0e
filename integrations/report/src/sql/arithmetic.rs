//! The product, sum, difference or ratio of two values of a row, which comes out the same on each database.

use super::expression::Encoding;
use super::text::sql;
use super::{Expression, Flavor, Sql, ValueKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Product,
    Sum,
    Difference,
    Ratio,
}

impl Arithmetic {
    /// Each with its sign in a URL and in SQL, and in a label.
    pub(crate) const ALL: [(Self, &str, &str); 4] = [
        (Self::Product, "*", "×"),
        (Self::Sum, "+", "+"),
        (Self::Difference, "-", "−"),
        (Self::Ratio, "/", "÷"),
    ];

    pub(crate) fn sign(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn symbol(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// The kind of its result.
    pub(crate) fn gives(self, one: ValueKind, other: ValueKind) -> ValueKind {
        match (one, other) {
            _ if self == Self::Ratio => ValueKind::Float,
            (ValueKind::Integer, ValueKind::Integer) => ValueKind::Integer,
            (ValueKind::Integer | ValueKind::Decimal, ValueKind::Integer | ValueKind::Decimal) => {
                ValueKind::Decimal
            }
            _ => ValueKind::Float,
        }
    }
}

impl Expression {
    /// Its numbers, if it is text that holds them.
    pub(crate) fn as_numbers(&self) -> Option<Self> {
        let text = sql!("trim(", &self.sql, ")");
        let sql = sql!(
            "(CASE WHEN ",
            &text,
            " GLOB '*[0-9]*' AND ",
            &text,
            " NOT GLOB '*[^0-9.+-]*' AND ",
            &text,
            " NOT GLOB '?*[+-]*' AND ",
            &text,
            " NOT GLOB '*.*.*' THEN CAST(",
            &text,
            " AS NUMERIC) END)"
        );
        let numbers = Self {
            is_derived: true,
            ..Self::new(self.flavor, sql, ValueKind::Decimal)
        };
        (self.encoding == Encoding::NumbersAsText).then_some(numbers)
    }

    /// It is null if either is no number, and for a ratio to zero.
    #[must_use]
    pub(crate) fn combined(&self, arithmetic: Arithmetic, other: &Self) -> Self {
        let kind = arithmetic.gives(self.kind, other.kind);
        let (ours, mut theirs) = (self.operand(kind), other.operand(kind));
        if arithmetic == Arithmetic::Ratio {
            theirs = sql!("NULLIF(", theirs, ", 0)");
        }
        let places = match arithmetic {
            Arithmetic::Product => self.places + other.places,
            _ => self.places.max(other.places),
        };
        let combined = self.figure(
            sql!("(", ours, " ", arithmetic.sign(), " ", theirs, ")"),
            kind,
        );
        match (self.flavor, kind) {
            (Flavor::Sqlite, ValueKind::Decimal) => combined.into_sqlite_decimal(places),
            _ => Self { places, ..combined },
        }
    }

    /// In a type that has room for the result, and that is not divided as a whole number.
    fn operand(&self, result: ValueKind) -> Sql {
        let cast = |value: &Sql, to: &str| sql!("CAST(", value, " AS ", to, ")");
        match (self.flavor, result) {
            (Flavor::Sqlite, ValueKind::Float) => {
                cast(&self.only_where(&self.is_a_number()).sql, "REAL")
            }
            (Flavor::Sqlite, _) => self.only_where(&self.is_a_number()).sql,
            // By way of its text, a `real` of 0.99 is not 0.99000001.
            (Flavor::Postgres, _) if self.is_single => {
                cast(&cast(&self.sql, "text"), "double precision")
            }
            (Flavor::Postgres, ValueKind::Float) => cast(&self.sql, "double precision"),
            (Flavor::Postgres, _) => cast(&self.sql, "numeric"),
            (Flavor::Mysql, ValueKind::Float) => sql!("(", &self.sql, " * 1e0)"),
            (Flavor::Mysql, _) if self.kind == ValueKind::Integer => {
                cast(&self.sql, "DECIMAL(30, 0)")
            }
            (Flavor::Mysql, _) => self.sql.clone(),
        }
    }
}
