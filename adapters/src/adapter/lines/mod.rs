//! The lines of a file.

mod index;

use std::io::{BufRead, BufReader, Read, Seek as SeekBytes};

use pagerkit_core::sort::{Found, Key, Order, Seek, SortKeys};
use pagerkit_core::{Adapter, Error, Result, Window};

pub use index::LineIndex;

const DEFAULT_LONGEST_LINE: u64 = 16 << 20;

/// Pages the lines of a file, or of anything else that can be read and sought, without their `\n` or
/// `\r\n`. Bytes that are not UTF-8 become U+FFFD; [`byte_lines`] keeps them.
///
/// Keep `index` for as long as the file, and each part is scanned once. Lines may be appended at any
/// time. The one sort key is `line`, so `sort=-line` gives the newest first.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter::{self, LineIndex};
/// let (log, index) = (std::io::Cursor::new("one\ntwo\nthree\n"), LineIndex::new());
/// let page = Pager::new(2)?.paginate(adapter::lines(log, &index), "/log?sort=-line")?;
/// assert_eq!(page.items(), ["three", "two"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn lines<R: Read + SeekBytes>(file: R, index: &LineIndex) -> Lines<R> {
    Lines::new(file, index, |bytes, number| {
        let text = match (number, &bytes[..]) {
            (0, [0xef, 0xbb, 0xbf, text @ ..]) => text,
            (_, text) => text,
        };
        String::from_utf8_lossy(text).into_owned()
    })
}

/// Like [`lines`], with each line as its bytes.
///
/// ```
/// # use pagerkit_core::Pager;
/// # use pagerkit_adapters::adapter::{self, LineIndex};
/// let source = adapter::byte_lines(std::io::Cursor::new(b"caf\xe9\n"), &LineIndex::new());
/// assert_eq!(Pager::new(2)?.paginate(source, 1)?.items(), [b"caf\xe9"]);
/// # Ok::<(), pagerkit_core::Error>(())
/// ```
pub fn byte_lines<R: Read + SeekBytes>(file: R, index: &LineIndex) -> Lines<R, Vec<u8>> {
    Lines::new(file, index, |bytes, _| bytes)
}

/// The adapter of [`lines`] and [`byte_lines`]. In async code, wrap it in `blocking`.
pub struct Lines<R, T = String> {
    file: R,
    index: LineIndex,
    /// Makes an item of a line and its number from 0.
    decode: fn(Vec<u8>, u64) -> T,
    longest: u64,
    keys: SortKeys,
    descends: bool,
    /// The lines that this call or walk counts down from, so that appending shifts no walk.
    counted: Option<u64>,
}

super::opaque_debug!(Lines<R, T>);

impl<R: Read + SeekBytes, T> Lines<R, T> {
    fn new(file: R, index: &LineIndex, decode: fn(Vec<u8>, u64) -> T) -> Self {
        Self {
            file,
            index: index.clone(),
            decode,
            longest: DEFAULT_LONGEST_LINE,
            keys: SortKeys::new().unique("line"),
            descends: false,
            counted: None,
        }
    }

    /// Starts at the last line, unless the request has `sort=line`.
    #[must_use]
    pub fn newest_first(mut self) -> Self {
        (self.keys, self.descends) = (self.keys.default_order("-line"), true);
        self
    }

    /// A page that reaches a line of more than this many bytes is an error. The default is 16 MiB.
    #[must_use]
    pub fn longest_line(mut self, bytes: u64) -> Self {
        self.longest = bytes;
        self
    }

    fn count(&mut self) -> Result<u64> {
        match self.counted {
            Some(lines) => Ok(lines),
            None => Ok(*self.counted.insert(self.index.count(&mut self.file)?)),
        }
    }

    /// The lines in `window` of those after line `after`, going up or down, with their numbers from 0.
    fn numbered(
        &mut self,
        after: Option<u64>,
        descends: bool,
        window: Window,
    ) -> Result<Vec<(T, u64)>> {
        if !descends {
            let first = after.map_or(0, |line| line.saturating_add(1));
            return self.read(first.saturating_add(window.offset()), window.len());
        }
        let end = self
            .count()?
            .min(after.unwrap_or(u64::MAX))
            .saturating_sub(window.offset());
        let first = end.saturating_sub(window.len());
        let mut lines = self.read(first, end - first)?;
        lines.reverse();
        Ok(lines)
    }

    fn read(&mut self, first: u64, len: u64) -> Result<Vec<(T, u64)>> {
        let mut lines = Vec::new();
        if len == 0 || !self.index.go_to(&mut self.file, first)? {
            return Ok(lines);
        }
        let mut reader = BufReader::new(&mut self.file);
        for number in first..first.saturating_add(len) {
            let mut line = Vec::new();
            if reader
                .by_ref()
                .take(self.longest.saturating_add(2))
                .read_until(b'\n', &mut line)?
                == 0
            {
                break;
            }
            let is_whole = line.pop_if(|last| *last == b'\n').is_some();
            line.pop_if(|last| is_whole && *last == b'\r');
            if line.len() as u64 > self.longest {
                let (number, longest) = (number + 1, self.longest);
                return Err(Error::adapter(format!(
                    "line {number} is longer than {longest} bytes; raise longest_line"
                )));
            }
            lines.push(((self.decode)(line, number), number));
            // What a writer adds now is the rest of this line, not the next.
            if !is_whole {
                break;
            }
        }
        Ok(lines)
    }
}

fn descends(order: &Order) -> bool {
    order.terms().any(|term| term.descends())
}

impl<R: Read + SeekBytes, T> Adapter for Lines<R, T> {
    type Item = T;

    fn fetch(&mut self, window: Window) -> Result<Vec<T>> {
        let lines = self.numbered(None, self.descends, window)?;
        Ok(lines.into_iter().map(|(line, _)| line).collect())
    }

    fn total(&mut self) -> Result<Option<u64>> {
        self.count().map(Some)
    }

    fn choose_order(&mut self, requested: Option<&str>) -> Result<Option<Order>> {
        let order = self.keys.order(requested)?;
        (self.descends, self.counted) = (descends(&order), None);
        // Its index makes every offset as quick as the first.
        Ok(Some(order.without_far_end()))
    }

    fn seek(&mut self, seek: &Seek) -> Result<Found<T>> {
        let after = seek.after().map(|key| key.get(0)).transpose()?;
        let lines = self.numbered(after, descends(seek.order()), seek.window())?;
        let keyed = lines.into_iter().map(|(line, number)| {
            let mut key = Key::new();
            key.push(&number).map(|()| (line, key))
        });
        keyed.collect::<Result<_>>().map(Found::new)
    }
}
