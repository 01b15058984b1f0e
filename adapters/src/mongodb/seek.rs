//! Keys of documents, and the filter for those after one.
//!
//! A sort orders values across types, but `$gt` and `$lt` match only their operand's type. So the
//! filter also names the types that lie beyond it.

use mongodb::bson::oid::ObjectId;
use mongodb::bson::{Bson, DateTime, Document, Uuid, doc};
use pagerkit_core::message::quoted;
use pagerkit_core::sort::{Key, Order, Term};
use pagerkit_core::{Error, ErrorKind, Result};
use serde_bytes::{ByteBuf, Bytes};

use super::Sort;

/// The server's order of types. A missing field is null, which `$type` would not match.
const TYPES: [&[&str]; 12] = [
    &["minKey", "undefined"],
    &[],
    &["number"],
    &["string", "symbol"],
    &["object"],
    &["binData"],
    &["objectId"],
    &["bool"],
    &["date"],
    &["timestamp"],
    &["regex", "dbPointer", "javascript", "javascriptWithScope"],
    &["maxKey"],
];

const NULL: usize = 1;
const NUMBER: usize = 2;

/// No key nests deeper, and the server would refuse a forged one that did.
const DEEPEST: usize = 16;

/// The value's place in `TYPES`, if a cursor can stand on it.
fn rank(value: &Bson) -> Option<usize> {
    Some(match value {
        Bson::Null => NULL,
        Bson::Int32(_) | Bson::Int64(_) | Bson::Double(_) | Bson::Decimal128(_) => NUMBER,
        Bson::String(_) | Bson::Symbol(_) => 3,
        Bson::Document(_) if depth(value) <= DEEPEST => 4,
        Bson::Binary(_) => 5,
        Bson::ObjectId(_) => 6,
        Bson::Boolean(_) => 7,
        Bson::DateTime(_) => 8,
        Bson::Timestamp(_) => 9,
        _ => return None,
    })
}

fn depth(value: &Bson) -> usize {
    match value {
        Bson::Document(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        Bson::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

fn is_nan(value: &Bson) -> bool {
    match value {
        Bson::Double(number) => number.is_nan(),
        Bson::Decimal128(number) => number.bytes()[15] & 0x7c == 0x7c,
        _ => false,
    }
}

/// Each value is stored as the BSON of a document whose one field has no name.
pub(super) fn key_of(sort: &Sort, order: &Order, document: &Document) -> Result<Key> {
    let mut key = Key::new();
    for term in order.terms() {
        let value = value_at(document, sort.field(term));
        if rank(value).is_none() {
            let (name, kind) = (quoted(term.name()), value.element_type());
            let message = format!(
                "the sort key {name} has a value of the type {kind:?}, on which a cursor cannot stand"
            );
            return Err(Error::new(ErrorKind::Adapter, message));
        }
        push(&mut key, value)?;
    }
    Ok(key)
}

pub(super) fn push(key: &mut Key, value: &Bson) -> Result<()> {
    key.push(Bytes::new(&bytes_of(&doc! { "": value })?))
}

/// The values that a request's text for a term may stand for, the likeliest first. A field has no declared type.
#[cfg_attr(
    not(feature = "list"),
    expect(unused_variables, reason = "only a list declares types")
)]
pub(super) fn meanings(sort: &Sort, key: &Key, at: usize, term: Term<'_>) -> Result<Vec<Bson>> {
    let Some(text) = key.text(at) else {
        return Ok(vec![value_of(key, at)?.0]);
    };
    #[cfg(feature = "list")]
    if let Some(field) = sort
        .0
        .fields()
        .ok()
        .and_then(|fields| fields.get(term.name()))
    {
        return sort.forms(field, &field.value_in(key, at)?);
    }
    let word = text.trim();
    let number = (word.parse().map(Bson::Int64).ok()).or_else(|| {
        word.parse()
            .map(Bson::Double)
            .ok()
            .filter(|value| !is_nan(value))
    });
    let others = [
        ObjectId::parse_str(word).ok().map(Bson::from),
        number,
        DateTime::parse_rfc3339_str(word).ok().map(Bson::from),
        Uuid::parse_str(word).ok().map(Bson::from),
        word.parse().ok().map(Bson::Boolean),
    ];
    Ok(others.into_iter().flatten().chain([text.into()]).collect())
}

/// The filter for documents whose field has a value of the same type.
pub(super) fn of_same_type(field: &str, value: &Bson) -> Document {
    doc! { field: { "$type": TYPES[rank(value).unwrap_or(0)] } }
}

/// Whether two documents have the same value for each of the order's keys.
pub(super) fn ties(sort: &Sort, order: &Order, one: &Document, other: &Document) -> bool {
    let mut fields = order.terms().map(|term| sort.field(term));
    fields.all(|field| value_at(one, field) == value_at(other, field))
}

/// The value at a dotted path, or any array on the way to it.
fn value_at<'a>(document: &'a Document, path: &str) -> &'a Bson {
    let Some((name, rest)) = path.split_once('.') else {
        return document.get(path).unwrap_or(&Bson::Null);
    };
    match document.get(name) {
        Some(Bson::Document(inner)) => value_at(inner, rest),
        Some(array @ Bson::Array(_)) => array,
        _ => &Bson::Null,
    }
}

