//! What a filter asks of one value.

use std::cmp::Ordering;

use wildmatch::WildMatch;

use super::kind::day;
use super::{Operator, Pattern, Value, ValueKind};

/// What a filter asks of one value. As in SQL, null passes none but `Null(true)`, not even under `Not`.
///
/// A source refuses a kind that it does not know.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Test {
    /// It passes this comparison with this value, which is not null.
    Compare(Comparison, Value),
    /// It equals one of these values, of which there are several.
    In(Vec<Value>),
    /// It holds this text, whatever its case.
    Matches(Pattern),
    /// All of it matches this pattern, in which `*` is any text and `?` any one character. Case counts.
    Glob(String),
    /// Whether it is null.
    Null(bool),
    /// It has a value, which fails this test.
    Not(Box<Test>),
    /// It passes one of these, of which there is at least one.
    Any(Vec<Test>),
    /// It passes each of these, of which there is at least one.
    All(Vec<Test>),
}

/// How a field's value stands to another. There will be no more kinds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// Equal.
    Eq,
    /// Less.
    Lt,
    /// Less or equal.
    Le,
    /// Greater.
    Gt,
    /// Greater or equal.
    Ge,
}

impl Comparison {
    /// Its sign in SQL, such as `<=`.
    pub fn sign(self) -> &'static str {
        ["=", "<", "<=", ">", ">="][self as usize]
    }

    fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Eq => ordering.is_eq(),
            Self::Lt => ordering.is_lt(),
            Self::Le => ordering.is_le(),
            Self::Gt => ordering.is_gt(),
            Self::Ge => ordering.is_ge(),
        }
    }
}

impl Test {
    /// The test that an operator and its texts ask of a field of this kind, or else a message for the client.
    ///
    /// ```
    /// # use pagerkit_core::list::{Operator, Test, Value, ValueKind};
    /// let test = Test::parse(ValueKind::Timestamp, Operator::Le, &["2025-03-01"])?;
    /// assert!(test.passes(&Value::Date("2025-03-01 23:59:00".into())) && !test.passes(&Value::Null));
    /// # Ok::<(), String>(())
    /// ```
    pub fn parse(
        kind: ValueKind,
        operator: Operator,
        texts: &[impl AsRef<str>],
    ) -> Result<Self, String> {
        let values = texts
            .iter()
            .map(|text| operand_kind(kind, operator).parse(text.as_ref()));
        Self::of_values(kind, operator, values.collect::<Result<_, _>>()?, false)
    }

    pub(super) fn of_values(
        kind: ValueKind,
        operator: Operator,
        values: Vec<Value>,
        ignores_accents: bool,
    ) -> Result<Self, String> {
        let first = match &values[..] {
            [only] => only.clone(),
            [first, ..] if operator.takes_list() => first.clone(),
            _ => return Err(format!("{} takes one value", operator.name())),
        };
        let pattern = |at_start: bool, at_end: bool| {
            Self::matching(&first.to_string(), ignores_accents, (at_start, at_end))
        };
        let compare = |comparison: Comparison| Self::compare(kind, comparison, first.clone());
        Ok(match operator {
            Operator::Eq | Operator::In => Self::one_of(kind, values),
            Operator::Ne | Operator::NotIn => Self::Not(Box::new(Self::one_of(kind, values))),
            Operator::Lt => compare(Comparison::Lt),
            Operator::Le => compare(Comparison::Le),
            Operator::Gt => compare(Comparison::Gt),
            Operator::Ge => compare(Comparison::Ge),
            Operator::Contains => pattern(false, false),
            Operator::StartsWith => pattern(true, false),
            Operator::EndsWith => pattern(false, true),
            Operator::Glob => Self::Glob(first.to_string()),
            Operator::Null => Self::Null(first == true.into()),
            Operator::Range => return Err("a range is asked for by ge and le".into()),
        })
    }

    pub(super) fn matching(
        text: &str,
        ignores_accents: bool,
        (at_start, at_end): (bool, bool),
    ) -> Self {
        let test = |pattern: Pattern| Self::Matches(pattern.anchored(at_start, at_end));
        let usual = test(Pattern::new(text, ignores_accents));
        match Pattern::as_typed(text) {
            Some(typed) => Self::Any(vec![usual, test(typed)]),
            None => usual,
        }
    }

