//! The bar's finer settings, the markup for htmx, and page numbers as people type them.

use std::collections::BTreeSet;

use pagerkit::html::{self, Locale};
use proptest::prelude::*;

use crate::fixture::{pager, seeded};
use crate::html::select;

#[test]
fn pages_can_have_a_delimiter_of_their_own_and_the_current_one_no_link() {
    let settings = r#"html = { delimiter = "|", page_delimiter = ",", current_as_text = true }"#;
    let page = pager(settings).locate(500, "/?page=10").unwrap();
    let bar = html::nav(&page);
    assert_eq!(select(bar, "ul", ""), ["«|‹|1,…,9,10,11,…,20|›|»"]);
    assert_eq!(select(bar, "span[aria-current=page]", ""), ["10"]);
    assert!(!select(bar, "a", "").contains(&"10".into()));
    assert_eq!(select(bar.pages(), "ul", ""), ["1,…,9,10,11,…,20"]);
}

#[test]
fn head_links_can_give_the_ends_but_never_the_page_itself() {
    let pager = pager("html.first_last_in_head = true");
    let links = |number: u64, attribute| {
        select(
            html::nav(&pager.locate(100, number).unwrap()).head_links(),
            "link",
            attribute,
        )
    };
    assert_eq!(links(1, "rel"), ["next", "last"]);
    assert_eq!(links(2, "rel"), ["first", "prev", "next", "last"]);
    assert_eq!(
        links(3, "href"),
        ["/?page=1", "/?page=2", "/?page=4", "/?page=4"]
    );
    assert_eq!(links(4, "rel"), ["first", "prev"]);
}

