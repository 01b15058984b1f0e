//! Each screen, over HTTP.

use std::process::Command;

use pagerkit_system_tests::{Server, select};

fn check(library: &str, code: &str) {
    let lines = code
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with("//"));
    assert!(lines.count() <= 40);

    let app = Server::listening(Command::new(env!("CARGO_BIN_EXE_pagerkit-lists")).arg(library));
    let page = app.json("/api/orders?q=%C3%A5rhus&filter[paid]=false&facet=paid&sort=customer");
    assert_eq!(page["page"]["total"], 250);
    assert_eq!(page["items"][0]["customer"], "Shop 1");
    assert_eq!(page["facets"]["paid"]["values"][0]["count"], 250);

    let html = app.get("/?page=100&filter[placed_on][ge]=2025-01-02");
    assert_eq!(
        select(&html, "legend", ""),
        ["Customer", "City", "Placed on", "Total", "Paid"]
    );
    assert_eq!(select(&html, "tbody tr", "").len(), 25);
    assert_eq!(select(&html, "[aria-labelledby] bdi", "").len(), 6);

    let api = app.json("/openapi.json");
    let parameters = api["paths"]["/api/orders"]["get"]["parameters"]
        .as_array()
        .unwrap();
    let from = parameters
        .iter()
        .find(|parameter| parameter["name"] == "filter[placed_on][ge]");
    assert_eq!(from.unwrap()["schema"]["format"], "date");
    assert!(api["components"]["schemas"]["Order"].is_object());
}

#[test]
fn the_screen_on_diesel_is_whole_and_at_most_forty_lines() {
    check("diesel", include_str!("../src/with_diesel.rs"));
}

#[test]
#[cfg(feature = "sqlx")]
fn the_screen_on_sqlx_is_whole_and_at_most_forty_lines() {
    check("sqlx", include_str!("../src/with_sqlx.rs"));
}
