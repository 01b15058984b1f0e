//! Many linked pages. The rows are read once, and wait on disk until it is known how many pages each value has.

use std::io::{BufReader, BufWriter, Seek};
use std::iter::Peekable;

use anyhow::anyhow;
use bigdecimal::BigDecimal;
use indicatif::ProgressBar;
use pagerkit::report::Value;
use pagerkit::report::table::ReportRun;
use pagerkit::{Error, ErrorKind, PageInfo, Pager};

use super::design::{Design, SpooledLine};
use super::files::{FileNames, page_stem, spelled_out};
use super::formats::ValueFormat;
use super::page::{PagePosition, SitePage};
use super::replace::replace;
use crate::progress::progress;

/// An index with this many values gets a heading for each first letter.
const LETTERS_FROM: usize = 15;

/// Rows that take more bytes than this wait on disk.
const MOST_IN_MEMORY: usize = 1 << 20;

/// The rows of one value, or all of them.
struct SiteSection {
    /// It is `None` for null.
    value: Option<String>,
    is_text: bool,
    rows: u64,
    stem: String,
}

/// A page's link and its label.
type SiteLink = (String, String);

struct Site<'a, Entries: Iterator> {
    design: &'a Design<'a>,
    names: FileNames,
    entries: Peekable<Entries>,
    /// The heads of the groups that are open.
    heads: Vec<SpooledLine>,
    /// The link to the index of values, if there is one.
    home: SiteLink,
    progress: ProgressBar,
}

pub(super) fn write(design: &Design<'_>, run: &mut ReportRun) -> anyhow::Result<()> {
    let flags = design.flags;
    let outfile = flags.outfile().ok_or_else(|| {
        anyhow!("--all_pages and --split_col write several files, so they need --outfile")
    })?;
    let formats = ValueFormat::chain(&flags.filename_format)
        .map_err(|reason| anyhow!("--filename_format: {reason}"))?;
    let names = FileNames::new(outfile, flags.link_suffix.as_deref())?;
    let (entries, mut sections) = read(design, run)?;
    let progress = progress("{bar:40} {human_pos} of {human_len} rows");
    progress.set_length(sections.iter().map(|section| section.rows).sum());
    let mut site = Site {
        design,
        names,
        entries: entries.peekable(),
        heads: Vec::new(),
        home: SiteLink::default(),
        progress,
    };
    let Some(column) = &design.split else {
        let (stem, rows) = (
            site.names.prefix.clone(),
            sections.first().map_or(0, |section| section.rows),
        );
        return site.section(
            &SiteSection {
                value: None,
                is_text: false,
                rows,
                stem,
            },
            &design.title,
            [None, None],
        );
    };
    let index = site.names.reserve(column, 1);
    for section in &mut sections {
        let part = ValueFormat::apply(
            &formats,
            column,
            &spelled_out(
                section
                    .value
                    .as_deref()
                    .filter(|value| !value.is_empty())
                    .unwrap_or("NONE"),
            ),
        )
        .into_text();
        section.stem = site.names.reserve(
            &part,
            site.locate(section.rows, 1)?.page_count().unwrap_or(1),
        );
    }
    let index_title = flags
        .title
        .clone()
        .unwrap_or_else(|| format!("{} {column}", design.subject));
    site.home = (site.names.link(&index), index_title.clone());
    let link = |site: &Site<'_, _>, section: &SiteSection| {
        (site.names.link(&section.stem), section.label(column))
    };
    for (at, section) in sections.iter().enumerate() {
        let before = at
            .checked_sub(1)
            .map_or(site.home.clone(), |before| link(&site, &sections[before]));
        let beside = [
            Some((before.0, format!("<- {}", before.1))),
            sections
                .get(at + 1)
                .map(|next| link(&site, next))
                .map(|(link, label)| (link, format!("{label} ->"))),
        ];
        let title = if section
            .value
            .as_ref()
            .is_some_and(|value| !value.trim().is_empty())
        {
            format!("{column}: {}", section.label(column))
        } else {
            section.label(column)
        };
        site.section(section, &title, beside)?;
    }
    site.index(&index, &index_title, &site.values(&sections, column))
}

