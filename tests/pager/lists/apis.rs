use pagerkit::api::openapi::list_api;
use pagerkit::api::{aip158, drf, json_api};
use pagerkit::{Pager, Request};
use serde_json::{Value, json};

use super::{Tea, get, ids, plain};

#[test]
fn each_preset_reads_its_own_convention() {
    let [django, google, json] = [drf::page_number(""), aip158::pager(), json_api::numbered()]
        .map(|preset| preset.build().unwrap());
    for (pager, query, expected) in [
        (&django, "kind=green&unitPrice__lte=30&other=1", &[5, 4][..]),
        (&django, "id__in=1,2&search=S&ordering=-id", &[2, 1]),
        (
            &django,
            "packed__range=2025-03-02,2025-03-03&unitPrice__isnull=False&name__icontains=",
            &[2],
        ),
        (&django, "kind=other&kind=&kind=black_leaf", &[3, 1]),
        (&json, "filter[kind]=other,black_leaf", &[3, 1]),
        (&json, "filter[name]=Matcha,+fine", &[4]),
        (
            &google,
            r#"filter=unitPrice>=30 AND name != "Matcha, fine" AND kind = GREEN"#,
            &[5, 2],
        ),
        (&google, "filter=unitPrice = null", &[3]),
        (&google, "filter=unitPrice:* AND cheap=false&q=o", &[5]),
        (&google, "filter=", &[3, 1, 5, 4, 2]),
    ] {
        assert_eq!(ids(pager, format!("/?{query}")), expected, "{query}");
    }
    assert_eq!(
        ids(
            &google,
            aip158::with_filter(Request::new(), "id = 2").unwrap()
        ),
        [2]
    );

    for (pager, query, expected) in [
        (
            &django,
            "name__contains=a",
            r#"name__contains: unknown lookup "contains"; did you mean "icontains"?"#,
        ),
        (
            &django,
            "secret__gte=1",
            r#"secret__gte: unknown field "secret""#,
        ),
        (&django, "unitPrice__range=1", "expected two values"),
        (
            &google,
            "filter=id = 1 OR id = 2",
            r#"filter: expected AND at "OR id = 2"; only comparisons"#,
        ),
        (&google, "filter=NOT id = 1", "expected a field's name"),
        (&google, "filter=(id = 1)", "expected a field's name"),
        (&google, "filter=assam", "expected a comparison"),
        (&google, "filter=id = 1 AND ", "expected a field's name"),
        (&google, "filter=name = max(a)", "expected a value"),
        (
            &google,
            r#"filter=name = "A*""#,
            "wildcards are not supported",
        ),
        (&google, r#"filter=name = """#, "a blank value"),
        (&google, r#"filter=name = "A"#, "never closed"),
        (
            &google,
            "filter=packed > soon",
            r#"filter: "packed": expected a date"#,
        ),
    ] {
        let error = get(pager, format!("/?{query}")).unwrap_err();
        assert!(
            error.problem().status() == 400 && error.to_string().contains(expected),
            "{error}"
        );
    }
}

#[test]
fn each_envelope_has_the_facets_whose_links_keep_the_other_filters() {
    let google = aip158::pager().build().unwrap();
    let page = get(&google, "/?filter=kind=green AND unitPrice<100&facet=kind").unwrap();
    let facets = &json!(aip158::response("teas", &page))["facets"];
    assert_eq!(
        plain(facets["kind"]["values"][0]["link"].as_str().unwrap()),
        "/?facet=kind&filter[unitPrice][lt]=100"
    );
    assert_eq!(&json!(drf::envelope(&page))["facets"], facets);
    assert_eq!(&json!(json_api::document(&page))["meta"]["facets"], facets);
}

#[test]
fn openapi_has_each_filter_with_its_type_and_a_schema_that_the_json_meets() {
    let parameter = |pager: &Pager, name: &str| -> Value {
        let api = json!(list_api::<Tea>("/teas", pager));
        let all = api["paths"]["/teas"]["get"]["parameters"]
            .as_array()
            .unwrap();
        all.iter()
            .find(|parameter| parameter["name"] == name)
            .cloned()
            .unwrap_or_default()
    };
    let (usual, django) = (Pager::default(), drf::cursor("").build().unwrap());
    let kinds = json!({ "type": "array", "items": { "type": "string", "enum": ["green", "black_leaf", "other"] } });
    assert_eq!(parameter(&usual, "filter[kind][in]")["schema"], kinds);
    assert_eq!(
        parameter(&usual, "filter[cheap]")["schema"]["type"],
        "boolean"
    );
    assert_eq!(
        parameter(&usual, "facet")["schema"]["items"]["enum"],
        json!(["kind", "unitPrice"])
    );
    assert!(parameter(&usual, "q").is_object() && parameter(&usual, "filter[id][gt]").is_null());
    assert_eq!(
        parameter(&django, "unitPrice__gte")["schema"]["type"],
        "number"
    );
    assert_eq!(parameter(&django, "kind__in")["explode"], false);
    let described =
        parameter(&aip158::pager().build().unwrap(), "filter")["description"].to_string();
    assert!(
        described.contains("`packed` (date): <= >= != < > ="),
        "{described}"
    );

    let api = json!(list_api::<Tea>("/teas", &usual));
    let mut schema =
        api["paths"]["/teas"]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
            .clone();
    schema["components"] = api["components"].clone();
    let mut page = json!(get(&usual, "/?facet=kind&facet=unitPrice").unwrap());
    jsonschema::validate(&schema, &page).unwrap();
    page["facets"]["kind"]["values"][0]["count"] = "three".into();
    assert!(!jsonschema::is_valid(&schema, &page));
}
