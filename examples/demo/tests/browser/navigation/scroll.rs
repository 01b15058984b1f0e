//! An infinite list keeps the reader's place.

use fantoccini::key::Key;
use serde_json::Value;

use super::STATUS;
use crate::driver::Browser;
use crate::network::{Fault, Network};

const ROWS: &str = "[...document.querySelectorAll('[data-id]')]";
const IDS: &str = "[...document.querySelectorAll('[data-id]')].map(row => row.dataset.id)";

/// The first row whose middle is in view.
const TOP_ROW: &str = "[...document.querySelectorAll('[data-id]')]
    .find(row => (box => box.top + box.bottom > 0)(row.getBoundingClientRect())).dataset.id";

/// Scrolls down from the top until a row, counted from 1, is the first in view. It gives the ids that were loaded.
async fn scroll_to_row(browser: &Browser, row: usize) -> Vec<Value> {
    browser.open_with_htmx("/scroll").await;
    for rows in (80..row + 80).step_by(40) {
        browser.eval("scrollTo(0, 1e6)").await;
        browser.expect(&format!("{ROWS}.length"), rows).await;
        browser.pause(100).await;
    }
    browser
        .eval(&format!("{ROWS}[{}].scrollIntoView()", row - 1))
        .await;
    browser.eval(IDS).await.as_array().unwrap().clone()
}

pub async fn the_place_outlasts_reload_and_back(browser: &Browser, network: &Network) {
    // The page of row 158 ends too soon to scroll to that row, so the next must come first.
    for (row, fault) in [(122, Fault::None), (142, Fault::None), (158, Fault::Slow)] {
        let ids = scroll_to_row(browser, row).await;
        browser.expect("location.search", "?page=4").await;
        browser.pause(400).await;
        network.set(fault);
        for step in ["reload", "reload", "leave"] {
            if step == "reload" {
                browser.client.refresh().await.unwrap();
            } else {
                browser.open("/path").await;
                browser.client.back().await.unwrap();
            }
            browser.expect(TOP_ROW, ids[row - 1].clone()).await;
            browser.pause(500).await;
            assert_eq!(
                browser.eval(TOP_ROW).await,
                ids[row - 1],
                "row {row}, {step}"
            );
            browser.expect("location.search", "?page=4").await;
        }
        network.set(Fault::None);
    }

    // A link to the same page is no return.
    browser.open("/path").await;
    browser.open_with_htmx("/scroll?page=4").await;
    browser.pause(300).await;
    browser
        .expect(&format!("[scrollY, {ROWS}.length]"), [0, 40])
        .await;
}

pub async fn earlier_rows_load_without_moving_the_view(browser: &Browser, network: &Network) {
    let ids = scroll_to_row(browser, 125).await;
    browser.expect("location.search", "?page=4").await;
    browser.pause(400).await;
    browser.client.refresh().await.unwrap();
    browser.expect(TOP_ROW, ids[124].clone()).await;

    for (first, fault) in [(120, Fault::Slow), (80, Fault::None), (40, Fault::None)] {
        network.set(fault);
        browser.pause(200).await;
        let top = format!(
            "Math.round(document.querySelector('[data-id={}]').getBoundingClientRect().top / 4)",
            ids[first]
        );
        let before = browser.eval(&format!("(scrollTo(0, 0), {top})")).await;
        browser
            .expect(&format!("{IDS}[0]"), ids[first - 40].clone())
            .await;
        browser.pause(200).await;
        assert_eq!(browser.eval(&top).await, before, "above row {first}");
    }
    browser.expect(IDS, &ids[..160]).await;
    browser
        .expect("document.querySelectorAll('#feed > a').length", 1)
        .await;
    browser.expect(STATUS, "Airports 1 to 40 (Page 1)").await;
    browser.expect("location.search", "?page=1").await;
}

pub async fn the_keyboard_goes_on_at_the_new_rows(browser: &Browser, network: &Network) {
    browser.open_with_htmx("/scroll").await;
    network.set(Fault::Slow);
    // Focusing the link reveals it, and Enter asks again while that request is under way.
    browser.focus("#feed > a").await;
    browser.press(&Key::Enter).await;
    browser.expect(STATUS, "Airports 41 to 80 (Page 2)").await;
    network.set(Fault::None);
    browser
        .expect(
            &format!("document.activeElement.firstElementChild == {ROWS}[40]"),
            true,
        )
        .await;
    browser
        .expect(&format!("[{IDS}.length, new Set({IDS}).size]"), [80, 80])
        .await;
}

pub async fn the_application_s_own_links_are_left_alone(browser: &Browser) {
    let ids = scroll_to_row(browser, 45).await;
    browser.expect("location.search", "?page=2").await;
    browser.pause(400).await;
    browser
        .eval("(document.querySelector('header').id = 'head', location.hash = 'head')")
        .await;
    browser.expect("scrollY < 50", true).await;
    browser.pause(500).await;
    browser.client.back().await.unwrap();
    browser.expect(TOP_ROW, ids[44].clone()).await;

    browser.pause(500).await;
    browser
        .eval("(history.pushState(null, '', '/airports/3'), scrollBy(0, 40))")
        .await;
    browser.pause(600).await;
    browser
        .expect("location.pathname + location.search", "/airports/3")
        .await;
}
