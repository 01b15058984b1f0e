mod bookmarks;
pub mod index;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use pagerkit::search::{Cluster, HttpRequest, HttpResponse, Reqwest, Search, Sort, Transport};
use pagerkit::{BoxFuture, Count, ErrorKind, Pager, Result, Total};
use pagerkit_system_tests::{both_ways, cursors};
use serde_json::{Value, json};

use crate::suite::{Nulls, cells, page, passes};
use index::{Index, id, numbered, send, sort, transport};

const MINUTE: Duration = Duration::from_secs(60);

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn it_passes_the_suite_with_and_without_a_point_in_time() {
    let index = Index::new(
        3,
        cells()
            .iter()
            .map(|cell| json!(cell))
            .chain([json!({ "id": 0 })]),
    );
    let body = json!({ "query": { "range": { "id": { "gt": 0 } } } });
    let placed = Sort::new()
        .key("tier", "tier")
        .nulls_last()
        .key("word", "word")
        .nulls_first()
        .key("score", "score")
        .unique("id", "id");
    passes(|| index.1.search(&index.0, &body, &sort()), Nulls::Last);
    passes(
        || {
            index
                .1
                .search(&index.0, &body, &placed)
                .point_in_time(Duration::from_secs(5))
        },
        Nulls::Placed,
    );
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn cursors_go_past_the_result_window_and_numbers_stop_at_it() {
    let index = Index::new(5, numbered(12_345));
    let mut expected = Vec::from_iter(1..=12_345);
    expected.sort_by_key(|id| id % 7);
    assert_eq!(
        both_ways("/?sort=tier", |url| page(&cursors(500), index.all(), url)
            .unwrap()
            .map(id)),
        expected
    );
    assert_eq!(
        both_ways("/?sort=tier", |url| page(
            &cursors(11_000),
            index.all().point_in_time(MINUTE),
            url
        )
        .unwrap()
        .map(id)),
        expected
    );

    let pager = Pager::new(25).unwrap();
    let last = page(&pager, index.all(), 400).unwrap().map(id);
    assert_eq!(
        (last.items()[24], last.has_next(), last.total()),
        (10_000, true, Some(Total::Exact(12_345)))
    );
    let past = page(&pager, index.all(), 401).unwrap_err();
    assert_eq!(
        (
            past.problem().status(),
            past.to_string().contains("first 10000 hits")
        ),
        (400, true)
    );
    assert!(page(&pager, index.all(), 495).unwrap().is_out_of_bounds());

    let limited = Pager::builder().max_items(10_000).build().unwrap();
    assert_eq!(
        page(&limited, index.all(), 1)
            .unwrap()
            .last_link()
            .unwrap()
            .url(),
        "/?page=400"
    );
    for (count, total) in [
        (Count::Estimated, 10_000),
        (Count::Capped(100), 100),
        (Count::Capped(12_000), 12_000),
    ] {
        let pager = Pager::builder().count(count).build().unwrap();
        assert_eq!(
            page(&pager, index.all(), 1).unwrap().total(),
            Some(Total::AtLeast(total))
        );
    }

    send(
        "PUT",
        &format!("/{}/_settings", index.0),
        json!({ "max_result_window": 50 }).to_string(),
    );
    assert!(
        page(&pager, index.all(), 2)
            .unwrap_err()
            .to_string()
            .contains("smaller window than the search's result_window")
    );
    assert_eq!(
        page(&pager, index.all().result_window(50), 2)
            .unwrap()
            .map(id)
            .items()[24],
        50
    );
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn a_point_in_time_holds_its_view_until_it_expires() {
    let index = Index::new(30, numbered(6));
    let sealed = Pager::builder()
        .per_page(2)
        .paging(pagerkit::PagingKind::Cursor)
        .with(pagerkit::Cursors::with_secret([1; 16]).unwrap());
    let pager = sealed.build().unwrap();
    let get = |keep_alive, url: &str| {
        page(&pager, index.all().point_in_time(keep_alive), url).map(|page| page.map(id))
    };

    assert_eq!(
        page(&cursors(9), index.all().point_in_time(MINUTE), "/")
            .unwrap()
            .len(),
        6
    );
    assert_eq!(index.open_points_in_time(), 0, "a lone page needs none");
    let source = || index.all().point_in_time(MINUTE);
    let end = page(&cursors(9), source(), "/")
        .unwrap()
        .end_cursor()
        .unwrap()
        .to_owned();
    assert!(
        page(&cursors(9), source(), format!("/?cursor={end}"))
            .unwrap()
            .is_empty()
    );
    crate::suite::wait(cursors(9).neighbours_async(source(), pagerkit::Request::new().around(3)))
        .unwrap();
    assert_eq!(
        index.open_points_in_time(),
        0,
        "nor do a poll and an item's neighbours"
    );

    let first = get(MINUTE, "/?sort=tier").unwrap();
    assert!(first.next_cursor().unwrap().len() < 600);
    index.add([json!({ "id": 1, "tier": 9 }), json!({ "id": 7, "tier": 3 })]);
    let second = get(MINUTE, &first.next_link().unwrap().url()).unwrap();
    assert_eq!(second.items(), [3, 4]);
    assert_eq!(
        get(MINUTE, &second.prev_link().unwrap().url())
            .unwrap()
            .items(),
        [1, 2]
    );
    assert_eq!(
        get(MINUTE, &second.last_link().unwrap().url())
            .unwrap()
            .items(),
        [5, 6]
    );
    assert_eq!(index.open_points_in_time(), 30, "one for each shard");

    let next = get(Duration::from_secs(1), "/")
        .unwrap()
        .next_link()
        .unwrap()
        .url();
    assert!((0..300).any(|_| {
        std::thread::sleep(Duration::from_millis(200));
        index.open_points_in_time() == 30
    }));
    let expired = get(MINUTE, &next).unwrap_err();
    assert_eq!(
        (expired.kind(), expired.parameter()),
        (ErrorKind::ExpiredCursor, Some("cursor")),
        "{expired}"
    );
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn hits_without_a_date_are_found_on_shards_that_have_none() {
    let index = Index::new(
        30,
        (1..=24).map(|id| json!({ "id": id, "at": (id == 9).then_some("2026-01-01") })),
    );
    let undated = Vec::from_iter((1..=24).filter(|id| *id != 9));
    let get = |url: &str| page(&cursors(1), index.all(), url).unwrap().map(id);
    assert_eq!(both_ways("/?sort=at", get), [&[9], &undated[..]].concat());
    assert_eq!(
        both_ways("/?sort=-at,id", get),
        [&[9], &undated[..]].concat()
    );
    assert_eq!(
        page(&Pager::new(2).unwrap(), index.all(), "/?sort=at")
            .unwrap()
            .map(id)
            .items(),
        [9, 1]
    );
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn scores_distances_and_fields_of_several_values_are_keys() {
    let documents = [
        (1, [1, 9], "pear"),
        (2, [5, 6], "pear pear plum"),
        (3, [2, 3], "pear plum fig fig"),
        (4, [4, 8], "pear"),
    ];
    let index = Index::new(1, documents.map(|(id, tier, text)| json!({ "id": id, "tier": tier, "text": text, "place": [10 - id, 0] })));
    let get = |url: &str| page(&cursors(1), index.all(), url).unwrap().map(id);
    assert_eq!(
        (
            both_ways("/?sort=tier", get),
            both_ways("/?sort=-tier", get)
        ),
        (vec![1, 3, 4, 2], vec![1, 4, 2, 3])
    );

    let body = json!({ "query": { "match": { "text": "pear" } }, "highlight": { "fields": { "text": {} } } });
    let hits = both_ways("/?sort=-_score", |url| {
        page(&cursors(1), index.with(body.clone()).whole_hits(), url).unwrap()
    });
    assert_eq!(
        Vec::from_iter(hits.iter().map(|hit| hit["_id"].as_str().unwrap())),
        ["4", "1", "2", "3"]
    );
    assert_eq!(hits[0]["highlight"]["text"][0], "<em>pear</em>");

    let near = Sort::new()
        .key("near", "_geo_distance")
        .options(json!({ "place": [0, 0] }))
        .unique("id", "id");
    let get = |url: &str| {
        page(&cursors(1), index.1.search(&index.0, json!({}), &near), url)
            .unwrap()
            .map(id)
    };
    assert_eq!(both_ways("/?sort=near", get), [4, 3, 2, 1]);
}

/// Sends each search as a proxy might that drops our wish for whole results.
struct Lenient(Reqwest);

impl Transport for Lenient {
    fn send(&self, mut request: HttpRequest) -> BoxFuture<'_, Result<HttpResponse>> {
        request.path = request.path.split('?').next().unwrap().into();
        self.0.send(request)
    }
}

/// Keeps the `preference` of each request.
struct Preferences(Reqwest, Arc<Mutex<Vec<Option<String>>>>);

impl Transport for Preferences {
    fn send(&self, request: HttpRequest) -> BoxFuture<'_, Result<HttpResponse>> {
        let preference = request.path.split_once("&preference=");
        self.1
            .lock()
            .unwrap()
            .push(preference.map(|(_, value)| value.into()));
        self.0.send(request)
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn all_pages_by_score_prefer_the_same_replicas() {
    let index = Index::new(2, numbered(3));
    let sort = Sort::new().key("score", "_score").unique("id", "id");
    for (start, is_pinned) in [("/?sort=-score", true), ("/?sort=-id", false)] {
        let sent = Arc::default();
        let cluster = Cluster::opensearch(Preferences(transport(), Arc::clone(&sent)));
        let get = |url: &str| {
            page(&cursors(1), cluster.search(&index.0, json!({}), &sort), url)
                .unwrap()
                .map(id)
        };
        assert_eq!(both_ways(start, get), [3, 2, 1]);
        let mut sent = sent.lock().unwrap();
        sent.dedup();
        assert_eq!((sent.len(), sent[0].is_some()), (1, is_pinned));
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn a_search_that_times_out_or_fails_on_a_shard_is_an_error() {
    let index = Index::new(3, numbered(9000));
    let script = |source: &str| json!({ "bool": { "filter": { "script": { "script": source } } } });
    let failing = json!({ "query": script("100 / (doc['id'].value - 5) != 1000") });
    let slow = json!({ "timeout": "1ms", "query": script("double x = 0; for (int i = 0; i < 20000; i++) { x += Math.sin(i + doc['id'].value); } return x != 9;") });
    let lenient = Cluster::opensearch(Lenient(transport()));
    for (cluster, body, reason) in [
        (&index.1, &failing, "script_exception"),
        (&lenient, &failing, "only 2 of 3 shards"),
        (&index.1, &slow, "Time exceeded"),
        (&lenient, &slow, "timed out"),
    ] {
        let error = page(
            &cursors(5),
            cluster.search::<Value>(&index.0, body, &sort()),
            "/",
        )
        .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Adapter && error.to_string().contains(reason),
            "{error}"
        );
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn faults_are_named() {
    let index = Index::new(1, numbered(3));
    let fault = |search: Search<Value>| page(&cursors(1), search, "/").unwrap_err().to_string();
    assert!(fault(index.with(json!({ "size": 3 }))).ends_with("it has \"size\""));
    assert!(fault(index.with(json!([]))).ends_with("not a JSON object"));
    assert!(fault(index.with(json!({ "_source": false }))).ends_with("use whole_hits"));
    assert!(fault(index.1.search("..", json!({}), &sort())).ends_with("not the name of an index"));
    assert!(
        fault(
            index
                .1
                .search(&format!("{}/_doc/1?", index.0), json!({}), &sort())
        )
        .contains("index_not_found")
    );

    let next = page(&cursors(1), index.all(), "/")
        .unwrap()
        .next_link()
        .unwrap()
        .url();
    let other = page(
        &cursors(1),
        index.with(json!({ "query": { "term": { "tier": 1 } } })),
        next,
    );
    assert_eq!(other.unwrap_err().kind(), ErrorKind::MismatchedCursor);
}

/// Stands in for Elasticsearch, which neither Debian nor conda-forge has. It turns its documented
/// calls into OpenSearch's, and adds the sort value that it would.
struct AsElasticsearch(Reqwest, Arc<Mutex<Vec<String>>>);

impl Transport for AsElasticsearch {
    fn send(&self, mut request: HttpRequest) -> BoxFuture<'_, Result<HttpResponse>> {
        Box::pin(async move {
            let (method, path) = (request.method, request.path.clone());
            self.1.lock().unwrap().push(format!("{method} {path}"));
            if method == "DELETE" {
                request.body = String::from_utf8_lossy(&request.body)
                    .replace("\"id\"", "\"pit_id\"")
                    .into();
            }
            request.path = path.replace("/_pit", "/_search/point_in_time");
            let HttpResponse { status, body, .. } = self.0.send(request).await?;
            let mut reply: Value = serde_json::from_slice(&body).unwrap();
            if path.contains("/_pit") {
                reply = json!({ "id": reply["pit_id"] });
            } else if !path.contains("_field_caps") {
                for hit in reply["hits"]["hits"].as_array_mut().unwrap() {
                    hit["sort"]
                        .as_array_mut()
                        .unwrap()
                        .push(4_294_967_296_u64.into());
                }
            }
            Ok(HttpResponse::new(status, reply.to_string()))
        })
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn elasticsearch_has_its_own_calls_for_a_point_in_time() {
    let (index, calls) = (Index::new(2, numbered(3)), Arc::default());
    let cluster = Cluster::elasticsearch(AsElasticsearch(transport(), Arc::clone(&calls)));
    let get = |size, url: &str| {
        page(
            &cursors(size),
            cluster
                .search(&index.0, json!({}), &sort())
                .point_in_time(MINUTE),
            url,
        )
        .unwrap()
        .map(id)
    };
    assert_eq!(get(5, "/").items(), [1, 2, 3]);
    let opening = format!("POST /{}/_pit?keep_alive=60000ms", index.0);
    assert_eq!(
        *calls.lock().unwrap(),
        [
            &opening,
            "POST /_search?allow_partial_search_results=false",
            "DELETE /_pit"
        ]
    );
    assert_eq!(both_ways("/?sort=-tier", |url| get(1, url)), [3, 2, 1]);
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn a_scaled_float_loses_no_hit() {
    let cents = |id: i64| id * 37 % 120 / 2 * 107 + 1;
    let priced = (1..=120).map(|id| json!({ "id": id, "price": cents(id) as f64 / 100.0 }));
    let (index, mut expected) = (Index::new(1, priced), Vec::from_iter(1..=120));
    expected.sort_by_key(|id| cents(*id));
    for url in ["/?sort=price", "/?sort=-price"] {
        for pager in [cursors(10), Pager::new(10).unwrap()] {
            let get = |url: &str| page(&pager, index.all(), url).unwrap().map(id);
            assert_eq!(both_ways(url, get), expected, "{url}");
        }
        expected.reverse();
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn hits_without_a_date_in_nanoseconds_are_reached_both_ways() {
    let nanos = |id: i64| (id % 3 != 0).then_some(id * 7 % 5);
    let documents = (1..=30).map(|id| {
        let instant = nanos(id).map(|nanos| format!("1970-01-01T00:00:00.{nanos:09}Z"));
        json!({ "id": id, "tier": id % 2, "instant": instant })
    });
    let index = Index::new(3, documents);
    let sorted = |key: &dyn Fn(i64) -> (i64, i64)| {
        let mut ids = Vec::from_iter(1..=30);
        ids.sort_by_key(|id| key(*id));
        ids
    };
    for (url, expected) in [
        ("/?sort=instant", sorted(&|id| (0, nanos(id).unwrap_or(9)))),
        (
            "/?sort=-instant,id",
            sorted(&|id| (0, -nanos(id).unwrap_or(0))),
        ),
        (
            "/?sort=tier,-instant,id",
            sorted(&|id| (id % 2, -nanos(id).unwrap_or(0))),
        ),
    ] {
        for pager in [cursors(1), cursors(4), Pager::new(4).unwrap()] {
            let get = |url: &str| page(&pager, index.all(), url).unwrap().map(id);
            assert_eq!(both_ways(url, get), expected, "{url}");
        }
    }
}

/// Answers searches itself with hits that have this sort value, and keeps them from the cluster.
struct Canned(i64, Reqwest, Arc<Mutex<Vec<Value>>>);

impl Transport for Canned {
    fn send(&self, request: HttpRequest) -> BoxFuture<'_, Result<HttpResponse>> {
        if request.path.contains("_field_caps") {
            return self.1.send(request);
        }
        let body: Value = serde_json::from_slice(&request.body).unwrap();
        self.2.lock().unwrap().push(body["search_after"].clone());
        let last = body["search_after"][1].as_i64().unwrap_or(10);
        let ids = (1..=body["size"].as_i64().unwrap()).map(|step| last - step);
        let hits =
            Vec::from_iter(ids.map(|id| json!({ "_source": { "id": id }, "sort": [self.0, id] })));
        let reply = json!({ "timed_out": false, "_shards": { "total": 1, "successful": 1 }, "hits": { "hits": hits } });
        Box::pin(async move { Ok(HttpResponse::new(200, reply.to_string())) })
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn a_released_token_s_missing_date_becomes_zero_in_nanoseconds() {
    let index = Index::new(1, numbered(1));
    let second_page = |field: &str, value| {
        let sent = Arc::default();
        let cluster = Cluster::opensearch(Canned(value, transport(), Arc::clone(&sent)));
        let get = |url: &str| {
            page(
                &cursors(1),
                cluster.search::<Value>(&index.0, json!({}), &sort()),
                url,
            )
        };
        let first = get(&format!("/?sort=-{field}")).unwrap();
        get(&first.next_link().unwrap().url()).unwrap();
        let sent = sent.lock().unwrap();
        sent.iter().find(|after| after.is_array()).unwrap().clone()
    };
    assert_eq!(second_page("instant", i64::MIN), json!([0, 9]));
    assert_eq!(second_page("at", i64::MIN), json!([i64::MIN, 9]));
}
