//! A report's page as HTML.

mod builder;
mod chart;
mod controls;
mod filters;
mod page;
#[allow(missing_docs)]
mod painter;
mod table;

use std::collections::BTreeMap;
use std::fmt;

use pagerkit_core::{Error, Result};
use pagerkit_html::__private::Escaped;
use pagerkit_html::Content;
use serde::{Serialize, Serializer};

pub use painter::{Paint, Painter, is_safe_url};
pub(crate) use table::Table;

use crate::visit::Visit;
use crate::words::Words;
use crate::{Report, Source, Viewer};

/// Adds formatted text to a `String`.
macro_rules! put {
    ($html:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        // A string takes any text.
        let _ = write!($html, $($format)*);
    }};
}

pub(crate) use put;

/// A page of a report. It displays as a fragment, for a page of your own or for htmx.
///
/// It serialises as a map from each [`Block`]'s name in lower case, such as `go_to`, to its HTML.
#[derive(Debug, Clone)]
pub struct View {
    pub(crate) status: u16,
    title: String,
    /// The `lang` and `dir` attributes.
    language: String,
    /// The link to the report's own.
    stylesheet: String,
    blocks: BTreeMap<Block, String>,
    pub(crate) link_header: Option<String>,
}

/// A part of a [`View`]. One that has nothing to show is empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Block {
    /// The heading.
    Title,
    /// The report's own header.
    Header,
    /// Why the request was refused.
    Error,
    /// The filter form or, when it is open, the builder.
    Form,
    /// Which rows these are.
    Summary,
    /// "Sorted by", and the order.
    Sorted,
    /// The links that export, and those of the builder.
    Links,
    /// The chart.
    Chart,
    /// The rows, or the empty state.
    Table,
    /// The bar of page links.
    Navigation,
    /// The page sizes.
    Sizes,
    /// The go-to form.
    GoTo,
    /// The SQL that ran.
    Sql,
    /// The report's own footer.
    Footer,
}

/// The blocks of a fragment. Those that stand together are one bar.
const LAYOUT: [&[Block]; 10] = {
    use Block::*;
    [
        &[Title],
        &[Header],
        &[Error],
        &[Form],
        &[Summary, Sorted, Links],
        &[Chart],
        &[Table],
        &[Navigation, Sizes, GoTo],
        &[Sql],
        &[Footer],
    ]
};

impl Report {
    /// The page that a URL asks for. It blocks.
    ///
    /// A refused parameter is no error here: the view shows it, and has the [`status`](View::status) 400.
    pub fn view(&self, source: &Source, url: &str, viewer: &Viewer) -> Result<View> {
        Visit::open(self, source, viewer)?.view(&self.address(url), None)
    }

    /// [`view`](Self::view), on one of tokio's blocking threads.
    pub fn view_async(
        &self,
        source: &Source,
        url: &str,
        viewer: &Viewer,
    ) -> impl Future<Output = Result<View>> + Send + use<> {
        let (report, source, url, viewer) =
            (self.clone(), source.clone(), url.to_owned(), viewer.clone());
        async move {
            tokio::task::spawn_blocking(move || report.view(&source, &url, &viewer))
                .await
                .map_err(Error::adapter)?
        }
    }
}

impl View {
    /// With the blocks that need no rows. An empty `title` is the report's own.
    pub(crate) fn new(report: &Report, title: &str) -> Self {
        let (definition, tongue) = (&report.0, Words::of(&report.0).tongue);
        let title = if title.trim().is_empty() {
            definition.title()
        } else {
            title
        };
        let [stylesheet, header, footer] = surroundings(report);
        let mut view = Self {
            status: 200,
            title: title.into(),
            language: format!(
                r#"lang="{}" dir="{}""#,
                Escaped(tongue.tag()),
                if tongue.is_rtl() { "rtl" } else { "ltr" }
            ),
            stylesheet,
            blocks: BTreeMap::new(),
            link_header: None,
        };
        view.set(Block::Title, format!("<h1>{}</h1>", Escaped(title)));
        view.set(Block::Header, header);
        view.set(Block::Footer, footer);
        view
    }

    pub(crate) fn set(&mut self, block: Block, html: impl ToString) {
        self.blocks.insert(block, html.to_string());
    }

    /// `after` is markup.
    pub(crate) fn refuse(&mut self, status: u16, reason: &str, after: &str) {
        self.status = status;
        self.set(
            Block::Error,
            format!(
                r#"<p class="pk-error" id="pk-error" role="alert">{}{after}</p>"#,
                Escaped(reason)
            ),
        );
    }

    /// The HTTP status to send it with: 200, 400 or 404.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Its title as plain text, which is not escaped.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The HTML of one part. The stylesheet expects it inside an element of the class `pk-report`.
    pub fn block(&self, block: Block) -> &str {
        self.blocks.get(&block).map_or("", String::as_str)
    }

    /// A whole document, with its styles in it.
    pub fn document(&self) -> String {
        framed(self, &format!("<style>{}</style>", stylesheet()), "")
    }
}

/// The link to a report's stylesheet, its header and its footer, as markup.
pub fn surroundings(report: &Report) -> [String; 3] {
    let boxed = |class: &str, content: &Option<Content>| {
        let html = content.iter().map(pagerkit_html::__private::html_of);
        String::from_iter(html.map(|html| format!(r#"<div class="{class}">{html}</div>"#)))
    };
    let link = |url: &String| format!(r#"<link rel="stylesheet" href="{}">"#, Escaped(url));
    [
        report.0.stylesheet.iter().map(link).collect(),
        boxed("pk-header", &report.0.header),
        boxed("pk-footer", &report.0.footer),
    ]
}

/// A view's document, with these styles and with `top` above the report. Both are markup.
pub fn framed(view: &View, styles: &str, top: &str) -> String {
    document(
        &view.language,
        &view.title,
        &format!("{styles}{}", view.stylesheet),
        &format!("{top}{view}"),
    )
}

/// `attributes`, `styles` and `body` are markup.
pub fn document(attributes: &str, title: &str, styles: &str, body: &str) -> String {
    let head = r#"<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">"#;
    format!(
        "<!doctype html>\n<html {attributes} class=\"pk-document\">\n<head>{head}<title>{}</title>{styles}</head>\n<body><main>{body}</main></body>\n</html>\n",
        Escaped(title)
    )
}

/// All the styles that a document needs.
pub fn stylesheet() -> String {
    [pagerkit_html::STYLESHEET, crate::STYLESHEET].concat()
}

impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r#"<div class="pk-report" {}>"#, self.language)?;
        for blocks in LAYOUT {
            match String::from_iter(blocks.iter().map(|block| self.block(*block))) {
                html if html.is_empty() => {}
                html if blocks.len() > 1 => writeln!(f, r#"<div class="pk-bar">{html}</div>"#)?,
                html => writeln!(f, "{html}")?,
            }
        }
        f.write_str("</div>")
    }
}

impl Serialize for View {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            LAYOUT
                .concat()
                .into_iter()
                .map(|block| (block, self.block(block))),
        )
    }
}
