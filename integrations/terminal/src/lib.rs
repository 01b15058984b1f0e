//! Sends a program's output through `$PAGER` when it goes to a terminal and is longer than the screen.
//!
//! ```
//! use std::io::Write;
//! # use pagerkit_terminal::PagedOutput;
//!
//! let mut out = PagedOutput::new();
//! for number in 1..=3 {
//!     writeln!(out, "line {number}")?;
//! }
//! out.finish()?;
//! # Ok::<(), std::io::Error>(())
//! ```

mod process;
mod screen;

use std::io::{self, IsTerminal, Write};

use process::PagerProcess;
use screen::Screen;

/// Standard output, through a pager if it is a terminal and the text does not fit on it.
///
/// On a terminal, text is held until it overflows the screen or is [finished](Self::finish), even if it is flushed.
/// The rest streams to the pager, and a write waits while the pager is not reading. Anywhere else,
/// text is written straight through.
///
/// The pager is `$PAGER`, which may have arguments or, on Unix, be a shell command. If that is unset, empty or
/// not installed, it is `less`, then `more`, then none. `LESS` is set to `R` for it unless it is set, so colours show.
///
/// Once the reader has quit, a write fails with [`BrokenPipe`](io::ErrorKind::BrokenPipe), as it does in
/// `program | head`. Take that as the sign to stop, not as a failure.
#[derive(Debug)]
#[must_use]
pub struct PagedOutput {
    target: Target,
    cuts_lines: bool,
    ignores_ctrl_c: bool,
}

#[derive(Debug)]
enum Target {
    /// All that has been written fits so far.
    Screen(Screen),
    Pager(PagerProcess),
    Stdout,
}

impl PagedOutput {
    /// A writer for standard output. No pager starts until one is needed.
    pub fn new() -> Self {
        let target = if io::stdout().is_terminal() {
            let size = terminal_size::terminal_size_of(io::stdout());
            let (width, height) = size.map_or((80, 24), |(width, height)| (width.0, height.0));
            Target::Screen(Screen::new(width.into(), height.into()))
        } else {
            Target::Stdout
        };
        Self {
            target,
            cuts_lines: false,
            ignores_ctrl_c: false,
        }
    }

    /// Whether `less` cuts long lines, as suits a table, or wraps them, the default. A `$PAGER` is run as it is.
    pub fn cut_lines(mut self, cuts: bool) -> Self {
        self.cuts_lines = cuts;
        self
    }

    /// Whether Ctrl-C is left to the pager while that runs. Otherwise it ends the program, and leaves the pager running.
    ///
    /// This installs a signal handler for good, which ends the program on any later Ctrl-C. So turn it on only if
    /// the program has no handler of its own.
    pub fn ignore_ctrl_c(mut self, ignores: bool) -> Self {
        self.ignores_ctrl_c = ignores;
        self
    }

    /// Writes what is held, or waits until the reader quits the pager. A reader who has quit early is no error.
    ///
    /// Dropping the writer does the same, but loses any error. [`std::process::exit`] does neither.
    pub fn finish(mut self) -> io::Result<()> {
        self.close()
    }

    fn close(&mut self) -> io::Result<()> {
        let closed = match std::mem::replace(&mut self.target, Target::Stdout) {
            Target::Screen(screen) => self.write_all(&screen.into_text()),
            Target::Pager(pager) => pager.wait(),
            Target::Stdout => Ok(()),
        };
        match closed.and_then(|()| self.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            closed => closed,
        }
    }

    /// Passes the held text to a pager, or to the terminal if none starts.
    fn overflow(&mut self) -> io::Result<()> {
        let Target::Screen(screen) = std::mem::replace(&mut self.target, Target::Stdout) else {
            return Ok(());
        };
        io::stdout().flush()?;
        if let Some(pager) = PagerProcess::start(self.cuts_lines, self.ignores_ctrl_c) {
            self.target = Target::Pager(pager);
        }
        self.write_all(&screen.into_text())
    }
}

impl Default for PagedOutput {
    fn default() -> Self {
        Self::new()
    }
}

impl Write for PagedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.target {
            Target::Screen(screen) => {
                let taken = screen.hold(bytes);
                if screen.overflows() {
                    self.overflow()?;
                }
                Ok(taken)
            }
            Target::Pager(pager) => pager.input.write(bytes),
            Target::Stdout => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.target {
            Target::Screen(_) => Ok(()),
            Target::Pager(pager) => pager.input.flush(),
            Target::Stdout => io::stdout().flush(),
        }
    }
}

impl Drop for PagedOutput {
    fn drop(&mut self) {
        let _ = self.close();
    }
}
