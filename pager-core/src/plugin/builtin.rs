//! The config names of the core's own plugins and sections.

use crate::decorator::{Bounds, ReadRequest};
use crate::series::Slots;
use crate::strategy::EquallyPaged;

crate::register!(Strategy for EquallyPaged {
    name: "equally_paged",
    summary: "Every page has per_page items, and the last has what is left.",
    example: r#"{ type = "equally_paged" }"#,
});

crate::register!(Series for Slots {
    name: "slots",
    summary: "A fixed number of slots around the current page, with both ends and gaps.",
    example: r#"{ type = "slots", size = 7 }"#,
});

crate::register!(Decorator for ReadRequest {
    name: "request",
    summary: "Reads the page and size from the URL. With strict, a bad value is an error.",
    example: r#"{ type = "request", strict = true }"#,
});

crate::register!(Decorator for Bounds {
    name: "bounds",
    summary: "Turns a page that does not exist into an error, a redirect or the nearest page.",
    example: r#"{ type = "bounds", action = "redirect" }"#,
});

#[cfg(feature = "cursor")]
crate::register!(ConfigSection for crate::Cursors {
    key: "cursor",
    summary: "The secret and the lifetime of cursors and bookmarks.",
});

#[cfg(feature = "landmarks")]
crate::register!(ConfigSection for crate::cache::Cache {
    key: "cache",
    summary: "Caches totals, and holds the landmarks.",
});

#[cfg(feature = "landmarks")]
crate::register!(ConfigSection for crate::cache::Landmarks {
    key: "landmarks",
    summary: "Serves deep numbered pages by seeking.",
});

#[cfg(feature = "calendar")]
crate::register!(ConfigSection for crate::list::Calendar {
    key: "calendar",
    summary: "Pages a list by years, months or days, with their counts.",
});
