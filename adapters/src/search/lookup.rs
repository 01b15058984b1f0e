//! Queries for what `search_after` cannot find: the hit with a unique key, and those beyond a first value.

use pagerkit_core::sort::{Key, Nulls, Order, Seek};
use pagerkit_core::{Error, ErrorKind, Result};
use serde_json::{Value, json};

use super::Sort;

/// No query can test these.
const COMPUTED: [&str; 5] = ["_score", "_doc", "_shard_doc", "_geo_distance", "_script"];

impl Sort {
    pub(super) fn can_look_up(&self, order: &Order) -> bool {
        let mut keys = order.terms().zip(self.declared(order));
        keys.all(|(term, (field, _))| !term.is_unique() || !COMPUTED.contains(&field.as_str()))
    }

    /// The query that stands for a seek's key, if it is such a seek.
    pub(super) fn query_for(&self, seek: &Seek) -> Result<Option<Value>> {
        match seek.after() {
            Some(key) if seek.is_lookup() => self.own(seek.order(), key).map(Some),
            Some(key) if key.text(0).is_some() => self.beyond(seek, key).map(Some),
            _ => Ok(None),
        }
    }

    fn own(&self, order: &Order, key: &Key) -> Result<Value> {
        let keys = order.terms().zip(self.declared(order)).enumerate();
        let tests = keys.filter(|(_, (term, _))| term.is_unique()).map(|(at, (_term, (field, _)))| {
            #[cfg(feature = "list")]
            if let Some(test) = self.compare_text(_term, key, at, pagerkit_core::list::Comparison::Eq)? {
                return Ok(test);
            }
            let value = match key.text(at) {
                Some(text) => Some(text.into()),
                None => serde_json::from_str(&key.get::<String>(at)?).ok().filter(|value: &Value| value.is_string() || value.is_number() || value.is_boolean()),
            };
            let value = value.ok_or_else(|| Error::new(ErrorKind::InvalidCursor, "it holds a value of the wrong type"))?;
            // A text that is no number then matches nothing, and is no failure.
            Ok(json!({ "match": { field: { "query": value, "lenient": true, "operator": "and" } } }))
        });
        Ok(json!({ "bool": { "filter": tests.collect::<Result<Vec<Value>>>()? } }))
    }

    fn beyond(&self, seek: &Seek, key: &Key) -> Result<Value> {
        let order = seek.order();
        let (term, (field, _)) = order
            .terms()
            .zip(self.declared(order))
            .next()
            .expect("an order has a key");
        if COMPUTED.contains(&field.as_str()) {
            let message = format!("a search cannot start from a value of {field}");
            return Err(Error::new(ErrorKind::InvalidRequest, message));
        }
        let bound = if term.descends() { "lt" } else { "gt" };
        let range = json!({ "range": { field: { bound: key.text(0) } } });
        #[cfg(feature = "list")]
        let range = {
            use pagerkit_core::list::Comparison::{Gt, Lt};
            self.compare_text(term, key, 0, if term.descends() { Lt } else { Gt })?
                .unwrap_or(range)
        };
        let missing = json!({ "bool": { "must_not": { "exists": { "field": field } } } });
        let nulls_follow = term
            .nulls()
            .map_or(!seek.is_backward(), |nulls| nulls == Nulls::Last);
        let either = Vec::from_iter([range].into_iter().chain(nulls_follow.then_some(missing)));
        Ok(json!({ "bool": { "should": either, "minimum_should_match": 1 } }))
    }
}
