//! A list's parameters in OpenAPI, in the style that its pager reads.

use pagerkit_core::Pager;
use pagerkit_core::list::{
    Choice, FieldInfo, Fields, FilterParameter, Listed, Operator, ValueKind,
};
use serde_json::{Value, json};
use utoipa::openapi::path::Operation;
use utoipa::openapi::{Components, Content, HttpMethod, Info, OpenApi, PathItem, Paths, Response};
use utoipa::{PartialSchema, ToSchema};

use super::{PageOf, describe, typed};
use crate::FilterStyle;
use crate::filters::{aip160, django};

/// [`describe`], for a list: its sort keys, each filter with its type, its search and its facets.
///
/// A derived list's fields are `Fields::of::<Row>()`.
pub fn describe_list(operation: &mut Operation, pager: &Pager, fields: &Fields) {
    describe(operation, pager, names(fields, FieldInfo::is_sortable));
    let (url, filterable) = (
        pager.url_scheme(),
        fields.iter().filter(|field| !field.operators().is_empty()),
    );
    let mut all: Vec<Value> = match pager.config_section::<FilterStyle>() {
        Some(FilterStyle::Aip160) => expression(filterable).into_iter().collect(),
        Some(FilterStyle::Django) => filterable.flat_map(lookups).collect(),
        _ => filterable
            .flat_map(|field| operators(url.filter_key(), field))
            .collect(),
    };
    if fields.has_search() {
        let description = match names(fields, FieldInfo::is_searchable).join(", ") {
            none if none.is_empty() => "What to search for.".into(),
            searched => format!(
                "Words and quoted phrases, in any case. Each must be in one of: {searched}."
            ),
        };
        all.push(parameter(
            url.search_key(),
            &description,
            json!({ "type": "string", "maxLength": 256 }),
        ));
    }
    if let (Some(key), None) = (url.around_key(true), url.around_key(false)) {
        all.push(parameter(key, super::AROUND, super::around_schema()));
    }
    let facets = names(fields, FieldInfo::is_facet);
    if !facets.is_empty() {
        let schema = json!({ "type": "array", "items": { "type": "string", "enum": facets } });
        all.push(parameter(
            url.facet_key(),
            "The fields to count the items by.",
            schema,
        ));
    }
    operation
        .parameters
        .get_or_insert_default()
        .extend(all.into_iter().map(typed));
}

/// A whole document for one route that gives a list's page JSON. `merge` it into your own, or serve it as it is.
pub fn list_api<Row: Listed + ToSchema>(path: &str, pager: &Pager) -> OpenApi {
    let content = Content::new(Some(PageOf::<Row>::schema()));
    let response = Response::builder()
        .description("One page.")
        .content("application/json", content);
    let mut operation = Operation::builder().response("200", response).build();
    describe_list(&mut operation, pager, &Fields::of::<Row>());
    let mut schemas = vec![(Row::name().into(), Row::schema())];
    Row::schemas(&mut schemas);
    let paths = Paths::builder().path(path, PathItem::new(HttpMethod::Get, operation));
    let mut api = OpenApi::new(Info::new(Row::name(), "1".into()), paths);
    api.components = Some(Components::builder().schemas_from_iter(schemas).build());
    api
}

fn names(fields: &Fields, has: fn(&FieldInfo) -> bool) -> Vec<&str> {
    fields
        .iter()
        .filter(|field| has(field))
        .map(FieldInfo::name)
        .collect()
}

fn parameter(name: &str, description: &str, schema: Value) -> Value {
    json!({ "name": name, "in": "query", "required": false, "description": description, "schema": schema })
}

fn operators<'a>(key: &'a str, field: &'a FieldInfo) -> impl Iterator<Item = Value> + 'a {
    (field.operators().iter()).map(move |&operator| {
        filter(
            &FilterParameter::name_for(key, field.name(), operator),
            field,
            operator,
        )
    })
}

fn lookups(field: &FieldInfo) -> impl Iterator<Item = Value> {
    django::lookups_of(field).map(|(lookup, operator)| {
        let name = if operator == Operator::Eq {
            field.name().into()
        } else {
            format!("{}__{lookup}", field.name())
        };
        let mut described = filter(&name, field, operator);
        if described["schema"]["type"] == "array" {
            (described["style"], described["explode"]) = ("form".into(), false.into());
        }
        described
    })
}

fn expression<'a>(fields: impl Iterator<Item = &'a FieldInfo>) -> Option<Value> {
    let lines = fields.map(|field| {
        let signs = aip160::SIGNS
            .iter()
            .filter(|(_, operator)| field.operators().contains(operator));
        let (schema, signs) = (
            schema_of(field.kind()),
            Vec::from_iter(signs.map(|(sign, _)| *sign)),
        );
        let kind = schema
            .get("enum")
            .or(schema.get("format"))
            .unwrap_or(&schema["type"])
            .to_string()
            .replace('"', "");
        format!("\n- `{}` ({kind}): {}", field.name(), signs.join(" "))
    });
    let lines = Some(String::from_iter(lines)).filter(|lines| !lines.is_empty())?;
    let description = format!("Comparisons joined by AND, as in AIP-160.\n{lines}");
    Some(parameter(
        aip160::PARAMETER,
        &description,
        json!({ "type": "string" }),
    ))
}

fn filter(name: &str, field: &FieldInfo, operator: Operator) -> Value {
    let one = schema_of(field.kind());
    let (meaning, schema) = match operator {
        Operator::Ne => ("is not this", one),
        Operator::Lt => ("is less than this", one),
        Operator::Le => ("is at most this", one),
        Operator::Gt => ("is greater than this", one),
        Operator::Ge => ("is at least this", one),
        Operator::Contains => ("contains this, in any case", one),
        Operator::StartsWith => ("starts with this, in any case", one),
        Operator::EndsWith => ("ends with this, in any case", one),
        Operator::Glob => (
            "matches this, in which * is any text and ? any character",
            one,
        ),
        Operator::In => ("is one of these", json!({ "type": "array", "items": one })),
        Operator::NotIn => ("is none of these", json!({ "type": "array", "items": one })),
        Operator::Range => (
            "lies between these two",
            json!({ "type": "array", "items": one, "minItems": 2, "maxItems": 2 }),
        ),
        Operator::Null => ("is null, or is not", schema_of(ValueKind::Bool)),
        _ => ("is this", one),
    };
    parameter(name, &format!("{} {meaning}.", field.label()), schema)
}

fn schema_of(kind: ValueKind) -> Value {
    let text = |format: &str| json!({ "type": "string", "format": format });
    match kind {
        ValueKind::Bool => json!({ "type": "boolean" }),
        ValueKind::Integer => json!({ "type": "integer" }),
        ValueKind::Float => json!({ "type": "number" }),
        ValueKind::Decimal => text("decimal"),
        ValueKind::Date => text("date"),
        ValueKind::Timestamp => {
            json!({ "type": "string", "format": "date-time", "description": "A day alone stands for all its times, in UTC." })
        }
        ValueKind::Uuid => text("uuid"),
        ValueKind::Choice(choices) => {
            json!({ "type": "string", "enum": Vec::from_iter(choices.iter().map(Choice::name)) })
        }
        _ => json!({ "type": "string" }),
    }
}
