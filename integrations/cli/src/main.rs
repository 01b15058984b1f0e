//! The `pagerkit` command. It uses only what the `pagerkit` crate makes public.

mod check;
mod numbers;
mod plugins;
mod preview;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// Previews pagers and checks their config.
#[derive(Parser)]
#[command(name = "pagerkit", version)]
enum Command {
    /// Pages the numbers 1 to N for a URL, through the real pager
    Preview(preview::Preview),
    /// Checks a config file, and lists its pagers
    Check {
        /// A .toml, .json, .yaml or .yml file
        file: PathBuf,
    },
    /// Lists the strategies, series and decorators that config can name
    Plugins,
    /// Prints the JSON Schema of config files
    Schema,
    /// Prints the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let command = Command::parse();
    match run(command, &mut BufWriter::new(io::stdout().lock())) {
        Err(error) if !is_closed_pipe(&error) => {
            // With stderr gone too, the exit code is all that is left to say.
            let _ = writeln!(io::stderr(), "pagerkit: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(command: Command, out: &mut dyn Write) -> anyhow::Result<()> {
    match command {
        Command::Preview(preview) => preview.run(out)?,
        Command::Check { file } => check::run(&file, out)?,
        Command::Plugins => plugins::run(out)?,
        Command::Schema => writeln!(out, "{}", pagerkit::config::schema())?,
        Command::Completions { shell } => {
            // `generate` panics if it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "pagerkit", &mut script);
            out.write_all(&script)?;
        }
    }
    Ok(out.flush()?)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let io_error = error.downcast_ref::<io::Error>();
    io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
