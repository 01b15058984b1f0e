//! How pages look: the templates, checked against the columns, and each line as a page takes it.

use std::path::Path;

use anyhow::{anyhow, bail};
use pagerkit::html::__private::Escaped;
use pagerkit::report::__private::{
    Cell, Line, Paint, Painter, Plan, Question, Visit, document, harmless, surroundings,
};
use pagerkit::report::{Report, Row};
use pagerkit_core::__private::unknown;
use serde::{Deserialize, Serialize};

use super::flags::{Flags, Layout, Style};
use super::formats::{Format, proper};
use super::template::{Functions, Template, finished, spelled};
use super::text_file;

const TITLE: &str = "<!--sqlr_title-->";
const CONTENTS: &str = "<!--sqlr_contents-->";

const PREV_NEXT: &str = r#"<nav class="prev-next">{?prev_file <a href="[$prev_file]" rel="prev">[$prev_label]</a>} {?index_file <a href="[$index_file]" rel="index">[$index_label]</a>} {?next_file <a href="[$next_file]" rel="next">[$next_label]</a>}</nav>"#;
const MULTI_PAGE: &str = r#"<li><a href="{$outfile_link}">{$title_main} ({$page})</a></li>"#;
const SPLIT_INDEX: &str = r#"<a href="{$link}">{$label}</a>"#;

/// What stands before and after a page's contents.
#[derive(Clone)]
pub(super) struct Frame([String; 2]);

pub(super) struct Templates {
    pub(super) report: Frame,
    pub(super) index: Frame,
    pub(super) table_header: Option<String>,
    pub(super) row: Option<Template>,
    pub(super) headers: Vec<Template>,
    pub(super) groups: Vec<Template>,
    pub(super) prev_next: Template,
    pub(super) multi_page: Template,
    pub(super) split_index: Template,
}

pub(super) struct Design<'a> {
    pub(super) flags: &'a Flags,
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
    pub(super) columns: Vec<Column>,
    pub(super) row_classes: Vec<String>,
}

pub(super) struct Column {
    at: usize,
    pub(super) name: String,
    pub(super) label: String,
    /// Its `class` attribute, if it has one.
    pub(super) class: String,
    /// The level of groups whose value it is, which only a group's first row shows.
    pub(super) level: Option<usize>,
    formats: Vec<Format>,
}

/// A line with all its text finished, which can wait on disk.
#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Entry {
    /// `values` is plain text, and is there only if a template needs it.
    Row {
        cells: Vec<String>,
        values: Vec<String>,
    },
    Head {
        level: usize,
        text: [Option<String>; 2],
        is_continued: bool,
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
        if matches!(flags.layout, Layout::Fieldval | Layout::None) {
            return Self(Default::default());
        }
        let [stylesheet, header, footer] = surroundings(report);
        let styles = format!(
            "<style>{}</style>{stylesheet}",
            include_str!("../../site.css")
        );
        let page = document(
            r#"lang="en""#,
            "\0",
            &styles,
            &format!("\n<h1>{TITLE}</h1>\n{header}{CONTENTS}{footer}"),
        )
        .replace('\0', TITLE);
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
            source(flag, given).and_then(|(origin, text)| Template::parse(origin, text, functions))
        };
        let all = |flag: &str, given: &[String]| {
            given
                .iter()
                .map(|given| template(flag, given))
                .collect::<anyhow::Result<Vec<Template>>>()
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
    pub(super) fn of_rows(&self) -> impl Iterator<Item = &Template> {
        self.row.iter().chain(&self.headers).chain(&self.groups)
    }
}

impl<'a> Design<'a> {
    pub(super) fn new(
        flags: &'a Flags,
        mut templates: Templates,
        painter: &Painter<'_>,
        plan: &Plan,
        question: &Question,
        visit: &Visit,
    ) -> anyhow::Result<Self> {
        let subject = visit.title();
        let names = Vec::from_iter(plan.cells.iter().map(|cell| cell.name.clone()));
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
            .flat_map(Template::names)
            .filter(|name| !is_forced(name) && names.contains(name));
        let in_headings = Vec::from_iter(in_headings.cloned());
        let default_formats = default_formats(flags, &[visit.fields(), names.clone()].concat())?;
        let columns = plan
            .shown()
            .filter(|(_, cell)| !in_headings.contains(&cell.name))
            .map(|(at, cell)| {
                let own = default_formats.iter().rfind(|(name, _)| *name == cell.name);
                let formats = Format::chain(own.map_or("", |(_, formats)| formats))
                    .map_err(|reason| anyhow!("--default_format: {reason}"))?;
                let label = if cell.has_label || flags.table.is_none() || flags.query.is_some() {
                    cell.label.clone()
                } else {
                    proper(&cell.name.replace('_', " "))
                };
                Ok(Column {
                    at,
                    name: cell.name.clone(),
                    label: shortened(flags, &label),
                    class: class_attribute(cell),
                    level: plan.level_of(at),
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
                .or(Some(question.title.clone()).filter(|title| !title.is_empty()))
                .unwrap_or(default_title),
            subject: subject.into(),
            split: question.split.as_ref().map(|(name, _)| name.clone()),
            row_classes: painter.row_classes().to_vec(),
            is_markup: flags.is_markup(),
            flags,
            templates,
            names,
            in_headings,
        })
    }

    pub(super) fn text(&self, text: &str) -> String {
        finished(Paint::Text(text.into()), self.is_markup)
    }

    pub(super) fn entry(&self, painter: &Painter<'_>, line: Line) -> Entry {
        // In the plain layouts, a line break would start another value.
        let finish = |paint: Paint| {
            if self.is_markup {
                paint.html()
            } else {
                harmless(&paint.text())
            }
        };
        let figures = |group: &Row| {
            self.columns
                .iter()
                .map(|column| self.text(&painter.figure(column.at, group)))
                .collect()
        };
        match line {
            Line::Row(row) => {
                let cell = |column: &Column| match &column.formats[..] {
                    [] => finish(painter.cell(column.at, &row)),
                    formats => finish(Format::apply(
                        formats,
                        &column.name,
                        &row[&column.name].to_string(),
                    )),
                };
                let values = row
                    .iter()
                    .filter(|_| self.templates.of_rows().next().is_some())
                    .map(|(_, value)| value.to_string());
                Entry::Row {
                    cells: self.columns.iter().map(cell).collect(),
                    values: values.collect(),
                }
            }
            Line::Head {
                level,
                group,
                is_continued,
            } => Entry::Head {
                level,
                is_continued,
                text: [false, true]
                    .map(|is_continued| painter.head(level, &group, is_continued).map(finish)),
            },
            Line::Foot { level, group } => Entry::Foot {
                level: Some(level),
                label: painter.foot(level, &group).map(finish),
                figures: figures(&group),
            },
            Line::Total(total) => Entry::Foot {
                level: None,
                label: Some(self.text(painter.total_label())),
                figures: figures(&total),
            },
        }
    }
}

pub(super) fn shortened(flags: &Flags, label: &str) -> String {
    let by_style = match flags.report_style {
        Style::Medium => 6,
        Style::Compact => 4,
        Style::Full | Style::Bare => 0,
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

fn class_attribute(cell: &Cell) -> String {
    let kind = if cell.is_number() { "number" } else { "" };
    match format!("{kind} {}", cell.class()).trim() {
        "" => String::new(),
        classes => format!(r#" class="{}""#, Escaped(classes)),
    }
}
