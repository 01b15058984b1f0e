//! The search box and the filter form. A filter that has no control is kept as a hidden input.

use std::fmt::{self, Write};

use pagerkit_core::Form;
use pagerkit_core::list::{
    ActiveFilter, FieldInfo, FilterParameter, Listing, Operator, Value, ValueKind,
};

use crate::escape::Escaped;
use crate::widget::{RenderContext, hidden_inputs};
use crate::words::Placeholder;
use crate::{Element, Message};

/// With more choices than this, a field has a drop-down and not checkboxes.
const MOST_CHECKBOXES: usize = 8;

/// One input, or one group of checkboxes.
struct Control<'a> {
    field: &'a FieldInfo,
    operator: Operator,
    name: String,
    /// The filter whose value it shows.
    filter: Option<&'a ActiveFilter>,
}

/// The operators that a field's controls stand for.
fn operators_of(field: &FieldInfo, filters: &[ActiveFilter]) -> Vec<Operator> {
    use Operator::{Contains, Eq, Ge, Gt, In, Le, Lt, StartsWith};

    let first_of = |wanted: &[Operator]| {
        wanted
            .iter()
            .copied()
            .find(|operator| field.operators().contains(operator))
    };
    let has_several = filters
        .iter()
        .any(|filter| filter.field() == field.name() && filter.operator() == Some(In));
    let best = match field.kind() {
        ValueKind::Choice(choices) if choices.len() <= MOST_CHECKBOXES || has_several => {
            vec![first_of(&[In])]
        }
        ValueKind::Text => vec![first_of(&[Contains, StartsWith])],
        kind if kind.is_number() || kind.is_date() => {
            vec![first_of(&[Ge, Gt]), first_of(&[Le, Lt])]
        }
        _ => Vec::new(),
    };
    let best = Vec::from_iter(best.into_iter().flatten());
    match best.is_empty() {
        true => Vec::from_iter(first_of(&[Eq]).or(field.operators().first().copied())),
        false => best,
    }
}

impl Control<'_> {
    fn has_checkboxes(&self) -> bool {
        self.operator.takes_list() && !self.field.kind().choices().is_empty()
    }

    /// A facet's link chooses one value by `eq`, which is the same as by `in`.
    fn can_show(&self, filter: &ActiveFilter) -> bool {
        let is_same = filter.operator() == Some(self.operator)
            || (self.operator == Operator::In && filter.operator() == Some(Operator::Eq));
        (is_same || self.shows_the_rest_of(filter))
            && filter.field() == self.field.name()
            && (self.has_checkboxes() || filter.texts().len() == 1)
    }

    /// Checkboxes show "not these" by ticking the others, so that ticking one more does not contradict it.
    fn shows_the_rest_of(&self, filter: &ActiveFilter) -> bool {
        self.operator == Operator::In
            && self.has_checkboxes()
            && matches!(filter.operator(), Some(Operator::Ne | Operator::NotIn))
    }

    fn text(&self) -> &str {
        self.filter.map_or("", |filter| &filter.texts()[0])
    }

    fn values(&self) -> &[Value] {
        self.filter
            .and_then(|filter| filter.values().ok())
            .unwrap_or_default()
    }

    fn is_refused(&self) -> bool {
        self.filter.is_some_and(|filter| filter.values().is_err())
    }

    fn kind(&self) -> ValueKind {
        if self.operator == Operator::Null {
            ValueKind::Bool
        } else {
            self.field.kind()
        }
    }
}

