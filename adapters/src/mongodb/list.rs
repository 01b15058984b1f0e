//! Lists in MongoDB: a condition as a `$match`, and a facet as a `$group`.

use std::collections::BTreeMap;
use std::sync::Arc;

use mongodb::bson::spec::BinarySubtype;
use mongodb::bson::{self, Binary, Bson, DateTime, Document, doc};
use pagerkit_core::list::{
    BindField, Comparison, Condition, FacetQuery, FieldInfo, Fields, FromList, List, Listed,
    ReadValue, Test, Value, ValueKind,
};
use pagerkit_core::{Error, Result};
use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::sort::Column;
use super::{Query, Sort};
use crate::sort_builder::SortBuilder;

pub(super) type ToBson = Arc<dyn Fn(&Value) -> Option<Bson> + Send + Sync>;

impl<Row> FromList<Row> for Sort {
    type Column = Column;

    fn from_list(fields: &Fields, columns: Vec<(ReadValue<Row>, Column)>) -> Self {
        Self(SortBuilder::from_list(fields, columns, |_, (_, column)| {
            column
        }))
    }
}

#[diagnostic::do_not_recommend]
impl<Row, B: Serialize + 'static, C> BindField<Row, B, C> for Sort {
    fn column(field: &FieldInfo, _: C, convert: fn(&Value) -> Option<B>) -> Column {
        // As the driver stores it. `to_bson` would write some types as text instead.
        let bind = move |value: &Value| {
            let bytes = bson::to_vec(&BTreeMap::from([("", convert(value)?)])).ok()?;
            Document::from_reader(&bytes[..]).ok()?.remove("")
        };
        Column {
            path: field.path().into(),
            bind: Some(Arc::new(bind)),
        }
    }
}

impl<T: DeserializeOwned> Query<T> {
    /// [`sorted`](Self::sorted) by the list that its documents' type declares, and so filtered and searched too.
    pub fn listed(self) -> Self
    where
        T: Listed<Sort>,
    {
        self.sorted(&List::<T, Sort>::shared())
    }

    pub(super) async fn facet(&self, query: &FacetQuery) -> Result<Vec<(Value, u64)>> {
        let field = self.sort.0.fields()?.column(query.field().name())?;
        let stages = [
            doc! { "$group": { "_id": format!("${}", field.path()), "count": { "$sum": 1_i64 } } },
            doc! { "$sort": { "count": -1, "_id": 1 } },
            doc! { "$limit": query.limit() as i64 },
        ];
        let narrowed = query
            .condition()
            .map(|condition| self.sort.stage(condition))
            .transpose()?;
        let groups = self
            .run_unfiltered::<IgnoredAny>(narrowed.into_iter().chain(stages).collect())
            .await?;
        let counts = groups.iter().map(|(_, group)| {
            let stored = group.get("_id").unwrap_or(&Bson::Null);
            let as_text = || {
                stored
                    .as_str()
                    .map_or(stored.to_string(), String::from)
                    .into()
            };
            let value = self.sort.value_of(field, stored).unwrap_or_else(as_text);
            Ok((
                value,
                group.get_i64("count").map_err(Error::adapter)? as u64,
            ))
        });
        counts.collect()
    }
}

impl Sort {
    pub(super) fn stage(&self, condition: &Condition) -> Result<Document> {
        Ok(doc! { "$match": self.filter(condition)? })
    }

    fn filter(&self, condition: &Condition) -> Result<Document> {
        let each = |all: &[Condition]| {
            all.iter()
                .map(|one| self.filter(one))
                .collect::<Result<Vec<Document>>>()
        };
        Ok(match condition {
            Condition::Field(name, test) => self.test(self.0.fields()?.column(name)?, test)?,
            Condition::All(all) if all.is_empty() => doc! {},
            Condition::Any(any) if any.is_empty() => doc! { "$expr": false },
            Condition::All(all) => doc! { "$and": each(all)? },
            Condition::Any(any) => doc! { "$or": each(any)? },
            Condition::Not(inner) => doc! { "$nor": [self.filter(inner)?] },
            Condition::Native(own) => own
                .get::<Document>()
                .ok_or_else(|| condition.unsupported("MongoDB"))?
                .clone(),
            _ => return Err(condition.unsupported("MongoDB")),
        })
    }

