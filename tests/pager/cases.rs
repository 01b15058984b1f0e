//! Outputs recorded from other pagers.

use serde_json::{Value, json};

use crate::fixture::{pager, series, table};

fn cases(name: &str) -> Vec<Value> {
    let path = format!(
        "{}/../shared/cases/{name}.jsonl",
        env!("CARGO_MANIFEST_DIR")
    );
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let cases: Vec<Value> = text
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert!(!cases.is_empty());
    cases
}

fn number(case: &Value, key: &str) -> u64 {
    case[key].as_u64().unwrap()
}

#[test]
#[ignore = "needs ../shared/cases"]
fn merged_pages() {
    for case in cases("merged") {
        let pager = pager(&format!(
            "per_page = {}\nmerge = {}",
            case["per_page"], case["threshold"]
        ));
        let counted = table(number(&case, "total"));
        for (source, has_total) in [(counted.clone(), true), (counted.hide_total(), false)] {
            let page = pager.paginate(source, number(&case, "page")).unwrap();
            assert_eq!(
                json!(page.items().first().map(|n| n - 1)),
                case["offset"],
                "{case}"
            );
            assert_eq!(json!(page.len()), case["len"], "{case}");
            assert_eq!(
                json!(page.is_out_of_bounds()),
                case["out_of_bounds"],
                "{case}"
            );
            if has_total {
                assert_eq!(json!(page.page_count()), case["page_count"], "{case}");
            }
        }
    }
}

#[test]
#[ignore = "needs ../shared/cases"]
fn offsets() {
    for case in cases("offsets") {
        let pager = pager(&format!(
            "per_page = {}\nurl.unit = 'offset'",
            case["per_page"]
        ));
        let url = |offset: &Value| offset.as_u64().map(|offset| format!("/?offset={offset}"));
        let page = pager.paginate(table(number(&case, "total")), url(&case["offset"]).unwrap());
        let page = json!(page.unwrap());
        for key in ["first_item", "last_item"] {
            assert_eq!(page["page"][key], case[key], "{case}");
        }
        for key in ["prev", "next", "last"] {
            assert_eq!(page["links"][key], json!(url(&case[key])), "{case}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/cases"]
fn page_series() {
    for case in &cases("series") {
        let config = json!({ "pagers": { "only": { "series": case["config"] } } });
        let pagers =
            pagerkit::Pagers::from(serde_json::from_value::<pagerkit::Config>(config).unwrap());
        let page = pagers
            .default_pager()
            .locate_in_pages(number(case, "pages"), number(case, "current"));
        assert_eq!(json!(series(&page.unwrap())), case["series"], "{case}");
    }
}

#[test]
#[ignore = "needs ../shared/cases"]
fn viewport() {
    for case in cases("viewport") {
        let view = pagerkit::Viewport::new(number(&case, "len"), number(&case, "height"));
        let mut view = if case["pinned"] == true {
            view.pinned()
        } else {
            view
        };
        for step in case["steps"].as_array().unwrap() {
            view.scroll(step["by"].as_i64().unwrap());
            let range = [view.range().start, view.range().end];
            assert_eq!(
                json!({ "by": step["by"], "range": range, "current": view.current() }),
                *step
            );
        }
    }
}
