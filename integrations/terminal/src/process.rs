//! Choosing a pager, and running it.

use std::io::{self, LineWriter, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

/// A signal handler cannot be taken out again, so this tells ours what to do.
static CTRL_C_ENDS_PROGRAM: AtomicBool = AtomicBool::new(true);

#[derive(Debug)]
pub(crate) struct PagerProcess {
    child: Child,
    pub(crate) input: LineWriter<ChildStdin>,
}

impl PagerProcess {
    /// Starts the first of `$PAGER`, `less` and `more` that is installed.
    pub(crate) fn start(cuts_lines: bool, ignores_ctrl_c: bool) -> Option<Self> {
        let chosen = std::env::var("PAGER").ok().and_then(words_of);
        let less = shlex::split(if cuts_lines { "less -S" } else { "less" });
        let more = if cfg!(windows) { "more.com" } else { "more" };
        let mut candidates = chosen.into_iter().chain(less).chain([vec![more.into()]]);
        let mut child = candidates.find_map(|words| {
            let (program, arguments) = words.split_first()?;
            let colours = std::env::var_os("LESS").is_none().then_some(("LESS", "R"));
            let mut command = Command::new(program);
            command.args(arguments).envs(colours).stdin(Stdio::piped());
            command.spawn().ok()
        })?;
        if ignores_ctrl_c {
            ignore_ctrl_c();
        }
        let input = LineWriter::new(child.stdin.take()?);
        Some(Self { child, input })
    }

    /// Ends the pager's input, and waits for its reader to quit.
    pub(crate) fn wait(mut self) -> io::Result<()> {
        let flushed = self.input.flush();
        drop(self.input);
        let waited = self.child.wait();
        CTRL_C_ENDS_PROGRAM.store(true, Ordering::SeqCst);
        waited.and(flushed)
    }
}

/// Ending on Ctrl-C would leave the pager and the shell to share the terminal.
fn ignore_ctrl_c() {
    static INSTALL: Once = Once::new();
    CTRL_C_ENDS_PROGRAM.store(false, Ordering::SeqCst);
    INSTALL.call_once(|| {
        let signal = signal_hook::consts::SIGINT;
        let _ = signal_hook::flag::register_conditional_default(signal, &CTRL_C_ENDS_PROGRAM);
    });
}

/// A program and its arguments. A shell reads a command that is more than that.
fn words_of(command: String) -> Option<Vec<String>> {
    let needs_shell = cfg!(unix) && command.contains(['|', '>', '<', '$', ';', '=', '~']);
    match needs_shell {
        true if lacks_program(&command) => None,
        true => Some(vec!["sh".into(), "-c".into(), command]),
        false => shlex::split(&command),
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
