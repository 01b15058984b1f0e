//! A headless browser, on a demo of its own.

use std::os::unix::fs::MetadataExt;
use std::process::Command;
use std::time::Duration;

use fantoccini::actions::{InputSource, KeyAction, KeyActions};
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::{Value, json};

use pagerkit_system_tests::Server;

#[derive(Clone)]
pub struct Browser {
    pub client: Client,
    pub origin: String,
}

/// Runs a test, and closes the browser even if the test fails.
pub async fn with_browser<F>(javascript: bool, flags: &[&str], test: impl FnOnce(Browser) -> F)
where
    F: Future<Output = ()> + Send + 'static,
{
    with_browser_at(&demo(), javascript, flags, test).await;
}

pub fn demo() -> Server {
    Server::listening(
        Command::new(env!("CARGO_BIN_EXE_pagerkit-demo")).args(["--listen", "127.0.0.1:0"]),
    )
}

/// The same, on any server.
pub async fn with_browser_at<F>(
    server: &Server,
    javascript: bool,
    flags: &[&str],
    test: impl FnOnce(Browser) -> F,
) where
    F: Future<Output = ()> + Send + 'static,
{
    drive(chromium(javascript, flags), &server.origin, test).await;
}

/// A WebDriver server, and the capabilities to ask of it.
pub type Driver = (Server, Value);

pub fn firefox() -> Driver {
    let program = std::env::var("GECKODRIVER").unwrap_or("geckodriver".into());
    let driver = Server::start(
        Command::new(program).args(["--port=0", "--websocket-port=0"]),
        |line| Some(format!("http://{}", line.split_once("Listening on ")?.1)),
    );
    let options = json!({ "args": ["-headless", "--width=1280", "--height=900"], "prefs": { "network.proxy.type": 0 } });
    (driver, json!({ "moz:firefoxOptions": options }))
}

pub fn chromium(javascript: bool, flags: &[&str]) -> Driver {
    let driver = Server::start(Command::new("chromedriver").arg("--port=0"), |line| {
        let (_, port) = line.split_once("successfully on port ")?;
        Some(format!("http://127.0.0.1:{}", port.trim_end_matches('.')))
    });
    let mut arguments = vec![
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
        "--disable-background-networking",
        "--disable-component-update",
        "--window-size=1280,900",
    ];
    arguments.extend(flags);
    if std::fs::metadata("/proc/self").is_ok_and(|process| process.uid() == 0) {
        arguments.push("--no-sandbox");
    }
    let scripts = if javascript { 1 } else { 2 };
    let options = json!({ "args": arguments, "prefs": { "profile.managed_default_content_settings.javascript": scripts } });
    (driver, json!({ "goog:chromeOptions": options }))
}

pub async fn drive<F>((driver, capabilities): Driver, origin: &str, test: impl FnOnce(Browser) -> F)
where
    F: Future<Output = ()> + Send + 'static,
{
    let mut builder = ClientBuilder::new(HttpConnector::new());
    builder.capabilities(capabilities.as_object().unwrap().clone());
    let client = builder.connect(&driver.origin).await.unwrap();

    let browser = Browser {
        client: client.clone(),
        origin: origin.to_owned(),
    };
    let outcome = tokio::spawn(test(browser)).await;
    client.close().await.unwrap();
    outcome.unwrap();
}

impl Browser {
    pub async fn open(&self, url: &str) {
        self.client
            .goto(&format!("{}{url}", self.origin))
            .await
            .unwrap();
    }

    pub async fn click(&self, selector: &str) {
        self.client
            .find(Locator::Css(selector))
            .await
            .unwrap()
            .click()
            .await
            .unwrap();
    }

    pub async fn press(&self, keys: &str) {
        let strokes = keys
            .chars()
            .flat_map(|value| [KeyAction::Down { value }, KeyAction::Up { value }]);
        let actions = strokes.fold(KeyActions::new("keys".into()), KeyActions::then);
        self.client.perform_actions(actions).await.unwrap();
    }

    pub async fn eval(&self, expression: &str) -> Value {
        self.client
            .execute(&format!("return {expression}"), vec![])
            .await
            .unwrap()
    }

    /// Waits until the expression has this value, as it will once a page has loaded or a swap is done.
    pub async fn expect(&self, expression: &str, value: impl Into<Value>) {
        let (value, script) = (value.into(), format!("return {expression}"));
        for _ in 0..300 {
            if self
                .client
                .execute(&script, vec![])
                .await
                .is_ok_and(|now| now == value)
            {
                return;
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        assert_eq!(self.eval(expression).await, value, "{expression}");
    }

    /// Waits for this URL, and for these labels on the current page of each bar.
    pub async fn expect_page(&self, url: &str, current: &[&str]) {
        self.expect("location.pathname + location.search", url)
            .await;
        let labels =
            "[...document.querySelectorAll('[aria-current]')].map(link => link.textContent)";
        self.expect(labels, current).await;
        self.expect("document.readyState", "complete").await;
    }
}
