//! What a report is, as code and config say it.

mod column;
mod config;
mod dimension;
mod format;
mod group;
mod setters;
mod template;

use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use pagerkit_core::{Error, Pager, Result};
use pagerkit_html::Content;
use serde::Deserialize;

pub use column::Column;
pub(crate) use column::ColumnSettings;
pub use dimension::Dimension;
pub use format::Format;
pub(crate) use group::Caption;
pub use group::{Group, GroupStyle};
use setters::{Callback, setters};
pub(crate) use template::LinkTemplate;

use crate::query::Keys;
use crate::{CsvStyle, Filter, Row, Value, View, Viewer};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

type HtmlCallback = Callback<dyn Fn(&Row) -> Content + Send + Sync>;
type ValueCallback = Callback<dyn Fn(&Row) -> Value + Send + Sync>;
type TableUrl = Callback<dyn Fn(&str) -> Option<String> + Send + Sync>;
type AggregateFunction = Callback<dyn Fn(&[Value]) -> Value + Send + Sync>;
type Delete = Callback<dyn Fn(&[Row], &Viewer) -> Result<()> + Send + Sync>;
type LayoutCallback = Callback<dyn Fn(&View) -> Result<String> + Send + Sync>;

/// A table of rows, with all its state in the URL. Build it once; clones are cheap.
///
/// Mount it with `axum::report` or `actix::report`, or call [`view`](Self::view) or
/// [`write`](Self::write). Each builder method that takes no function has a config key of the same
/// name. Names are checked against the source when it is first used.
///
/// ```
/// # use pagerkit_report::{Column, Filter, Format, Report};
/// let total = Column::new("Total").format(Format::money("$")).aggregate("sum").filters([Filter::Range]);
/// let report = Report::table("Invoice")
///     .columns(["BillingCountry".into(), "InvoiceDate".into(), total])
///     .groups(["BillingCountry"])
///     .sort("-Total");
/// ```
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(try_from = "Definition")]
#[must_use]
pub struct Report(pub(crate) Arc<Definition>);

/// What is `None` can still be inherited through `like`.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Definition {
    like: Option<String>,
    pub(crate) table: Option<String>,
    pub(crate) select: Option<String>,
    pub(crate) from: Option<String>,
    pub(crate) binds: Option<Vec<Value>>,
    pub(crate) alias: Option<String>,
    pub(crate) key: Option<Vec<String>>,
    pub(crate) columns: Option<Vec<Column>>,
    pub(crate) columns_from: Option<String>,
    pub(crate) dimensions: Option<Vec<Dimension>>,
    pub(crate) foreign_keys: Option<bool>,
    pub(crate) infer_aggregates: Option<bool>,
    pub(crate) sort: Option<String>,
    pub(crate) sortable: Option<bool>,
    pub(crate) search: Option<bool>,
    pub(crate) ignore_accents: Option<bool>,
    pub(crate) facets: Option<bool>,
    pub(crate) around: Option<bool>,
    #[serde(rename = "pager")]
    pager_name: Option<String>,
    pub(crate) per_page: Option<u64>,
    pub(crate) paged: Option<bool>,
    pub(crate) title: Option<String>,
    pub(crate) header: Option<Content>,
    pub(crate) footer: Option<Content>,
    pub(crate) stylesheet: Option<String>,
    #[serde(deserialize_with = "config::language_tag")]
    pub(crate) lang: Option<String>,
    pub(crate) words: Option<BTreeMap<String, String>>,
    pub(crate) row_classes: Option<Vec<String>>,
    pub(crate) groups: Option<Vec<Group>>,
    pub(crate) whole_groups: Option<bool>,
    pub(crate) grand_total: Option<bool>,
    pub(crate) export: Option<bool>,
    pub(crate) csv: Option<CsvStyle>,
    pub(crate) delete: Option<bool>,
    pub(crate) delete_from: Option<String>,
    #[serde(deserialize_with = "config::seconds")]
    timeout: Option<Duration>,
    offer_builder: Option<bool>,
    pub(crate) show_sql: Option<bool>,
    pub(crate) show_errors: Option<bool>,
    #[serde(skip)]
    pager: Option<Pager>,
    #[serde(skip)]
    pub(crate) aggregates: BTreeMap<String, AggregateFunction>,
    #[serde(skip)]
    pub(crate) delete_with: Option<Delete>,
    #[serde(skip)]
    pub(crate) layout: Option<LayoutCallback>,
    #[serde(skip)]
    pub(crate) row_pages: Option<TableUrl>,
}

