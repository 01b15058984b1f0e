//! What SQL would do with values: comparing, testing and aggregating them.

use std::cmp::Ordering;

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};
use wildmatch::WildMatch;

use crate::sql::{Comparison, Condition, SqlAggregate, moment};

use crate::Value;
use crate::plan::Projection;

/// No database has a number near this size, and a larger one would take long to print.
const LARGEST_EXPONENT: u64 = 1000;

/// A number as it is written, if the value is a finite one.
pub(crate) fn exact(value: &Value) -> Option<BigDecimal> {
    let number: Option<BigDecimal> = value.as_f64().and_then(|_| value.to_string().parse().ok());
    number.filter(|number| number.fractional_digit_count().unsigned_abs() <= LARGEST_EXPONENT)
}

/// Null is first. Values of different kinds go by their kind.
pub(super) fn compare(one: &Value, other: &Value) -> Ordering {
    let rank = |value: &Value| match value {
        Value::Null => 0,
        Value::Bool(_) => 1,
        Value::Integer(_) | Value::Float(_) | Value::Decimal(_) => 2,
        Value::Date(_) => 3,
        Value::Text(_) => 4,
        _ => 5,
    };
    match (one, other) {
        (Value::Integer(one), Value::Integer(other)) => one.cmp(other),
        (Value::Float(one), Value::Float(other)) => {
            one.partial_cmp(other).unwrap_or(one.total_cmp(other))
        }
        (Value::Text(one), Value::Text(other)) => one.cmp(other),
        (Value::Date(one), Value::Date(other)) => moment(one).cmp(&moment(other)),
        _ if rank(one) != rank(other) => rank(one).cmp(&rank(other)),
        _ if rank(one) == 2 => exact(one).cmp(&exact(other)),
        _ => one.to_string().cmp(&other.to_string()),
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

pub(super) fn passes(value: &Value, condition: &Condition) -> bool {
    match condition {
        Condition::Null(is_null) => *is_null == (*value == Value::Null),
        Condition::Is(other) => compare(value, other).is_eq(),
        Condition::Any(conditions) => conditions.iter().any(|each| passes(value, each)),
        Condition::All(conditions) => conditions.iter().all(|each| passes(value, each)),
        _ if *value == Value::Null => false,
        Condition::Not(inner) => !passes(value, inner),
        Condition::Contains(text) => value
            .to_string()
            .to_lowercase()
            .contains(&text.to_lowercase()),
        Condition::Glob(pattern) => WildMatch::new(pattern).matches(&value.to_string()),
        Condition::Compare(comparison, other) => {
            let ordering = compare(value, other);
            match comparison {
                Comparison::Eq => ordering.is_eq(),
                Comparison::Ne => ordering.is_ne(),
                Comparison::Lt => ordering.is_lt(),
                Comparison::Le => ordering.is_le(),
                Comparison::Gt => ordering.is_gt(),
                Comparison::Ge => ordering.is_ge(),
            }
        }
    }
}

/// `values` has no nulls.
pub(super) fn aggregate(function: SqlAggregate, mut values: Vec<Value>) -> Value {
    let numbers = || values.iter().filter_map(exact);
    let has = |kind: fn(&Value) -> bool| values.iter().any(kind);
    match function {
        SqlAggregate::Count => (values.len() as u64).into(),
        SqlAggregate::Distinct => {
            values.sort_by(compare);
            (values
                .chunk_by(|one, next| compare(one, next).is_eq())
                .count() as u64)
                .into()
        }
        SqlAggregate::Min => values.into_iter().min_by(compare).into(),
        SqlAggregate::Max => values.into_iter().max_by(compare).into(),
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
