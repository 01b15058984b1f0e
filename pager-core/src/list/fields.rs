//! A list's declared fields, without their Rust types.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::{Condition, FieldValue, FilterParameter, Operator, SearchText, Value, ValueKind};
use crate::message::{quoted, unknown};
use crate::sort::{Key, Nulls, SortKeys};
use crate::{Error, ErrorKind, Result};

pub(super) type CustomFilter = Arc<dyn Fn(&Value) -> Option<Condition> + Send + Sync>;
pub(super) type CustomSearch = Arc<dyn Fn(&SearchText) -> Condition + Send + Sync>;

/// What a list declares: its fields and custom filters, in their order. Clones are cheap.
#[derive(Clone)]
pub struct Fields(pub(super) Arc<Declaration>);

// Its functions would otherwise take these traits from `SortKeys` and `Order`. It never changes once it is built.
impl std::panic::UnwindSafe for Fields {}
impl std::panic::RefUnwindSafe for Fields {}

#[derive(Default)]
pub(super) struct Declaration {
    pub(super) fields: Vec<FieldInfo>,
    pub(super) default_order: String,
    pub(super) default_filters: Vec<FilterParameter>,
    pub(super) search: Option<CustomSearch>,
    pub(super) ignores_accents: bool,
    /// The first mistake in the declaration. Every page fails by it.
    pub(super) fault: Option<String>,
}

/// One field or custom filter of a list.
#[derive(Clone)]
pub struct FieldInfo {
    pub(super) name: String,
    pub(super) label: String,
    pub(super) kind: ValueKind,
    pub(super) index: usize,
    pub(super) sql: Option<&'static str>,
    pub(super) column_name: String,
    pub(super) path: String,
    pub(super) nulls: Option<Nulls>,
    pub(super) operators: Vec<Operator>,
    pub(super) is_nullable: bool,
    pub(super) is_sortable: bool,
    pub(super) is_unique: bool,
    pub(super) is_in_form: bool,
    pub(super) is_searchable: bool,
    pub(super) is_facet: bool,
    pub(super) is_shown: bool,
    /// A value as its Rust type holds it, if it can.
    pub(super) retype: fn(&Value) -> Option<Value>,
    pub(super) custom: Option<CustomFilter>,
}

impl Fields {
    /// The fields and custom filters, as they were declared.
    pub fn iter(&self) -> std::slice::Iter<'_, FieldInfo> {
        self.0.fields.iter()
    }

    /// The field or custom filter with this name.
    pub fn get(&self, name: &str) -> Option<&FieldInfo> {
        self.iter().find(|field| field.name == name)
    }

    /// The field that a [`Condition`] names. An unknown one is a mistake in the declaration.
    pub fn column(&self, name: &str) -> Result<&FieldInfo> {
        let columns = || self.iter().filter(|field| field.custom.is_none());
        columns().find(|field| field.name == name).ok_or_else(|| {
            let reason = unknown("field", name, columns().map(FieldInfo::name));
            Error::new(
                ErrorKind::Config,
                format!("a list's condition has an {reason}"),
            )
        })
    }

    /// Whether a request may search it.
    pub fn has_search(&self) -> bool {
        self.0.search.is_some() || self.iter().any(|field| field.is_searchable)
    }

    /// The sort keys, which carry these fields. The source's `choose_order` gives an order of them.
    ///
    /// A key's place among them is its field's [`index`](FieldInfo::index).
    pub fn sort_keys(&self) -> SortKeys {
        let mut keys = SortKeys::new().default_order(&self.0.default_order);
        for field in self.iter().filter(|field| field.is_sortable) {
            keys = match field.is_unique {
                true => keys.unique(&field.name),
                false => keys.key(&field.name),
            };
            keys = field.nulls.into_iter().fold(keys, SortKeys::nulls);
        }
        keys.with_fields(self.clone())
    }

    pub(crate) fn check(&self) -> Result<()> {
        match &self.0.fault {
            Some(fault) => Err(Error::new(ErrorKind::Config, fault)),
            None => Ok(()),
        }
    }
}

