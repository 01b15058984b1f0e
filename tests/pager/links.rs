//! Writing links.

use pagerkit::Request;
use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{pager, rows, seeded, sorted_page, table, url};

fn next(settings: &str, from: &str) -> String {
    let page = pager(&format!("per_page = 10\n{settings}")).locate(1000, from);
    url(page.unwrap().next_link())
}

#[test]
fn the_third_page_of_65_items() {
    let page = pager("per_page = 10")
        .paginate(table(65), "/foo/items?bar=123&page=3")
        .unwrap();
    assert_eq!(page.items(), Vec::from_iter(21..=30));
    assert_eq!(url(page.last_link()), "/foo/items?bar=123&page=7");
}

#[test]
fn other_parameters_keep_their_bytes_and_order() {
    let cases = [
        (
            "/items?owner.city=Oslo&page=1",
            "/items?owner.city=Oslo&page=2",
        ),
        (
            "/items?tag=red&tag=blue&page=1",
            "/items?tag=red&tag=blue&page=2",
        ),
        (
            "/items?f[0][col]=size&f[0][val]=9&ids[]=4&ids[]=5",
            "/items?f[0][col]=size&f[0][val]=9&ids[]=4&ids[]=5&page=2",
        ),
        ("/items?q=a#list", "/items?q=a&page=2#list"),
        (
            "/items?host=other.invalid&script_name=//other.invalid",
            "/items?host=other.invalid&script_name=//other.invalid&page=2",
        ),
        ("/items?page=9&a=1&page=3", "/items?page=4&a=1"),
        (
            "/items?q=a+b%20c%2f%ff%&flag&e=",
            "/items?q=a+b%20c%2f%ff%&flag&e=&page=2",
        ),
        (
            "/é?q=\"><b> é\r\n",
            "/%C3%A9?q=%22%3E%3Cb%3E%20%C3%A9%0D%0A&page=2",
        ),
    ];
    for (from, to) in cases {
        assert_eq!(next("", from), to);
    }
}

#[test]
fn links_stay_on_the_requests_origin() {
    let cases = [
        ("//other.invalid/items", "/other.invalid/items?page=2"),
        ("/\\other.invalid/items", "/%5Cother.invalid/items?page=2"),
        ("/\t/other.invalid", "/%09/other.invalid?page=2"),
        ("http://other.invalid//items", "/items?page=2"),
        ("javascript:alert(1)", "/javascript:alert(1)?page=2"),
        ("", "/?page=2"),
    ];
    for (from, to) in cases {
        assert_eq!(next("", from), to);
        let error = pager("redirect = true")
            .locate(30, format!("{from}?page=9"))
            .unwrap_err();
        assert_eq!(error.nearest_url(), Some(to));
    }
}

#[test]
fn each_url_setting_shapes_the_link() {
    let cases = [
        (
            "mode = 'path', template = '/{page}'",
            "/items?bar=123",
            "/items/2?bar=123",
        ),
        ("mode = 'path'", "/items/", "/items/2"),
        ("mode = 'path'", "/", "/2"),
        (
            "template = '/página/{page}'",
            "/p%c3%a1gina/2",
            "/p%C3%A1gina/3",
        ),
        ("template = '{page}.html'", "/v9", "/v9/2.html"),
        ("template = '-{page}'", "/100%-3", "/100%-4"),
        ("mode = 'path'", "/caf%C3%A9", "/caf%C3%A9/2"),
        (
            "mode = 'path', template = '/art{page}.html'",
            "/march/art15.html",
            "/march/art16.html",
        ),
        (
            "mode = 'path', template = '/page/{page}'",
            "/users/7",
            "/users/7/page/2",
        ),
        (
            "mode = 'path', template = '/page/{page}/'",
            "/users/7/page/3/",
            "/users/7/page/4/",
        ),
        ("unit = 'offset'", "/?offset=3", "/?offset=13"),
        ("unit = 'start', key = 'from'", "/", "/?from=11"),
        (
            "size_key = 'n', keep = ['q']",
            "/?x=1&n=5&q=a",
            "/?n=5&q=a&page=2",
        ),
        (
            "keep = ['q', 'token'], drop = ['token']",
            "/?token=1&q=a",
            "/?q=a&page=2",
        ),
        ("drop = ['a b']", "/?a+b=1&a%20b=2&c", "/?c&page=2"),
        (
            "extra = { tab = 'a&b' }",
            "/?tab=x&q=1",
            "/?tab=a%26b&q=1&page=2",
        ),
        (
            "base = 'https://example.com/shop/'",
            "/items",
            "https://example.com/shop/items?page=2",
        ),
        ("fragment = 'list'", "/items#top", "/items?page=2#list"),
        ("separator = ';'", "/?a=1&b=2;page=3", "/?a=1;b=2;page=4"),
    ];
    for (scheme, from, to) in cases {
        assert_eq!(next(&format!("url = {{ {scheme} }}"), from), to, "{scheme}");
    }
}

