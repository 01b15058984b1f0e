//! Tables, selects and joins as a source, and reading all of one.

use std::time::Duration;

use pagerkit::report::{Column, Dimension, Report};
use pagerkit_system_tests::select;
use serde_json::{Value, json};

use crate::database::{Client, Database};
use crate::tables::{SHOP, numbers};

pub fn each_kind_of_source_gives_the_same_rows(database: &Database) {
    database.run(SHOP);
    database.run("CREATE VIEW dear AS SELECT s.id, c.name, s.price FROM sale s JOIN city c ON c.id = s.city_id WHERE s.price > 2");
    for definition in [
        "table = 'dear'\nkey = ['id']",
        "select = 'SELECT s.id, c.name, s.price FROM sale s JOIN city c ON c.id = s.city_id WHERE s.price > ? AND c.name <> ?; -- all'\nbinds = [2, \"'?\"]\nkey = ['id']",
        "from = 'sale s JOIN city c ON c.id = s.city_id AND s.price > ?'\nbinds = [2]\nkey = ['id']\ncolumns = [{ key = 'id', sql = 's.id' }, 'name', 'price']",
    ] {
        let items = Client::from_toml(&database.source, &format!("{definition}\nper_page = 1"))
            .items("sort=name,-price&filter[price][lt]=7");
        let wanted = [
            (6, "Lima", "6.60"),
            (2, "Lima", "2.20"),
            (3, "Oslo", "3.30"),
        ]
        .map(|(id, name, price)| json!({ "id": id, "name": name, "price": price }));
        assert_eq!(items, wanted, "{definition}");
    }
    let by_other = Client::from_toml(
        &database.source,
        "table = 'city'\nbuilder = true\ncolumns = [{ key = 'name', sort_sql = 'id' }]",
    );
    assert_eq!(
        (
            by_other.column("sort=name", "name"),
            by_other.column("group=name&sort=-name", "name")
        ),
        (json!(["Oslo", "Lima"]), json!(["Lima", "Oslo"]))
    );
    let by_least = Client::from_toml(
        &database.source,
        "table = 'sale'\nbuilder = true\ncolumns = [{ key = 'cost', sort_sql = '0 - id' }]",
    );
    assert_eq!(
        by_least.column("group=cost&per_page=1", "count"),
        json!([1, 2, 2, 2])
    );
    let by_price =
        Client::new(&database.source, Report::table("sale")).json("sort=price&per_page=2&cursor=");
    for other in ["cost", "-price"] {
        let url = by_price["links"]["next"]
            .as_str()
            .unwrap()
            .replace("price", other);
        assert!(
            Client::new(&database.source, Report::table("sale"))
                .refusal(&url)
                .starts_with("cursor: ")
        );
    }
}

pub fn rows_with_no_key_are_paged_once_and_refuse_cursors(database: &Database) {
    numbers(database, 400);
    database.run("CREATE TABLE bag (rest INTEGER, word VARCHAR(9)); INSERT INTO bag SELECT rest, CASE n % 3 WHEN 0 THEN 'a' WHEN 1 THEN 'A' END FROM number; CREATE VIEW seen AS SELECT * FROM bag");
    for table in ["bag", "seen"] {
        let client = Client::new(&database.source, Report::table(table).groups(["rest"]));
        let items = Vec::from_iter(
            client
                .pages("sort=word&per_page=33", "next")
                .iter()
                .flat_map(|page| page["items"].as_array().unwrap().clone()),
        );
        let with = |word: Value| items.iter().filter(|item| item["word"] == word).count();
        assert_eq!(
            [with("a".into()), with("A".into()), with(Value::Null)],
            [134, 133, 133],
            "{table}"
        );
        assert!(
            client
                .refusal("cursor=")
                .starts_with("cursor: the source has no unique key")
        );
    }
}

pub fn only_needed_joins_are_made(database: &Database) {
    database.run(SHOP);
    database.run("CREATE TABLE tag (sale_id INTEGER, word VARCHAR(9)); INSERT INTO tag VALUES (1, 'a'), (1, 'b'); CREATE TABLE old_sale AS SELECT * FROM sale WHERE id < 3");
    let city = || Dimension::new("city", "city.id = sale.city_id");
    let answer = |report: Report, query: &str| {
        let client = Client::new(&database.source, report.show_sql(true));
        (
            client.json(&format!("show=count&{query}"))["items"][0]["count"]
                .as_u64()
                .unwrap(),
            select(
                &client.get(&format!("show=count&{query}")).unwrap(),
                "pre",
                "",
            )[0]
            .contains("JOIN"),
        )
    };
    database.run("CREATE TABLE boss (id INTEGER PRIMARY KEY, over_id INTEGER, FOREIGN KEY (over_id) REFERENCES boss (id)); INSERT INTO boss VALUES (1, NULL), (2, 1)");
    assert_eq!(
        answer(Report::table("boss").foreign_keys(true), "filter[id]=2"),
        (1, false)
    );
    assert_eq!(
        answer(
            Report::table("boss").foreign_keys(true),
            "filter[over_id.id]=1"
        ),
        (1, true)
    );
    let sale =
        Report::table("sale").columns(["id".into(), Column::new("place").sql("upper(name)")]);
    assert_eq!(answer(sale.clone().dimensions([city()]), ""), (7, false));
    assert_eq!(
        answer(sale.clone().dimensions([city()]), "filter[city.name]=Oslo"),
        (3, true)
    );
    assert_eq!(
        answer(sale.clone().dimensions([city()]), "filter[place]=LIMA"),
        (2, true)
    );
    assert_eq!(
        answer(sale.clone().dimensions([city().inner(true)]), ""),
        (5, true)
    );
    assert_eq!(
        answer(
            sale.clone()
                .dimensions([city(), Dimension::new("tag", "tag.sale_id = sale.id")]),
            ""
        ),
        (8, true)
    );
    assert_eq!(
        answer(
            sale.dimensions([city()]).on_table("old_sale"),
            "filter[city.name]=Oslo"
        ),
        (1, true)
    );
}

pub fn a_slow_query_is_refused_and_frees_its_connection(database: &Database) {
    numbers(database, 3000);
    let quick = Client::new(
        &database.source,
        Report::table("number").offer_builder(true),
    );
    assert!(quick.refusal("pivot=n").contains("more than 200 columns"));
    if database.has_time_limit {
        let slow = Report::from_clause("number a, number b, number c")
            .columns([Column::new("x").sql("a.n + b.n + c.n")])
            .offer_builder(true);
        let slow = Client::new(&database.source, slow.timeout(Duration::from_millis(1500)));
        assert!(
            slow.refusal("show=sum:x")
                .starts_with("the query passed its time limit of 1.5 s")
        );
    }
    assert_eq!(quick.json("")["page"]["total"], 3000);
}

pub fn a_long_export_has_each_row_once(database: &Database) {
    numbers(database, 20_500);
    database.run("CREATE VIEW keyless AS SELECT * FROM number");
    let mut wanted = Vec::from_iter(0..20_500);
    wanted.sort_by_key(|n| (-(n % 7), *n));
    let wanted = String::from_iter(wanted.iter().map(|n| format!("{n},{}\r\n", n % 7)));
    for table in ["number", "keyless"] {
        let csv = Client::new(&database.source, Report::table(table).groups(["rest"]))
            .get("format=csv&sort=-rest,n&page=3")
            .unwrap();
        assert!(csv == format!("n,rest\r\n{wanted}"), "{table}");
    }
}
