//! The text or markup of each cell, head and foot, for every output that people read.

use pagerkit_core::__private::url_component;
use pagerkit_core::PageInfo;
use pagerkit_html::__private::{Escaped, html_of};
use pagerkit_html::Nav;

use crate::definition::{Caption, Definition, Template};
use crate::output::shown;
use crate::plan::Plan;
use crate::words::Words;
use crate::{Format, GroupStyle, Report, Row, Value};

#[derive(Debug)]
pub struct Painter<'a> {
    pub(crate) definition: &'a Definition,
    pub(crate) plan: &'a Plan,
    pub(crate) words: Words<'a>,
}

#[derive(Debug, Clone)]
pub enum Paint {
    Text(String),
    Link {
        text: String,
        url: String,
    },
    /// What a function drew.
    Html(String),
}

impl Paint {
    pub fn html(&self) -> String {
        match self {
            Self::Text(text) => Escaped(text).to_string(),
            Self::Link { text, url } => {
                format!(r#"<a href="{}">{}</a>"#, Escaped(url), Escaped(text))
            }
            Self::Html(html) => html.clone(),
        }
    }

    pub fn text(self) -> String {
        match self {
            Self::Text(text) | Self::Link { text, .. } => text,
            Self::Html(html) => {
                let outside_tags = html.split('<').enumerate().map(|(at, part)| {
                    part.split_once('>')
                        .filter(|_| at > 0)
                        .map_or(part, |(_, text)| text)
                });
                let entities = [
                    ("&lt;", "<"),
                    ("&gt;", ">"),
                    ("&quot;", "\""),
                    ("&#39;", "'"),
                    ("&nbsp;", " "),
                    ("&amp;", "&"),
                ];
                entities
                    .iter()
                    .fold(outside_tags.collect(), |text: String, (entity, c)| {
                        text.replace(entity, c)
                    })
            }
        }
    }
}

impl<'a> Painter<'a> {
    pub fn new(report: &'a Report, plan: &'a Plan) -> Self {
        Self {
            definition: &report.0,
            plan,
            words: Words::of(&report.0),
        }
    }

    pub(crate) fn nav<'p>(&'p self, page: &'p PageInfo) -> Nav<'p> {
        let nav = pagerkit_html::nav(page);
        self.definition
            .lang
            .as_deref()
            .map_or(nav, |lang| nav.lang(lang))
    }

    pub(crate) fn formatted(&self, value: &Value, format: Option<&Format>) -> String {
        format
            .and_then(|format| format.apply(value, &self.words.tongue))
            .unwrap_or_else(|| shown(value))
    }

    /// Null and blank text show nothing, unless they name a group.
    fn value(&self, at: usize, value: &Value) -> String {
        let (plan, cell) = (self.plan, &self.plan.cells[at]);
        let is_group = || {
            (plan.is_summary && !plan.is_distinct && !cell.term.is_figure())
                || plan.levels.iter().any(|level| level.cell == at)
        };
        match value {
            Value::Null if is_group() => self.words.say("none").into(),
            Value::Text(text) if text.trim().is_empty() && is_group() => {
                self.words.say("blank").into()
            }
            _ => self.formatted(value, cell.format.as_ref()),
        }
    }

    pub fn cell(&self, at: usize, row: &Row) -> Paint {
        let field = self.plan.cells[at].term.plain_field();
        if let Some(draw) = field
            .and_then(|field| field.column.draw.as_ref())
            .filter(|_| !self.plan.is_summary)
        {
            return Paint::Html(html_of(&(draw.0)(row)).to_owned());
        }
        let text = self.value(at, &row.values[at]);
        match field.and_then(|field| link(field.link.as_ref()?, row)) {
            Some(url) if !text.is_empty() => Paint::Link { text, url },
            _ => Paint::Text(text),
        }
    }

    /// Whether a cell is left blank, in a row that starts the groups from level `first` inwards.
    pub(crate) fn is_repeat(&self, at: usize, first: usize) -> bool {
        self.plan
            .levels
            .iter()
            .take(first)
            .any(|level| level.cell == at)
    }

