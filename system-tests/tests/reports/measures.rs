//! Arithmetic on two fields, and subtotals.

use pagerkit::report::{Dimension, Report, Source};
use pagerkit_system_tests::select;
use serde_json::{Value, json};

use crate::database::{Client, Database};
use crate::tables::SHOP;

fn number(value: &Value) -> Option<f64> {
    value.to_string().trim_matches('"').parse().ok()
}

pub fn arithmetic_equals_the_model(database: &Database) {
    let rows = [
        (1.10, Some(3), 2_000_000_000, 0.5),
        (0.99, Some(0), 7, 0.25),
        (-2.5, None, 0, 0.0),
        (20.0, Some(2_000_000_000), 2, 4.0),
    ];
    let values = rows
        .iter()
        .enumerate()
        .map(|(id, (a, b, c, d))| format!("({id}, {a}, {}, {c}, {d})", json!(b)));
    database.run(&format!(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, a DECIMAL(6, 2), b INTEGER, c {}, d DOUBLE PRECISION); INSERT INTO t VALUES {}",
        database.pick(["INTEGER", "INTEGER", "INTEGER UNSIGNED"]),
        Vec::from_iter(values).join(", ")
    ));
    let in_memory = Source::adapter(move || {
        Ok(Vec::from_iter(rows.iter().map(
            |(a, b, c, d)| json!({ "a": a, "b": b, "c": c, "d": d }),
        )))
    });
    let own = |name: &str| {
        rows.map(|(a, b, c, d)| {
            [Some(a), b.map(f64::from), Some(f64::from(c)), Some(d)]["abcd".find(name).unwrap()]
        })
    };
    let is_near = |found: Option<f64>, wanted: Option<f64>| match (found, wanted) {
        (Some(found), Some(wanted)) => (found - wanted).abs() <= wanted.abs() * 1e-12,
        _ => found == wanted,
    };
    for (one, other) in [("a", "b"), ("b", "c"), ("c", "b"), ("d", "a"), ("a", "a")] {
        for sign in ["*", "%2B", "+", "-", "/"] {
            let wanted = own(one)
                .into_iter()
                .zip(own(other))
                .map(|(one, other)| match sign {
                    "*" => Some(one? * other?),
                    "-" => Some(one? - other?),
                    "/" => Some(one? / other.filter(|other| *other != 0.0)?),
                    _ => Some(one? + other?),
                });
            let (wanted, name) = (Vec::from_iter(wanted), format!("{one}{sign}{other}"));
            for client in [
                Client::new(&database.source, Report::table("t").offer_builder(true)),
                Client::new(&in_memory, Report::new().offer_builder(true)),
            ] {
                let found = |query: String| {
                    Vec::from_iter(
                        client.json(&query)["items"]
                            .as_array()
                            .unwrap()
                            .iter()
                            .map(|item| number(item.as_object().unwrap().values().next().unwrap())),
                    )
                };
                let each = found(format!("show={name}"));
                assert!(
                    each.iter()
                        .zip(&wanted)
                        .all(|(found, wanted)| is_near(*found, *wanted)),
                    "{name}: {each:?} {wanted:?}"
                );
                let sum = found(format!("show=sum:{name}"))[0];
                assert!(
                    is_near(sum, Some(wanted.iter().flatten().sum())),
                    "{name}: {sum:?}"
                );
            }
        }
    }
    let client = Client::new(
        &database.source,
        Report::table("t").offer_builder(true).per_page(1),
    );
    assert_eq!(
        client.column("show=a*b&filter[a*b][lt]=9&sort=-a*b", "a*b"),
        json!(["3.30", "0.00"])
    );

    database.run("CREATE TABLE f (id INTEGER PRIMARY KEY, price REAL, day DATE); INSERT INTO f VALUES (1, 0.1, '2024-01-05'), (2, 0.2, '2025-01-05'), (3, 476.57, NULL)");
    let floats = Client::new(&database.source, Report::table("f").offer_builder(true));
    assert_eq!(
        select(
            &floats
                .get("show=sum:price,max:day:year&filter[id][lt]=3")
                .unwrap(),
            "td",
            ""
        ),
        ["0.3", "2025"]
    );
    assert_eq!(
        select(&floats.get("show=sum:price").unwrap(), "td", ""),
        ["476.87"]
    );
}

