//! Turns what the builder's form sends into a report's own parameters.
//!
//! Without a script, a form cannot join two controls into one parameter. So it sends slots, such as
//! `slot[show][0][function]=sum&slot[show][0][field]=Total`, and is redirected.

use std::collections::BTreeMap;

use crate::address::Address;

/// What the name of each control in a slot starts with.
pub(crate) const SLOTTED: &str = "slot[";

type Slot = BTreeMap<String, String>;

/// The URL to keep, if this one is from the form.
pub(crate) fn plain_address(address: &Address) -> Option<Address> {
    let mut slots: BTreeMap<(String, u32), Slot> = BTreeMap::new();
    let mut others: Vec<(String, String)> = Vec::new();
    for (name, value) in address.pairs() {
        let path = name
            .strip_prefix(SLOTTED)
            .map(|path| Vec::from_iter(path.trim_end_matches(']').split("][")));
        match path.as_deref() {
            Some([list, at, part]) => drop(
                slots
                    .entry((list.to_string(), at.parse().unwrap_or(0)))
                    .or_default()
                    .insert(part.to_string(), value),
            ),
            Some(_) => {}
            None => others.extend((!value.trim().is_empty()).then_some((name, value))),
        }
    }
    if slots.is_empty() {
        return None;
    }
    let part = |slot: &Slot, part: &str| slot.get(part).cloned().unwrap_or_default();
    let of = |list: &'static str| {
        slots
            .iter()
            .filter(move |((name, _), _)| name == list)
            .map(|(_, slot)| slot)
    };
    let name = |slot: &Slot| match (part(slot, "function"), part(slot, "field")) {
        (function, field) if field.is_empty() => {
            Some(function).filter(|function| function == "count")
        }
        (function, field) if function.is_empty() => Some(field),
        (function, field) => Some(format!("{function}:{field}")),
    };
    let mut plain = address.bare();
    let subtotalled = of("group").filter(|slot| !part(slot, "subtotal").is_empty());
    let lists: [(&str, Vec<String>); 4] = [
        ("group", of("group").filter_map(name).collect()),
        ("show", of("show").filter_map(name).collect()),
        (
            "subtotal",
            subtotalled.chain(of("subtotal")).filter_map(name).collect(),
        ),
        (
            "sort",
            of("sort")
                .filter_map(|slot| Some(part(slot, "direction") + &name(slot)?))
                .collect(),
        ),
    ];
    for (parameter, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
        plain = plain.and(parameter, &names.join(","));
    }
    for (list, key) in [
        ("filter", address.scheme().filter_key()),
        ("having", "having"),
    ] {
        for (slot, name) in of(list).filter_map(|slot| Some((slot, name(slot)?))) {
            let (operator, value) = (part(slot, "operator"), part(slot, "value"));
            if !value.trim().is_empty() {
                plain = plain.and(&format!("{key}[{name}][{operator}]"), &value);
            }
        }
    }
    Some(
        others
            .iter()
            .fold(plain, |plain, (name, value)| plain.and(name, value)),
    )
}
