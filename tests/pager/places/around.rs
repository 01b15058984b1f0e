//! The page that holds an item, and its neighbours.

use pagerkit::adapter::{self, Sort};
use pagerkit::testing::{Call, Recording};
use pagerkit::{ErrorKind, Pager, ReceivedPage, Request, Total, html};
use proptest::prelude::*;
use serde_json::json;

use super::only_seeks;
use crate::fixture::{pager, rows, seeded, sort, sorted_page, url};
use crate::lists::{get, teas};

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_numbered_pager_gives_the_one_page_that_has_the_item(
        settings in prop::sample::select(vec![
            "", "merge = 3", "bookmarks = true", "url.unit = 'offset'", "count = 'none'", "redirect = true\nurl.mode = 'path'",
            "strategy = { type = 'balanced' }", "strategy = { type = 'sizes', first = [2, 9] }", "merge = 3\nbookmarks = true",
        ]),
        order in prop::sample::select(vec!["rank", "-rank,id", "-id"]),
        (total, id) in (1..40_u32).prop_flat_map(|total| (Just(total), 1..=total)),
        hides_len in any::<bool>(),
    ) {
        let (pager, rows) = (pager(&format!("per_page = 5\n{settings}")), rows(total));
        let get = |request: Request| {
            let source = Recording::new(adapter::sorted(&rows, &sort()));
            pager.paginate(if hides_len { source.hide_len() } else { source }, request).unwrap().map(|row| row.0)
        };
        let start = Request::from(format!("/rows?sort={order}"));
        let (page, mut own) = (get(start.clone().around(id)), get(start));
        while !own.items().contains(&id) {
            own = get(url(own.next_link()).into());
        }
        prop_assert_eq!((page.number(), page.items(), page.has_next()), (own.number(), own.items(), own.has_next()));
        prop_assert_eq!(page.items()[page.around_index().unwrap()], id);
        prop_assert_eq!(get(page.self_link().url().into()).into_items(), own.into_items());
    }
}

#[test]
fn it_takes_one_count_and_no_offset_or_with_landmarks_no_count() {
    let (rows, request) = (
        rows(3000),
        Request::new().sort("rank").identity("rows").around(2998),
    );
    let calls = |pager: &Pager| {
        let mut source = Recording::new(adapter::sorted(&rows, &sort())).hide_len();
        let page = pager.paginate(&mut source, &request).unwrap();
        assert_eq!(
            (page.number(), page.items()[page.around_index().unwrap()].0),
            (Some(100), 2998)
        );
        assert!(
            source
                .calls()
                .iter()
                .all(|call| !matches!(call, Call::Fetch(_))
                    && !matches!(call, Call::Seek(window) if window.offset() > 0))
        );
        source
            .calls()
            .iter()
            .filter(|call| **call == Call::CountSeek)
            .count()
    };
    assert_eq!(calls(&pager("per_page = 10")), 1);
    for more in ["", "bookmarks = true"] {
        let marked = pager(&format!(
            "per_page = 10\nlandmarks.every = 300\ncache.scope = 'test'\n{more}"
        ));
        assert_eq!(calls(&marked), 1);
        marked
            .warm(
                Recording::new(adapter::sorted(&rows, &sort())).hide_len(),
                Request::new().sort("rank").identity("rows"),
            )
            .unwrap();
        assert_eq!(calls(&marked), 0);
    }
}

#[test]
fn a_source_that_can_only_seek_finds_an_item_in_the_order_of_its_unique_key() {
    let source = || only_seeks(|| rows(300).into_iter().filter(|row| row.0 != 7).collect());
    for id in [1, 6, 8, 129, 300] {
        let page = pager("per_page = 10")
            .paginate(source(), Request::new().sort("-id").around(id))
            .unwrap();
        let offset = 300 - id - u32::from(id < 7);
        assert_eq!(
            (page.number(), page.around_index()),
            (Some(u64::from(offset) / 10 + 1), Some(offset as usize % 10))
        );
    }
    let kind = |request: Request| {
        Pager::default()
            .paginate(source(), request)
            .unwrap_err()
            .kind()
    };
    assert_eq!(
        [0, 7, 301].map(|id| kind(Request::new().around(id))),
        [ErrorKind::NoSuchItem; 3]
    );
    assert_eq!(
        kind(Request::new().sort("rank").around(1)),
        ErrorKind::Config
    );
    assert_eq!(
        pager("per_page = 2\npaging = 'cursor'")
            .paginate(source(), Request::new().start_from(7))
            .unwrap()
            .items(),
        [8, 9]
    );
}

#[test]
fn the_parameters_are_the_application_s_until_they_are_asked_for_and_then_are_in_no_link() {
    let page = sorted_page(&pager("per_page = 5"), &rows(30), "/?around=17&from=9").unwrap();
    assert_eq!(url(page.next_link()), "/?around=17&from=9&page=2");
    let asked = pager("per_page = 5\nurl = { around_key = 'id', start_from_key = 'from' }");
    for (query, number) in [
        ("id=17&page=1", 4),
        ("id=+17+", 4),
        ("from=9", 2),
        ("id=&from=&page=3", 3),
    ] {
        let page = sorted_page(&asked, &rows(30), format!("/?x=1&{query}")).unwrap();
        assert_eq!(page.self_link().url(), format!("/?x=1&page={number}"));
    }
    assert_eq!(
        sorted_page(&asked, &rows(30), Request::from("/?id=17").page(2))
            .unwrap()
            .number(),
        Some(2)
    );
    let page = get(&pager("per_page = 2"), "/?around=2&filter[kind]=green").unwrap();
    assert_eq!(
        (page.number(), page.first_link().url().contains("around")),
        (Some(2), false)
    );
    assert_eq!(
        get(
            &pager("per_page = 2"),
            Request::new().around_item(&teas()[1])
        )
        .unwrap()
        .number(),
        Some(3)
    );
}

