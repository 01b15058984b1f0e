//! Each API style, against the rules of its own specification.

use async_graphql::connection::Connection;
use async_graphql::{EmptyMutation, EmptySubscription, Object, Schema};
use futures::executor::block_on;
use pagerkit::api::openapi::{self, PageOf};
use pagerkit::api::{aip158, drf, json_api, relay};
use pagerkit::{Error, Pager, PagerBuilder, adapter};
use proptest::option::of;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::fixture::{pager, rows, seeded, sorted_page};

fn small(builder: PagerBuilder) -> Pager {
    builder.per_page(2).max_per_page(3).build().unwrap()
}

fn link(body: &Value, pointer: &str) -> String {
    body.pointer(pointer)
        .and_then(Value::as_str)
        .unwrap()
        .to_owned()
}

fn json_api(builder: PagerBuilder, url: &str) -> Value {
    let pager = small(builder);
    match sorted_page(&pager, &rows(5), url) {
        Ok(page) => json!(json_api::document(&page)),
        Err(error) => json!(json_api::refusal(&pager, &error))["errors"][0].clone(),
    }
}

#[test]
fn json_api_pages_by_number() {
    let body = json_api(
        json_api::numbered(),
        "/a?page[number]=2&page[size]=3&sort=-id",
    );
    assert_eq!(
        (&body["data"], &body["meta"]),
        (&json!([2, 1]), &json!({ "page": { "total": 5 } }))
    );
    assert_eq!(body["links"].get("next"), Some(&Value::Null));
}

#[test]
fn json_api_cursors_lead_either_way_from_their_item() {
    let get = |url: &str| json_api(json_api::cursor(), url);
    let next = link(&get("/a"), "/links/next");
    assert!(next.starts_with("/a?page%5Bafter%5D="));
    assert_eq!(get(&next)["data"], json!([3, 4]));
    assert_eq!(get(&next.replace("after", "before"))["data"], json!([1]));

    let prev = link(&get(&next), "/links/prev");
    assert!(prev.starts_with("/a?page%5Bbefore%5D=") && !prev.contains("after"));
    assert_eq!(
        (&get(&prev)["data"], &get(&prev)["links"]["prev"]),
        (&json!([1, 2]), &Value::Null)
    );
    assert_eq!(get(&link(&get("/a"), "/links/last"))["data"], json!([4, 5]));
}

#[test]
fn json_api_refuses_as_its_profile_says() {
    let cases = [
        ("page[size]=0", "page[size]", None),
        ("page[size]=-1", "page[size]", None),
        ("page[size]=4", "page[size]", Some("max-size-exceeded")),
        ("page[before]=x", "page[before]", None),
        ("page[after]=", "page[after]", None),
        (
            "page[after]=x&page[before]=y",
            "page[before]",
            Some("range-pagination-not-supported"),
        ),
        ("sort=age", "sort", Some("unsupported-sort")),
    ];
    for (query, parameter, kind) in cases {
        let error = json_api(json_api::cursor(), &format!("/a?{query}"));
        assert_eq!(
            (&error["status"], &error["source"]["parameter"]),
            (&json!("400"), &json!(parameter))
        );
        let link = kind.map(|kind| {
            format!("https://jsonapi.org/profiles/ethanresnick/cursor-pagination/{kind}")
        });
        assert_eq!(error["links"]["type"], json!(link));
    }
    assert_eq!(
        json_api(json_api::cursor(), "/a?page[size]=4")["meta"]["page"]["maxSize"],
        3
    );
}

