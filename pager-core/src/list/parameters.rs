//! The URL grammar of filters: `filter[field]=value` and `filter[field][operator]=value`.

use super::Operator;
use crate::{Error, Result};

const MOST_VALUES: usize = 1000;

/// One filter as a request wrote it, before it is checked against any field.
///
/// ```
/// # use pagerkit_core::list::FilterParameter;
/// let mut filters = Vec::new();
/// for value in ["NO", "SE"] {
///     FilterParameter::read(&mut filters, "filter", "filter[country][in]", value);
/// }
/// assert_eq!(filters[0].field_and_operator(|_| false), ("country", "in"));
/// assert_eq!(filters[0].values(), ["NO", "SE"]);
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct FilterParameter {
    name: String,
    /// A field, or a field, `][` and an operator. A report's field can have brackets in its own name.
    target: String,
    values: Vec<String>,
}

impl FilterParameter {
    /// The most filters that a request may have.
    pub const MAX_FILTERS: usize = 100;

    /// A filter that came by the parameter `name`, in some other grammar.
    pub fn new(
        name: &str,
        field: &str,
        operator: Operator,
        values: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            name: name.into(),
            target: format!("{field}][{}", operator.name()),
            values: values.into_iter().map(Into::into).collect(),
        }
    }

    /// Adds one parameter of a query to `filters`, and says whether its name starts with `key[`.
    ///
    /// A blank value is no filter. The values of a repeated `in` or `not_in` come together.
    pub fn read(filters: &mut Vec<Self>, key: &str, name: &str, value: &str) -> bool {
        let Some(target) = target_of(key, name) else {
            return false;
        };
        if value.trim().is_empty() {
            return true;
        }
        // Past the limit they are refused anyway, so the search stays short.
        let mut earlier = filters
            .iter_mut()
            .take(Self::MAX_FILTERS)
            .filter(|_| is_list(target));
        match earlier.find(|earlier| earlier.name == name) {
            Some(earlier) => earlier.values.push(value.into()),
            None => filters.push(Self {
                name: name.into(),
                target: target.into(),
                values: vec![value.into()],
            }),
        }
        true
    }

    /// The name of the parameter that asks this of a field.
    pub fn name_for(key: &str, field: &str, operator: Operator) -> String {
        match operator {
            Operator::Eq => format!("{key}[{field}]"),
            _ => format!("{key}[{field}][{}]", operator.name()),
        }
    }

    /// Refuses more than 100 filters, or more than 1,000 values in all, as an error of the parameter `key`.
    pub fn check_size<'a>(key: &str, filters: impl IntoIterator<Item = &'a Self>) -> Result<()> {
        let sum = |(filters, values): (usize, usize), filter: &Self| {
            (filters + 1, values + filter.values.len())
        };
        let reason = match filters.into_iter().fold((0, 0), sum) {
            (filters, _) if filters > Self::MAX_FILTERS => {
                format!("there can be at most {}", Self::MAX_FILTERS)
            }
            (_, values) if values > MOST_VALUES => {
                format!("they can have at most {MOST_VALUES} values in all")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid_parameter(key, reason))
    }

    /// The parameter's name, for an error.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The part of its name inside the outer brackets: `price][gt` for `filter[price][gt]`.
    pub fn target(&self) -> &str {
        &self.target
    }

    /// The names of its field and its operator, which is `eq` if the parameter names none. `is_field` is asked whether the
    /// whole [`target`](Self::target) is a field's name, since a name may have brackets in it.
    pub fn field_and_operator(&self, is_field: impl FnOnce(&str) -> bool) -> (&str, &str) {
        let split = self
            .target
            .rsplit_once("][")
            .filter(|_| !is_field(&self.target));
        split.unwrap_or((&self.target, "eq"))
    }

    /// Its values. Only `in` and `not_in` have several.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

/// PHP, Rails and axios write `[]` after the name of a list.
pub(super) fn target_of<'a>(key: &str, name: &'a str) -> Option<&'a str> {
    let inside = name.strip_prefix(key)?.strip_prefix('[')?;
    let listed = inside.strip_suffix("][]").filter(|target| is_list(target));
    Some(listed.or(inside.strip_suffix(']')).unwrap_or(inside))
}

fn is_list(target: &str) -> bool {
    target.ends_with("][in") || target.ends_with("][not_in")
}