    /// Values stand only under operators, so none is ever taken for one.
    fn test(&self, field: &FieldInfo, test: &Test) -> Result<Document> {
        let path = field.path();
        let refuse = || Condition::Field(field.name().into(), test.clone()).unsupported("MongoDB");
        let each = |all: &[Test]| {
            all.iter()
                .map(|one| self.test(field, one))
                .collect::<Result<Vec<Document>>>()
        };
        Ok(match test {
            Test::Compare(Comparison::Eq, value) => {
                doc! { path: { "$in": self.forms(field, value)? } }
            }
            Test::Compare(comparison, value) => {
                let (forms, operator) = (
                    self.forms(field, value)?,
                    ["$eq", "$lt", "$lte", "$gt", "$gte"][*comparison as usize],
                );
                // A decimal that is stored as text would be compared letter by letter.
                if field.kind().is_number() && matches!(forms[0], Bson::String(_)) {
                    return Err(refuse());
                }
                doc! { "$or": Vec::from_iter(forms.into_iter().map(|form| doc! { path: { operator: form } })) }
            }
            Test::In(values) => {
                let forms = values.iter().map(|value| self.forms(field, value));
                doc! { path: { "$in": forms.collect::<Result<Vec<_>>>()?.concat() } }
            }
            Test::Null(true) => doc! { path: { "$eq": null } },
            Test::Null(false) => doc! { path: { "$ne": null } },
            Test::Not(inner) => doc! { path: { "$ne": null }, "$nor": [self.test(field, inner)?] },
            Test::All(all) => doc! { "$and": each(all)? },
            Test::Any(any) => doc! { "$or": each(any)? },
            Test::Matches(pattern) => {
                let (start, end) = (
                    if pattern.at_start() { "^" } else { "" },
                    if pattern.at_end() { r"\z" } else { "" },
                );
                doc! { path: { "$regex": format!("{start}{}{end}", pattern.regex(String::from)) } }
            }
            Test::Glob(glob) => {
                let parts = glob.chars().map(|c| match c {
                    '*' => ".*".into(),
                    '?' => ".".into(),
                    _ => format!(r"\x{{{:x}}}", c as u32),
                });
                doc! { path: { "$regex": format!(r"^{}\z", String::from_iter(parts)), "$options": "s" } }
            }
            _ => return Err(refuse()),
        })
    }

    fn bound(&self, field: &FieldInfo, value: &Value) -> Option<Bson> {
        self.0.field_columns[field.index()].bind.as_ref()?(value)
    }

    /// The ways in which a value may be stored. A `serde(with)` attribute, which we cannot see, often makes a date
    /// or a UUID text or BSON's own. A comparison matches only values of its operand's type, so the other forms do no harm.
    pub(super) fn forms(&self, field: &FieldInfo, value: &Value) -> Result<Vec<Bson>> {
        let (bound, text) = (
            self.bound(field, value)
                .ok_or_else(|| field.mismatch(value))?,
            value.to_string(),
        );
        let mut forms = vec![bound];
        if field.kind().is_date() {
            let is_day = !text.contains(' ');
            // As text, `00:00:00.5Z` comes before `00:00:00Z`, but never before the bare day.
            if is_day && matches!(forms[0], Bson::String(_)) {
                forms[0] = text.as_str().into();
            }
            let time = if is_day {
                format!("{text}T00:00:00Z")
            } else {
                text.replace(' ', "T") + "Z"
            };
            forms.extend(DateTime::parse_rfc3339_str(&time).ok().map(Bson::from));
            if !matches!(forms[0], Bson::String(_)) {
                forms.push(if is_day { text } else { time }.into());
            }
        } else if let (ValueKind::Uuid, Ok(id)) = (field.kind(), bson::Uuid::parse_str(&text)) {
            let (subtype, bytes) = (BinarySubtype::Uuid, id.bytes().into());
            forms.extend([Binary { subtype, bytes }.into(), text.into()]);
        }
        forms.dedup();
        Ok(forms)
    }

    fn value_of(&self, field: &FieldInfo, stored: &Bson) -> Option<Value> {
        let mut choices = field
            .kind()
            .choices()
            .iter()
            .map(|choice| Value::from(choice.name()));
        if let Some(choice) =
            choices.find(|choice| self.bound(field, choice).as_ref() == Some(stored))
        {
            return Some(choice);
        }
        field.parse_stored(&match stored {
            Bson::Null => return Some(Value::Null),
            Bson::String(text) => text.clone(),
            Bson::ObjectId(id) => id.to_hex(),
            Bson::DateTime(time) => time.try_to_rfc3339_string().ok()?,
            Bson::Binary(binary) => Value::from(binary.bytes.clone()).to_string(),
            other => other.to_string(),
        })
    }
}
