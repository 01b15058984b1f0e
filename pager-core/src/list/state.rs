//! What a request asks of a list, once it has been checked against the fields.

use std::fmt::Write;

use super::fields::Declaration;
use super::test::operand_kind;
use super::{
    Condition, Facet, FieldInfo, Fields, FilterExpression, FilterParameter, FilterReader, Operator,
    SearchText, Test, Value, ValueKind, search,
};
use crate::message::{quoted, unknown};
use crate::pager::PagerSettings;
use crate::{Error, Request, Result};

/// A database tries each `*` at each place, so the time grows as a power of their number.
const MOST_STARS: usize = 4;

/// One filter of a page: from the URL, or a default.
#[derive(Debug, Clone)]
pub struct ActiveFilter {
    parameter: String,
    field: String,
    operator: Option<Operator>,
    texts: Vec<String>,
    /// The values and their condition, or why it was refused.
    pub(super) outcome: Result<(Vec<Value>, Condition), String>,
}

impl ActiveFilter {
    pub(super) fn new(declaration: &Declaration, asked: &FilterParameter) -> Self {
        let (name, operator) = asked.field_and_operator(|_| false);
        let known = || {
            declaration
                .fields
                .iter()
                .filter(|field| !field.operators.is_empty())
        };
        let field = known().find(|field| field.name == name);
        let checked = (field.ok_or_else(|| unknown("field", name, known().map(FieldInfo::name))))
            .and_then(|field| Ok((field, Operator::parse(operator, &field.operators)?)));
        Self {
            parameter: asked.name().into(),
            field: name.into(),
            operator: checked.as_ref().ok().map(|(_, operator)| *operator),
            texts: asked.values().into(),
            outcome: checked
                .and_then(|(field, operator)| read(declaration, field, operator, asked.values())),
        }
    }

    /// An expression as one filter, or else the first of its filters that is refused.
    fn of_expression(fields: &Fields, expression: &FilterExpression) -> Self {
        type Join = fn(Vec<Condition>) -> Condition;
        let (word, parts, join): (&str, &[FilterExpression], Join) = match expression {
            FilterExpression::One(filter) => return Self::new(&fields.0, filter),
            FilterExpression::Search { parameter, text } => {
                let found = search_condition(fields, text)
                    .map(|found| found.unwrap_or(Condition::All(Vec::new())));
                return Self::joined(parameter, format!("search{}", text.trim()), found);
            }
            FilterExpression::All(parts) => ("all", parts, Condition::All),
            FilterExpression::Any(parts) => ("any", parts, Condition::Any),
            FilterExpression::Not(inner) => ("not", std::slice::from_ref(inner), |all| {
                !Condition::All(all)
            }),
        };
        let (mut identities, mut conditions) = (Vec::new(), Vec::new());
        for part in parts.iter().map(|part| Self::of_expression(fields, part)) {
            identities.push(part.identity());
            match part.outcome {
                Ok((_, condition)) => conditions.push(condition),
                Err(_) => return part,
            }
        }
        Self::joined(
            "",
            format!("{word}{}", framed(identities)),
            Ok(join(conditions)),
        )
    }

    /// One of no field. Its only value is `identity`, which cursors are bound to.
    fn joined(parameter: &str, identity: String, condition: Result<Condition, String>) -> Self {
        Self {
            parameter: parameter.into(),
            field: String::new(),
            operator: None,
            texts: Vec::new(),
            outcome: condition.map(|condition| (vec![Value::Text(identity)], condition)),
        }
    }

    fn identity(&self) -> String {
        let values = self
            .values()
            .unwrap_or_default()
            .iter()
            .map(Value::to_string);
        let operator = self.operator.map_or("", Operator::name);
        format!("{}]{operator}]{}", self.field, framed(values.collect()))
    }

    /// One that the pager itself sets, whichever operators requests may use.
    #[cfg(feature = "calendar")]
    pub(super) fn own(
        fields: &Fields,
        parameter: &str,
        field: &FieldInfo,
        operator: Operator,
        text: String,
    ) -> Self {
        let texts = vec![text];
        Self {
            parameter: parameter.into(),
            field: field.name.clone(),
            operator: Some(operator),
            outcome: read(&fields.0, field, operator, &texts),
            texts,
        }
    }

    /// The parameter that asked for it.
    pub fn parameter(&self) -> &str {
        &self.parameter
    }

    /// The name of its field. If it was refused, there may be no such field.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// Its operator, unless that or the field was refused.
    pub fn operator(&self) -> Option<Operator> {
        self.operator
    }

    /// Its values, as they were typed.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    /// Its values, or why it was refused. Only a page [for a form](Request::for_form) has a refused filter.
    pub fn values(&self) -> Result<&[Value], &str> {
        match &self.outcome {
            Ok((values, _)) => Ok(values),
            Err(reason) => Err(reason),
        }
    }

