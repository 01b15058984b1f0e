//! A server that a test starts, and that ends with it.

use std::io::{BufRead, BufReader};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// A port on loopback that nothing listens on.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

/// Waits for what a server does in its own time, and panics after a minute.
pub fn until(what: &str, mut has_happened: impl FnMut() -> bool) {
    let started = Instant::now();
    while !has_happened() {
        assert!(
            started.elapsed() < Duration::from_secs(60),
            "gave up waiting until {what}"
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// A child process that serves HTTP on loopback.
#[derive(Debug)]
pub struct Server {
    process: Child,
    /// Such as `http://127.0.0.1:3000`.
    pub origin: String,
}

impl Server {
    /// Starts one of our own, which prints `listening on` and its origin.
    pub fn listening(command: &mut Command) -> Self {
        Self::start(command, |line| {
            Some(line.strip_prefix("listening on ")?.into())
        })
    }

    /// The body of a path that must answer with success.
    pub fn get(&self, url: &str) -> String {
        let response = ureq::get(format!("{}{url}", self.origin))
            .config()
            .proxy(None)
            .build()
            .call();
        response.unwrap().body_mut().read_to_string().unwrap()
    }

    /// The same, as JSON.
    pub fn json(&self, url: &str) -> serde_json::Value {
        serde_json::from_str(&self.get(url)).unwrap()
    }

    /// The most memory that it has held, in bytes. It needs Linux.
    pub fn peak_memory(&self) -> u64 {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let line = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))
            .unwrap();
        line.trim_end_matches("kB").trim().parse::<u64>().unwrap() << 10
    }

    /// Sends SIGTERM, and says whether it then ended with success.
    pub fn terminate(&mut self) -> bool {
        Command::new("sh")
            .args(["-c", &format!("kill {}", self.process.id())])
            .status()
            .unwrap();
        self.process.wait().unwrap().success()
    }

    /// Waits for the line of its output that gives its origin.
    pub fn start(command: &mut Command, origin: impl Fn(&str) -> Option<String>) -> Self {
        let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.as_mut().unwrap()).lines();
        let origin = lines.find_map(|line| origin(&line.unwrap())).unwrap();
        Self { process, origin }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
