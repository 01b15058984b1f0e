use pagerkit::config::{from_toml, from_yaml};
use pagerkit::report::{Report, Viewer};

use super::{get, sales, select};

#[test]
fn a_report_takes_its_pager_and_what_it_is_like() {
    let config = from_yaml(
        "default: a
pagers:
  a: { per_page: 2, count: none, url: { key: p } }
  b: { per_page: 1, paging: cursor }
reports:
  first: { columns: [id], key: [id], sort: -id }
  second: { like: first, pager: b }",
    )
    .unwrap();
    let page = |name, query| {
        serde_json::from_str::<serde_json::Value>(&get(
            &Report::from_config(&config, name).unwrap(),
            &format!("format=json&{query}"),
        ))
        .unwrap()
    };
    assert_eq!(
        (
            &page("first", "")["links"]["next"],
            page("first", "")["page"]["total"].is_null()
        ),
        (&"/r?format=json&p=2".into(), true)
    );
    assert_eq!(page("first", "per_page=5000")["page"]["per_page"], 1000);
    assert_eq!(
        page("second", "")["items"],
        serde_json::json!([{ "id": 5 }])
    );
    assert!(
        page("second", "")["page"]["next_cursor"].is_string()
            && page("second", "page=2")["page"]["number"] == 2
    );
    assert_eq!(
        select(
            &get(&Report::from_config(&config, "second").unwrap(), ""),
            "h1",
            ""
        ),
        ["second"]
    );
}

#[test]
fn a_mistake_is_an_error_that_says_where() {
    for (settings, error) in [
        (
            "tabel = 't'",
            r#"reports.r.tabel: unknown key "tabel"; did you mean "table"?"#,
        ),
        (
            "table = 't', select = 's'",
            "reports.r.select: table is also set; remove one of them",
        ),
        (
            "columns = ['a', { key = 'b', lable = 'B' }]",
            r#"reports.r.columns[1].lable: unknown key "lable"; did you mean "label"?"#,
        ),
        (
            "columns = ['a', 'a']",
            r#"reports.r.columns: "a" is there twice"#,
        ),
        (
            "columns = [{ key = 'a', format = 'mony' }]",
            r#"unknown format "mony"; did you mean "money"?"#,
        ),
        (
            "columns = [{ key = 'a', link = '/{a' }]",
            "link: the { at character 2 has no partner",
        ),
        (
            "columns = [{ key = 'a', filters = ['like'] }]",
            "reports.r.columns[0].filters[0]: unknown",
        ),
        (
            "timeout = -1",
            "reports.r.timeout: expected a number of seconds, 0 or more",
        ),
        (
            "words.emty = 'x'",
            r#"unknown word "emty"; did you mean "empty"?"#,
        ),
        (
            "like = 'r'",
            r#"reports.r.like: "r" ends up being like itself"#,
        ),
        ("pager = 'x'", r#"reports.r.pager: unknown pager "x""#),
        (
            "groups = ['lnd']",
            r#"the group by "lnd": unknown field "lnd"; did you mean "land"?"#,
        ),
        (
            "groups = [{ by = 'land', head = '{city}' }]",
            r#""city" needs an aggregate"#,
        ),
        (
            "columns = [{ key = 'city', aggregate = 'sum' }]",
            r#"column "city": its values have no sum"#,
        ),
        ("sort = 'x'", r#"sort: cannot sort by "x""#),
    ] {
        let report = from_toml(&format!("reports.r = {{ {settings} }}"))
            .and_then(|config| Report::from_config(&config, "r"));
        let found = report
            .and_then(|report| report.view(&sales(), "/", &Viewer::new()))
            .unwrap_err();
        assert!(
            found.to_string().contains(error) && found.problem().status() == 500,
            "{found}"
        );
    }
}