impl Declaration {
    /// The application's own condition treats accents as the list does.
    pub(super) fn with_its_accents(&self, own: Condition) -> Condition {
        if self.ignores_accents {
            own.ignoring_accents()
        } else {
            own
        }
    }

    pub(super) fn find_fault(&self) -> Option<String> {
        self.fields.iter().enumerate().find_map(|(at, field)| {
            let is_text = field.kind == ValueKind::Text;
            let fault = if field.name.is_empty() || field.name.contains(['[', ']', ',']) {
                "has a name that no URL could hold"
            } else if self.fields[..at].iter().any(|earlier| earlier.name == field.name) {
                "is declared twice"
            } else if field.is_searchable && !is_text {
                "is not text, so it cannot be searched"
            } else if !is_text && field.operators.iter().any(|operator| operator.is_textual()) {
                "is not text, so it cannot have contains, starts_with, ends_with or glob"
            } else if !field.kind.choices().is_empty() && field.operators.iter().any(|operator| RANGES.contains(operator)) {
                "is a choice, which each source orders in its own way, so it cannot have lt, le, gt or ge"
            } else {
                return None;
            };
            Some(format!("the list's field {} {fault}", quoted(&field.name)))
        })
    }
}

const RANGES: [Operator; 4] = [Operator::Lt, Operator::Le, Operator::Gt, Operator::Ge];

pub(super) fn default_operators(kind: ValueKind, is_nullable: bool) -> Vec<Operator> {
    use Operator::{Contains, EndsWith, Eq, In, Ne, NotIn, Null, StartsWith};

    let own: &[Operator] = match kind {
        ValueKind::Text => &[
            Contains,
            StartsWith,
            EndsWith,
            Operator::Lt,
            Operator::Le,
            Operator::Gt,
            Operator::Ge,
        ],
        _ if kind.is_number() || kind.is_date() => &RANGES,
        _ => &[],
    };
    let all = [Eq, Ne, In, NotIn].into_iter().chain(own.iter().copied());
    all.chain(is_nullable.then_some(Null)).collect()
}

impl FieldInfo {
    pub(super) fn new<V: FieldValue>(name: &str, is_nullable: bool) -> Self {
        Self {
            name: name.into(),
            label: label_of(name),
            kind: V::KIND,
            index: usize::MAX,
            sql: None,
            column_name: name.into(),
            path: name.into(),
            nulls: None,
            operators: Vec::new(),
            is_nullable,
            is_sortable: false,
            is_unique: false,
            is_in_form: false,
            is_searchable: false,
            is_facet: false,
            is_shown: true,
            retype: |value| V::from_value(value).as_ref().map(V::to_value),
            custom: None,
        }
    }

    pub(super) fn allow(&mut self, operators: impl IntoIterator<Item = Operator>) {
        self.operators.extend(operators);
        self.operators = (Operator::ALL.iter().copied())
            .filter(|operator| self.operators.contains(operator))
            .collect();
    }

    /// Its name in URLs.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What people see.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// What it holds.
    pub fn kind(&self) -> ValueKind {
        self.kind
    }

    /// The operators that a request may use on it.
    pub fn operators(&self) -> &[Operator] {
        &self.operators
    }

    /// Whether it can be null.
    pub fn is_nullable(&self) -> bool {
        self.is_nullable
    }

    /// Whether a request may sort by it.
    pub fn is_sortable(&self) -> bool {
        self.is_sortable
    }

    /// Whether it is the unique key, or a part of it.
    pub fn is_unique(&self) -> bool {
        self.is_unique
    }

    /// Whether it was declared as a filter, and so has a control in the filter form.
    pub fn is_filter(&self) -> bool {
        self.is_in_form
    }

    /// Whether a search looks in it.
    pub fn is_searchable(&self) -> bool {
        self.is_searchable
    }

    /// Whether a request may count by its values.
    pub fn is_facet(&self) -> bool {
        self.is_facet
    }

