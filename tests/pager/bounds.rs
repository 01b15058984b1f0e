//! The `bounds` decorator, and the verdicts that it is built on.

use pagerkit::decorator::{Decorator, Outcome, Verdict};
use pagerkit::{ErrorKind, Pager, Request, Result};
use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{pager, seeded, table};

fn bounded(action: &str, settings: &str) -> Pager {
    let bounds = format!("decorators = [{{ type = 'bounds', action = '{action}' }}]");
    pager(&format!("per_page = 10\n{bounds}\n{settings}"))
}

#[test]
fn the_error_carries_the_nearest_page_and_its_url() {
    let cases = [
        ("", 65, "99", 7, 1),
        ("", 65, "0", 1, 1),
        ("", 65, "-4", 1, 1),
        ("", 0, "2", 1, 1),
        ("merge = 5", 65, "7", 6, 1),
        ("max_items = 30", 65, "4", 3, 1),
        ("count = 'estimated'", 65, "99", 7, 1),
        ("count = 'none'", 65, "99", 1, 0),
    ];
    for (settings, total, position, nearest, counts) in cases {
        let mut source = table(total);
        let url = format!("/items?page={position}&q=a");
        let error = bounded("error", settings)
            .paginate(&mut source, url)
            .unwrap_err();
        assert_eq!(
            (error.kind(), error.nearest_page()),
            (ErrorKind::OutOfBounds, Some(nearest))
        );
        assert_eq!(
            error.nearest_url().unwrap(),
            format!("/items?page={nearest}&q=a")
        );
        assert_eq!(source.counts(), counts, "{settings}");
    }
}

#[test]
fn without_a_total_the_nearest_page_is_the_first() {
    let error = bounded("error", "")
        .paginate(table(65).hide_total(), 99)
        .unwrap_err();
    assert_eq!(error.nearest_page(), Some(1));
}

#[test]
fn page_one_of_nothing_and_a_position_that_is_no_number_are_in_bounds() {
    for (total, url) in [(0, "/?page=1"), (65, "/?page=abc")] {
        assert_eq!(
            bounded("error", "")
                .paginate(table(total), url)
                .unwrap()
                .number()
                .unwrap(),
            1
        );
    }
}

#[test]
fn clamping_gives_the_nearest_page_with_one_count() {
    let mut source = table(65);
    let page = bounded("clamp", "")
        .paginate(&mut source, "/?page=99")
        .unwrap();
    assert_eq!(
        (page.items(), source.counts()),
        (&[61, 62, 63, 64, 65][..], 1)
    );
    assert_eq!(page.self_link().url(), "/?page=7");
}

#[test]
fn strict_comes_first_wherever_it_is_listed() {
    let pager = pager("decorators = [{ type = 'bounds' }, { type = 'request', strict = true }]");
    assert_eq!(
        pager.locate(65, "/?page=0").unwrap_err().kind(),
        ErrorKind::InvalidRequest
    );
}

#[test]
fn a_redirect_to_the_same_url_is_an_error_instead() {
    for settings in ["", "url.base = '/shop'"] {
        let error = bounded("redirect", settings).locate(65, Request::from("/?page=7").page(99));
        assert_eq!(error.unwrap_err().kind(), ErrorKind::OutOfBounds);
    }
}

#[test]
fn a_decorator_that_is_never_content_is_an_error() {
    #[derive(Debug)]
    struct Always(Verdict);

    impl Decorator for Always {
        fn after(&self, _: &Outcome<'_>) -> Result<Verdict> {
            Ok(self.0)
        }
    }

    let cases = [
        (Verdict::Retry(2), ErrorKind::Plugin),
        (Verdict::NeedTotal, ErrorKind::NoTotal),
    ];
    for (verdict, kind) in cases {
        let pager = Pager::builder().decorator(Always(verdict)).build().unwrap();
        assert_eq!(pager.paginate(table(65), 1).unwrap_err().kind(), kind);
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_redirect_takes_one_hop(
        total in prop_oneof![Just(0), 0..45_u64],
        position in -2..50_i64,
        strategy in select(&["", "merge = 3", "max_items = 21"][..]),
        count in select(&["exact", "none", "estimated"][..]),
        (scheme, prefix) in select(&[
            ("{}", "/x?page="),
            ("{ omit_first = true }", "/x?page="),
            ("{ unit = 'offset' }", "/x?offset="),
            ("{ unit = 'start' }", "/x?start="),
            ("{ mode = 'path', omit_first = true }", "/x/"),
        ][..]),
    ) {
        let pager = bounded("redirect", &format!("{strategy}\ncount = '{count}'\nurl = {scheme}"));
        let page = pager.paginate(table(total), format!("{prefix}{position}")).or_else(|error| {
            assert_eq!(error.kind(), ErrorKind::Redirect);
            pager.paginate(table(total), error.nearest_url().unwrap())
        });
        assert_eq!(page.unwrap().is_empty(), total == 0);
    }
}
