//! Paging a list by years, months and days.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use serde::{Deserialize, Serialize};

use super::kind::time_value;
use super::{ActiveFilter, FieldInfo, Fields, Operator, ValueKind};
use crate::config_section::latest;
use crate::message::quoted;
use crate::pager::PagerSettings;
use crate::{ConfigSection, Error, ErrorKind, Request, Result};

/// Lets a request choose a year, a month or a day of a list, as in `period=2025-03`. Its items are then paged as usual.
///
/// Each page has the [`periods`](super::Listing::periods) to choose among, with their counts.
///
/// ```
/// # use pagerkit_core::{Pager, list::{Calendar, CalendarUnit}};
/// let calendar = Calendar::new("created_at").unit(CalendarUnit::Day).time_zone("Europe/Oslo")?;
/// let pager = Pager::builder().with(calendar).build()?;
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(try_from = "CalendarSettings")]
#[must_use]
pub struct Calendar {
    field: String,
    unit: CalendarUnit,
    time_zone: TimeZone,
    key: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CalendarSettings {
    field: String,
    #[serde(default)]
    unit: CalendarUnit,
    time_zone: Option<String>,
    key: Option<String>,
}

/// The shortest period of a [`Calendar`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CalendarUnit {
    /// Years alone.
    Year,
    /// Years, and their months.
    #[default]
    Month,
    /// Those, and their days.
    Day,
}

impl ConfigSection for Calendar {}

impl Calendar {
    /// Years and months of this field, in UTC. It must hold dates or timestamps, and should have an index.
    pub fn new(field: impl Into<String>) -> Self {
        Self {
            field: field.into(),
            unit: CalendarUnit::default(),
            time_zone: TimeZone::UTC,
            key: "period".into(),
        }
    }

    /// The shortest period.
    pub fn unit(mut self, unit: CalendarUnit) -> Self {
        self.unit = unit;
        self
    }

    /// The time zone that decides which day a timestamp falls on, by its IANA name. It does not affect a date.
    pub fn time_zone(mut self, name: &str) -> Result<Self> {
        let unknown = |_| {
            Error::invalid_setting(
                "time_zone",
                format!("{} is no IANA time zone, such as Europe/Oslo", quoted(name)),
            )
        };
        self.time_zone = TimeZone::get(name).map_err(unknown)?;
        Ok(self)
    }

    /// The parameter that chooses a period. The default is `period`.
    pub fn key(mut self, key: impl Into<String>) -> Self {
        self.key = key.into();
        self
    }
}

impl TryFrom<CalendarSettings> for Calendar {
    type Error = Error;

    fn try_from(settings: CalendarSettings) -> Result<Self> {
        let calendar = settings
            .key
            .into_iter()
            .fold(Self::new(settings.field).unit(settings.unit), Self::key);
        settings
            .time_zone
            .as_deref()
            .into_iter()
            .try_fold(calendar, Self::time_zone)
    }
}

/// A year, a month or a day of a [`Calendar`]. It serialises with `period`, `count`, `selected` and `link`.
#[derive(Debug, Clone, Serialize)]
pub struct Period {
    #[serde(rename = "period")]
    pub(crate) name: String,
    pub(crate) count: u64,
    #[serde(rename = "selected")]
    pub(crate) is_selected: bool,
    pub(crate) link: String,
}

impl Period {
    /// `2025`, `2025-03` or `2025-03-01`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many items it has that pass the filters and the search.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether it is the chosen period, or holds that.
    pub fn is_selected(&self) -> bool {
        self.is_selected
    }

    /// The URL that chooses it. If it is the chosen one itself, the URL leads up to the period that holds it, or to all.
    pub fn link(&self) -> &str {
        &self.link
    }
}

/// The days of one period.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Days {
    first: Date,
    unit: CalendarUnit,
}

impl Days {
    pub(crate) const YEARS: std::ops::RangeInclusive<i16> = 1..=9999;

