//! Declaring a list, and how that becomes a source's own `Sort`.

use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, PoisonError, RwLock};

use super::fields::Declaration;
use super::state::ActiveFilter;
use super::{
    Condition, Field, FieldInfo, FieldReaders, FieldValue, Fields, FilterParameter, Operator,
    SearchText, Value,
};
use crate::url::{Separator, pairs};

/// Reads one field's value from a row.
pub type ReadValue<Row> = Arc<dyn Fn(&Row) -> Value + Send + Sync>;

/// Declares what a request may sort, filter, search and count a source's rows by. `#[derive(List)]` calls it.
///
/// `S` is the source's own `Sort`, which [`build`](Self::build) gives. Build it once, and pass it to `sorted`.
/// A mistake in the declaration fails every page with a `Config` error.
///
/// ```
/// # use pagerkit_core::list::{Field, List};
/// struct Tea { id: i64, name: String }
///
/// let teas: List<Tea> = List::new()
///     .field(Field::new("id", |tea: &Tea| &tea.id).unique())
///     .field(Field::new("name", |tea: &Tea| &tea.name).sort().filter().search())
///     .default_order("name");
/// assert!(teas.build().fields().has_search());
/// ```
#[must_use]
pub struct List<Row, S: FromList<Row> = FieldReaders<Row>> {
    declaration: Declaration,
    /// One for each field that is no custom filter.
    columns: Vec<(ReadValue<Row>, S::Column)>,
}

/// A source's `Sort` that a [`List`] can build. With [`BindField`], it is what a source of your own implements.
pub trait FromList<Row>: Clone + Send + Sync + 'static {
    /// What the source keeps of a field, such as its SQL and how to bind a value.
    type Column;

    /// The `Sort`, which orders by [`Fields::sort_keys`]. A field's column is at its [`index`](FieldInfo::index).
    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, Self::Column)>) -> Self;
}

/// A source that can bind values of the type `B`, for a field whose [`column`](Field::column) is `C`.
#[diagnostic::on_unimplemented(
    message = "this source cannot bind a list's field of the type `{B}`",
    note = "the type needs its library's own traits, such as sqlx's `Type` and `Encode`, or `ToSql`",
    note = "with Diesel, any field but plain text or a number needs its column: `#[diesel(table_name = …)]` on the struct, or `#[list(column = …)]`"
)]
pub trait BindField<Row, B, C>: FromList<Row> {
    /// What to keep of the field. `convert` gives the `B` that a value, which is not null, stands for.
    fn column(field: &FieldInfo, column: C, convert: fn(&Value) -> Option<B>) -> Self::Column;
}

/// A row type that declares a list. Derive it, and call a source's `listed`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` declares no list",
    note = "add `#[derive(pagerkit::List)]` to it",
    note = "if a page holds references to its rows, give a table `page.iter().copied()`"
)]
pub trait Listed<S: FromList<Self> = FieldReaders<Self>>: Sized + 'static {
    /// The declaration, to which you can add.
    fn list() -> List<Self, S>;
}

impl<Row, S: FromList<Row>> List<Row, S> {
    /// No fields yet.
    pub fn new() -> Self {
        Self {
            declaration: Declaration::default(),
            columns: Vec::new(),
        }
    }

    /// Adds a field. At least one must be [`unique`](Field::unique).
    pub fn field<B, C>(mut self, field: Field<Row, B, C>) -> Self
    where
        S: BindField<Row, B, C>,
    {
        let column = S::column(&field.info, field.column, field.convert);
        self.columns.push((field.read, column));
        self.declaration.fields.push(field.info);
        self
    }

    /// Adds `filter[name]=value`, whose condition a function gives. The value's type decides the form's control.
    ///
    /// With no `label`, `due_soon` is "Due soon".
    pub fn custom_filter<V: FieldValue>(
        mut self,
        name: &str,
        label: Option<&str>,
        condition: impl Fn(V) -> Condition + Send + Sync + 'static,
    ) -> Self {
        let usual = FieldInfo::new::<V>(name, false);
        self.declaration.fields.push(FieldInfo {
            label: label.map_or(usual.label.clone(), String::from),
            operators: vec![Operator::Eq],
            is_in_form: true,
            is_shown: false,
            custom: Some(Arc::new(move |value| V::from_value(value).map(&condition))),
            ..usual
        });
        self
    }

    /// Searches in a way of your own, such as by full text, in place of looking in the search fields.
    pub fn search_with(
        mut self,
        condition: impl Fn(&SearchText) -> Condition + Send + Sync + 'static,
    ) -> Self {
        self.declaration.search = Some(Arc::new(condition));
        self
    }

    /// Has a search, `contains`, `starts_with` and `ends_with` take `é` for `e`.
    pub fn ignore_accents(mut self) -> Self {
        self.declaration.ignores_accents = true;
        self
    }

    /// The order of a request that names none, such as `-date,name`. By default it is the unique key.
    pub fn default_order(mut self, order: &str) -> Self {
        self.declaration.default_order = order.into();
        self
    }

    /// Filters that hold until a request names their field, written as in a URL: `filter[status][ne]=closed`.
    ///
    /// A blank value is enough to lift one. So a condition that must always hold belongs in the query.
    pub fn default_filter(mut self, query: &str) -> Self {
        for pair in pairs(query, Separator::Ampersand) {
            let filters = &mut self.declaration.default_filters;
            if !FilterParameter::read(filters, "filter", &pair.name(), &pair.value()) {
                let fault = format!(
                    "a list's default filter is written as filter[field]=value, not {query:?}"
                );
                self.declaration.fault = Some(fault);
            }
        }
        self
    }

    /// The source's `Sort`.
    pub fn build(self) -> S {
        let mut declaration = self.declaration;
        let own = declaration
            .fields
            .iter_mut()
            .filter(|field| !field.is_custom());
        let mut paired = Vec::from_iter(own.zip(self.columns));
        paired.sort_by_key(|(field, _)| !field.is_sortable);
        let columns = (0..).zip(paired).map(|(index, (field, column))| {
            field.index = index;
            column
        });
        let columns = columns.collect();
        let defaults = declaration.default_filters.iter();
        let refused = defaults.filter_map(|asked| ActiveFilter::new(&declaration, asked).refusal());
        let refused = refused
            .map(|error| format!("a list's default filter is wrong: {error}"))
            .next();
        declaration.fault = declaration
            .find_fault()
            .or(refused)
            .or(declaration.fault.take());
        S::from_list(&Fields(Arc::new(declaration)), columns)
    }
}

impl<Row: Listed<S>, S: FromList<Row>> List<Row, S> {
    /// The `Sort` that `Row` declares. It is built once, and shared.
    pub fn shared() -> S {
        static BUILT: RwLock<BTreeMap<TypeId, Box<dyn Any + Send + Sync>>> =
            RwLock::new(BTreeMap::new());

        let id = TypeId::of::<(Row, S)>();
        let built = BUILT.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(sort) = built.get(&id).and_then(|sort| sort.downcast_ref::<S>()) {
            return sort.clone();
        }
        drop(built);
        let sort = Row::list().build();
        let mut built = BUILT.write().unwrap_or_else(PoisonError::into_inner);
        built.insert(id, Box::new(sort.clone()));
        sort
    }
}

impl<Row, S: FromList<Row>> Default for List<Row, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<Row, S: FromList<Row>> fmt::Debug for List<Row, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.declaration.fields).finish()
    }
}
