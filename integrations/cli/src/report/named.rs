//! A file whose errors say which file it is.

use std::error::Error;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

pub(super) struct Named<'a, W>(pub(super) W, pub(super) &'a Path);

/// The message of an `io::Error` that is the output's, and not the source's.
#[derive(Debug)]
struct Unwritten(String);

impl fmt::Display for Unwritten {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Error for Unwritten {}

pub(super) fn unwritten(path: &Path, error: &io::Error) -> io::Error {
    let message = format!("cannot write {}: {}", path.display(), error.kind());
    io::Error::new(error.kind(), Unwritten(message))
}

/// A failure to write that has passed through the reading of rows is still said as itself.
pub(crate) fn message_of(error: &anyhow::Error) -> String {
    let mut inner = error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>()?.get_ref());
    inner
        .find(|cause| cause.is::<Unwritten>())
        .map_or_else(|| error.to_string(), ToString::to_string)
}

impl<W: Write> Write for Named<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write(bytes)
            .map_err(|error| unwritten(self.1, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(|error| unwritten(self.1, &error))
    }
}
