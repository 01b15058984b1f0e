//! `pagerkit audit`.

mod client;
mod findings;
mod page;
mod summary;
mod walk;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{anyhow, ensure};
use url::Url;

use client::Client;
use page::Paths;
use summary::Summary;
use walk::{Direction, End, Walk};

/// Apart from 1, for an audit that could not be made, and 2, for wrong flags.
const FOUND_FAULTS: u8 = 3;

#[derive(clap::Args)]
pub struct Audit {
    /// The API's first page. No request goes to any other origin
    url: String,
    #[command(flatten)]
    paths: Paths,
    /// A header to send, such as 'Authorization: Bearer TOKEN'. It can be repeated
    #[arg(short = 'H', long, value_name = "NAME: VALUE")]
    header: Vec<String>,
    /// The most pages to read in each direction
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    max_pages: u32,
    /// How long to wait between requests
    #[arg(long, value_name = "MILLISECONDS", default_value_t = 0)]
    delay: u32,
    /// How long to wait for a page
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// Makes it a fault if the last pages take more than this many times as long as the first
    #[arg(long, value_name = "RATIO", value_parser = parse_ratio)]
    max_slowdown: Option<f64>,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    format: AuditFormat,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum AuditFormat {
    /// For a person
    Text,
    /// For a program
    Json,
}

fn parse_ratio(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|ratio: &f64| *ratio >= 1.0)
        .ok_or("expected a number, 1 or more")
}

impl Audit {
    pub fn run(mut self, out: &mut impl Write) -> anyhow::Result<ExitCode> {
        let expected = "the URL must start with http:// or https://";
        let url = Url::parse(&self.url).map_err(|error| anyhow!("{expected}: {error}"))?;
        ensure!(matches!(url.scheme(), "http" | "https"), expected);
        let (delay, timeout) = (
            Duration::from_millis(self.delay.into()),
            Duration::from_secs(self.timeout.into()),
        );
        let (mut client, url) = Client::new(url, &self.header, delay, timeout)?;
        let most = self.max_pages as usize;

        let forward = Walk::along(&mut client, &mut self.paths, url, Direction::Forward, most);
        if let (End::Failed(cause), []) = (&forward.end, &forward.pages[..]) {
            return Err(anyhow!("{cause}"));
        }
        let has_prev =
            forward.pages.len() < 2 || forward.pages.iter().any(|page| page.prev.is_some());
        ensure!(
            has_prev || self.paths.prev.is_none(),
            "no page has a link at the path of --prev"
        );
        let backward = (forward.way_back())
            .map(|url| Walk::along(&mut client, &mut self.paths, url, Direction::Backward, most));

        let summary = Summary::new(&forward, backward.as_ref(), self.max_slowdown);
        let text = match self.format {
            AuditFormat::Text => summary.to_string(),
            AuditFormat::Json => serde_json::to_string_pretty(&summary)? + "\n",
        };
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            // The exit code must tell of the faults, even to a script that reads no further.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ if summary.has_faults() => Ok(FOUND_FAULTS.into()),
            _ => Ok(ExitCode::SUCCESS),
        }
    }
}
