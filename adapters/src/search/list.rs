//! Lists in a search: a condition as a `bool` query, and a facet as a `terms` aggregation.

use std::cmp::Reverse;
use std::sync::Arc;

use pagerkit_core::list::{
    self, BindField, Comparison, Condition, FacetQuery, FieldInfo, Fields, FromList, ReadValue,
    Test,
};
use pagerkit_core::message::quoted;
use pagerkit_core::sort::{Key, Term};
use pagerkit_core::{Error, ErrorKind, Result};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Sort;
use super::sort::Column;
use crate::sort_builder::SortBuilder;

pub(super) type ToJson = Arc<dyn Fn(&list::Value) -> Option<Value> + Send + Sync>;

/// The default of `index.max_regex_length`.
const LONGEST_REGEX: usize = 1000;

/// Each shard gives this many of its values. With more, a facet's counts can fall short.
const SHARD_VALUES: u64 = 10_000;

/// It overrides whatever format the field has.
const TIME_FORMAT: &str = "strict_date_optional_time_nanos";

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
    fn column(field: &FieldInfo, _: C, convert: fn(&list::Value) -> Option<B>) -> Column {
        let mut column = Column::new(field.path());
        column.bind = Some(Arc::new(move |value| {
            serde_json::to_value(convert(value)?).ok()
        }));
        column
    }
}

impl Sort {
    /// The body's query together with a condition. Of that, only the user's own queries add to the score.
    pub(super) fn narrowed(
        &self,
        body: &Map<String, Value>,
        condition: Option<&Condition>,
    ) -> Result<Value> {
        let parts = match condition {
            Some(Condition::All(all)) => all,
            other => other.map_or(&[][..], std::slice::from_ref),
        };
        let (mut scored, mut filters) = (
            vec![
                body.get("query")
                    .cloned()
                    .unwrap_or(json!({ "match_all": {} })),
            ],
            Vec::new(),
        );
        for part in parts {
            let list = if matches!(part, Condition::Native(_)) {
                &mut scored
            } else {
                &mut filters
            };
            list.push(self.query(part)?);
        }
        Ok(json!({ "bool": { "must": scored, "filter": filters } }))
    }

    /// Compares a list's field with a key's value for it, if that is a request's text.
    pub(super) fn compare_text(
        &self,
        term: Term<'_>,
        key: &Key,
        at: usize,
        comparison: Comparison,
    ) -> Result<Option<Value>> {
        let field = self
            .0
            .fields()
            .ok()
            .and_then(|fields| fields.get(term.name()));
        let test = |field: &FieldInfo| {
            self.test(field, &Test::Compare(comparison, field.value_in(key, at)?))
        };
        field
            .filter(|_| key.text(at).is_some())
            .map(test)
            .transpose()
    }

    fn query(&self, condition: &Condition) -> Result<Value> {
        let each = |all: &[Condition]| {
            all.iter()
                .map(|one| self.query(one))
                .collect::<Result<Vec<Value>>>()
        };
        Ok(match condition {
            Condition::Field(name, test) => self.test(self.0.fields()?.column(name)?, test)?,
            Condition::All(all) => json!({ "bool": { "must": each(all)? } }),
            Condition::Any(any) => any_of(each(any)?),
            Condition::Not(inner) => json!({ "bool": { "must_not": self.query(inner)? } }),
            Condition::Native(own) => own
                .get::<Value>()
                .ok_or_else(|| condition.unsupported("a search"))?
                .clone(),
            _ => return Err(condition.unsupported("a search")),
        })
    }