fn read(
    design: &Design<'_>,
    run: &mut ReportRun,
) -> anyhow::Result<(
    impl Iterator<Item = anyhow::Result<SpooledLine>> + use<>,
    Vec<SiteSection>,
)> {
    let (mut spool, mut spooled) = (
        BufWriter::new(tempfile::spooled_tempfile(MOST_IN_MEMORY)),
        0_u64,
    );
    let (mut sections, mut latest): (Vec<SiteSection>, Option<Value>) = Default::default();
    let progress = progress("{spinner} {human_pos} rows read");
    run.walk(design.table, |line| {
        if let Some(row) = line.row() {
            // What the rows were split by is their last value.
            let key = design
                .split
                .as_ref()
                .and_then(|_| row.iter().last())
                .map_or(&Value::Null, |(_, key)| key);
            if latest.as_ref().is_none_or(|latest| !is_same(latest, key)) {
                let own = design
                    .split
                    .as_ref()
                    .filter(|_| design.flags.split_alpha == 0)
                    .map(|column| &row[column]);
                let value = match (own, key) {
                    (_, Value::Null) => None,
                    // MySQL gives first letters as bytes, so that they compare exactly.
                    (None, Value::Bytes(letters)) => {
                        Some(String::from_utf8_lossy(letters).into_owned())
                    }
                    _ => Some(own.unwrap_or(key).to_string()),
                };
                sections.push(SiteSection {
                    value,
                    is_text: matches!(own, Some(Value::Text(_))),
                    rows: 0,
                    stem: String::new(),
                });
                latest = Some(key.clone());
            }
            sections
                .last_mut()
                .into_iter()
                .for_each(|section| section.rows += 1);
            progress.inc(1);
        }
        spooled += 1;
        rmp_serde::encode::write(&mut spool, &design.entry(line)).map_err(|_| spool_failed())
    })?;
    let mut file = spool.into_inner().map_err(|_| spool_failed())?;
    file.rewind()?;
    let mut file = BufReader::new(file);
    Ok((
        (0..spooled).map(move |_| Ok(rmp_serde::from_read(&mut file)?)),
        sections,
    ))
}

fn spool_failed() -> Error {
    let message = format!(
        "cannot write a temporary file in {}: the disk may be full",
        std::env::temp_dir().display()
    );
    Error::new(ErrorKind::Adapter, message)
}

/// To a database, 1 is 1.0 and NaN is NaN.
fn is_same(one: &Value, other: &Value) -> bool {
    let number = |value: &Value| {
        value
            .as_f64()
            .map(|_| value.to_string().parse::<BigDecimal>().ok())
    };
    one == other
        || number(one).is_some_and(|own| {
            Some(&own) == number(other).as_ref()
                && (own.is_some() || one.to_string() == other.to_string())
        })
}

impl SiteSection {
    fn label(&self, column: &str) -> String {
        match &self.value {
            None => format!("{column} (none)"),
            Some(value) if value.trim().is_empty() => format!("{column} (blank)"),
            Some(value) => value.clone(),
        }
    }

    fn letter(&self) -> char {
        let first = self
            .value
            .as_ref()
            .and_then(|value| value.chars().next())
            .filter(|first| first.is_alphabetic());
        first
            .and_then(|first| first.to_uppercase().next())
            .unwrap_or('#')
    }
}