    pub(super) fn refusal(&self) -> Option<Error> {
        let reason = self.outcome.as_ref().err()?;
        // In some grammars, one parameter holds every filter.
        let is_named = self.parameter.contains(&self.field) || reason.contains(&self.field);
        let field = if is_named {
            String::new()
        } else {
            format!("{}: ", quoted(&self.field))
        };
        Some(Error::invalid_parameter(&self.parameter, field + reason))
    }
}

fn read(
    declaration: &Declaration,
    field: &FieldInfo,
    operator: Operator,
    texts: &[String],
) -> Result<(Vec<Value>, Condition), String> {
    let parse = |text: &String| {
        let value = operand_kind(field.kind, operator).parse(text)?;
        if operator.is_textual() && text.chars().nth(search::LONGEST).is_some() {
            Err(format!(
                "it can have at most {} characters",
                search::LONGEST
            ))
        } else if operator == Operator::Glob && text.matches('*').count() > MOST_STARS {
            Err(format!("a pattern can have at most {MOST_STARS} of *"))
        } else if operator.is_textual()
            || operator == Operator::Null
            || (field.retype)(&value).is_some()
        {
            Ok(value)
        } else if field.kind == ValueKind::Opaque || field.kind == ValueKind::Text {
            Err(format!("{} is no value of this field", quoted(text)))
        } else {
            Err(format!("{} is out of this field's range", quoted(text)))
        }
    };
    let values: Vec<Value> = texts.iter().map(parse).collect::<Result<_, _>>()?;
    let test = Test::of_values(
        field.kind,
        operator,
        values.clone(),
        declaration.ignores_accents,
    )?;
    let custom = field.custom.as_ref().and_then(|custom| custom(&values[0]));
    let custom = custom.map(|own| declaration.with_its_accents(own));
    let condition = custom.unwrap_or_else(|| Condition::Field(field.name.clone(), test));
    Ok((values, condition))
}

#[derive(Debug, Clone)]
pub(crate) struct ListState {
    pub(super) fields: Fields,
    pub(super) filters: Vec<ActiveFilter>,
    /// The call's own.
    fixed: Vec<ActiveFilter>,
    /// The search's parameter, and its text.
    pub(super) search: (String, String),
    /// Its condition, unless it is blank, or why it was refused.
    pub(super) found: Result<Option<Condition>, String>,
    pub(crate) facet_names: Vec<String>,
    pub(crate) facets: Vec<Facet>,
    pub(super) taken: Vec<String>,
    /// The filters of the calendar's chosen period.
    in_period: Vec<ActiveFilter>,
    #[cfg(feature = "calendar")]
    pub(crate) calendar: Option<super::CalendarPage>,
    #[cfg(feature = "calendar")]
    pub(crate) periods: Vec<Vec<super::Period>>,
}

impl ListState {
    pub(crate) fn read(
        settings: &PagerSettings,
        request: &Request,
        fields: &Fields,
    ) -> Result<Self> {
        let (scheme, declaration) = (&settings.url, &*fields.0);
        scheme.check_list_keys()?;
        let (reader, own) = (
            FilterReader::read(settings, request, fields)?,
            request.list.clone().unwrap_or_default(),
        );
        let own_filters = Vec::from_iter(own.filters.iter().flat_map(FilterExpression::filters));
        FilterParameter::check_size(
            scheme.filter_key(),
            reader.filters.iter().chain(own_filters.iter().copied()),
        )?;
        let checked = |asked: &FilterParameter| ActiveFilter::new(declaration, asked);
        let fixed = Vec::from_iter(
            own.filters
                .iter()
                .map(|own| ActiveFilter::of_expression(fields, own)),
        );
        let defaults = (declaration.default_filters.iter().map(checked))
            .filter(|filter| !reader.named.contains(&filter.field()))
            .filter(|filter| {
                own_filters
                    .iter()
                    .all(|own| own.field_and_operator(|_| false).0 != filter.field)
            });
        let filters = defaults.chain(reader.filters.iter().map(checked)).collect();

        let (key, text) = reader
            .search
            .unwrap_or_else(|| (scheme.search_key().into(), String::new()));
        let text = own.search.clone().unwrap_or(text);

        let declared = || {
            fields
                .iter()
                .filter(|field| field.is_facet)
                .map(FieldInfo::name)
        };
        let known = Vec::from_iter(declared());
        let asked = own.facets.iter().cloned().chain(reader.facets).collect();
        let asked = Facet::check_names(scheme.facet_key(), asked, &known)?;
        let facet_names = match own.has_all_facets {
            true => declared().map(String::from).collect(),
            false => asked,
        };
        #[cfg(feature = "calendar")]
        let calendar = super::CalendarPage::read(settings, request, fields)?;
        #[cfg(feature = "calendar")]
        let in_period = calendar
            .iter()
            .flat_map(|calendar| calendar.chosen_filters(fields))
            .collect();
        #[cfg(not(feature = "calendar"))]
        let in_period = Vec::new();
        Ok(Self {
            in_period,
            #[cfg(feature = "calendar")]
            calendar,
            #[cfg(feature = "calendar")]
            periods: Vec::new(),
            fields: fields.clone(),
            filters,
            fixed,
            found: search_condition(fields, &text),
            search: (key, text),
            facet_names,
            facets: Vec::new(),
            taken: reader.taken,
        })
    }