    pub fn head(&self, level: usize, group: &Row, is_continued: bool) -> Option<Paint> {
        let own = &self.plan.levels[level];
        let head = match &own.head {
            Some(caption) => self.caption(caption, group),
            None if own.style == GroupStyle::Heading => Paint::Text(format!(
                "{}: {}",
                self.plan.cells[own.cell].label,
                self.value(own.cell, &group.values[level])
            )),
            None => return None,
        };
        Some(match is_continued {
            true => Paint::Html(format!(
                r#"{} <span class="pk-continued">{}</span>"#,
                head.html(),
                Escaped(self.words.say("continued"))
            )),
            false => head,
        })
    }

    pub fn foot(&self, level: usize, group: &Row) -> Option<Paint> {
        let own = Some(&self.plan.levels[level]).filter(|own| own.has_foot)?;
        let has_figures = self.plan.cells.iter().any(|cell| cell.figure.is_some());
        let count = if has_figures {
            String::new()
        } else {
            format!(" ({})", self.named(group, "count"))
        };
        let label = || {
            format!(
                "{}: {}{count}",
                self.words.say("subtotal"),
                self.value(own.cell, &group.values[level])
            )
        };
        Some(own.foot.as_ref().map_or_else(
            || Paint::Text(label()),
            |caption| self.caption(caption, group),
        ))
    }

    pub fn row_classes(&self) -> &[String] {
        self.definition.row_classes.as_deref().unwrap_or_default()
    }

    pub fn total_label(&self) -> &str {
        self.words.say("total")
    }

    /// The figure under a cell, from a group or the total.
    pub fn figure(&self, at: usize, group: &Row) -> String {
        self.plan.cells[at]
            .figure
            .map_or_else(String::new, |figure| self.nth_figure(figure, group))
    }

    fn nth_figure(&self, figure: usize, group: &Row) -> String {
        let value = &group.values[group.values.len() - self.plan.figures.len() + figure];
        self.formatted(value, self.plan.figures[figure].term.format().as_ref())
    }

    /// It is blank if the viewer lacks that field.
    fn named(&self, group: &Row, name: &str) -> String {
        let keys = group.values.len() - self.plan.figures.len();
        match group.names.iter().position(|known| known == name) {
            Some(level) if level < keys => {
                self.value(self.plan.levels[level].cell, &group.values[level])
            }
            Some(at) => self.nth_figure(at - keys, group),
            None => String::new(),
        }
    }

    fn caption(&self, caption: &Caption, group: &Row) -> Paint {
        match caption {
            Caption::Template(template) => Paint::Text(
                template
                    .fill(|name| Some(self.named(group, name)))
                    .unwrap_or_default(),
            ),
            Caption::Drawn(draw) => Paint::Html(html_of(&(draw.0)(group)).to_owned()),
        }
    }
}

/// A link that is one value and nothing more is that value, if it is a URL that can run no script.
fn link(template: &Template, row: &Row) -> Option<String> {
    let value = |name: &str| {
        row.get(name)
            .filter(|value| **value != Value::Null)
            .map(Value::to_string)
    };
    match template.sole_name() {
        Some(name) => value(name).filter(|url| is_safe_url(url)),
        None => template
            .fill(|name| Some(url_component(&value(name)?)))
            .filter(|url| is_safe_url(url) || !starts_with_value(template)),
    }
}

/// Then the row could choose the scheme, as in `{kind}:{id}`.
fn starts_with_value(template: &Template) -> bool {
    template.fill(|_| Some("\0".into())).is_some_and(|url| {
        url.split_once(':')
            .is_some_and(|(scheme, _)| scheme.contains('\0') && !scheme.contains(['/', '?', '#']))
    })
}

pub fn is_safe_url(url: &str) -> bool {
    ["http://", "https://", "mailto:", "/"].iter().any(|start| {
        url.get(..start.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(start))
    })
}
