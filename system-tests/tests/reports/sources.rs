//! Tables, selects and joins as a source, and reading all of one.

use std::time::Duration;

use pagerkit::report::{Column, Dimension, Report};
use pagerkit_system_tests::select;
use serde_json::{Value, json};

use crate::database::{Client, Database};
use crate::tables::{SHOP, case_blind, numbers};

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
        "table = 'city'\noffer_builder = true\ncolumns = [{ key = 'name', sort_sql = 'id' }]",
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
        "table = 'sale'\noffer_builder = true\ncolumns = [{ key = 'cost', sort_sql = '0 - id' }]",
    );
    assert_eq!(
        by_least.column("group=cost&per_page=1", "count"),
        json!([1, 2, 2, 2])
    );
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
        // SQLite's own number for a row is a key.
        match (database.flavor, table) {
            ("sqlite", "bag") => assert_eq!(client.items("sort=word&per_page=33"), items),
            _ => assert!(
                client
                    .refusal("cursor=")
                    .starts_with("cursor: the source has no unique key")
            ),
        }
    }
}

pub fn a_key_is_unique_under_its_own_collation(database: &Database) {
    let (text, index) = (
        case_blind(database),
        database.pick([
            "CREATE UNIQUE INDEX exact ON twins (word COLLATE BINARY)",
            r#"CREATE UNIQUE INDEX exact ON twins (word COLLATE "C")"#,
            // Its indexes have no collation of their own.
            "SELECT 1",
        ]),
    );
    database.run(&format!(
        "CREATE TABLE twins (word {text} NOT NULL); {index}; INSERT INTO twins VALUES ('a'), ('A'), ('b'), ('B');
        CREATE TABLE singles (word {text} PRIMARY KEY); INSERT INTO singles VALUES ('a'), ('B'), ('c')"
    ));
    let client = |report: Report| Client::new(&database.source, report.per_page(1));
    assert_eq!(
        client(Report::table("singles")).column("", "word"),
        json!(["a", "B", "c"])
    );

    let twins = client(Report::table("twins"));
    match database.flavor {
        "sqlite" => assert_eq!(twins.items("sort=word").len(), 4),
        _ => assert!(twins.refusal("cursor=").contains("no unique key")),
    }
    let pages = twins.pages("sort=word", "next");
    let mut words = Vec::from_iter(
        pages
            .iter()
            .map(|page| page["items"][0]["word"].as_str().unwrap()),
    );
    words.sort();
    assert_eq!(words, ["A", "B", "a", "b"]);

    let misdeclared = client(Report::table("twins").key(["word"]));
    let mut url = "format=json&cursor=".to_owned();
    let error = (0..4).find_map(|_| match misdeclared.get(&url) {
        Ok(page) => {
            let page: Value = serde_json::from_str(&page).unwrap();
            url = page["links"]["next"].as_str().unwrap().into();
            None
        }
        Err(error) => Some(error.to_string()),
    });
    assert!(error.unwrap().contains("the same key"));
}

