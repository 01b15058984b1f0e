//! How pages look: the templates, checked against the columns, and each line as a page takes it.

use std::path::Path;

use anyhow::{anyhow, bail};
use pagerkit::message::unknown;
use pagerkit::report::table::{Cell, Line, Table, TableColumn, escape_controls};
use pagerkit::report::{Block, Report, View};
use serde::{Deserialize, Serialize};

use super::flags::{Flags, RowLayoutFlag, StyleFlag};
use super::formats::{ValueFormat, proper};
use super::template::{Functions, RowTemplate, finished, spelled};
use super::text_file;

const TITLE: &str = "<!--sqlr_title-->";
const CONTENTS: &str = "<!--sqlr_contents-->";

const STYLES: &str = include_str!("../../site.css");

const PREV_NEXT: &str = r#"<nav class="prev-next">{?prev_file <a href="[$prev_file]" rel="prev">[$prev_label]</a>} {?index_file <a href="[$index_file]" rel="index">[$index_label]</a>} {?next_file <a href="[$next_file]" rel="next">[$next_label]</a>}</nav>"#;
const MULTI_PAGE: &str = r#"<li><a href="{$outfile_link}">{$title_main} ({$page})</a></li>"#;
const SPLIT_INDEX: &str = r#"<a href="{$link}">{$label}</a>"#;

/// What stands before and after a page's contents.
#[derive(Clone)]
pub(super) struct Frame([String; 2]);

#[derive(askama::Template)]
#[template(path = "frame.html")]
struct DefaultFrame<'a>(&'a View);

pub(super) struct Templates {
    pub(super) report: Frame,
    pub(super) index: Frame,
    pub(super) table_header: Option<String>,
    pub(super) row: Option<RowTemplate>,
    pub(super) headers: Vec<RowTemplate>,
    pub(super) groups: Vec<RowTemplate>,
    pub(super) prev_next: RowTemplate,
    pub(super) multi_page: RowTemplate,
    pub(super) split_index: RowTemplate,
}

pub(super) struct Design<'a> {
    pub(super) flags: &'a Flags,
    pub(super) table: &'a Table,
    pub(super) templates: Templates,
    pub(super) is_markup: bool,
    pub(super) title: String,
    /// The table's or the report's name, and the column that splits it.
    pub(super) subject: String,
    pub(super) split: Option<String>,
    /// The names of a row's values.
    pub(super) names: Vec<String>,
    /// The columns that headings have taken out of the rows.
    pub(super) in_headings: Vec<String>,
    pub(super) columns: Vec<SiteColumn<'a>>,
}

/// A column of the table, as the flags change it.
pub(super) struct SiteColumn<'a> {
    pub(super) of: &'a TableColumn,
    pub(super) label: String,
    pub(super) classes: String,
    formats: Vec<ValueFormat>,
}

/// A line with all its text finished, which can wait on disk.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum SpooledLine {
    /// `values` is plain text, and is there only if a template needs it.
    Row {
        cells: Vec<String>,
        values: Vec<String>,
        repeated_levels: usize,
    },
    Head {
        level: usize,
        label: Option<String>,
        on_later_pages: Option<String>,
    },
    /// With no level, it is the total.
    Foot {
        level: Option<usize>,
        label: Option<String>,
        figures: Vec<String>,
    },
}

/// It is a file if there is one of that name. What can only be a file's name must be one.
fn source(flag: &str, given: &str) -> anyhow::Result<(String, String)> {
    let has_extension = Path::new(given)
        .extension()
        .is_some_and(|end| end.len() > 1);
    // A heading may be plain words, but a row that shows no value is a mistake.
    let looks_like_path = !given.contains(['{', '<', '\n'])
        && ((has_extension && !given.contains(' '))
            || (flag == "row_template" && (has_extension || given.contains('/'))));
    match !given.contains('\n') && (Path::new(given).is_file() || looks_like_path) {
        true => Ok((given.into(), text_file(Path::new(given))?)),
        false => Ok((format!("--{flag}"), given.into())),
    }
}

impl Frame {
    fn read(flag: &str, given: &str) -> anyhow::Result<Self> {
        let (origin, text) = source(flag, given)?;
        match Vec::from_iter(text.split(CONTENTS))[..] {
            [before, after] => Ok(Self([before.into(), after.into()])),
            _ => bail!("{origin}: it must have {CONTENTS} once"),
        }
    }

