//! Items that are kept for a second pass, on disk once they are many.

use std::error::Error as StdError;
use std::io::{BufReader, BufWriter, Seek};
use std::marker::PhantomData;

use pagerkit_core::{Error, ErrorKind, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

use crate::Value;
use crate::sql::KeyValue;

const MOST_IN_MEMORY: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Spool<T> {
    file: BufWriter<SpooledTempFile>,
    len: u64,
    item: PhantomData<T>,
}

/// Rows, exactly as their source gave them.
pub(crate) type RowSpool = Spool<Vec<KeyValue>>;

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
        rmp_serde::encode::write(&mut self.file, item)
            .map_err(|error| temporary_file_failed(&error))
    }

    pub(crate) fn read(self) -> Result<impl Iterator<Item = Result<T>>> {
        let mut file = self
            .file
            .into_inner()
            .map_err(|error| temporary_file_failed(error.error()))?;
        file.rewind()
            .map_err(|error| temporary_file_failed(&error))?;
        let mut reader = rmp_serde::Deserializer::new(BufReader::new(file));
        Ok((0..self.len).map(move |_| {
            T::deserialize(&mut reader).map_err(|error| temporary_file_failed(&error))
        }))
    }
}

impl RowSpool {
    pub(crate) fn push_row(&mut self, row: Vec<Value>) -> Result<()> {
        self.push(&row.into_iter().map(KeyValue).collect())
    }

    pub(crate) fn rows(self) -> Result<impl Iterator<Item = Result<Vec<Value>>>> {
        Ok(self
            .read()?
            .map(|row| Ok(row?.into_iter().map(|KeyValue(value)| value).collect())))
    }
}

/// It names the folder and the first cause, such as a full disk, so that the database is not blamed.
pub(crate) fn temporary_file_failed(error: &(dyn StdError + 'static)) -> Error {
    let cause = std::iter::successors(Some(error), |error| (*error).source())
        .last()
        .unwrap_or(error);
    let message = format!(
        "cannot write a temporary file in {}: {cause}",
        std::env::temp_dir().display()
    );
    Error::new(ErrorKind::Adapter, message)
}
