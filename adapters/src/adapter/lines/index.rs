//! Where a file's lines start, to within a block.

use std::fmt;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const FIRST_BLOCK: u64 = 64 << 10;

/// Past this many blocks, they double in size.
const MOST_BLOCKS: usize = 64 << 10;

/// How much of each end of the indexed part must be unchanged.
const SAMPLE: u64 = 1024;

/// A sparse index of one file's lines, for [`lines`](super::lines). Clones share it.
///
/// It takes 8 bytes for each 64 KiB of the file, and never more than 512 KiB. It grows as pages go
/// deeper, and starts again if the file is cut or replaced. That is told from the first and the last
/// kilobyte that it covers, so after an edit in between, use a new one.
#[derive(Clone, Default)]
pub struct LineIndex(Arc<Mutex<Blocks>>);

impl LineIndex {
    /// An empty index.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts `file` at the start of a line, counted from 0, and says whether the file reaches it.
    pub(super) fn go_to(&self, file: &mut (impl Read + Seek), line: u64) -> io::Result<bool> {
        let reached = self.lock().scan(file, line)?;
        file.seek(SeekFrom::Start(reached.line_start))?;
        Ok(reached.newlines == line)
    }

    pub(super) fn count(&self, file: &mut (impl Read + Seek)) -> io::Result<u64> {
        let end = self.lock().scan(file, u64::MAX)?;
        Ok(end.newlines + u64::from(end.offset > end.line_start))
    }

    fn lock(&self) -> MutexGuard<'_, Blocks> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for LineIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LineIndex").finish_non_exhaustive()
    }
}

struct Blocks {
    size: u64,
    most: usize,
    /// For each whole block, the newlines from the start of the file to the block's end.
    newlines: Vec<u64>,
    sample: Vec<u8>,
}

impl Default for Blocks {
    fn default() -> Self {
        Self {
            size: FIRST_BLOCK,
            most: MOST_BLOCKS,
            newlines: Vec::new(),
            sample: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
struct ScanPosition {
    offset: u64,
    newlines: u64,
    /// The offset after the latest newline. It is right once the scan has passed one.
    line_start: u64,
}

impl Blocks {
    /// Reads to just after the `wanted`th newline, or to the end.
    fn scan(&mut self, file: &mut (impl Read + Seek), wanted: u64) -> io::Result<ScanPosition> {
        refuse_utf16(file)?;
        if self.sample_of(file)? != self.sample {
            *self = Self::default();
        }
        let blocks = self.newlines.partition_point(|newlines| *newlines < wanted);
        let offset = blocks as u64 * self.size;
        let newlines = blocks.checked_sub(1).map_or(0, |last| self.newlines[last]);
        let mut at = ScanPosition {
            offset,
            newlines,
            line_start: 0,
        };
        let mut bytes = Vec::new();
        if offset > 0 {
            read_at(file, offset - 1, 1, &mut bytes)?;
            at.line_start = if bytes == b"\n" { offset } else { 0 };
        }
        let covered = self.covered();
        while at.newlines < wanted {
            bytes.clear();
            let len = self.size.min(FIRST_BLOCK);
            read_at(file, at.offset, len, &mut bytes)?;
            let newlines = at.newlines + memchr::memchr_iter(b'\n', &bytes).count() as u64;
            let last = match newlines >= wanted {
                true => memchr::memchr_iter(b'\n', &bytes).nth((wanted - at.newlines - 1) as usize),
                false => memchr::memrchr(b'\n', &bytes),
            };
            at.line_start = last.map_or(at.line_start, |last| at.offset + last as u64 + 1);
            (at.offset, at.newlines) = (at.offset + bytes.len() as u64, newlines.min(wanted));
            if at.offset == self.covered() + self.size {
                self.push(newlines);
            }
            if (bytes.len() as u64) < len {
                break;
            }
        }
        if self.covered() != covered {
            self.sample = self.sample_of(file)?;
        }
        Ok(at)
    }

    fn push(&mut self, newlines: u64) {
        self.newlines.push(newlines);
        if self.newlines.len() == self.most {
            self.newlines = self.newlines.iter().copied().skip(1).step_by(2).collect();
            self.size *= 2;
        }
    }

    fn covered(&self) -> u64 {
        self.newlines.len() as u64 * self.size
    }

    fn sample_of(&self, file: &mut (impl Read + Seek)) -> io::Result<Vec<u8>> {
        let (mut sample, len) = (Vec::new(), SAMPLE.min(self.covered()));
        read_at(file, 0, len, &mut sample)?;
        read_at(file, self.covered() - len, len, &mut sample)?;
        Ok(sample)
    }
}

/// Its newlines are two bytes, so every line would be cut wrongly.
fn refuse_utf16(file: &mut (impl Read + Seek)) -> io::Result<()> {
    let mut mark = Vec::new();
    read_at(file, 0, 2, &mut mark)?;
    match mark[..] {
        [0xff, 0xfe] | [0xfe, 0xff] => Err(io::Error::new(
            ErrorKind::InvalidData,
            "the file is UTF-16; convert it to UTF-8",
        )),
        _ => Ok(()),
    }
}

fn read_at(
    file: &mut (impl Read + Seek),
    offset: u64,
    len: u64,
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    bytes.reserve(len as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(len).read_to_end(bytes).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_double_to_bound_the_index() {
        let text: String = (0..500).map(|line| "x".repeat(line % 13) + "\n").collect();
        let starts = Vec::from_iter(text.match_indices('\n').map(|(at, _)| at as u64 + 1));
        let mut file = io::Cursor::new(&text);
        let mut blocks = Blocks {
            size: 4,
            most: 8,
            ..Blocks::default()
        };
        for line in (1..=500).chain((1..=500).rev()) {
            assert_eq!(
                blocks.scan(&mut file, line).unwrap().line_start,
                starts[line as usize - 1]
            );
            assert!(blocks.newlines.len() < 8);
        }
        assert_eq!(blocks.size, 512);
    }
}
