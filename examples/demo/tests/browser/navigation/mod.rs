//! What is in view and where the focus is, under errors and delay, in each browser and with each htmx.

mod failures;
mod layout;
mod links;
mod scroll;

use crate::driver::{Browser, Driver, chromium, demo, drive, firefox};
use crate::network::Network;

/// What a screen reader was last told.
const STATUS: &str = "document.querySelector('[role=status]').textContent";

const ALERT: &str = "document.querySelector('[role=alert]')?.textContent ?? null";

fn is_in_view(selector: &str) -> String {
    format!(
        "(box => box.top > -1 && box.bottom < innerHeight + 1)(document.querySelector({selector:?}).getBoundingClientRect())"
    )
}

impl Browser {
    /// Opens a page, and waits until htmx handles its links.
    async fn open_with_htmx(&self, url: &str) {
        self.open(url).await;
        let is_handled = "(link => !!(link._htmx ?? link['htmx-internal-data']))(document.querySelector('[hx-get]'))";
        self.expect(is_handled, true).await;
    }

    async fn focus(&self, selector: &str) {
        self.eval(&format!("document.querySelector({selector:?}).focus()"))
            .await;
    }

    /// Lets what must not happen have its chance.
    async fn pause(&self, milliseconds: u64) {
        tokio::time::sleep(std::time::Duration::from_millis(milliseconds)).await;
    }
}

/// One browser serves all the cases, since starting it takes longer than most of them.
async fn every_case(driver: Driver, htmx: u8) {
    let demo = demo();
    let (network, origin) = Network::start(&demo.origin, htmx).await;
    drive(driver, &origin, async move |browser| {
        browser.open("/two").await;
        browser.expect("htmx.version[0]", htmx.to_string()).await;
        links::enter_keeps_the_focus_and_the_page_is_announced(&browser).await;
        links::ctrl_click_opens_a_tab(&browser).await;
        links::the_later_of_two_slow_clicks_wins(&browser, &network).await;
        links::the_application_s_own_requests_go_on(&browser, &network).await;
        links::a_slow_request_shows_and_back_cancels_it(&browser, &network).await;
        links::the_second_list_stays_in_view(&browser).await;
        failures::the_list_stays_and_can_be_retried(&browser, &network).await;
        failures::a_search_and_a_sort_can_be_retried(&browser, &network).await;
        failures::a_failed_back_is_said(&browser, &network).await;
        failures::an_infinite_list_stops_and_can_be_retried(&browser, &network).await;
        scroll::the_place_outlasts_reload_and_back(&browser, &network).await;
        scroll::earlier_rows_load_without_moving_the_view(&browser, &network).await;
        scroll::the_keyboard_goes_on_at_the_new_rows(&browser, &network).await;
        scroll::the_application_s_own_links_are_left_alone(&browser).await;
        failures::the_markup_alone_keeps_the_list_and_the_focus(&browser, &network).await;
    })
    .await;
}

#[tokio::test]
#[ignore = "needs Chromium, chromedriver and htmx 2"]
async fn in_chromium_with_htmx_2() {
    every_case(chromium(true, &[]), 2).await;
}

#[tokio::test]
#[ignore = "needs Chromium and chromedriver"]
async fn in_chromium_with_htmx_4() {
    // Back must then load the page again.
    every_case(chromium(true, &["--disable-features=BackForwardCache"]), 4).await;
}

#[tokio::test]
#[ignore = "needs Firefox, geckodriver and htmx 2"]
async fn in_firefox_with_htmx_2() {
    every_case(firefox(), 2).await;
}

#[tokio::test]
#[ignore = "needs Firefox and geckodriver"]
async fn in_firefox_with_htmx_4() {
    every_case(firefox(), 4).await;
}