    /// The same test, in which the text that it looks for may have any accents.
    #[must_use]
    pub fn ignoring_accents(self) -> Self {
        let each = |tests: Vec<Self>| tests.into_iter().map(Self::ignoring_accents).collect();
        match self {
            Self::Matches(pattern) => Self::Matches(pattern.ignoring_accents()),
            Self::Not(inner) => Self::Not(Box::new(inner.ignoring_accents())),
            Self::Any(tests) => Self::Any(each(tests)),
            Self::All(tests) => Self::All(each(tests)),
            other => other,
        }
    }

    /// The operator that asks for it, for messages.
    pub(super) fn operator_name(&self) -> &'static str {
        match self {
            Self::Compare(comparison, _) => ["eq", "lt", "le", "gt", "ge"][*comparison as usize],
            Self::In(_) => "in",
            Self::Matches(pattern) if pattern.at_start() => "starts_with",
            Self::Matches(pattern) if pattern.at_end() => "ends_with",
            Self::Matches(_) => "contains",
            Self::Glob(_) => "glob",
            Self::Null(_) => "null",
            Self::Not(inner) if matches!(**inner, Self::In(_)) => "not_in",
            Self::Not(_) => "ne",
            Self::Any(tests) | Self::All(tests) => tests.first().map_or("in", Self::operator_name),
        }
    }

    fn one_of(kind: ValueKind, values: Vec<Value>) -> Self {
        let equal = values
            .iter()
            .map(|value| Self::compare(kind, Comparison::Eq, value.clone()));
        match Vec::from_iter(equal) {
            mut only if only.len() == 1 => only.remove(0),
            tests if tests.iter().all(|test| matches!(test, Self::Compare(..))) => Self::In(values),
            tests => Self::Any(tests),
        }
    }

    /// Among timestamps, a day covers all its times.
    fn compare(kind: ValueKind, comparison: Comparison, value: Value) -> Self {
        use Comparison::{Eq, Ge, Gt, Le, Lt};

        let whole_day = (kind == ValueKind::Timestamp)
            .then(|| day(&value.to_string()))
            .flatten();
        let Some(day) = whole_day else {
            return Self::Compare(comparison, value);
        };
        let (before, after, end) = match day.tomorrow() {
            Ok(next) => (Lt, Ge, Value::Date(next.to_string())),
            Err(_) => (Le, Gt, Value::Date(format!("{day} 23:59:59.999999"))),
        };
        match comparison {
            Eq => Self::All(vec![Self::Compare(Ge, value), Self::Compare(before, end)]),
            Le => Self::Compare(before, end),
            Gt => Self::Compare(after, end),
            Lt | Ge => Self::Compare(comparison, value),
        }
    }

    /// Whether a value in memory passes it.
    pub fn passes(&self, value: &Value) -> bool {
        match self {
            Self::Null(is_null) => *is_null == (*value == Value::Null),
            Self::Any(tests) => tests.iter().any(|test| test.passes(value)),
            Self::All(tests) => tests.iter().all(|test| test.passes(value)),
            _ if *value == Value::Null => false,
            Self::Not(inner) => !inner.passes(value),
            Self::Matches(pattern) => pattern.matches(&value.to_string()),
            Self::Glob(pattern) => WildMatch::new(pattern).matches(&value.to_string()),
            Self::Compare(comparison, other) => comparison.holds(value.compare(other)),
            Self::In(others) => others.iter().any(|other| value.compare(other).is_eq()),
        }
    }

    /// Each value that it compares with.
    pub fn values(&self) -> Vec<&Value> {
        match self {
            Self::Compare(_, value) => vec![value],
            Self::In(values) => values.iter().collect(),
            Self::Not(inner) => inner.values(),
            Self::Any(tests) | Self::All(tests) => tests.iter().flat_map(Self::values).collect(),
            Self::Matches(_) | Self::Glob(_) | Self::Null(_) => Vec::new(),
        }
    }
}

/// The kind of the value that an operator takes, on a field of `kind`.
pub(super) fn operand_kind(kind: ValueKind, operator: Operator) -> ValueKind {
    match operator {
        Operator::Null => ValueKind::Bool,
        _ if operator.is_textual() => ValueKind::Text,
        _ => kind,
    }
}
