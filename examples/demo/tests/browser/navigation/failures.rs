//! No failed request destroys what is shown.

use fantoccini::key::Key;

use super::{ALERT, STATUS, is_in_view};
use crate::driver::Browser;
use crate::network::{Fault, Network};

const MESSAGE: &str = "The page could not be loaded. Try again";
const ROWS: &str = "document.querySelectorAll('tbody tr, [data-id]').length";
const NEXT: &str = "nav a[rel=next]";

pub async fn the_list_stays_and_can_be_retried(browser: &Browser, network: &Network) {
    for (fault, retries_in_place) in [
        (Fault::Status(502), true),
        (Fault::Disconnect, true),
        (Fault::Status(404), false),
        (Fault::Login, false),
    ] {
        browser.open_with_htmx("/?page=5").await;
        browser.eval("window.sameDocument = true").await;
        network.set(fault);
        browser.focus(NEXT).await;
        browser.press(&Key::Enter).await;
        browser.expect(ALERT, MESSAGE).await;
        browser.expect(&is_in_view("[role=alert]"), true).await;
        browser.expect_page("/?page=5", &["5"]).await;
        browser.expect(ROWS, 20).await;
        browser.expect("document.activeElement.rel", "next").await;

        network.set(Fault::None);
        browser.click("[role=alert] a").await;
        browser.expect_page("/?page=6", &["6"]).await;
        browser.expect(ALERT, ()).await;
        browser
            .expect("window.sameDocument == true", retries_in_place)
            .await;
    }
}

pub async fn a_search_and_a_sort_can_be_retried(browser: &Browser, network: &Network) {
    browser.open_with_htmx("/").await;
    for (control, typed, query) in [
        ("[name=q]", "oslo", "?q=oslo"),
        ("th a[href*=country]", "", "?q=oslo&sort=country"),
    ] {
        network.set(Fault::Status(503));
        browser.focus(control).await;
        browser.press(&format!("{typed}{}", Key::Enter)).await;
        browser.expect(ALERT, MESSAGE).await;
        browser.expect(&is_in_view("[role=alert]"), true).await;
        network.set(Fault::None);
        browser.click("[role=alert] a").await;
        browser.expect("location.search", query).await;
        browser
            .expect(&format!("{STATUS}.startsWith('All ')"), true)
            .await;
        browser.pause(100).await;
    }
}

pub async fn an_infinite_list_stops_and_can_be_retried(browser: &Browser, network: &Network) {
    browser.open_with_htmx("/scroll").await;
    network.set(Fault::Status(500));
    browser.eval("scrollTo(0, 1e6)").await;
    browser.expect(ALERT, MESSAGE).await;
    network.set(Fault::None);
    browser.pause(500).await;
    browser
        .expect(
            &format!("[location.search, {ROWS}]"),
            serde_json::json!(["", 40]),
        )
        .await;
    browser.click("[role=alert] a").await;
    browser.expect(ROWS, 80).await;
    browser.expect(ALERT, ()).await;
}

pub async fn the_markup_alone_keeps_the_list_and_the_focus(browser: &Browser, network: &Network) {
    network.drop_script();
    for (url, link, rows) in [("/scroll", "#feed > a", 40), ("/", NEXT, 20)] {
        for status in [404, 500] {
            browser.open_with_htmx(url).await;
            network.set(Fault::Status(status));
            browser.focus(link).await;
            browser.press(&Key::Enter).await;
            browser.pause(500).await;
            let state = format!("[location.search, {ROWS}, {ALERT}]");
            browser
                .expect(&state, serde_json::json!(["", rows, null]))
                .await;
        }
    }
    network.set(Fault::None);
    browser.press(&Key::Enter).await;
    browser.expect_page("/?page=2", &["2"]).await;
    browser.expect("document.activeElement.rel", "next").await;
}

pub async fn a_failed_back_is_said(browser: &Browser, network: &Network) {
    for fault in [Fault::Status(502), Fault::Disconnect] {
        browser.open_with_htmx("/?page=5").await;
        browser.click(NEXT).await;
        browser.expect_page("/?page=6", &["6"]).await;
        network.set(fault);
        // htmx 2 would have no need to ask.
        browser
            .eval("(sessionStorage.removeItem('htmx-history-cache'), history.back())")
            .await;
        browser.expect(ALERT, MESSAGE).await;
        browser.expect(ROWS, 20).await;
        network.set(Fault::None);
        browser.click("[role=alert] a").await;
        browser.expect_page("/?page=5", &["5"]).await;
    }
}
