//! A column, which the builder calls a field.

use std::collections::BTreeMap;
use std::sync::Arc;

use pagerkit_core::{Error, Result};
use pagerkit_html::Content;
use serde::{Deserialize, Deserializer};

use super::config::text_or_table;

use super::setters::{Callback, setters};
use super::{Filter, Format, HtmlCallback, LinkTemplate, ValueCallback};
use crate::{Row, Value};

/// A column of a report. A string converts into one, and in config it is a name or a table.
///
/// ```
/// # use pagerkit_report::Column;
/// let name = Column::new("name").sql("first || ' ' || last").sort_sql("last").link("/people/{id}");
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Column(pub(crate) ColumnSettings);

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ColumnSettings {
    pub(crate) key: String,
    pub(crate) label: Option<String>,
    pub(crate) sql: Option<String>,
    pub(crate) sort_sql: Option<String>,
    pub(crate) sortable: Option<bool>,
    pub(crate) hidden: Option<bool>,
    pub(crate) listed: Option<bool>,
    pub(crate) export: Option<bool>,
    pub(crate) class: Option<String>,
    pub(crate) format: Option<Format>,
    pub(crate) link: Option<String>,
    pub(crate) filters: Option<Vec<Filter>>,
    pub(crate) search: Option<bool>,
    pub(crate) aggregate: Option<String>,
    pub(crate) is_aggregate: Option<bool>,
    pub(crate) needs: Option<Vec<String>>,
    pub(crate) position: Option<i64>,
    pub(crate) in_default_order: Option<bool>,
    pub(crate) roles: Option<Vec<String>>,
    #[serde(default)]
    pub(crate) role_labels: BTreeMap<String, String>,
    #[serde(skip)]
    pub(crate) draw: Option<HtmlCallback>,
    #[serde(skip)]
    pub(crate) compute: Option<ValueCallback>,
}

impl Column {
    /// The source's column of this name. The key also names it in URLs and in JSON.
    pub fn new(key: impl Into<String>) -> Self {
        Self(ColumnSettings {
            key: key.into(),
            ..ColumnSettings::default()
        })
    }

    setters! {
        /// Its heading. The default is made from the key.
        into label: String;
        /// The SQL expression that gives its value.
        into sql: String;
        /// An SQL expression to sort by in its place. Rows with the same value should agree on it.
        into sort_sql: String;
        /// Whether a request may sort by it. By default it may, unless it is hidden.
        plain sortable: bool;
        /// Fetches it only for links and functions.
        plain hidden: bool;
        /// With `false`, it is shown only when a request asks for it.
        plain listed: bool;
        /// Whether exports have it. By default they do, unless it is hidden.
        plain export: bool;
        /// The CSS classes of its cells.
        into class: String;
        /// How people are shown its values. JSON and CSV have them as they are.
        plain format: Format;
        /// Links its cells to a URL such as `/tracks/{id}`, in which each value is percent-encoded.
        into link: String;
        /// The only filters that it takes, which the form then offers. By default it takes all, unless it is hidden.
        list filters: Filter;
        /// Whether `q` looks in it. By default it does if the report has a search, and it is text that is shown and takes `contains`.
        plain search: bool;
        /// What its subtotals show: `sum`, `count`, `avg`, `min`, `max`, `distinct`, or the name of your own.
        into aggregate: String;
        /// Says that its SQL is itself an aggregate, such as `SUM(a) / SUM(b)`.
        plain is_aggregate: bool;
        /// The columns that must be grouped for that aggregate to be asked for.
        list needs: String;
        /// Columns stand in the order of this number, which by default is 0, and then as they were declared.
        plain position: i64;
        /// Whether it is sorted by when neither the request nor the report names an order.
        plain in_default_order: bool;
        /// It exists only for viewers who have one of these roles.
        list roles: String;
    }

    /// Its label for viewers who have `role`.
    pub fn role_label(mut self, role: impl Into<String>, label: impl Into<String>) -> Self {
        self.0.role_labels.insert(role.into(), label.into());
        self
    }

    /// Draws its cells from the whole row, as text or as `Markup`.
    pub fn draw<C: Into<Content>>(
        mut self,
        draw: impl Fn(&Row) -> C + Send + Sync + 'static,
    ) -> Self {
        self.0.draw = Some(Callback(Arc::new(move |row| draw(row).into())));
        self
    }

    /// Computes its value from an adapter's item, as [`sql`](Self::sql) does in a database.
    ///
    /// ```
    /// # use pagerkit_report::{Column, Report};
    /// let decade = Column::new("decade").compute(|row| row["year"].as_i64().map(|year| year / 10 * 10));
    /// let report = Report::new().columns([decade, "title".into()]).groups(["decade"]);
    /// ```
    pub fn compute<V: Into<Value>>(
        mut self,
        compute: impl Fn(&Row) -> V + Send + Sync + 'static,
    ) -> Self {
        self.0.compute = Some(Callback(Arc::new(move |row| compute(row).into())));
        self
    }

    fn edit(&mut self) -> &mut ColumnSettings {
        &mut self.0
    }
}

impl ColumnSettings {
    pub(crate) fn is_hidden(&self) -> bool {
        self.hidden == Some(true)
    }

    pub(crate) fn is_aggregate(&self) -> bool {
        self.is_aggregate == Some(true)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_aggregate() && self.sql.is_none() {
            return Err(Error::invalid_setting("is_aggregate", "this needs sql"));
        }
        if self.is_aggregate() && self.sort_sql.is_some() {
            return Err(Error::invalid_setting(
                "sort_sql",
                "an aggregate is sorted by its own value",
            ));
        }
        if self.needs.is_some() && !self.is_aggregate() {
            return Err(Error::invalid_setting(
                "needs",
                "this is for a column that is_aggregate",
            ));
        }
        let link = self.link.as_deref().map(LinkTemplate::parse).transpose();
        link.map_err(|reason| Error::invalid_setting("link", reason))?;
        self.format.as_ref().map_or(Ok(()), Format::check)
    }
}

impl From<&str> for Column {
    fn from(key: &str) -> Self {
        Self::new(key)
    }
}

impl From<String> for Column {
    fn from(key: String) -> Self {
        Self::new(key)
    }
}

impl<'de> Deserialize<'de> for Column {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        text_or_table(deserializer, |text| Self::new(text).0).map(Self)
    }
}