#[test]
fn drop_spares_what_decides_the_pages() {
    let pager =
        pager("per_page = 2\nurl = { size_key = 'n', drop = ['n', 'sort', 'q', 'facet', 'x'] }");
    let sorted =
        |request: Request| url(sorted_page(&pager, &rows(30), request).unwrap().next_link());
    let asked = || Request::from("/?n=5&sort=-id&q=a&x=1");
    assert_eq!(sorted(asked()), "/?n=5&sort=-id&page=2");
    // What the pager did not use is the application's to drop.
    assert_eq!(sorted(asked().per_page(5).sort("id")), "/?page=2");
    assert_eq!(
        url(pager.locate(30, asked()).unwrap().next_link()),
        "/?n=5&page=2"
    );

    let teas = crate::lists::get(&pager, "/?n=1&sort=-id&q=cha&facet=kind&x=1").unwrap();
    assert_eq!(url(teas.next_link()), "/?n=1&sort=-id&q=cha&page=2");
}

#[test]
fn the_first_pages_link_can_omit_its_position() {
    let cases = [
        ("", "/items?page=2", "/items"),
        ("", "/items?page=2&q=a", "/items?q=a"),
        (", unit = 'offset'", "/items?offset=25", "/items"),
        (", mode = 'path'", "/items/2?q=a", "/items?q=a"),
        (", mode = 'path'", "/2", "/"),
        // What is left would be read as a position.
        (", mode = 'path'", "/items/7/2", "/items/7/1"),
        (
            ", template = '/page/{page}'",
            "/page/5/page/2",
            "/page/5/page/1",
        ),
        (", template = '/{page}/'", "/a/7/2/", "/a/7/1/"),
    ];
    for (scheme, from, to) in cases {
        let pager = pager(&format!("url = {{ omit_first = true{scheme} }}"));
        assert_eq!(url(pager.locate(99, from).unwrap().prev_link()), to);
    }
}

#[test]
fn two_pagers_keep_each_others_position() {
    let moved = next("key = 'comments'", "/post?page=3&comments=5");
    assert_eq!(next("", &moved), "/post?page=4&comments=6");
}

#[test]
fn the_link_header_hides_commas_from_clients_that_split_on_them() {
    let page = pager("per_page = 10")
        .locate(30, "/items?ids=4,5,6&page=2")
        .unwrap();
    let link = |number, rel| format!("</items?ids=4%2C5%2C6&page={number}>; rel=\"{rel}\"");
    let links = [
        link(1, "first"),
        link(1, "prev"),
        link(3, "next"),
        link(3, "last"),
    ];
    assert_eq!(page.link_header(), links.join(", "));
}

#[test]
fn the_link_header_holds_valid_uri_references() {
    for (settings, url, first) in [
        (
            "",
            "/?q=a|b^{c}%zz`%4",
            "</?q=a%7Cb%5E%7Bc%7D%25zz%60%254&page=1>",
        ),
        (
            "",
            "/a|[b]?f[x]=%c3%A9\\",
            "</a%7C%5Bb%5D?f%5Bx%5D=%c3%A9%5C&page=1>",
        ),
        (
            "url.base = 'http://[::1]:80'",
            "/[a]",
            "<http://[::1]:80/%5Ba%5D?page=1>",
        ),
    ] {
        let header = pager(settings).locate(1, url).unwrap().link_header();
        assert_eq!(header.split(';').next(), Some(first));
    }
}

#[test]
fn the_link_header_keeps_to_its_budget_and_next_goes_last() {
    for (len, relations) in [
        (700, "first prev next last"),
        (900, "first prev next"),
        (1052, "prev next"),
        (2900, "next"),
        (3000, ""),
    ] {
        let url = format!("/?page=2&q={}", "x".repeat(len));
        let header = pager("per_page = 10")
            .locate(50, url)
            .unwrap()
            .link_header();
        let found = Vec::from_iter(header.split('"').skip(1).step_by(2)).join(" ");
        assert_eq!((&found[..], header.len() <= 3000), (relations, true));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_link_is_safe_and_reads_back_as_its_page(
        from in "([/\\\\?&;=#%+:.0-9a-cé \"<\t]|page|art|\\.html){0,14}",
        scheme in select(&[
            "",
            "separator = ';'",
            "unit = 'start'",
            "key = 'a b', omit_first = true",
            "template = '/{page}'",
            "template = '/art{page}.html'",
            "template = '-{page}'",
            "template = '{page}/'",
        ][..]),
        number in 2..40_u64,
    ) {
        let pager = pager(&format!("url = {{ {scheme} }}"));
        let link = pager.locate(1000, &from).unwrap().link(number).url();
        assert!(link.starts_with('/') && !link[1..].starts_with(['/', '\\']), "{link}");
        assert!(link.bytes().all(|byte| byte.is_ascii_graphic() && !b"\"<>".contains(&byte)));
        let page = pager.locate(1000, &link).unwrap();
        assert_eq!((page.number().unwrap(), page.self_link().url()), (number, link));
    }
}
