//! A query's own binds, and the text of their values.

use std::any::{Any, type_name};
use std::cell::Cell;
use std::fmt::Debug;

use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::{Arguments, Database, Encode, Type};

use super::backend::ReusableArgument;
use crate::bind_text::{NULL, of_bytes, of_postgres_array};

pub(super) type BoxedArgument<'a, DB> = Box<dyn ReusableArgument<DB> + 'a>;

/// The parts of the names of types whose `Debug` text is their value.
const PLAIN: &str = "bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 str alloc::string::String alloc::vec::Vec core::option::Option";

/// One value, which can be bound again and again.
pub(super) struct OwnBind<'a, DB> {
    pub(super) value: BoxedArgument<'a, DB>,
    pub(super) text: String,
    /// What cursors of the first release are bound to.
    pub(super) debug: String,
}

impl<'a, DB: Database> OwnBind<'a, DB> {
    pub(super) fn new<V>(value: V) -> Self
    where
        V: for<'q> Encode<'q, DB> + Type<DB> + Debug + Send + Sync + 'a,
    {
        let debug = format!("{value:?}");
        let mut parts = type_name::<V>().split(['&', '<', '>', '[', ']']);
        let is_plain =
            parts.all(|part| part.is_empty() || PLAIN.split(' ').any(|plain| plain == part));
        let encoded = if is_plain { None } else { encoded_text(&value) };
        Self {
            text: encoded.unwrap_or_else(|| debug.clone()),
            debug,
            value: Box::new(value),
        }
    }
}

/// The binds of a query that sqlx has built. They come only all together, as the start of a statement's.
pub(super) struct BuiltBinds<'a, DB: Database> {
    pub(super) len: usize,
    /// The `Debug` text of their encoded bytes.
    pub(super) text: String,
    /// A value that sqlx could not encode is an error here, as it would be when run.
    pub(super) copy: Box<dyn Fn() -> Result<DB::Arguments, String> + Send + Sync + 'a>,
}

impl<'a, DB: Database<Arguments: Clone + Debug + Sync>> BuiltBinds<'a, DB> {
    pub(super) fn new(taken: Result<Option<DB::Arguments>, BoxDynError>) -> Self {
        let arguments = (taken.map(Option::unwrap_or_default))
            .map_err(|error| format!("a bind could not be encoded: {error}"));
        Self {
            len: arguments.as_ref().map_or(0, Arguments::len),
            text: format!("{arguments:?}"),
            copy: Box::new(move || arguments.clone()),
        }
    }
}

/// sqlx shows a value's bytes only to the `Encode` that writes them.
struct Probe<'a, V>(&'a V, &'a Cell<Option<String>>);

impl<DB: Database, V: Type<DB>> Type<DB> for Probe<'_, V> {
    fn type_info() -> DB::TypeInfo {
        V::type_info()
    }
}

impl<'q, DB: Database, V: Encode<'q, DB>> Encode<'q, DB> for Probe<'_, V> {
    fn encode_by_ref(&self, buffer: &mut DB::ArgumentBuffer) -> Result<IsNull, BoxDynError> {
        let is_null = self.0.encode_by_ref(buffer)?;
        self.1.set(match is_null {
            IsNull::Yes => Some(NULL.into()),
            IsNull::No => buffer_text(buffer),
        });
        Ok(is_null)
    }
}

/// `None` for a database that is not known here, or a value that will fail when it is bound.
fn encoded_text<DB: Database, V: for<'q> Encode<'q, DB> + Type<DB>>(value: &V) -> Option<String> {
    let text = Cell::new(None);
    DB::Arguments::default().add(Probe(value, &text)).ok()?;
    text.into_inner()
}

/// The one value in a buffer.
#[allow(dead_code, unused_imports, reason = "the user chooses sqlx's drivers")]
fn buffer_text(buffer: &dyn Any) -> Option<String> {
    // We cannot tell which of sqlx's drivers are on. Those that are hide these modules, by the import below.
    mod postgres {
        pub(super) type PgArgumentBuffer = Box<Vec<u8>>;
    }
    mod sqlite {
        pub(super) type SqliteArgumentsBuffer = ();
    }
    {
        use sqlx::*;

        if let Some(buffer) = buffer.downcast_ref::<postgres::PgArgumentBuffer>() {
            // Its length comes first.
            let bytes = buffer.get(4..)?;
            return Some(of_postgres_array(bytes).unwrap_or_else(|| of_bytes(bytes)));
        }
        if let Some(values) = buffer.downcast_ref::<sqlite::SqliteArgumentsBuffer>() {
            return Some(format!("{values:?}"));
        }
    }
    // MySQL's JSON starts with its length, whose bytes could pass for brackets.
    let bytes = buffer.downcast_ref::<Vec<u8>>()?;
    Some(match bytes.split_first_chunk::<9>() {
        Some(([0xfe, len @ ..], rest)) if u64::from_le_bytes(*len) == rest.len() as u64 => {
            of_bytes(rest)
        }
        _ => of_bytes(bytes),
    })
}