pub fn groups_can_stand_in_the_order_of_their_subtotals(database: &Database) {
    database.run(SHOP);
    let all = Client::new(&database.source, Report::table("sale")).items("");
    let in_memory = Source::adapter(move || Ok(all.clone()));
    let columns = "offer_builder = true\nkey = ['id']\ncolumns = ['id', 'land', 'cost', { key = 'price', format = 'money' }]";
    for client in [
        Client::from_toml(&database.source, &format!("table = 'sale'\n{columns}")),
        Client::from_toml(&in_memory, columns),
    ] {
        // The sums of the prices are 17.60 in no, 8.80 in pe and 4.40 in none. Their greatest costs are 4, 3 and 2.
        for (query, ids) in [
            ("sort=subtotal:sum:price,-id", &[4, 6, 2, 7, 5, 3, 1][..]),
            ("sort=-sum:price,id", &[1, 3, 5, 7, 2, 6, 4]),
            (
                "sort=-subtotal:max:cost,id&filter[id][lt]=5&filter[id][ne]=3&filter[id][ne]=1",
                &[4, 2],
            ),
            ("sort=-subtotal:count,-id&limit=3", &[7, 5, 6]),
        ] {
            for size in [1, 3] {
                assert_eq!(
                    client.column(
                        &format!("show=id,sum:price&subtotal=land&{query}&per_page={size}"),
                        "id"
                    ),
                    json!(ids),
                    "{query}"
                );
            }
        }
        let list = client
            .get("show=id,sum:price,avg:cost,count&subtotal=land&sort=-sum:price,id")
            .unwrap();
        assert_eq!(
            select(&list, ".pk-foot th, .pk-total th", ""),
            [
                "Subtotal: no (4)",
                "Subtotal: pe (2)",
                "Subtotal: (none) (1)",
                "Total (7)"
            ]
        );
        assert_eq!(
            select(
                &list,
                ".pk-foot td:nth-of-type(1), .pk-total td:nth-of-type(1)",
                ""
            ),
            ["17.60", "8.80", "4.40", "30.80"]
        );

        let grouped = "group=land,cost&show=sum:price&subtotal=land&per_page=2";
        let by_subtotal = format!("{grouped}&sort=subtotal:sum:price,-sum:price");
        assert_eq!(
            client.column(&by_subtotal, "sum:price"),
            json!(["4.40", "6.60", "2.20", "7.70", "5.50", "3.30", "1.10"])
        );
        assert_eq!(
            client.column(&format!("{by_subtotal}&having[sum:price][gt]=6"), "land"),
            json!(["pe", "no"])
        );
        assert_eq!(
            select(
                &client.get(&format!("{grouped}&sort=-sum:price")).unwrap(),
                ".pk-sorted",
                ""
            ),
            ["Sorted by Land\u{a0}↑, Sum of Price\u{a0}↓"]
        );
        assert!(
            client
                .refusal("group=land&sort=subtotal:count")
                .contains("no subtotals")
        );
    }
}

pub fn a_dimension_joins_by_using_and_its_sums_are_explained(database: &Database) {
    database.run(
        "CREATE TABLE land (land_id INTEGER PRIMARY KEY, name VARCHAR(9)); INSERT INTO land VALUES (1, 'no');
        CREATE TABLE bill (bill_id INTEGER PRIMARY KEY, land_id INTEGER, total INTEGER); INSERT INTO bill VALUES (1, 1, 30);
        CREATE TABLE line (id INTEGER PRIMARY KEY, bill_id INTEGER, ms_95 INTEGER, in_2024 INTEGER); INSERT INTO line VALUES (1, 1, 10, 0), (2, 1, 20, 0)",
    );
    let dimensions = [
        Dimension::new("bill", "USING (bill_id)"),
        Dimension::new("land", "using(land_id)"),
    ];
    for report in [
        Report::table("line").infer_aggregates(true),
        Report::from_clause("line").columns(["id"]),
    ] {
        let client = Client::new(&database.source, report.dimensions(dimensions.clone()));
        assert_eq!(
            client.json("group=land.name")["items"],
            json!([{ "land.name": "no", "count": 2 }])
        );
    }
    let client = Client::new(
        &database.source,
        Report::table("line")
            .infer_aggregates(true)
            .dimensions(dimensions),
    );
    let notices = |query: &str| select(&client.get(query).unwrap(), ".pk-notice", "");
    assert_eq!(
        notices("show=sum:bill.total"),
        ["Sum of Bill › total: each row of bill counts once for each of its rows in line."]
    );
    assert!(notices("show=max:bill.total,sum:ms_95,sum:ms_95*bill.total").is_empty());
    assert!(
        client
            .refusal("show=count,ms_95")
            .contains("needs an aggregate")
    );
    assert_eq!(
        client.json("show=count,in_2024")["items"],
        json!([{ "in_2024": 0, "count": 2 }])
    );
}
