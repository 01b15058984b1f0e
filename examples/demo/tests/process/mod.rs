//! A server that a test starts, and that ends with it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

pub struct Server {
    process: Child,
    pub origin: String,
}

impl Server {
    pub fn demo(arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pagerkit-demo"));
        Self::start(command.args(arguments), |line| {
            Some(line.strip_prefix("listening on ")?.into())
        })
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