    /// Whether a table has a column for it.
    pub fn is_shown(&self) -> bool {
        self.is_shown
    }

    /// Whether it is a custom filter, which has no column.
    pub fn is_custom(&self) -> bool {
        self.custom.is_some()
    }

    /// The place of its column among those that [`FromList`](super::FromList) was given. Sort keys come first.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its expression in SQL, if it was given one.
    pub fn sql(&self) -> Option<&'static str> {
        self.sql
    }

    /// The name of its column in SQL, unquoted, for when it has no expression.
    pub fn column_name(&self) -> &str {
        &self.column_name
    }

    /// Its field or dotted path in a document.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Reads its value back from a sort key. `term` is the index at which the row's [`Value`] was pushed.
    pub fn value_in(&self, key: &Key, term: usize) -> Result<Value> {
        let value = match (key.get(term)?, self.kind) {
            (Value::Text(text), kind) if key.text(term).is_some() => {
                let value = kind.parse(&text);
                value.map_err(|reason| Error::new(ErrorKind::InvalidCursor, reason))?
            }
            (Value::Text(text), kind) if kind.is_date() => Value::Date(text),
            (Value::Text(text), ValueKind::Float) => {
                text.parse().map_or(Value::Text(text), Value::Float)
            }
            (Value::Text(digits), kind) if kind.is_number() => Value::Decimal(digits),
            (value, _) => value,
        };
        let fits = if value == Value::Null {
            self.is_nullable
        } else {
            (self.retype)(&value).is_some()
        };
        let refuse = || {
            Error::new(
                ErrorKind::InvalidCursor,
                "it holds a value of the wrong type",
            )
        };
        fits.then_some(value).ok_or_else(refuse)
    }

    /// Reads a value from the text that a source gives for it, as in a facet's counts. It is `None` if the field's type
    /// cannot hold that value.
    pub fn parse_stored(&self, text: &str) -> Option<Value> {
        let value = match self.kind {
            ValueKind::Text | ValueKind::Opaque => text.into(),
            ValueKind::Float => Value::Float(text.parse().ok()?),
            ValueKind::Date => ValueKind::Date.parse(text.get(..10)?).ok()?,
            kind => kind.parse(text).ok()?,
        };
        (self.retype)(&value)
    }

    /// Orders two of its values in memory: as [`Value::compare`] does, but choices as they were declared.
    pub fn compare(&self, one: &Value, other: &Value) -> Ordering {
        let place = |value: &Value| {
            (self.kind.choices().iter()).position(|choice| Some(choice.name()) == value.as_str())
        };
        place(one)
            .cmp(&place(other))
            .then_with(|| one.compare(other))
    }

    /// The error for a value that its type cannot hold, as a custom filter can give.
    pub fn mismatch(&self, value: &Value) -> Error {
        let (name, value) = (quoted(&self.name), quoted(&value.to_string()));
        Error::new(
            ErrorKind::Config,
            format!("the list's field {name} cannot hold {value}"),
        )
    }
}

/// `unit_price` and `unitPrice` are both "Unit price".
fn label_of(name: &str) -> String {
    let mut label = String::new();
    for (c, before) in name.chars().zip(['_'].into_iter().chain(name.chars())) {
        match c {
            '_' | '-' => label += if label.is_empty() { "" } else { " " },
            _ if label.is_empty() => label.extend(c.to_uppercase()),
            _ if c.is_uppercase() && before.is_lowercase() => {
                label.extend([' '].into_iter().chain(c.to_lowercase()))
            }
            _ => label.push(c),
        }
    }
    label
}

/// Lists are equal if their fields have the same names, since functions cannot be compared.
impl PartialEq for Fields {
    fn eq(&self, other: &Self) -> bool {
        self.iter()
            .map(FieldInfo::name)
            .eq(other.iter().map(FieldInfo::name))
    }
}

impl Eq for Fields {}

impl fmt::Debug for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for FieldInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?}", self.name, self.kind)
    }
}
