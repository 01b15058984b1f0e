//! JSON:API recommends `filter[post]=1,2` for "one of these". All else is the usual grammar.

use pagerkit_core::Result;
use pagerkit_core::list::{FilterReader, Operator, ValueKind};

pub(crate) fn read(reader: &mut FilterReader<'_>) -> Result<()> {
    let parameters = Vec::from_iter(reader.parameters());
    // A comma in a text is part of it.
    let fields = reader
        .fields()
        .iter()
        .filter(|field| field.kind() != ValueKind::Text);
    for field in fields.filter(|field| field.operators().contains(&Operator::In)) {
        let name = format!("{}[{}]", reader.filter_key(), field.name());
        let own = || parameters.iter().filter(|(other, _)| *other == name);
        if own().any(|(_, value)| value.contains(',')) {
            own().for_each(|(_, value)| {
                reader.filter(&name, field.name(), Operator::In, value.split(','))
            });
        }
    }
    Ok(())
}
