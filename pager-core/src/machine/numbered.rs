//! Finding a numbered page.

use super::calls::{fetch, put_back};
use super::review::Ruling;
use super::sighting::{Probe, Sighting};
use super::{MAX_RETRIES, Run, Session, Source, too_many_retries};
use crate::error::quoted;
use crate::strategy::{Layout, Place, Target};
use crate::{Count, Error, ErrorKind, Page, PageInfo, Result, Window};

impl Run {
    pub(super) async fn numbered_page<S: Source>(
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
        Ok(Page::new(items, info))
    }

    /// Finds the page that the decorators accept. A source of known length is not fetched from.
    pub(super) async fn settle<S: Source>(
        &mut self,
        source: &mut S,
    ) -> Result<(PageInfo, Vec<S::Item>)> {
        let layout = self.layout(source).await?;
        self.enter_section(layout)?;
        for _ in 0..=MAX_RETRIES {
            let (sighting, items) = self.find(source, layout).await?;
            if sighting.revealed_total().is_none() {
                self.count_as_set(source).await?;
            }
            let mut ruling = self.review(layout, &sighting);
            if let Ok(Ruling::Count) = ruling {
                self.count_exactly(source).await?;
                ruling = self.review(layout, &sighting);
            }
            if let Ok(Ruling::Accept(info)) = ruling {
                return Ok((info, items));
            }
            put_back(source, items);
            if let Ruling::Retry(number, redirect) = ruling? {
                self.instead_of_retry = Some(redirect);
                (self.target, self.below_first) = (Target::number(number), false);
            }
        }
        Err(too_many_retries())
    }

    async fn layout<S: Source>(&mut self, source: &mut S) -> Result<Layout> {
        if !self.pager.settings.strategy.needs_total() {
            return Ok(Layout::new(self.per_page, None));
        }
        if self.pager.settings.count != Count::None || source.exact_len().is_some() {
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
        match cut.within_section(&wanted.label, cut.place(self.target)) {
            Some(index) => (self.target, self.below_first) = (Target::Index(index), false),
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
    async fn find<S: Source>(
        &mut self,
        source: &mut S,
        layout: Layout,
    ) -> Result<(Sighting, Vec<S::Item>)> {
        let cut = self.pager.settings.cut(layout);
        let place = cut.place(self.target);
        let probe =
            |place: Place| Probe::new(cut, place, self.pager.settings.max_items, self.walking);
        let Target::Offset(offset @ 1..) = self.target else {
            return look(&mut self.session, source, probe(place)?, None).await;
        };
        // An offset names an item, which may be merged into the page before, or missing.
        let holder = cut.before(place).filter(|before| {
            offset < before.span.start().saturating_add(before.span.capacity())
                && before.span.absorb() > 0
        });
        let (sighting, items) = match look(
            &mut self.session,
            source,
            probe(place)?,
            holder.map(probe).transpose()?,
        )
        .await
        {
            // A source that has served the page before did not merge this one into it.
            Err(error) if holder.is_some() && error.kind() == ErrorKind::CannotRewind => {
                look(&mut self.session, source, probe(place)?, None).await?
            }
            seen => seen?,
        };
        if offset >= sighting.at_least {
            put_back(source, items);
            return Ok((sighting.past_the_end(place), Vec::new()));
        }
        Ok((sighting, items))
    }
}

/// Looks at a page in one fetch. With `holder`, that also covers the page that may have absorbed it.
async fn look<S: Source>(
    session: &mut Session,
    source: &mut S,
    own: Probe,
    holder: Option<Probe>,
) -> Result<(Sighting, Vec<S::Item>)> {
    let start = holder.unwrap_or(own).window.offset();
    let window = Window::new(start, own.window.end().saturating_sub(start));
    let (found, mut items) = match source.exact_len() {
        Some(len) => (window.len_within(len), Vec::new()),
        None => session
            .fetch(source, window)
            .await
            .map(|items| (items.len() as u64, items))?,
    };
    let read = |probe: Probe| probe.read(probe.window.len_within(start + found));
    let mut sighting = holder
        .filter(|_| read(own).out_of_bounds)
        .map_or(read(own), read);
    sighting.is_by_landmark = session.is_by_landmark();
    let within = |offset: u64| offset.min(items.len() as u64) as usize;
    let before = sighting.place.span.start().saturating_sub(start);
    let (first, end) = (within(before), within(before.saturating_add(sighting.len)));
    put_back(source, items.split_off(end));
    items.drain(..first);
    Ok((sighting, items))
}