    fn test(&self, field: &FieldInfo, test: &Test) -> Result<Value> {
        let (path, is_date) = (field.path(), field.kind().is_date());
        let exists = json!({ "exists": { "field": path } });
        let each = |all: &[Test]| {
            all.iter()
                .map(|one| self.test(field, one))
                .collect::<Result<Vec<Value>>>()
        };
        let bound = |value: &list::Value| {
            self.bound(field, value)
                .ok_or_else(|| field.mismatch(value))
        };
        Ok(match test {
            Test::Compare(comparison, value) if is_date => date_range(path, *comparison, value),
            Test::In(values) if is_date => any_of(
                values
                    .iter()
                    .map(|value| date_range(path, Comparison::Eq, value))
                    .collect(),
            ),
            Test::Compare(Comparison::Eq, value) => json!({ "terms": { path: [bound(value)?] } }),
            Test::Compare(comparison, value) => {
                json!({ "range": { path: { bounds(*comparison)[0]: bound(value)? } } })
            }
            Test::In(values) => {
                json!({ "terms": { path: values.iter().map(bound).collect::<Result<Vec<Value>>>()? } })
            }
            Test::Null(true) => json!({ "bool": { "must_not": exists } }),
            Test::Null(false) => exists,
            Test::Not(inner) => {
                json!({ "bool": { "filter": exists, "must_not": self.test(field, inner)? } })
            }
            Test::All(all) => json!({ "bool": { "filter": each(all)? } }),
            Test::Any(any) => any_of(each(any)?),
            Test::Glob(glob) => {
                json!({ "wildcard": { path: { "value": glob.replace('\\', r"\\") } } })
            }
            Test::Matches(pattern) => {
                let open = |is_anchored: bool| if is_anchored { "" } else { ".*" };
                let regex = [
                    open(pattern.at_start()),
                    &pattern.regex(String::from),
                    open(pattern.at_end()),
                ]
                .concat();
                if regex.encode_utf16().count() > LONGEST_REGEX {
                    let message = format!(
                        "the text to look for in {} is too long for the search engine",
                        quoted(field.name())
                    );
                    return Err(Error::new(ErrorKind::InvalidRequest, message));
                }
                json!({ "regexp": { path: { "value": regex, "flags": "NONE" } } })
            }
            _ => {
                return Err(
                    Condition::Field(field.name().into(), test.clone()).unsupported("a search")
                );
            }
        })
    }

    fn bound(&self, field: &FieldInfo, value: &list::Value) -> Option<Value> {
        self.0.field_columns[field.index()].bind.as_ref()?(value)
    }

    pub(super) fn facet_body(
        &self,
        mut body: Map<String, Value>,
        query: &FacetQuery,
    ) -> Result<Map<String, Value>> {
        let (field, narrowed) = (query.field(), self.narrowed(&body, query.condition())?);
        let order = json!([{ "_count": "desc" }, { "_key": "asc" }]);
        let mut terms = json!({ "field": field.path(), "size": query.limit(), "shard_size": SHARD_VALUES, "order": order });
        if field.kind().is_date() {
            terms["format"] = TIME_FORMAT.into();
        }
        // Aggregations would count the hits that this leaves out.
        let own = Vec::from_iter(body.remove("post_filter"));
        body.extend([
            ("query".into(), json!({ "bool": { "must": narrowed, "filter": own } })),
            ("aggs".into(), json!({ "values": { "terms": terms }, "nulls": { "missing": { "field": field.path() } } })),
            ("size".into(), 0.into()),
        ]);
        Ok(body)
    }

    pub(super) fn read_facet(
        &self,
        query: &FacetQuery,
        aggregations: &Value,
    ) -> Result<Vec<(list::Value, u64)>> {
        let field = self.0.fields()?.column(query.field().name())?;
        let count = |bucket: &Value| {
            bucket["doc_count"]
                .as_u64()
                .ok_or_else(|| Error::adapter("the reply has no facet"))
        };
        let mut counts = vec![(list::Value::Null, count(&aggregations["nulls"])?)];
        for bucket in aggregations["values"]["buckets"]
            .as_array()
            .into_iter()
            .flatten()
        {
            let key = bucket.get("key_as_string").unwrap_or(&bucket["key"]);
            let text = |json: &Value| json.as_str().map_or_else(|| json.to_string(), String::from);
            let mut choices = field
                .kind()
                .choices()
                .iter()
                .map(|choice| list::Value::from(choice.name()));
            let choice = choices.find(|choice| {
                self.bound(field, choice)
                    .is_some_and(|bound| text(&bound) == text(key))
            });
            let value = choice
                .or_else(|| field.parse_stored(&text(key)))
                .unwrap_or_else(|| text(key).into());
            counts.push((value, count(bucket)?));
        }
        counts.retain(|(_, count)| *count > 0);
        counts.sort_by_key(|(_, count)| Reverse(*count));
        counts.truncate(query.limit() as usize);
        Ok(counts)
    }
}

fn any_of(queries: Vec<Value>) -> Value {
    match queries.is_empty() {
        true => json!({ "match_none": {} }),
        false => json!({ "bool": { "should": queries, "minimum_should_match": 1 } }),
    }
}

fn bounds(comparison: Comparison) -> &'static [&'static str] {
    [&["gte", "lte"][..], &["lt"], &["lte"], &["gt"], &["gte"]][comparison as usize]
}

/// The time is written in full, since `lte` and `gt` round up what is left out.
fn date_range(path: &str, comparison: Comparison, value: &list::Value) -> Value {
    let text = value.to_string().replace(' ', "T");
    let rest = "0000-00-00T00:00:00.000000000"
        .get(text.len()..)
        .unwrap_or("");
    let mut range = json!({ "format": TIME_FORMAT });
    for bound in bounds(comparison) {
        range[bound] = format!("{text}{rest}Z").into();
    }
    json!({ "range": { path: range } })
}
