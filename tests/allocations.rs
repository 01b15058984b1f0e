//! A binary of its own, since it replaces the allocator.

use std::fmt::Write;

use pagerkit::Pager;

#[test]
fn a_page_of_a_slice_with_its_series_and_links_allocates_nothing() {
    let (pager, rows) = (Pager::new(25).unwrap(), vec![(); 1_000_000_000]);
    let mut links = String::with_capacity(1000);
    let counted = allocation_counter::measure(|| {
        let page = pager.paginate_slice(&rows, 20_000_000).unwrap();
        page.visit_series(|slot| {
            slot.into_iter()
                .for_each(|link| write!(links, "{link} ").unwrap())
        });
    });
    assert_eq!(
        (counted.count_total, links.matches("page=").count()),
        (0, 5)
    );
    assert_eq!(
        allocation_counter::measure(|| drop(std::hint::black_box(links.clone()))).count_total,
        1
    );
}
