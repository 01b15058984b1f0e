//! Paging by years, months and days.

use chrono::{DateTime, Utc};
use pagerkit::testing::Recording;
use pagerkit::{Config, ErrorKind, Page, Result, adapter, html};
use serde_json::json;

use crate::fixture::{pager, url};

#[derive(Debug, Clone, serde::Serialize, pagerkit::List)]
struct Event {
    #[list(unique, filter)]
    id: usize,
    #[list(sort)]
    at: Option<DateTime<Utc>>,
}

fn events(times: &[&str]) -> Vec<Event> {
    Vec::from_iter(times.iter().enumerate().map(|(id, time)| Event {
        id,
        at: format!("{time}:00Z").parse().ok(),
    }))
}

fn get(settings: &str, events: &[Event], url: &str) -> Result<Page<Event>> {
    Ok(pager(&format!("per_page = 2\n{settings}"))
        .paginate(adapter::listed(events), url)?
        .map(Event::clone))
}

/// The periods of a row that have items.
fn filled(page: &Page<Event>, row: usize) -> Vec<(&str, u64)> {
    let periods = page.listing().unwrap().periods()[row]
        .iter()
        .filter(|period| period.count() > 0);
    periods
        .map(|period| (period.name(), period.count()))
        .collect()
}

#[test]
fn days_follow_the_zone_s_clocks() {
    // Oslo's 30 March 2025 had 23 hours. São Paulo's 4 November 2018 began at 01:00.
    for (zone, times, period, days) in [
        (
            "Europe/Oslo",
            [
                "2025-03-29T22:59",
                "2025-03-29T23:00",
                "2025-03-30T21:59",
                "2025-03-30T22:00",
            ],
            "2025-03",
            ["2025-03-29", "2025-03-30", "2025-03-31"],
        ),
        (
            "America/Sao_Paulo",
            [
                "2018-11-04T02:59",
                "2018-11-04T03:00",
                "2018-11-05T01:59",
                "2018-11-05T02:00",
            ],
            "2018-11",
            ["2018-11-03", "2018-11-04", "2018-11-05"],
        ),
    ] {
        let settings = format!("calendar = {{ field = 'at', unit = 'day', time_zone = '{zone}' }}");
        let page = get(&settings, &events(&times), &format!("/?period={period}")).unwrap();
        assert_eq!(
            filled(&page, 2),
            Vec::from_iter(days.into_iter().zip([1, 2, 1]))
        );
    }
}

#[test]
fn every_year_that_has_items_is_found_in_few_counts() {
    let all = events(&[
        "0001-01-01T00:00",
        "1850-06-01T00:00",
        "2024-01-01T00:00",
        "2024-12-31T23:59",
        "9999-12-31T23:59",
        "never",
    ]);
    let page = get("calendar.field = 'at'", &all, "/").unwrap();
    assert_eq!(
        (filled(&page, 0), page.page_count()),
        (
            vec![("0001", 1), ("1850", 1), ("2024", 2), ("9999", 1)],
            Some(3)
        )
    );
    for year in ["0001", "9999"] {
        assert_eq!(
            get(
                "calendar = { field = 'at', time_zone = 'Asia/Tokyo' }",
                &all,
                &format!("/?period={year}")
            )
            .unwrap()
            .len(),
            1
        );
    }
    let mut source = Recording::new(adapter::listed(&all[2..4])).hide_len();
    pager("calendar.field = 'at'")
        .paginate(&mut source, "/")
        .unwrap();
    assert!(source.counts() < 30, "{}", source.counts());
}

#[test]
fn pages_lie_inside_a_period_and_links_keep_the_rest() {
    let all = events(&[
        "2025-03-01T00:00",
        "2025-03-02T00:00",
        "2025-04-01T00:00",
        "2025-03-03T00:00",
        "2025-03-04T00:00",
        "2024-01-01T00:00",
    ]);
    for paging in ["numbered", "cursor"] {
        let settings = format!(
            "paging = '{paging}'\nurl.keep = []\ncalendar = {{ field = 'at', key = 'in' }}"
        );
        let first = get(&settings, &all, "/?in=2025-3&sort=-at&filter[id][gt]=0").unwrap();
        let second = get(&settings, &all, &url(first.next_link())).unwrap();
        assert_eq!(
            Vec::from_iter(first.iter().chain(&second).map(|event| event.id)),
            [4, 3, 1]
        );
        let calendar = &json!(second)["calendar"];
        let link = |period: &str| {
            format!(
                "/?sort=-at&filter[id][gt]=0{}&in={period}",
                if paging == "cursor" { "" } else { "&page=1" }
            )
        };
        assert_eq!(
            calendar["months"][3],
            json!({ "period": "2025-04", "count": 1, "selected": false, "link": link("2025-04") })
        );
        assert_eq!(
            calendar["months"][2],
            json!({ "period": "2025-03", "count": 3, "selected": true, "link": link("2025") })
        );
        assert_eq!(
            (&calendar["years"][1]["selected"], &calendar["days"]),
            (&json!(true), &json!([]))
        );
        let widget = html::nav(&second).calendar().to_string();
        assert!(
            widget.matches("<a ").count() == 4 && widget.matches("aria-current").count() == 2,
            "{widget}"
        );
    }
}

#[test]
fn a_bad_period_or_setting_names_its_cause() {
    for period in [
        "25-03",
        "2025-13",
        "2025-03-01",
        "0000",
        "2025-",
        "+2025x",
        "99999",
    ] {
        let error = get("calendar.field = 'at'", &[], &format!("/?period={period}")).unwrap_err();
        assert!(
            error
                .to_string()
                .starts_with("period: expected a period such as 2025 or 2025-03, not"),
            "{error}"
        );
    }
    for settings in [
        "calendar.field = 'id'",
        "calendar = { field = 'at', key = 'page' }",
    ] {
        assert_eq!(
            get(settings, &[], "/").unwrap_err().kind(),
            ErrorKind::Config
        );
    }
    assert_eq!(
        pager("calendar.field = 'at'")
            .paginate(vec![1], "/")
            .unwrap_err()
            .kind(),
        ErrorKind::Config
    );
    let error =
        toml::from_str::<Config>("pagers.a.calendar = { field = 'at', time_zone = 'Oslo' }")
            .unwrap_err();
    assert!(
        error
            .to_string()
            .contains(r#"time_zone: "Oslo" is no IANA time zone"#),
        "{error}"
    );
}