impl Report {
    /// A report on the rows of an adapter.
    pub fn new() -> Self {
        Self::default()
    }

    /// A report on a table or a view.
    pub fn table(name: impl Into<String>) -> Self {
        let table = Some(name.into());
        Self(Arc::new(Definition {
            table,
            ..Definition::default()
        }))
    }

    /// A report on the rows of a `SELECT`. Its placeholders are `?`, or on PostgreSQL also `$1`.
    pub fn select(sql: impl Into<String>) -> Self {
        let select = Some(sql.into());
        Self(Arc::new(Definition {
            select,
            ..Definition::default()
        }))
    }

    /// A report on what would follow `FROM`, such as a join. It needs [`columns`](Self::columns).
    pub fn from_clause(sql: impl Into<String>) -> Self {
        let from = Some(sql.into());
        Self(Arc::new(Definition {
            from,
            ..Definition::default()
        }))
    }

    /// This definition on another table of the same shape. Its SQL goes on using the first one's name.
    pub fn on_table(mut self, name: impl Into<String>) -> Self {
        let definition = self.edit();
        let first = definition.table.replace(name.into());
        definition.alias = definition.alias.take().or(first);
        self
    }

    setters! {
        /// The values of the placeholders in its `SELECT` or `FROM` clause.
        list binds: Value;
        /// What SQL calls its table or `SELECT`. The default is the table's name, or `report`.
        into alias: String;
        /// The columns that tell rows apart and are never null. The default is a table's primary key.
        list key: String;
        /// Its columns, as names or in full. The default is all that the source has.
        list columns: Column;
        /// A table or `SELECT` with a row for each further column. Its SQL is trusted, as config is.
        into columns_from: String;
        /// The tables that are joined to it when a query needs them.
        list dimensions: Dimension;
        /// Whether its table's foreign keys are dimensions too, up to three deep.
        plain foreign_keys: bool;
        /// Whether a suffix such as `_sum`, `_cnt` or `_avg` gives a column its aggregate.
        plain infer_aggregates: bool;
        /// The order of a request that names none, such as `-date,name`.
        into sort: String;
        /// With `false`, no request can choose another order.
        plain sortable: bool;
        /// Whether `q` searches its text columns. [`Column::search`] adds or leaves out one.
        plain search: bool;
        /// Whether that search takes `é` for `e`.
        plain ignore_accents: bool;
        /// Whether `facet` may count its rows by any column that can be filtered by `eq`.
        plain facets: bool;
        /// Whether `around`, with a row's key, gives the page that holds that row.
        plain around: bool;
        /// Gives the count, landmarks, cursor secret, bounds and style, and the names of `page`, `sort`, `filter`, `q`, `facet` and `around`.
        plain pager: Pager;
        /// The page size, in place of the pager's.
        plain per_page: u64;
        /// With `false`, one page has up to 10,000 rows.
        plain paged: bool;
        /// The heading, and the name of exported files.
        into title: String;
        /// What stands under the title.
        into header: Content;
        /// What ends the page.
        into footer: Content;
        /// The URL of a stylesheet, which the document links after its own.
        into stylesheet: String;
        /// The language's tag, in place of the pager's.
        into lang: String;
        /// Classes that the rows take in turn.
        list row_classes: String;
        /// Nested groups, the outermost first.
        list groups: Group;
        /// Whether pages break only between the outermost groups.
        plain whole_groups: bool;
        /// Whether a grand total ends the report. By default it does if there are groups.
        plain grand_total: bool;
        /// Whether it can be exported as CSV and XLSX, as it can by default.
        plain export: bool;
        /// How CSV is written, unless the request chooses.
        plain csv: CsvStyle;
        /// Whether a mounted report can delete rows from its table.
        plain delete: bool;
        /// Deletes from this table, whose columns are named as the [`key`](Self::key) is.
        into delete_from: String;
        /// How long a statement may take. The default is 30 seconds, and zero sets no limit.
        plain timeout: Duration;
        /// Whether requests may group, total and pivot. By default they may if it has dimensions or loaded columns.
        plain offer_builder: bool;
        /// Whether the page shows the SQL that ran.
        plain show_sql: bool;
        /// Whether the page of a failure gives the database's own message. By default only the log does.
        plain show_errors: bool;
    }

