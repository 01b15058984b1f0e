//! Where each strategy cuts.

use pagerkit::strategy::{Balanced, ByWeight, Sections, WholeGroups};
use pagerkit::{ErrorKind, Pager};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::json;

use crate::fixture::{pager, seeded, table, url};

fn lens(pager: &Pager, total: u64) -> Vec<usize> {
    pager
        .pages(table(total))
        .map(|page| page.unwrap().len())
        .collect()
}

#[test]
fn configured_strategies_give_these_page_sizes() {
    let cases: [(&str, u64, &[usize]); 8] = [
        ("type = 'unpaged'", 300, &[300]),
        ("type = 'unpaged', limit = 200", 300, &[200, 100]),
        ("type = 'balanced'", 32, &[8, 8, 8, 8]),
        ("type = 'balanced'", 23, &[8, 8, 7]),
        ("type = 'balanced'", 0, &[0]),
        ("type = 'fixed_count', pages = 3", 100, &[34, 33, 33]),
        ("type = 'fixed_count', pages = 3", 2, &[1, 1]),
        ("type = 'sizes', first = [5, 1]", 29, &[5, 1, 10, 10, 3]),
    ];
    for (strategy, total, expected) in cases {
        let pager = pager(&format!("per_page = 10\nstrategy = {{ {strategy} }}"));
        assert_eq!(lens(&pager, total), expected, "{strategy}");
    }
}

#[test]
fn no_request_chooses_or_resizes_an_unpaged_page() {
    for size in ["all", "0", "-1", "99999"] {
        let url = format!("/?n={size}&strategy=unpaged");
        assert!(
            pager("url.size_key = 'n'")
                .paginate(table(300), &url)
                .unwrap()
                .len()
                <= 100
        );
        let unpaged = pager("url.size_key = 'n'\nstrategy = { type = 'unpaged', limit = 200 }");
        let page = unpaged.paginate(table(300), &url).unwrap();
        assert_eq!((page.len(), page.per_page()), (200, 200));
    }
}

#[test]
fn a_strategy_that_needs_a_total_says_when_there_is_none() {
    let error = pager("strategy.type = 'balanced'").paginate(table(9).hide_total(), 1);
    assert_eq!(error.unwrap_err().kind(), ErrorKind::NoTotal);
    let never_counts = pager("count = 'none'").with_strategy(Balanced::new());
    assert_eq!(
        never_counts.paginate(table(9), 1).unwrap_err().kind(),
        ErrorKind::NoTotal
    );
}

fn sectioned(settings: &str) -> Pager {
    let sections = Sections::from_counts([("A", 3_i64), ("B & C", 25), ("D", 1)]).unwrap();
    pager(&format!("per_page = 10\n{settings}")).with_strategy(sections)
}

#[test]
fn links_name_the_section_and_lead_back_to_it() {
    let cases = [
        (
            "",
            [
                "/?section=A",
                "/?section=B%20%26%20C",
                "/?section=B%20%26%20C&page=3",
            ],
        ),
        (
            "url = { omit_first = true, section_key = 's' }",
            ["/", "/?s=B%20%26%20C", "/?s=B%20%26%20C&page=3"],
        ),
        (
            "url.mode = 'path'",
            [
                "/?section=A",
                "/?section=B%20%26%20C",
                "/3?section=B%20%26%20C",
            ],
        ),
        (
            "key = 'b'",
            [
                "/?b_section=A",
                "/?b_section=B%20%26%20C",
                "/?b_section=B%20%26%20C&b=3",
            ],
        ),
    ];
    for (settings, urls) in cases {
        let (pager, mut at) = (sectioned(settings), "/".to_owned());
        for (number, expected) in (1..).zip(urls) {
            let page = pager.paginate(table(29), &at).unwrap();
            assert_eq!(
                (page.number().unwrap(), page.self_link().url()),
                (number, expected.into())
            );
            at = url(page.next_link());
        }
    }
}

