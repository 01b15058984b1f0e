//! A point in time's id, made short enough for a cursor.
//!
//! An id is base64 of about 80 bytes for each shard, most of them the same for all. So it is stored as a
//! byte that says how it was written, and then its deflated bytes.

use base64::Engine;
use base64::engine::general_purpose::{URL_SAFE, URL_SAFE_NO_PAD};
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use pagerkit_core::{Error, ErrorKind, Result};

const TEXT: u8 = 0;
const PADDED: u8 = 1;
const UNPADDED: u8 = 2;

const LONGEST_ID: usize = 256 << 10;

pub(super) fn pack(id: &str) -> Vec<u8> {
    let (form, bytes) = match (URL_SAFE.decode(id), URL_SAFE_NO_PAD.decode(id)) {
        (Ok(bytes), _) => (PADDED, bytes),
        (_, Ok(bytes)) => (UNPADDED, bytes),
        _ => (TEXT, id.into()),
    };
    [vec![form], compress_to_vec(&bytes, 9)].concat()
}

pub(super) fn unpack(snapshot: &[u8]) -> Result<String> {
    let id = snapshot.split_first().and_then(|(form, deflated)| {
        let bytes = decompress_to_vec_with_limit(deflated, LONGEST_ID).ok()?;
        match *form {
            TEXT => String::from_utf8(bytes).ok(),
            PADDED => Some(URL_SAFE.encode(bytes)),
            UNPADDED => Some(URL_SAFE_NO_PAD.encode(bytes)),
            _ => None,
        }
    });
    id.ok_or_else(|| Error::new(ErrorKind::InvalidCursor, "it names no point in time"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_in_any_form_comes_back_as_it_was() {
        for id in ["", "AAAA", "_-8=", "_-8", "_-9=", "+/8=", "not base64 é"] {
            assert_eq!(unpack(&pack(id)).unwrap(), id);
        }
        let huge = [vec![TEXT], compress_to_vec(&vec![b'a'; LONGEST_ID + 1], 9)].concat();
        for junk in [&[][..], &[9, 3, 0], &[PADDED, 0xff], &huge] {
            assert_eq!(unpack(junk).unwrap_err().kind(), ErrorKind::InvalidCursor);
        }
    }
}
