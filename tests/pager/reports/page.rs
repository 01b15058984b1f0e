use pagerkit::html::Markup;
use pagerkit::report::{Block, Column, Group, GroupStyle, Report, Source, Viewer};
use serde_json::json;

use super::{defined, get, sales, select};

#[test]
fn columns_are_formatted_linked_and_drawn() {
    let report = defined(
        r#"columns = [
            { key = "id", hidden = true },
            { key = "city", label = "Town", class = "wide", link = "/towns/{city}?id={id}" },
            { key = "day", format = { type = "date", pattern = "%d.%m.%Y" }, sortable = false },
            { key = "total", format = { type = "money", symbol = "$" } },
        ]"#,
    );
    let html = get(&report, "");
    assert_eq!(
        select(&html, "tbody tr", "")[..4],
        [
            "Oslo|05.01.2024|$1,234.50",
            "Oslo|05.02.2024|$0.13",
            "Bergen|05.01.2025|-$3.00",
            "<b>Lima & \"co\"|05.02.2025|$4.00"
        ]
    );
    assert_eq!(
        select(&html, "td.wide a", "href")[4],
        "/towns/..%2Fx%3Fy?id=5"
    );
    assert_eq!(
        select(&html, "th a", "href"),
        ["/r?sort=city", "/r?sort=total"]
    );
    assert!(select(&html, "b", "").is_empty());

    let drawn = Column::new("both").draw(|row| format!("{}<{}", row["land"], row["id"]));
    let bold = Column::new("id").draw(|row| Markup::trusted(format!("<b>{}</b>", row["id"])));
    let report = Report::new().columns([Column::new("land").hidden(true), drawn, bold]);
    assert_eq!(
        select(&get(&report, "per_page=1"), "td:first-child, td b", ""),
        ["no<1", "1"]
    );
    assert!(get(&report, "format=text").contains("pe<4   4"));

    let german = defined("lang = 'de'\ncolumns = [{ key = 'total', format = 'percent' }]");
    assert_eq!(
        select(&get(&german, "per_page=1"), "summary, td", ""),
        ["Filter", "123.450,0%"]
    );
}

#[test]
fn a_value_cannot_make_a_link_run_a_script() {
    let source = Source::adapter(|| {
        Ok(vec![
            json!({ "url": "javascript:alert(1)", "kind": "javascript" }),
            json!({ "url": "https://a.invalid/?b=c", "kind": "https" }),
        ])
    });
    let report = Report::new().columns([
        Column::new("url").link("{url}"),
        Column::new("kind").link("{kind}://x"),
    ]);
    let view = report.view(&source, "/", &Viewer::new()).unwrap();
    assert_eq!(
        select(view.block(Block::Table), "td a", "href"),
        ["https://a.invalid/?b=c", "https://x"]
    );
}

#[test]
fn all_state_is_in_links_and_forms() {
    let report = defined(
        "per_page = 2\nrow_classes = ['a', 'a', 'a', 'b']\ncolumns = ['id', { key = 'land', filters = ['in'] }, { key = 'day', filters = ['range'] }]",
    );
    let html = get(
        &report,
        "x=1&filter[day][ge]=&filter[day][le]=2025-02-05&sort=day&page=2",
    );
    let kept = "/r?x=1&filter[day][le]=2025-02-05";
    assert_eq!(select(&html, "tbody tr", "class"), ["a", "b"]);
    assert_eq!(
        select(&html, ".pk-summary, .pk-sorted", ""),
        ["Results 3 to 4 of 4 (Page 2 of 2)", "Sorted by Day\u{a0}↑"]
    );
    assert_eq!(
        select(&html, "[aria-sort] a, [href*=csv], a[rel=prev]", "href"),
        [
            "&sort=day&format=csv",
            "&sort=day&format=csv&csv=excel",
            "&sort=day&format=csv&csv=exact",
            "&sort=-day",
            "&sort=day&page=1"
        ]
        .map(|end| format!("{kept}{end}"))
    );
    assert_eq!(
        select(&html, ".pk-filters [name]", "name"),
        [
            "x",
            "sort",
            "filter[land][in]",
            "filter[day][ge]",
            "filter[day][le]"
        ]
    );
    assert_eq!(select(&html, "option", ""), ["no", "pe"]);
    assert_eq!(
        select(
            &get(&report, "filter[day][le]=2024-02-05"),
            "td:first-child",
            ""
        ),
        ["1", "2"]
    );
    assert_eq!(
        select(
            &get(&report, "filter[land][in]=se"),
            ".pk-empty, nav, option[selected]",
            ""
        ),
        ["se", "There are no rows to show."]
    );
    assert_eq!(
        select(&get(&report.paged(false), "per_page=1"), "tbody tr", "").len(),
        5
    );
}