impl<Entries: Iterator<Item = anyhow::Result<SpooledLine>>> Site<'_, Entries> {
    fn locate(&self, rows: u64, number: u64) -> pagerkit::Result<PageInfo> {
        let limit = self.design.flags.limit;
        Pager::new(if limit == 0 { rows.max(1) } else { limit })?.locate(rows, number)
    }

    /// `beside` leads to the sections before and after it.
    fn section(
        &mut self,
        section: &SiteSection,
        title: &str,
        beside: [Option<SiteLink>; 2],
    ) -> anyhow::Result<()> {
        let pages = self.locate(section.rows, 1)?.page_count().unwrap_or(1);
        if pages == 1 {
            return self.page(
                &section.stem,
                title,
                &self.locate(section.rows, 1)?,
                &self.links(&beside),
            );
        }
        let (index_title, stem) = (format!("{title} Index"), |number: u64| {
            page_stem(&section.stem, number, pages)
        });
        let mut entries = String::new();
        for number in 1..=pages {
            let link = |number: u64| {
                (
                    self.names.link(&stem(number)),
                    format!("{title} ({number})"),
                )
            };
            let before = if number == 1 {
                (self.names.link(&section.stem), index_title.clone())
            } else {
                link(number - 1)
            };
            let (links, own) = (
                self.links(&[
                    Some(before),
                    if number < pages {
                        Some(link(number + 1))
                    } else {
                        beside[1].clone()
                    },
                ]),
                link(number),
            );
            self.page(
                &stem(number),
                &own.1,
                &self.locate(section.rows, number)?,
                &links,
            )?;
            entries += &self
                .design
                .templates
                .multi_page
                .fill(self.design.is_markup, &|name| match name {
                    "outfile_link" => own.0.clone(),
                    "title_main" => title.into(),
                    _ => number.to_string(),
                });
            entries.push('\n');
        }
        self.index(
            &section.stem,
            &index_title,
            &(self.list(entries) + &self.links(&beside)),
        )
    }

    fn links(&self, [before, after]: &[Option<SiteLink>; 2]) -> String {
        if before.is_none() && after.is_none() {
            return String::new();
        }
        self.design
            .templates
            .prev_next
            .fill(self.design.is_markup, &|name| {
                let link = match name.split('_').next() {
                    Some("prev") => before.clone(),
                    Some("next") => after.clone(),
                    // The first value's link back leads there already.
                    _ => Some(self.home.clone())
                        .filter(|home| before.as_ref().is_none_or(|before| before.0 != home.0)),
                };
                let (link, label) = link.unwrap_or_default();
                if name.ends_with("file") { link } else { label }
            })
    }

    fn page(
        &mut self,
        stem: &str,
        title: &str,
        info: &PageInfo,
        links: &str,
    ) -> anyhow::Result<()> {
        let (design, pages) = (self.design, info.page_count().unwrap_or(1));
        let place = PagePosition {
            number: info.number().filter(|_| pages > 1).unwrap_or(0),
            pages,
            offset: info.window().offset(),
        };
        let (path, progress) = (self.names.path(stem), self.progress.clone());
        let write = |out: &mut dyn std::io::Write| {
            let (mut page, mut room) = (
                SitePage::start(design, out, title, place)?,
                info.window().len(),
            );
            self.heads.iter().try_for_each(|head| page.add(head))?;
            // A group's foot stays with its last row.
            while let Some(entry) = self
                .entries
                .next_if(|entry| room > 0 || matches!(entry, Ok(SpooledLine::Foot { .. }) | Err(_)))
                .transpose()?
            {
                page.add(&entry)?;
                match entry {
                    SpooledLine::Row { .. } => room -= 1,
                    SpooledLine::Head {
                        level,
                        on_later_pages: label,
                        ..
                    } => self.heads.push(SpooledLine::Head {
                        level,
                        label,
                        on_later_pages: None,
                    }),
                    SpooledLine::Foot { level, .. } => self.heads.truncate(level.unwrap_or(0)),
                }
            }
            Ok(page.finish(info.total().and_then(|total| total.exact()), links)?)
        };
        if design.flags.verbose {
            progress.suspend(|| replace(&path, true, write))
        } else {
            replace(&path, false, write)
        }?;
        progress.inc(info.window().len());
        Ok(())
    }

    fn list(&self, entries: String) -> String {
        if self.design.is_markup {
            format!("<ul>\n{entries}</ul>\n")
        } else {
            entries
        }
    }

    /// The contents of the index of values.
    fn values(&self, sections: &[SiteSection], column: &str) -> String {
        let (is_markup, mut sections) = (self.design.is_markup, Vec::from_iter(sections));
        let entries = |sections: &[&SiteSection]| {
            let entries = sections.iter().map(|section| {
                let value = |name: &str| {
                    if name == "link" {
                        self.names.link(&section.stem)
                    } else {
                        section.label(column)
                    }
                };
                let entry = self.design.templates.split_index.fill(is_markup, &value);
                if is_markup && !entry.trim_start().starts_with("<li") {
                    format!("<li>{entry}</li>\n")
                } else {
                    entry + "\n"
                }
            });
            self.list(entries.collect())
        };
        if !is_markup
            || sections.len() < LETTERS_FROM
            || !sections.iter().any(|section| section.is_text)
        {
            return entries(&sections);
        }
        sections.sort_by_cached_key(|section| {
            (
                section.letter(),
                section.value.as_ref().map(|value| value.to_lowercase()),
            )
        });
        let letters = Vec::from_iter(sections.chunk_by(|one, next| one.letter() == next.letter()));
        let anchor =
            |sections: &[&SiteSection]| (u32::from(sections[0].letter()), sections[0].letter());
        let jumps = letters
            .iter()
            .map(|sections| anchor(sections))
            .map(|(code, letter)| format!(r##"<a href="#letter-{code}">{letter}</a> "##));
        let lists = letters.iter().map(|sections| {
            format!(
                "<h2 id=\"letter-{}\">{}</h2>\n{}",
                anchor(sections).0,
                anchor(sections).1,
                entries(sections)
            )
        });
        format!(
            "<p class=\"letters\">{}</p>\n{}",
            String::from_iter(jumps),
            String::from_iter(lists)
        )
    }

    fn index(&self, stem: &str, title: &str, contents: &str) -> anyhow::Result<()> {
        let [start, end] = self
            .design
            .templates
            .index
            .with_title(&self.design.text(title));
        replace(&self.names.path(stem), self.design.flags.verbose, |out| {
            Ok(write!(out, "{start}{contents}{end}")?)
        })
    }
}