#[test]
fn a_start_that_cannot_be_read_says_so() {
    let asked = pager("url.start_from_key = 'from'");
    let errors = [
        get(&asked, "/?sort=unitPrice&from=x").unwrap_err(),
        sorted_page(&asked, &rows(3), "/?from=x").unwrap_err(),
    ];
    assert_eq!(
        errors.map(|error| error.to_string()),
        [
            r#"from: for the sort key "unitPrice", expected a number, not "x""#,
            r#"from: cannot read "x" as a value of the sort key "id""#,
        ]
    );
}

#[test]
fn what_cannot_be_found_is_refused_with_its_cause() {
    let asked = pager("per_page = 5\nmax_items = 20\nurl.around_key = 'around'");
    let long = "1".repeat(2001);
    for (value, status, message) in [
        ("31", 404, r#"around: no item here has the key "31""#),
        (
            "21",
            404,
            "around: the item lies past the first 20, which are all that have pages",
        ),
        (
            "x",
            400,
            r#"around: cannot read "x" as a value of the unique key "id""#,
        ),
        (
            "1&around=2",
            400,
            r#"around: give one value for each part of the unique key: "id""#,
        ),
        (
            "%00",
            400,
            "around: a value can have at most 2000 bytes, and no NUL character",
        ),
        (
            &long,
            400,
            "around: a value can have at most 2000 bytes, and no NUL character",
        ),
    ] {
        let error = sorted_page(&asked, &rows(30), format!("/?around={value}")).unwrap_err();
        assert_eq!(
            (error.problem().status(), &*error.to_string()),
            (status, message)
        );
        assert_eq!(
            json!(error.problem())["code"] == "no_such_item",
            status == 404
        );
    }
    assert_eq!(
        asked.paginate(vec![1], "/?around=1").unwrap_err().kind(),
        ErrorKind::Config
    );
    assert_eq!(
        asked.paginate_slice(&[1], "/?around=1").unwrap_err().kind(),
        ErrorKind::Config
    );
}

#[test]
fn the_parts_of_a_key_go_in_the_order_of_their_declaration_and_a_day_starts_a_time() {
    type Pair = (String, chrono::DateTime<chrono::Utc>);
    let sort = Sort::new()
        .unique("name", |row: &Pair| row.0.clone())
        .unique("at", |row| row.1);
    let rows = [("a", 1), ("b", 1), ("a", 2), ("b", 3)].map(|(name, day)| {
        (
            name.to_owned(),
            format!("2025-03-0{day}T12:00:00Z").parse().unwrap(),
        )
    });
    let first = |request: Request| {
        pager("per_page = 1\npaging = 'cursor'")
            .paginate(adapter::sorted(&rows, &sort), request)
            .unwrap()
            .items()[0]
    };
    assert_eq!(
        first(
            Request::new()
                .sort("-at")
                .around("b")
                .around("2025-03-01T13:00:00+01:00")
        ),
        &rows[1]
    );
    assert_eq!(
        ["at", "-at"].map(|order| first(Request::new().sort(order).start_from("2025-03-02"))),
        [&rows[2]; 2]
    );
    assert_eq!(first(Request::new().sort("name").start_from("b")), &rows[1]);
}

#[test]
fn neighbours_keep_the_list_s_state_and_lead_back_to_the_marked_row() {
    let (teas, pager) = (
        teas(),
        pager("per_page = 2\nurl.keep = []\nurl.base = '/shop'"),
    );
    let list = get(&pager, "/teas?sort=-id&filter[kind]=green&page=2&other=1").unwrap();
    assert_eq!(
        list.item_url("/teas/4"),
        "/shop/teas/4?sort=-id&filter[kind]=green"
    );
    let near = |id: u32| {
        let request = Request::from(&list.item_url(&format!("/teas/{id}"))["/shop".len()..]);
        pager
            .neighbours(adapter::listed(&teas), request.around(id).with_position())
            .unwrap()
    };
    let found = near(4);
    assert_eq!(
        (found.prev(), found.next(), found.position(), found.total()),
        (
            Some(&&teas[4]),
            Some(&&teas[1]),
            Some(2),
            Some(Total::Exact(3))
        )
    );
    assert_eq!(json!(found)["next"]["name"], "Sencha");
    let widget = |id: u32, lang: &str| {
        html::neighbours(&near(id), "/teas", |tea| {
            format!("/teas/{}", json!(tea)["id"])
        })
        .lang(lang)
        .to_string()
    };
    let state = "?sort=-id&amp;filter[kind]=green";
    for part in [
        format!(r#"href="/shop/teas/5{state}" rel="prev""#),
        format!(r#"href="/shop/teas{state}&amp;around=4">Back to the list"#),
        ">2 of 3<".into(),
    ] {
        assert!(
            widget(4, "en").contains(&part),
            "{part} in {}",
            widget(4, "en")
        );
    }
    assert!(!widget(2, "de").contains(r#"rel="next""#) && widget(2, "de").contains("3 von 3"));

    let back = get(&pager, &found.list_url("/teas")["/shop".len()..]).unwrap();
    let table = html::nav(&back).table(back.iter()).to_string();
    assert!(
        table
            .split("<tr")
            .nth(3)
            .unwrap()
            .starts_with(r#" aria-current="true" class="pk-marked">"#),
        "{table}"
    );
    let received: ReceivedPage<serde_json::Value> = serde_json::from_value(json!(back)).unwrap();
    assert_eq!(
        (
            received.around_index(),
            received.total(),
            received.link("prev")
        ),
        (Some(1), Some(Total::Exact(3)), None)
    );
}
