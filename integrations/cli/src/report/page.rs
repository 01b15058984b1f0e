//! Writes one page as its entries arrive.

use std::io::{self, Write};

use pagerkit::html::__private::Escaped;

use super::design::{Design, Entry};
use super::flags::{Layout, Style};
use super::template::Template;

#[derive(Clone, Copy)]
pub(super) struct Place {
    /// It is 0 if the report is not cut into pages.
    pub(super) number: u64,
    pub(super) pages: u64,
    /// How many rows lie on earlier pages.
    pub(super) offset: u64,
}

pub(super) struct Page<'a> {
    design: &'a Design<'a>,
    out: &'a mut dyn Write,
    place: Place,
    end: String,
    /// The headings that the latest row stands under.
    headings: Vec<String>,
    is_in_list: bool,
    rows: u64,
    /// The outermost level of groups that has begun since the latest row.
    starts: usize,
}

impl<'a> Page<'a> {
    pub(super) fn start(
        design: &'a Design<'a>,
        out: &'a mut dyn Write,
        title: &str,
        place: Place,
    ) -> io::Result<Self> {
        let [start, end] = design.templates.report.with_title(&design.text(title));
        out.write_all(start.as_bytes())?;
        Ok(Self {
            design,
            out,
            place,
            end,
            headings: Vec::new(),
            is_in_list: false,
            rows: 0,
            starts: 0,
        })
    }

    pub(super) fn add(&mut self, entry: &Entry) -> io::Result<()> {
        match entry {
            Entry::Row { cells, values } => self.row(cells, values),
            Entry::Head {
                level,
                text,
                is_continued,
            } => {
                self.starts = self.starts.min(*level);
                let text = text[usize::from(*is_continued)].as_ref();
                text.map_or(Ok(()), |text| {
                    self.across(&format!("pk-head pk-level-{}", level + 1), text, &[])
                })
            }
            Entry::Foot {
                level,
                label,
                figures,
            } => {
                let class = level.map_or("pk-total".into(), |level| {
                    format!("pk-foot pk-level-{}", level + 1)
                });
                label
                    .as_ref()
                    .map_or(Ok(()), |label| self.across(&class, label, figures))
            }
        }
    }

    /// `total` is the rows of all the pages, and `links` is markup.
    pub(super) fn finish(mut self, total: Option<u64>, links: &str) -> io::Result<()> {
        self.close()?;
        let (flags, Place { number, pages, .. }) = (self.design.flags, self.place);
        if !self.is_plain() && matches!(flags.report_style, Style::Full | Style::Medium) {
            writeln!(
                self.out,
                "<p>{} rows displayed of {}.</p>",
                self.rows,
                total.unwrap_or(self.rows)
            )?;
        }
        if !self.is_plain() && flags.report_style == Style::Full && flags.limit > 0 {
            writeln!(self.out, "<p>Page {} of {pages}.</p>", number.max(1))?;
        }
        write!(
            self.out,
            "{links}{}{}",
            if links.is_empty() { "" } else { "\n" },
            self.end
        )
    }

    fn is_plain(&self) -> bool {
        matches!(self.design.flags.layout, Layout::Fieldval | Layout::None)
    }

    fn fill(&self, template: &Template, values: &[String], blank: &[String]) -> String {
        template.fill(self.design.is_markup, &|name| match self
            .design
            .names
            .iter()
            .position(|known| known == name)
        {
            Some(_) if blank.iter().any(|blank| blank == name) => String::new(),
            Some(at) => values[at].clone(),
            None if name == "_page" => self.place.number.to_string(),
            None => self.place.pages.to_string(),
        })
    }

    /// A heading also returns when an outer one changes, so that no row is left without it.
    fn head(&mut self, values: &[String]) -> io::Result<()> {
        let templates = &self.design.templates;
        let headings = Vec::from_iter(
            templates
                .headers
                .iter()
                .map(|header| self.fill(header, values, &[]).trim().to_owned()),
        );
        let same = headings
            .iter()
            .zip(&self.headings)
            .take_while(|(new, old)| new == old)
            .count();
        for (at, heading) in headings.iter().enumerate().skip(same) {
            self.close()?;
            let (level, heading) = (
                (usize::from(self.design.flags.header_start) + at).min(6),
                if heading.is_empty() {
                    "(none)"
                } else {
                    heading
                },
            );
            let group = templates
                .groups
                .get(at)
                .map(|group| self.fill(group, values, &[]))
                .filter(|group| !group.trim().is_empty());
            match self.design.is_markup {
                true => write!(
                    self.out,
                    "<h{level}>{heading}</h{level}>\n{}",
                    group
                        .map(|group| format!("<p>{}</p>\n", group.trim()))
                        .unwrap_or_default()
                )?,
                false => write!(
                    self.out,
                    "{heading}\n{}",
                    group
                        .map(|group| format!("{}\n", group.trim()))
                        .unwrap_or_default()
                )?,
            }
        }
        self.headings = headings;
        Ok(())
    }

