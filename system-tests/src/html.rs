//! Reading a page as a browser would.

use scraper::{Html, Selector};

/// An attribute of each match or, where it has none, its texts with `|` between them.
pub fn select(html: &str, selector: &str, attribute: &str) -> Vec<String> {
    let found = |element: scraper::ElementRef| {
        element
            .attr(attribute)
            .map_or_else(|| Vec::from_iter(element.text()).join("|"), String::from)
    };
    Html::parse_document(html)
        .select(&Selector::parse(selector).unwrap())
        .map(found)
        .collect()
}
