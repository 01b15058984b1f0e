//! The `pagerkit` command as a library, for giving its report templates functions of your own.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     // `{&shout([$name])}` in a template
//!     pagerkit_cli::Program::new().function("shout", |args| args.join(" ").to_uppercase()).run()
//! }
//! ```

#[cfg(doctest)]
#[doc = include_str!("../manual.md")]
mod manual {}

mod audit;
mod browse;
mod check;
mod database;
mod escape;
mod numbers;
mod plugins;
mod preview;
mod progress;
mod report;
mod serve;
mod signals;
mod terminal;

use std::error::Error;
use std::fmt;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{CommandFactory, Parser};
use pagerkit::html::Content;
use pagerkit::report::table::escape_controls;

use database::without_passwords;
use report::Functions;

/// Pages, reports and browses data, audits paged APIs, and checks config.
#[derive(Parser)]
#[command(name = "pagerkit", version, propagate_version = true)]
enum Command {
    /// Serves a database's tables and configured reports over HTTP
    Serve(serve::Serve),
    /// Writes a report, or a site of linked pages. It takes the flags of sqlreport
    Report(Box<report::Flags>),
    /// Browses a database in the terminal
    Browse(browse::Browse),
    /// Walks a paged JSON API, and reports lost or repeated items. It exits with 3 if it finds a fault
    Audit(Box<audit::Audit>),
    /// Pages the numbers 1 to N for a URL, through the real pager
    Preview(preview::Preview),
    /// Checks a config file, and lists its pagers and reports
    Check {
        /// A .toml, .json, .yaml or .yml file
        file: PathBuf,
        /// Also tries each report's orders on this database, and names the indexes that they lack
        #[arg(long, value_name = "DATABASE")]
        database: Option<String>,
    },
    /// Lists the strategies, series and decorators that config can name
    Plugins,
    /// Prints the JSON Schema of config files
    Schema,
    /// Prints the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// The command, with any functions that you add. Plugins that your program links are known to it too.
#[derive(Clone, Default)]
#[must_use]
pub struct Program {
    functions: Functions,
}

impl Program {
    /// The command as it is installed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets templates call `{&name(a,b)}`. The arguments are plain text. What it gives is escaped, unless it is `Markup`.
    pub fn function<C: Into<Content>>(
        mut self,
        name: impl Into<String>,
        function: impl Fn(&[String]) -> C + Send + Sync + 'static,
    ) -> Self {
        self.functions.insert(
            name.into(),
            Arc::new(move |arguments| function(arguments).into()),
        );
        self
    }

    /// Runs the command that the process's arguments name.
    pub fn run(self) -> ExitCode {
        hide_caught_panics();
        let arguments = report::expanded(std::env::args_os().collect());
        let (message, code) = match arguments.map(Command::try_parse_from) {
            Ok(Err(usage)) if !usage.use_stderr() => {
                return usage
                    .print()
                    .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
            }
            Ok(Err(usage)) => (usage.to_string(), 2),
            Ok(Ok(command)) => match self.perform(command) {
                Err(error) if !error.chain().take(2).any(is_closed_pipe) => {
                    (format!("pagerkit: {}", report::message_of(&error)), 1)
                }
                ended => return ended.unwrap_or(ExitCode::SUCCESS),
            },
            Err(error) => (format!("pagerkit: {error}"), 2),
        };
        for line in without_passwords(&message).lines() {
            // With stderr gone too, the exit code is all that is left to say.
            let _ = writeln!(io::stderr(), "{}", escape_controls(line));
        }
        ExitCode::from(code)
    }

    fn perform(&self, command: Command) -> anyhow::Result<ExitCode> {
        let out = &mut BufWriter::new(io::stdout());
        match command {
            Command::Serve(serve) => serve.run()?,
            Command::Report(flags) => report::run(&flags, &self.functions)?,
            Command::Browse(browse) => browse.run()?,
            Command::Audit(audit) => return audit.run(out),
            Command::Preview(preview) => preview.run(out)?,
            Command::Check { file, database } => check::run(&file, database.as_deref(), out)?,
            Command::Plugins => plugins::run(out)?,
            Command::Schema => writeln!(out, "{}", pagerkit::config::schema())?,
            Command::Completions { shell } => {
                // `generate` panics if it cannot write.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Command::command(), "pagerkit", &mut script);
                out.write_all(&script)?;
            }
        }
        out.flush()?;
        Ok(ExitCode::SUCCESS)
    }
}

/// The library for XLSX panics on a full disk. A report makes that an error, so it need not be printed too.
fn hide_caught_panics() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic
            .location()
            .is_some_and(|place| place.file().contains("rust_xlsxwriter"))
        {
            print(panic);
        }
    }));
}

/// A database's own broken pipe is a failure, and lies deeper in the chain of causes.
fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    error
        .downcast_ref::<io::Error>()
        .is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program")
            .field(&self.functions.keys())
            .finish()
    }
}
