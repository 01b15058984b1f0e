//! One field's attributes, and the `Field` that they declare.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, LitStr, Path, Result, Type, parse_quote};

use crate::{foreign, read_attributes, value_of};

const KNOWN: [&str; 14] = [
    "unique",
    "sort",
    "nulls_first",
    "nulls_last",
    "filter",
    "search",
    "facet",
    "label",
    "hidden",
    "name",
    "sql",
    "path",
    "column",
    "bind",
];

const OPERATORS: [&str; 14] = [
    "eq",
    "ne",
    "lt",
    "le",
    "gt",
    "ge",
    "range",
    "contains",
    "starts_with",
    "ends_with",
    "glob",
    "in",
    "not_in",
    "null",
];

const TEXTUAL: [&str; 4] = ["contains", "starts_with", "ends_with", "glob"];

pub(crate) struct DeclaredField {
    pub(crate) name: LitStr,
    pub(crate) is_unique: bool,
    pub(crate) is_sortable: bool,
    pub(crate) is_filter: bool,
    /// An expression that gives the `Field`.
    pub(crate) field: TokenStream,
    /// What a source must implement for it.
    pub(crate) bound: TokenStream,
    /// Checks of its type, which the compiler makes.
    pub(crate) checks: TokenStream,
}

#[derive(Default)]
struct Attributes {
    calls: TokenStream,
    name: Option<LitStr>,
    column: Option<Path>,
    bind: Option<Type>,
    is_unique: bool,
    is_sortable: bool,
    is_filter: bool,
    has_sql: bool,
    has_path: bool,
    nulls: Option<Span>,
    needs_text: Vec<(Span, String)>,
    needs_order: Vec<(Span, String)>,
}

