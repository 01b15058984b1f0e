//! Tells a failure of the output, such as a full disk, from one of the source.

use std::io::{self, Write};

use pagerkit_core::{Error, ErrorKind, Result};

pub(super) struct Destination<'a> {
    out: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Destination<'_> {
    /// If `out` fails, the error has that failure's own words, and that as its source.
    pub(super) fn write(
        out: &mut dyn Write,
        write: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<()> {
        let mut destination = Destination { out, failure: None };
        write(&mut destination).map_err(|error| match destination.failure {
            Some(failure) => {
                Error::new(ErrorKind::Adapter, failure.to_string()).with_source(failure)
            }
            None => error,
        })
    }

    fn keep(&mut self, failure: io::Error) -> io::Error {
        let kind = failure.kind();
        if kind != io::ErrorKind::Interrupted {
            self.failure.get_or_insert(failure);
        }
        kind.into()
    }
}

impl Write for Destination<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|failure| self.keep(failure))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|failure| self.keep(failure))
    }
}
