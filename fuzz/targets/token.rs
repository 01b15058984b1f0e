//! No token is a server's error, even with the right binding and checksum.

#![no_main]

mod source;

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;

const QUERY: &str = "format=json&per_page=1&sort=-any,day";

static GENUINE: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let pages = source::REPORTS
        .iter()
        .map(|report| source::ask(report, &format!("{QUERY}&cursor=")).unwrap());
    let pages = pages.map(|page| serde_json::from_slice::<serde_json::Value>(&page).unwrap());
    pages
        .map(|page| {
            BASE64
                .decode(page["page"]["next_cursor"].as_str().unwrap())
                .unwrap()
        })
        .collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (flags, key) = bytes.split_at(bytes.len().min(1));
    for (report, genuine) in source::REPORTS.iter().zip(&*GENUINE) {
        let mut forged = [&genuine[..1], flags, &genuine[2..8], key].concat();
        forged.extend(crc32fast::hash(&forged).to_le_bytes());
        for token in [&forged, bytes] {
            source::ask(report, &format!("{QUERY}&cursor={}", BASE64.encode(token)));
        }
    }
});
