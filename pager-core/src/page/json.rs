//! The page JSON. Clients depend on these names.

use serde::{Serialize, Serializer};

use crate::{Link, Page, PageInfo, PageLink, Total};

#[derive(Serialize)]
struct PageJson<'a, T, F> {
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<&'a [T]>,
    page: NumbersJson<'a>,
    links: LinksJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    facets: Option<F>,
    #[cfg(feature = "calendar")]
    #[serde(skip_serializing_if = "Option::is_none")]
    calendar: Option<CalendarJson<'a>>,
}

#[cfg(feature = "calendar")]
#[derive(Serialize)]
struct CalendarJson<'a> {
    years: &'a [crate::list::Period],
    months: &'a [crate::list::Period],
    days: &'a [crate::list::Period],
}

#[cfg(feature = "calendar")]
impl<'a> CalendarJson<'a> {
    fn of(info: &'a PageInfo) -> Option<Self> {
        let rows = info.listing()?.periods();
        let [years, months, days] = [0, 1, 2].map(|at| rows.get(at).map_or(&[][..], Vec::as_slice));
        (!rows.is_empty()).then_some(Self {
            years,
            months,
            days,
        })
    }
}

#[derive(Serialize)]
struct NumbersJson<'a> {
    number: Option<u64>,
    per_page: u64,
    first_item: Option<u64>,
    last_item: Option<u64>,
    has_prev: bool,
    has_next: bool,
    out_of_bounds: bool,
    total: Option<u64>,
    total_kind: Option<&'static str>,
    page_count: Option<u64>,
    series: Option<Vec<Option<u64>>>,
    /// Only a cursor page has these four keys.
    #[serde(skip_serializing_if = "Option::is_none")]
    prev_cursor: Option<Option<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    next_cursor: Option<Option<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_cursor: Option<Option<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_cursor: Option<Option<&'a str>>,
    /// Only a page that was asked for an item has this.
    #[serde(skip_serializing_if = "Option::is_none")]
    around_index: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    section: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sections: Vec<SectionLink<'a>>,
}

#[derive(Serialize)]
struct SectionLink<'a> {
    label: Option<&'a str>,
    number: u64,
    url: PageLink<'a>,
}

impl<'a> SectionLink<'a> {
    fn new(url: PageLink<'a>) -> Self {
        let (label, number) = (url.section(), url.number());
        Self { label, number, url }
    }
}

#[derive(Serialize)]
struct LinksJson<'a> {
    first: Link<'a>,
    prev: Option<Link<'a>>,
    #[serde(rename = "self")]
    this: Link<'a>,
    next: Option<Link<'a>>,
    last: Option<Link<'a>>,
}

fn page_json<'a, T: Serialize>(items: Option<&'a [T]>, info: &'a PageInfo) -> impl Serialize {
    let mut series = Vec::new();
    info.visit_series(|slot| series.push(slot.map(|link| link.number())));
    let page = NumbersJson {
        number: info.number(),
        per_page: info.per_page(),
        first_item: info.first_item(),
        last_item: info.last_item(),
        has_prev: info.has_prev(),
        has_next: info.has_next(),
        out_of_bounds: info.is_out_of_bounds(),
        total: info.total().map(Total::value),
        total_kind: info.total().map(Total::kind),
        page_count: info.page_count(),
        series: info.number().map(|_| series),
        prev_cursor: info.cursor.as_ref().map(|_| info.prev_cursor()),
        next_cursor: info.cursor.as_ref().map(|_| info.next_cursor()),
        start_cursor: info.cursor.as_ref().map(|_| info.start_cursor()),
        end_cursor: info.cursor.as_ref().map(|_| info.end_cursor()),
        around_index: info.around_index(),
        section: info.section(),
        sections: info.sections().map(SectionLink::new).collect(),
    };
    let links = LinksJson {
        first: info.first_link(),
        prev: info.prev_link(),
        this: info.self_link(),
        next: info.next_link(),
        last: info.last_link(),
    };
    #[cfg(feature = "list")]
    let facets = info.listing().and_then(|listing| listing.facets_json());
    #[cfg(not(feature = "list"))]
    let facets: Option<()> = None;
    PageJson {
        items,
        page,
        links,
        facets,
        #[cfg(feature = "calendar")]
        calendar: CalendarJson::of(info),
    }
}

/// An object with `items`, `page` and `links`, and `facets` if a list was asked for any.
impl<T: Serialize, S: AsRef<[T]>> Serialize for Page<T, S> {
    fn serialize<Ser: Serializer>(&self, serializer: Ser) -> Result<Ser::Ok, Ser::Error> {
        page_json(Some(self.items()), self.info()).serialize(serializer)
    }
}

/// An object with `page` and `links`, to flatten into an envelope of your own.
impl Serialize for PageInfo {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        page_json::<()>(None, self).serialize(serializer)
    }
}

/// The URL, as a string.
impl Serialize for Link<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The URL, as a string.
impl Serialize for PageLink<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
