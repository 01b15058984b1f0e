//! Counts by a field's values, and the links that choose them.

use serde::Serialize;

use super::{Condition, FieldInfo, Operator, Value, ValueKind};
use crate::message::unknown;
use crate::{Error, Result};

const MOST_FACETS: usize = 10;

/// What a pager asks of a source for one facet: the commonest values of a field, each with its count.
///
/// They go by count, the largest first, and then by value. Null is a value, and comes before the others.
#[derive(Debug, Clone)]
pub struct FacetQuery {
    field: FieldInfo,
    condition: Option<Condition>,
}

impl FacetQuery {
    pub(crate) fn new(field: &FieldInfo, condition: Option<Condition>) -> Self {
        let field = field.clone();
        Self { field, condition }
    }

    /// The field to count by.
    pub fn field(&self) -> &FieldInfo {
        &self.field
    }

    /// What the counted items must meet, in place of the source's filter.
    pub fn condition(&self) -> Option<&Condition> {
        self.condition.as_ref()
    }

    /// The most values to give.
    pub fn limit(&self) -> u64 {
        Facet::MAX_VALUES as u64 + 1
    }

    /// The answer for values in memory, one for each item that meets the condition.
    pub fn tally(&self, mut values: Vec<Value>) -> Vec<(Value, u64)> {
        values.sort_by(|one, other| self.field.compare(one, other));
        let runs = values.chunk_by(|one, next| one.compare(next).is_eq());
        let mut counts = Vec::from_iter(runs.map(|run| (run[0].clone(), run.len() as u64)));
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        counts.truncate(self.limit() as usize);
        counts
    }
}

/// The commonest values of one field. It serialises as in the page JSON.
#[derive(Debug, Clone, Serialize)]
pub struct Facet {
    #[serde(skip)]
    field: String,
    truncated: bool,
    values: Vec<FacetValue>,
}

/// One value of a [`Facet`].
#[derive(Debug, Clone, Serialize)]
pub struct FacetValue {
    value: Value,
    count: u64,
    selected: bool,
    link: Option<String>,
}

impl Facet {
    /// How many values a facet has at most.
    pub const MAX_VALUES: usize = 30;

    /// A facet of counts that you have made yourself, the commonest first.
    ///
    /// `filters` are the request's on this field. `link` gives the URL that has other filters in their place.
    pub fn new<'a>(
        field: &str,
        mut counts: Vec<(Value, u64)>,
        filters: impl IntoIterator<Item = (Operator, &'a [Value])>,
        link: impl Fn(Operator, Vec<String>) -> Option<String>,
    ) -> Self {
        let chosen = filters
            .into_iter()
            .flat_map(|(operator, values)| match (operator, values) {
                (Operator::Eq | Operator::In, _) => values,
                (Operator::Null, [Value::Bool(true)]) => &[Value::Null],
                _ => &[],
            });
        let chosen: Vec<&Value> = chosen.collect();
        let truncated = counts.len() > Self::MAX_VALUES;
        counts.truncate(Self::MAX_VALUES);
        let values = counts.into_iter().map(|(value, count)| {
            let selected = chosen.iter().any(|other| value.compare(other).is_eq());
            // Filters all hold together, so null cannot be chosen beside a value.
            let others = (chosen.iter())
                .filter(|other| ***other != Value::Null && value.compare(other).is_ne());
            let mut texts = Vec::from_iter(others.map(ToString::to_string));
            let text = value.to_string();
            let is_writable = !text.trim().is_empty() && ValueKind::Text.parse(&text).is_ok();
            texts.extend((!selected).then_some(text));
            let link = match (&value, selected) {
                (Value::Null, false) => link(Operator::Null, vec!["true".into()]),
                (_, false) if !is_writable => None,
                _ if texts.len() == 1 => link(Operator::Eq, texts),
                _ => link(Operator::In, texts),
            };
            FacetValue {
                value,
                count,
                selected,
                link,
            }
        });
        Self {
            field: field.into(),
            truncated,
            values: values.collect(),
        }
    }

    /// The facets that a request asks for, each once. An unknown one, or more than 10, is an error of the parameter `key`.
    pub fn check_names(key: &str, asked: Vec<String>, known: &[&str]) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for name in asked {
            if !known.contains(&name.as_str()) {
                return Err(Error::invalid_parameter(
                    key,
                    unknown("facet", &name, known.iter().copied()),
                ));
            }
            names.extend((!names.contains(&name)).then_some(name));
            if names.len() > MOST_FACETS {
                return Err(Error::invalid_parameter(
                    key,
                    format!("there can be at most {MOST_FACETS}"),
                ));
            }
        }
        Ok(names)
    }

    /// The name of its field.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// Its values, the commonest first.
    pub fn values(&self) -> &[FacetValue] {
        &self.values
    }

    /// Whether the field has more values than these.
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }
}

impl FacetValue {
    /// The value, which may be null.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// How many items have it, under the search and the filters on other fields.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether a filter has chosen it.
    pub fn is_selected(&self) -> bool {
        self.selected
    }

    /// The URL that chooses it, or stops choosing it. A value that no filter can name, such as blank text, has none.
    pub fn link(&self) -> Option<&str> {
        self.link.as_deref()
    }
}
