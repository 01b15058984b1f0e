//! Filters that are joined by more than "and".

use super::FilterParameter;

/// Filters joined by "and", "or" and "not", for [`Request::filter_by`](crate::Request::filter_by).
///
/// ```
/// # use pagerkit_core::{Request, list::{FilterExpression, FilterParameter, Operator}};
/// let price = |operator, value| FilterParameter::new("price", "price", operator, [value]).into();
/// let request = Request::new().filter_by(FilterExpression::Any(vec![price(Operator::Lt, "5"), price(Operator::Gt, "90")]));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FilterExpression {
    /// One filter. It is checked as a URL's is.
    One(FilterParameter),
    /// A search, which narrows the request's own further.
    Search {
        /// What an error calls it.
        parameter: String,
        /// Its words and quoted phrases.
        text: String,
    },
    /// Each of these holds. With none, every item passes.
    All(Vec<FilterExpression>),
    /// One of these holds. With none, no item passes.
    Any(Vec<FilterExpression>),
    /// This does not hold. It keeps the items that fail by a null.
    Not(Box<FilterExpression>),
}

impl FilterExpression {
    pub(super) fn filters(&self) -> Vec<&FilterParameter> {
        match self {
            Self::One(filter) => vec![filter],
            Self::Search { .. } => Vec::new(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::filters).collect(),
            Self::Not(inner) => inner.filters(),
        }
    }
}

impl From<FilterParameter> for FilterExpression {
    fn from(filter: FilterParameter) -> Self {
        Self::One(filter)
    }
}
