//! The widgets, as an HTML parser reads them.

use pagerkit::html::{self, Arrows, Markup, Message, Nav, Part, Style, Theme};
use pagerkit::strategy::Sections;
use pagerkit::{Adapter, Count, Result, Total, Window, config};
use proptest::prelude::*;
use scraper::{ElementRef, Html, Selector};

use crate::fixture::{numbers, pager, seeded, table};

/// The text, or one attribute, of each element that matches.
pub fn select(html: impl ToString, selector: &str, attribute: &str) -> Vec<String> {
    let document = Html::parse_fragment(&html.to_string());
    let read = |element: ElementRef<'_>| match attribute {
        "" => element.text().collect::<String>().replace('\u{a0}', " "),
        name => element.attr(name).unwrap_or("none").to_owned(),
    };
    document
        .select(&Selector::parse(selector).unwrap())
        .map(read)
        .collect()
}

fn everything(nav: Nav<'_>) -> String {
    let widgets = [
        nav.bar(),
        nav.first(),
        nav.prev(),
        nav.pages(),
        nav.next(),
        nav.last(),
        nav.sections(),
        nav.summary(),
        nav.sizes(),
        nav.go_to(),
        nav.load_more(),
        nav.infinite_scroll(),
        nav.load_prev(),
        nav.head_links(),
    ];
    widgets.map(|widget| widget.to_string()).concat()
}

#[test]
fn the_first_of_twenty_pages_is_accessible_in_every_theme() {
    let page = pager("per_page = 10").locate(200, "/items").unwrap();
    for theme in [
        Theme::plain(),
        Theme::bootstrap5(),
        Theme::bulma(),
        Theme::tailwind(),
        Theme::none(),
    ] {
        let bar = html::nav(&page).theme(&theme);
        assert_eq!(select(bar, "nav", "aria-label"), ["Pagination"]);
        assert_eq!(select(bar, "[aria-current=page]", ""), ["1"]);
        assert_eq!(
            select(bar, "a", ""),
            ["1", "2", "3", "4", "5", "20", "›", "»"]
        );
        assert_eq!(
            select(bar, "a", "aria-label")[5..],
            ["Page 20", "Next", "Last"]
        );
        assert_eq!(
            select(bar, "span[aria-disabled]", "aria-label"),
            ["First", "Previous"]
        );
        assert_eq!(select(bar, "[aria-hidden=true]", ""), ["…"]);
        assert!(select(everything(bar), "script, style, [style]", "").is_empty());
    }
}

#[test]
fn settings_shape_the_bar() {
    let cases = [
        ("", 27, 1, "«|‹|1|2|3|›|»"),
        ("parts = ['next', 'pages']", 27, 1, "›|1|2|3"),
        ("unavailable = 'hide'", 27, 3, "«|‹|1|2|3"),
        ("hide_single_page = true", 10, 1, ""),
        ("hide_single_page = true", 10, 2, "«|‹|1|›|»"),
        (
            "parts = ['pages'], page_labels = 'range'",
            27,
            1,
            "1 to 10|11 to 20|21 to 27",
        ),
        (
            "parts = ['pages'], delimiter = '/', gap = '..'",
            99,
            1,
            "1|/2|/3|/4|/5|/..|/10",
        ),
        (
            "parts = ['prev', 'next'], arrows = 'words'",
            27,
            2,
            "‹ Previous|Next ›",
        ),
        (
            "parts = ['prev', 'next'], arrows = 'sizes', noun = 'kitten'",
            27,
            2,
            "‹ Previous 10 kittens|Next 7 kittens ›",
        ),
        (
            "parts = ['next'], arrows = 'sizes', noun = 'kitten'",
            21,
            2,
            "Next kitten ›",
        ),
        (
            "parts = ['prev', 'next'], labels.next = 'Older', icons.prev = ''",
            27,
            2,
            "Previous|Older ›",
        ),
        (
            "parts = ['prev', 'next'], icons = { prev = '<b>', next.markup = '<b>x</b>' }",
            27,
            2,
            "<b>|x",
        ),
    ];
    for (settings, total, number, items) in cases {
        let page = pager(&format!("per_page = 10\nhtml = {{ {settings} }}")).locate(total, number);
        assert_eq!(
            select(html::nav(&page.unwrap()), "li", "").join("|"),
            items,
            "{settings}"
        );
    }
}

