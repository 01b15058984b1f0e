//! Gathering what a request asks of a list, from its URL and from the call.

use std::borrow::Cow;
use std::sync::Arc;

use super::parameters::target_of;
use super::{FieldInfo, Fields, FilterExpression, FilterParameter, List, Listed, Operator};
use crate::pager::PagerSettings;
use crate::url::pairs;
use crate::{Request, Result};

/// What the call itself asks of a list.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct ListRequest {
    pub(super) filters: Vec<FilterExpression>,
    pub(super) search: Option<String>,
    pub(super) facets: Vec<String>,
    pub(super) has_all_facets: bool,
    pub(crate) is_for_form: bool,
}

impl ListRequest {
    /// Whether to ignore it would give other items than were asked for.
    pub(crate) fn narrows(&self) -> bool {
        !self.filters.is_empty()
            || self
                .search
                .as_ref()
                .is_some_and(|text| !text.trim().is_empty())
    }
}

impl Request {
    /// Adds a filter to the URL's, as for a job or a request that has no URL. It is checked as those are.
    ///
    /// Links do not hold it, widgets do not offer to remove it, and every facet obeys it.
    #[must_use]
    pub fn filter(
        self,
        field: &str,
        operator: Operator,
        values: impl IntoIterator<Item = impl std::fmt::Display>,
    ) -> Self {
        let name = FilterParameter::name_for("filter", field, operator);
        let values = values.into_iter().map(|value| value.to_string());
        self.filter_by(FilterParameter::new(&name, field, operator, values).into())
    }

    /// The same, for filters that are joined by "or" or "not".
    #[must_use]
    pub fn filter_by(self, expression: FilterExpression) -> Self {
        self.asking(|list| list.filters.push(expression))
    }

    /// Searches a list for this, in place of the URL's `q`.
    #[must_use]
    pub fn search(self, text: &str) -> Self {
        self.asking(|list| list.search = Some(text.into()))
    }

    /// Asks for a facet of a list, beside those that the URL asks for.
    #[must_use]
    pub fn facet(self, field: &str) -> Self {
        self.asking(|list| list.facets.push(field.into()))
    }

    /// Asks for every facet that the list declares. Each costs a statement.
    #[must_use]
    pub fn all_facets(self) -> Self {
        self.asking(|list| list.has_all_facets = true)
    }

    /// Says that the page will be shown with its form. A refused filter or search is then no error, but gives an
    /// empty page that holds the input and the [refusal](super::Listing::refusal).
    #[must_use]
    pub fn for_form(self) -> Self {
        self.asking(|list| list.is_for_form = true)
    }

    /// Asks for the page that holds this row of a list, as [`around`](Self::around) does for its unique key.
    #[must_use]
    pub fn around_item<Row: Listed>(mut self, row: &Row) -> Self {
        let values = List::<Row>::shared();
        let unique = values.fields().iter().filter(|field| field.is_unique());
        self.anchor = None;
        unique.fold(self, |request, field| {
            request.around(values.get(row, field.name()))
        })
    }

    fn asking(mut self, change: impl FnOnce(&mut ListRequest)) -> Self {
        change(Arc::make_mut(self.list.get_or_insert_default()));
        self
    }
}

/// The filters and the search of a URL, as [`Decorator::read_filters`](crate::decorator::Decorator::read_filters) gathers them.
#[derive(Debug)]
pub struct FilterReader<'a> {
    settings: &'a PagerSettings,
    request: &'a Request,
    fields: &'a Fields,
    pub(super) filters: Vec<FilterParameter>,
    /// Its parameter and its text.
    pub(super) search: Option<(String, String)>,
    pub(super) facets: Vec<String>,
    /// The fields that a parameter names, even a blank one.
    pub(super) named: Vec<&'a str>,
    /// The parameters that decorators have read.
    pub(super) taken: Vec<String>,
}

impl<'a> FilterReader<'a> {
    pub(super) fn read(
        settings: &'a PagerSettings,
        request: &'a Request,
        fields: &'a Fields,
    ) -> Result<Self> {
        let mut reader = Self {
            settings,
            request,
            fields,
            filters: Vec::new(),
            search: None,
            facets: Vec::new(),
            named: Vec::new(),
            taken: Vec::new(),
        };
        for decorator in &settings.decorators {
            decorator.read_filters(&mut reader)?;
        }
        FilterParameter::check_size(settings.url.filter_key(), &reader.filters)?;
        if settings
            .decorators
            .iter()
            .any(|decorator| decorator.reads_request())
        {
            reader.read_usual();
        }
        Ok(reader)
    }

    /// What the list declares.
    pub fn fields(&self) -> &'a Fields {
        self.fields
    }

    /// What the usual grammar's parameters start with: `url.filter_key`.
    pub fn filter_key(&self) -> &'a str {
        self.settings.url.filter_key()
    }

    /// The name and the value of each parameter that the pager has no other use for, decoded.
    pub fn parameters(&self) -> impl Iterator<Item = (Cow<'a, str>, Cow<'a, str>)> + use<'a> {
        let scheme = &self.settings.url;
        let all = pairs(&self.request.url().query, scheme.separator());
        all.map(|pair| (pair.name(), pair.value()))
            .filter(|(name, _)| !scheme.is_for_paging(name))
    }

    /// Adds a filter that the parameter `name` asks for. Blank values are left out, and with none it is no filter.
    pub fn filter(
        &mut self,
        name: &str,
        field: &str,
        operator: Operator,
        values: impl IntoIterator<Item = impl Into<String>>,
    ) {
        let values = values
            .into_iter()
            .map(Into::into)
            .filter(|value: &String| !value.trim().is_empty());
        let filter = FilterParameter::new(name, field, operator, values);
        self.filters
            .extend((!filter.values().is_empty()).then_some(filter));
        self.note_field(field);
        self.take(name);
    }

    /// Sets the search that the parameter `name` asks for.
    pub fn search(&mut self, name: &str, text: &str) {
        self.search = Some((name.into(), text.into()));
        self.take(name);
    }

    fn take(&mut self, name: &str) {
        if self.taken.len() <= FilterParameter::MAX_FILTERS
            && !self.taken.iter().any(|taken| taken == name)
        {
            self.taken.push(name.into());
        }
    }

    fn note_field(&mut self, name: &str) {
        let field = self.fields.get(name).map(FieldInfo::name);
        self.named
            .extend(field.filter(|name| !self.named.contains(name)));
    }

    /// A name that the list has no use for stays the application's.
    fn read_usual(&mut self) {
        let (scheme, fields) = (&self.settings.url, self.fields);
        let filter_key = Some(scheme.filter_key()).filter(|_| has_filters(fields));
        for (name, value) in self.parameters() {
            if self.taken.iter().any(|taken| *taken == name) {
                continue;
            }
            if name == scheme.search_key() && fields.has_search() {
                self.search = Some((name.into(), value.into()));
            } else if name == scheme.facet_key() && fields.iter().any(FieldInfo::is_facet) {
                let names = value
                    .split(',')
                    .map(str::trim)
                    .filter(|name| !name.is_empty());
                self.facets.extend(names.map(String::from));
            } else if let Some(key) = filter_key
                && let Some(target) = target_of(key, &name)
            {
                self.note_field(target.split(']').next().unwrap_or(target));
                FilterParameter::read(&mut self.filters, key, &name, &value);
            }
        }
    }
}

pub(super) fn has_filters(fields: &Fields) -> bool {
    fields.iter().any(|field| !field.operators().is_empty())
}