    pub(crate) fn of_year(year: i16) -> Self {
        Self {
            first: jiff::civil::date(year, 1, 1),
            unit: CalendarUnit::Year,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let units = [CalendarUnit::Year, CalendarUnit::Month, CalendarUnit::Day];
        let number = |part: &str| {
            part.bytes()
                .all(|byte| byte.is_ascii_digit())
                .then(|| part.parse::<i16>().ok())?
        };
        let parts: Vec<i16> = text
            .trim()
            .splitn(3, '-')
            .map(number)
            .collect::<Option<_>>()?;
        let [month, day] = [1, 2].map(|at| i8::try_from(*parts.get(at).unwrap_or(&1)).ok());
        // `25-03` is no month of the year 25.
        let has_whole_year =
            text.trim().split('-').next()?.len() == 4 && Self::YEARS.contains(&parts[0]);
        let first = Date::new(parts[0], month?, day?)
            .ok()
            .filter(|_| has_whole_year)?;
        Some(Self {
            first,
            unit: units[parts.len() - 1],
        })
    }

    pub(crate) fn year(self) -> i16 {
        self.first.year()
    }

    pub(crate) fn name(self) -> String {
        self.first.to_string()[..4 + 3 * self.unit as usize].into()
    }

    fn next(self) -> Option<Self> {
        let span = [1.year(), 1.month(), 1.day()][self.unit as usize];
        Some(Self {
            first: self.first.checked_add(span).ok()?,
            ..self
        })
    }

    /// The period of this unit that holds its first day.
    fn within(self, unit: CalendarUnit) -> Self {
        let first = [
            self.first.first_of_year(),
            self.first.first_of_month(),
            self.first,
        ][unit as usize];
        Self { first, unit }
    }

    pub(crate) fn parent(self) -> Option<Self> {
        let unit = [None, Some(CalendarUnit::Year), Some(CalendarUnit::Month)][self.unit as usize]?;
        Some(self.within(unit))
    }

    pub(crate) fn holds(self, other: Self) -> bool {
        other.unit >= self.unit && other.within(self.unit) == self
    }
}

/// A calendar, on one request's list.
#[derive(Debug, Clone)]
pub(crate) struct CalendarPage {
    settings: Calendar,
    field: FieldInfo,
    pub(crate) chosen: Option<Days>,
}

impl CalendarPage {
    pub(super) fn read(
        settings: &PagerSettings,
        request: &Request,
        fields: &Fields,
    ) -> Result<Option<Self>> {
        let Some(calendar) = latest::<Calendar>(&settings.sections) else {
            return Ok(None);
        };
        let (scheme, key) = (&settings.url, calendar.key.as_str());
        let field = fields
            .get(&calendar.field)
            .filter(|field| field.kind.is_date() && !field.is_custom());
        let Some(field) = field else {
            let message = format!(
                "the calendar's field {} is not one of the list's dates or timestamps",
                quoted(&calendar.field)
            );
            return Err(Error::new(ErrorKind::Config, message));
        };
        let others = [
            Some(scheme.search_key()),
            Some(scheme.facet_key()),
            scheme.around_key(true),
            Some(""),
        ];
        if scheme.is_for_paging(key) || others.contains(&Some(key)) {
            return Err(Error::new(
                ErrorKind::Config,
                format!(
                    "the calendar cannot have the key {}; give it another",
                    quoted(key)
                ),
            ));
        }
        let parse = |text: &str| {
            let example =
                ["2025", "2025 or 2025-03", "2025, 2025-03 or 2025-03-01"][calendar.unit as usize];
            let refuse = || {
                Error::invalid_parameter(
                    key,
                    format!("expected a period such as {example}, not {}", quoted(text)),
                )
            };
            Days::parse(text)
                .filter(|days| days.unit <= calendar.unit)
                .ok_or_else(refuse)
        };
        let text = scheme
            .param(request.url(), key)
            .filter(|text| !text.trim().is_empty());
        Ok(Some(Self {
            chosen: text.as_deref().map(parse).transpose()?,
            settings: calendar.clone(),
            field: field.clone(),
        }))
    }

    pub(crate) fn key(&self) -> &str {
        &self.settings.key
    }

    pub(crate) fn this_year(&self) -> i16 {
        Timestamp::now()
            .to_zoned_datetime(self.settings.time_zone.clone())
            .year()
    }

    /// The months of the chosen year, and then the days of the chosen month, as far as the calendar goes.
    pub(crate) fn rows_below_years(&self) -> Vec<Vec<Days>> {
        let row = |unit: CalendarUnit| {
            let parent = self.chosen?.within(unit).parent()?;
            let all = std::iter::successors(Some(Days { unit, ..parent }), |days| days.next());
            (unit <= self.settings.unit && parent.holds(self.chosen?))
                .then(|| all.take_while(|days| parent.holds(*days)).collect())
        };
        [CalendarUnit::Month, CalendarUnit::Day]
            .into_iter()
            .map_while(row)
            .collect()
    }

    pub(super) fn chosen_filters(&self, fields: &Fields) -> Vec<ActiveFilter> {
        self.chosen
            .map_or_else(Vec::new, |days| self.filters(fields, days, days))
    }

    /// What keeps the items from the start of one period to the end of another. The first and last years have open ends.
    pub(crate) fn filters(&self, fields: &Fields, first: Days, last: Days) -> Vec<ActiveFilter> {
        let start =
            Some(first).filter(|days| days.first > Days::of_year(*Days::YEARS.start()).first);
        let bounds = [(Operator::Ge, start), (Operator::Lt, last.next())];
        let filters = bounds.into_iter().filter_map(|(operator, days)| {
            let day = days?.first;
            let text = match self.field.kind {
                ValueKind::Date => day.to_string(),
                // Where a change of the clocks skips midnight, this is the first moment after it.
                _ => match self.settings.time_zone.to_timestamp(day.into()) {
                    Ok(start) => time_value(TimeZone::UTC.to_datetime(start)).to_string(),
                    Err(_) => time_value(day.into()).to_string(),
                },
            };
            Some(ActiveFilter::own(
                fields,
                self.key(),
                &self.field,
                operator,
                text,
            ))
        });
        filters.collect()
    }
}
