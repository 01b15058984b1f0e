//! A collation as part of a query's identity. From 3.11, the driver gives it no `Serialize`.

use mongodb::bson::{Bson, Document, doc};
use mongodb::options::Collation;

/// The document that the server is sent. Cursors are bound to it, so it must not change.
pub(super) fn document(collation: &Collation) -> Document {
    let all = doc! {
        "locale": &collation.locale,
        "strength": collation.strength.map(|strength| u32::from(strength) as i32),
        "caseLevel": collation.case_level,
        "caseFirst": collation.case_first.map(|value| value.as_str()),
        "numericOrdering": collation.numeric_ordering,
        "alternate": collation.alternate.map(|value| value.as_str()),
        "maxVariable": collation.max_variable.map(|value| value.as_str()),
        "normalization": collation.normalization,
        "backwards": collation.backwards,
    };
    all.into_iter()
        .filter(|(_, value)| *value != Bson::Null)
        .collect()
}

#[cfg(test)]
mod tests {
    use mongodb::options::{CollationAlternate, CollationStrength};

    use super::*;

    #[test]
    fn it_has_what_is_set_in_the_driver_s_order() {
        let collation = Collation::builder()
            .locale("fr")
            .backwards(false)
            .alternate(CollationAlternate::NonIgnorable)
            .strength(CollationStrength::Secondary);
        let expected = doc! { "locale": "fr", "strength": 2_i32, "alternate": "non-ignorable", "backwards": false };
        assert_eq!(
            Vec::from_iter(document(&collation.build())),
            Vec::from_iter(expected)
        );
    }
}