#[test]
fn a_refusal_names_its_cause_beside_the_form() {
    let report = defined(
        "columns = [{ key = 'id', hidden = true }, { key = 'city', filters = ['eq'] }, { key = 'total', sortable = false }]\nexport = false",
    );
    for (query, reason) in [
        (
            "filter[total][gt]=<i>",
            r#"filter[total][gt]: expected a number, not "<i>""#,
        ),
        (
            "filter[cty]=a",
            r#"filter[cty]: unknown field "cty"; did you mean "city"?"#,
        ),
        (
            "filter[id]=1",
            r#"filter[id]: unknown field "id"; expected one of "city", "total""#,
        ),
        (
            "filter[city][lt]=a",
            r#"filter[city][lt]: unknown operator "lt"; expected one of "eq""#,
        ),
        (
            "sort=total",
            r#"sort: cannot sort by "total"; the keys are "city""#,
        ),
        ("group=city", "group: this report has no builder"),
        (
            "cursor=",
            "cursor: the source has no unique key, so a cursor could lose or repeat rows; use page",
        ),
    ] {
        let view = report
            .view(&sales(), &format!("/?{query}"), &Viewer::new())
            .unwrap();
        assert_eq!(
            (view.status(), select(&view.to_string(), "[role=alert]", "")),
            (400, vec![format!("{reason} |Start again")])
        );
        assert!(view.block(Block::Form).contains("<form"));
    }
    assert_eq!(
        select(
            &get(&report, "filter[total][gt]=<i>"),
            "[aria-invalid]",
            "value"
        ),
        ["<i>"]
    );
    let export = report
        .write(&sales(), "/?format=csv", &Viewer::new(), Vec::new())
        .unwrap_err();
    assert_eq!(
        (
            export.to_string().as_str(),
            get(&report, "").contains("csv")
        ),
        ("format: this report cannot be exported", false)
    );
}