    /// Replaces one of the page's own words, such as `empty`.
    pub fn word(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.edit()
            .words
            .get_or_insert_default()
            .insert(name.into(), text.into());
        self
    }

    /// Names an aggregate of your own, for groups and the total. It is given a group's values that are not null.
    pub fn aggregate(
        mut self,
        name: impl Into<String>,
        function: impl Fn(&[Value]) -> Value + Send + Sync + 'static,
    ) -> Self {
        self.edit()
            .aggregates
            .insert(name.into(), Callback(Arc::new(function)));
        self
    }

    /// Turns deleting on, and hands `delete` the confirmed rows and who asks. It runs on a blocking thread.
    ///
    /// An [`Error`] of the kind `InvalidRequest` refuses, and its message is shown. Any other error is a 500.
    pub fn delete_with(
        mut self,
        delete: impl Fn(&[Row], &Viewer) -> Result<(), Box<dyn StdError + Send + Sync>>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.edit().delete_with = Some(Callback(Arc::new(move |rows, viewer| {
            delete(rows, viewer).map_err(Error::callback)
        })));
        self
    }

    /// Draws the document of a mounted report, as with a template of your own.
    pub fn layout(
        mut self,
        draw: impl Fn(&View) -> Result<String, Box<dyn StdError + Send + Sync>> + Send + Sync + 'static,
    ) -> Self {
        self.edit().layout = Some(Callback(Arc::new(move |view| {
            draw(view).map_err(Error::callback)
        })));
        self
    }

    /// Gives each row a page of its own, at `row=KEY`, with its full values and links to the rows beside it.
    ///
    /// That page also links along foreign keys. `url_of` gives the URL of another table's report, if that has row pages too.
    ///
    /// ```
    /// # use pagerkit_report::Report;
    /// let tracks = Report::table("Track").row_pages(|table| (table == "Album").then(|| "/albums".into()));
    /// ```
    pub fn row_pages(
        mut self,
        url_of: impl Fn(&str) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        self.edit().row_pages = Some(Callback(Arc::new(url_of)));
        self
    }

    /// Whether it deletes rows when it is mounted, and so needs a source that may write.
    pub fn can_delete(&self) -> bool {
        self.0.deletes()
    }

    fn edit(&mut self) -> &mut Definition {
        Arc::make_mut(&mut self.0)
    }
}

impl Definition {
    pub(crate) fn pager(&self) -> &Pager {
        static DEFAULT: LazyLock<Pager> = LazyLock::new(Pager::default);
        self.pager.as_ref().unwrap_or(&DEFAULT)
    }

    pub(crate) fn keys(&self) -> Keys<'_> {
        Keys::of(self.pager())
    }

    pub(crate) fn filter_key(&self) -> &str {
        self.pager().url_scheme().filter_key()
    }

    pub(crate) fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    /// The parameter that names a row, if the report or its pager has asked for one.
    pub(crate) fn around_key(&self) -> Option<&str> {
        self.pager()
            .url_scheme()
            .around_key(self.around == Some(true))
    }

    pub(crate) fn has_search(&self) -> bool {
        self.search == Some(true)
            || self
                .columns
                .iter()
                .flatten()
                .any(|column| column.0.search == Some(true))
    }

    pub(crate) fn has_builder(&self) -> bool {
        let is_data_set = self.dimensions.is_some()
            || self.columns_from.is_some()
            || self.foreign_keys == Some(true);
        self.offer_builder.unwrap_or(is_data_set)
    }

    pub(crate) fn deletes(&self) -> bool {
        self.delete
            .unwrap_or(self.delete_from.is_some() || self.delete_with.is_some())
    }

    pub(crate) fn title(&self) -> &str {
        self.title
            .as_deref()
            .or(self.table.as_deref())
            .unwrap_or("Report")
    }
}
