//! Writes one page as its entries arrive.

use std::io::{self, Write};

use super::design::{Design, SiteColumn, SpooledLine};
use super::flags::{RowLayoutFlag, StyleFlag};
use super::template::RowTemplate;

type Cells<'a> = Vec<(&'a SiteColumn<'a>, &'a str)>;

#[derive(askama::Template)]
#[template(path = "layouts.html")]
enum SiteMarkup<'a> {
    #[template(block = "headings")]
    Headings { columns: &'a [SiteColumn<'a>] },
    #[template(block = "table_row")]
    TableRow {
        row_class: Option<&'a str>,
        cells: Cells<'a>,
    },
    #[template(block = "paragraph")]
    Paragraph { has_labels: bool, cells: Cells<'a> },
    /// With an aggregate in the first column, the label needs a row of its own.
    #[template(block = "group_row")]
    GroupRow {
        classes: &'a str,
        label: &'a str,
        width: usize,
        has_own_row: bool,
        cells: Cells<'a>,
    },
}

#[derive(Clone, Copy)]
pub(super) struct PagePosition {
    /// It is 0 if the report is not cut into pages.
    pub(super) number: u64,
    pub(super) pages: u64,
    /// How many rows lie on earlier pages.
    pub(super) offset: u64,
}

pub(super) struct SitePage<'a> {
    design: &'a Design<'a>,
    out: &'a mut dyn Write,
    place: PagePosition,
    end: String,
    /// The headings that the latest row stands under.
    headings: Vec<String>,
    is_in_list: bool,
    rows: u64,
}

impl<'a> SitePage<'a> {
    pub(super) fn start(
        design: &'a Design<'a>,
        out: &'a mut dyn Write,
        title: &str,
        place: PagePosition,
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
        })
    }

    pub(super) fn add(&mut self, entry: &SpooledLine) -> io::Result<()> {
        match entry {
            // A page's first row shows the values of all its groups.
            SpooledLine::Row { cells, values, .. } if self.rows == 0 => self.row(cells, values, 0),
            SpooledLine::Row {
                cells,
                values,
                repeated_levels,
            } => self.row(cells, values, *repeated_levels),
            SpooledLine::Head { level, label, .. } => label.as_ref().map_or(Ok(()), |label| {
                self.across(&format!("pk-head pk-level-{}", level + 1), label, &[])
            }),
            SpooledLine::Foot {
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
        let (flags, PagePosition { number, pages, .. }) = (self.design.flags, self.place);
        if !self.is_plain() && matches!(flags.report_style, StyleFlag::Full | StyleFlag::Medium) {
            writeln!(
                self.out,
                "<p>{} rows displayed of {}.</p>",
                self.rows,
                total.unwrap_or(self.rows)
            )?;
        }
        if !self.is_plain() && flags.report_style == StyleFlag::Full && flags.limit > 0 {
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
        matches!(
            self.design.flags.layout,
            RowLayoutFlag::Fieldval | RowLayoutFlag::None
        )
    }

    fn fill(&self, template: &RowTemplate, values: &[String], blank: &[String]) -> String {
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
        let (design, is_bare) = (
            self.design,
            self.design.flags.report_style == StyleFlag::Bare,
        );
        match design.flags.layout {
            _ if std::mem::replace(&mut self.is_in_list, true) => Ok(()),
            RowLayoutFlag::List => writeln!(self.out, "<ul>"),
            RowLayoutFlag::Table => {
                let own = (!is_bare).then(|| {
                    SiteMarkup::Headings {
                        columns: &design.columns,
                    }
                    .to_string()
                });
                let header = design
                    .templates
                    .table_header
                    .clone()
                    .or(own)
                    .unwrap_or_default();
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
            RowLayoutFlag::List => writeln!(self.out, "</ul>"),
            RowLayoutFlag::Table => writeln!(self.out, "</table>"),
            _ => Ok(()),
        }
    }

    fn row(
        &mut self,
        cells: &[String],
        values: &[String],
        repeated_levels: usize,
    ) -> io::Result<()> {
        self.head(values)?;
        self.open()?;
        let (design, offset) = (self.design, self.place.offset + self.rows);
        self.rows += 1;
        if let Some(template) = &design.templates.row {
            let row = self.fill(template, values, &design.in_headings);
            return write!(
                self.out,
                "{row}{}",
                if row.ends_with('\n') { "" } else { "\n" }
            );
        }
        let (out, cells) = (
            &mut *self.out,
            design.columns.iter().zip(cells.iter().map(String::as_str)),
        );
        let filled = || cells.clone().filter(|(_, cell)| !cell.is_empty());
        match design.flags.layout {
            RowLayoutFlag::Table => {
                let is_repeat = |column: &SiteColumn<'_>| {
                    column
                        .of
                        .level()
                        .is_some_and(|level| level < repeated_levels)
                };
                let cells =
                    cells.map(|(column, cell)| (column, if is_repeat(column) { "" } else { cell }));
                let (row_class, cells) = (design.table.row_class(offset), cells.collect());
                writeln!(out, "{}", SiteMarkup::TableRow { row_class, cells })
            }
            RowLayoutFlag::Para => {
                let (has_labels, cells) = (
                    design.flags.report_style != StyleFlag::Bare,
                    filled().collect(),
                );
                writeln!(out, "{}", SiteMarkup::Paragraph { has_labels, cells })
            }
            RowLayoutFlag::List => writeln!(
                out,
                "<li>{}</li>",
                Vec::from_iter(filled().map(|(_, cell)| cell)).join("\n")
            ),
            RowLayoutFlag::Fieldval => writeln!(
                out,
                "{}=",
                String::from_iter(
                    cells
                        .map(|(column, cell)| format!("{}:{cell}\n", design.text(column.of.key())))
                )
            ),
            RowLayoutFlag::None => { cells }.try_for_each(|(_, cell)| writeln!(out, "{cell}")),
        }
    }

    /// The head or foot of a configured group.
    fn across(&mut self, classes: &str, label: &str, figures: &[String]) -> io::Result<()> {
        let (design, with_columns) = (self.design, self.design.columns.iter().zip(figures));
        if design.flags.layout != RowLayoutFlag::Table {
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
        let cells = with_columns
            .skip(width)
            .map(|(column, figure)| (column, figure.as_str()))
            .collect();
        let (has_own_row, width) = (
            width == 0,
            if width == 0 {
                design.columns.len()
            } else {
                width
            },
        );
        writeln!(
            self.out,
            "{}",
            SiteMarkup::GroupRow {
                classes,
                label,
                width,
                has_own_row,
                cells
            }
        )
    }
}