    fn default_for(flags: &Flags, report: &Report) -> Self {
        if matches!(flags.layout, RowLayoutFlag::Fieldval | RowLayoutFlag::None) {
            return Self(Default::default());
        }
        let page = DefaultFrame(&report.empty_view()).to_string();
        Self(
            page.split_once(CONTENTS)
                .map(|(before, after)| [before.into(), after.into()])
                .unwrap_or_default(),
        )
    }

    pub(super) fn with_title(&self, title: &str) -> [String; 2] {
        self.0.clone().map(|part| part.replace(TITLE, title))
    }
}

impl Templates {
    pub(super) fn read(
        flags: &Flags,
        functions: &Functions,
        report: &Report,
    ) -> anyhow::Result<Self> {
        let template = |flag: &str, given: &str| {
            source(flag, given)
                .and_then(|(origin, text)| RowTemplate::parse(origin, text, functions))
        };
        let all = |flag: &str, given: &[String]| {
            given
                .iter()
                .map(|given| template(flag, given))
                .collect::<anyhow::Result<Vec<RowTemplate>>>()
        };
        let with =
            |flag: &str, given: &Option<String>, [markup, plain]: [&str; 2], variables: &[&str]| {
                let mut template = template(
                    flag,
                    given
                        .as_deref()
                        .unwrap_or(if flags.is_markup() { markup } else { plain }),
                )?;
                template
                    .bind(
                        "variable",
                        &Vec::from_iter(variables.iter().map(|name| name.to_string())),
                    )
                    .map(|()| template)
            };
        let report = flags
            .report_template
            .as_deref()
            .map_or(Ok(Frame::default_for(flags, report)), |given| {
                Frame::read("report_template", given)
            })?;
        if flags.groups.len() > flags.headers.len() {
            bail!(
                "--groups: each follows the heading of the same number, but there are fewer --headers"
            );
        }
        Ok(Self {
            index: flags
                .index_template
                .as_deref()
                .map_or(Ok(report.clone()), |given| {
                    Frame::read("index_template", given)
                })?,
            report,
            table_header: flags
                .table_header
                .as_deref()
                .map(|given| source("table_header", given))
                .transpose()?
                .map(|(_, text)| text),
            row: flags
                .row_template
                .as_deref()
                .map(|given| template("row_template", given))
                .transpose()?,
            headers: all("headers", &flags.headers)?,
            groups: all("groups", &flags.groups)?,
            prev_next: with(
                "prev_next_template",
                &flags.prev_next_template,
                [PREV_NEXT, ""],
                &[
                    "prev_file",
                    "prev_label",
                    "next_file",
                    "next_label",
                    "index_file",
                    "index_label",
                ],
            )?,
            multi_page: with(
                "multi_page_template",
                &flags.multi_page_template,
                [MULTI_PAGE, "{$outfile_link}"],
                &["outfile_link", "title_main", "page"],
            )?,
            split_index: with(
                "split_ind_template",
                &flags.split_ind_template,
                [SPLIT_INDEX, "{$link}\t{$label}"],
                &["link", "label"],
            )?,
        })
    }

    /// Those that are filled from a row.
    pub(super) fn of_rows(&self) -> impl Iterator<Item = &RowTemplate> {
        self.row.iter().chain(&self.headers).chain(&self.groups)
    }
}

