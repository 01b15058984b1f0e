//! Links that htmx follows behave as plain ones.

use fantoccini::Locator;
use fantoccini::actions::{
    Actions, InputSource, KeyAction, KeyActions, MouseActions, PointerAction,
};
use fantoccini::key::Key;

use super::{STATUS, is_in_view};
use crate::driver::Browser;
use crate::network::{Fault, Network};

pub async fn enter_keeps_the_focus_and_the_page_is_announced(browser: &Browser) {
    let focus = "[document.activeElement.closest('section')?.id, document.activeElement.getAttribute('aria-label')]";
    browser.open_with_htmx("/two").await;
    browser.focus("#south a[rel=next]").await;
    for page in [2, 3] {
        browser.press(&Key::Enter).await;
        browser
            .expect_page(&format!("/two?south={page}"), &["1", &page.to_string()])
            .await;
        browser.expect(focus, ["south", "Next"]).await;
        browser
            .expect(
                STATUS,
                browser
                    .eval("document.querySelector('#south .pk-summary').textContent")
                    .await,
            )
            .await;
        browser.pause(100).await;
    }

    // On the last page, Last is no link.
    browser.focus("#north a[aria-label=Last]").await;
    browser.press(&Key::Enter).await;
    browser
        .expect("document.activeElement.ariaDisabled", "true")
        .await;
    browser.expect(focus, ["north", "Last"]).await;

    // The only chip has no successor to take the focus.
    browser.open_with_htmx("/?q=field").await;
    browser.focus("[aria-label^=Remove]").await;
    browser.press(&Key::Enter).await;
    browser
        .expect(STATUS, "Airports 1 to 20 of 18,776 (Page 1 of 939)")
        .await;
    browser
        .expect("document.activeElement.closest('#list') != null", true)
        .await;
}

pub async fn ctrl_click_opens_a_tab(browser: &Browser) {
    browser.open_with_htmx("/two").await;
    let (client, control) = (&browser.client, char::from(Key::Control));
    let (own, element) = (
        client.window().await.unwrap(),
        client
            .find(Locator::Css("#north a[rel=next]"))
            .await
            .unwrap(),
    );
    let mouse = MouseActions::new("mouse".into())
        .then(PointerAction::MoveToElement {
            element,
            duration: None,
            x: 0.0,
            y: 0.0,
        })
        .then(PointerAction::Down { button: 0 })
        .then(PointerAction::Up { button: 0 });
    let keys = KeyActions::new("keys".into()).then(KeyAction::Down { value: control });
    client
        .perform_actions(Actions::from(keys).and(mouse))
        .await
        .unwrap();
    client.release_actions().await.unwrap();

    let mut tab = None;
    for _ in 0..300 {
        if tab.is_none() {
            browser.pause(100).await;
            tab = client
                .windows()
                .await
                .unwrap()
                .into_iter()
                .find(|window| *window != own);
        }
    }
    client
        .switch_to_window(tab.expect("a new tab"))
        .await
        .unwrap();
    browser.expect_page("/two?north=2", &["2", "1"]).await;
    client.close_window().await.unwrap();
    client.switch_to_window(own).await.unwrap();
    browser.expect_page("/two", &["1", "1"]).await;
}

pub async fn the_later_of_two_slow_clicks_wins(browser: &Browser, network: &Network) {
    browser.open_with_htmx("/two").await;
    network.set(Fault::Slow);
    browser.eval("document.querySelectorAll('a[rel=next]').forEach((link, at) => setTimeout(() => link.click(), 300 * at))").await;
    browser.expect_page("/two?south=2", &["1", "2"]).await;
    browser.expect(super::ALERT, ()).await;
    network.set(Fault::None);
    browser.client.back().await.unwrap();
    browser.expect_page("/two", &["1", "1"]).await;
}

pub async fn the_second_list_stays_in_view(browser: &Browser) {
    browser.client.set_window_size(360, 600).await.unwrap();
    browser.open_with_htmx("/two").await;
    browser.click("#south a[rel=next]").await;
    browser.expect_page("/two?south=2", &["1", "2"]).await;
    browser.pause(300).await;
    browser.expect(&is_in_view("#south"), true).await;
    browser.expect(&is_in_view("#north h2"), false).await;
    browser.client.set_window_size(1280, 900).await.unwrap();
}

pub async fn the_application_s_own_requests_go_on(browser: &Browser, network: &Network) {
    browser.open_with_htmx("/").await;
    network.set(Fault::Slow);
    browser
        .eval("void htmx.ajax('GET', '/path', { target: 'footer', select: 'h1' })")
        .await;
    browser.click("nav a[rel=next]").await;
    browser.expect_page("/?page=2", &["2"]).await;
    browser
        .expect(
            "document.querySelector('footer').textContent",
            "Iceland, paged in the path",
        )
        .await;
    network.set(Fault::None);
}

pub async fn a_slow_request_shows_and_back_cancels_it(browser: &Browser, network: &Network) {
    let busy = "(list => [list.ariaBusy == 'true', getComputedStyle(list).opacity < 1])(document.querySelector('#list'))";
    browser.open_with_htmx("/").await;
    browser.click("nav a[rel=next]").await;
    browser.expect_page("/?page=2", &["2"]).await;
    browser.pause(100).await;
    network.set(Fault::Slow);
    browser.click("nav a[rel=next]").await;
    browser.expect(busy, [true, true]).await;
    network.set(Fault::None);
    browser.eval("history.back()").await;
    browser.pause(1500).await;
    browser.expect_page("/", &["1"]).await;
    browser.expect(busy, [false, false]).await;
}
