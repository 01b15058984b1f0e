//! The rules that every source of a list keeps: its filters, search and facets agree with those in memory.

use std::borrow::Borrow;
use std::fmt::Debug;

use super::{CheckResult, compare, during};
use crate::adapter::{AnyAdapter, Asynchronous, Synchronous, poll_once};
use crate::list::{
    Condition, FacetQuery, FieldInfo, FieldReaders, Operator, Test, Value, ValueKind,
};
use crate::sort::Seek;
use crate::{Adapter, AsyncAdapter, Error, ErrorKind, Result, Window};

/// Checks that a list's source applies each declared operator, a search and each facet as the model in memory does.
///
/// `make` gives a fresh source over a few dozen items, with some nulls. `values` reads their fields: it is
/// `List::shared()` for a derived list. Texts are not checked for their order, which is the source's own, and no two
/// should differ only in case or accents.
pub fn check_list<A, Row>(mut make: impl FnMut() -> A, values: &FieldReaders<Row>) -> Result<()>
where
    A: Adapter<Item: Borrow<Row> + PartialEq + Debug>,
{
    poll_once(check(async || Synchronous(make()), values))
}

/// [`check_list`], for an async source.
pub async fn check_async_list<A, Row>(
    mut make: impl AsyncFnMut() -> A,
    values: &FieldReaders<Row>,
) -> Result<()>
where
    A: AsyncAdapter<Item: Borrow<Row> + PartialEq + Debug>,
{
    check(async || Asynchronous(make().await), values).await
}

/// The most items that are read.
const MOST: u64 = 5000;

fn all() -> Window {
    Window::new(0, MOST)
}

struct Model<'a, Item, Row> {
    items: Vec<Item>,
    values: &'a FieldReaders<Row>,
}

async fn check<S, Row>(mut make: impl AsyncFnMut() -> S, values: &FieldReaders<Row>) -> Result<()>
where
    S: AnyAdapter<Item: Borrow<Row> + PartialEq + Debug>,
{
    let mut source = make().await;
    let order = source.choose_order(None).await?;
    let items = source.fetch(all()).await?;
    drop(source);
    let checks = async {
        if order.is_none_or(|order| order.keys().fields() != Some(values.fields())) {
            return Err("its order is not of this list's sort keys".into());
        }
        if items.is_empty() || items.len() as u64 == MOST {
            return Err(format!(
                "it must have at least one item, and fewer than {MOST}"
            ));
        }
        let (model, mut earlier) = (Model { items, values }, None);
        for field in values.fields().iter().filter(|field| !field.is_custom()) {
            for (what, condition) in model.conditions(field) {
                during(&what, model.narrowing(&mut make().await, &condition)).await?;
                // Each kind of join once for each field, and not for each test.
                if what.contains("[eq]") {
                    let other = earlier
                        .replace(condition.clone())
                        .unwrap_or(Condition::All(Vec::new()));
                    let joined = (!condition.clone())
                        .and(condition.or(other))
                        .or(Condition::Any(Vec::new()));
                    during(
                        format!("{joined:?}"),
                        model.narrowing(&mut make().await, &joined),
                    )
                    .await?;
                }
            }
        }
        for field in values.fields().iter().filter(|field| field.is_facet()) {
            for condition in [None, earlier.clone().map(|condition| !condition)] {
                let query = FacetQuery::new(field, condition);
                during(
                    format!("facet={}", field.name()),
                    model.facet(&mut make().await, &query),
                )
                .await?;
            }
        }
        Ok(())
    };
    let verdict: CheckResult = checks.await;
    verdict.map_err(|fault| Error::new(ErrorKind::Adapter, fault))
}

fn failed(error: Error) -> String {
    format!("it failed: {error}")
}

