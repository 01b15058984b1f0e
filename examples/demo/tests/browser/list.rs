//! The list screen, by keyboard alone.

use fantoccini::key::Key;

use crate::driver::{Browser, with_browser};

const SUMMARY: &str = "document.querySelector('.pk-summary')?.textContent";
const CHIPS: &str = "[...document.querySelectorAll('[aria-label=\"Active filters\"] bdi')].map(chip => chip.textContent)";

impl Browser {
    /// Presses Tab until what has the focus matches.
    async fn tab_to(&self, selector: &str) {
        self.expect("document.readyState", "complete").await;
        for _ in 0..150 {
            if self
                .eval(&format!("document.activeElement.matches({selector:?})"))
                .await
                == true
            {
                return;
            }
            self.press(&Key::Tab).await;
        }
        panic!("the keyboard does not reach {selector}");
    }

    async fn enter(&self, selector: &str, text: &str) {
        self.tab_to(selector).await;
        self.press(&format!("{text}{}", Key::Enter)).await;
    }
}

async fn narrow_and_widen(browser: Browser) {
    browser
        .open("/?sort=-elevation_ft&per_page=50&page=3")
        .await;
    browser.enter("[name=q]", "SAO").await;
    browser.expect(CHIPS, ["Search: SAO"]).await;
    browser
        .expect("location.search", "?sort=-elevation_ft&per_page=50&q=SAO")
        .await;
    browser
        .expect(
            "document.querySelector('tbody').textContent.includes('São')",
            true,
        )
        .await;

    browser
        .enter("[name='filter[elevation_ft][ge]']", "1000")
        .await;
    browser
        .expect(CHIPS, ["Search: SAO", "Height, ft ≥ 1,000"])
        .await;
    browser.enter(".pk-chip[href$='=BR']", "").await;
    browser
        .expect(CHIPS, ["Search: SAO", "Height, ft ≥ 1,000", "Country: BR"])
        .await;
    browser
        .expect(
            "document.querySelector('.pk-chip[aria-current] bdi').textContent",
            "BR",
        )
        .await;
    browser
        .expect(
            "document.querySelector('th[aria-sort]').ariaSort",
            "descending",
        )
        .await;

    browser.enter("th a[href*='sort=name']", "").await;
    browser
        .expect(
            "document.querySelector('th[aria-sort] a').firstChild.textContent",
            "Name",
        )
        .await;
    browser.enter("[aria-label^='Remove Height']", "").await;
    browser.expect(CHIPS, ["Search: SAO", "Country: BR"]).await;
    browser
        .enter("[aria-label='Active filters'] li:last-child a", "")
        .await;
    browser
        .expect(SUMMARY, "Airports 1 to 50 of 18,776 (Page 1 of 376)")
        .await;

    // A number that the browser takes and the field's type cannot hold.
    browser
        .enter("[name='filter[elevation_ft][le]']", "99999999999999999999")
        .await;
    let invalid = "(input => [input.value, document.getElementById(input.getAttribute('aria-describedby')).textContent])(document.querySelector('[aria-invalid]'))";
    browser
        .expect(
            invalid,
            ["99999999999999999999", "This value cannot be used."],
        )
        .await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn a_list_is_narrowed_and_widened_without_javascript() {
    with_browser(false, &[], narrow_and_widen).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn with_htmx_the_document_stays_and_so_does_the_focus() {
    with_browser(true, &[], async |browser| {
        narrow_and_widen(browser.clone()).await;
        browser.open("/").await;
        browser.eval("window.sameDocument = true").await;
        browser.enter("[name=q]", "oslo").await;
        browser.expect(CHIPS, ["Search: oslo"]).await;
        browser.expect("document.activeElement.name", "q").await;
        browser.enter(".pk-chip[href$='=NO']", "").await;
        browser
            .expect(
                "[window.sameDocument, document.activeElement.ariaCurrent]",
                serde_json::json!([true, "true"]),
            )
            .await;
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn no_theme_overflows_a_narrow_screen() {
    with_browser(true, &[], async |browser| {
        browser.client.set_window_size(360, 800).await.unwrap();
        for theme in ["plain", "bootstrap5", "bulma", "tailwind"] {
            browser
                .open(&format!(
                    "/themes?theme={theme}&facet=country&q=international"
                ))
                .await;
            browser
                .expect("document.documentElement.scrollWidth <= innerWidth", true)
                .await;
        }
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn an_airport_s_page_steps_through_the_list_and_leads_back_to_its_row() {
    with_browser(false, &[], async |browser| {
        browser
            .open("/?sort=-elevation_ft&filter[country]=US&page=100")
            .await;
        let of_last = "document.querySelector('tbody tr:last-child a').textContent";
        let last = browser.eval(of_last).await;
        browser.enter("tbody tr:last-child a", "").await;
        browser
            .expect("document.querySelector('h1').textContent", last)
            .await;
        browser
            .expect(&format!("{SUMMARY}.startsWith('2,000 of')"), true)
            .await;
        browser.enter("a[rel=next]", "").await;
        browser
            .expect(&format!("{SUMMARY}.startsWith('2,001 of')"), true)
            .await;
        let name = browser
            .eval("document.querySelector('h1').textContent")
            .await;
        browser.enter("a[href*=around]", "").await;
        browser
            .expect(
                "document.querySelector('tbody tr[aria-current]:first-child a')?.textContent",
                name,
            )
            .await;
        browser
            .expect(
                "document.querySelector('[aria-current=page]').textContent",
                "101",
            )
            .await;
        browser.expect(CHIPS, ["Country: US"]).await;
    })
    .await;
}
