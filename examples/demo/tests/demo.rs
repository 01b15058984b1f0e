//! The demo's binary, over HTTP.

use std::collections::BTreeSet;
use std::net::TcpListener;
use std::process::Command;

use pagerkit_system_tests::{Server, select};

fn demo(arguments: &[&str]) -> Server {
    Server::listening(Command::new(env!("CARGO_BIN_EXE_pagerkit-demo")).args(arguments))
}

#[test]
fn following_next_gives_each_airport_once() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    let (mut ids, mut next) = (Vec::new(), Some("/api/airports".to_owned()));
    while let Some(url) = next {
        let page = demo.json(&url);
        let items = page["items"].as_array().unwrap();
        ids.extend(items.iter().map(|airport| airport["id"].as_u64().unwrap()));
        next = page["links"]["next"].as_str().map(str::to_owned);
    }
    assert_eq!(
        (ids.len(), BTreeSet::from_iter(&ids).len()),
        (18_776, 18_776)
    );
}

#[test]
#[ignore = "needs Python with requests"]
fn a_stock_client_walks_the_api_by_its_link_header() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let url = format!(
        "{}/api/airports?sort=-elevation,name&per_page=1000",
        demo.origin
    );
    let output = std::process::Command::new(python)
        .args(["walk.py", &url])
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "18776 airports, 18776 distinct\n",
        "{output:?}"
    );
}

#[test]
fn the_million_rows_are_the_same_with_and_without_landmarks() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    let rows = |url: &str| demo.get(url).split_once("<tbody>").unwrap().1.to_owned();
    let by_offset = rows("/million?by=offset&page=77777");
    assert_eq!(by_offset.matches("<tr").count(), 10);
    assert!((0..3).all(|_| rows("/million?page=77777") == by_offset));
}

#[test]
fn under_the_writer_bookmarks_follow_on_and_offsets_do_not() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    let first_code = |html: &str| -> i32 { select(html, "tbody td", "")[0][2..].parse().unwrap() };
    let next = |html: &str| select(html, "link[rel=next]", "href").remove(0);
    let pages = ["/million?page=500", "/million?by=offset&page=500"].map(|url| demo.get(url));
    let switch = ureq::post(format!("{}/million", demo.origin))
        .config()
        .proxy(None)
        .build();
    switch.send_form([("write", "true")]).unwrap();
    let has_written = |_| first_code(&demo.get("/million")) < 1_000_000;
    assert!((0..10_000).any(has_written));
    let [by_bookmark, by_offset] =
        pages.map(|html| first_code(&demo.get(&next(&html))) - first_code(&html));
    assert!(
        by_bookmark == 10 && by_offset < 10,
        "{by_bookmark} and {by_offset}"
    );
}

#[test]
fn a_search_is_text_in_the_query_and_in_the_page() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    assert_eq!(
        demo.json("/api/airports?q=changi+airport")["items"][0]["iata"],
        "SIN"
    );
    assert_eq!(demo.json("/api/airports?q=%25")["page"]["total"], 0);
    assert!(demo.get("/?q=field").contains("page=2"));
    assert!(!demo.get("/?q=%22%3E%3Cb%3Ex").contains("<b>x"));
}

#[test]
fn the_api_filters_searches_and_counts() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    let total = |query: &str| {
        demo.json(&format!("/api/airports?{query}"))["page"]["total"]
            .as_u64()
            .unwrap()
    };
    let oslo = demo.json("/api/airports?q=oslo&facet=country");
    let norway = &oslo["facets"]["country"]["values"][0];
    assert_eq!(norway["value"], "NO");
    assert_eq!(
        demo.json(norway["link"].as_str().unwrap())["page"]["total"],
        norway["count"]
    );
    assert_eq!(
        total("filter[country]=NO") + total("filter[country][ne]=NO"),
        18_776
    );
    for spellings in [
        ["%C3%AEle", "ILE"],
        ["S%C3%83O+paulo", "Sao+Paulo"],
        ["Z%C3%BCrich", "zurich"],
    ] {
        let [one, other] = spellings.map(|text| total(&format!("q={text}")));
        assert!(one > 0 && one == other, "{spellings:?}");
    }
}

#[test]
fn heights_are_true() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    let first = |query: &str| demo.json(&format!("/api/airports?{query}"))["items"][0].clone();
    assert_eq!(first("sort=-elevation")["iata"], "DCY");
    for (code, feet) in [("CIA", 400..450), ("EIN", 50..100), ("LPB", 13_300..13_400)] {
        let height = first(&format!("filter[iata]={code}"))["elevation_ft"].as_i64();
        assert!(feet.contains(&height.unwrap()), "{code}");
    }
}

#[test]
fn a_taken_default_port_gives_way_to_a_free_one() {
    // If this fails, something else has the port, which serves as well.
    let _taken = TcpListener::bind("127.0.0.1:3000");
    let demo = demo(&[]);
    assert!(demo.origin.starts_with("http://127.0.0.1:") && !demo.origin.ends_with(":3000"));
}

#[test]
fn htmx_gets_a_fragment_unless_it_restores_history() {
    let demo = demo(&["--listen", "127.0.0.1:0"]);
    for (restores, is_whole) in [("false", false), ("true", true)] {
        let request =
            ureq::get(format!("{}/two?north=2", demo.origin)).header("HX-Request", "true");
        let request = request.header("HX-History-Restore-Request", restores);
        let mut response = request.config().proxy(None).build().call().unwrap();
        assert!(
            response.headers()["vary"]
                .to_str()
                .unwrap()
                .starts_with("HX-Request")
        );
        assert_eq!(
            response
                .body_mut()
                .read_to_string()
                .unwrap()
                .contains("<head>"),
            is_whole
        );
    }
}