impl<Item: Borrow<Row> + PartialEq + Debug, Row> Model<'_, Item, Row> {
    fn value(&self, item: &Item, field: &FieldInfo) -> Value {
        self.values.get(item.borrow(), field.name())
    }

    /// Each operator of a field, with values that its items have.
    fn conditions(&self, field: &FieldInfo) -> Vec<(String, Condition)> {
        let mut texts = Vec::from_iter(
            self.items
                .iter()
                .map(|item| self.value(item, field).to_string()),
        );
        texts.retain(|text| !text.trim().is_empty());
        let mut texts = Vec::from_iter(
            texts
                .chunks(texts.len().div_ceil(3).max(1))
                .map(|run| run[0].clone()),
        );
        if field.kind() == ValueKind::Timestamp {
            texts.extend(
                texts
                    .first()
                    .and_then(|time| time.get(..10))
                    .map(String::from),
            );
        }
        let is_text = field.kind() == ValueKind::Text;
        let searched = field.is_searchable().then_some(&Operator::Contains);
        let asked = field
            .operators()
            .iter()
            .chain(searched)
            .flat_map(|&operator| {
                let each = |change: fn(&str) -> String| {
                    Vec::from_iter(texts.iter().map(|text| vec![change(text)]))
                };
                let lists = match operator {
                    Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge if is_text => {
                        Vec::new()
                    }
                    Operator::Null => vec![vec!["true".into()], vec!["false".into()]],
                    Operator::In | Operator::NotIn => vec![texts.clone()],
                    Operator::Contains => {
                        let marks = ["%", "_", "\\", ".", "*", "?", "[", "'", "$"]
                            .map(|mark| vec![mark.to_owned()]);
                        [
                            each(|text| {
                                text.chars()
                                    .skip(1)
                                    .take(3)
                                    .collect::<String>()
                                    .to_uppercase()
                            }),
                            marks.into(),
                        ]
                        .concat()
                    }
                    Operator::StartsWith => {
                        each(|text| text.chars().take(2).collect::<String>().to_lowercase())
                    }
                    Operator::EndsWith => each(|text| {
                        text.chars()
                            .last()
                            .into_iter()
                            .flat_map(char::to_uppercase)
                            .collect()
                    }),
                    Operator::Glob => each(|text| {
                        format!("?{}*", String::from_iter(text.chars().skip(1).take(2)))
                    }),
                    _ => each(str::to_owned),
                };
                lists.into_iter().filter_map(move |texts| {
                    let test = Test::parse(field.kind(), operator, &texts).ok()?;
                    let what = format!(
                        "filter[{}][{}]={}",
                        field.name(),
                        operator.name(),
                        texts.join(", ")
                    );
                    Some((what, Condition::Field(field.name().into(), test)))
                })
            });
        asked.collect()
    }

    fn kept(&self, condition: Option<&Condition>) -> Vec<&Item> {
        let fields = self.values.fields();
        let holds = |item: &&Item| {
            let field = |index: usize| fields.iter().find(|field| field.index() == index);
            let read =
                |index: usize| field(index).map_or(Value::Null, |field| self.value(item, field));
            condition
                .is_none_or(|condition| condition.holds(fields, &read, &|_| None).unwrap_or(false))
        };
        self.items.iter().filter(holds).collect()
    }

    async fn narrowing<S: AnyAdapter<Item = Item>>(
        &self,
        source: &mut S,
        condition: &Condition,
    ) -> CheckResult {
        let (expected, order) = (
            self.kept(Some(condition)),
            source.choose_order(None).await.map_err(failed)?,
        );
        source.narrow(condition).await.map_err(failed)?;
        compare(
            &Vec::from_iter(&source.fetch(all()).await.map_err(failed)?),
            &expected,
            0,
        )?;
        let total = source.exact_len().or(source.total().await.map_err(failed)?);
        if let Some(total) = total.filter(|total| *total != expected.len() as u64) {
            return Err(format!(
                "it counted {total} items, but there are {}",
                expected.len()
            ));
        }
        let order = order.ok_or("it has no order")?;
        let first = source
            .seek(&Seek::new(&order, None, Window::new(0, 1)))
            .await
            .map_err(failed)?;
        if let Some((_, key)) = first.into_items().pop() {
            let rest = source
                .seek(&Seek::new(&order, Some(key), all()))
                .await
                .map_err(failed)?
                .into_items();
            let rest = Vec::from_iter(rest.iter().map(|(item, _)| item));
            compare(&rest, expected.get(1..).unwrap_or_default(), 1)
                .map_err(|fault| format!("seeking, {fault}"))?;
        }
        source.choose_order(None).await.map_err(failed)?;
        let again = source.fetch(all()).await.map_err(failed)?;
        compare(&again, &self.items, 0)
            .map_err(|fault| format!("after the next choose_order, {fault}"))
    }

    async fn facet<S: AnyAdapter<Item = Item>>(
        &self,
        source: &mut S,
        query: &FacetQuery,
    ) -> CheckResult {
        source.choose_order(None).await.map_err(failed)?;
        source
            .narrow(&Condition::Any(Vec::new()))
            .await
            .map_err(failed)?;
        let got = source.count_facet(query).await.map_err(failed)?;
        let all = Vec::from_iter(
            self.kept(query.condition())
                .iter()
                .map(|item| self.value(item, query.field())),
        );
        // Among values that are as common, the order is the source's own.
        let is_true = |(value, count): &(Value, u64)| {
            all.iter()
                .filter(|each| each.compare(value).is_eq())
                .count() as u64
                == *count
        };
        let expected = query.tally(all.clone());
        match got.iter().all(is_true)
            && got
                .iter()
                .map(|(_, count)| count)
                .eq(expected.iter().map(|(_, count)| count))
        {
            true => Ok(()),
            false => Err(format!("it gave {got:?}, not {expected:?}")),
        }
    }
}
