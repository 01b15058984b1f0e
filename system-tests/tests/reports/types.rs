//! A column keeps its type: a value that a page shows finds its own row, and sorts as the database sorts it.

use pagerkit::report::Report;
use pagerkit_system_tests::select;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use crate::database::{Client, Database};
use crate::tables::numbers;

const ROWS: usize = 7;

/// A type, and the values that a column of it is filled from. Each `#` is a random digit from 1 to 9.
type ColumnType = (&'static str, &'static [&'static str]);

const EVERYWHERE: &[ColumnType] = &[
    ("SMALLINT", &["#", "-##", "###"]),
    ("BIGINT", &["-#", "8##################", "##"]),
    (
        "DOUBLE PRECISION",
        &["#.#e-##", "-0.##", "#e2#", "0.1 + 0.#"],
    ),
    ("DECIMAL(12, 4)", &["#", "-##.#", "0.000#"]),
    ("DATE", &["'19##-0#-1#'", "'0###-01-0#'", "'9999-12-31'"]),
    (
        "TIMESTAMP",
        &[
            "'20##-0#-1# 1#:0#:2#'",
            "'2024-03-01 00:00:00'",
            "'2024-03-01 00:00:00.##'",
        ],
    ),
    ("TIME", &["'0#:1#:2#'", "'1#:00:00'"]),
    (
        "VARCHAR(20)",
        &["'#'", "'é#'", "' a#'", "'00#'", "'a&b=#'", "'%#_'"],
    ),
    ("CHAR(4)", &["'#'", "'ab#'"]),
];

const SQLITE: &[ColumnType] = &[
    ("", &["#", "#.5", "'#'", "'a#'", "x'0a##'", "#e3#", "9e999"]),
    ("INTEGER_OR_TEXT", &["#", "'EARTH#'", "#.5", "x'0a##'"]),
    ("INTEGER", &["'n/a #'"]),
    ("REAL", &["#.#", "'n/a'", "-9e999"]),
    ("UUID", &["x'0a##ff'", "'0a##'"]),
    ("BLOB", &["x'##'", "'ab##'", "'word #'", "##"]),
    ("TEXT", &["'#'", "x'ab##'", "'2024-0#-1#'"]),
    ("BOOLEAN", &["0", "1", "'t'", "'f'", "#"]),
    ("DATETIME", &["17#########00"]),
    ("DATETIME", &["17########", "-#########"]),
    ("DATE", &["17#########00", "86400000 * 1####"]),
    ("DATE", &["86400 * 1####"]),
    ("DATETIME", &["'2024-0#-1#T1#:00:00.###Z'"]),
    ("DATETIME", &["'2024-0#-1# 1#:00:00.######'", "'pending'"]),
    ("DATETIME", &["'2024-0#-1# 00:00:00 +00:00'"]),
    ("DATETIME", &["24#####.###"]),
    ("DATE", &["'0#/1#/20##'"]),
    ("DECIMAL", &["#.##", "0.1 + 0.#", "#"]),
    ("TEXT COLLATE NOCASE", &["'a#'", "'A#'"]),
];

const POSTGRES: &[ColumnType] = &[
    ("BOOLEAN", &["true", "false"]),
    ("REAL", &["0.#", "'NaN'", "'-infinity'", "#e-3#"]),
    ("FLOAT8", &["'NaN'", "'infinity'", "#"]),
    ("NUMERIC", &["'NaN'", "'infinity'", "#e4#", "#e-4#", "#.#0"]),
    ("MONEY", &["##.##"]),
    (
        "DATE",
        &[
            "'00##-03-1# BC'",
            "'infinity'",
            "'1####-01-01'",
            "'2024-0#-01'",
        ],
    ),
    ("timestamp", &["'00##-03-15 1#:00 BC'", "'-infinity'"]),
    (
        "TIMESTAMPTZ",
        &[
            "'2024-03-01 1#:00:00.######+0#'",
            "'infinity'",
            "'00##-03-15 1#:00Z BC'",
            "'1####-01-01 00:00Z'",
        ],
    ),
    ("TIMETZ", &["'1#:00+0#'"]),
    ("INTERVAL", &["'# days'", "'## hours'", "'-# months'"]),
    ("UUID", &["'a#######-0000-0000-0000-00000000000#'"]),
    ("BYTEA", &[r"'\x##'", r"'\x00##'"]),
    ("INET", &["'#.0.0.1'", "'##.0.0.1'", "'::#'"]),
    ("CIDR", &["'#.0.0.0/8'", "'##.0.0.0/8'"]),
    ("MACADDR", &["'08:00:2b:01:02:##'"]),
    ("BIT(3)", &["B'101'", "B'100'", "B'011'"]),
    ("VARBIT", &["B'1'", "B'011'"]),
    ("INTEGER[]", &["'{#}'", "'{##}'", "'{}'", "'{#,NULL}'"]),
    ("CHAR(2)[]", &["'{a#}'"]),
    ("JSONB", &["'#'", "'##'", "'[#]'", r#"'{"a": #}'"#]),
    ("INT4RANGE", &["'[#,##)'", "'[##,###)'", "'empty'"]),
    ("TSVECTOR", &["'a# b'"]),
    ("OID", &["#", "##"]),
    ("NAME", &["'n#'"]),
    ("PG_LSN", &["'#/0'", "'##/0'"]),
    ("mood", &["'sad'", "'glad'"]),
    ("mood[]", &["'{sad}'", "'{glad}'"]),
    ("feeling", &["'sad'", "'glad'"]),
    ("positive", &["#", "##"]),
];

/// PostgreSQL has no order for these. A composite has one, but its nulls would break a seek.
const POSTGRES_AS_TEXT: &[ColumnType] = &[
    ("JSON", &["'[#]'", "'[##]'"]),
    ("JSON[]", &["'{#}'"]),
    ("POINT", &["'(#,##)'"]),
    ("BOX", &["'(#,#),(0,0)'"]),
    ("pair", &["'(#,)'", "'(##,#)'", "'(,)'"]),
];

const MYSQL: &[ColumnType] = &[
    ("TINYINT(1)", &["0", "#"]),
    ("BIGINT UNSIGNED", &["#", "17##################"]),
    ("FLOAT", &["0.#", "#e2#"]),
    (
        "DECIMAL(65, 0)",
        &["#", "#########################################"],
    ),
    ("BIT(7)", &["#", "##"]),
    ("YEAR", &["19##"]),
    ("DATE", &["'0000-00-00'", "'2024-00-00'", "'2024-0#-01'"]),
    (
        "DATETIME(3)",
        &["'0000-00-00 00:00:00'", "'2024-0#-01 10:00:00.#'"],
    ),
    ("timestamp NULL", &["'202#-01-01 1#:00:00'"]),
    ("TIME(2)", &["'-#:00:00'", "'1##:00:00.#'", "'##:00:00'"]),
    ("BINARY(2)", &["x'##'", "x'####'"]),
    ("BLOB", &["x'##'"]),
    ("TEXT CHARACTER SET latin1", &["'é#'", "'z#'"]),
    (
        "ENUM('low', 'Medium', 'high', 'it''s', 'été', '9', '10')",
        &[
            "'low'", "'Medium'", "'high'", "'it''s'", "'été'", "'9'", "'10'",
        ],
    ),
    ("SET('z', 'y', 'x')", &["'z'", "'x'", "'z,y'", "'y,x'"]),
];

const MYSQL_AS_TEXT: &[ColumnType] = &[
    ("JSON", &["'[#]'", "'[##]'"]),
    ("POINT", &["POINT(#, ##)"]),
    ("ENUM('why?', 'a')", &["'why?'", "'a'"]),
];

const MARIADB: &[ColumnType] = &[
    ("UUID", &["'########-####-1###-8###-############'"]),
    ("INET6", &["'::#'", "'::##'", "'#::1'"]),
    ("INET4", &["'#.0.0.1'", "'##.0.0.1'"]),
];

pub fn encoded(text: &str) -> String {
    String::from_iter(text.bytes().map(|byte| format!("%{byte:02x}")))
}

pub fn a_shown_value_finds_its_row_and_sorts_as_the_database_does(database: &Database) {
    let own = [
        EVERYWHERE,
        database.pick([SQLITE, POSTGRES, MYSQL]),
        if database.is_mariadb() { MARIADB } else { &[] },
    ]
    .concat();
    let types = [
        &own[..],
        database.pick([&[], POSTGRES_AS_TEXT, MYSQL_AS_TEXT]),
    ]
    .concat();
    // Each driver gets other values, and the same ones on each run.
    let mut seed = [0; 32];
    seed.iter_mut()
        .zip(std::thread::current().name().unwrap().bytes())
        .for_each(|(seed, byte)| *seed = byte);
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
    let mut below = |end: usize| random.next_u32() as usize % end;
    let rows = (0..ROWS).map(|id| {
        let values = types.iter().map(|(_, forms)| {
            let form = forms[if id < forms.len() {
                id
            } else {
                below(forms.len())
            }];
            String::from_iter(form.chars().map(|c| {
                if c == '#' {
                    char::from(b'1' + below(9) as u8)
                } else {
                    c
                }
            }))
        });
        format!("({id}, {})", Vec::from_iter(values).join(", "))
    });
    let columns = types
        .iter()
        .enumerate()
        .map(|(at, (declared, _))| format!("c{at} {declared}"));
    database.run(&format!(
        "{} CREATE TABLE t (id INTEGER PRIMARY KEY, {}); INSERT INTO t VALUES {}; INSERT INTO t (id) VALUES ({ROWS})",
        database.pick([
            "",
            "CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN feeling AS mood; CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
            CREATE TYPE pair AS (a integer, b integer);",
            "SET sql_mode = '';"
        ]),
        Vec::from_iter(columns).join(", "),
        Vec::from_iter(rows).join(", ")
    ));
    let client = Client::new(&database.source, Report::table("t").offer_builder(true));
    let ids =
        |items: &[Value]| Vec::from_iter(items.iter().map(|item| item["id"].as_u64().unwrap()));
    for (at, (declared, forms)) in types.iter().enumerate() {
        let (column, case) = (format!("c{at}"), format!("{declared} of {forms:?}"));
        let items = client.items(&format!("show=id,{column}&sort={column}&per_page=3"));
        if at < own.len() {
            let ranked =
                format!("SELECT id, ROW_NUMBER() OVER (ORDER BY {column}, id) AS place FROM t");
            let ranked = Client::new(&database.source, Report::select(ranked)).json("sort=place");
            assert_eq!(
                ids(&items),
                ids(ranked["items"].as_array().unwrap()),
                "{case}"
            );
        }
        let subtotalled = client.json(&format!("show=id&subtotal={column}&sort={column}"));
        let counts = subtotalled["subtotals"]
            .as_array()
            .unwrap()
            .iter()
            .map(|group| group["figures"]["count"].as_u64().unwrap());
        assert_eq!(counts.sum::<u64>(), ROWS as u64 + 1, "{case}");

        let page = client.get(&format!("show=id,{column}&sort=id")).unwrap();
        let shown = select(&page, "tbody td + td", "");
        for (id, text) in shown.iter().enumerate().take(ROWS) {
            let found = client.json(&format!("show=id&filter[{column}]={}", encoded(text)));
            let found = ids(found["items"].as_array().unwrap());
            assert!(
                found.contains(&(id as u64)),
                "{case}: {text:?} finds {found:?}, and not {id}"
            );
            // Other rows are found only by a collation, a day's times, or a word for the same truth.
            let is_loose = ["NOCASE", "DATE", "BOOLEAN"]
                .iter()
                .any(|word| declared.contains(word))
                && database.flavor == "sqlite";
            assert!(
                is_loose || found.iter().all(|other| shown[*other as usize] == *text),
                "{case}: {text:?} finds {found:?} of {shown:?}"
            );
        }
    }
}

pub fn keys_of_the_database_s_own_types_keep_their_order_and_their_index(database: &Database) {
    let (setup, level) = database.pick([
        ("", "INTEGER"),
        (
            "CREATE TYPE step AS ENUM ('low', 'medium', 'high'); CREATE DOMAIN rung AS step;",
            "rung",
        ),
        ("", "ENUM('low', 'medium', 'high')"),
    ]);
    let [low, medium, high] = database.pick([
        ["1", "2", "3"],
        ["low", "medium", "high"],
        ["low", "medium", "high"],
    ]);
    database.run(&format!("{setup} CREATE TABLE t (v {level} PRIMARY KEY); INSERT INTO t VALUES ('{high}'), ('{low}'), ('{medium}')"));
    let client = Client::new(
        &database.source,
        Report::table("t")
            .offer_builder(true)
            .per_page(1)
            .delete(true),
    );
    let texts = |client: &Client, query: &str, key: &str| {
        client.column(query, key).to_string().replace('"', "")
    };
    assert_eq!(texts(&client, "", "v"), format!("[{low},{medium},{high}]"));
    assert_eq!(
        texts(&client, &format!("filter[v][gt]={low}&sort=-v"), "v"),
        format!("[{high},{medium}]")
    );
    assert_eq!(texts(&client, "show=max:v", "max:v"), format!("[{high}]"));
    assert!(client.refusal("filter[v][gt]=huge").contains("\"huge\""));
    let mounted = crate::deletes::Mounted::new(&client.report, &database.source);
    assert_eq!(mounted.post(&mounted.confirmation(&[0]).1).status, 303);
    assert_eq!(texts(&client, "", "v"), format!("[{medium},{high}]"));
    // Through a SELECT its type may not be known, but no row is lost.
    let selected = Client::new(
        &database.source,
        Report::select("SELECT v FROM t").key(["v"]).per_page(1),
    );
    assert_eq!(selected.items("").len(), 2);

    let (declared, value) = match database.flavor {
        "sqlite" => ("DATETIME", "1700000000000 + n"),
        "postgres" => ("INTEGER[]", "ARRAY[n]"),
        _ if database.is_mariadb() => ("UUID", "UUID()"),
        _ => ("ENUM('b', 'a')", "1 + n % 2"),
    };
    numbers(database, 3000);
    database.run(&format!(
        "CREATE TABLE big (id INTEGER PRIMARY KEY, v {declared} NOT NULL); CREATE INDEX by_v ON big (v, id);
        INSERT INTO big SELECT n, {value} FROM number; {}",
        database.pick(["ANALYZE", "ANALYZE big", "ANALYZE TABLE big"])
    ));
    let sorted = Client::new(&database.source, Report::table("big").show_sql(true));
    let next = sorted.json("sort=v&cursor=")["links"]["next"]
        .as_str()
        .unwrap()
        .replace("json", "html");
    let statements = select(&sorted.get(&next).unwrap(), "pre", "")
        .concat()
        .replace('`', "\"");
    assert!(
        statements.contains("ORDER BY (\"big\".\"v\")"),
        "{statements}"
    );
}

pub fn columns_with_odd_names_and_very_many_columns_are_reachable(database: &Database) {
    database.run("CREATE TABLE t (id INTEGER PRIMARY KEY, x INTEGER, \"-x\" INTEGER, \"a\nb\" VARCHAR(9)); INSERT INTO t VALUES (1, 2, 2, 'p'), (2, 3, 1, 'q'), (3, 1, 3, 'r')");
    let client = Client::new(&database.source, Report::table("t"));
    let links = select(&client.get("").unwrap(), "th a", "href");
    let reversed =
        |link: &str, at: usize| select(&client.get(link).unwrap(), "th a", "href").remove(at);
    for (at, [up, down]) in [
        (1, [[3, 1, 2], [2, 1, 3]]),
        (2, [[2, 1, 3], [3, 1, 2]]),
        (3, [[1, 2, 3], [3, 2, 1]]),
    ] {
        assert_eq!(
            [
                client.column(&links[at], "id"),
                client.column(&reversed(&links[at], at), "id")
            ],
            [json!(up), json!(down)]
        );
    }
    let control = select(&client.get("").unwrap(), ".pk-filters input", "name")
        .pop()
        .unwrap();
    assert!(!control.contains('\n'));
    assert_eq!(
        client.column(&format!("{}=q", encoded(&control)), "id"),
        json!([2])
    );

    // The rows differ only in their last column.
    let (width, declared) = database.pick([(1100, "TEXT"), (900, "TEXT"), (150, "TEXT")]);
    let columns = String::from_iter((1..width).map(|at| format!("c{at} {declared}, ")));
    database.run(&format!("CREATE TABLE stored ({columns} z TEXT); INSERT INTO stored (z) VALUES ('c'), ('a'), ('b'); CREATE VIEW wide AS SELECT * FROM stored").replace("stored", "kept"));
    let pages = Client::new(&database.source, Report::table("wide").per_page(1)).pages("", "next");
    let mut last = Vec::from_iter(
        pages
            .iter()
            .map(|page| page["items"][0]["z"].as_str().unwrap()),
    );
    last.sort();
    assert_eq!(last, ["a", "b", "c"]);
}
