//! The report and its builder, with JavaScript turned off.

use fantoccini::Locator;
use fantoccini::key::Key;

use crate::driver::{Browser, demo, with_browser_at};
use crate::served::served;

const SUMMARY: &str = "document.querySelector('.pk-summary').textContent";
const NAMES: &str = "[...document.querySelectorAll('tbody tr:not([class]) td:first-child')].map(cell => cell.textContent)";

impl Browser {
    async fn choose(&self, name: &str, value: &str) {
        let select = self
            .client
            .find(Locator::Css(&format!("select[name='{name}']")))
            .await
            .unwrap();
        select.select_by_value(value).await.unwrap();
    }

    async fn fill(&self, name: &str, text: &str) {
        self.click(&format!("input[name='{name}']")).await;
        self.press(text).await;
    }

    async fn follow(&self, text: &str) {
        let link = self
            .client
            .wait()
            .for_element(Locator::LinkText(text))
            .await
            .unwrap();
        link.click().await.unwrap();
    }
}

async fn check(server: pagerkit_system_tests::Server) {
    with_browser_at(&server, false, &[], async |browser: Browser| {
        build_reopen_customise_and_export(&browser).await;
        mend_a_mistake(&browser).await;
        sort_filter_page_and_delete(&browser).await;
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium and ChromeDriver"]
async fn a_report_works_on_sqlite() {
    check(demo()).await;
}

#[tokio::test]
#[ignore = "needs Chromium, ChromeDriver and PostgreSQL: see scripts/with-servers"]
async fn a_report_works_on_postgres() {
    check(served("POSTGRES_URL")).await;
}

#[tokio::test]
#[ignore = "needs Chromium, ChromeDriver and MySQL: see scripts/with-servers"]
async fn a_report_works_on_mysql() {
    check(served("MYSQL_URL")).await;
}

async fn mend_a_mistake(browser: &Browser) {
    browser.open("/report?builder=true").await;
    browser.choose("slot[group][0][field]", "country").await;
    browser.choose("slot[show][0][function]", "sum").await;
    browser.click(".pk-primary").await;
    browser
        .expect(
            "document.querySelector('[aria-invalid]')?.name",
            "slot[show][0][field]",
        )
        .await;
    browser.choose("slot[show][0][field]", "elevation_ft").await;
    browser.choose("slot[show][0][arithmetic]", "-").await;
    browser.choose("slot[show][0][other]", "elevation_ft").await;
    browser.click(".pk-primary").await;
    browser
        .expect(
            "location.search",
            "?group=country&show=sum:elevation_ft-elevation_ft",
        )
        .await;
    browser
        .expect(
            "document.querySelector('tbody tr + tr td + td').textContent",
            "0 ft",
        )
        .await;
}

async fn sort_filter_page_and_delete(browser: &Browser) {
    browser.open("/report?per_page=2").await;
    browser.fill("filter[country]", "NO").await;
    browser
        .fill("filter[name][contains]", &format!("AIRPORT{}", Key::Enter))
        .await;
    browser
        .expect("location.search.includes('AIRPORT')", true)
        .await;
    browser.follow("Name").await;
    browser
        .expect(
            "document.querySelector('[aria-sort=ascending]').textContent.startsWith('Name')",
            true,
        )
        .await;
    let first = browser.eval(NAMES).await;
    assert!(
        first[0].as_str() < first[1].as_str() && first[0].as_str().unwrap().contains("Airport"),
        "{first}"
    );

    browser.click("nav a[rel=next]").await;
    browser
        .expect("document.querySelectorAll('.pk-continued').length", 1)
        .await;
    let doomed = browser.eval(NAMES).await;
    for checkbox in browser
        .client
        .find_all(Locator::Css("input[name=row]"))
        .await
        .unwrap()
    {
        checkbox.click().await.unwrap();
    }
    browser.click(".pk-end button").await;
    browser
        .expect("document.querySelectorAll('.pk-question').length", 1)
        .await;
    browser
        .expect(
            "document.querySelectorAll('tbody tr').length",
            doomed.as_array().unwrap().len(),
        )
        .await;
    browser.click("button[name=confirm]").await;
    browser.expect(&format!("document.querySelectorAll('.pk-continued').length + {NAMES}.filter(name => {doomed}.includes(name)).length"), 1).await;
    browser.click("nav a[rel=prev]").await;
    browser.expect(NAMES, first.clone()).await;

    browser.click("button[name=only]").await;
    browser.follow("Cancel").await;
    browser.expect(NAMES, first.clone()).await;
    browser.click("button[name=only]").await;
    browser
        .expect("document.querySelectorAll('.pk-question').length", 1)
        .await;
    browser.click("button[name=confirm]").await;
    browser
        .expect(
            &format!("{NAMES}[0] + document.querySelector('.pk-question')"),
            format!("{}null", first[1].as_str().unwrap()),
        )
        .await;

    browser.click("input[name=all]").await;
    browser.click(".pk-end button").await;
    browser
        .expect("document.querySelectorAll('.pk-question').length", 1)
        .await;
    browser.click("button[name=confirm]").await;
    browser
        .expect(
            "document.querySelector('[role=status]')?.textContent",
            "Rows deleted: 2",
        )
        .await;
}

async fn build_reopen_customise_and_export(browser: &Browser) {
    browser.open("/report").await;
    browser.follow("Customise").await;
    browser
        .expect("document.querySelectorAll('.pk-builder').length", 1)
        .await;
    for (name, value) in [
        ("group][0][field", "country"),
        ("show][0][function", "count"),
        ("show][1][function", "max"),
        ("show][1][field", "elevation_ft"),
        ("sort][0][function", "count"),
        ("sort][0][direction", "-"),
        ("having][0][function", "count"),
    ] {
        browser.choose(&format!("slot[{name}]"), value).await;
    }
    browser.choose("chart", "bar").await;
    browser.fill("slot[having][0][value]", "10").await;
    browser.fill("title", "Most <airports>").await;
    browser.fill("limit", &format!("3{}", Key::Enter)).await;
    let kept = "?group=country&show=count,max:elevation_ft&sort=-count&having%5Bcount%5D%5Bgt%5D=10&title=Most%20%3Cairports%3E&chart=bar&limit=3";
    browser.expect("location.search", kept).await;

    let link = browser
        .eval("document.querySelector('[rel=bookmark]').getAttribute('href')")
        .await;
    browser.open("/").await;
    browser.open(link.as_str().unwrap()).await;
    browser.expect("[document.querySelector('h1').textContent, document.querySelectorAll('svg rect').length]", serde_json::json!(["Most <airports>", 3])).await;
    browser.follow("Customise").await;
    browser
        .expect("document.querySelectorAll('.pk-builder').length", 1)
        .await;
    browser.click(".pk-primary").await;
    browser.expect("location.search", kept).await;

    browser.follow("Customise").await;
    browser
        .expect("document.querySelectorAll('.pk-builder').length", 1)
        .await;
    browser
        .fill("filter[country]", &format!("US{}", Key::Enter))
        .await;
    browser.expect(SUMMARY, "The only result").await;
    let export = browser
        .eval("document.querySelector('[href*=csv]').getAttribute('href')")
        .await;
    let url = format!("{}{}", browser.origin, export.as_str().unwrap());
    let csv = ureq::get(url)
        .config()
        .proxy(None)
        .build()
        .call()
        .unwrap()
        .body_mut()
        .read_to_string()
        .unwrap();
    let count = browser
        .eval("document.querySelector('tbody td + td').textContent.replace(',', '')")
        .await;
    assert!(
        csv.starts_with(&format!(
            "country,count,max:elevation_ft\r\nUS,{},",
            count.as_str().unwrap()
        )),
        "{csv}"
    );
}