pub(super) fn bytes_of(document: &Document) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    document.to_writer(&mut bytes).map_err(Error::adapter)?;
    Ok(bytes)
}

fn value_of(key: &Key, term: usize) -> Result<(Bson, usize)> {
    let bytes: ByteBuf = key.get(term)?;
    // The reader reserves what the first four bytes claim.
    let is_whole = bytes.starts_with(&(bytes.len() as u32).to_le_bytes());
    let value = is_whole
        .then(|| Document::from_reader(&bytes[..]).ok()?.remove(""))
        .flatten();
    let ranked = value.and_then(|value| rank(&value).map(|rank| (value, rank)));
    ranked.ok_or_else(|| {
        Error::new(
            ErrorKind::InvalidCursor,
            "it holds a value of the wrong type",
        )
    })
}

/// Values stand only under `$eq`, `$gt` and `$lt`, so a forged one is never an operator.
pub(super) fn after(sort: &Sort, order: &Order, key: &Key) -> Result<Document> {
    let (mut branches, mut ties) = (Vec::new(), Vec::new());
    for (at, term) in order.terms().enumerate().take(key.term_count()) {
        let (field, (value, rank)) = (sort.field(term), value_of(key, at)?);
        let tests = beyond(field, &value, rank, term.descends())
            .into_iter()
            .map(|test| doc! { field: test });
        // With each field's tests in an `$or` of their own, the planner merges ranges of the index.
        let mut branch = ties.clone();
        branch.push(doc! { "$or": Vec::from_iter(tests) });
        branches.push(doc! { "$and": branch });
        ties.push(match value {
            Bson::Null if field.contains('.') => {
                doc! { "$or": Vec::from_iter(nulls(field).map(|test| doc! { field: test })) }
            }
            value => doc! { field: { "$eq": value } },
        });
    }
    Ok(doc! { "$or": branches })
}

/// The filter for documents that equal the key, if its unique part has text for a collation to fold.
pub(super) fn equal_if_text(sort: &Sort, order: &Order, key: &Key) -> Result<Option<Document>> {
    let (mut tests, mut has_text) = (Vec::new(), false);
    for (at, term) in order.terms().enumerate() {
        let (value, _) = value_of(key, at)?;
        has_text |= term.is_unique() && matches!(value, Bson::String(_) | Bson::Document(_));
        tests.push(doc! { sort.field(term): { "$eq": value } });
    }
    Ok(has_text.then(|| doc! { "$and": tests }))
}

/// The filter for the document that has the key's unique values.
pub(super) fn own(sort: &Sort, order: &Order, key: &Key) -> Result<Document> {
    let unique = order
        .terms()
        .enumerate()
        .filter(|(_, term)| term.is_unique());
    let tests =
        unique.map(|(at, term)| {
            let each = meanings(sort, key, at, term)?.into_iter();
            Ok(doc! { "$or": Vec::from_iter(each.map(|value| doc! { sort.field(term): { "$eq": value } })) })
        });
    Ok(doc! { "$and": tests.collect::<Result<Vec<Document>>>()? })
}

/// Tests that between them match all that lies beyond `value`.
fn beyond(field: &str, value: &Bson, rank: usize, descends: bool) -> Vec<Document> {
    let (is_null, is_nan) = (rank == NULL, is_nan(value));
    let types = if descends {
        &TYPES[..rank]
    } else {
        &TYPES[rank + 1..]
    };
    let mut tests = vec![doc! { "$type": types.concat() }];
    // NaN sorts before every other number, but compares with none.
    tests.extend(match descends {
        false if is_nan => Some(doc! { "$gte": f64::NEG_INFINITY }),
        _ if is_null || is_nan => None,
        false => Some(doc! { "$gt": value }),
        true => Some(doc! { "$lt": value }),
    });
    if descends {
        tests.extend((rank == NUMBER && !is_nan).then(|| doc! { "$eq": f64::NAN }));
        tests.extend(nulls(field).filter(|_| !is_null));
        // An empty array sorts before null. To reach it is an error, but to pass it would lose it.
        tests.push(doc! { "$eq": [] });
    }
    tests
}

/// A dotted path through an empty array sorts as null, but does not equal it.
fn nulls(field: &str) -> impl Iterator<Item = Document> {
    let through_array = field.contains('.').then(|| doc! { "$exists": false });
    [doc! { "$eq": Bson::Null }]
        .into_iter()
        .chain(through_array)
}
