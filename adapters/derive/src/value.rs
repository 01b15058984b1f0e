//! `#[derive(FieldValue)]`: an enum as a choice, and a newtype as what it wraps.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Error, Fields, LitStr, Result};

use crate::{foreign, read_attributes, value_of};

pub(crate) fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let (ident, value) = (&input.ident, quote!(::pagerkit::list::FieldValue));
    if let Some(attribute) = input
        .attrs
        .iter()
        .find(|attribute| attribute.path().is_ident("list"))
    {
        return Err(Error::new(
            attribute.span(),
            "here, only a variant can have `#[list]`",
        ));
    }
    let (kind, to_value, from_value) = match &input.data {
        Data::Enum(variants) if !variants.variants.is_empty() => choice(input, variants)?,
        Data::Struct(syn::DataStruct {
            fields: Fields::Unnamed(fields),
            ..
        }) if fields.unnamed.len() == 1 => {
            let inner = &fields.unnamed[0].ty;
            (
                quote!(<#inner as #value>::KIND),
                quote!(#value::to_value(&self.0)),
                quote!(<#inner as #value>::from_value(value).map(Self)),
            )
        }
        _ => {
            return Err(Error::new(
                ident.span(),
                "only an enum without data, or a newtype such as `struct Id(i64)`, can derive `FieldValue`",
            ));
        }
    };
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    Ok(quote! {
        #[automatically_derived]
        impl #parameters #value for #ident #arguments #bounds {
            const KIND: ::pagerkit::list::ValueKind = #kind;

            fn to_value(&self) -> ::pagerkit::list::Value {
                #to_value
            }

            fn from_value(value: &::pagerkit::list::Value) -> ::core::option::Option<Self> {
                #from_value
            }
        }
    })
}

fn choice(input: &DeriveInput, data: &DataEnum) -> Result<(TokenStream, TokenStream, TokenStream)> {
    let (mut names, mut labels) = (Vec::new(), Vec::new());
    for variant in &data.variants {
        if !matches!(variant.fields, Fields::Unit) {
            return Err(Error::new(
                variant.fields.span(),
                "a variant that has data cannot be a choice in a list",
            ));
        }
        let plain = variant.ident.unraw().to_string();
        let mut name = foreign::renamed(&plain, &variant.attrs, &input.attrs, "serde")
            .unwrap_or(plain.clone());
        let is_initials = !plain.contains(char::is_lowercase);
        let mut label = if is_initials {
            plain
        } else {
            foreign::capitalised(&foreign::words(&plain).join(" "))
        };
        read_attributes(&variant.attrs, &["name", "label"], |key, part| {
            *(if key == "name" { &mut name } else { &mut label }) =
                value_of::<LitStr>(key, part)?.value();
            Ok(())
        })?;
        if names.contains(&name) || name.trim().is_empty() {
            return Err(Error::new(
                variant.ident.span(),
                format!("its name in URLs, {name:?}, is blank or is another variant's"),
            ));
        }
        names.push(name);
        labels.push(label);
    }
    let variants = Vec::from_iter(data.variants.iter().map(|variant| &variant.ident));
    Ok((
        quote!(::pagerkit::list::ValueKind::Choice(&[#(::pagerkit::list::Choice::new(#names, #labels)),*])),
        quote!(::pagerkit::list::Value::from(match self { #(Self::#variants => #names,)* })),
        quote!(match value.as_str()? {
            #(#names => ::core::option::Option::Some(Self::#variants),)*
            _ => ::core::option::Option::None,
        }),
    ))
}
