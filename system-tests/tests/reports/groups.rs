//! Groups and their figures.

use pagerkit::report::{Column, Group, Report, Value as Cell};
use pagerkit_system_tests::select;
use serde_json::{Value, json};

use crate::database::{Client, Database};
use crate::tables::{SHOP, case_blind, numbers};

pub fn figures_cover_whole_groups_at_any_page_size(database: &Database) {
    database.run(SHOP);
    let median = |values: &[Cell]| {
        let mut sorted = Vec::from_iter(values.iter().filter_map(Cell::as_f64));
        sorted.sort_by(f64::total_cmp);
        sorted[sorted.len() / 2].into()
    };
    let group = Group::new("land")
        .head("{land}: {count}")
        .foot("{min:price} to {max:price}, {avg:cost}");
    let columns = [
        "land".into(),
        "id".into(),
        Column::new("price").aggregate("sum"),
        Column::new("cost").aggregate("median"),
    ];
    let report = Report::table("sale")
        .columns(columns)
        .groups([group])
        .aggregate("median", median);
    let (no, pe, none) = (
        &[
            "no: 4",
            "7|7.70|4",
            "5|5.50|3",
            "3|3.30|2",
            "1|1.10|1",
            "1.10 to 7.70, 2.50|17.60|3",
        ][..],
        &["pe: 2", "6|6.60|3", "2|2.20|1", "2.20 to 6.60, 2.00|8.80|3"][..],
        &["(none): 1", "4|4.40|2", "4.40 to 4.40, 2.00|4.40|2"][..],
    );
    let total = &["Total|30.80|2"][..];
    let wanted = if database.flavor == "postgres" {
        [no, pe, none, total]
    } else {
        [none, no, pe, total]
    }
    .concat();
    for (size, paging, is_whole) in (1..=8).flat_map(|size| {
        [
            (size, "", false),
            (size, "&cursor=", false),
            (size, "", true),
        ]
    }) {
        let client = Client::new(&database.source, report.clone().whole_groups(is_whole));
        let mut lines: Vec<String> = Vec::new();
        for page in client.pages(&format!("sort=-price&per_page={size}{paging}"), "next") {
            let mut own = select(
                &client
                    .get(
                        &page["links"]["self"]
                            .as_str()
                            .unwrap()
                            .replace("json", "html"),
                    )
                    .unwrap(),
                "tbody tr, tfoot tr",
                "",
            );
            // A page that starts within a group repeats its head.
            if lines.last().is_some_and(|last| !last.contains(" to ")) {
                let head = lines.iter().rfind(|line| line.contains(':')).unwrap();
                assert_eq!(
                    (own.remove(0), is_whole),
                    (format!("{head} |(continued)"), false)
                );
            }
            lines.extend(own);
        }
        assert_eq!(lines, wanted, "{size}{paging}");
    }
}

pub fn decimals_sum_exactly(database: &Database) {
    numbers(database, 3000);
    database.run("CREATE TABLE line (id INTEGER PRIMARY KEY, price DECIMAL(12, 2), units INTEGER); INSERT INTO line SELECT n, 0.1, 3 FROM number; INSERT INTO line VALUES (-1, 1234567890.07, 1)");
    let client = Client::from_toml(
        &database.source,
        "table = 'line'\noffer_builder = true\ncolumns = ['price', { key = 'worth', sql = 'price * units' }]",
    );
    assert_eq!(
        client.json("show=sum:price,sum:worth")["items"],
        json!([{ "sum:price": "1234568190.07", "sum:worth": "1234568790.07" }])
    );
    assert_eq!(
        client.json("filter[price][glob]=*.10")["page"]["total"],
        3000
    );
    assert_eq!(client.json("filter[worth]=0.3")["page"]["total"], 3000);
    assert_eq!(
        client.json("group=worth&show=count&having[sum:price]=300")["items"],
        json!([{ "worth": "0.30", "count": 3000 }])
    );
}

pub fn groups_follow_the_collation(database: &Database) {
    let text = case_blind(database);
    database.run(&format!("CREATE TABLE t (id INTEGER PRIMARY KEY, word {text}); INSERT INTO t VALUES (1, 'a'), (2, 'A'), (3, 'b'), (4, 'a'), (5, 'B')"));
    let client = Client::new(&database.source, Report::table("t").groups(["word"]));
    let counts = |page: &Value| {
        Vec::from_iter(
            page["subtotals"]
                .as_array()
                .unwrap()
                .iter()
                .map(|group| group["figures"]["count"].clone()),
        )
    };
    assert_eq!(
        Vec::from_iter(client.pages("per_page=2", "next").iter().map(counts)),
        [vec![3], vec![3, 2], vec![2]]
    );
    assert_eq!(client.column("per_page=1", "id"), json!([1, 2, 4, 3, 5]));
    assert_eq!(
        client.column("filter[word][contains]=B", "id"),
        json!([3, 5])
    );
}

