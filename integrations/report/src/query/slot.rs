//! One line of the builder's form, whose controls together make one name or one condition.
//!
//! Without a script, a form cannot join two controls into one parameter. So it sends the parts of
//! slots, such as `slot[show][0][function]=sum&slot[show][0][field]=Total`.

use super::BY_SUBTOTAL;
use crate::Filter;
use crate::plan::NameResolver;
use crate::sql::SqlAggregate;

/// What the name of each control in a slot starts with.
pub(super) const SLOTTED: &str = "slot[";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SlotList {
    Group,
    Subtotal,
    Show,
    Sort,
    Having,
    Filter,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Slot {
    pub(crate) function: String,
    pub(crate) field: String,
    /// The sign between its field and the `other`.
    pub(crate) arithmetic: String,
    pub(crate) other: String,
    /// It is empty while the list's own is chosen.
    pub(crate) operator: String,
    pub(crate) value: String,
    pub(crate) descends: bool,
    /// A group has subtotals, or the order goes by them.
    pub(crate) subtotal: bool,
}

/// The part of a slot that is to be filled in, and the word that asks for it.
pub(super) type Missing = (&'static str, &'static str);

impl SlotList {
    /// Each with its name in a control's, and the word for its legend.
    pub(super) const ALL: [(Self, &str, &str); 6] = [
        (Self::Group, "group", "group_by"),
        (Self::Subtotal, "subtotal", "subtotal"),
        (Self::Show, "show", "show"),
        (Self::Sort, "sort", "order_by"),
        (Self::Having, "having", "having"),
        (Self::Filter, "filter", "another_filter"),
    ];

    pub(crate) fn legend(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub(crate) fn control(self, at: usize, part: &str) -> String {
        format!("{SLOTTED}{}][{at}][{part}]", Self::ALL[self as usize].1)
    }

    /// The list, index and part that a control's name says.
    pub(super) fn of_control(name: &str) -> Option<(Self, u32, &str)> {
        let (list, rest) = name
            .strip_prefix(SLOTTED)?
            .strip_suffix(']')?
            .split_once("][")?;
        let (at, part) = rest.split_once("][")?;
        Some((
            Self::ALL.iter().find(|(_, known, _)| *known == list)?.0,
            at.parse().ok()?,
            part,
        ))
    }

    /// The operator of a slot that nobody has touched.
    pub(crate) fn operator(self) -> &'static str {
        if self == Self::Having { "gt" } else { "eq" }
    }
}

impl Slot {
    pub(super) fn set(&mut self, list: SlotList, part: &str, value: String) {
        match part {
            _ if value.trim().is_empty() => {}
            "function" => self.function = value,
            "field" => self.field = value,
            "arithmetic" => self.arithmetic = value,
            "other" => self.other = value,
            "operator" if value != list.operator() => self.operator = value,
            "value" => self.value = value,
            "direction" => self.descends = true,
            "subtotal" => self.subtotal = true,
            _ => {}
        }
    }

    /// A name, in as many parts as the list has controls for.
    pub(super) fn of_name(names: NameResolver<'_>, list: SlotList, name: &str) -> Self {
        let (mut slot, mut rest) = (Self::default(), name);
        let is_field = |name: &str| names.shape.field(name).is_some();
        if let Some(figure) = rest
            .strip_prefix(BY_SUBTOTAL)
            .filter(|_| list == SlotList::Sort && !is_field(rest))
        {
            (slot.subtotal, rest) = (true, figure);
        }
        if matches!(list, SlotList::Show | SlotList::Sort | SlotList::Having) {
            (slot.function, rest) = match rest.split_once(':') {
                Some((function, field))
                    if SqlAggregate::named(function).is_some() && !is_field(rest) =>
                {
                    (function.into(), field)
                }
                _ if rest == "count" => (rest.into(), ""),
                _ => (String::new(), rest),
            };
        }
        if let Some((one, arithmetic, other)) =
            names.operands(rest).filter(|_| list == SlotList::Show)
        {
            (rest, slot.arithmetic, slot.other) = (one, arithmetic.sign().into(), other.into());
        }
        Self {
            field: rest.into(),
            ..slot
        }
    }

    /// With the condition that a parameter has.
    pub(super) fn testing(mut self, list: SlotList, operator: &str, values: &[String]) -> Self {
        self.set(list, "operator", operator.into());
        let quoted = |value: &String| match self.takes_list()
            && (value.contains([',', '"']) || value.trim() != value)
        {
            true => format!("\"{}\"", value.replace('"', "\"\"")),
            false => value.clone(),
        };
        self.value = Vec::from_iter(values.iter().map(quoted)).join(", ");
        self
    }

    pub(crate) fn is_blank(&self) -> bool {
        *self == Self::default()
    }

    /// Its name in a URL, such as `sum:Price*Quantity`.
    pub(super) fn name(&self) -> Result<String, Missing> {
        let Self {
            function,
            field,
            arithmetic,
            other,
            ..
        } = self;
        let colon = if function.is_empty() { "" } else { ":" };
        match (field.is_empty(), arithmetic.is_empty(), other.is_empty()) {
            (true, true, true) if function == "count" => Ok(function.clone()),
            (true, ..) => Err(("field", "no_field")),
            (_, false, true) => Err(("other", "no_field")),
            (_, true, false) => Err(("arithmetic", "no_sign")),
            _ => Ok(format!("{function}{colon}{field}{arithmetic}{other}")),
        }
    }

    /// Its name in `sort`, without the direction.
    pub(super) fn sorted_name(&self) -> Result<String, Missing> {
        Ok(format!(
            "{}{}",
            if self.subtotal { BY_SUBTOTAL } else { "" },
            self.name()?
        ))
    }

    pub(crate) fn operator_in(&self, list: SlotList) -> &str {
        if self.operator.is_empty() {
            list.operator()
        } else {
            &self.operator
        }
    }

    fn takes_list(&self) -> bool {
        [Filter::In.name(), Filter::NotIn.name()].contains(&&*self.operator)
    }

    /// "Is empty" needs no value, and "one of" has commas between its own.
    pub(super) fn values(&self) -> Result<Vec<String>, Missing> {
        let values = match self.value.is_empty() {
            true => Vec::from_iter((self.operator == Filter::Null.name()).then(|| "true".into())),
            false if self.takes_list() => split(&self.value),
            false => vec![self.value.clone()],
        };
        if values.is_empty() {
            Err(("value", "no_value"))
        } else {
            Ok(values)
        }
    }
}

/// A value that has a comma stands in quotes, as in CSV.
fn split(list: &str) -> Vec<String> {
    let (mut values, mut pieces) = (Vec::new(), list.split(','));
    while let Some(piece) = pieces.next() {
        let mut value = piece.trim_start().to_owned();
        while value.starts_with('"') && value.matches('"').count() % 2 == 1 {
            let Some(piece) = pieces.next() else { break };
            value = format!("{value},{piece}");
        }
        let quoted = value
            .trim_end()
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        values.push(quoted.map_or(value.trim_end().into(), |inside| {
            inside.replace("\"\"", "\"")
        }));
    }
    values.retain(|value| !value.trim().is_empty());
    values
}
