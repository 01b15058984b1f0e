//! A page's response headers: RFC 8288's `Link`, and the total.

use percent_encoding::percent_encode_byte;

use crate::url::Separator;
use crate::{PageInfo, Total};

/// By default nginx has 4,096 bytes for all the headers of a response.
const LONGEST: usize = 3000;

const SEPARATOR: &str = ", ";

impl PageInfo {
    /// The headers to send with it: [`link`](Self::link_header), and `x-total-count` if the pager is
    /// [set to](crate::PagerBuilder::total_header) and the total is exact or estimated.
    ///
    /// ```
    /// # use pagerkit_core::Pager;
    /// let headers = Pager::builder().total_header(true).build()?.locate(65, 1)?.headers();
    /// assert_eq!(headers[1], ("x-total-count", "65".to_owned()));
    /// # Ok::<(), pagerkit_core::Error>(())
    /// ```
    pub fn headers(&self) -> Vec<(&'static str, String)> {
        let total = (self.total())
            .filter(|total| self.pager.has_total_header() && !matches!(total, Total::AtLeast(_)));
        let total = total.map(|total| ("x-total-count", total.value().to_string()));
        [("link", self.link_header())]
            .into_iter()
            .chain(total)
            .collect()
    }

    /// The value of an RFC 8288 `Link` header, with whichever of `first`, `prev`, `next` and
    /// `last` exist. It is always printable ASCII.
    ///
    /// It has at most 3,000 bytes, since proxies refuse a response with long headers. To fit, it leaves
    /// out `last`, then `first`, then `prev`, and only then `next`.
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
        let mut values = relations.map(|(relation, link)| {
            let url = for_header(&link?.url(), separator);
            Some(format!("<{url}>; rel=\"{relation}\""))
        });
        let mut room = LONGEST + SEPARATOR.len();
        let [first, prev, next, last] = &mut values;
        for value in [next, prev, first, last] {
            let len = value
                .as_ref()
                .map_or(0, |value| value.len() + SEPARATOR.len());
            value.take_if(|_| len > room);
            room = room.saturating_sub(len);
        }
        Vec::from_iter(values.into_iter().flatten()).join(SEPARATOR)
    }
}

/// Encodes what browsers take in a link, but a URI reference cannot hold. Many clients also split the
/// header at every comma and semicolon, even inside `<…>`.
fn for_header(url: &str, separator: Separator) -> String {
    let query_start = url.find('?').unwrap_or(url.len());
    let path_start = match url[..query_start].find("//") {
        Some(at) if !url[..at].contains('/') => {
            url[at + 2..].find('/').map_or(0, |len| at + 2 + len)
        }
        _ => 0,
    };
    let mut safe = String::with_capacity(url.len());
    for (at, byte) in url.bytes().enumerate() {
        let is_unsafe = match &url.as_bytes()[at..] {
            [b'%', one, two, ..] => !(one.is_ascii_hexdigit() && two.is_ascii_hexdigit()),
            [b';', ..] => at > query_start && separator != Separator::Semicolon,
            // Before the path, they enclose an IPv6 address.
            [b'[' | b']', ..] => at >= path_start,
            _ => b",%|^{}`\\".contains(&byte),
        };
        match is_unsafe {
            true => safe.push_str(percent_encode_byte(byte)),
            false => safe.push(char::from(byte)),
        }
    }
    safe
}
