//! Standard output when it is a terminal: long text goes through a pager, and none can steer the terminal.

use std::io::{self, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::report::tamed;

pub struct Screen {
    /// The start of a line.
    unfinished: Vec<u8>,
    /// What is held back, and how many more lines would fit, until it is known whether all of it fits.
    held: Option<(String, usize)>,
    width: usize,
    /// A table reads better with its lines cut than wrapped.
    is_prose: bool,
    pager: Option<Child>,
}

impl Screen {
    pub fn new(uses_pager: bool, is_prose: bool) -> Self {
        let (width, height) = ratatui::crossterm::terminal::size()
            .ok()
            .filter(|(width, height)| *width > 0 && *height > 0)
            .unwrap_or((80, 24));
        Self {
            unfinished: Vec::new(),
            held: uses_pager.then_some((String::new(), usize::from(height) - 1)),
            width: width.into(),
            is_prose,
            pager: None,
        }
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut text = tamed(&String::from_utf8_lossy(bytes));
        if let Some((held, room)) = self.held.take() {
            let lines = text
                .lines()
                .map(|line| line.width().div_ceil(self.width).max(1))
                .sum();
            text.insert_str(0, &held);
            if let Some(room) = room.checked_sub(lines) {
                self.held = Some((text, room));
                return Ok(());
            }
            self.pager = start_pager(self.is_prose);
        }
        match self.pager.as_mut().and_then(|pager| pager.stdin.as_mut()) {
            Some(pager) => pager.write_all(text.as_bytes()),
            None => io::stdout().write_all(text.as_bytes()),
        }
    }
}

/// A shell starts even if its command is missing, and the text would be lost.
fn lacks_program(command: &str) -> bool {
    let program = command.split_whitespace().find(|word| !word.contains('='));
    let is_plain = |word: &&str| {
        word.chars()
            .all(|c| c.is_alphanumeric() || "/._-".contains(c))
    };
    program
        .filter(|_| !command.contains(['"', '\'']))
        .filter(is_plain)
        .is_some_and(|program| {
            let lookup = Command::new("sh")
                .args(["-c", r#"command -v "$0""#, program])
                .output();
            lookup.is_ok_and(|found| !found.status.success())
        })
}

fn start_pager(is_prose: bool) -> Option<Child> {
    let chosen = std::env::var("PAGER")
        .ok()
        .filter(|pager| !pager.trim().is_empty());
    // As a shell reads it, if it is more than a program and its arguments.
    let words = chosen.and_then(|pager| {
        match pager.contains(['|', '>', '<', '$', ';', '=', '~']) && cfg!(unix) {
            true if lacks_program(&pager) => None,
            true => Some(vec!["sh".into(), "-c".into(), pager]),
            false => shlex::split(&pager),
        }
    });
    let less = shlex::split(if is_prose { "less" } else { "less -S" });
    let mut candidates = words.into_iter().chain(less).chain([vec!["more".into()]]);
    let pager = candidates.find_map(|words: Vec<String>| {
        Command::new(words.first()?)
            .args(&words[1..])
            .stdin(Stdio::piped())
            .spawn()
            .ok()
    })?;
    // Ctrl-C is the pager's now. Ending on it would leave the pager and the shell to share the terminal.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default());
    Some(pager)
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (lines, rest) = bytes.split_at(
            bytes
                .iter()
                .rposition(|byte| *byte == b'\n')
                .map_or(0, |last| last + 1),
        );
        if !lines.is_empty() {
            let whole = [&std::mem::take(&mut self.unfinished), lines].concat();
            self.send(&whole)?;
        }
        self.unfinished.extend_from_slice(rest);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A reader who has left is no error.
impl Drop for Screen {
    fn drop(&mut self) {
        let rest = std::mem::take(&mut self.unfinished);
        let _ = self.send(&rest);
        let _ = io::stdout().write_all(self.held.take().unwrap_or_default().0.as_bytes());
        let _ = self.pager.as_mut().map(Child::wait);
    }
}