impl<'a> Design<'a> {
    pub(super) fn new(
        flags: &'a Flags,
        mut templates: Templates,
        table: &'a Table,
        fields: &[String],
        [subject, asked_title]: [&str; 2],
        split: Option<String>,
    ) -> anyhow::Result<Self> {
        let names = Vec::from_iter(table.keys().map(String::from));
        let known = Vec::from_iter(
            names
                .iter()
                .filter(|name| !name.is_empty())
                .cloned()
                .chain(["_page".into(), "_num_pages".into()]),
        );
        for template in templates
            .row
            .iter_mut()
            .chain(&mut templates.headers)
            .chain(&mut templates.groups)
        {
            template.bind("column", &known)?;
        }
        let is_forced = |name: &String| {
            flags
                .force_show
                .iter()
                .any(|(forced, is_on)| *is_on && forced.eq_ignore_ascii_case(name))
        };
        let in_headings = templates
            .headers
            .iter()
            .chain(&templates.groups)
            .flat_map(RowTemplate::names)
            .filter(|name| !is_forced(name) && names.contains(name));
        let in_headings = Vec::from_iter(in_headings.cloned());
        let default_formats = default_formats(flags, &[fields, &names].concat())?;
        let shown = table.columns().iter();
        let columns = shown
            .filter(|column| in_headings.iter().all(|name| name != column.key()))
            .map(|of| {
                let own = default_formats.iter().rfind(|(name, _)| name == of.key());
                let formats = ValueFormat::chain(own.map_or("", |(_, formats)| formats))
                    .map_err(|reason| anyhow!("--default_format: {reason}"))?;
                let label = match of.has_label() || flags.table.is_none() || flags.query.is_some() {
                    true => shortened(flags, of.label()),
                    false => shortened(flags, &proper(&of.key().replace('_', " "))),
                };
                let kind = if of.is_number() { "number" } else { "" };
                let classes = format!("{kind} {}", of.class()).trim().to_owned();
                Ok(SiteColumn {
                    of,
                    label,
                    classes,
                    formats,
                })
            });
        let default_title = if flags.table.is_some() {
            format!("{subject} Select result")
        } else {
            subject.into()
        };
        Ok(Self {
            columns: columns.collect::<anyhow::Result<_>>()?,
            title: flags
                .title
                .clone()
                .or(Some(asked_title.to_owned()).filter(|title| !title.is_empty()))
                .unwrap_or(default_title),
            subject: subject.into(),
            split,
            table,
            is_markup: flags.is_markup(),
            flags,
            templates,
            names,
            in_headings,
        })
    }

    pub(super) fn text(&self, text: &str) -> String {
        finished(text.to_owned().into(), self.is_markup)
    }

    pub(super) fn entry(&self, mut line: Line) -> SpooledLine {
        // In the plain layouts, a line break would start another value.
        let finish = |cell: Cell| match self.is_markup {
            true => cell.to_string(),
            false => escape_controls(&cell.into_text()),
        };
        let label = self.table.label(&line).map(finish);
        let cell = |column: &SiteColumn<'_>| match line.row().filter(|_| !column.formats.is_empty())
        {
            Some(row) => finish(ValueFormat::apply(
                &column.formats,
                column.of.key(),
                &row[column.of.key()].to_string(),
            )),
            None => finish(self.table.cell(&line, column.of)),
        };
        let cells = Vec::from_iter(self.columns.iter().map(cell));
        match &mut line {
            Line::Row {
                row,
                repeated_levels,
                ..
            } => {
                let values = row
                    .iter()
                    .filter(|_| self.templates.of_rows().next().is_some());
                let values = values.map(|(_, value)| value.to_string()).collect();
                SpooledLine::Row {
                    cells,
                    values,
                    repeated_levels: *repeated_levels,
                }
            }
            Line::Head {
                level,
                is_continued,
                ..
            } => {
                let level = *level;
                *is_continued = true;
                SpooledLine::Head {
                    level,
                    label,
                    on_later_pages: self.table.label(&line).map(finish),
                }
            }
            Line::Foot { level, .. } => SpooledLine::Foot {
                level: Some(*level),
                label,
                figures: cells,
            },
            _ => SpooledLine::Foot {
                level: None,
                label,
                figures: cells,
            },
        }
    }
}

pub(super) fn shortened(flags: &Flags, label: &str) -> String {
    let by_style = match flags.report_style {
        StyleFlag::Medium => 6,
        StyleFlag::Compact => 4,
        StyleFlag::Full | StyleFlag::Bare => 0,
    };
    match flags.truncate_colnames.unwrap_or(by_style) {
        0 => label.into(),
        len => Vec::from_iter(
            label
                .split(' ')
                .map(|word| String::from_iter(word.chars().take(len))),
        )
        .join(" "),
    }
}

/// Each column's formats. Those of other tables are passed over, so that one file of flags serves them all.
fn default_formats<'f>(
    flags: &'f Flags,
    columns: &[String],
) -> anyhow::Result<Vec<(String, &'f str)>> {
    let start = format!(
        "{}+",
        flags
            .table
            .as_deref()
            .or(flags.report.as_deref())
            .unwrap_or_default()
    );
    let own = flags.default_format.iter().filter_map(|(key, formats)| {
        let (table, name) = key.split_at_checked(start.len())?;
        table
            .eq_ignore_ascii_case(&start)
            .then_some((name, formats.as_str()))
    });
    own.map(|(name, formats)| match spelled(name, columns.iter()) {
        Some(name) => Ok((name.clone(), formats)),
        None => bail!(
            "--default_format: {}",
            unknown("column", name, columns.iter().map(String::as_str))
        ),
    })
    .collect()
}
