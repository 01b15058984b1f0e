//! `#[derive(List)]`: the struct's own attributes, and the checks that concern several fields.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Expr, Fields, LitStr, Path, Result};

use crate::field::DeclaredField;
use crate::{foreign, read_attributes, value_of};

const KNOWN: [&str; 6] = [
    "sort",
    "default_filter",
    "filter",
    "search_with",
    "ignore_accents",
    "table",
];

#[derive(Default)]
struct Attributes {
    calls: TokenStream,
    sort: Option<LitStr>,
    default_filter: Option<LitStr>,
    table: Option<Path>,
    custom_filters: Vec<LitStr>,
}

impl Attributes {
    fn read(&mut self, name: &str, part: &ParseNestedMeta<'_>) -> Result<()> {
        match name {
            "sort" => self.sort = Some(value_of(name, part)?),
            "default_filter" => self.default_filter = Some(value_of(name, part)?),
            "table" => self.table = Some(value_of(name, part)?),
            "search_with" => {
                let function: Expr = value_of(name, part)?;
                self.calls
                    .extend(quote_spanned!(function.span()=> .search_with(#function)));
            }
            "filter" => self.read_custom_filter(part)?,
            _ => self.calls.extend(quote!(.ignore_accents())),
        }
        Ok(())
    }

    fn read_custom_filter(&mut self, whole: &ParseNestedMeta<'_>) -> Result<()> {
        const USAGE: &str =
            r#"expected `filter(name = "…", with = function)`, and perhaps a `label`"#;

        let (mut name, mut label, mut function) = (None::<LitStr>, None::<LitStr>, None::<Expr>);
        if whole.input.peek(syn::token::Paren) {
            whole.parse_nested_meta(|part| {
                match part.path.get_ident().map(ToString::to_string).as_deref() {
                    Some("name") => name = Some(value_of("name", &part)?),
                    Some("label") => label = Some(value_of("label", &part)?),
                    Some("with") => function = Some(value_of("with", &part)?),
                    _ => return Err(part.error(USAGE)),
                }
                Ok(())
            })?;
        }
        let (name, function) = name.zip(function).ok_or_else(|| whole.error(USAGE))?;
        let label = label.map_or(quote!(None), |label| quote!(Some(#label)));
        self.calls.extend(quote_spanned!(function.span()=> .custom_filter(#name, ::core::option::Option::#label, #function)));
        self.custom_filters.push(name);
        Ok(())
    }
}

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let row = &input.ident;
    let Data::Struct(syn::DataStruct {
        fields: Fields::Named(fields),
        ..
    }) = &input.data
    else {
        let message = "a list's row is a struct with named fields; for an enum or a newtype, derive `FieldValue`";
        return Err(Error::new(row.span(), message));
    };
    if !input.generics.params.is_empty() {
        return Err(Error::new(
            input.generics.span(),
            "a generic row needs the builder, `pagerkit::list::List`",
        ));
    }
    let mut own = Attributes::default();
    read_attributes(&input.attrs, &KNOWN, |name, part| own.read(name, part))?;
    let in_diesel = foreign::setting(&input.attrs, "diesel", "table_name")
        .and_then(|path| syn::parse2(path).ok());
    let table = own.table.take().or(in_diesel);
    let listed = fields.named.iter().filter(|field| {
        field
            .attrs
            .iter()
            .any(|attribute| attribute.path().is_ident("list"))
    });
    let fields: Vec<DeclaredField> = listed
        .map(|field| DeclaredField::read(field, &input.attrs, table.as_ref()))
        .collect::<Result<_>>()?;
    if !fields.iter().any(|field| field.is_unique) {
        return Err(Error::new(
            row.span(),
            "one field needs `#[list(unique)]`, or rows that tie could move between pages",
        ));
    }
    check_names(&fields, &own)?;

    let (bounds, checks) = (
        fields.iter().map(|field| &field.bound),
        fields.iter().map(|field| &field.checks),
    );
    let (fields, calls) = (fields.iter().map(|field| &field.field), &own.calls);
    let (sort, default_filter) = (own.sort.iter(), own.default_filter.iter());
    Ok(quote! {
        #(#checks)*

        #[automatically_derived]
        impl<PagerkitSort> ::pagerkit::list::Listed<PagerkitSort> for #row
        where
            PagerkitSort: ::pagerkit::list::FromList<Self> #(+ #bounds)*,
        {
            fn list() -> ::pagerkit::list::List<Self, PagerkitSort> {
                ::pagerkit::list::List::new() #(.field(#fields))* #calls #(.default_order(#sort))* #(.default_filter(#default_filter))*
            }
        }
    })
}

fn check_names(fields: &[DeclaredField], own: &Attributes) -> Result<()> {
    let mut seen = Vec::new();
    for name in fields
        .iter()
        .map(|field| &field.name)
        .chain(&own.custom_filters)
    {
        let text = name.value();
        if text.is_empty() || text.contains(['[', ']', ',']) {
            return Err(Error::new(
                name.span(),
                "a name in URLs cannot be empty, or hold a bracket or a comma",
            ));
        }
        if seen.contains(&text) {
            return Err(Error::new(
                name.span(),
                format!("the list already has a field named `{text}`"),
            ));
        }
        seen.push(text);
    }
    let names = |has: fn(&DeclaredField) -> bool| {
        fields
            .iter()
            .filter(move |field| has(field))
            .map(|field| field.name.value())
    };
    if let Some(sort) = &own.sort {
        let (text, known) = (
            sort.value(),
            Vec::from_iter(names(|field| field.is_sortable)),
        );
        let is_direction = |word: &str| ["", "asc", "desc"].contains(&word.to_lowercase().as_str());
        let words = text
            .split([',', ' '])
            .map(|word| word.trim_start_matches(['-', '+']));
        among(
            sort,
            words.filter(|word| !is_direction(word)),
            &known,
            "sort",
        )?;
    }
    if let Some(query) = &own.default_filter {
        let customs = own.custom_filters.iter().map(LitStr::value);
        let (text, known) = (
            query.value(),
            Vec::from_iter(names(|field| field.is_filter).chain(customs)),
        );
        let named = text
            .split('&')
            .map(|pair| Some(pair.strip_prefix("filter[")?.split_once(']')?.0));
        let named: Option<Vec<&str>> = named.collect();
        let named = named.ok_or_else(|| {
            Error::new(
                query.span(),
                "expected filters as in a URL, such as `filter[status]=open`",
            )
        })?;
        among(query, named.into_iter(), &known, "filter")?;
    }
    Ok(())
}

fn among<'a>(
    at: &LitStr,
    mut names: impl Iterator<Item = &'a str>,
    known: &[String],
    attribute: &str,
) -> Result<()> {
    match names.find(|name| !known.iter().any(|known| known == name)) {
        Some(name) => {
            let message = format!(
                "`{name}` is no field that has `{attribute}`; those are: {}",
                known.join(", ")
            );
            Err(Error::new(at.span(), message))
        }
        None => Ok(()),
    }
}
