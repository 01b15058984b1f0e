//! Finding a numbered page.

use super::fetch_outcome::{FetchOutcome, Probe};
use super::review::Decision;
use super::{MAX_RETRIES, Run, too_many_retries};
use crate::adapter::AnyAdapter;
use crate::adapter::OffsetCertainty;
use crate::adapter::{Fetched, fetch, put_back};
use crate::message::quoted;
use crate::strategy::{Layout, PagePlacement, RequestedPosition};
use crate::{Count, Error, ErrorKind, Page, PageInfo, Result, Window};

impl Run {
    pub(super) async fn numbered_page<S: AnyAdapter>(
        &mut self,
        source: &mut S,
    ) -> Result<Page<S::Item>> {
        let (mut info, mut items) = self.settle(source).await?;
        let window = info.window();
        if items.is_empty() && !window.is_empty() {
            items = fetch(source, window).await?;
            if (items.len() as u64) < window.len() {
                info.end_after(items.len() as u64);
            }
        }
        #[cfg(feature = "cursor")]
        if let Some(held) = self.held.take() {
            info.around_index = held.index_in(info.window());
        }
        Ok(Page::new(items, info))
    }

    /// Finds the page that the decorators accept. A source of known length is not fetched from.
    pub(super) async fn settle<S: AnyAdapter>(
        &mut self,
        source: &mut S,
    ) -> Result<(PageInfo, Vec<S::Item>)> {
        let layout = self.layout(source).await?;
        self.enter_section(layout)?;
        for _ in 0..=MAX_RETRIES {
            let (fetched, items) = self.find(source, layout).await?;
            if fetched.revealed_total().is_none() || fetched.position == OffsetCertainty::Believed {
                self.count_as_set(source).await?;
            }
            let mut decision = self.review(layout, &fetched);
            if let Ok(Decision::Count) = decision {
                self.count_exactly(source).await?;
                decision = self.review(layout, &fetched);
            }
            if let Ok(Decision::Accept(info)) = decision {
                return Ok((info, items));
            }
            put_back(source, items);
            if let Decision::Retry(number, redirect) = decision? {
                self.instead_of_retry = Some(redirect);
                (self.target, self.below_first) = (RequestedPosition::number(number), false);
                self.past_sections = false;
                #[cfg(feature = "cursor")]
                self.forget_route();
            }
        }
        Err(too_many_retries())
    }

    pub(super) async fn layout<S: AnyAdapter>(&mut self, source: &mut S) -> Result<Layout> {
        if !self.pager.settings.strategy.needs_total() {
            return Ok(Layout::new(self.per_page, None));
        }
        // Beside bookmarks, a cached total will do.
        if self.has_bookmarks() && self.count == Count::Exact {
            self.count_as_set(source).await?;
        }
        let count = self.request.count.unwrap_or(self.pager.settings.count);
        let can_count = count != Count::None || source.exact_len().is_some();
        if can_count && self.placing_total().is_none() {
            self.count_exactly(source).await?;
        }
        let settings = &self.pager.settings;
        let Some(total) = self.counted.total() else {
            let message = format!("{:?} needs a total, and none can be had", settings.strategy);
            return Err(Error::new(ErrorKind::NoTotal, message));
        };
        let reachable = total.value().min(settings.max_items);
        Ok(Layout::new(self.per_page, Some(reachable)))
    }

    /// Moves the target into the section that the request names. To a strategy without sections,
    /// that parameter is the application's.
    pub(crate) fn enter_section(&mut self, layout: Layout) -> Result<()> {
        let cut = self.pager.settings.cut(layout);
        let Some(wanted) = self.section.take().filter(|_| cut.section(0).is_some()) else {
            return Ok(());
        };
        let place = cut.place(self.target);
        match cut.within_section(&wanted.label, place) {
            Some(index) => {
                self.target = RequestedPosition::Index(index);
                self.past_sections = cut.section(place.index).is_none() && !wanted.is_bookmarked;
            }
            None if wanted.strict => {
                let reason = format!("there is no section {}", quoted(&wanted.label));
                let key = self.pager.settings.url.section_key().unwrap_or_default();
                return Err(Error::invalid_parameter(key, reason));
            }
            None => {}
        }
        Ok(())
    }