#[test]
fn bounds_act_on_a_position_that_comes_with_a_section() {
    let get = |action: &str, url: &str| {
        let settings = format!("decorators = [{{ type = 'bounds', action = '{action}' }}]");
        let page = sectioned(&settings).paginate(table(29), url);
        page.map(|page| page.number().unwrap())
            .map_err(|error| (error.kind(), error.nearest_url().unwrap().to_owned()))
    };
    let nearest = || "/?section=D".to_owned();
    for url in ["/?section=D&page=6", "/?section=D&page=0"] {
        assert_eq!(get("error", url), Err((ErrorKind::OutOfBounds, nearest())));
        assert_eq!(get("redirect", url), Err((ErrorKind::Redirect, nearest())));
        assert_eq!(get("clamp", url), Ok(5));
        assert_eq!(sectioned("").locate(29, url).unwrap().number(), Some(5));
    }
    // A page of another section is in bounds: writes may have moved the sections.
    for url in ["/?section=D", "/?section=D&page=5", "/?section=D&page=2"] {
        assert_eq!(get("error", url), Ok(5));
    }
}

#[test]
fn a_position_counts_only_inside_the_named_section() {
    for (url, number) in [
        ("/?section=D&page=2", 5),
        ("/?page=4", 4),
        ("/?section=Z", 1),
    ] {
        assert_eq!(
            sectioned("").locate(29, url).unwrap().number().unwrap(),
            number,
            "{url}"
        );
    }
    let strict = sectioned("decorators = [{ type = 'request', strict = true }]");
    assert_eq!(
        strict.locate(29, "/?section=Z").unwrap_err().parameter(),
        Some("section")
    );
    assert_eq!(sectioned("").window("/?section=D").unwrap().offset(), 28);
    // With no sections, the parameter is the application's.
    assert_eq!(
        url(pager("").locate(29, "/?section=D").unwrap().next_link()),
        "/?section=D&page=2"
    );
}

#[test]
fn the_json_lists_the_sections_without_a_count() {
    let page = json!(sectioned("count = 'none'").paginate(table(29), 3).unwrap());
    assert_eq!(page["page"]["section"], "B & C");
    assert_eq!(
        page["page"]["sections"][2],
        json!({ "label": "D", "number": 5, "url": "/?section=D" })
    );
}

#[test]
fn sections_out_of_order_are_refused() {
    let error = Sections::new("aaba".chars()).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with(r#"the section "a" comes twice"#)
    );
    assert!(Sections::from_counts([("a", -1)]).is_err());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn balanced_pages_are_as_many_as_equal_ones_and_nearly_alike(total in 1..200_u64, size in 1..30_u64) {
        let lens = lens(&pager(&format!("per_page = {size}\nstrategy.type = 'balanced'")), total);
        assert_eq!(lens.len() as u64, total.div_ceil(size));
        assert!(lens.iter().max().unwrap() - lens.iter().min().unwrap() <= 1);
    }

    #[test]
    fn sections_and_groups_are_cut_as_the_model_cuts_them(counts in vec(1..9_usize, 1..9), size in 1..7_usize) {
        let keys: Vec<usize> = counts.iter().enumerate().flat_map(|(key, n)| vec![key; *n]).collect();
        let (pager, total) = (Pager::new(size as u64).unwrap(), keys.len() as u64);
        let chunks = keys.chunk_by(usize::eq).flat_map(|section| section.chunks(size));
        let sections = pager.with_strategy(Sections::new(&keys).unwrap());
        assert_eq!(lens(&sections, total), Vec::from_iter(chunks.map(<[usize]>::len)));

        let mut packed: Vec<usize> = Vec::new();
        for count in counts {
            match packed.last_mut() {
                Some(last) if *last + count <= size => *last += count,
                _ => packed.push(count),
            }
        }
        assert_eq!(lens(&pager.with_strategy(WholeGroups::new(&keys)), total), packed);
    }

    #[test]
    fn a_page_is_as_heavy_as_its_limit_allows(weights in vec(0..12_u64, 1..30), limit in 0..20_u64) {
        let pager = Pager::default().with_strategy(ByWeight::new(weights.clone(), limit));
        for page in pager.pages(weights.clone()).map(Result::unwrap) {
            let weight: u64 = page.iter().sum();
            assert!(weight <= limit || page.len() == 1);
            let next = weights.get(page.window().end() as usize);
            assert!(next.is_none_or(|next| weight + next > limit));
        }
    }
}
