//! A report's page as HTML. The modules here choose what it shows, and the files in `templates` write it.

mod builder;
mod chart;
mod controls;
mod facets;
mod filters;
mod look;
mod page;
mod row;
mod series;
mod table;
mod templates;

use std::collections::BTreeMap;
use std::fmt;

use pagerkit_core::{Error, Result};
use serde::{Serialize, Serializer};

pub(crate) use page::Deleting;
pub(crate) use table::{HtmlTable, Question, RowsForm};
pub(crate) use templates::{HtmlDocument, HtmlEscaper, stylesheet};
use templates::{HtmlFragment, Snippet};

use crate::run::ReportRun;
use crate::{Report, Source, Viewer};

/// A page of a report. It displays as a fragment, for a page of your own or for htmx.
///
/// It serialises as a map from each [`Block`]'s name in lower case, such as `go_to`, to its HTML.
#[derive(Debug, Clone)]
pub struct View {
    pub(crate) status: u16,
    title: String,
    lang: String,
    is_rtl: bool,
    stylesheet: Option<String>,
    blocks: BTreeMap<Block, String>,
    pub(crate) headers: Vec<(&'static str, String)>,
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
    /// The search box, if the report has a search.
    Search,
    /// The facets, and the links that ask for them, if the report has facets.
    Facets,
}

/// The blocks of a fragment. Those that stand together are one bar.
const LAYOUT: [&[Block]; 12] = {
    use Block::*;
    [
        &[Title],
        &[Header],
        &[Error],
        &[Search],
        &[Form],
        &[Facets],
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
        ReportRun::start(self, source, viewer, None)?.view(&self.address(url), None)
    }

    /// The view with only the blocks that need no source: the title, the header and the footer.
    pub fn empty_view(&self) -> View {
        View::new(self, "")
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
        let (definition, locale) = (&report.0, report.0.locale());
        let title = if title.trim().is_empty() {
            definition.title()
        } else {
            title
        };
        let mut view = Self {
            status: 200,
            title: title.into(),
            lang: locale.tag().into(),
            is_rtl: locale.is_rtl(),
            stylesheet: definition.stylesheet.clone(),
            blocks: BTreeMap::new(),
            headers: Vec::new(),
        };
        view.set(Block::Title, Snippet::Title { title });
        if let Some(content) = &definition.header {
            view.set(
                Block::Header,
                Snippet::Boxed {
                    class: "pk-header",
                    content,
                },
            );
        }
        if let Some(content) = &definition.footer {
            view.set(
                Block::Footer,
                Snippet::Boxed {
                    class: "pk-footer",
                    content,
                },
            );
        }
        view
    }

    pub(crate) fn set(&mut self, block: Block, html: impl ToString) {
        self.blocks.insert(block, html.to_string());
    }

    /// The reason is followed by a link that leads on.
    pub(crate) fn refuse(&mut self, status: u16, reason: &str, label: &str, url: &str) {
        self.status = status;
        self.set(Block::Error, Snippet::Error { reason, label, url });
    }

    /// The HTTP status to send it with: 200, 400 or 404.
    pub fn status(&self) -> u16 {
        self.status
    }

    /// Its title as plain text, which is not escaped.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Its language's tag, for a document's `lang` attribute.
    pub fn lang(&self) -> &str {
        &self.lang
    }

    /// `ltr` or `rtl`, for a document's `dir` attribute.
    pub fn dir(&self) -> &'static str {
        if self.is_rtl { "rtl" } else { "ltr" }
    }

    /// The URL of the report's own [stylesheet](Report::stylesheet).
    pub fn stylesheet(&self) -> Option<&str> {
        self.stylesheet.as_deref()
    }

    /// The HTML of one part. The stylesheet expects it inside an element of the class `pk-report`.
    pub fn block(&self, block: Block) -> &str {
        self.blocks.get(&block).map_or("", String::as_str)
    }

    /// A whole document, with its styles in it.
    pub fn document(&self) -> String {
        HtmlDocument {
            view: self,
            styles_at: None,
        }
        .to_string()
    }
}

impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        HtmlFragment { view: self }.fmt(f)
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
