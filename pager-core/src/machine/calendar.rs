//! Counting the periods of a calendar.

use std::sync::Arc;

use super::{CacheSession, Run};
use crate::adapter::AnyAdapter;
use crate::list::{CalendarPage, Condition, Days, ListState, Period};
use crate::{Count, Error, ErrorKind, PageInfo, Result, Total};

impl Run {
    /// The years that have items, and then the rows of months and days.
    pub(super) async fn count_periods<S: AnyAdapter>(
        &self,
        source: &mut S,
        page: &PageInfo,
        calendar: &CalendarPage,
        state: &ListState,
    ) -> Result<Vec<Vec<Period>>> {
        let fields = crate::list::Listing::new(page, state).fields();
        let between =
            |first: Days, last: Days| state.condition_in(&calendar.filters(fields, first, last));
        let period = |days: Days, count: u64| Period {
            name: days.name(),
            count,
            is_selected: calendar.chosen.is_some_and(|chosen| days.holds(chosen)),
            link: link_to(
                page,
                calendar,
                if calendar.chosen == Some(days) {
                    days.parent()
                } else {
                    Some(days)
                },
            ),
        };

        // Spans of years are halved until they are empty or single. Most items are recent, so they are cut near now.
        let (now, mut years) = (calendar.this_year(), Vec::new());
        let mut spans = vec![
            (now + 1, *Days::YEARS.end()),
            (now, now),
            (*Days::YEARS.start(), now - 1),
        ];
        while let Some((first, last)) = spans.pop() {
            let (year, last_year) = (Days::of_year(first), Days::of_year(last));
            let is_chosen = calendar
                .chosen
                .is_some_and(|chosen| (first..=last).contains(&chosen.year()));
            if first == last {
                let count = self
                    .count_where(source, between(year, year)?, Count::Exact)
                    .await?;
                years.extend((count > 0 || is_chosen).then(|| period(year, count)));
            } else if is_chosen
                || self
                    .count_where(source, between(year, last_year)?, Count::Capped(1))
                    .await?
                    > 0
            {
                let half = (last - first + 1) / 2;
                let cut = match last < now {
                    true => last + 1 - half.min(now - last),
                    false => first + half.min(first - now),
                };
                spans.extend([(cut, last), (first, cut - 1)]);
            }
        }

        let mut rows = vec![years];
        for row in calendar.rows_below_years() {
            let mut periods = Vec::new();
            for days in row {
                periods.push(period(
                    days,
                    self.count_where(source, between(days, days)?, Count::Exact)
                        .await?,
                ));
            }
            rows.push(periods);
        }
        // A walk goes on with this source.
        source.choose_order(self.sort.as_deref()).await?;
        self.narrow_again(source).await?;
        Ok(rows)
    }

    /// A cache may have it, as it may any total.
    async fn count_where<S: AnyAdapter>(
        &self,
        source: &mut S,
        condition: Condition,
        kind: Count,
    ) -> Result<u64> {
        source.narrow(&condition).await?;
        let name = Some(format!("{condition:?}"));
        let session =
            &mut CacheSession::open(&self.pager, &self.request, None, name, source).await?;
        let total = session.total(source, kind).await?.total().map(Total::value);
        total.ok_or_else(|| {
            Error::new(
                ErrorKind::NoTotal,
                "a calendar needs a source that can count",
            )
        })
    }
}

fn link_to(page: &PageInfo, calendar: &CalendarPage, days: Option<Days>) -> String {
    let (mut page, name) = (page.clone(), days.map(Days::name));
    let chosen = Vec::from_iter(
        name.as_deref()
            .map(|name| (calendar.key().to_owned(), name)),
    );
    let url =
        page.request
            .url()
            .changed(&page.pager.settings.url, &[Some(calendar.key())], &chosen);
    page.request.url = Some(Arc::new(url));
    page.first_link().url()
}
