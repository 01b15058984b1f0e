//! Awkward values, types and names.

use pagerkit::report::Report;
use pagerkit_system_tests::select;
use serde_json::json;

use crate::database::{Client, Database};

pub fn filters_take_text_as_text(database: &Database) {
    let backslash = database.pick([r"\", r"\", r"\\"]);
    database.run(&format!("CREATE TABLE t (id INTEGER PRIMARY KEY, word VARCHAR(30)); INSERT INTO t VALUES (1, '50%'), (2, 'a_b'), (3, 'axb'), (4, '[a]*'), (5, 'it''s'), (6, 'x{backslash}y'), (7, 'Ærø!'), (8, ''), (9, NULL)"));
    let client = Client::new(&database.source, Report::table("t").offer_builder(true));
    for (filter, ids) in [
        ("[contains]=%25", &[1][..]),
        ("[contains]=_", &[2]),
        ("[contains]=[A]*", &[4]),
        ("[contains]=%5C", &[6]),
        ("[contains]=æRØ!", &[7]),
        ("[glob]=a_b", &[2]),
        ("[glob]=a?b", &[2, 3]),
        ("[glob]=A?B", &[]),
        ("[glob]=[a]*", &[4]),
        ("=it's", &[5]),
        ("=' OR 1=1 --", &[]),
        ("=😀", &[]),
        ("[null]=true", &[9]),
        ("=+", &[1, 2, 3, 4, 5, 6, 7, 8, 9]),
    ] {
        assert_eq!(
            client.column(&format!("filter[word]{filter}"), "id"),
            json!(ids),
            "{filter}"
        );
    }
    let pivoted = client.json("pivot=word&pivot_value=it's&pivot_value=')--&pivot_null=true");
    assert_eq!(
        pivoted["items"],
        json!([{ "count=it's": 1, "count=')--": 0, "count:null": 1, "count": 9 }])
    );
    assert_eq!(
        client.refusal("filter[id]=1x"),
        r#"filter[id]: expected a whole number, not "1x""#
    );
    database.run(&format!("CREATE TABLE far (id INTEGER PRIMARY KEY, tale TEXT, n BIGINT, x DOUBLE PRECISION); INSERT INTO far VALUES (1, '{}', {1}, 1e308), (2, 'b', {1}, 1e308)", "a".repeat(3000), i64::MAX));
    let far = Client::new(&database.source, Report::table("far").offer_builder(true));
    let on_long_value = far.json("sort=tale&cursor=&per_page=1")["page"]["next_cursor"].clone();
    let next = format!(
        "sort=tale&per_page=1&cursor={}",
        on_long_value.as_str().unwrap()
    );
    assert_eq!(far.json(&next)["items"][0]["id"], 2);
    assert!(far.get("show=sum:n,sum:x&format=csv").map_or_else(
        |error| error.to_string().contains("too large"),
        |csv| csv.contains("18446744073709551614")
    ));
    assert!(client.refusal("filter[word]=%00").contains("NUL"));
    assert_eq!(
        client.column(
            "filter[id][lt]=99999999999999999999999&filter[id][gt]=8",
            "id"
        ),
        json!([9])
    );
    assert_eq!(
        client.column(
            &String::from_iter((2..1000).map(|id| format!("&filter[id][in]={}", id * 4))),
            "id"
        ),
        json!([8])
    );
}

pub fn each_type_is_shown_sorted_and_filtered(database: &Database) {
    let shared = [
        (
            "BIGINT",
            "-9223372036854775807",
            "9223372036854775807",
            json!([-i64::MAX, i64::MAX]),
        ),
        (
            "DOUBLE PRECISION",
            "0.3",
            "0.30000000000000004",
            json!([0.3, 0.30000000000000004]),
        ),
        ("DECIMAL(6, 3)", "-0.5", "12", json!(["-0.500", "12.000"])),
        (
            "DATE",
            "'1899-12-31'",
            "'2025-03-01'",
            json!(["1899-12-31", "2025-03-01"]),
        ),
        (
            "TIMESTAMP",
            "'2025-03-01 10:00:00'",
            "'2025-03-01 10:00:00.25'",
            json!(["2025-03-01 10:00:00", "2025-03-01 10:00:00.25"]),
        ),
        ("CHAR(1)", "'a'", "'b'", json!(["a", "b"])),
        (
            "TIME",
            "'09:00:00'",
            "'10:30:00'",
            json!(["09:00:00", "10:30:00"]),
        ),
    ];
    let own = database.pick([
        vec![
            ("BLOB", "x'00ff'", "x'ff'", json!(["00ff", "ff"])),
            ("BOOLEAN", "0", "1", json!([false, true])),
            ("", "7", "'seven'", json!([7, "seven"])),
        ],
        vec![
            ("BYTEA", r"'\x00ff'", r"'\xff'", json!(["00ff", "ff"])),
            ("BOOLEAN", "false", "true", json!([false, true])),
            ("REAL", "0.1", "0.7", json!([0.1, 0.7])),
            (
                "NUMERIC",
                "1e-20",
                "1e25",
                json!(["0.00000000000000000001", "10000000000000000000000000"]),
            ),
            (
                "TIMESTAMPTZ",
                "'2025-03-01 01:00+02'",
                "'2025-03-01 00:00Z'",
                json!(["2025-02-28 23:00:00Z", "2025-03-01 00:00:00Z"]),
            ),
            (
                "UUID",
                "'00000000-0000-0000-0000-00000000000a'",
                "'a0000000-0000-0000-0000-000000000000'",
                json!([
                    "00000000-0000-0000-0000-00000000000a",
                    "a0000000-0000-0000-0000-000000000000"
                ]),
            ),
            ("mood", "'sad'", "'glad'", json!(["sad", "glad"])),
            ("JSON", "'[1]'", "'[2]'", json!(["[1]", "[2]"])),
            ("INTEGER[]", "'{1}'", "'{2}'", json!(["{1}", "{2}"])),
        ],
        vec![
            ("VARBINARY(4)", "x'00ff'", "x'ff'", json!(["00ff", "ff"])),
            (
                "BIGINT UNSIGNED",
                "1",
                "18446744073709551615",
                json!([1, "18446744073709551615"]),
            ),
            ("FLOAT", "0.1", "0.7", json!([0.1, 0.7])),
            (
                "ENUM('sad', 'glad')",
                "'sad'",
                "'glad'",
                json!(["sad", "glad"]),
            ),
            ("BIT(3)", "1", "6", json!([1, 6])),
            ("YEAR", "1999", "2025", json!([1999, 2025])),
            ("TEXT CHARACTER SET latin1", "'a'", "'é'", json!(["a", "é"])),
            ("JSON", "'[1]'", "'[2]'", json!(["[1]", "[2]"])),
        ],
    ]);
    database.run(database.pick([
        "SELECT 1",
        "CREATE TYPE mood AS ENUM ('sad', 'glad')",
        "SELECT 1",
    ]));
    for (at, (declared, low, high, shown)) in shared.into_iter().chain(own).enumerate() {
        database.run(&format!("CREATE TABLE t{at} (id INTEGER PRIMARY KEY, v {declared}); INSERT INTO t{at} VALUES (1, {high}), (2, {low}), (3, {high}), (4, NULL)"));
        let client = Client::new(
            &database.source,
            Report::table(format!("t{at}"))
                .offer_builder(true)
                .per_page(1),
        );
        assert_eq!(
            client.column("sort=v&filter[v][null]=false", "v"),
            json!([shown[0], shown[1], shown[1]]),
            "{declared}"
        );
        assert_eq!(
            client.column(
                "group=v&sort=-count&limit=1&subtotal=v&filter[v][null]=false",
                "count"
            ),
            json!([2]),
            "{declared}"
        );
        assert_eq!(
            client.column(
                &format!("filter[v]={}", shown[1].to_string().trim_matches('"')),
                "id"
            ),
            json!([1, 3]),
            "{declared}"
        );
        // Blobs and booleans have no greatest.
        if shown[0] != "00ff" && shown[0] != false {
            assert_eq!(
                client.column("show=max:v", "max:v"),
                json!([shown[1]]),
                "{declared}"
            );
            let above = format!("filter[v][gt]={}", shown[0].to_string().trim_matches('"'));
            let ids = if declared.is_empty() {
                json!([])
            } else {
                json!([1, 3])
            };
            assert_eq!(client.column(&above, "id"), ids, "{declared}");
        }
        assert_eq!(
            client.json("pivot=v&show=distinct:v")["items"][0]
                .as_object()
                .unwrap()
                .len(),
            4,
            "{declared}"
        );
        assert!(
            client
                .get("builder=true&sort=-v&subtotal=v")
                .unwrap()
                .contains("<table"),
            "{declared}"
        );
        for query in [
            "filter[v]=é😀",
            "filter[v][gt]=0",
            "filter[v][contains]=1",
            "filter[v][le]=9999-12-31",
            "show=min:v,max:v",
            "show=sum:v,avg:v&filter[id]=2",
        ] {
            let error = client.get(&format!("{query}&format=csv")).err();
            assert!(
                error
                    .as_ref()
                    .is_none_or(|error| error.problem().status() == 400),
                "{declared}, {query}: {error:?}"
            );
        }
    }
}

pub fn odd_names_and_keys_work(database: &Database) {
    database.run(
        r#"CREATE TABLE "order by" ("select" INTEGER, "a b" INTEGER, "it's ""so""" VARCHAR(9), "x,y" INTEGER, "f[0]" INTEGER, "sum:é?$1" INTEGER, "count" INTEGER, PRIMARY KEY ("select", "a b"));
        INSERT INTO "order by" VALUES (1, 1, 'c', 4, 1, 1, 5), (1, 2, 'b', 3, 1, 2, 5), (1, 3, 'a', 2, 2, 3, 5), (2, 1, 'd', 1, 2, 4, 6)"#,
    );
    let (client, quoted) = (
        Client::new(
            &database.source,
            Report::table("order by").offer_builder(true).per_page(2),
        ),
        database.pick(["it's \"so\"", "it's \"so\"", "it's `so`"]),
    );
    assert_eq!(client.column("", "a b"), json!([1, 2, 3, 1]));
    assert_eq!(
        client.column(&format!("sort={quoted}"), "x,y"),
        json!([2, 3, 4, 1])
    );
    assert_eq!(
        client.column("filter[f[0]]=2&filter[x,y][lt]=9&sort=-sum:é?$1", "select"),
        json!([2, 1])
    );
    assert_eq!(
        client.items("group=count&show=count,sum:sum:é?$1"),
        [
            json!({ "count_": 5, "count": 3, "sum:sum:é?$1": 6 }),
            json!({ "count_": 6, "count": 1, "sum:sum:é?$1": 4 })
        ]
    );
    for (link, at) in select(&client.get("").unwrap(), "th a", "href")
        .iter()
        .zip(0..)
    {
        assert_eq!(
            select(&client.get(link).unwrap(), "thead th", "aria-sort")[at],
            "ascending",
            "{link}"
        );
    }
}
