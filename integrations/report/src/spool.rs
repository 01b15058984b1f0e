//! Items that are kept for a second pass, on disk once they are many.

use std::io::{BufReader, BufWriter, Seek};
use std::marker::PhantomData;

use pagerkit_core::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

const MOST_IN_MEMORY: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Spool<T> {
    file: BufWriter<SpooledTempFile>,
    len: u64,
    item: PhantomData<T>,
}

impl<T> Default for Spool<T> {
    fn default() -> Self {
        Self {
            file: BufWriter::new(SpooledTempFile::new(MOST_IN_MEMORY)),
            len: 0,
            item: PhantomData,
        }
    }
}

impl<T: Serialize + DeserializeOwned> Spool<T> {
    pub(crate) fn push(&mut self, item: &T) -> Result<()> {
        self.len += 1;
        rmp_serde::encode::write(&mut self.file, item).map_err(Error::adapter)
    }

    pub(crate) fn read(self) -> Result<impl Iterator<Item = Result<T>>> {
        let mut file = self.file.into_inner().map_err(|error| error.into_error())?;
        file.rewind()?;
        let mut reader = rmp_serde::Deserializer::new(BufReader::new(file));
        Ok((0..self.len).map(move |_| T::deserialize(&mut reader).map_err(Error::adapter)))
    }
}
