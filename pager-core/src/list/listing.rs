//! A page's filters, search and facets, and the links that change them.

use std::sync::Arc;

use serde::Serialize;

use super::parameters::target_of;
use super::reader::has_filters;
use super::{ActiveFilter, Facet, Fields, FilterParameter, ListState, Operator, Value};
use crate::url::{ResolvedScheme, pairs};
use crate::{Error, Form, PageInfo, Request};

/// What a page of a list was asked for. It is from [`PageInfo::listing`].
///
/// Each of its URLs leads to the first page, and keeps the sort, the size and the application's own parameters.
#[derive(Debug, Clone, Copy)]
pub struct Listing<'a> {
    page: &'a PageInfo,
    state: &'a ListState,
}

impl PageInfo {
    /// Its filters, search and facets, if its source is a list.
    pub fn listing(&self) -> Option<Listing<'_>> {
        Some(Listing::new(self, self.list.as_deref()?))
    }
}

impl<'a> Listing<'a> {
    pub(crate) fn new(page: &'a PageInfo, state: &'a ListState) -> Self {
        Self { page, state }
    }

    /// What the list declares.
    pub fn fields(self) -> &'a Fields {
        &self.state.fields
    }

    /// The URL's filters, and the defaults that hold.
    pub fn filters(self) -> &'a [ActiveFilter] {
        &self.state.filters
    }

    /// The search, as it was typed. It may be blank.
    pub fn search(self) -> &'a str {
        &self.state.search.1
    }

    /// Why the search was refused, on a page [for a form](Request::for_form).
    pub fn search_refusal(self) -> Option<&'a str> {
        self.state.found.as_ref().err().map(String::as_str)
    }

    /// If a filter or the search was refused on a page [for a form](Request::for_form), the error that any other request
    /// would have got.
    pub fn refusal(self) -> Option<Error> {
        self.state.refusal()
    }

    /// The facets that were asked for.
    pub fn facets(self) -> &'a [Facet] {
        &self.state.facets
    }

    /// The years that have items, if the pager has a [`Calendar`](super::Calendar). Then, as far as its unit goes,
    /// the months of the chosen year and the days of the chosen month.
    #[cfg(feature = "calendar")]
    pub fn periods(self) -> &'a [Vec<super::Period>] {
        &self.state.periods
    }

    /// The `facets` of the page JSON, for an envelope of your own, if any was asked for.
    pub fn facets_json(self) -> Option<impl Serialize + use<'a>> {
        Some(FacetsJson(self.facets())).filter(|json| !json.0.is_empty())
    }

    /// The URL that has only the filters that `keeps` accepts, and the search if `keeps_search`.
    pub fn url(self, keeps: impl Fn(&ActiveFilter) -> bool, keeps_search: bool) -> String {
        self.changed(keeps, keeps_search, None).first_link().url()
    }

    /// The same, as the action and the hidden inputs of a form whose own inputs stand for the rest.
    pub fn form(self, keeps: impl Fn(&ActiveFilter) -> bool, keeps_search: bool) -> Form {
        self.changed(keeps, keeps_search, None).form(&[])
    }

    pub(crate) fn facet(self, field: &str, counts: Vec<(Value, u64)>) -> Facet {
        let own = self
            .filters()
            .iter()
            .filter(|filter| filter.field() == field);
        let own = own.filter_map(|filter| filter.operator().zip(filter.values().ok()));
        Facet::new(field, counts, own, |operator, texts| {
            // A source may hold a value that the field's type cannot.
            let info = self.fields().get(field)?;
            if operator != Operator::Null
                && texts.iter().any(|text| info.parse_stored(text).is_none())
            {
                return None;
            }
            let added = Some((field, operator, &texts[..]));
            Some(
                self.changed(|filter| filter.field() != field, true, added)
                    .first_link()
                    .url(),
            )
        })
    }

    /// The page as if other filters had been asked for. They are written in the usual grammar, however they came.
    fn changed(
        self,
        keeps: impl Fn(&ActiveFilter) -> bool,
        keeps_search: bool,
        added: Option<(&str, Operator, &[String])>,
    ) -> PageInfo {
        let (scheme, state) = (&self.page.pager.settings.url, self.state);
        let kept = || {
            self.filters()
                .iter()
                .filter(|filter| filter.values().is_ok() && keeps(filter))
        };
        let name = |field: &str, operator: Operator| {
            FilterParameter::name_for(scheme.filter_key(), field, operator)
        };
        let written =
            kept().filter_map(|filter| Some((filter.field(), filter.operator()?, filter.texts())));
        let written = Vec::from_iter(written.chain(added).filter(|(.., texts)| !texts.is_empty()));
        let mut parameters: Vec<(String, &str)> = Vec::new();
        if keeps_search && matches!(state.found, Ok(Some(_))) {
            parameters.push((scheme.search_key().into(), self.search().trim()));
        }
        for (field, operator, texts) in &written {
            parameters.extend(
                texts
                    .iter()
                    .map(|text| (name(field, *operator), text.as_str())),
            );
        }
        // Only a blank value keeps a default from coming back.
        for field in state.defaulted_fields() {
            let blank = (name(field, Operator::Eq), "");
            if written.iter().all(|(other, ..)| *other != field) && !parameters.contains(&blank) {
                parameters.push(blank);
            }
        }
        let mut page = self.page.clone();
        page.request = state.rewritten(
            scheme,
            &page.request,
            |name, _| state.narrows_by(scheme, name),
            &parameters,
        );
        page
    }
}

