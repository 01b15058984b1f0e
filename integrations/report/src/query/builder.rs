//! Making a query in code, for a program that has flags or keys instead of a URL.

use pagerkit_core::list::FilterParameter;

use super::{QueryFilter, ReportQuery};
use crate::output::Output;
use crate::{Filter, Report};

impl ReportQuery {
    /// What a report's URL asks, apart from its page.
    pub fn parse(url: &str) -> Self {
        Self {
            has_cursor: false,
            ..Self::read(&Report::new().address(url))
        }
    }

    /// The output that its `format` names.
    pub fn output(&self) -> pagerkit_core::Result<Output> {
        self.format.parse()
    }

    /// Its `title`, which may be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The fields that it shows. With none, it shows the report's own.
    pub fn shown(&self) -> &[String] {
        &self.show
    }

    /// Shows a further field.
    pub fn show(mut self, field: impl Into<String>) -> Self {
        self.show.push(field.into());
        self
    }

    /// Gives rows a further field that no column shows.
    pub fn fetch(mut self, field: impl Into<String>) -> Self {
        self.also.push(field.into());
        self
    }

    /// Adds a filter.
    pub fn filter(mut self, filter: QueryFilter) -> Self {
        self.filters.push(filter);
        self
    }

    /// Whether to leave out rows that repeat all the shown fields of another, as SQL's `DISTINCT` does.
    pub fn distinct(mut self, is_distinct: bool) -> Self {
        self.is_distinct = is_distinct;
        self
    }

    /// Sorts by a further field.
    pub fn sort_by(mut self, field: &str, descends: bool) -> Self {
        self.further_sorts.push((field.into(), descends));
        self
    }

    /// Settles ties by a field, before the report's key does.
    pub fn break_ties_by(mut self, field: impl Into<String>) -> Self {
        self.ties.push(field.into());
        self
    }

    /// Sorts first by a field, or by its first `letters` letters, and adds that as the last value of each row.
    pub fn split_by(mut self, field: impl Into<String>, letters: Option<u32>) -> Self {
        self.split = Some((field.into(), letters));
        self
    }
}

impl QueryFilter {
    /// The filter `filter[field][operator]=value`.
    pub fn new(field: &str, operator: Filter, value: impl Into<String>) -> Self {
        Self::of(FilterParameter::new(field, field, operator, [value]))
    }

    /// Whether to negate the filter, as SQL's `NOT` does.
    pub fn inverted(mut self, is_inverted: bool) -> Self {
        self.is_inverted = is_inverted;
        self
    }

    /// What an error calls it, such as a flag. The default is its field.
    pub fn named(mut self, parameter: impl Into<String>) -> Self {
        self.name = parameter.into();
        self
    }
}