pub fn aggregates_are_declared_inferred_or_loaded(database: &Database) {
    database.run(
        r#"CREATE TABLE daily (id INTEGER PRIMARY KEY, site VARCHAR(9), hits_cnt INTEGER, ms_sum INTEGER, ms_avg INTEGER, ms_min INTEGER, ms_max INTEGER, ms_median INTEGER);
        INSERT INTO daily VALUES (1, 'b', 1, 10, 10, 10, 10, 10), (2, 'b', 3, 90, 30, 5, 80, 5), (3, 'a', 2, 2, 1, 1, 1, 1);
        CREATE TABLE field (name VARCHAR(20), label VARCHAR(20), "sql" VARCHAR(60), is_aggregate INTEGER, needs VARCHAR(20), position INTEGER, in_default_order INTEGER, notes VARCHAR(9));
        INSERT INTO field VALUES ('mean', 'Mean', 'SUM(ms_sum) * 1.0 / SUM(hits_cnt)', 1, 'site', 2, NULL, 'x'), ('site', 'Where', NULL, 0, '', 1, 1, NULL)"#,
    );
    let inferred = Client::new(
        &database.source,
        Report::table("daily")
            .infer_aggregates(true)
            .offer_builder(true),
    );
    assert_eq!(
        inferred.items("group=site")[1],
        json!({ "site": "b", "hits_cnt": 4, "ms_sum": 100, "ms_avg": "20", "ms_min": 5, "ms_max": 80 })
    );
    assert!(
        inferred
            .refusal("group=site&show=ms_median")
            .starts_with(r#"show: "ms_median" needs an aggregate"#)
    );
    assert_eq!(
        inferred.column("group=site&show=max:ms_median", "max:ms_median"),
        json!([1, 10])
    );
    let loaded = Client::new(
        &database.source,
        Report::table("daily").columns_from("field"),
    );
    assert_eq!(
        loaded.get("format=csv").unwrap(),
        "Where\r\na\r\nb\r\nb\r\n"
    );
    let means = Vec::from_iter(
        loaded
            .items("show=mean&having[mean][gt]=2&per_page=1")
            .iter()
            .map(|item| {
                (
                    item["site"].clone(),
                    item["mean"].to_string().trim_matches('"').parse().unwrap(),
                )
            }),
    );
    assert_eq!(means, [(json!("b"), 25.0)]);
}

pub fn the_top_groups_are_the_same_everywhere(database: &Database) {
    database.run(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, land VARCHAR(9), n INTEGER, day DATE);
        INSERT INTO t VALUES (1, 'a', NULL, '2024-01-05'), (2, 'b', 1, '2024-02-05'), (3, 'c', 5, '2025-01-05'), (4, 'c', 2, '2025-01-06')",
    );
    let client = Client::from_toml(
        &database.source,
        "table = 't'\noffer_builder = true\nper_page = 1",
    );
    for (query, lands) in [
        ("show=sum:n&sort=-sum:n", json!(["c", "b", "a"])),
        ("show=sum:n&sort=sum:n", json!(["b", "c", "a"])),
        (
            "show=sum:n&sort=-n&limit=2&subtotal=land",
            json!(["b", "c"]),
        ),
        ("show=sum:n&sort=-count", json!(["c", "a", "b"])),
        (
            "show=sum:n&pivot=day:year&sort=-sum:n=2024&limit=1",
            json!(["b"]),
        ),
        ("filter[day:month][le]=2024-02", json!(["a", "b"])),
    ] {
        assert_eq!(
            client.column(&format!("group=land&{query}"), "land"),
            lands,
            "{query}"
        );
    }
    assert_eq!(
        client.column("group=day:year&sort=-day", "count"),
        json!([2, 2])
    );
    for query in [
        "filter[day:month]=2024-1",
        "filter[day:month][le]=2024",
        "pivot=day:year&pivot_value=24x",
    ] {
        assert!(
            client
                .refusal(query)
                .contains("expected a period such as 2025")
        );
    }
}
