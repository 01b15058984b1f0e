//! Reports on an adapter. `system-tests` has those on databases.

mod builder;
mod config;
mod exports;
mod form;
mod mounted;
mod page;
mod search;
mod urls;

use pagerkit::report::{Report, Source, Viewer};
use scraper::{Html, Selector};
use serde::Serialize;

#[derive(Clone, Serialize)]
struct Sale {
    id: u32,
    land: Option<&'static str>,
    city: &'static str,
    day: &'static str,
    total: f64,
}

fn sales() -> Source {
    let rows = [
        (Some("no"), "Oslo", "2024-01-05", 1234.5),
        (Some("no"), "Oslo", "2024-02-05 23:59:59", 0.125),
        (Some("no"), "Bergen", "2025-01-05", -3.0),
        (Some("pe"), "<b>Lima & \"co\"", "2025-02-05", 4.0),
        (None, "../x?y", "2025-02-06", 5.0),
    ];
    Source::adapter(move || {
        Ok(Vec::from_iter((1..).zip(rows).map(
            |(id, (land, city, day, total))| Sale {
                id,
                land,
                city,
                day,
                total,
            },
        )))
    })
}

fn defined(toml: &str) -> Report {
    toml::from_str(toml).unwrap()
}

fn get(report: &Report, query: &str) -> String {
    let mut out = Vec::new();
    report
        .write(
            &sales(),
            &format!("/r?{}", query.trim_start_matches("/r?")),
            &Viewer::new(),
            &mut out,
        )
        .unwrap();
    String::from_utf8(out).unwrap()
}

/// An attribute of each match or, with none, its text.
fn select(html: &str, selector: &str, attribute: &str) -> Vec<String> {
    let found = |element: scraper::ElementRef| match attribute {
        "" => Vec::from_iter(element.text()).join("|"),
        _ => element.attr(attribute).unwrap_or_default().into(),
    };
    Html::parse_document(html)
        .select(&Selector::parse(selector).unwrap())
        .map(found)
        .collect()
}
