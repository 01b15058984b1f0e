//! Output to a terminal, which no data may steer.

use std::io::{self, Write};

use crate::report::tamed;

/// Escapes control characters. It passes on whole lines, so that no character is cut in two.
pub struct Tamed<W: Write> {
    out: W,
    /// The start of a line.
    unfinished: Vec<u8>,
}

impl<W: Write> Tamed<W> {
    pub fn new(out: W) -> Self {
        let unfinished = Vec::new();
        Self { out, unfinished }
    }

    fn send(&mut self, end: &[u8]) -> io::Result<()> {
        let whole = [&std::mem::take(&mut self.unfinished), end].concat();
        let text = tamed(&String::from_utf8_lossy(&whole));
        self.out.write_all(text.as_bytes())
    }
}

impl<W: Write> Write for Tamed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (lines, rest) = bytes.split_at(
            bytes
                .iter()
                .rposition(|byte| *byte == b'\n')
                .map_or(0, |last| last + 1),
        );
        if !lines.is_empty() {
            self.send(lines)?;
        }
        self.unfinished.extend_from_slice(rest);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A reader who has left is no error.
impl<W: Write> Drop for Tamed<W> {
    fn drop(&mut self) {
        let _ = self.send(&[]);
    }
}
