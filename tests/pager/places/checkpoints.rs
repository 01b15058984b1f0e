//! `start_cursor` and `end_cursor`, and walks that follow a source.

use std::cell::Cell;
use std::time::Duration;

use pagerkit::walk::Follow;
use pagerkit::{ErrorKind, ReceivedPage, Request, Result};
use proptest::prelude::*;
use serde_json::json;

use super::only_seeks;
use crate::fixture::{pager, rows, seeded, sorted_page, url};

proptest! {
    #![proptest_config(seeded(200))]

    /// A reader polls from the first page's top, and reads on from its bottom, whatever is added in between.
    #[test]
    fn polling_both_ways_gives_each_item_once(
        settings in prop::sample::select(vec![
            "", "redirect = true", "decorators = [{ type = 'bounds' }]", "count = 'exact'", "cursor.secret = 'sixteen bytes or more'",
        ]),
        total in 0..8_u32,
        additions in prop::collection::vec(0..5_u32, 1..6),
    ) {
        let pager = pager(&format!("per_page = 3\npaging = 'cursor'\n{settings}"));
        let get = |total: u32, query: &str| -> ReceivedPage<u32> {
            serde_json::from_value(json!(sorted_page(&pager, &rows(total), format!("/?{query}")).unwrap())).unwrap()
        };
        let first = get(total, "sort=-id");
        let (mut feed, mut top, mut now) = (first.items().to_vec(), first.start_cursor().unwrap().to_owned(), total);
        for added in additions {
            now += added;
            loop {
                let page = get(now, &format!("cursor={top}"));
                prop_assert!(!page.is_out_of_bounds());
                feed.splice(..0, page.items().iter().copied());
                top = page.start_cursor().unwrap().into();
                if page.items().is_empty() {
                    // From nothing new, the way down starts with the newest item.
                    let down = get(now, &format!("cursor={}", page.end_cursor().unwrap()));
                    prop_assert_eq!(down.items(), &feed[..feed.len().min(3)]);
                    break;
                }
            }
        }
        let mut bottom = first;
        while total > 0 && !bottom.items().is_empty() {
            bottom = get(now, &format!("cursor={}", bottom.end_cursor().unwrap()));
            feed.extend(bottom.items());
        }
        prop_assert_eq!(feed, Vec::from_iter((1..=now).rev()));
    }
}

#[test]
fn a_checkpoint_names_its_order_unless_the_request_does() {
    let pager = pager("per_page = 3\npaging = 'cursor'");
    let first = sorted_page(&pager, &rows(9), "/?sort=-rank").unwrap();
    let get = |query: &str| {
        sorted_page(
            &pager,
            &rows(9),
            format!("/?{query}cursor={}", first.end_cursor().unwrap()),
        )
    };
    let second = get("").unwrap();
    assert_eq!(
        second.items(),
        sorted_page(&pager, &rows(9), url(first.next_link()))
            .unwrap()
            .items()
    );
    assert_eq!(second.first_link().url(), "/?sort=-rank%2C-id");
    assert_eq!(
        sorted_page(&pager, &rows(9), url(second.prev_link()))
            .unwrap()
            .items(),
        first.items()
    );
    assert_eq!(
        get("sort=rank&").unwrap_err().kind(),
        ErrorKind::MismatchedCursor
    );
    assert!(
        json!(sorted_page(&pagerkit::Pager::default(), &rows(9), "/").unwrap())["page"]
            .get("end_cursor")
            .is_none()
    );
}

#[test]
fn a_job_that_saves_its_last_page_s_end_cursor_gets_only_what_is_new() {
    let (pager, mut saved) = (
        pager("per_page = 4\npaging = 'cursor'\nredirect = true"),
        String::new(),
    );
    for (total, new) in [(0, 0..0), (8, 1..9), (8, 0..0), (9, 9..10)] {
        let mut seen = Vec::new();
        for page in pager
            .pages(only_seeks(|| rows(total)))
            .starting_at(Request::new().cursor(&saved))
        {
            let page = page.unwrap();
            saved = page.end_cursor().unwrap().into();
            seen.extend(page);
        }
        assert_eq!(seen, Vec::from_iter(new));
    }
}

#[test]
fn a_walk_follows_its_source_and_can_hold_back_the_newest() {
    let (pager, every) = (
        pager("per_page = 2\npaging = 'cursor'"),
        Follow::every(Duration::from_millis(1)),
    );
    for (follow, expected) in [
        (every, [1, 3, 4, 5, 6]),
        (
            every.holding_back(Duration::from_millis(500)),
            [1, 2, 3, 4, 5],
        ),
    ] {
        // Row 2 shows only at the fourth look, and rows 4 to 6 later still.
        let looks = Cell::new(0);
        let source = only_seeks(|| {
            looks.set(looks.get() + 1);
            let all = rows(if looks.get() < 9 { 3 } else { 6 }).into_iter();
            all.filter(|row| row.0 != 2 || looks.get() > 3).collect()
        });
        let items: Result<Vec<u32>> = pager.items(source).following(follow).take(5).collect();
        assert_eq!(items.unwrap(), expected);
    }
    let refusal = |pager: &pagerkit::Pager, url: &str| {
        let mut pages = pager
            .pages(only_seeks(|| rows(3)))
            .starting_at(url)
            .following(every);
        let error = pages.next().unwrap().unwrap_err();
        assert!(pages.next().is_none());
        error.to_string()
    };
    assert_eq!(
        refusal(&pager, "/?sort=-id"),
        "to follow a source, sort it so that new items come last, and not by -id"
    );
    assert_eq!(
        refusal(&pagerkit::Pager::default(), "/"),
        r#"following a source needs paging = "cursor""#
    );
}

#[test]
fn a_start_cursor_leads_back_under_any_parameter_and_a_saved_cursor_beats_a_value() {
    let pager = pager("per_page = 2\npaging = 'cursor'\nurl.before_key = 'before'");
    let from_five = |saved: &str| {
        sorted_page(&pager, &rows(9), Request::new().start_from(5).cursor(saved)).unwrap()
    };
    let page = from_five("");
    assert_eq!(
        [page.items(), from_five(page.end_cursor().unwrap()).items()],
        [[5, 6], [7, 8]]
    );
    for key in ["cursor", "before"] {
        let earlier = sorted_page(
            &pager,
            &rows(9),
            format!("/?{key}={}", page.start_cursor().unwrap()),
        );
        assert_eq!(earlier.unwrap().items(), [3, 4]);
    }
}
