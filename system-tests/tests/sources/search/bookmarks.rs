use std::time::Duration;

use pagerkit::{Page, Total};
use pagerkit_system_tests::{Written, bookmarks, both_ways, under_writes};
use serde_json::json;

use super::index::{Index, id, numbered, send};
use crate::suite::page;

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn numbered_pages_go_past_the_result_window() {
    let index = Index::new(5, numbered(24_345));
    let get = |size: u64, url: &str| page(&bookmarks(size), index.all(), url).unwrap().map(id);
    assert_eq!(
        both_ways("/", |url| get(2000, url)),
        Vec::from_iter(1..=24_345)
    );
    for number in [401, 480, 974] {
        let typed = get(25, &format!("/?page={number}"));
        assert_eq!(
            (typed.items()[0], typed.total()),
            (number * 25 - 24, Some(Total::Exact(24_345)))
        );
    }
    assert!(get(25, "/?page=975").is_out_of_bounds());
}

impl Written for Index {
    fn page(&mut self, url: &str) -> Page<i32> {
        page(&bookmarks(6), self.all(), url)
            .unwrap()
            .map(|hit| id(hit) as i32)
    }

    fn insert(&mut self, id: i32) {
        self.add([json!({ "id": id, "tier": (id % 5 > 0).then_some(id % 3) })]);
    }

    fn delete(&mut self, id: i32) {
        send(
            "DELETE",
            &format!("/{}/_doc/{id}?refresh", self.0),
            String::new(),
        );
    }
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn they_lose_and_repeat_nothing_under_writes() {
    let mut index = Index::new(2, [json!({ "id": -1 })]);
    index.delete(-1);
    under_writes("/?sort=-tier", &mut index);
}

#[test]
#[ignore = "needs OpenSearch: see scripts/with-servers"]
fn a_bookmark_whose_point_in_time_has_ended_is_ignored() {
    let mut index = Index::new(2, numbered(9));
    let get = |index: &Index, url: &str| {
        let source = index.all().point_in_time(Duration::from_secs(2));
        page(&bookmarks(3), source, url).unwrap().map(id)
    };
    let next = get(&index, "/").next_link().unwrap().url();
    index.delete(1);
    index.delete(4);
    assert_eq!(get(&index, &next).items(), [4, 5, 6]);
    while index.open_points_in_time() > 0 {
        std::thread::sleep(Duration::from_millis(200));
    }
    assert_eq!(get(&index, &next).items(), [6, 7, 8]);
}
