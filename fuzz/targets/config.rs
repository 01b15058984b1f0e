//! No config panics, nor does a pager or a report that it gives.

#![no_main]

use pagerkit::report::{Report, Source, Viewer};
use pagerkit::{Pagers, config, html};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for config in [config::from_toml, config::from_json, config::from_yaml]
        .iter()
        .filter_map(|read| read(text).ok())
    {
        let pagers = Pagers::from(&config);
        let pages = pagers
            .names()
            .filter_map(|name| pagers.get(name).unwrap().locate(95, 2).ok());
        pages.for_each(|page| drop(html::nav(&page).to_string()));
        let source = Source::adapter(|| {
            Ok(vec![
                serde_json::json!({ "id": 1, "day": "2024-12-31", "price": 1.1 }),
            ])
        });
        let _ = Report::from_config(&config, "sales")
            .and_then(|report| report.view(&source, "/", &Viewer::new()));
    }
});
