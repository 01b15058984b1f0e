//! Narrowing a list before its page is found, and counting its facets afterwards.

use std::sync::Arc;

use super::Run;
use crate::adapter::AnyAdapter;
use crate::list::{Condition, FacetQuery, ListState, Listing};
use crate::strategy::RequestedPosition;
use crate::{Error, ErrorKind, Page, Result};

/// What a run knows of its list.
#[derive(Debug)]
pub(super) struct Narrowing {
    pub(super) state: Arc<ListState>,
    condition: Option<Condition>,
    pub(super) is_refused: bool,
}

impl Run {
    /// Has the source keep only the items that the request asks for, if it is a list.
    pub(super) async fn narrow<S: AnyAdapter>(&mut self, source: &mut S) -> Result<()> {
        self.read_list()?;
        self.narrow_again(source).await
    }

    pub(super) fn read_list(&mut self) -> Result<()> {
        let own = self.request.list.as_deref();
        let Some(fields) = self.order.as_ref().and_then(|order| order.keys().fields()) else {
            if own.is_some_and(|own| own.narrows()) {
                let message = "the request has a filter or a search, but the source is no list";
                return Err(Error::new(ErrorKind::Config, message));
            }
            #[cfg(feature = "calendar")]
            if self
                .pager
                .config_section::<crate::list::Calendar>()
                .is_some()
            {
                return Err(Error::new(
                    ErrorKind::Config,
                    "the pager has a calendar, but the source is no list",
                ));
            }
            return Ok(());
        };
        let state = ListState::read(&self.pager.settings, &self.request, fields)?;
        let refusal = state.refusal();
        let is_refused = refusal.is_some();
        let condition = match refusal {
            None => state.condition(None),
            Some(_) if own.is_some_and(|own| own.is_for_form) => {
                (self.target, self.below_first, self.cursor) =
                    (RequestedPosition::FIRST, false, None);
                Some(Condition::Any(Vec::new()))
            }
            Some(error) => return Err(error),
        };
        self.request = state.tidied(&self.pager.settings.url, &self.request);
        self.narrowing = Some(Narrowing {
            state: Arc::new(state),
            condition,
            is_refused,
        });
        Ok(())
    }

    /// A source forgets its condition whenever it is given an order.
    pub(super) async fn narrow_again<S: AnyAdapter>(&self, source: &mut S) -> Result<()> {
        match self
            .narrowing
            .as_ref()
            .and_then(|own| own.condition.as_ref())
        {
            Some(condition) => source.narrow(condition).await,
            None => Ok(()),
        }
    }

    /// What cursors and bookmarks are bound to beside the source, if anything.
    pub(super) fn filters_identity(&self) -> Option<String> {
        let narrowing = self.narrowing.as_ref()?;
        narrowing
            .condition
            .as_ref()
            .map(|_| narrowing.state.identity())
    }

    /// The same for a cache, which must tell apart whatever gives other items.
    pub(super) fn condition_identity(&self) -> Option<String> {
        Some(format!(
            "{:?}",
            self.narrowing.as_ref()?.condition.as_ref()?
        ))
    }

    /// Gives a list's page its listing, with the counts of its facets and its calendar.
    pub(super) async fn with_extras<S: AnyAdapter>(
        &self,
        source: &mut S,
        page: Page<S::Item>,
    ) -> Result<Page<S::Item>> {
        let Some(Narrowing {
            state, is_refused, ..
        }) = &self.narrowing
        else {
            return Ok(page);
        };
        let ((items, mut info), mut shown) = (page.into_parts(), state.clone());
        let listing = Listing::new(&info, state);
        let counts_facets = self.shows_pages && !self.walking && !is_refused;
        for name in state.facet_names.iter().filter(|_| counts_facets) {
            let query =
                FacetQuery::new(listing.fields().column(name)?, state.condition(Some(name)));
            let facet = listing.facet(name, source.count_facet(&query).await?);
            Arc::make_mut(&mut shown).facets.push(facet);
        }
        #[cfg(feature = "calendar")]
        if counts_facets && let Some(calendar) = &state.calendar {
            let periods = self.count_periods(source, &info, calendar, state).await?;
            Arc::make_mut(&mut shown).periods = periods;
        }
        info.list = Some(shown);
        Ok(Page::new(items, info))
    }
}
