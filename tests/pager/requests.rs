//! Reading the position and size from a URL.

use pagerkit::decorator::{Decorator, Selection};
use pagerkit::{ErrorKind, Pager, Request, Result, Total};
use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{numbers, pager, seeded, series, table};

const SIZED: &str = "per_page = 10\nurl.size_key = 'per_page'\n";
const STRICT: &str = "decorators = [{ type = 'request', strict = true }]";

#[test]
fn a_huge_page_is_past_the_end_and_its_window_fits_an_i64() {
    for number in [
        "42949674",
        "9223372036854775807",
        "18446744073709551616",
        &"9".repeat(400),
    ] {
        let mut source = table(3);
        let page = Pager::new(100)
            .unwrap()
            .paginate(&mut source, format!("/?page={number}"));
        let page = page.unwrap();
        assert!(page.is_out_of_bounds() && page.is_empty(), "{number}");
        assert_eq!(page.prev_number(), Some(1));
        assert!(
            source
                .fetches()
                .iter()
                .all(|window| i64::try_from(window.end()).is_ok())
        );
    }
}

#[test]
fn a_bad_position_gives_the_first_page_or_a_strict_error() {
    for text in ["-4", "0", "abc", "", "1.5", "%002", "1e1"] {
        let url = format!("/?page={text}");
        assert_eq!(
            pager("").locate(99, &url).unwrap().number().unwrap(),
            1,
            "{text}"
        );
        let error = pager(STRICT).locate(99, &url).unwrap_err();
        assert_eq!(
            (error.kind(), error.parameter()),
            (ErrorKind::InvalidRequest, Some("page"))
        );
    }
}

#[test]
fn a_bad_size_gives_the_nearest_allowed_or_a_strict_error() {
    let huge = "18446744073709551616";
    for (text, size) in [
        ("0", 10),
        ("-1", 10),
        ("", 10),
        ("x", 10),
        ("101", 100),
        (huge, 100),
    ] {
        let url = format!("/?per_page={text}");
        assert_eq!(pager(SIZED).window(&url).unwrap().len(), size, "{text}");
        let error = pager(&[SIZED, STRICT].concat()).window(&url).unwrap_err();
        assert_eq!(error.parameter(), Some("per_page"));
    }
}

#[test]
fn positions_are_read_by_the_scheme() {
    let cases = [
        ("", "/?page=2&page=3", 20),
        ("", "/?p%61ge=%33", 20),
        ("", "/?pages=3&xpage=3", 0),
        ("", "/?a=1;page=3", 0),
        ("", "/?per_page=5&page=3", 20),
        ("", "https://example.com/items?page=3#page=9", 20),
        ("url.separator = ';'", "/?a=1;page=3&b=2", 20),
        ("key = 'page[number]'", "/?page%5Bnumber%5D=3", 20),
        ("key = 'my page'", "/?my+page=3", 20),
        ("url.unit = 'offset'", "/?offset=23", 23),
        ("url.unit = 'start'", "/?start=23", 22),
        ("url.unit = 'offset'\nmerge = 3", "/?offset=23", 20),
        ("url.unit = 'offset'\nmerge = 3", "/?offset=61", 50),
        ("url.mode = 'path'", "/items/3?page=5", 20),
        ("url.mode = 'path'", "/items/v3", 0),
        ("read_request = false", "/?page=3", 0),
    ];
    for (settings, url, offset) in cases {
        let page = pager(&format!("per_page = 10\n{settings}"))
            .paginate(table(62), url)
            .unwrap();
        assert_eq!(page.items()[0], offset + 1, "{settings} {url}");
    }
}

#[test]
fn the_call_beats_the_request_and_the_maximum() {
    let request = Request::from("/?page=abc&per_page=-1")
        .page(2)
        .per_page(500);
    let window = pager(&[SIZED, STRICT].concat()).window(request).unwrap();
    assert_eq!((window.offset(), window.len()), (500, 500));
    assert!(pager("").window(Request::new().per_page(0)).is_err());
}

#[test]
fn no_decorator_gets_around_the_maximum() {
    #[derive(Debug)]
    struct Greedy;

    impl Decorator for Greedy {
        fn before(&self, selection: &mut Selection<'_>) -> Result<()> {
            selection.set_per_page(u64::MAX);
            Ok(())
        }
    }

    let greedy: Box<dyn Decorator> = Box::new(Greedy);
    let pager = Pager::builder().decorator(greedy).build().unwrap();
    assert_eq!(pager.window(1).unwrap().len(), 100);
}

#[test]
fn an_empty_source_has_one_page() {
    let page = pager("").paginate(table(0), "/").unwrap();
    assert_eq!((page.number().unwrap(), page.page_count()), (1, Some(1)));
    assert_eq!(page.total(), Some(Total::Exact(0)));
    assert_eq!((page.first_item(), page.last_item()), (None, None));
    assert!(page.prev_link().is_none() && page.next_link().is_none() && !page.is_out_of_bounds());
    assert_eq!(series(&page), [Some(1)]);
}

fn extreme() -> impl Strategy<Value = u64> {
    let edges = select(vec![0, u64::from(u32::MAX), u64::MAX / 2, u64::MAX]);
    (edges, -3..4_i64).prop_map(|(edge, by)| edge.saturating_add_signed(by))
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_number_overflows_or_reserves_memory(
        position in extreme(),
        size in extreme(),
        total in extreme(),
        unit in select(&["page", "offset", "start"][..]),
        settings in select(&["", "merge = 0.9", "merge = 1e30", "max_items = 7"][..]),
    ) {
        let pager = pager(&format!("url.unit = '{unit}'\n{settings}"));
        let request = Request::from(format!("/?{unit}={position}")).per_page(size.max(1));
        let page = pager.paginate(table(3), &request).unwrap();
        assert!(numbers(3).ends_with(page.items()) || page.has_next());
        for info in [page.info().clone(), pager.locate(total, &request).unwrap()] {
            assert!(info.window().end() <= i64::MAX as u64);
            assert!(info.last_page_is_full().is_some());
            assert!(serde_json::to_string(&info).is_ok());
        }
        assert!(pager.locate_in_pages(total, &request).is_ok());
    }
}
