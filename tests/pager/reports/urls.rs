//! A report obeys its pager's names, and each row can have a page.

use pagerkit::report::{Column, Report, Source, Viewer};
use pagerkit::url::UrlScheme;
use pagerkit::{Pager, PagingKind};

use super::{get, sales, select};

fn with(url: UrlScheme, paging: PagingKind) -> Report {
    let pager = Pager::builder()
        .per_page(2)
        .paging(paging)
        .url(url)
        .build()
        .unwrap();
    Report::new()
        .columns(["id"])
        .key(["id"])
        .pager(pager)
        .offer_builder(true)
}

#[test]
fn links_have_the_pager_s_names_and_saved_urls_still_open() {
    let report = with(
        UrlScheme::query().key("p").sort_key("by"),
        PagingKind::Numbered,
    );
    for query in ["by=-id&p=2", "sort=-id&page=2"] {
        let html = get(&report, query);
        assert_eq!(select(&html, "td", ""), ["3", "2"]);
        assert_eq!(
            select(&html, "th a, a[rel=next]", "href"),
            ["/r?by=id", "/r?by=-id&p=3"]
        );
    }
    // Beside its own, the usual names are another pager's.
    assert_eq!(
        select(&get(&report, "page=3&sort=x&p=1"), "th a", "href"),
        ["/r?page=3&sort=x&by=id"]
    );
    assert!(select(&get(&report, "by=x"), "[role=alert]", "")[0].starts_with("by: cannot sort"));
    let sent = report
        .view(&sales(), "/r?slot[sort][0][field]=id", &Viewer::new())
        .unwrap_err();
    assert_eq!(sent.nearest_url(), Some("/r?by=id"));

    let report = with(UrlScheme::query().key("after"), PagingKind::Cursor);
    let next = select(&get(&report, ""), "a[rel=next]", "href").remove(0);
    assert!(next.starts_with("/r?after="));
    for url in [&next, &next.replace("after=", "cursor="), "page=2"] {
        assert_eq!(select(&get(&report, url), "td", ""), ["3", "4"]);
    }
    // The builder has that name.
    let report = with(UrlScheme::query().key("limit"), PagingKind::Numbered);
    assert_eq!(
        select(&get(&report, "limit=3"), "a[rel=next]", "href"),
        ["/r?limit=3&page=2"]
    );
}

#[test]
fn sorting_can_keep_the_page_or_be_turned_off() {
    let report = with(
        UrlScheme::query().sort_keeps_position(true),
        PagingKind::Numbered,
    );
    assert_eq!(
        select(&get(&report, "page=2"), "th a", "href"),
        ["/r?page=2&sort=id"]
    );
    let fixed = report.sortable(false).sort("-id");
    assert_eq!(
        select(
            &get(&fixed, "builder=true"),
            "th a, [name^='slot[sort]'], td",
            ""
        ),
        ["5", "4"]
    );
    assert!(select(&get(&fixed, "group=id"), "th a", "").is_empty());
    let refused = fixed
        .write(
            &sales(),
            "/?format=json&sort=id",
            &Viewer::new(),
            Vec::new(),
        )
        .unwrap_err();
    assert_eq!(refused.to_string(), "sort: this report cannot be sorted");
}

#[test]
fn rows_can_be_grouped_by_a_function() {
    let parity = Column::new("parity")
        .compute(|row| ["even", "odd"][row["id"].as_i64().unwrap() as usize % 2]);
    let report = Report::new()
        .columns([parity, "id".into()])
        .groups(["parity"]);
    assert_eq!(
        select(&get(&report, "filter[id][lt]=4"), "tbody tr", ""),
        ["Parity: even", "2", "Parity: odd", "1", "3"]
    );
}

#[test]
fn a_row_s_page_leads_to_its_neighbours_in_the_list_s_order_and_back() {
    let report = Report::new()
        .key(["id"])
        .around(true)
        .offer_builder(true)
        .row_pages(|_| None);
    let link = select(
        &get(&report, "sort=-total&show=city&filter[land][null]=false"),
        "td a",
        "href",
    )
    .remove(1);
    let kept = "/r?sort=-total&show=city&filter[land][null]=false";
    assert_eq!(link, format!("{kept}&row=4"));
    let html = get(&report, &link);
    assert_eq!(
        select(&html, "dd", ""),
        ["4", "pe", "<b>Lima & \"co\"", "2025-02-05", "4"]
    );
    assert_eq!(
        select(&html, "nav a", "href"),
        ["around=4", "row=1", "row=2"].map(|end| format!("{kept}&{end}"))
    );
    assert_eq!(
        report
            .view(&sales(), "/?row=9", &Viewer::new())
            .unwrap_err()
            .problem()
            .status(),
        404
    );
    // Otherwise the name is the application's.
    assert_eq!(
        select(&get(&Report::new(), "row=4"), "tbody tr", "").len(),
        5
    );
}

#[test]
fn null_empty_text_line_breaks_and_long_texts_are_told_apart() {
    let long = "word ".repeat(400);
    let texts = [
        None,
        Some(String::new()),
        Some("a\nb".into()),
        Some(long.clone()),
    ];
    let source = Source::adapter(move || {
        Ok(Vec::from_iter(
            texts.iter().map(|text| serde_json::json!({ "text": text })),
        ))
    });
    let view = |url: &str| {
        Report::new()
            .offer_builder(true)
            .view(&source, url, &Viewer::new())
            .unwrap()
            .to_string()
    };
    assert_eq!(
        select(&view("/"), "td", "class"),
        ["pk-null", "pk-void", "pk-long pk-lines", "pk-long"]
    );
    assert_eq!(
        select(&view("/"), "td[title]", "title"),
        ["(none)", "(blank)"]
    );
    let folded = select(&view("/"), "td details", "").remove(0);
    assert_eq!(
        (folded.find('|'), folded.replace('|', "")),
        (Some(119), long)
    );
    assert_eq!(
        select(&view("/?pivot=text&filter[text][lt]=a"), "th", ""),
        ["(blank)", "Count"]
    );
}
