//! A Redis server that a test owns, and so may stop.

use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use crate::{free_port, until};

/// A throwaway server on loopback. It ends when dropped.
#[derive(Debug)]
pub struct Redis {
    process: Child,
    port: u16,
    _folder: tempfile::TempDir,
}

impl Redis {
    /// Starts one on a free port.
    pub fn start() -> Self {
        Self::with("")
    }

    /// The same, with these lines of config. With `sentinel` lines, it is a sentinel.
    pub fn with(config: &str) -> Self {
        Self::start_on(free_port(), config)
    }

    fn start_on(port: u16, config: &str) -> Self {
        // A sentinel and a cluster's node write their state beside their config.
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(
            folder.path().join("config"),
            format!("bind 127.0.0.1\nport {port}\nsave ''\n{config}\n"),
        )
        .unwrap();
        let mut command = Command::new("redis-server");
        command
            .arg("./config")
            .args(config.contains("sentinel ").then_some("--sentinel"))
            .current_dir(&folder);
        let process = command
            .stdout(Stdio::null())
            .spawn()
            .expect("redis-server is not installed");
        let server = Self {
            process,
            port,
            _folder: folder,
        };
        until("redis-server starts", || {
            TcpStream::connect(("127.0.0.1", port)).is_ok()
        });
        server
    }

    /// Its port.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// Its URL.
    pub fn url(&self) -> String {
        format!("redis://127.0.0.1:{}", self.port)
    }

    /// Runs a command through `redis-cli`, and gives what it prints.
    pub fn ask(&self, command: &[&str]) -> String {
        let output = Command::new("redis-cli")
            .args(["-p", &self.port.to_string()])
            .args(command)
            .output();
        String::from_utf8_lossy(&output.unwrap().stdout)
            .trim()
            .to_owned()
    }

    /// Ends it without warning.
    pub fn stop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }

    /// Starts it again on the same port, empty.
    pub fn restart(&mut self) {
        self.stop();
        *self = Self::start_on(self.port, "");
    }
}

impl Drop for Redis {
    fn drop(&mut self) {
        self.stop();
    }
}
