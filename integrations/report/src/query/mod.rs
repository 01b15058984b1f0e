//! What a URL asks of a report, as text. A plan checks it against the fields.

mod builder;
mod form;
mod keys;
mod slot;

use pagerkit_core::list::FilterParameter;

use crate::address::Address;

pub(crate) use form::Draft;
pub(crate) use keys::Keys;
pub(crate) use slot::{Slot, SlotList};

/// The parameter of a row's own page, if the report has those.
pub(crate) const ROW: &str = "row";

/// What stands before a figure in `sort`, to put groups in the order of their subtotals.
pub(crate) const BY_SUBTOTAL: &str = "subtotal:";

/// The parameter of a bookmark, if the pager has them. Otherwise that name is the application's.
pub(crate) const BOOKMARK: &str = "at";

/// The parameters that only the builder has.
const BUILT: [&str; 10] = [
    "group",
    "show",
    "subtotal",
    "pivot",
    "pivot_value",
    "pivot_null",
    "limit",
    "repeat",
    "title",
    "chart",
];

/// What is asked of a report. [`ReportRun::table`](crate::table::ReportRun::table) checks it against the fields.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ReportQuery {
    pub(crate) filters: Vec<QueryFilter>,
    pub(crate) having: Vec<QueryFilter>,
    /// These two count only if the report has asked for them.
    pub(crate) search: String,
    pub(crate) facets: Vec<String>,
    /// The key of a row to show, if the report has asked for `around`.
    pub(crate) around: Vec<String>,
    /// The key of a row whose own page is asked for, if the report has those.
    pub(crate) row: Vec<String>,
    pub(crate) sort: String,
    pub(crate) group: Vec<String>,
    pub(crate) show: Vec<String>,
    pub(crate) subtotal: Vec<String>,
    pub(crate) pivot: String,
    pub(crate) pivot_values: Vec<String>,
    pub(crate) pivot_null: String,
    pub(crate) limit: String,
    pub(crate) repeat: String,
    pub(crate) title: String,
    pub(crate) chart: String,
    pub(crate) format: String,
    pub(crate) csv: String,
    pub(crate) opens_builder: bool,
    pub(crate) has_page: bool,
    pub(crate) has_cursor: bool,
    /// The first parameter that needs the builder.
    pub(crate) built_by: Option<String>,
    /// No URL sets the rest. Rows that are alike in all that is shown are one.
    pub(crate) is_distinct: bool,
    /// Fields to sort by after those of `sort`, and whether each descends.
    pub(crate) further_sorts: Vec<(String, bool)>,
    /// Fields to fetch without showing them.
    pub(crate) also: Vec<String>,
    /// A field to sort by before all else, and how many of its first letters count if not all.
    pub(crate) split: Option<(String, Option<u32>)>,
    /// Fields that settle ties before the key does.
    pub(crate) ties: Vec<String>,
}

/// One filter of a [`ReportQuery`].
#[derive(Debug, Clone)]
#[must_use]
pub struct QueryFilter {
    /// What an error calls it.
    pub(crate) name: String,
    pub(crate) parameter: FilterParameter,
    /// It stands under SQL's `NOT`.
    pub(crate) is_inverted: bool,
}

impl ReportQuery {
    pub(crate) fn read(address: &Address) -> Self {
        let (mut query, mut filters, mut having) = (Self::default(), Vec::new(), Vec::new());
        let (scheme, keys) = (address.scheme(), address.keys());
        for (name, value) in address.pairs() {
            let list = || {
                value
                    .split(',')
                    .map(str::trim)
                    .filter(|word| !word.is_empty())
                    .map(String::from)
            };
            let is_built = BUILT.contains(&name.as_str()) || name.starts_with("having[");
            if is_built && !value.trim().is_empty() {
                query.built_by.get_or_insert_with(|| name.clone());
            }
            match name.as_str() {
                "group" => query.group.extend(list()),
                "show" => query.show.extend(list()),
                "subtotal" => query.subtotal.extend(list()),
                "pivot" => query.pivot = value.trim().into(),
                "pivot_value" => query
                    .pivot_values
                    .extend((!value.is_empty()).then_some(value)),
                "pivot_null" => query.pivot_null = value,
                "limit" => query.limit = value,
                "repeat" => query.repeat = value,
                "title" => query.title = value,
                "chart" => query.chart = value,
                "format" => query.format = value,
                "builder" => query.opens_builder = value != "false",
                "csv" => query.csv = value,
                _ if name == keys.sort => query.sort = value,
                _ if name == keys.page => query.has_page = true,
                _ if name == keys.cursor => query.has_cursor = true,
                _ if name == scheme.search_key() => query.search = value,
                _ if name == scheme.facet_key() => query.facets.extend(list()),
                _ if FilterParameter::read(&mut filters, scheme.filter_key(), &name, &value) => {}
                _ => _ = FilterParameter::read(&mut having, "having", &name, &value),
            }
        }
        [query.filters, query.having] =
            [filters, having].map(|all| all.into_iter().map(QueryFilter::of).collect());
        query
    }
}

impl QueryFilter {
    fn of(parameter: FilterParameter) -> Self {
        Self {
            name: parameter.name().into(),
            parameter,
            is_inverted: false,
        }
    }
}
