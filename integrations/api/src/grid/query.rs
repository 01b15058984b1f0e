//! What every grid asks, and the rows that answer it.

use pagerkit_core::list::{FieldInfo, Fields, FilterExpression, FilterParameter, Operator};
use pagerkit_core::message::{quoted, unknown};
use pagerkit_core::{AsyncAdapter, Error, ErrorKind, Pager, PagingKind, Request, Result, Total};
use serde_json::Value;

use crate::whole_number;

/// A grid's request, as it is read.
pub(super) struct GridQuery {
    fields: Fields,
    request: Request,
    /// The order so far, as in a URL.
    sort: Vec<String>,
    pub(super) is_narrowed: bool,
}

pub(super) struct Rows<T> {
    pub(super) items: Vec<T>,
    /// The total if it is known or estimated. Otherwise it is large enough for the grid to ask for what follows.
    pub(super) total: Total,
}

impl GridQuery {
    pub(super) async fn new(
        pager: &Pager,
        source: &mut impl AsyncAdapter,
        request: &Request,
    ) -> Result<Self> {
        let order = source.choose_order(None).await?;
        let fields = order.and_then(|order| order.keys().fields().cloned());
        let Some(fields) = fields.filter(|_| pager.paging() == PagingKind::Numbered) else {
            let message =
                "a grid needs a source that is a list, and a pager whose pages have numbers";
            return Err(Error::new(ErrorKind::Config, message));
        };
        Ok(Self {
            fields,
            request: request.clone(),
            sort: Vec::new(),
            is_narrowed: false,
        })
    }

    pub(super) fn has_field(&self, name: &str) -> bool {
        self.fields.get(name).is_some()
    }

    /// The field that the grid's `parameter` wants to filter by.
    pub(super) fn field(&self, parameter: &str, name: &str) -> Result<&FieldInfo> {
        self.find(parameter, "field to filter by", name, |field| {
            !field.operators().is_empty()
        })
    }

    fn find(
        &self,
        parameter: &str,
        what: &str,
        name: &str,
        suits: fn(&FieldInfo) -> bool,
    ) -> Result<&FieldInfo> {
        let known = || self.fields.iter().filter(|field| suits(field));
        let refuse = || {
            Error::invalid_parameter(parameter, unknown(what, name, known().map(FieldInfo::name)))
        };
        known()
            .find(|field| field.name() == name)
            .ok_or_else(refuse)
    }

    /// Sorts by this field, after those that were given before.
    pub(super) fn sort(&mut self, parameter: &str, name: &str, direction: &str) -> Result<()> {
        let name = self
            .find(parameter, "sort key", name, FieldInfo::is_sortable)?
            .name();
        let term = match &*direction.to_ascii_lowercase() {
            "asc" => name.to_owned(),
            "desc" => format!("-{name}"),
            _ => {
                return Err(Error::invalid_parameter(
                    parameter,
                    format!("expected asc or desc, not {}", quoted(direction)),
                ));
            }
        };
        self.sort.push(term);
        Ok(())
    }

    pub(super) fn filter(&mut self, expression: FilterExpression) {
        self.request = std::mem::take(&mut self.request).filter_by(expression);
        self.is_narrowed = true;
    }

    pub(super) fn search(&mut self, parameter: &str, text: String) {
        if !text.trim().is_empty() {
            self.filter(FilterExpression::Search {
                parameter: parameter.into(),
                text,
            });
        }
    }

    /// The `len` rows from `start`, or all of them. A grid would take fewer rows than it asked for as the end, so
    /// whatever cuts them short is an error of `parameter`, the one that gave `len`, if one did.
    pub(super) async fn rows<A: AsyncAdapter>(
        self,
        pager: &Pager,
        source: &mut A,
        parameter: Option<&str>,
        (start, len): (u64, Option<u64>),
    ) -> Result<Rows<A::Item>> {
        let (len, most) = (len.unwrap_or(u64::MAX), pager.max_per_page());
        let request = if self.sort.is_empty() {
            self.request
        } else {
            self.request.sort(&self.sort.join(","))
        };
        let page = match pager
            .paginate_async(
                &mut *source,
                request.clone().offset(start).per_page(len.clamp(1, most)),
            )
            .await
        {
            // Past the end a grid expects no rows, whatever the pager's bounds do.
            Err(error) if matches!(error.kind(), ErrorKind::OutOfBounds | ErrorKind::Redirect) => {
                None
            }
            page => Some(page?)
                .filter(|page| page.window().offset() == start && (start == 0 || !page.is_empty())),
        };
        let (has_next, total, mut items) = match page {
            Some(page) => {
                let seen = start + page.len() as u64 + u64::from(page.has_next());
                let total = page.total().unwrap_or(Total::AtLeast(seen));
                (page.has_next(), total, page.into_items())
            }
            None => (false, total_of(pager, source, request).await?, Vec::new()),
        };
        let is_short = (items.len() as u64) < len;
        let end = start.saturating_add(items.len() as u64);
        let cut_at = pager
            .max_items()
            .filter(|most| end >= *most && total.exact().is_none_or(|total| total > *most));
        let reason = if is_short && has_next {
            format!("at most {most} rows can be asked for at once")
        } else if let Some(most) = cut_at.filter(|_| is_short) {
            format!("rows beyond the first {most} cannot be reached; filter or sort the list")
        } else {
            items.truncate(len.min(most) as usize);
            return Ok(Rows { items, total });
        };
        Err(match parameter {
            Some(parameter) => Error::invalid_parameter(parameter, reason),
            None => Error::new(
                ErrorKind::InvalidRequest,
                format!("the request does not say how many rows it wants, and {reason}"),
            ),
        })
    }
}

/// It goes through a page, so that the pager's way of counting and its cache apply.
pub(super) async fn total_of(
    pager: &Pager,
    source: &mut impl AsyncAdapter,
    request: Request,
) -> Result<Total> {
    let page = pager
        .paginate_async(source, request.offset(0).per_page(1))
        .await?;
    Ok(page.total().unwrap_or(Total::AtLeast(page.len() as u64)))
}

pub(super) fn one(
    parameter: &str,
    field: &FieldInfo,
    operator: Operator,
    values: impl IntoIterator<Item = impl Into<String>>,
) -> FilterExpression {
    FilterParameter::new(parameter, field.name(), operator, values).into()
}

pub(super) fn read_position(parameter: &str, text: &str) -> Result<u64> {
    let reason = || format!("expected a whole number, 0 or more, not {}", quoted(text));
    whole_number(text).ok_or_else(|| Error::invalid_parameter(parameter, reason()))
}

/// The rows from `start` up to `end`, without that one.
pub(super) fn up_to(parameter: &str, start: u64, end: u64) -> Result<(u64, Option<u64>)> {
    let len = end
        .checked_sub(start)
        .ok_or_else(|| Error::invalid_parameter(parameter, "the rows end before they start"))?;
    Ok((start, Some(len)))
}

/// A text, a number or a boolean, as it would be in a URL.
pub(super) fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}