    pub(crate) fn refusal(&self) -> Option<Error> {
        let of_search = || {
            Some(Error::invalid_parameter(
                &self.search.0,
                self.found.as_ref().err()?,
            ))
        };
        self.all_filters()
            .find_map(ActiveFilter::refusal)
            .or_else(of_search)
    }

    fn all_filters(&self) -> impl Iterator<Item = &ActiveFilter> {
        self.fixed
            .iter()
            .chain(&self.in_period)
            .chain(&self.filters)
    }

    /// What the items must meet, if anything, but for the URL's filters on the field `except`.
    pub(crate) fn condition(&self, except: Option<&str>) -> Option<Condition> {
        let filters = self
            .filters
            .iter()
            .filter(|filter| Some(filter.field()) != except);
        self.condition_of(self.fixed.iter().chain(&self.in_period).chain(filters))
    }

    /// The same, with these filters in place of the chosen period's.
    #[cfg(feature = "calendar")]
    pub(crate) fn condition_in(&self, period: &[ActiveFilter]) -> Result<Condition> {
        period
            .iter()
            .find_map(ActiveFilter::refusal)
            .map_or(Ok(()), Err)?;
        let condition = self.condition_of(self.fixed.iter().chain(period).chain(&self.filters));
        Ok(condition.unwrap_or(Condition::All(Vec::new())))
    }

    fn condition_of<'a>(
        &'a self,
        filters: impl Iterator<Item = &'a ActiveFilter>,
    ) -> Option<Condition> {
        let all = (filters.flat_map(|filter| &filter.outcome))
            .map(|(_, condition)| condition)
            .chain(self.found.iter().flatten());
        let all = Vec::from_iter(all.cloned());
        (!all.is_empty()).then_some(Condition::All(all))
    }

    /// For a page of children, whose call's last filter names the parent: its value, if equality is all that it asks.
    pub(crate) fn parent(&self) -> Option<&Value> {
        let filter = self.fixed.last()?;
        let field = self.fields.get(&filter.field)?;
        let is_plain =
            !field.is_custom() && !field.kind.is_date() && field.kind != ValueKind::Float;
        filter.values().ok()?.first().filter(|_| is_plain)
    }

    fn filters_but_parent(&self) -> impl Iterator<Item = &ActiveFilter> {
        let own = &self.fixed[..self.fixed.len().saturating_sub(1)];
        own.iter().chain(&self.in_period).chain(&self.filters)
    }

    /// What the children of every parent must meet.
    pub(crate) fn condition_of_siblings(&self) -> Option<Condition> {
        self.condition_of(self.filters_but_parent())
    }

    pub(crate) fn identity_of_siblings(&self) -> String {
        self.identity_of(self.filters_but_parent())
    }

    /// What cursors and bookmarks are bound to, so it must not change. It is empty if nothing narrows the list.
    ///
    /// It has what was asked, and not the conditions, since a custom filter's may hold the time.
    pub(crate) fn identity(&self) -> String {
        self.identity_of(self.all_filters())
    }

    fn identity_of<'a>(&self, filters: impl Iterator<Item = &'a ActiveFilter>) -> String {
        let filters = filters.map(ActiveFilter::identity);
        let search =
            matches!(self.found, Ok(Some(_))).then(|| format!("]{}", self.search.1.trim()));
        framed(filters.chain(search).collect())
    }
}

fn framed(mut parts: Vec<String>) -> String {
    parts.sort_unstable();
    parts.iter().fold(String::new(), |mut text, part| {
        _ = write!(text, "{}:{part}", part.len());
        text
    })
}

fn search_condition(fields: &Fields, text: &str) -> Result<Option<Condition>, String> {
    let search = SearchText::parse(text)?;
    let in_any = |test: Test| {
        let searched = fields.iter().filter(|field| field.is_searchable);
        Condition::Any(
            searched
                .map(|field| Condition::Field(field.name.clone(), test.clone()))
                .collect(),
        )
    };
    Ok(Some(match &fields.0.search {
        _ if search.terms().is_empty() => return Ok(None),
        _ if !fields.has_search() => return Err("this list cannot be searched".into()),
        Some(own) => fields.0.with_its_accents(own(&search)),
        None => Condition::All(search.tests(fields.0.ignores_accents).map(in_any).collect()),
    }))
}
