//! The bytes that a database is sent for a bind, as the text that `QueryText` asks for.

pub(crate) const NULL: &str = "None";

pub(crate) fn of_bytes(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("b\"{}\"", bytes.escape_ascii()),
    }
}

/// A value in PostgreSQL's binary format, whose type has this OID.
pub(crate) fn of_postgres(oid: u32, bytes: &[u8]) -> String {
    const BOOL: u32 = 16;
    const BYTEA: u32 = 17;
    const INT8: u32 = 20;
    const INT2: u32 = 21;
    const INT4: u32 = 23;

    let text = match oid {
        BOOL => Some((bytes != [0]).to_string()),
        INT2 => bytes
            .try_into()
            .ok()
            .map(|bytes| i16::from_be_bytes(bytes).to_string()),
        INT4 => bytes
            .try_into()
            .ok()
            .map(|bytes| i32::from_be_bytes(bytes).to_string()),
        INT8 => bytes
            .try_into()
            .ok()
            .map(|bytes| i64::from_be_bytes(bytes).to_string()),
        BYTEA => None,
        // The OID of an array of the user's own type is not known before it is run.
        _ => of_postgres_array(bytes),
    };
    text.unwrap_or_else(|| of_bytes(bytes))
}

/// `None` unless it is just an array of one dimension: five numbers, and then each element after its length.
pub(crate) fn of_postgres_array(mut bytes: &[u8]) -> Option<String> {
    fn number(bytes: &mut &[u8]) -> Option<u32> {
        bytes
            .split_off(..4)?
            .try_into()
            .ok()
            .map(u32::from_be_bytes)
    }

    let [Some(1), Some(0 | 1), Some(oid), Some(len), Some(1)] =
        [(); 5].map(|()| number(&mut bytes))
    else {
        return None;
    };
    let elements = (0..len).map(|_| match number(&mut bytes)? {
        u32::MAX => Some(NULL.into()),
        size => Some(of_element(oid, bytes.split_off(..size as usize)?)),
    });
    let elements = elements.collect::<Option<Vec<String>>>()?;
    bytes
        .is_empty()
        .then(|| format!("[{}]", elements.join(", ")))
}

/// An element is never an array itself.
fn of_element(oid: u32, bytes: &[u8]) -> String {
    match bytes.len() {
        ..=8 => of_postgres(oid, bytes),
        _ => of_bytes(bytes),
    }
}
