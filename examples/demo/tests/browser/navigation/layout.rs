//! Narrow screens, languages and error pages, which need no htmx.

use fantoccini::key::Key;

use crate::driver::{Browser, chromium, demo, drive, firefox};

const BAR: &str = "[...document.querySelectorAll('main nav li')].filter(item => item.offsetWidth)";
const HEADING: &str = "document.querySelector('h1').textContent";

/// A browser's window cannot be that narrow, but a frame can.
async fn the_bar_is_one_line_at_360_px(browser: &Browser) {
    let themes = ["plain", "bootstrap5", "bulma", "tailwind"];
    let urls = themes.iter().flat_map(|theme| {
        [1, 5, 998, 1500, 1878].map(|page| format!("/themes?theme={theme}&page={page}"))
    });
    browser.open("/path").await;
    for url in urls.chain(["/million?page=77777".into()]) {
        let frame = format!(
            "Object.assign(document.createElement('iframe'), {{ src: '{url}', width: 360, height: 3000 }})"
        );
        browser
            .eval(&format!("document.body.replaceChildren({frame})"))
            .await;
        browser
            .expect(
                "frames[0].location.search != '' && frames[0].document.readyState",
                "complete",
            )
            .await;
        let bar = BAR.replace("document", "frames[0].document");
        let lines = format!(
            "new Set({bar}.map(item => (box => Math.round((box.top + box.bottom) / 8))(item.getBoundingClientRect()))).size"
        );
        let seen = format!(
            "[frames[0].innerWidth, {lines}, {bar}.filter(item => item.querySelector('[aria-current]')).length]"
        );
        assert_eq!(
            browser.eval(&seen).await,
            serde_json::json!([360, 1, 1]),
            "{url}"
        );
    }
}

async fn bootstrap_is_mirrored_in_arabic(browser: &Browser) {
    browser
        .open("/themes?theme=bootstrap5&lang=ar&page=1500")
        .await;
    let corners = format!(
        "(style => [style.borderTopLeftRadius, style.borderTopRightRadius])(getComputedStyle({BAR}[0].firstChild))"
    );
    browser.expect(&corners, ["0px", "6px"]).await;
    browser
        .expect(&format!("{BAR}[0].offsetLeft > {BAR}[1].offsetLeft"), true)
        .await;
}

async fn a_number_can_be_typed_as_the_bar_writes_it(browser: &Browser) {
    for lang in ["de", "en", "fr", "fa", "bn"] {
        browser
            .open(&format!("/themes?lang={lang}&page=1000"))
            .await;
        let written = browser
            .eval("document.querySelector('[aria-current=page]').textContent")
            .await;
        browser.open(&format!("/themes?lang={lang}")).await;
        browser.click("input[inputmode=numeric][name=page]").await;
        browser
            .press(&format!("{}{}", written.as_str().unwrap(), Key::Enter))
            .await;
        browser
            .expect(
                "document.querySelector('[aria-current=page]').textContent",
                written,
            )
            .await;
    }
    let unreadable = "['1.5', '0', '01,000', '1,000.000', '௧௨', 'x'].filter(value => Object.assign(input, { value }).validity.valid)";
    browser
        .expect(
            &format!("(input => {unreadable})(document.querySelector('[pattern]'))"),
            serde_json::json!([]),
        )
        .await;
}

async fn a_change_of_theme_keeps_the_page_and_the_size(browser: &Browser) {
    browser.open("/themes?per_page=25&page=500").await;
    browser.click("option[value=bulma]").await;
    browser.click(".chooser button").await;
    browser
        .expect_page("/themes?theme=bulma&lang=en&per_page=25&page=500", &["500"])
        .await;
}

async fn an_error_is_a_page_with_a_way_back(browser: &Browser) {
    browser.open("/cursors?per_page=50").await;
    let next = browser
        .eval("document.querySelector('a[rel=next]').search")
        .await;
    let next = next.as_str().unwrap();
    let cut_off = format!("/cursors{}", &next[..next.len() - 5]);
    for (url, back) in [
        (&*cut_off, "/cursors?per_page=50"),
        ("/?q=oslo&sort=height", "/?q=oslo"),
    ] {
        browser.open(url).await;
        browser
            .expect(HEADING, "Part of this address cannot be used.")
            .await;
        // The demo's policy allows its style by a hash.
        browser
            .expect("getComputedStyle(document.body).maxWidth", "576px")
            .await;
        browser.click("a").await;
        browser
            .expect("location.pathname + location.search", back)
            .await;
    }
    browser.open("/path/page/2/").await;
    browser.expect_page("/path/page/2/", &["11 to 20"]).await;
    browser
        .expect(
            "document.querySelector('a[rel=next]').pathname",
            "/path/page/3",
        )
        .await;
    browser.open("/nowhere").await;
    browser.expect(HEADING, "This page does not exist.").await;
}

async fn every_case(browser: Browser) {
    the_bar_is_one_line_at_360_px(&browser).await;
    bootstrap_is_mirrored_in_arabic(&browser).await;
    a_number_can_be_typed_as_the_bar_writes_it(&browser).await;
    a_change_of_theme_keeps_the_page_and_the_size(&browser).await;
    an_error_is_a_page_with_a_way_back(&browser).await;
    browser.open("/themes?q=no+such+name").await;
    browser.expect(&format!("{BAR}.length"), 0).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn in_chromium() {
    drive(chromium(true, &[]), &demo().origin, every_case).await;
}

#[tokio::test]
#[ignore = "needs Firefox and geckodriver"]
async fn in_firefox() {
    drive(firefox(), &demo().origin, every_case).await;
}