impl ListState {
    /// The request as links should repeat it: without a form's blank inputs, and with the list's parameters
    /// whatever `url.keep` and `url.drop` say.
    pub(crate) fn tidied(&self, scheme: &ResolvedScheme, request: &Request) -> Request {
        if request.query().is_empty() {
            return request.clone();
        }
        let lifts_default = |name: &str| match target_of(scheme.filter_key(), name) {
            Some(target) => self
                .defaulted_fields()
                .any(|field| target.split(']').next() == Some(field)),
            None => name != self.search.0,
        };
        let is_idle = |name: &str, value: &str| {
            value.trim().is_empty() && self.narrows_by(scheme, name) && !lifts_default(name)
        };
        self.rewritten(scheme, request, is_idle, &[])
    }

    fn defaulted_fields(&self) -> impl Iterator<Item = &str> {
        let defaults = self.fields.0.default_filters.iter();
        defaults.map(|filter| filter.field_and_operator(|_| false).0)
    }

    /// Whether a parameter holds a filter or the search.
    fn narrows_by(&self, scheme: &ResolvedScheme, name: &str) -> bool {
        self.taken.iter().any(|taken| taken == name)
            || (name == scheme.search_key() && self.fields.has_search())
            || (target_of(scheme.filter_key(), name).is_some() && has_filters(&self.fields))
    }

    fn rewritten(
        &self,
        scheme: &ResolvedScheme,
        request: &Request,
        is_dropped: impl Fn(&str, &str) -> bool,
        added: &[(String, &str)],
    ) -> Request {
        let url = request.url();
        let kept = pairs(&url.query, scheme.separator())
            .filter(|pair| !is_dropped(&pair.name(), &pair.value()));
        #[cfg(feature = "calendar")]
        let period_key = self.calendar.as_ref().map(|calendar| calendar.key());
        #[cfg(not(feature = "calendar"))]
        let period_key = None;
        let is_ours = |name: &str| {
            self.narrows_by(scheme, name) || name == scheme.facet_key() || Some(name) == period_key
        };
        Request {
            url: Some(Arc::new(url.with_query(scheme, kept, added, is_ours))),
            ..request.clone()
        }
    }
}

struct FacetsJson<'a>(&'a [Facet]);

impl Serialize for FacetsJson<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|facet| (facet.field(), facet)))
    }
}
