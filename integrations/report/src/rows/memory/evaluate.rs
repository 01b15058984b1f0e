//! What SQL would do with values: projecting and aggregating them.

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive, Zero};

use crate::sql::{Arithmetic, SqlAggregate, ValueKind, moment};

use crate::Value;
use crate::plan::Projection;

/// No database has a number near this size, and a larger one would take long to print.
const LARGEST_EXPONENT: u64 = 1000;

/// A number as it is written, if the value is a finite one.
pub(crate) fn exact(value: &Value) -> Option<BigDecimal> {
    let number: Option<BigDecimal> = value.as_f64().and_then(|_| value.to_string().parse().ok());
    number.filter(|number| number.fractional_digit_count().unsigned_abs() <= LARGEST_EXPONENT)
}

/// It is null if either is no number, and for a ratio to zero.
pub(crate) fn combine(
    one: &Value,
    arithmetic: Arithmetic,
    other: &Value,
    kind: ValueKind,
) -> Value {
    let (Some(one), Some(other)) = (exact(one), exact(other)) else {
        return Value::Null;
    };
    let result = match arithmetic {
        Arithmetic::Product => one * other,
        Arithmetic::Sum => one + other,
        Arithmetic::Difference => one - other,
        Arithmetic::Ratio if other.is_zero() => return Value::Null,
        Arithmetic::Ratio => one / other,
    };
    match (kind, result.to_i64()) {
        (ValueKind::Float, _) => result.to_f64().into(),
        (ValueKind::Integer, Some(whole)) if result.is_integer() => whole.into(),
        _ => Value::Decimal(result.to_plain_string()),
    }
}

pub(super) fn aspect_of(value: Value, aspect: Projection) -> Value {
    match aspect {
        _ if value == Value::Null => value,
        Projection::Bucket(bucket) => moment(&value.to_string())
            .map(|time| time.strftime(bucket.pattern()).to_string())
            .into(),
        Projection::Initials(letters) => {
            String::from_iter(value.to_string().chars().take(letters as usize))
                .to_uppercase()
                .into()
        }
        Projection::Value | Projection::Sort | Projection::Exactly => value,
    }
}

/// `values` has no nulls.
pub(super) fn aggregate(function: SqlAggregate, mut values: Vec<Value>) -> Value {
    let numbers = || values.iter().filter_map(exact);
    let has = |kind: fn(&Value) -> bool| values.iter().any(kind);
    match function {
        SqlAggregate::Count => (values.len() as u64).into(),
        SqlAggregate::Distinct => {
            values.sort_by(Value::compare);
            (values
                .chunk_by(|one, next| one.compare(next).is_eq())
                .count() as u64)
                .into()
        }
        SqlAggregate::Min => values.into_iter().min_by(Value::compare).into(),
        SqlAggregate::Max => values.into_iter().max_by(Value::compare).into(),
        _ if numbers().next().is_none() => Value::Null,
        SqlAggregate::Sum | SqlAggregate::Avg => {
            let sum: BigDecimal = numbers().sum();
            let places =
                SqlAggregate::average_places(sum.fractional_digit_count().max(0) as usize) as i64;
            let result = if function == SqlAggregate::Avg {
                sum / BigDecimal::from(numbers().count() as u64)
            } else {
                sum
            };
            match (function, result.to_i64()) {
                _ if has(|value| matches!(value, Value::Float(_))) => result.to_f64().into(),
                (SqlAggregate::Avg, _) => Value::Decimal(
                    result
                        .with_scale_round(places, RoundingMode::HalfUp)
                        .normalized()
                        .to_plain_string(),
                ),
                (_, Some(whole)) if !has(|value| matches!(value, Value::Decimal(_))) => {
                    whole.into()
                }
                _ => Value::Decimal(result.to_plain_string()),
            }
        }
    }
}
