//! The spellings that sqlreport allows and clap does not: `_` in a flag, `--noflag`, and files of flags.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{anyhow, ensure};

use super::text_file;

const DEEPEST: usize = 8;

/// These take no value. `no` before one of the first five turns it off.
const SWITCHES: [&str; 9] = [
    "distinct",
    "total",
    "all-pages",
    "verbose",
    "debug",
    "no-pager",
    "manpage",
    "help",
    "version",
];

#[derive(Default)]
struct Expansion {
    /// Each argument, and whether it is a flag.
    arguments: Vec<(OsString, bool)>,
    /// The flag that waits for its value.
    waiting: Option<String>,
}

/// Other commands' arguments stay as they are.
pub fn expanded(arguments: Vec<OsString>) -> anyhow::Result<Vec<OsString>> {
    if arguments.get(1).is_none_or(|command| command != "report") {
        return Ok(arguments);
    }
    let mut expansion = Expansion::default();
    expansion.add(arguments, 0)?;
    ensure!(
        expansion.waiting.as_deref() != Some("options"),
        "--options needs a file"
    );
    Ok(expansion
        .arguments
        .into_iter()
        .map(|(argument, _)| argument)
        .collect())
}

impl Expansion {
    fn add(&mut self, arguments: Vec<OsString>, depth: usize) -> anyhow::Result<()> {
        for argument in arguments {
            let text = argument.to_str().unwrap_or_default();
            match (
                self.waiting.take().as_deref(),
                text.strip_prefix('@'),
                text.strip_prefix("--"),
            ) {
                (Some("options"), ..) => self.add_file(Path::new(&argument), depth)?,
                (None, Some(path), _) => self.add_file(Path::new(path), depth)?,
                (None, _, Some(flag)) => self.add_flag(flag, depth)?,
                _ => self.arguments.push((argument, false)),
            }
        }
        Ok(())
    }

    fn add_flag(&mut self, flag: &str, depth: usize) -> anyhow::Result<()> {
        let (name, value) = flag.split_at(flag.find('=').unwrap_or(flag.len()));
        let name = name.replace('_', "-");
        let negated = name
            .strip_prefix("no")
            .map(|name| name.trim_start_matches('-'))
            .filter(|name| SWITCHES[..5].contains(name));
        match (negated, value.strip_prefix('=')) {
            (Some(switch), _) => self
                .arguments
                .retain(|(argument, is_flag)| !is_flag || *argument != *format!("--{switch}")),
            (_, Some(path)) if name == "options" => self.add_file(Path::new(path), depth)?,
            _ => {
                self.arguments
                    .extend((name != "options").then(|| (format!("--{name}{value}").into(), true)));
                self.waiting =
                    (value.is_empty() && !SWITCHES.contains(&name.as_str())).then_some(name);
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path, depth: usize) -> anyhow::Result<()> {
        ensure!(
            depth < DEEPEST,
            "{}: files of flags name each other over {DEEPEST} deep",
            path.display()
        );
        let words = shlex::split(&text_file(path)?.replace("\r\n", "\n").replace('\r', "\n"));
        let words = words.ok_or_else(|| anyhow!("{}: a quote is never closed", path.display()))?;
        self.add(words.into_iter().map(OsString::from).collect(), depth + 1)
    }
}
