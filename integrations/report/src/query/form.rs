//! The builder's slots as they are filled in, from its form or from a URL, and the URL that they stand for.

use std::collections::BTreeMap;

use pagerkit_core::{Error, Result};

use super::slot::{Missing, SLOTTED};
use super::{QueryFilter, ReportQuery, Slot, SlotList};
use crate::address::Address;
use crate::mistake::Mistake;
use crate::plan::{MOST_SHOWN, NameResolver, target};

/// Any list but that of columns is refused long before it has this many, and the form of that refusal must stay small.
const MOST_SLOTS: usize = 100;

#[derive(Debug, Default)]
pub(crate) struct Draft(BTreeMap<SlotList, Vec<Slot>>);

impl Draft {
    /// What the form has sent, if this URL is from it, and the other parameters that are not blank.
    pub(crate) fn submitted(address: &Address) -> Option<(Self, Address)> {
        let (mut slots, mut rest) = (BTreeMap::<(SlotList, u32), Slot>::new(), address.bare());
        for (name, value) in address.pairs() {
            match SlotList::of_control(&name) {
                Some((list, at, part)) => {
                    slots.entry((list, at)).or_default().set(list, part, value)
                }
                None if name.starts_with(SLOTTED) || value.trim().is_empty() => {}
                None => rest = rest.and(&name, &value),
            }
        }
        let mut draft = Self::default();
        slots
            .into_iter()
            .for_each(|((list, _), slot)| draft.push(list, slot));
        (!draft.0.is_empty()).then_some((draft, rest))
    }

    /// `unoffered` are the filters that have no control of their own.
    pub(crate) fn of(
        names: NameResolver<'_>,
        query: &ReportQuery,
        unoffered: &[&QueryFilter],
    ) -> Self {
        let (mut draft, mut groups, mut shown) =
            (Self::default(), query.group.clone(), query.show.clone());
        // Such a URL groups by what it shows. The form's "list rows" would mean something else.
        if groups.is_empty() && !query.subtotal.is_empty() && names.groups_by_shown(query) {
            (groups, shown) = shown
                .into_iter()
                .partition(|name| query.subtotal.contains(name));
        }
        let of_name = |list: SlotList, name: &str| Slot::of_name(names, list, name);
        for name in &groups {
            draft.push(
                SlotList::Group,
                Slot {
                    subtotal: query.subtotal.contains(name),
                    ..of_name(SlotList::Group, name)
                },
            );
        }
        for name in query.subtotal.iter().filter(|name| !groups.contains(name)) {
            draft.push(SlotList::Subtotal, of_name(SlotList::Subtotal, name));
        }
        shown
            .iter()
            .for_each(|name| draft.push(SlotList::Show, of_name(SlotList::Show, name)));
        for (name, descends) in names.sort_words(&query.sort) {
            draft.push(
                SlotList::Sort,
                Slot {
                    descends,
                    ..of_name(SlotList::Sort, name)
                },
            );
        }
        let having = query.having.iter().map(|asked| (SlotList::Having, asked));
        for (list, asked) in having.chain(unoffered.iter().map(|asked| (SlotList::Filter, *asked)))
        {
            let (name, operator) = target(names, asked);
            draft.push(
                list,
                of_name(list, name).testing(list, operator, asked.parameter.values()),
            );
        }
        draft
    }

    fn push(&mut self, list: SlotList, slot: Slot) {
        self.0.entry(list).or_default().push(slot);
    }

    pub(crate) fn filled(&self, list: SlotList) -> impl Iterator<Item = (usize, &Slot)> {
        self.0
            .get(&list)
            .into_iter()
            .flatten()
            .enumerate()
            .filter(|(_, slot)| !slot.is_blank())
    }

    /// The slots to draw: those that are filled in, where they were, and at least one that is blank.
    pub(crate) fn slots(&self, list: SlotList, least: usize) -> Vec<Slot> {
        let mut slots = self.0.get(&list).cloned().unwrap_or_default();
        let len = self.filled(list).last().map_or(0, |(at, _)| at + 1);
        let most = if list == SlotList::Show {
            MOST_SHOWN + 1
        } else {
            MOST_SLOTS
        };
        slots.resize((len + 1).clamp(least, most), Slot::default());
        slots
    }

