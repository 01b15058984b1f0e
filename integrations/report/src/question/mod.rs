//! What a URL asks of a report, as text. A plan checks it against the fields.

mod form;

use pagerkit_core::__private::Address;

pub(crate) use form::{SLOTTED, plain_address};

/// The parameters that name a page.
pub(crate) const POSITION: [&str; 2] = ["page", "cursor"];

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

#[derive(Debug, Clone, Default)]
pub struct Question {
    pub filters: Vec<Asked>,
    pub having: Vec<Asked>,
    pub sort: String,
    pub group: Vec<String>,
    pub show: Vec<String>,
    pub subtotal: Vec<String>,
    pub pivot: String,
    pub pivot_values: Vec<String>,
    pub pivot_null: String,
    pub limit: String,
    pub repeat: String,
    pub title: String,
    pub chart: String,
    pub format: String,
    pub opens_builder: bool,
    pub has_page: bool,
    pub has_cursor: bool,
    /// The first parameter that needs the builder.
    pub built_by: Option<String>,
    /// No URL sets the rest. Rows that are alike in all that is shown are one.
    pub is_distinct: bool,
    /// Fields to fetch without showing them.
    pub also: Vec<String>,
    /// A field to sort by before all else, and how many of its first letters count if not all.
    pub split: Option<(String, Option<u32>)>,
    /// Fields that settle ties before the key does.
    pub ties: Vec<String>,
}

/// One filter, or one condition on an aggregate.
#[derive(Debug, Clone, Default)]
pub struct Asked {
    /// What an error calls it.
    pub parameter: String,
    /// A field, or a field, `][` and an operator. A field's own name can hold brackets.
    pub target: String,
    /// Only `in` has several.
    pub values: Vec<String>,
    /// It stands under SQL's `NOT`.
    pub is_inverted: bool,
}

impl Question {
    pub fn read(address: &Address) -> Self {
        let mut question = Self::default();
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
                question.built_by.get_or_insert_with(|| name.clone());
            }
            match name.as_str() {
                "group" => question.group.extend(list()),
                "show" => question.show.extend(list()),
                "subtotal" => question.subtotal.extend(list()),
                "sort" => question.sort = value,
                "pivot" => question.pivot = value.trim().into(),
                "pivot_value" => question
                    .pivot_values
                    .extend((!value.is_empty()).then_some(value)),
                "pivot_null" => question.pivot_null = value,
                "limit" => question.limit = value,
                "repeat" => question.repeat = value,
                "title" => question.title = value,
                "chart" => question.chart = value,
                "format" => question.format = value,
                "builder" => question.opens_builder = value != "false",
                "page" => question.has_page = true,
                "cursor" => question.has_cursor = true,
                _ if value.trim().is_empty() => {}
                _ if name.starts_with("filter[") => add(&mut question.filters, name, value),
                _ if name.starts_with("having[") => add(&mut question.having, name, value),
                _ => {}
            }
        }
        question
    }
}

fn add(all: &mut Vec<Asked>, parameter: String, value: String) {
    let is_list = parameter.ends_with("][in]") || parameter.ends_with("][in][]");
    // Past the limit a plan refuses them anyway, so the search stays short.
    let mut earlier = all
        .iter_mut()
        .take(crate::plan::MOST_FILTERS)
        .filter(|_| is_list);
    match earlier.find(|earlier| earlier.parameter == parameter) {
        Some(earlier) => earlier.values.push(value),
        None => {
            let inside = parameter.split_once('[').map_or("", |(_, inside)| inside);
            let inside = inside
                .strip_suffix("[]")
                .filter(|_| is_list)
                .unwrap_or(inside);
            let target = inside.strip_suffix(']').unwrap_or(inside).to_owned();
            all.push(Asked {
                parameter,
                target,
                values: vec![value],
                is_inverted: false,
            });
        }
    }
}

/// Whether a form of the builder sets this parameter.
pub(crate) fn is_built(name: &str) -> bool {
    BUILT.contains(&name)
        || ["sort", "builder"].contains(&name)
        || name.starts_with("having[")
        || is_filter(name)
}

pub(crate) fn is_filter(name: &str) -> bool {
    name.starts_with("filter[")
}
