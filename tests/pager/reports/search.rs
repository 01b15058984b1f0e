//! `q` and `facet`, and the operators that reports share with lists.

use pagerkit::report::{Block, Column, Report, Source, Viewer};
use pagerkit::url::UrlScheme;
use serde_json::{Value, json};

const ROWS: [(i64, &str, Option<&str>, &str); 5] = [
    (1, "Émile's pot", Some("FR"), "x"),
    (2, "Tea POT", Some("GB"), "pot"),
    (3, "100% tea", Some("GB"), "pot"),
    (4, "Kettle", None, "pot"),
    (5, "Pots", None, "x"),
];

fn sources() -> [Source; 2] {
    let open = || {
        let connection = rusqlite::Connection::open_in_memory()?;
        connection.execute_batch(
            "CREATE TABLE wares (id INTEGER PRIMARY KEY, name TEXT, country TEXT, secret TEXT)",
        )?;
        ROWS.iter().try_for_each(|row| {
            connection
                .execute("INSERT INTO wares VALUES (?, ?, ?, ?)", *row)
                .map(drop)
        })?;
        Ok::<_, rusqlite::Error>(Box::new(connection))
    };
    let rows = ROWS.map(|(id, name, country, secret)| json!({ "id": id, "name": name, "country": country, "secret": secret }));
    [
        Source::rusqlite(open),
        Source::adapter(move || Ok(rows.to_vec())),
    ]
}

fn report(at: usize) -> Report {
    let report = if at == 0 {
        Report::table("wares")
    } else {
        Report::new()
    };
    report.columns([
        "id".into(),
        "name".into(),
        "country".into(),
        Column::new("secret").hidden(true),
    ])
}

fn write(report: &Report, source: &Source, url: &str) -> pagerkit::Result<String> {
    let mut out = Vec::new();
    report.write(source, url, &Viewer::new(), &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn a_report_that_asks_for_them_searches_and_counts() {
    for (at, source) in sources().iter().enumerate() {
        let report = report(at).search(true).facets(true);
        let get = |url: &str| -> Value {
            serde_json::from_str(&write(&report, source, url).unwrap()).unwrap()
        };
        let ids = |page: Value| {
            Vec::from_iter(
                page["items"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|item| item["id"].as_i64().unwrap()),
            )
        };
        for (query, expected) in [
            ("q=pot", &[1, 2, 5][..]),
            ("q=gb+%22a+P%22", &[2]),
            ("q=%25", &[3]),
            ("q=%C3%A9MILE", &[1]),
            ("filter[name][starts_with]=POT", &[5]),
            ("filter[name][ends_with]=pot", &[1, 2]),
            (
                "filter[country][not_in]=FR&filter[country][not_in]=DE",
                &[2, 3],
            ),
        ] {
            assert_eq!(
                ids(get(&format!("/?format=json&{query}"))),
                expected,
                "{query}"
            );
        }
        assert_eq!(
            write(&report, source, "/?q=kettle&format=csv").unwrap(),
            "id,name,country\r\n4,Kettle,\r\n"
        );

        let page = get("/?format=json&q=pot&filter[country]=GB&facet=country&page=1");
        let values = page["facets"]["country"]["values"].as_array().unwrap();
        let each = values.iter().map(|value| {
            json!([
                value["value"],
                value["count"],
                value["selected"],
                ids(get(value["link"].as_str().unwrap()))
            ])
        });
        assert_eq!(
            json!(Vec::from_iter(each)),
            json!([
                [null, 1, false, [5]],
                ["FR", 1, false, [1, 2]],
                ["GB", 1, true, [1, 2, 5]]
            ])
        );
        assert_eq!(
            write(&report, source, "/?format=json&facet=secret")
                .unwrap_err()
                .parameter(),
            Some("facet")
        );

        let view = report
            .view(source, "/?q=%22%3E&facet=country", &Viewer::new())
            .unwrap();
        assert!(
            view.block(Block::Search).contains(r#"value="&quot;&gt;""#)
                && view.block(Block::Facets).contains("Count by")
        );
    }
}

#[test]
fn any_other_report_leaves_the_names_to_the_application() {
    let [source, _] = &sources();
    let all = write(&report(0), source, "/?format=csv").unwrap();
    assert_eq!(
        write(&report(0), source, "/?format=csv&q=zz&facet=zz").unwrap(),
        all
    );
    assert!(
        !write(&report(0), source, "/?format=json&facet=country")
            .unwrap()
            .contains("facets")
    );
}

#[test]
fn a_report_takes_the_names_from_its_pager_and_binds_cursors_to_its_search() {
    let pager = pagerkit::Pager::builder()
        .per_page(1)
        .url(UrlScheme::query().filter_key("f").search_key("find"))
        .build()
        .unwrap();
    let ([source, _], report) = (
        &sources(),
        report(0).search(true).ignore_accents(true).pager(pager),
    );
    assert_eq!(
        write(&report, source, "/?format=csv&find=emile&f[id][lt]=3&q=zz")
            .unwrap()
            .lines()
            .count(),
        2
    );
    let page: Value =
        serde_json::from_str(&write(&report, source, "/?format=json&find=pot&cursor=").unwrap())
            .unwrap();
    let other = page["links"]["next"]
        .as_str()
        .unwrap()
        .replace("find=pot", "find=tea");
    assert_eq!(
        write(&report, source, &other).unwrap_err().kind(),
        pagerkit::ErrorKind::MismatchedCursor
    );
}

#[test]
fn a_hidden_column_is_no_facet_and_is_not_searched_even_if_it_has_filters() {
    use pagerkit::report::Filter;

    let source = &sources()[0];
    let secret = Column::new("secret")
        .hidden(true)
        .filters([Filter::Eq, Filter::Contains]);
    let report = Report::table("wares").columns(["id".into(), "name".into(), secret]);
    let report = report.search(true).facets(true).ignore_accents(true);
    let error = write(&report, source, "/?facet=secret&format=json").unwrap_err();
    assert_eq!(error.parameter(), Some("facet"));
    let rows = |query: &str| {
        write(&report, source, &format!("/?format=csv&{query}"))
            .unwrap()
            .lines()
            .count()
            - 1
    };
    assert_eq!(
        (rows("q=pot"), rows("filter[name][contains]=emile")),
        (3, 1)
    );
}

#[test]
fn filter_keeps_its_released_variants_and_traits() {
    use pagerkit::report::Filter::{self, *};

    fn has_traits(
        _: impl std::fmt::Debug + Copy + std::cmp::Eq + std::hash::Hash + Send + Sync + Unpin,
    ) {
    }

    let released = [Eq, Ne, Lt, Le, Gt, Ge, Contains, Glob, In, Null, Range];
    let names = json!([
        "eq", "ne", "lt", "le", "gt", "ge", "contains", "glob", "in", "null", "range"
    ]);
    assert_eq!(
        serde_json::from_value::<Vec<Filter>>(names).unwrap(),
        released
    );
    assert!(released.map(|filter| filter as usize).into_iter().eq(0..11));
    has_traits(Eq);
}
