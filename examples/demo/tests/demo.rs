//! The demo's binary, over HTTP.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

struct Demo {
    process: Child,
    origin: String,
}

impl Demo {
    fn start(arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pagerkit-demo"));
        let mut process = command
            .args(arguments)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next();
        let origin = line
            .unwrap()
            .unwrap()
            .strip_prefix("listening on ")
            .unwrap()
            .to_owned();
        Self { process, origin }
    }

    fn get(&self, url: &str) -> String {
        let response = ureq::get(format!("{}{url}", self.origin))
            .config()
            .proxy(None)
            .build()
            .call();
        response.unwrap().body_mut().read_to_string().unwrap()
    }

    fn json(&self, url: &str) -> Value {
        serde_json::from_str(&self.get(url)).unwrap()
    }
}

impl Drop for Demo {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn following_next_gives_each_airport_once() {
    let demo = Demo::start(&["--listen", "127.0.0.1:0"]);
    let (mut ids, mut next) = (Vec::new(), Some("/api/airports".to_owned()));
    while let Some(url) = next {
        let page = demo.json(&url);
        let items = page["items"].as_array().unwrap();
        ids.extend(items.iter().map(|airport| airport["id"].as_u64().unwrap()));
        next = page["links"]["next"].as_str().map(str::to_owned);
    }
    assert_eq!(
        (ids.len(), BTreeSet::from_iter(&ids).len()),
        (18_776, 18_776)
    );
}

#[test]
fn a_search_is_text_in_the_query_and_in_the_page() {
    let demo = Demo::start(&["--listen", "127.0.0.1:0"]);
    assert_eq!(
        demo.json("/api/airports?q=changi+airport")["items"][0]["iata"],
        "SIN"
    );
    assert_eq!(demo.json("/api/airports?q=%25")["page"]["total"], 0);
    assert!(demo.get("/?q=field").contains("page=2"));
    assert!(!demo.get("/?q=%22%3E%3Cb%3Ex").contains("<b>x"));
}

#[test]
fn a_taken_default_port_gives_way_to_a_free_one() {
    // If this fails, something else has the port, which serves as well.
    let _taken = TcpListener::bind("127.0.0.1:3000");
    let demo = Demo::start(&[]);
    assert!(demo.origin.starts_with("http://127.0.0.1:") && !demo.origin.ends_with(":3000"));
}
