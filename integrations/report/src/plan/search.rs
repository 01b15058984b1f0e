//! The search of a report that has asked for one.

use pagerkit_core::Result;
use pagerkit_core::list::SearchText;

use super::{FieldTerm, NameResolver, NamedTerm, refuse};
use crate::Filter;
use crate::sql::{Test, ValueKind};

/// A row is found if each test passes on one of the fields.
#[derive(Debug, Clone, Default)]
pub(crate) struct RowSearch {
    pub(crate) fields: Vec<FieldTerm>,
    pub(crate) tests: Vec<Test>,
}

impl RowSearch {
    /// Unless the report has a search, the parameter is the application's own.
    pub(super) fn new(names: NameResolver<'_>, text: &str) -> Result<Self> {
        let (definition, fields) = (names.definition, names.searched());
        if text.trim().is_empty() || !definition.has_search() {
            return Ok(Self::default());
        }
        let refuse = refuse(definition.pager().url_scheme().search_key());
        if fields.is_empty() {
            return Err(refuse("this report has no text to search".to_owned()));
        }
        let search = SearchText::parse(text).map_err(refuse)?;
        let tests = Vec::from_iter(search.tests(definition.ignore_accents == Some(true)));
        Ok(Self { fields, tests })
    }
}

impl NameResolver<'_> {
    /// A search tells what a column holds, so by default it looks only where a filter could.
    pub(crate) fn searched(&self) -> Vec<FieldTerm> {
        let searched = self.shape.fields.iter().filter(|field| {
            let is_text =
                matches!(field.kind, ValueKind::Text | ValueKind::Any) && field.is_listed();
            let by_default = self.definition.search == Some(true)
                && is_text
                && !field.column.is_hidden()
                && field.operators().contains(&Filter::Contains);
            !field.column.is_aggregate() && field.column.search.unwrap_or(by_default)
        });
        searched.map(|field| NamedTerm::of(field).term).collect()
    }
}