#[test]
fn sort_icons_can_be_replaced() {
    let pager =
        pager(r#"html.sort_icons = { ascending = "<", descending = { markup = "<i>v</i>" } }"#);
    let teas = crate::lists::teas();
    for (url, shown) in [
        ("/?sort=name", "&nbsp;&lt;</span>"),
        ("/?sort=-name", "&nbsp;<i>v</i></span>"),
    ] {
        let page = pager
            .paginate(pagerkit::adapter::listed(&teas), url)
            .unwrap();
        let heading = html::nav(&page).sort_header("name", "Name").to_string();
        assert!(heading.contains(shown), "{heading}");
    }
}

#[test]
fn an_empty_list_has_no_bar_but_a_page_past_the_end_has() {
    let bar =
        |total: u64, number: u64| html::nav(&pager("").locate(total, number).unwrap()).to_string();
    assert_eq!(bar(0, 1), "");
    assert_eq!(select(bar(1, 1), "[aria-current]", ""), ["1"]);
    assert!(select(bar(30, 9), "a", "href").contains(&"/?page=2".into()));
}

#[test]
fn a_narrow_screen_drops_only_links_that_the_arrows_stand_in_for() {
    for (settings, total, number, kept) in [
        ("", 500, 10, "« ‹ 9 10 11 › »"),
        ("", 75, 1, "« ‹ 1 2 3 › »"),
        ("", 2_000_000, 77_777, "« ‹ 77,777 › »"),
        (
            r#"html.parts = ["prev", "pages", "next"]"#,
            500,
            10,
            "‹ 1 … 9 10 11 … 20 ›",
        ),
    ] {
        let page = pager(settings).locate(total, number).unwrap();
        assert_eq!(
            select(html::nav(&page), "li:not(.pk-optional)", "").join(" "),
            kept
        );
    }
}

#[test]
fn ids_are_unique_and_the_same_on_every_page() {
    let ids = |key: &str, number: u64| {
        let settings = format!("key = '{key}'\nurl.size_key = 'n'\nhtml.htmx = '#list'");
        let page = pager(&settings).locate(75, number).unwrap();
        let nav = html::nav(&page);
        select(
            format!("{nav}{}{}", nav.sizes(), nav.id("bottom")),
            "[id]",
            "id",
        )
    };
    assert_eq!(ids("a", 1), ids("a", 3));
    let all = [ids("a", 2), ids("a b", 2)].concat();
    assert_eq!((all.len(), BTreeSet::from_iter(&all).len()), (36, 36));

    let without_htmx = html::nav(&pager("").locate(75, 2).unwrap()).to_string();
    assert!(select(without_htmx, "[id], [data-pk], [tabindex]", "").is_empty());
}

#[test]
fn a_template_can_name_a_second_copy() {
    let mut env = minijinja::Environment::new();
    pagerkit::templates::minijinja::register(&mut env, Default::default());
    let page = pager("html.htmx = '#list'")
        .paginate(vec![0; 75], 2)
        .unwrap();
    let context = minijinja::context!(page => pagerkit::templates::minijinja::value(&page));
    let drawn = env
        .render_str("{{ pager_bar(page, id='bottom') }}", context)
        .unwrap();
    assert_eq!(drawn, html::nav(&page).id("bottom").to_string());
}

#[test]
fn a_typed_number_may_have_groups_and_any_digits() {
    let number = |settings: &str, query: &str| {
        pager(settings)
            .locate(u64::from(u32::MAX), &*format!("/?{query}"))
            .map(|page| page.number().unwrap())
    };
    for typed in [
        "1.000",
        "1,000",
        "1+000",
        "1%C2%A0000",
        "1'000",
        "+1000+",
        "١٬٠٠٠",
        "１０００",
    ] {
        assert_eq!(
            number("", &format!("page={typed}")).unwrap(),
            1000,
            "{typed}"
        );
    }
    assert_eq!(number("", "page=1,00,000").unwrap(), 100_000);
    for unclear in [
        "2.5",
        "2.00",
        "2.0000",
        "2,000.000",
        "0.002",
        "2000,000",
        "2,",
        ",200",
    ] {
        assert_eq!(
            number("", &format!("page={unclear}")).unwrap(),
            1,
            "{unclear}"
        );
    }

    let strict = r#"decorators = [{ type = "request", strict = true }]"#;
    for query in ["page=1.000", "page=٣"] {
        assert_eq!(number(strict, query).unwrap_err().parameter(), Some("page"));
    }
    assert_eq!(
        number(&format!("{strict}\nurl.mode = 'path'"), "goto_page=1.000").unwrap(),
        1000
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_number_is_read_as_each_language_writes_it(number in 1..90_000_000u64, lang in "en|de|de-CH|fr|ru|ar-EG|fa|hi|bn|es|sv|th") {
        let pager = pager("");
        let written = Locale::of(&pager, Some(&lang)).decimal(&number.to_string());
        let page = pager.locate(u64::from(u32::MAX), &*format!("/?page={written}")).unwrap();
        prop_assert_eq!(page.number(), Some(number));
    }
}

#[test]
fn a_slash_may_follow_a_page_in_the_path_unless_it_could_follow_an_id() {
    for (template, url, number, next) in [
        ("/page/{page}", "/a/page/2/?x=1", 2, "/a/page/3?x=1"),
        ("/page/{page}/", "/a/page/2/", 2, "/a/page/3/"),
        ("/{page}", "/users/2/", 1, "/users/2/2"),
    ] {
        let page = pager(&format!(
            "url = {{ mode = 'path', template = '{template}' }}"
        ))
        .locate(500, url)
        .unwrap();
        assert_eq!(
            (page.number(), page.next_link().unwrap().url()),
            (Some(number), next.into())
        );
    }
}

#[test]
fn a_text_value_can_have_a_label_in_a_language() {
    let teas = crate::lists::teas();
    let first = |settings: &str| {
        let page = pager(settings)
            .paginate(pagerkit::adapter::listed(&teas), "/")
            .unwrap();
        select(
            html::nav(&page).table(page.iter().copied()),
            "tbody tr:first-child td",
            "",
        )
    };
    let plain = first("");
    let labels = plain
        .iter()
        .map(|text| format!("{:?} = 'Tee'", format!("name.{text}")));
    let labelled = first(&format!(
        "html.languages.en.fields = {{ {} }}",
        Vec::from_iter(BTreeSet::from_iter(labels)).join(", ")
    ));
    assert_eq!(
        labelled.iter().filter(|text| *text == "Tee").count(),
        1,
        "{plain:?}"
    );
}
