//! The demo, as a person uses it.

mod driver;
mod grids;
mod list;
mod navigation;
mod network;
mod report;
mod served;

use driver::{Browser, with_browser};
use fantoccini::key::Key;
use serde_json::json;

const PAGES: &[&str] = &[
    "/airports/100",
    "/?around=100",
    "/?q=sao&filter[country]=BR&filter[elevation_ft][ge]=10",
    "/?filter[elevation_ft][ge]=high&filter[colour]=red",
    "/report?q=oslo&facet=country&filter[country]=NO",
    "/themes?theme=bootstrap5&facet=country&filter[country]=US&q=field",
    "/themes?theme=bulma&facet=country&filter[country]=US&q=field",
    "/themes?theme=tailwind&facet=country&filter[country]=US&q=field",
    "/themes?theme=bulma&filter[elevation_ft][ge]=high",
    "/report?page=2",
    "/report?filter[elevation_ft][ge]=high",
    "/report?builder=true&group=country&subtotal=country&chart=bar",
    "/report?filter[name][contains]=nowhere+at+all",
    "/cursors?sort=-elevation",
    "/",
    "/?q=no+such+name",
    "/themes?lang=ar",
    "/themes?theme=bootstrap5&page=7",
    "/themes?theme=bulma&lang=ja",
    "/themes?theme=tailwind&lang=pl",
    "/two",
    "/path/page/2",
    "/letters?section=B",
    "/scroll?page=2",
    "/?page=500",
    "/?sort=height",
    "/themes?theme=bootstrap5&lang=he&page=1500",
];

async fn click_through(browser: Browser) {
    browser.open("/?q=a%26b+OR").await;
    browser
        .expect(
            "document.querySelector('.pk-summary').textContent",
            "No airports",
        )
        .await;

    browser.open("/?q=field").await;
    browser.click("nav a[rel=next]").await;
    browser.expect_page("/?q=field&page=2", &["2"]).await;
    browser.click("input[name=page]").await;
    browser.press(&format!("6{}", Key::Enter)).await;
    browser.expect_page("/?q=field&page=6", &["6"]).await;

    let rows = "[...document.querySelectorAll('tbody tr')].map(row => row.textContent)";
    let first = browser.eval(&format!("{rows}[0]")).await;
    browser.click("[role=group] a[href*='per_page=50']").await;
    browser
        .expect_page("/?q=field&page=3&per_page=50", &["3"])
        .await;
    browser
        .expect(&format!("{rows}.filter(row => row == {first}).length"), 1)
        .await;

    browser.open("/path").await;
    browser.click("input[type=number]").await;
    browser.press(&format!("2{}", Key::Enter)).await;
    browser
        .expect_page("/path?goto_page=2", &["11 to 20"])
        .await;
    browser.click("a[rel=next]").await;
    browser.expect_page("/path/page/3", &["21 to 30"]).await;

    browser.open("/letters").await;
    browser.click("a[href$='section=C']").await;
    browser.expect_page("/letters?section=C", &["C"]).await;

    let (top, sorted) = (
        "document.querySelector('tbody tr').dataset.id",
        "document.querySelector('[aria-sort]').ariaSort",
    );
    browser.open("/cursors").await;
    browser.click("th[aria-sort] a").await;
    browser.expect(sorted, "descending").await;
    let first = browser.eval(top).await;
    browser.click("a[rel=next]").await;
    browser.expect(&format!("{top} != {first}"), true).await;
    browser.click("a[rel=prev]").await;
    browser.expect(top, first).await;

    browser.open("/two").await;
    browser.click("#north a[rel=next]").await;
    browser.expect_page("/two?north=2", &["2", "1"]).await;
    browser.click("#south a[rel=next]").await;
    browser
        .expect_page("/two?north=2&south=2", &["2", "2"])
        .await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn every_widget_works_with_javascript() {
    with_browser(true, &[], click_through).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn every_widget_works_without_javascript() {
    with_browser(false, &[], async |browser| {
        click_through(browser.clone()).await;
        browser.expect("typeof htmx", "undefined").await;
        browser.open("/scroll").await;
        browser.click("#feed > a[rel=next]").await;
        browser.expect_page("/scroll?page=2", &[]).await;
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn the_keyboard_reaches_next_with_a_visible_focus_in_each_theme() {
    with_browser(true, &[], async |browser| {
        for theme in ["plain", "bootstrap5", "bulma", "tailwind"] {
            browser.open(&format!("/themes?theme={theme}")).await;
            let ring = "(s => s.outline + s.boxShadow)(getComputedStyle(document.querySelector('a[rel=next]')))";
            let unfocused = browser.eval(ring).await;
            for _ in 0..40 {
                if browser.eval("document.activeElement.rel").await != "next" {
                    browser.press(&Key::Tab).await;
                }
            }
            browser.expect(&format!("{ring} != {unfocused}"), true).await;
            browser.press(&Key::Enter).await;
            browser.expect_page(&format!("/themes?theme={theme}&page=2"), &["2"]).await;
        }
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn back_after_an_htmx_swap_shows_the_whole_page() {
    // Without its cache of live pages, the browser must choose among the responses that it stored.
    with_browser(
        true,
        &["--disable-features=BackForwardCache"],
        async |browser| {
            let is_whole = "document.querySelectorAll('header, h1, footer').length";
            browser.open("/two").await;
            browser.eval("window.sameDocument = true").await;
            browser.click("#north a[rel=next]").await;
            browser.expect_page("/two?north=2", &["2", "1"]).await;
            browser.expect("window.sameDocument", true).await;

            browser.open("/path").await;
            for (url, current) in [("/two?north=2", ["2", "1"]), ("/two", ["1", "1"])] {
                browser.client.back().await.unwrap();
                browser.expect_page(url, &current).await;
                browser.expect(is_whole, 3).await;
            }
        },
    )
    .await;
}

async fn audit(browser: Browser) {
    let axe = std::fs::read_to_string(std::env::var("AXE_JS").expect("AXE_JS is set")).unwrap();
    let run =
        "axe.run().then(found => arguments[0](found.violations.map(v => [v.id, v.nodes[0].html])))";
    let foreign =
        "performance.getEntriesByType('resource').filter(r => !r.name.startsWith(origin)).length";
    for url in PAGES {
        browser.open(url).await;
        browser.client.execute(&axe, vec![]).await.unwrap();
        assert_eq!(
            browser.client.execute_async(run, vec![]).await.unwrap(),
            json!([]),
            "{url}"
        );
        assert_eq!(browser.eval(foreign).await, 0, "{url}");
    }
}

#[tokio::test]
#[ignore = "needs Chromium, chromedriver and axe-core"]
async fn axe_finds_no_violation_in_light_or_dark() {
    with_browser(true, &[], audit).await;
    with_browser(true, &["--force-dark-mode"], async |browser| {
        browser
            .expect("matchMedia('(prefers-color-scheme: dark)').matches", true)
            .await;
        audit(browser).await;
    })
    .await;
}