    /// The URL to keep. A slot that is half filled in is an error of the control that it lacks.
    pub(crate) fn to_address(&self, rest: &Address) -> Result<Address> {
        use SlotList::{Filter, Group, Having, Show, Sort, Subtotal};

        let groups = self.each(Group, |slot| Ok((slot.name()?, slot.subtotal)))?;
        let (listed, mut shown) = (
            self.each(Subtotal, Slot::name)?,
            self.each(Show, Slot::name)?,
        );
        // Subtotals bring their own column. If it were shown beside a figure, a URL would group by it.
        if groups.is_empty() && self.filled(Show).any(|(_, slot)| !slot.function.is_empty()) {
            shown.retain(|name| !listed.contains(name));
        }
        let subtotalled = groups
            .iter()
            .filter(|(_, has_subtotal)| *has_subtotal)
            .map(|(name, _)| name.clone());
        let signed = |slot: &Slot| {
            Ok(format!(
                "{}{}",
                if slot.descends { "-" } else { "" },
                slot.sorted_name()?
            ))
        };
        let lists: [(&str, Vec<String>); 4] = [
            (
                "group",
                groups.iter().map(|(name, _)| name.clone()).collect(),
            ),
            ("show", shown),
            ("subtotal", subtotalled.chain(listed).collect()),
            (rest.keys().sort, self.each(Sort, signed)?),
        ];
        let mut plain = rest.bare();
        for (parameter, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
            plain = plain.and(parameter, &names.join(","));
        }
        for list in [Filter, Having] {
            for (parameter, values) in self.each(list, |slot| {
                Ok((parameter_of(slot, list, rest)?, slot.values()?))
            })? {
                plain = values
                    .iter()
                    .fold(plain, |plain, value| plain.and(&parameter, value));
            }
        }
        let has = |wanted: &[&str]| rest.pairs().any(|(name, _)| wanted.contains(&&*name));
        if has(&["pivot_value", "pivot_null"]) && !has(&["pivot"]) {
            return Err(missing("pivot", "no_field"));
        }
        Ok(rest
            .pairs()
            .fold(plain, |plain, (name, value)| plain.and(&name, &value)))
    }

    fn each<T>(
        &self,
        list: SlotList,
        read: impl Fn(&Slot) -> Result<T, Missing>,
    ) -> Result<Vec<T>> {
        let read = |(at, slot): (usize, &Slot)| {
            read(slot).map_err(|(part, word)| missing(&list.control(at, part), word))
        };
        self.filled(list).map(read).collect()
    }

    /// The control that a refusal is about, and the word for its part of the form.
    pub(crate) fn locate(
        &self,
        error: &Error,
        address: &Address,
    ) -> Option<(String, &'static str)> {
        let (parameter, mistake) = (error.parameter()?, Mistake::of(error));
        let lists: &[SlotList] = match parameter {
            "group" => &[SlotList::Group],
            "subtotal" => &[SlotList::Subtotal, SlotList::Group],
            "show" => &[SlotList::Show],
            "pivot" | "pivot_value" | "pivot_null" => return Some((parameter.into(), "pivot")),
            "chart" | "limit" | "repeat" | "title" => {
                return Some((parameter.into(), "presentation"));
            }
            _ if parameter == address.keys().sort => &[SlotList::Sort],
            _ if parameter.starts_with("having") => &[SlotList::Having],
            _ if address.is_filter(parameter) => &[SlotList::Filter],
            _ => {
                return SlotList::of_control(parameter)
                    .map(|(list, ..)| (parameter.into(), list.legend()));
            }
        };
        let name = mistake.and_then(|mistake| mistake.name.as_ref());
        let is_meant = |list: SlotList, slot: &Slot| match list {
            SlotList::Having | SlotList::Filter => parameter_of(slot, list, address)
                .is_ok_and(|own| own == parameter || own == format!("{parameter}[eq]")),
            _ => [slot.name(), slot.sorted_name()]
                .iter()
                .flatten()
                .any(|own| Some(own) == name),
        };
        let slots = || {
            lists
                .iter()
                .flat_map(|list| self.filled(*list).map(|(at, slot)| (*list, at, slot)))
        };
        let (list, at, slot) = match slots().find(|(list, _, slot)| is_meant(*list, slot)) {
            None if lists == [SlotList::Filter] => return Some((parameter.into(), "filters")),
            found => found.or_else(|| slots().next())?,
        };
        let part = match mistake.map(|mistake| mistake.word) {
            Some("no_function" | "wrong_function") if list != SlotList::Filter => "function",
            Some("wrong_value") => "value",
            Some("not_numbers") if !slot.other.is_empty() => "other",
            _ => "field",
        };
        Some((list.control(at, part), list.legend()))
    }
}

fn parameter_of(slot: &Slot, list: SlotList, address: &Address) -> Result<String, Missing> {
    let key = if list == SlotList::Filter {
        address.scheme().filter_key()
    } else {
        "having"
    };
    Ok(format!(
        "{key}[{}][{}]",
        slot.name()?,
        slot.operator_in(list)
    ))
}

fn missing(control: &str, word: &'static str) -> Error {
    Mistake::new(word, "it must be filled in").into_error(control)
}