impl RenderContext<'_> {
    pub(super) fn search_form(&self, out: &mut String, listing: Listing<'_>) -> fmt::Result {
        if !listing.fields().has_search() {
            return Ok(());
        }
        let (key, is_refused) = (
            self.page.pager().url_scheme().search_key(),
            listing.search_refusal().is_some(),
        );
        let (id, form) = (self.id("search box"), listing.form(|_| true, false));
        self.open_form(out, Element::Controls, &form)?;
        out.write_str(r#" role="search">"#)?;
        hidden_inputs(out, form.hidden())?;
        self.open_control(out, "<input", Element::Control, (&id, key), is_refused)?;
        self.spoken_name(out, Message::Search, &[])?;
        write!(
            out,
            r#" type="search" value="{}"> "#,
            Escaped(listing.search())
        )?;
        self.submit(out, Message::Search, &self.id("search button"))?;
        if is_refused {
            self.error(out, &id, Message::BadSearch, &[])?;
        }
        out.write_str("</form>")
    }

    pub(super) fn filter_form(&self, out: &mut String, listing: Listing<'_>) -> fmt::Result {
        let (key, filters) = (
            self.page.pager().url_scheme().filter_key(),
            listing.filters(),
        );
        let controls = listing
            .fields()
            .iter()
            // People never see a hidden key, so its filter is for programs.
            .filter(|field| field.is_filter() && (field.is_shown() || !field.is_unique()))
            .flat_map(|field| {
                operators_of(field, filters)
                    .into_iter()
                    .map(move |operator| {
                        let name = FilterParameter::name_for(key, field.name(), operator);
                        let control = Control {
                            field,
                            operator,
                            name,
                            filter: None,
                        };
                        let filter = filters.iter().find(|filter| control.can_show(filter));
                        Control { filter, ..control }
                    })
            });
        let controls = Vec::from_iter(controls);
        let is_shown = |filter: &ActiveFilter| {
            controls
                .iter()
                .any(|control| control.filter.is_some_and(|own| std::ptr::eq(own, filter)))
        };
        let lost = Vec::from_iter(
            filters
                .iter()
                .filter(|filter| filter.values().is_err() && !is_shown(filter)),
        );
        if controls.is_empty() && lost.is_empty() {
            return Ok(());
        }
        let form = listing.form(|filter| !is_shown(filter), true);
        self.open_form(out, Element::FilterForm, &form)?;
        self.spoken_name(out, Message::Filters, &[])?;
        out.write_str(">")?;
        hidden_inputs(out, form.hidden())?;
        for (at, filter) in lost.iter().enumerate() {
            self.error(
                out,
                &self.id(&format!("refused {at}")),
                Message::BadFilter,
                &[Placeholder::Text("filter", filter.parameter())],
            )?;
        }
        for own in controls.chunk_by(|one, next| one.field.name() == next.field.name()) {
            self.fieldset(out, own)?;
        }
        self.submit(out, Message::Apply, &self.id("apply button"))?;
        out.write_str("</form>")
    }

    fn fieldset(&self, out: &mut String, controls: &[Control<'_>]) -> fmt::Result {
        let label = self.field_label(controls[0].field);
        self.open(out, "<fieldset", Element::Field)?;
        self.open(out, "><legend", Element::FieldLabel)?;
        write!(out, ">{}</legend>", Escaped(label))?;
        self.open(out, "<div", Element::Choices)?;
        out.write_str(">")?;
        for control in controls {
            match control.has_checkboxes() {
                true => self.checkboxes(out, control)?,
                false => self.labelled(out, control, label)?,
            }
        }
        out.write_str("</div>")?;
        for control in controls.iter().filter(|control| control.is_refused()) {
            let message = match control.kind() {
                // It is of the right kind, but out of range or too long.
                kind if kind.parse(control.text()).is_ok() => Message::BadValue,
                ValueKind::Integer => Message::NeedsWholeNumber,
                kind if kind.is_number() => Message::NeedsNumber,
                kind if kind.is_date() => Message::NeedsDate,
                _ => Message::BadValue,
            };
            self.error(out, &self.control_id(control), message, &[])?;
        }
        out.write_str("</fieldset>")
    }

    /// An input or a drop-down, after the word for its operator if that is not the plain one.
    fn labelled(&self, out: &mut String, control: &Control<'_>, label: &str) -> fmt::Result {
        let word = match control.operator {
            Operator::Ge => self.words.text(Message::From, &[]),
            Operator::Le => self.words.text(Message::To, &[]),
            Operator::Null => self.words.text(Message::NoValue, &[]),
            Operator::Gt => ">".into(),
            Operator::Lt => "<".into(),
            Operator::Ne | Operator::NotIn => "≠".into(),
            _ => String::new(),
        };
        self.open(out, "<label", Element::Choices)?;
        write!(out, ">{}", Escaped(&word))?;
        let options = if control.is_refused() {
            Vec::new()
        } else {
            options_of(control.kind())
        };
        let (tag, element) = if options.is_empty() {
            ("<input", Element::Control)
        } else {
            ("<select", Element::Select)
        };
        self.open_control(
            out,
            tag,
            element,
            (&self.control_id(control), &control.name),
            control.is_refused(),
        )?;
        write!(
            out,
            r#" aria-label="{}""#,
            Escaped(format!("{label} {word}").trim_end())
        )?;
        if options.is_empty() {
            return write!(
                out,
                r#" {} value="{}"></label>"#,
                input_type(control),
                Escaped(control.text())
            );
        }
        out.write_str(r#"><option value="">"#)?;
        self.say(out, Message::Any, &[])?;
        for option in options {
            let selected = if control.values().contains(&option) {
                " selected"
            } else {
                ""
            };
            let label = self.value_label(control.field, &option);
            write!(
                out,
                r#"</option><option value="{}"{selected}>{}"#,
                Escaped(&option),
                Escaped(label)
            )?;
        }
        out.write_str("</option></select></label>")
    }

    fn checkboxes(&self, out: &mut String, control: &Control<'_>) -> fmt::Result {
        let (id, kind) = (self.control_id(control), control.kind());
        let typed = control.filter.map_or(&[][..], ActiveFilter::texts);
        let chosen = Vec::from_iter(typed.iter().filter_map(|text| kind.parse(text).ok()));
        let is_inverted = control
            .filter
            .is_some_and(|filter| control.shows_the_rest_of(filter));
        out.write_str(if control.operator == Operator::NotIn {
            "≠"
        } else {
            ""
        })?;
        for (at, option) in options_of(kind).iter().enumerate() {
            self.open(out, "<label", Element::Choices)?;
            self.open(out, "><input", Element::Checkbox)?;
            write!(
                out,
                r#" id="{id}-{at}" type="checkbox" name="{}" value="{}""#,
                Escaped(&control.name),
                Escaped(option)
            )?;
            if control.is_refused() {
                write!(out, r#" aria-invalid="true" aria-describedby="{id}-error""#)?;
            }
            let checked = if chosen.contains(option) != is_inverted {
                " checked"
            } else {
                ""
            };
            write!(
                out,
                "{checked}>{}</label>",
                Escaped(self.value_label(control.field, option))
            )?;
        }
        Ok(())
    }

    fn control_id(&self, control: &Control<'_>) -> String {
        format!(
            "{}-{}",
            self.id(control.field.name()),
            control.operator.name()
        )
    }

    fn open_form(&self, out: &mut String, element: Element, form: &Form) -> fmt::Result {
        self.open_outer(out, "<form", element)?;
        write!(out, r#" method="get" action="{}""#, Escaped(form.action()))?;
        self.swap_by_htmx(out, form.action())
    }

    fn open_control(
        &self,
        out: &mut String,
        tag: &str,
        element: Element,
        (id, name): (&str, &str),
        is_refused: bool,
    ) -> fmt::Result {
        self.open(
            out,
            tag,
            if is_refused {
                Element::InvalidControl
            } else {
                element
            },
        )?;
        write!(out, r#" id="{id}" name="{}""#, Escaped(name))?;
        match is_refused {
            true => write!(out, r#" aria-invalid="true" aria-describedby="{id}-error""#),
            false => Ok(()),
        }
    }

    fn submit(&self, out: &mut String, message: Message, id: &str) -> fmt::Result {
        self.open(out, "<button", Element::Button)?;
        write!(out, r#" id="{id}" type="submit">"#)?;
        self.say(out, message, &[])?;
        out.write_str("</button>")
    }

    fn error(
        &self,
        out: &mut String,
        id: &str,
        message: Message,
        arguments: &[Placeholder<'_>],
    ) -> fmt::Result {
        self.open(out, "<p", Element::Error)?;
        write!(out, r#" id="{id}-error" role="alert">"#)?;
        self.say(out, message, arguments)?;
        out.write_str("</p>")
    }
}

fn options_of(kind: ValueKind) -> Vec<Value> {
    match kind {
        ValueKind::Bool => vec![true.into(), false.into()],
        _ => kind
            .choices()
            .iter()
            .map(|choice| choice.name().into())
            .collect(),
    }
}

/// A browser empties a number or a date input whose value it cannot read, so any other value has a text box.
fn input_type(control: &Control<'_>) -> &'static str {
    let text = control.text();
    let is_plain = |kind: ValueKind| {
        text.is_empty()
            || kind
                .parse(text)
                .is_ok_and(|value| value.to_string() == text)
    };
    let is_plain_number = is_plain(ValueKind::Decimal) && !text.ends_with('.');
    match control.kind() {
        _ if control.is_refused() => r#"type="text""#,
        ValueKind::Integer if is_plain_number => r#"type="number""#,
        kind if kind.is_number() && is_plain_number => r#"type="number" step="any""#,
        kind if kind.is_date() && is_plain(ValueKind::Date) => r#"type="date""#,
        _ => r#"type="text""#,
    }
}
