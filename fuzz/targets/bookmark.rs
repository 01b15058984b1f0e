//! No bookmark is an error of any kind, even with the right binding and checksum.

#![no_main]

mod source;

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use pagerkit::Pager;
use pagerkit::report::{Report, Source};

const QUERY: &str = "format=json&per_page=1&sort=-any,day";

/// How many bytes of a genuine token come before its binding: its version, header and flags.
const BINDING: usize = 10;

/// Each report with bookmarks, and the binding of its tokens.
static MARKED: LazyLock<Vec<((Report, Source), Vec<u8>)>> = LazyLock::new(|| {
    let pager = Pager::builder().bookmarks(true).build().unwrap();
    let marked = source::REPORTS.iter().map(|(report, source)| {
        let report = (report.clone().pager(pager.clone()), source.clone());
        let page: serde_json::Value =
            serde_json::from_slice(&source::ask(&report, QUERY).unwrap()).unwrap();
        let (_, token) = page["links"]["next"]
            .as_str()
            .unwrap()
            .split_once("&at=")
            .unwrap();
        (
            report,
            BASE64.decode(token).unwrap()[BINDING..][..6].to_vec(),
        )
    });
    marked.collect()
});

libfuzzer_sys::fuzz_target!(|input: (u8, u8, [u64; 3], u8, u8, &[u8])| {
    let (index, route, [offset, total, age], kind, flags, key) = input;
    let (index, now) = (
        index % 4,
        std::time::UNIX_EPOCH.elapsed().unwrap().as_secs(),
    );
    let whole = |number: u64| [&[0xcf][..], &number.to_be_bytes()].concat();
    for (report, binding) in &*MARKED {
        let start = [3, 0x97, 1, index, route % 5];
        let rest = [
            whole(offset),
            vec![kind % 5],
            whole(total),
            whole(now.wrapping_sub(age)),
        ];
        let mut forged = [&start[..], &rest.concat(), &[flags], binding, key].concat();
        forged.extend(crc32fast::hash(&forged).to_le_bytes());
        for token in [&forged, key] {
            let query = format!("{QUERY}&page={}&at={}", index + 1, BASE64.encode(token));
            assert!(source::ask(report, &query).is_some() || query.len() > 60_000);
        }
    }
});
