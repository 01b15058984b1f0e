//! No URL panics, and each link stays on the origin and leads to the page that it names.

#![no_main]

use std::sync::LazyLock;

use pagerkit::{Pagers, adapter, config, html};

static PAGERS: LazyLock<Pagers> = LazyLock::new(|| {
    let settings = "
        pagers.default = { per_page = 3, url = { size_key = 'per_page', around_key = 'around', start_from_key = 'from' } }
        pagers.path = { per_page = 3, merge = 1, url = { mode = 'path', template = '/page/{page}', omit_first = true } }
        pagers.offset = { per_page = 3, url = { unit = 'offset', separator = ';', drop = ['id'], extra.v = 1 } }";
    config::from_toml(settings).unwrap().into()
});

libfuzzer_sys::fuzz_target!(|url: &str| {
    let rows = Vec::from_iter(0..20_u8);
    let sort = adapter::Sort::new()
        .key("name", |row: &u8| row % 3)
        .unique("id", u8::clone);
    for pager in PAGERS.names().map(|name| PAGERS.get(name).unwrap()) {
        let Ok(page) = pager.paginate(adapter::sorted(&rows, &sort), url) else {
            continue;
        };
        assert!(page.link_header().is_ascii() && !html::nav(&page).to_string().contains("<script"));
        for link in [Some(page.first_link()), page.prev_link(), page.next_link()]
            .into_iter()
            .flatten()
        {
            let (url, number) = (link.url(), link.page().map(|page| page.number()));
            assert!(
                url.starts_with('/') && !url[1..].starts_with(['/', '\\']),
                "{url}"
            );
            assert_eq!(
                pager
                    .paginate(adapter::sorted(&rows, &sort), &url)
                    .unwrap()
                    .number(),
                number,
                "{url}"
            );
        }
    }
});