    /// Finds the target's page.
    async fn find<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        layout: Layout,
    ) -> Result<(FetchOutcome, Vec<S::Item>)> {
        #[cfg(feature = "cursor")]
        if self.bookmarks.is_some()
            && let Some(stepped) = self.step(source, layout).await?
        {
            return Ok(stepped);
        }
        let mut from_start = false;
        loop {
            let (fetched, items) = self.find_by_position(source, layout, from_start).await?;
            // A believed position is no proof that a page is past the end.
            from_start = fetched.out_of_bounds && fetched.position == OffsetCertainty::Believed;
            if !from_start {
                return Ok((fetched, items));
            }
        }
    }

    async fn find_by_position<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        layout: Layout,
        from_start: bool,
    ) -> Result<(FetchOutcome, Vec<S::Item>)> {
        let cut = self.pager.settings.cut(layout);
        let place = cut.place(self.target);
        let probe = |place: PagePlacement| {
            Probe::new(cut, place, self.pager.settings.max_items, self.walking)
        };
        let own = probe(place)?;
        let RequestedPosition::Offset(offset @ 1..) = self.target else {
            return self.look(source, own, None, from_start).await;
        };
        // An offset names an item, which may be merged into the page before, or missing.
        let holder = cut.before(place).filter(|before| {
            offset < before.span.start().saturating_add(before.span.capacity())
                && before.span.absorb() > 0
        });
        let holder = holder.map(probe).transpose()?;
        let (fetched, items) = match self.look(source, own, holder, from_start).await {
            // A source that has served the page before did not merge this one into it.
            Err(error) if holder.is_some() && error.kind() == ErrorKind::CannotRewind => {
                self.look(source, own, None, from_start).await?
            }
            seen => seen?,
        };
        if offset >= fetched.at_least {
            put_back(source, items);
            return Ok((fetched.past_the_end(place), Vec::new()));
        }
        Ok((fetched, items))
    }

    /// Looks at a page in one fetch. With `holder`, that also covers the page that may have absorbed it.
    async fn look<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        own: Probe,
        holder: Option<Probe>,
        from_start: bool,
    ) -> Result<(FetchOutcome, Vec<S::Item>)> {
        let start = holder.unwrap_or(own).window.offset();
        let window = Window::new(start, own.window.end().saturating_sub(start));
        // Bookmarks need the keys, which come only with the items.
        let known_len = source.exact_len().filter(|_| !self.has_bookmarks());
        let mut fetched = match known_len {
            None if !window.is_empty() => self.read(source, window, from_start).await?,
            _ => Fetched::new(Vec::new(), OffsetCertainty::Certain),
        };
        let len = fetched.items.len() as u64;
        let found = known_len.map_or(len, |known_len| window.len_within(known_len));
        let read = |probe: Probe| probe.read(probe.window.len_within(start + found));
        let mut outcome = holder
            .filter(|_| read(own).out_of_bounds)
            .map_or(read(own), read);
        outcome.position = fetched.position;
        let within = |offset: u64| offset.min(len) as usize;
        let before = outcome.place.span.start().saturating_sub(start);
        let (first, end) = (within(before), within(before.saturating_add(outcome.len)));
        #[cfg(feature = "cursor")]
        if let Some(bookmarks) = &mut self.bookmarks {
            bookmarks.note_read(&fetched.keys[first..end], fetched.snapshot);
        }
        put_back(source, fetched.items.split_off(end));
        fetched.items.drain(..first);
        Ok((outcome, fetched.items))
    }

    /// The items of a window, by the quickest way that the settings allow.
    #[cfg_attr(
        not(feature = "cursor"),
        expect(unused_variables, reason = "there is one way")
    )]
    async fn read<S: AnyAdapter>(
        &mut self,
        source: &mut S,
        window: Window,
        from_start: bool,
    ) -> Result<Fetched<S::Item>> {
        #[cfg(feature = "cursor")]
        if !from_start && let Some(fetched) = self.read_around_held(source, window).await? {
            return Ok(fetched);
        }
        #[cfg(feature = "cursor")]
        if let Some(order) = self.bookmarks.as_ref().map(|each| each.order.clone()) {
            return self.jump(source, &order, window, from_start).await;
        }
        let session = self.session(source).await?;
        if let Some((items, position)) = session.fetch_by_index(source, window).await? {
            return Ok(Fetched::new(items, position));
        }
        #[cfg(feature = "cursor")]
        if let Some(items) = self.read_from_far_end(source, window).await? {
            return Ok(Fetched::new(items, OffsetCertainty::Certain));
        }
        Ok(Fetched::new(
            fetch(source, window).await?,
            OffsetCertainty::Certain,
        ))
    }

    fn has_bookmarks(&self) -> bool {
        // `locate` and a slice have no keys, and go by number.
        self.pager.has_bookmarks() && self.order.is_some()
    }
}