#[test]
fn a_hidden_column_does_what_it_is_declared_to() {
    let report = defined(
        "columns = ['city', { key = 'id', hidden = true, sortable = true, export = true, filters = ['lt'] }]",
    );
    assert_eq!(
        get(&report, "filter[id][lt]=3&sort=-id&format=csv"),
        "city,id\r\nOslo,2\r\nOslo,1\r\n"
    );
    assert!(get(&report, "format=json").starts_with(r#"{"items":[{"city":"Oslo"},"#));
}

fn grouped(outer: GroupStyle, inner: GroupStyle) -> Report {
    let columns = [
        "id".into(),
        "city".into(),
        "land".into(),
        Column::new("total").aggregate("sum"),
    ];
    Report::new().columns(columns).groups([
        Group::new("land").style(outer),
        Group::new("city").style(inner),
    ])
}

#[test]
fn every_line_fills_the_table_in_each_mix_of_styles() {
    let styles = [GroupStyle::Heading, GroupStyle::Span, GroupStyle::Blank];
    for (outer, inner, page) in styles.iter().flat_map(|outer| {
        styles
            .iter()
            .flat_map(move |inner| (1..=2).map(move |page| (outer, inner, page)))
    }) {
        let html = get(&grouped(*outer, *inner), &format!("per_page=3&page={page}"));
        let (width, mut spans) = (select(&html, "thead th", "").len(), Vec::new());
        let document = scraper::Html::parse_document(&html);
        for row in document.select(&scraper::Selector::parse("tr").unwrap()) {
            let size = |cell: scraper::ElementRef, name| {
                cell.attr(name)
                    .map_or(1, |size| size.parse::<usize>().unwrap())
            };
            spans.extend(
                row.child_elements()
                    .flat_map(|cell| vec![size(cell, "rowspan"); size(cell, "colspan")]),
            );
            assert_eq!(
                spans.len(),
                width,
                "{outer:?} {inner:?} {page}: {}",
                row.html()
            );
            spans = spans
                .iter()
                .map(|left| left - 1)
                .filter(|left| *left > 0)
                .collect();
        }
        assert!(spans.is_empty());
    }
    let html = get(
        &grouped(GroupStyle::Span, GroupStyle::Blank),
        "filter[land]=no&sort=-id",
    );
    assert_eq!(
        select(&html, "tbody tr", "class"),
        [
            "",
            "pk-foot pk-level-2",
            "",
            "",
            "pk-foot pk-level-2",
            "pk-foot pk-level-1"
        ]
    );
    assert_eq!(
        select(&html, "tbody tr:not([class])", ""),
        ["no|Bergen|3|-3", "Oslo|2|0.125", "1|1234.5"]
    );
}

#[test]
fn text_has_the_same_groups() {
    let wanted = "\
City          Id     Total
------------  --  --------
Land: no (continued)
Oslo           1    1234.5
               2     0.125
  Subtotal: Oslo  1234.625
Subtotal: no      1231.625
============  ==  ========
Total             1231.625

Results 2 to 3 of 3 (Page 2 of 2)
";
    let report = grouped(GroupStyle::Heading, GroupStyle::Blank).pager(
        toml::from_str::<pagerkit::Config>(
            "pagers.a.strategy = { type = 'sizes', first = [1, 2] }",
        )
        .map(pagerkit::Pagers::from)
        .unwrap()
        .default_pager()
        .clone(),
    );
    assert_eq!(get(&report, "filter[land]=no&page=2&format=text"), wanted);
    let hostile = Source::adapter(|| Ok(vec![json!({ "a": "\u{1b}[2J\r\n\u{9b}\u{202e}" })]));
    let mut text = Vec::new();
    Report::new()
        .write(&hostile, "/?format=text", &Viewer::new(), &mut text)
        .unwrap();
    assert!(String::from_utf8(text).unwrap().contains("␛[2J␍␊��"));
}

#[test]
fn a_view_is_a_document_a_fragment_or_blocks() {
    let report = defined(
        "title = 'A <b>'\nheader = { markup = '<i>top</i>' }\nfooter = '<end>'\nstylesheet = '/own.css'\nlang = 'ar'\nwords.export = 'Get'",
    );
    let view = report.view(&sales(), "/", &Viewer::new()).unwrap();
    assert_eq!(
        select(
            &view.document(),
            "title, h1, i, .pk-links span, .pk-footer",
            ""
        ),
        ["A <b>", "A <b>", "top", "Get", "<end>"]
    );
    assert_eq!(
        (
            select(&view.document(), "link", "href"),
            select(&view.document(), "html", "dir")
        ),
        (vec!["/own.css".into()], vec!["rtl".into()])
    );
    assert!(
        view.to_string()
            .starts_with(r#"<div class="pk-report" lang="ar" dir="rtl">"#)
    );
    let blocks = serde_json::to_value(&view).unwrap();
    assert_eq!(
        (&blocks["table"], &blocks["go_to"]),
        (&json!(view.block(Block::Table)), &json!(""))
    );
}

#[test]
fn a_report_with_a_key_has_bookmarks_and_one_without_has_numbers() {
    let pager = pagerkit::Pager::builder()
        .per_page(2)
        .bookmarks(true)
        .build()
        .unwrap();
    let json = |report: &Report, query: &str| -> serde_json::Value {
        serde_json::from_str(&get(report, &format!("format=json&{query}"))).unwrap()
    };
    let keyed = Report::new().key(["id"]).pager(pager.clone());
    let first = json(&keyed, "sort=-city");
    let (_, next) = first["links"]["next"]
        .as_str()
        .unwrap()
        .split_once('?')
        .unwrap();
    assert!(next.contains("&page=2&at="), "{next}");
    assert_eq!(
        json(&keyed, next)["items"],
        json(&keyed, "sort=-city&page=2")["items"]
    );
    assert!(
        json(&Report::new().pager(pager), "")["links"]["next"]
            .as_str()
            .unwrap()
            .ends_with("page=2")
    );
}

#[test]
fn a_view_has_the_direction_of_its_language() {
    for (lang, dir) in [("en", "ltr"), ("ar", "rtl"), ("he", "rtl")] {
        let report = defined(&format!("lang = '{lang}'"));
        let view = report.view(&sales(), "/", &Viewer::new()).unwrap();
        assert_eq!((view.lang(), view.dir()), (lang, dir));
        assert_eq!(report.empty_view().dir(), dir);
    }
}

#[test]
fn sorted_columns_have_the_pager_s_icons() {
    let style = pagerkit::html::Style::new().sort_icons("<up>", Markup::trusted("<i>down</i>"));
    let report = Report::new().pager(pagerkit::Pager::builder().with(style).build().unwrap());
    let descending = get(&report, "sort=-city");
    assert_eq!(
        select(&descending, "th i, .pk-sorted i", ""),
        ["down", "down"]
    );
    let ascending = get(&report, "sort=city");
    assert_eq!(ascending.matches("&lt;up&gt;").count(), 2);
}
