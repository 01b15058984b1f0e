//! No sort, filter or question is a server's error, or becomes markup.

#![no_main]

mod source;

libfuzzer_sys::fuzz_target!(|query: &str| {
    for out in source::REPORTS
        .iter()
        .filter_map(|report| source::ask(report, query))
    {
        assert!(
            !out.starts_with(b"<!doctype") || !String::from_utf8(out).unwrap().contains("<script")
        );
    }
});
