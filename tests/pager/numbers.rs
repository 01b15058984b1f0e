//! Paging with no adapter.

use pagerkit::{ErrorKind, Total, Window};

use crate::fixture::{pager, series, url};

#[test]
fn a_request_gives_an_offset_and_limit() {
    assert_eq!(
        pager("per_page = 10").window("/?page=3").unwrap(),
        Window::new(20, 10)
    );
    assert_eq!(
        pager("per_page = 10\nmax_items = 25").window(3).unwrap(),
        Window::new(20, 5)
    );
}

#[test]
fn a_merged_window_needs_the_total() {
    let pager = pager("per_page = 10\nmerge = 3");
    assert_eq!(pager.window(2).unwrap_err().kind(), ErrorKind::NoTotal);
    assert_eq!(pager.locate(23, 2).unwrap().window(), Window::new(10, 13));
}

#[test]
fn a_total_gives_the_navigation_however_large() {
    let page = pager("per_page = 10\ncount = 'none'")
        .locate(10_u64.pow(18), "/?page=5")
        .unwrap();
    assert_eq!(page.total(), Some(Total::Exact(10_u64.pow(18))));
    assert_eq!(url(page.last_link()), "/?page=100000000000000000");
    assert_eq!(page.link(77).url(), "/?page=77");
}

#[test]
fn a_page_count_gives_the_navigation_but_no_total() {
    let pager = pager("per_page = 10");
    let page = pager.locate_in_pages(3, "/?page=3").unwrap();
    assert_eq!(
        (page.total(), page.page_count(), page.is_last()),
        (None, Some(3), true)
    );
    assert_eq!((page.first_item(), page.last_item()), (Some(21), None));
    assert_eq!(series(&page), [1, 2, 3].map(Some));
    assert_eq!(
        page.with_items(vec!['a', 'b']).unwrap().last_item(),
        Some(22)
    );
    assert!(pager.locate_in_pages(3, 4).unwrap().is_out_of_bounds());
}