#[test]
fn code_sets_what_config_sets() {
    let page = pager(
        "html = { theme = { base = 'bulma', classes.list = 'mine' }, parts = ['next'], arrows = 'words',
         icons.next.markup = '<i></i>', before.markup = '<div>', after.markup = '</div>', messages.next = 'On' }",
    );
    let page = page.locate(99, 1).unwrap();
    let style = Style::new()
        .theme(Theme::bulma().class(html::Element::List, "mine"))
        .parts([Part::Next])
        .arrows(Arrows::Words)
        .icon(Part::Next, Markup::trusted("<i></i>"))
        .wrapper(Markup::trusted("<div>"), Markup::trusted("</div>"))
        .message(Message::Next, "On");
    assert_eq!(
        html::nav(&page).style(&style).to_string(),
        html::nav(&page).to_string()
    );
    assert_eq!(
        select(
            html::nav(&page),
            "div > nav > .mine a.pagination-link:has(i)",
            ""
        ),
        ["On "]
    );
}

#[test]
fn a_size_that_is_not_known_is_not_named() {
    let pager =
        pager("per_page = 10\ncount = 'none'\nhtml = { arrows = 'sizes', page_labels = 'range' }");
    let page = pager.paginate(table(27), 2).unwrap();
    let shown = [
        "‹ Previous 10 results",
        "1 to 10",
        "11 to 20",
        "From 21",
        "Next ›",
    ];
    assert_eq!(select(html::nav(&page), "a", "")[1..], shown);
}

#[test]
fn sections_label_their_pages() {
    let sections = Sections::from_counts([("A", 3), ("B", 12), ("C", 1)]).unwrap();
    let page = pager("per_page = 10")
        .with_strategy(sections)
        .locate(16, "/?section=B")
        .unwrap();
    let nav = html::nav(&page);
    assert_eq!(select(nav.pages(), "a", ""), ["A", "B", "B (2)", "C"]);
    assert_eq!(
        select(nav.sections(), "a", "href"),
        ["/?section=A", "/?section=C"]
    );
    assert!(select(nav.go_to(), "[type=hidden]", "name").is_empty());
}

struct Counted(u64, Total);

impl Adapter for Counted {
    type Item = u64;

    fn fetch(&mut self, window: Window) -> Result<Vec<u64>> {
        numbers(self.0).fetch(window)
    }

    fn total_for(&mut self, _: Count) -> Result<Option<Total>> {
        Ok(Some(self.1))
    }
}

#[test]
fn an_estimate_names_no_size() {
    let pager = pager("per_page = 10\ncount = 'estimated'\nhtml.arrows = 'sizes'");
    let page = pager
        .paginate(Counted(13, Total::Estimated(100)), 1)
        .unwrap();
    assert_eq!(select(html::nav(&page).next(), "a", ""), ["Next ›"]);
}

#[test]
fn at_an_unaligned_offset_the_current_link_is_the_page_itself() {
    let page = pager("per_page = 10\nurl.unit = 'offset'")
        .locate(12, "/?offset=5")
        .unwrap();
    assert_eq!(
        select(html::nav(&page), "[aria-current]", "href"),
        ["/?offset=5"]
    );
    assert_eq!(html::nav(&page).summary_text(), "Results 6 to 12 of 12");
}

#[test]
fn the_summary_is_honest() {
    let exact = |total| Counted(total, Total::Exact(total));
    let cases = [
        (exact(67), 6, "Results 51 to 60 of 67 (Page 6 of 7)"),
        (exact(61), 7, "Result 61 of 61 (Page 7 of 7)"),
        (exact(5), 1, "All 5 results"),
        (exact(1), 1, "The only result"),
        (exact(0), 1, "No results"),
        (exact(67), 8, "No results on this page"),
        (
            Counted(99, Total::AtLeast(10_000)),
            2,
            "Results 11 to 20 of 10,000+ (Page 2)",
        ),
        (
            Counted(99, Total::Estimated(1_200_000)),
            2,
            "Results 11 to 20 of about 1,200,000 (Page 2 of about 120,000)",
        ),
    ];
    for (source, number, summary) in cases {
        let page = pager("per_page = 10\ncount = 'estimated'")
            .paginate(source, number)
            .unwrap();
        assert_eq!(select(html::nav(&page).summary(), "p", ""), [summary]);
    }
    let page = pager("per_page = 10\ncount = 'none'")
        .paginate(table(99), 2)
        .unwrap();
    assert_eq!(html::nav(&page).summary_text(), "Results 11 to 20 (Page 2)");
}