#[test]
fn aip158_defaults_reduces_or_refuses_a_size_and_ends_with_no_token() {
    let pager = small(aip158::pager());
    let get = |query: &str| match sorted_page(&pager, &rows(5), format!("/?{query}")) {
        Ok(page) => json!(aip158::response("books", &page)),
        Err(error) => json!(aip158::refusal(&error)),
    };
    assert_eq!(get("page_size=0")["books"], json!([1, 2]));
    assert_eq!(get("pageSize=9&orderBy=id+desc")["books"], json!([5, 4, 3]));
    let token = link(&get(""), "/nextPageToken");
    assert_eq!(
        get(&format!("pageToken={token}&page_size=3")),
        json!({ "books": [3, 4, 5] })
    );
    for query in ["page_size=-1", &format!("page_token={token}&order_by=rank")] {
        assert_eq!(get(query)["error"]["status"], "INVALID_ARGUMENT");
    }
    for (size, len) in [(0, 2), (1, 1), (9, 3)] {
        assert_eq!(
            sorted_page(&pager, &rows(9), aip158::request(&pager, size, "").unwrap())
                .unwrap()
                .len(),
            len
        );
    }
}

#[test]
fn drf_has_its_envelope_and_its_404s() {
    let get = |builder, url: &str| match sorted_page(&small(builder), &rows(5), url) {
        Ok(page) => (200, json!(drf::envelope(&page))),
        Err(error) => (drf::refusal(&error).status(), json!(drf::refusal(&error))),
    };
    let second = json!({ "count": 5, "next": "http://h/a?page=3", "previous": "http://h/a", "results": [3, 4] });
    assert_eq!(
        get(drf::page_number("http://h"), "/a?page=2"),
        (200, second)
    );
    for (query, results) in [
        ("page_size=0", vec![1, 2]),
        ("page_size=9", vec![1, 2, 3]),
        ("page=", vec![1, 2]),
        ("page=last", vec![5]),
    ] {
        assert_eq!(
            get(drf::page_number(""), &format!("/?{query}")).1["results"],
            json!(results)
        );
    }
    for url in ["/?page=0", "/?page=4", "/?page=x"] {
        assert_eq!(
            get(drf::page_number(""), url),
            (404, json!({ "detail": "Invalid page." }))
        );
    }
    let shifted = json!({ "count": 5, "next": "/?offset=3&limit=2", "previous": "/?limit=2", "results": [2, 3] });
    assert_eq!(get(drf::limit_offset(""), "/?offset=1&limit=2").1, shifted);
    assert_eq!(get(drf::cursor(""), "/?ordering=-id").1.get("count"), None);
    assert_eq!(
        get(drf::cursor(""), "/?cursor=x"),
        (404, json!({ "detail": "Invalid cursor" }))
    );
}

#[test]
fn no_style_shows_a_servers_failure() {
    let error = Error::adapter("no such table: secrets");
    for refusal in [
        json_api::refusal(&pager(""), &error),
        aip158::refusal(&error),
        drf::refusal(&error),
    ] {
        assert!(refusal.status() == 500 && !json!(refusal).to_string().contains("secrets"));
    }
}

static NODES: [i32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

struct Query;

#[Object]
impl Query {
    async fn nodes(
        &self,
        after: Option<String>,
        before: Option<String>,
        first: Option<i32>,
        last: Option<i32>,
    ) -> async_graphql::Result<Connection<String, &'static i32>> {
        let source = adapter::sorted(&NODES, &adapter::Sort::new().unique("n", |n: &i32| *n));
        relay::connection(
            &pager("paging = 'cursor'"),
            source,
            relay::Arguments::new(after, before, first, last),
        )
        .await
    }
}

fn graphql(arguments: &str) -> Value {
    let fields = "edges { cursor node } pageInfo { hasPreviousPage hasNextPage }";
    let schema = Schema::new(Query, EmptyMutation, EmptySubscription);
    json!(block_on(
        schema.execute(format!("{{ nodes({arguments}) {{ {fields} }} }}"))
    ))
}

