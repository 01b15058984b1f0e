//! A level of groups.

use std::sync::Arc;

use pagerkit_html::Content;
use serde::{Deserialize, Deserializer};

use super::config::text_or_table;

use super::setters::{Callback, setters};
use super::{HtmlCallback, LinkTemplate};
use crate::Row;

/// Groups rows by a column. A string converts into one, and in config it is a name or a table.
///
/// Its head and foot can name its own and outer groups' columns, and figures such as `{count}` and
/// `{sum:Total}`. Those cover the whole group, on whichever pages it lies.
///
/// ```
/// # use pagerkit_report::Group;
/// let year = Group::new("date:year").head("{date:year}: {count} invoices").foot("Largest: {max:total}");
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Group(pub(crate) GroupSettings);

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct GroupSettings {
    pub(crate) by: String,
    pub(crate) style: Option<GroupStyle>,
    head: Option<String>,
    foot: Option<String>,
    #[serde(skip)]
    pub(crate) figures: Option<Vec<String>>,
    #[serde(skip)]
    draw_head: Option<HtmlCallback>,
    #[serde(skip)]
    draw_foot: Option<HtmlCallback>,
}

/// How a group shows its value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GroupStyle {
    /// In a heading across the table, and not in a column.
    #[default]
    Heading,
    /// In one cell that spans its rows.
    Span,
    /// In its first row, and not in the others.
    Blank,
}

/// A head or a foot.
#[derive(Debug, Clone)]
pub(crate) enum Caption {
    Template(LinkTemplate),
    Drawn(HtmlCallback),
}

impl Group {
    /// Groups by a column's key, or by a period of a date, such as `date:month`.
    pub fn new(by: impl Into<String>) -> Self {
        Self(GroupSettings {
            by: by.into(),
            ..GroupSettings::default()
        })
    }

    setters! {
        /// How it shows its value.
        plain style: GroupStyle;
        /// The text above its rows.
        into head: String;
        /// The text below its rows, beside the columns' aggregates.
        into foot: String;
        /// The figures that its functions need, beside `count` and the columns' aggregates.
        list figures: String;
    }

    /// Draws its head from its columns and figures.
    pub fn draw_head<C: Into<Content>>(
        mut self,
        draw: impl Fn(&Row) -> C + Send + Sync + 'static,
    ) -> Self {
        self.0.draw_head = Some(Callback(Arc::new(move |row| draw(row).into())));
        self
    }

    /// Draws its foot from its columns and figures.
    pub fn draw_foot<C: Into<Content>>(
        mut self,
        draw: impl Fn(&Row) -> C + Send + Sync + 'static,
    ) -> Self {
        self.0.draw_foot = Some(Callback(Arc::new(move |row| draw(row).into())));
        self
    }

    pub(crate) fn captions(&self) -> Result<[Option<Caption>; 2], String> {
        let caption = |text: &Option<String>, draw: &Option<HtmlCallback>| match draw {
            Some(draw) => Ok(Some(Caption::Drawn(draw.clone()))),
            None => text
                .as_deref()
                .map(|text| LinkTemplate::parse(text).map(Caption::Template))
                .transpose(),
        };
        Ok([
            caption(&self.0.head, &self.0.draw_head)?,
            caption(&self.0.foot, &self.0.draw_foot)?,
        ])
    }

    /// What its head and foot name.
    pub(crate) fn placeholders(&self) -> Vec<String> {
        let captions = self.captions().unwrap_or_default();
        let templates = captions
            .iter()
            .flatten()
            .filter_map(|caption| match caption {
                Caption::Template(template) => Some(template),
                Caption::Drawn(_) => None,
            });
        let named = templates.flat_map(LinkTemplate::names).map(String::from);
        named
            .chain(self.0.figures.iter().flatten().cloned())
            .collect()
    }

    pub(super) fn check(&self) -> Result<(), String> {
        self.captions().map(drop)
    }

    fn edit(&mut self) -> &mut GroupSettings {
        &mut self.0
    }
}

impl From<&str> for Group {
    fn from(by: &str) -> Self {
        Self::new(by)
    }
}

impl From<String> for Group {
    fn from(by: String) -> Self {
        Self::new(by)
    }
}

impl<'de> Deserialize<'de> for Group {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text_or_table(deserializer, |text| Self::new(text).0).map(Self)
    }
}
