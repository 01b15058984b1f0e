//! `around`, and the cursors for polling.

use pagerkit::ErrorKind;
use pagerkit::report::{Report, Source};
use pagerkit_system_tests::select;
use serde_json::json;

use crate::database::{Client, Database};

pub fn a_row_is_found_by_its_key_as_that_is_shown(database: &Database) {
    let row = |n: u32| {
        (
            format!("2025-03-{:02}", 1 + n / 3),
            ["a", "b c", "d"][n as usize % 3],
            n * 7 % 5,
        )
    };
    let values = Vec::from_iter(
        (0..30)
            .map(row)
            .map(|(day, code, size)| format!("('{day}', '{code}', {size})")),
    );
    database.run(&format!(
        "CREATE TABLE shifts (day DATE, code VARCHAR(9), size INTEGER, PRIMARY KEY (day, code)); INSERT INTO shifts VALUES {}",
        values.join(", ")
    ));
    let in_memory = Source::adapter(move || {
        Ok(Vec::from_iter((0..30).map(row).map(
            |(day, code, size)| json!({ "day": day, "code": code, "size": size }),
        )))
    });
    let clients = [
        Client::new(
            &database.source,
            Report::table("shifts").per_page(4).around(true),
        ),
        Client::new(
            &in_memory,
            Report::new().key(["day", "code"]).per_page(4).around(true),
        ),
    ];
    let around = "around=2025-03-06&around=b+c";
    for (client, query) in clients.iter().flat_map(|client| {
        ["", "sort=-size", "sort=code,-day&filter[size][gt]=0"].map(|query| (client, query))
    }) {
        let all = client.items(query);
        let at = all
            .iter()
            .position(|item| item["day"] == "2025-03-06" && item["code"] == "b c")
            .unwrap();
        let page = client.json(&format!("{query}&{around}"));
        assert_eq!(
            (&page["page"]["number"], &page["items"][at % 4]),
            (&json!(at / 4 + 1), &all[at]),
            "{query}"
        );

        let page = client.json(&format!("{query}&{around}&cursor="));
        assert_eq!(page["items"], json!(all[at - 1..at + 3]), "{query}");
        let earlier = client.json(&format!(
            "{query}&cursor={}",
            page["page"]["start_cursor"].as_str().unwrap()
        ));
        assert_eq!(
            earlier["items"].as_array().unwrap().last(),
            Some(&all[at - 2])
        );

        let html = client.get(&format!("{query}&{around}")).unwrap();
        assert_eq!(
            select(&html, "tr[aria-current] td", "")[..],
            select(&html, &format!("tbody tr:nth-child({}) td", at % 4 + 1), "")
        );
        assert!(!html.contains("around=") && !html.contains(r#"name="around""#));
    }
    let client = &clients[0];
    let error = client
        .get(&format!("{around}&filter[size]=99&format=json"))
        .unwrap_err();
    assert_eq!(
        (error.kind(), &*error.to_string()),
        (
            ErrorKind::NoSuchItem,
            r#"no row here has the key "2025-03-06", "b c""#
        )
    );
    assert!(
        client
            .refusal("around=x&around=a")
            .starts_with("around: expected a date")
    );
    assert_eq!(
        client.refusal("around=x"),
        "around: give one value for each column of the key, which has 2"
    );
    let unasked = Client::new(&database.source, Report::table("shifts").per_page(4)).json(around);
    assert!(
        unasked["page"]["number"] == 1
            && unasked["links"]["next"].as_str().unwrap().contains(around)
    );
}
