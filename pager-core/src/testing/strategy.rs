//! The rules that every strategy keeps.

use super::{CheckResult, Recording, compare, during};
use crate::adapter::poll_once;
use crate::strategy::{Layout, Span, Strategy};
use crate::{Error, ErrorKind, Page, Pager, Result};

const SIZES: [u64; 6] = [10, 1, 2, 3, 7, 25];

/// Checks that a strategy's pages hold each item once, for many totals and page sizes, and that no
/// page number makes it overflow. Unless it needs the total, it is also checked without one.
///
/// ```
/// # use pagerkit_core::{strategy::EquallyPaged, testing::check_strategy};
/// check_strategy(EquallyPaged::new())?;
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn check_strategy(strategy: impl Strategy + 'static) -> Result<()> {
    let builder = Pager::builder().strategy(strategy);
    for size in SIZES {
        let pager = builder.clone().per_page(size).build()?;
        let strategy = &*pager.settings.strategy;
        for total in (0..=40).chain([99, 100, 101, 257]) {
            let what = format!("{strategy:?}, with {total} items and {size} a page");
            let checks = during(what, async {
                check_spans(strategy, size, total)?;
                check_pages(&pager, total, true)?;
                if !strategy.needs_total() {
                    check_pages(&pager, total, false)?;
                }
                Ok(())
            });
            poll_once(checks).map_err(|fault| Error::new(ErrorKind::Plugin, fault))?;
        }
    }
    Ok(())
}

fn check_spans(strategy: &dyn Strategy, size: u64, total: u64) -> CheckResult {
    let layout = Layout::new(size, strategy.needs_total().then_some(total));
    let (mut end, mut ended) = (0, false);
    for index in (0..total + 3).chain([1 << 32, 1 << 62, 1 << 63, u64::MAX]) {
        let Some(span) = strategy
            .span(index, &layout)
            .filter(|span| !span.is_empty())
        else {
            if index == 0 && total > 0 {
                return Err(
                    "there is no first page; if it needs the total, say so in needs_total".into(),
                );
            }
            ended = true;
            continue;
        };
        let (number, start) = (u128::from(index) + 1, span.start());
        let is_next = index < total + 3;
        let is_equal = index
            .checked_mul(size)
            .is_none_or(|start| span == Span::new(start, size));
        let fault = match () {
            () if ended => "follows a page that does not exist".to_owned(),
            () if !is_next && start < index => format!("starts at offset {start}; it overflowed"),
            () if is_next && start > end => format!("starts at offset {start}, which loses {end}"),
            () if is_next && start < end => format!("starts at offset {start}, which repeats it"),
            () if strategy.starts_anywhere() && !is_equal => {
                "is no equal page, as starts_anywhere promises".to_owned()
            }
            () => {
                end = span.end();
                check_section(strategy, index, &layout)?;
                continue;
            }
        };
        return Err(format!("page {number} {fault}"));
    }
    Ok(())
}

fn check_section(strategy: &dyn Strategy, index: u64, layout: &Layout) -> CheckResult {
    match strategy.section(index, layout) {
        Some(section) if !section.pages().contains(&index) => Err(format!(
            "the page at index {index} lies outside its own {section:?}"
        )),
        _ => Ok(()),
    }
}

/// Follows the links, as a client does.
fn check_pages(pager: &Pager, total: u64, counted: bool) -> CheckResult {
    let items: Vec<u64> = (0..total).collect();
    let get = |url: &str| -> CheckResult<Page<&u64>> {
        let source = Recording::new(&items).hide_len();
        let source = if counted { source } else { source.hide_total() };
        pager
            .paginate(source, url)
            .map_err(|error| error.to_string())
    };
    let (mut page, mut seen, mut counts) = (get("/")?, Vec::<u64>::new(), Vec::new());
    loop {
        seen.extend(page.iter().copied());
        counts.extend(page.page_count());
        match page.next_link() {
            Some(next) if seen.len() <= items.len() => page = get(&next.url())?,
            _ => break,
        }
    }
    compare(&seen, &items, 0)?;

    let pages = page.place.number();
    if let Some(count) = counts.iter().find(|count| **count != pages) {
        return Err(format!(
            "the page count is {count}, but the walk had {pages} pages"
        ));
    }
    match get(&format!("/?page={}", pages + 1))?.items() {
        [] => Ok(()),
        [again, ..] => Err(format!("the page after the last repeats item {again}")),
    }
}