    fn open(&mut self) -> io::Result<()> {
        let (design, is_bare) = (self.design, self.design.flags.report_style == Style::Bare);
        match design.flags.layout {
            _ if std::mem::replace(&mut self.is_in_list, true) => Ok(()),
            Layout::List => writeln!(self.out, "<ul>"),
            Layout::Table => {
                let headings = design
                    .columns
                    .iter()
                    .map(|column| format!("<th{}>{}</th>", column.class, Escaped(&column.label)));
                let own = || {
                    if is_bare {
                        String::new()
                    } else {
                        format!("<thead><tr>{}</tr></thead>", String::from_iter(headings))
                    }
                };
                let header = design.templates.table_header.clone().unwrap_or_else(own);
                writeln!(
                    self.out,
                    r#"<table border="{}" class="plain">{header}"#,
                    design.flags.table_border.unwrap_or((!is_bare).into())
                )
            }
            _ => Ok(()),
        }
    }

    fn close(&mut self) -> io::Result<()> {
        match self.design.flags.layout {
            _ if !std::mem::take(&mut self.is_in_list) => Ok(()),
            Layout::List => writeln!(self.out, "</ul>"),
            Layout::Table => writeln!(self.out, "</table>"),
            _ => Ok(()),
        }
    }

    fn row(&mut self, cells: &[String], values: &[String]) -> io::Result<()> {
        self.head(values)?;
        self.open()?;
        let (design, starts, number) = (
            self.design,
            std::mem::replace(&mut self.starts, usize::MAX),
            self.place.offset + self.rows,
        );
        self.rows += 1;
        if let Some(template) = &design.templates.row {
            let row = self.fill(template, values, &design.in_headings);
            return write!(
                self.out,
                "{row}{}",
                if row.ends_with('\n') { "" } else { "\n" }
            );
        }
        let (out, cells) = (&mut *self.out, design.columns.iter().zip(cells));
        let filled = || cells.clone().filter(|(_, cell)| !cell.is_empty());
        match design.flags.layout {
            Layout::Table => {
                let own = design
                    .row_classes
                    .get((number % design.row_classes.len().max(1) as u64) as usize);
                write!(
                    out,
                    "<tr{}>",
                    own.map(|own| format!(r#" class="{}""#, Escaped(own)))
                        .unwrap_or_default()
                )?;
                for (column, cell) in cells {
                    let is_blank =
                        cell.is_empty() || column.level.is_some_and(|level| level < starts);
                    write!(
                        out,
                        "<td{}>{}</td>",
                        column.class,
                        if is_blank { "&nbsp;" } else { cell }
                    )?;
                }
                writeln!(out, "</tr>")
            }
            Layout::Para => {
                let label = |label: &str| {
                    if design.flags.report_style == Style::Bare {
                        String::new()
                    } else {
                        format!("<strong>{}:</strong> ", Escaped(label))
                    }
                };
                writeln!(
                    out,
                    "<p>{}</p>",
                    String::from_iter(
                        filled()
                            .map(|(column, cell)| format!("{}{cell}<br/>\n", label(&column.label)))
                    )
                )
            }
            Layout::List => writeln!(
                out,
                "<li>{}</li>",
                Vec::from_iter(filled().map(|(_, cell)| cell.as_str())).join("\n")
            ),
            Layout::Fieldval => writeln!(
                out,
                "{}=",
                String::from_iter(
                    cells.map(|(column, cell)| format!("{}:{cell}\n", design.text(&column.name)))
                )
            ),
            Layout::None => { cells }.try_for_each(|(_, cell)| writeln!(out, "{cell}")),
        }
    }

    /// The head or foot of a configured group.
    fn across(&mut self, classes: &str, label: &str, figures: &[String]) -> io::Result<()> {
        let (design, with_columns) = (self.design, self.design.columns.iter().zip(figures));
        if design.flags.layout != Layout::Table {
            let figures = with_columns
                .filter(|(_, figure)| !figure.is_empty())
                .map(|(column, figure)| format!("; {}: {figure}", design.text(&column.label)));
            let text = label.to_owned() + &String::from_iter(figures);
            self.close()?;
            return if self.is_plain() {
                writeln!(self.out, "{text}")
            } else {
                writeln!(self.out, r#"<p class="{classes}">{text}</p>"#)
            };
        }
        self.open()?;
        let width = figures
            .iter()
            .position(|figure| !figure.is_empty())
            .unwrap_or(design.columns.len());
        write!(
            self.out,
            r#"<tr class="{classes}"><th colspan="{}">{label}"#,
            if width == 0 {
                design.columns.len()
            } else {
                width
            }
        )?;
        write!(
            self.out,
            "</th>{}",
            if width == 0 {
                format!(r#"</tr><tr class="{classes}">"#)
            } else {
                String::new()
            }
        )?;
        with_columns.skip(width).try_for_each(|(column, figure)| {
            write!(self.out, "<td{}>{figure}</td>", column.class)
        })?;
        writeln!(self.out, "</tr>")
    }
}