pub fn a_cursor_is_bound_to_the_rows_and_not_to_their_look(database: &Database) {
    database.run(SHOP);
    let client = |definition: &str| {
        Client::from_toml(&database.source, &format!("table = 'sale'\n{definition}"))
    };
    let asked = "sort=price&filter[id][gt]=1&filter[price][in]=2.2&filter[price][in]=3.3";
    let first = client("").json(&format!("{asked}&per_page=1&cursor="));
    let with_cursor = |query: &str| {
        format!(
            "{query}&cursor={}",
            first["page"]["next_cursor"].as_str().unwrap()
        )
    };

    let restyled = client(
        "title = 'Sales'\ncolumns = ['id', { key = 'price', label = 'Price', format = 'money' }]",
    );
    let reordered = "filter[price][in]=3.3&filter[price][in]=2.2&filter[id][gt]=1&sort=price";
    assert_eq!(
        restyled.json(&with_cursor(reordered))["items"],
        json!([{ "id": 3, "price": "3.30" }])
    );

    for (definition, query) in [
        ("", asked.replace("sort=price", "sort=cost")),
        ("", asked.replace("sort=price", "sort=-price")),
        ("", asked.replace("[gt]=1", "[ge]=1")),
        ("", asked.replace("3.3", "4.4")),
        ("offer_builder = true", format!("{asked}&limit=2")),
        (
            "columns = ['id', { key = 'price', sql = 'price * 2' }]",
            asked.into(),
        ),
    ] {
        let refusal = client(definition).refusal(&with_cursor(&query));
        assert!(
            refusal.contains("from another sort or filter"),
            "{query}: {refusal}"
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

pub fn a_table_that_is_reached_twice_is_named_by_the_way(database: &Database) {
    let party =
        "(id INTEGER PRIMARY KEY, land_id INTEGER, FOREIGN KEY (land_id) REFERENCES land (id))";
    database.run(&format!(
        "CREATE TABLE land (id INTEGER PRIMARY KEY, name VARCHAR(9)); INSERT INTO land VALUES (1, 'no'), (2, 'pe');
        CREATE TABLE buyer {party}; INSERT INTO buyer VALUES (1, 1); CREATE TABLE seller {party}; INSERT INTO seller VALUES (1, 2);
        CREATE TABLE deal (id INTEGER PRIMARY KEY, buyer_id INTEGER, seller_id INTEGER,
            FOREIGN KEY (seller_id) REFERENCES seller (id), FOREIGN KEY (buyer_id) REFERENCES buyer (id));
        INSERT INTO deal VALUES (1, 1, 1)"
    ));
    let client =
        |table: &str| Client::new(&database.source, Report::table(table).foreign_keys(true));
    assert_eq!(
        client("deal").items("show=buyer_land_id.name,seller_land_id.name"),
        [json!({ "buyer_land_id.name": "no", "seller_land_id.name": "pe" })]
    );
    assert!(
        client("deal")
            .refusal("show=land.name")
            .contains("land.name")
    );
    assert_eq!(
        client("buyer").column("show=land.name", "land.name"),
        json!(["no"])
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

pub fn a_key_that_repeats_refuses_cursors(database: &Database) {
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, n INTEGER); INSERT INTO t VALUES (1, 7), (2, 7), (3, 7)");
    let client = Client::from_toml(&database.source, "table = 't'\nkey = ['n']");
    assert_eq!(
        client.refusal("cursor=&per_page=1"),
        r#"cursor: two rows have the same key ("n"), so a cursor could lose one; use page"#
    );
    if database.flavor == "postgres" {
        database.run("CREATE TABLE heir () INHERITS (t); INSERT INTO heir VALUES (1, 8)");
        let client = Client::new(&database.source, Report::table("t"));
        assert!(client.refusal("cursor=").contains("no unique key"));
    }
}

pub fn sql_means_what_it_says_or_is_refused(database: &Database) {
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, word VARCHAR(9)); INSERT INTO t VALUES (1, ''), (2, NULL), (3, '')");
    for constant in ["0", "(2)", "-1", "1.5", "'all'", "NULL", "true"] {
        let columns =
            format!("table = 't'\ncolumns = ['id', {{ key = 'k', sql = \"{constant}\" }}]");
        let sorted = Client::from_toml(&database.source, &columns);
        assert_eq!(
            sorted.column("sort=k", "id"),
            json!([1, 2, 3]),
            "{constant}"
        );
        let grouped = Client::from_toml(&database.source, &(columns + "\ngroups = ['k']"));
        assert_eq!(grouped.json("")["subtotals"][0]["figures"]["count"], 3);
    }

    let top = "select = 'SELECT id FROM t ORDER BY id DESC LIMIT 2'";
    let refusal = Client::from_toml(&database.source, top)
        .get("")
        .unwrap_err();
    assert!(refusal.to_string().ends_with("give that order in sort"));
    let sorted = Client::from_toml(&database.source, &format!("{top}\nsort = '-id'"));
    assert_eq!(sorted.json("")["items"], json!([{ "id": 3 }, { "id": 2 }]));

    let filtered = "from = 't WHERE id = ? OR id > ? -- or not'\nbinds = [1, 2]\ncolumns = ['id', 'word']\nkey = ['id']\noffer_builder = true";
    let filtered = Client::from_toml(&database.source, filtered);
    assert_eq!(filtered.column("", "id"), json!([1, 3]));
    assert_eq!(filtered.column("filter[id][gt]=1", "id"), json!([3]));
    assert_eq!(
        filtered.column("group=word&show=count", "count"),
        json!([2])
    );

    let heads =
        "table = 't'\ncolumns = ['word']\ngroups = [{ by = 'word', head = '{word}: {sum:id}' }]";
    let text = Client::from_toml(&database.source, heads)
        .get("format=text")
        .unwrap();
    assert!(
        text.contains("(blank): 4\n") && text.contains("(none): 2\n"),
        "{text}"
    );
}

#[test]
fn scrolling_gives_the_windows_that_offsets_do_and_seeks_them() {
    use pagerkit::Window;
    use pagerkit::report::Viewer;
    use pagerkit::report::table::{ReportQuery, ReportRun, ScrollPosition};

    let database = Database::sqlite(false);
    numbers(&database, 500);
    database.run("CREATE VIEW keyless AS SELECT * FROM number");
    let rows = |lines: Vec<pagerkit::report::table::Line>| {
        Vec::from_iter(
            lines
                .iter()
                .map(|line| line.row().unwrap()["n"].as_i64().unwrap()),
        )
    };
    for (name, total) in [
        ("number", None),
        ("keyless", Some(500)),
        ("number", Some(500)),
    ] {
        let mut run =
            ReportRun::open(&Report::table(name), &database.source, &Viewer::new()).unwrap();
        let (table, mut position) = (
            run.table(&ReportQuery::parse("/?sort=-rest")).unwrap(),
            ScrollPosition::default(),
        );
        for (offset, len) in [
            (0, 10),
            (1, 10),
            (11, 10),
            (11, 15),
            (300, 10),
            (299, 10),
            (289, 10),
            (490, 10),
            (495, 10),
            (600, 10),
            (400, 1),
            (400, 1),
        ] {
            let window = Window::new(offset, len);
            assert_eq!(
                rows(run.scroll(&table, &mut position, window, total).unwrap()),
                rows(run.window(&table, window).unwrap()),
                "{name} {offset}"
            );
        }
        // An offset would now be out by the rows that have gone.
        if name == "number" && total.is_some() {
            let next = rows(run.window(&table, Window::new(401, 5)).unwrap());
            database.run("DELETE FROM number WHERE rest = 6");
            assert_eq!(
                rows(
                    run.scroll(&table, &mut position, Window::new(401, 5), total)
                        .unwrap()
                ),
                next
            );
        }
    }
}
