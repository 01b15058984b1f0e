//! The RFC 8288 `Link` header.

use percent_encoding::percent_encode_byte;

use crate::PageInfo;
use crate::url::Separator;

impl PageInfo {
    /// The value of an RFC 8288 `Link` header, with whichever of `first`, `prev`, `next` and
    /// `last` exist. It is always printable ASCII.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// assert_eq!(
    ///     Pager::new(10)?.locate(5, "/items?ids=4,5")?.link_header(),
    ///     r#"</items?ids=4%2C5&page=1>; rel="first", </items?ids=4%2C5&page=1>; rel="last""#,
    /// );
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn link_header(&self) -> String {
        let separator = self.pager.settings.url.separator();
        let relations = [
            ("first", Some(self.first_link())),
            ("prev", self.prev_link()),
            ("next", self.next_link()),
            ("last", self.last_link()),
        ];
        let values = relations.into_iter().filter_map(|(relation, link)| {
            let url = for_header(&link?.url(), separator);
            Some(format!("<{url}>; rel=\"{relation}\""))
        });
        values.collect::<Vec<String>>().join(", ")
    }
}

/// Many clients split the header at every comma and semicolon, even inside `<…>`.
fn for_header(url: &str, separator: Separator) -> String {
    let query_start = url.find('?').unwrap_or(url.len());
    let mut safe = String::with_capacity(url.len());
    for (at, byte) in url.bytes().enumerate() {
        let semicolon_is_data = at > query_start && separator != Separator::Semicolon;
        if byte == b',' || (byte == b';' && semicolon_is_data) {
            safe.push_str(percent_encode_byte(byte));
        } else {
            safe.push(char::from(byte));
        }
    }
    safe
}