#[test]
fn the_controls_keep_the_other_parameters() {
    let pager = pager(
        "per_page = 10\nurl = { size_key = 'n', fragment = 'list' }\nhtml.sizes = [5, 25, 999]",
    );
    let page = pager.locate(95, "/items?q=a+b&page=6&tag=1&tag=2").unwrap();
    let nav = html::nav(&page);
    let link = |page, more| format!("/items?q=a+b&page={page}&tag=1&tag=2{more}#list");
    assert_eq!(select(nav.sizes(), "li", ""), ["5", "10", "25"]);
    assert_eq!(
        select(nav.sizes(), "a", "href"),
        [link(11, "&n=5"), link(3, "&n=25")]
    );
    assert_eq!(select(nav.go_to(), "form", "action"), ["/items#list"]);
    assert_eq!(
        select(nav.go_to(), "input", "name"),
        ["q", "tag", "tag", "page"]
    );
    assert_eq!(
        select(nav.go_to(), "input", "value"),
        ["a b", "1", "2", "none"]
    );
    assert_eq!(select(nav.load_more(), "a", "href"), [link(7, "")]);
    assert_eq!(
        select(nav.head_links(), "link", "href"),
        [link(5, ""), link(7, "")]
    );
}

#[test]
fn the_go_to_form_works_in_every_url_mode() {
    for (scheme, own_url) in [
        ("mode = 'path'", "/x/4?q=1"),
        ("unit = 'offset'", "/x?q=1&offset=75"),
        (
            "unit = 'start', omit_first = true, key = 's'",
            "/x?q=1&s=76",
        ),
    ] {
        let pager = pager(&format!("url = {{ {scheme} }}"));
        let form = pager.locate(200, "/x?q=1").unwrap().go_to_form().unwrap();
        assert!(form.hidden().eq([("q", "1")]));
        let page = pager
            .locate(200, format!("{}?q=1&{}=4", form.action(), form.field()))
            .unwrap();
        assert_eq!(page.self_link().url(), own_url);
    }
}

#[test]
fn a_wrong_setting_is_named() {
    let cases = [
        (
            "theme = 'bluma'",
            r#"theme: unknown theme "bluma"; did you mean "bulma"?"#,
        ),
        (
            "theme.classes.lnk = 'x'",
            r#"theme.classes.lnk: unknown value "lnk"; did you mean "link"?"#,
        ),
        (
            "part = []",
            r#"part: unknown key "part"; did you mean "parts"?"#,
        ),
        ("noun.one = 'ox'", r#"noun: the key "other" is required"#),
        (
            "messages.all = '{cont}'",
            r#"messages.all: unknown placeholder "cont"; did you mean "count"?"#,
        ),
    ];
    for (settings, message) in cases {
        let error = config::from_toml(&format!("[pagers.a.html]\n{settings}")).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("line 2: pagers.a.html.{message}")
        );
    }
}

#[test]
fn a_hostile_request_target_stays_a_value() {
    let page = pager("").locate(99, "/items?q=\"><b>x</b>&'k=1").unwrap();
    let html = everything(html::nav(&page));
    assert!(select(&html, "b", "").is_empty());
    assert_eq!(select(&html, "input[name=q]", "value"), ["\"><b>x</b>"]);
    assert_eq!(
        select(&html, "nav [rel=next]", "href"),
        ["/items?q=%22%3E%3Cb%3Ex%3C/b%3E&'k=1&page=2"]
    );
}

/// Every element's name and attribute names, with all of `text` put wherever text can go.
fn skeleton(text: &str) -> Vec<String> {
    let sections = Sections::from_counts([(format!("a{text}"), 30), (format!("b{text}"), 60)]);
    let pager = pager("url.size_key = 'n'").with_strategy(sections.unwrap());
    let encoded = text.replace('&', "%26").replace('#', "%23");
    let page = pager
        .locate(
            90,
            format!("/x{encoded}?k{encoded}=v{encoded}&page=2#f{text}"),
        )
        .unwrap();
    let text = &*format!("x{text}");
    let style = Style::new()
        .theme(Theme::plain().class(html::Element::Link, text))
        .language(text, html::Language::new().message(Message::Nav, text))
        .lang(text)
        .noun(text)
        .message(Message::Last, text)
        .label(Part::Next, text)
        .icon(Part::Prev, text)
        .gap(text)
        .delimiter(text)
        .wrapper(text, text)
        .htmx(text);
    let document = Html::parse_fragment(&everything(html::nav(&page).style(&style)));
    let names = document
        .root_element()
        .descendent_elements()
        .flat_map(|element| {
            let element = element.value();
            element
                .attrs()
                .map(|(name, _)| name)
                .chain([element.name()])
        });
    names.map(str::to_owned).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_text_leaves_its_attribute_or_element(text in "([<>\"'&= /#{}\n]|<b>|</a>|<!--|&lt;|\\{noun\\}){1,8}") {
        assert_eq!(skeleton(&text), skeleton("plain"));
    }
}