#[test]
fn relay_refuses_with_a_code() {
    for (arguments, code) in [
        ("first: -1", "invalid_parameter"),
        ("last: 101", "invalid_parameter"),
        ("after: \"x\"", "invalid_cursor"),
    ] {
        assert_eq!(graphql(arguments)["errors"][0]["extensions"]["code"], code);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// The specification's `EdgesToReturn`, `HasPreviousPage` and `HasNextPage`.
    #[test]
    fn relay_slices_as_its_algorithm_does(
        after in of(0..4_usize), before in of(4..8_usize), first in of(0..9_usize), last in of(0..9_usize),
    ) {
        let all = graphql("first: 8")["data"]["nodes"]["edges"].clone();
        let [from, to] = [after, before].map(|at| json!(at.map(|at| &all[at]["cursor"])));
        let arguments = format!("after: {from}, before: {to}, first: {}, last: {}", json!(first), json!(last));
        let connection = &graphql(&arguments)["data"]["nodes"];

        let between = &all.as_array().unwrap()[after.map_or(0, |at| at + 1)..before.unwrap_or(8)];
        let edges = &between[..between.len().min(first.unwrap_or(8))];
        let edges = &edges[edges.len().saturating_sub(last.unwrap_or(8))..];
        assert_eq!(connection["edges"], json!(edges));
        match (first, last) {
            (Some(first), _) => assert_eq!(connection["pageInfo"]["hasNextPage"], between.len() > first),
            (_, Some(last)) => assert_eq!(connection["pageInfo"]["hasPreviousPage"], between.len() > last),
            _ => {}
        }
        if let (Some(_), Some(last)) = (first, last) {
            assert_eq!(connection["pageInfo"]["hasPreviousPage"], between.len() > last);
        }
    }
}

#[test]
fn openapi_describes_the_parameters_and_the_real_responses() {
    #[utoipa::path(get, path = "/ids", responses((status = 200, body = inline(PageOf<u32>))))]
    #[expect(dead_code, reason = "only its description is used")]
    fn ids() {}

    for (settings, position) in [("", "page"), ("paging = 'cursor'", "cursor")] {
        let pager = pager(&format!("per_page = 2\nurl.size_key = 'n'\n{settings}"));
        let mut operation = <__path_ids as utoipa::Path>::operation();
        openapi::describe(&mut operation, &pager, ["rank", "id"]);
        let operation = json!(operation);
        let names = operation["parameters"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| &each["name"]);
        assert_eq!(json!(Vec::from_iter(names)), json!([position, "n", "sort"]));
        assert_eq!(operation["parameters"][1]["schema"]["maximum"], 100);
        assert!(operation["responses"]["200"]["headers"]["Link"].is_object());

        let schema =
            |status: &str, kind: &str| &operation["responses"][status]["content"][kind]["schema"];
        let mut page = json!(sorted_page(&pager, &rows(99), "/").unwrap());
        jsonschema::validate(schema("200", "application/json"), &page).unwrap();
        page["links"]["self"] = json!(null);
        assert!(!jsonschema::is_valid(
            schema("200", "application/json"),
            &page
        ));
        let problem = json!(sorted_page(&pager, &[], "/?sort=x").unwrap_err().problem());
        jsonschema::validate(schema("400", "application/problem+json"), &problem).unwrap();
    }
}

#[test]
fn relay_stops_at_a_cursor_whose_node_is_gone() {
    let gone = graphql("first: 4")["data"]["nodes"]["edges"][3]["cursor"]
        .as_str()
        .map(str::to_owned);
    let sort = adapter::Sort::new().unique("n", |n: &i32| *n);
    let cases = [
        (
            relay::Arguments::new(None, gone.clone(), Some(9), None),
            [1, 2],
        ),
        (relay::Arguments::new(gone, None, None, Some(9)), [4, 5]),
    ];
    for (arguments, nodes) in cases {
        let connection = relay::connection(
            &pager("paging = 'cursor'"),
            adapter::sorted(&[1, 2, 4, 5], &sort),
            arguments,
        );
        assert!(
            block_on(connection)
                .unwrap()
                .edges
                .iter()
                .map(|edge| *edge.node)
                .eq(nodes)
        );
    }
}

#[test]
fn json_api_refuses_to_ignore_a_sort() {
    let error = small(json_api::numbered())
        .paginate(vec![1], "/?sort=age")
        .unwrap_err();
    assert_eq!(error.parameter(), Some("sort"));
}
