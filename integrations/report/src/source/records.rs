//! An adapter's items as named values.

use std::fmt;
use std::sync::Arc;

use pagerkit_core::{Adapter, AsyncAdapter, Count, Error, Result, Total, Window};
use pollster::block_on;
use serde::de::{MapAccess, Visitor};
use serde::{Deserializer, Serialize};
use serde_json::value::RawValue;

use crate::{Value, misdefined};

/// An item's fields, in their own order.
pub(crate) type Record = Vec<(String, Value)>;

type OpenRecords = Box<dyn Adapter<Item = Record>>;

#[derive(Clone)]
pub(crate) struct Records(pub(super) Arc<dyn Fn() -> Result<OpenRecords> + Send + Sync>);

impl Records {
    pub(crate) fn open(&self) -> Result<OpenRecords> {
        let mut adapter = (self.0)()?;
        adapter.choose_order(None).map(|_| adapter)
    }
}

impl fmt::Debug for Records {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Records")
    }
}

pub(super) struct Serialised<A>(pub(super) A);

impl<A: Adapter<Item: Serialize>> Adapter for Serialised<A> {
    type Item = Record;

    fn fetch(&mut self, window: Window) -> Result<Vec<Record>> {
        self.0.fetch(window)?.iter().map(record).collect()
    }

    fn total(&mut self) -> Result<Option<u64>> {
        self.0.total()
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        self.0.total_for(count)
    }

    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<pagerkit_core::sort::Order>> {
        self.0.choose_order(None)
    }

    fn exact_len(&self) -> Option<u64> {
        self.0.exact_len()
    }

    fn identity(&mut self) -> Result<Option<String>> {
        self.0.identity()
    }
}

/// Waits for each call, so it belongs on a blocking thread.
pub(super) struct BlockOn<A>(pub(super) A);

impl<A: AsyncAdapter> Adapter for BlockOn<A> {
    type Item = A::Item;

    fn fetch(&mut self, window: Window) -> Result<Vec<A::Item>> {
        block_on(self.0.fetch(window))
    }

    fn total(&mut self) -> Result<Option<u64>> {
        block_on(self.0.total())
    }

    fn total_for(&mut self, count: Count) -> Result<Option<Total>> {
        block_on(self.0.total_for(count))
    }

    fn choose_order(&mut self, _: Option<&str>) -> Result<Option<pagerkit_core::sort::Order>> {
        block_on(self.0.choose_order(None))
    }

    fn exact_len(&self) -> Option<u64> {
        self.0.exact_len()
    }

    fn identity(&mut self) -> Result<Option<String>> {
        block_on(self.0.identity())
    }
}

fn record(item: &impl Serialize) -> Result<Record> {
    let json = serde_json::to_string(item).map_err(Error::adapter)?;
    let fields = serde_json::Deserializer::from_str(&json).deserialize_map(Fields);
    fields.map_err(|_| misdefined("a report's items must serialise as structs or maps"))
}

struct Fields;

impl<'de> Visitor<'de> for Fields {
    type Value = Record;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Record, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry::<String, &RawValue>().transpose());
        entries
            .map(|entry| entry.map(|(name, json)| (name, value(json.get()))))
            .collect()
    }
}

/// A list or a map stays as its JSON. Numbers are parsed here, since serde_json can lose a float's last bit.
fn value(json: &str) -> Value {
    match json.parse::<f64>() {
        Ok(number) if json.contains(['.', 'e']) => number.into(),
        Ok(_) => json
            .parse()
            .map_or_else(|_| Value::Decimal(json.into()), Value::Integer),
        Err(_) => serde_json::from_str(json).unwrap_or_else(|_| json.into()),
    }
}
