//! `pagerkit preview`.

use std::io::{self, Write};
use std::path::PathBuf;

use pagerkit::html::{self, Nav};
use pagerkit::{ErrorKind, Page, Pagers, Request};

use crate::numbers::NumberSource;

#[derive(clap::Args)]
pub struct Preview {
    /// A config file [default: one pager with the default settings]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The pager to use [default: the config's default]
    #[arg(long, value_name = "NAME")]
    pager: Option<String>,
    /// How many numbers there are
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse_total)]
    total: u64,
    /// The request's URL
    #[arg(long, default_value = "/")]
    url: String,
    /// How to print the page
    #[arg(long, value_enum, default_value = "text")]
    format: PreviewFormat,
    /// The language of the HTML, such as pt-BR [default: the pager's]
    #[arg(long, value_name = "TAG")]
    lang: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum PreviewFormat {
    /// The page and its links, for a person
    Text,
    /// The page JSON, or {"redirect": URL}
    Json,
    /// The summary, the bar and the controls
    Html,
}

fn parse_total(text: &str) -> Result<u64, String> {
    let total = text
        .parse::<i64>()
        .ok()
        .and_then(|total| total.try_into().ok());
    total.ok_or_else(|| format!("expected a whole number from 0 to {}", i64::MAX))
}

impl Preview {
    pub fn run(&self, out: &mut dyn Write) -> anyhow::Result<()> {
        let config = self
            .config
            .as_ref()
            .map(pagerkit::config::load)
            .transpose()?;
        let pagers = Pagers::from(config.unwrap_or_default());
        let pager = pagers.get(self.pager.as_deref().unwrap_or(pagers.default_name()))?;
        match pager.paginate(
            NumberSource::up_to(self.total),
            Request::from(&self.url)
                .scope("preview")
                .identity("numbers"),
        ) {
            Ok(page) => match self.format {
                PreviewFormat::Text => write_text(&page, out)?,
                PreviewFormat::Json => writeln!(out, "{}", serde_json::to_string(&page)?)?,
                PreviewFormat::Html => write_html(&page, self.lang.as_deref(), out)?,
            },
            Err(error) => match (error.kind(), error.nearest_url(), self.format) {
                (ErrorKind::Redirect, Some(url), PreviewFormat::Json) => {
                    writeln!(out, "{}", serde_json::json!({ "redirect": url }))?;
                }
                (ErrorKind::Redirect, Some(url), PreviewFormat::Html) => {
                    // A link holds no `<`, `>` or `"`.
                    writeln!(out, "<p>Redirect to {}</p>", url.replace('&', "&amp;"))?;
                }
                (ErrorKind::Redirect, Some(url), _) => writeln!(out, "Redirect to {url}")?,
                (_, Some(url), _) => anyhow::bail!("{error}, at {url}"),
                _ => return Err(error.into()),
            },
        }
        Ok(())
    }
}

fn write_html(page: &Page<u64>, lang: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
    let nav = lang.into_iter().fold(html::nav(page), Nav::lang);
    let widgets =
        [nav.summary(), nav.bar(), nav.sizes(), nav.go_to()].map(|widget| widget.to_string());
    let mut shown = widgets.iter().filter(|html| !html.is_empty());
    shown.try_for_each(|html| writeln!(out, "{html}"))
}

fn write_text(page: &Page<u64>, out: &mut dyn Write) -> io::Result<()> {
    let of_items = page
        .total()
        .map(|total| format!(" of {total}"))
        .unwrap_or_default();
    let items = match page.items() {
        [first, .., last] => format!("items {first} to {last}{of_items}"),
        [only] => format!("item {only}{of_items}"),
        [] if page.is_out_of_bounds() => "past the end".to_owned(),
        [] => "no items".to_owned(),
    };
    match (page.number(), page.page_count()) {
        (Some(number), Some(pages)) => writeln!(out, "Page {number} of {pages}: {items}\n")?,
        (Some(number), None) => writeln!(out, "Page {number}: {items}\n")?,
        (None, _) => writeln!(out, "Cursor page: {items}\n")?,
    }
    let series = page.series().into_iter().map(|slot| match slot {
        Some(link) if link.is_current() => format!("[{}]", link.number()),
        Some(link) => link.number().to_string(),
        None => "…".to_owned(),
    });
    if page.number().is_some() {
        writeln!(out, "pages  {}", series.collect::<Vec<String>>().join(" "))?;
    }
    let links = [
        ("first", Some(page.first_link())),
        ("prev", page.prev_link()),
        ("self", Some(page.self_link())),
        ("next", page.next_link()),
        ("last", page.last_link()),
    ];
    for (name, link) in links {
        writeln!(
            out,
            "{name:5}  {}",
            link.map_or("none".to_owned(), |link| link.url())
        )?;
    }
    Ok(())
}
