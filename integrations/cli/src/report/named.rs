//! A file whose errors say which file it is.

use std::io::{self, Write};
use std::path::Path;

pub(super) struct Named<'a, W>(pub(super) W, pub(super) &'a Path);

pub(super) fn unwritten(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot write {}: {}", path.display(), error.kind()),
    )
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