impl Attributes {
    fn read(&mut self, name: &str, part: &ParseNestedMeta<'_>) -> Result<()> {
        let (span, method) = (part.path.span(), format_ident!("{name}"));
        match name {
            "name" => self.name = Some(value_of(name, part)?),
            "column" => self.column = Some(value_of(name, part)?),
            "bind" => self.bind = Some(value_of(name, part)?),
            "label" | "sql" | "path" => {
                let text: LitStr = value_of(name, part)?;
                if text.value().trim().is_empty() && name != "label" {
                    return Err(Error::new(text.span(), format!("`{name}` cannot be blank")));
                }
                self.calls.extend(quote!(.#method(#text)));
            }
            "nulls_first" | "nulls_last" => {
                if self.nulls.replace(span).is_some() {
                    return Err(part.error("nulls cannot be both first and last"));
                }
                let end = format_ident!("{}", foreign::capitalised(&name["nulls_".len()..]));
                self.calls
                    .extend(quote!(.nulls(::pagerkit::sort::Nulls::#end)));
            }
            "filter" if part.input.peek(syn::token::Paren) => self.read_operators(part)?,
            _ if !(part.input.is_empty() || part.input.peek(syn::Token![,])) => {
                return Err(part.error(format!("on a field, `{name}` takes no value")));
            }
            _ => self.calls.extend(quote!(.#method())),
        }
        self.is_unique |= name == "unique";
        self.is_sortable |= matches!(name, "unique" | "sort");
        self.is_filter |= matches!(name, "filter" | "facet");
        self.has_sql |= name == "sql";
        self.has_path |= name == "path";
        self.needs_text
            .extend((name == "search").then(|| (span, name.into())));
        Ok(())
    }

    fn read_operators(&mut self, part: &ParseNestedMeta<'_>) -> Result<()> {
        let inside;
        syn::parenthesized!(inside in part.input);
        let mut variants = Vec::new();
        for operator in inside.parse_terminated(Ident::parse_any, syn::Token![,])? {
            let name = operator.to_string();
            if !OPERATORS.contains(&name.as_str()) {
                return Err(Error::new(
                    operator.span(),
                    format!("unknown operator; expected one of {}", OPERATORS.join(", ")),
                ));
            }
            variants.push(format_ident!("{}", foreign::in_case(&name, "PascalCase")));
            let is_ordered = ["lt", "le", "gt", "ge", "range"].contains(&name.as_str());
            self.needs_order
                .extend(is_ordered.then(|| (operator.span(), name.clone())));
            self.needs_text.extend(
                TEXTUAL
                    .contains(&name.as_str())
                    .then(|| (operator.span(), name)),
            );
        }
        if variants.is_empty() {
            return Err(part.error(
                "name its operators, or write `filter` alone for those that suit its type",
            ));
        }
        self.calls
            .extend(quote!(.operators([#(::pagerkit::list::Operator::#variants),*])));
        Ok(())
    }
}

impl DeclaredField {
    /// `parent` has the struct's attributes, and `table` its Diesel table.
    pub(crate) fn read(
        field: &syn::Field,
        parent: &[Attribute],
        table: Option<&Path>,
    ) -> Result<Self> {
        let mut own = Attributes::default();
        read_attributes(&field.attrs, &KNOWN, |name, part| own.read(name, part))?;
        if let Some(span) = own.nulls.filter(|_| !own.is_sortable) {
            return Err(Error::new(
                span,
                "only a field that has `sort` can place its nulls",
            ));
        }
        let (ident, ty) = (
            field.ident.as_ref().expect("the struct has named fields"),
            &field.ty,
        );
        let plain = ident.unraw().to_string();
        let in_serde =
            foreign::renamed(&plain, &field.attrs, parent, "serde").unwrap_or(plain.clone());
        let name = own
            .name
            .clone()
            .unwrap_or_else(|| LitStr::new(&in_serde, ident.span()));
        let column_name = foreign::renamed(&plain, &field.attrs, parent, "sqlx")
            .or_else(|| foreign::text(&field.attrs, "diesel", "column_name"))
            .unwrap_or(plain.clone());
        let stored_name = foreign::stored_name(&plain, &field.attrs, parent);
        let path = (!own.has_path).then(|| quote!(.path(#stored_name)));
        let is_used = own.is_sortable || own.is_filter || !own.needs_text.is_empty();
        if let Some(expression) = foreign::setting(&field.attrs, "diesel", "select_expression")
            && is_used
            && own.column.is_none()
            && !own.has_sql
        {
            let message = "a field that Diesel selects by an expression needs `#[list(column = …)]` or `#[list(sql = \"…\")]`";
            return Err(Error::new_spanned(expression, message));
        }

        let inner = quote_spanned!(ty.span()=> <#ty as ::pagerkit::list::MaybeNull>::Inner);
        let bound_type = own
            .bind
            .as_ref()
            .map_or(inner.clone(), ToTokens::to_token_stream);
        let bind = own
            .bind
            .as_ref()
            .map(|bind| quote_spanned!(bind.span()=> .bound_as::<#bind>()));
        // An expression of its own may be of another table.
        let column = own
            .column
            .or_else(|| default_column(field, parent, table).filter(|_| !own.has_sql));
        let column_type = column.as_ref().map_or(quote!(()), |column| {
            let ty = type_of(column);
            quote!(::pagerkit::list::TypedColumn<#ty>)
        });
        let (column, calls) = (column.map(|column| quote!(.column(#column))), own.calls);
        let checks = own.needs_text.iter().map(|(span, what)| {
            let message = format!("`{what}` needs a field that is text");
            quote_spanned! {*span=>
                const _: () = ::core::assert!(
                    ::core::matches!(<#inner as ::pagerkit::list::FieldValue>::KIND, ::pagerkit::list::ValueKind::Text),
                    #message,
                );
            }
        });
        let checks = checks.chain(own.needs_order.iter().map(|(span, what)| {
            let message = format!("an enum cannot have `{what}`, since each source orders it in its own way");
            quote_spanned! {*span=>
                const _: () = ::core::assert!(
                    !::core::matches!(<#inner as ::pagerkit::list::FieldValue>::KIND, ::pagerkit::list::ValueKind::Choice(_)),
                    #message,
                );
            }
        }));
        let new = quote_spanned!(ty.span()=> ::pagerkit::list::Field::new::<#ty>(#name, |row: &Self| &row.#ident));
        Ok(Self {
            field: quote!(#new #bind #column .column_name(#column_name) #path #calls),
            bound: quote_spanned!(ty.span()=> ::pagerkit::list::BindField<Self, #bound_type, #column_type>),
            checks: checks.collect(),
            name,
            is_unique: own.is_unique,
            is_sortable: own.is_sortable,
            is_filter: own.is_filter,
        })
    }
}

/// The field's column in its Diesel table, or among the `Column`s of its SeaORM entity.
fn default_column(field: &syn::Field, parent: &[Attribute], table: Option<&Path>) -> Option<Path> {
    let (ident, attributes) = (field.ident.as_ref()?, &field.attrs);
    if foreign::setting(parent, "sea_orm", "table_name").is_some() {
        let variant = foreign::text(attributes, "sea_orm", "enum_name");
        let variant = variant.unwrap_or(foreign::in_case(&ident.unraw().to_string(), "PascalCase"));
        let variant = Ident::new(&variant, ident.span());
        return foreign::setting(attributes, "sea_orm", "ignore")
            .is_none()
            .then(|| parse_quote!(Column::#variant));
    }
    let table =
        table.filter(|_| foreign::setting(attributes, "diesel", "select_expression").is_none())?;
    let renamed = foreign::text(attributes, "diesel", "column_name")
        .and_then(|name| syn::parse_str::<Ident>(&name).ok());
    let column = renamed.as_ref().unwrap_or(ident);
    Some(parse_quote!(#table::#column))
}

/// A column of Diesel's is its own type. One of SeaORM's is a variant of an enum named `Column`.
fn type_of(column: &Path) -> Path {
    let mut ty = column.clone();
    if column
        .segments
        .iter()
        .nth_back(1)
        .is_some_and(|parent| parent.ident == "Column")
    {
        ty.segments = column
            .segments
            .iter()
            .take(column.segments.len() - 1)
            .cloned()
            .collect();
    }
    ty
}
