//! The lines of a file.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use pagerkit::adapter::{self, LineIndex};
use pagerkit::testing::check_adapter;
use pagerkit::{Pager, Total};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::fixture::{pager, seeded};

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn they_are_those_of_the_standard_library(pieces in vec((select(&[0, 1, 65_534, 65_535, 65_536, 140_000][..]), select(&["\n", "\r\n", "\r", ""][..])), 0..6)) {
        let text = String::from_iter((b'a'..).zip(pieces).map(|(letter, (len, end))| char::from(letter).to_string().repeat(len) + end));
        let (mut lines, index) = (Vec::from_iter(text.lines().map(str::to_owned)), LineIndex::new());
        check_adapter(|| adapter::lines(Cursor::new(&text), &index), &lines).unwrap();
        lines.reverse();
        check_adapter(|| adapter::lines(Cursor::new(&text), &index).newest_first(), &lines).unwrap();
    }
}

fn log(lines: std::ops::Range<u32>) -> String {
    lines.map(|number| format!("{number:09}\n")).collect()
}

struct Metered<'a>(Cursor<&'a str>, &'a mut usize);

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|len| *self.1 += len)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn once_indexed_any_page_reads_little() {
    let (text, index) = (log(0..500_000), LineIndex::new());
    let bytes_read = |pager: &Pager, number: u64| {
        let mut bytes = 0;
        let page = pager
            .paginate(
                adapter::lines(Metered(Cursor::new(&text), &mut bytes), &index),
                number,
            )
            .unwrap();
        assert_eq!(page.items()[0].parse(), Ok((number - 1) * 25));
        bytes
    };
    assert!(bytes_read(&pager("count = 'none'"), 1) < 20_000);
    assert!(bytes_read(&pager(""), 1) >= text.len());
    for number in [1, 9_999, 20_000] {
        assert!(bytes_read(&pager(""), number) < 150_000);
    }
}

#[test]
fn a_file_may_grow_be_cut_or_be_replaced() {
    let (mut file, index) = (tempfile::tempfile().unwrap(), LineIndex::new());
    let check = |file: &std::fs::File, total: u64, line: &str| {
        let page = pager("per_page = 1")
            .paginate(adapter::lines(file, &index), 15_000)
            .unwrap();
        assert_eq!(
            (page.total(), page.items()[0].as_str()),
            (Some(Total::Exact(total)), line)
        );
    };
    file.write_all((log(0..20_000) + "half").as_bytes())
        .unwrap();
    check(&file, 20_001, "000014999");
    file.seek(SeekFrom::End(0)).unwrap();
    file.write_all(log(0..20_000).as_bytes()).unwrap();
    check(&file, 40_000, "000014999");
    file.set_len(160_000).unwrap();
    check(&file, 16_000, "000014999");
    file.rewind().unwrap();
    file.write_all("x\n".repeat(90_000).as_bytes()).unwrap();
    check(&file, 90_000, "x");
}

#[test]
fn a_cursor_is_not_shifted_by_new_lines() {
    let (cursors, index) = (pager("per_page = 2\npaging = 'cursor'"), LineIndex::new());
    let get = |text: &str, url: &str| {
        cursors
            .paginate(
                adapter::lines(Cursor::new(text), &index).newest_first(),
                url,
            )
            .unwrap()
    };
    let next = get("a\nb\nc\nd\n", "/").next_link().unwrap().url();
    assert_eq!(get("a\nb\nc\nd\ne\n", &next).items(), ["b", "a"]);
}

#[test]
fn odd_bytes_are_kept_replaced_or_named() {
    let (bytes, pager) = (b"\xef\xbb\xbfone\r\ncaf\xe9\0\n\xef\xbb\xbf", pager(""));
    let text = pager
        .paginate(adapter::lines(Cursor::new(bytes), &LineIndex::new()), 1)
        .unwrap();
    assert_eq!(text.items(), ["one", "caf\u{fffd}\0", "\u{feff}"]);
    let exact = pager
        .paginate(
            adapter::byte_lines(Cursor::new(bytes), &LineIndex::new()),
            1,
        )
        .unwrap();
    assert_eq!(exact.items()[..2], [&b"\xef\xbb\xbfone"[..], b"caf\xe9\0"]);

    let fault = |bytes: &[u8]| {
        pager
            .paginate(
                adapter::lines(Cursor::new(bytes), &LineIndex::new()).longest_line(3),
                1,
            )
            .unwrap_err()
            .to_string()
    };
    assert!(fault(b"abc\r\nabcd\n").ends_with("line 2 is longer than 3 bytes; raise longest_line"));
    assert!(fault(b"\xff\xfea\0\n\0").contains("UTF-16"));
}
