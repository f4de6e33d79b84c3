//! `#[derive(Entity)]`.

mod parse;
mod serde;
mod validate;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Fields, GenericParam, parse_quote};

use crate::errors::Errors;
use crate::expression::Expressions;
use crate::owner::Owner;
use crate::registration::{Registration, origin};
use crate::tokens::{local, name};
use parse::Field;

/// The type stays an entity beside any error, so that the clauses which name it add no errors of their own.
pub fn expand(item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(input) = errors.keep(syn::parse2::<DeriveInput>(item)) else { return quote!(#errors) };
    let ident = &input.ident;
    let mut fields = Vec::new();
    match &input.data {
        Data::Struct(syn::DataStruct { fields: Fields::Named(named), .. }) => {
            fields.extend(named.named.iter().filter_map(|field| Field::parse(ident, field, &mut errors)));
        }
        _ => errors.at(
            ident,
            "an entity is a struct with named fields; declare one in the test file that names the attributes",
        ),
    }
    if let Some(generic) = input.generics.params.iter().find(|one| !matches!(one, GenericParam::Lifetime(_))) {
        errors.at(generic, "an entity cannot be generic; declare a struct in the test file that names the attributes");
        return quote!(#errors);
    }
    let singleton = parse::singleton(ident, &input.attrs, &mut errors);
    validate::validate(ident, singleton.as_ref(), &fields, &mut errors);

    let (impl_generics, type_generics, where_clause) = input.generics.split_for_impl();
    let owner = Owner { ty: Some(parse_quote!(#ident #type_generics)), of_trait: None };
    let (attributes, entity, object) = (format_ident!("{}Attributes", name(ident)), local("entity"), local("object"));
    let idents: Vec<_> = fields.iter().map(|field| &field.ident).collect();
    let types = fields.iter().map(|field| owner.type_outside(&field.ty));
    // Clauses name attributes through this struct, whose fields are public even where the entity's are not.
    let declaration = quote! {
        pub struct #attributes { #(pub #idents: __edcyt::Attribute<#types>,)* }
        impl #impl_generics __edcyt::Entity for #ident #type_generics #where_clause {
            type Attributes = #attributes;
        }
        let _ = |#object: &#ident| { #(let _ = &#object.#idents;)* };
    };
    if errors.count() > 0 {
        let registration = Registration { everywhere: declaration, ..Registration::default() };
        return quote!(#registration #errors);
    }
    let mut expressions = Expressions::new(&owner, &[], 0);
    let described: TokenStream = fields.iter().map(|field| describe(field, &mut expressions)).collect();
    let starts = singleton.iter().map(|clause| clause.describe(&clause.entity, &mut expressions)).collect::<Vec<_>>();
    let clauses = fields.iter().flat_map(|field| &field.clauses).chain(&singleton);
    let names = clauses.map(|clause| clause.names(&owner));
    let origin = origin(&name(ident), ident);
    let in_tests = quote! {
        fn __edcyt_describe(#entity: &mut __edcyt::EntityDeclaration) { #described #(#entity.singleton = ::core::option::Option::Some(#starts);)* }
        __edcyt::submit!(__edcyt::Registration::Entity(#origin, __edcyt::entity_id::<#ident>, __edcyt_describe));
    };
    let everywhere = quote!(#declaration #(#names)* #expressions);
    Registration { everywhere, in_tests, functions: Vec::new() }.into_token_stream()
}

fn describe(field: &Field, expressions: &mut Expressions<'_>) -> TokenStream {
    let (entity, attribute, value) = (local("entity"), local("attribute"), local("value"));
    let (name, ty, aliases) = (name(&field.ident), expressions.owner.type_outside(&field.ty), &field.serde.names);
    let can = quote!(__edcyt::Can::<#ty>);
    let (flags, serde) = (&field.flags, field.serde.describe(&ty, expressions.owner));
    let clauses: Vec<_> = field.clauses.iter().map(|clause| clause.describe(&clause.entity, expressions)).collect();
    let on_delete = field.on_delete.iter().map(|(_, action)| action);
    let values = field.values.as_ref().map(|values| expressions.values(values)).into_iter();
    let normalize = field.normalize.as_ref().map(|normalize| {
        let (span, normalize) = (normalize.span(), expressions.owner.value_outside(normalize));
        let body = quote_spanned!(span=> __edcyt::normalized::<#ty>(#value, #normalize));
        expressions.function(&quote!((#value: &__edcyt::Value) -> ::core::option::Option<__edcyt::Value>), &body)
    });
    let (normalize, some) = (normalize.into_iter(), quote!(::core::option::Option::Some));
    quote! {
        let #attribute = #entity.attribute(&[#name #(, #aliases)*], __edcyt::Type::of::<#ty>(#can::BUILD).observed(#can::OBSERVE, #can::EQUAL));
        #(#attribute.#flags = true;)*
        #serde
        #(#attribute.clauses.push(#clauses);)*
        #(#attribute.on_delete = #some(__edcyt::OnDelete::#on_delete);)*
        #(#attribute.values = #some(#values);)*
        #(#attribute.normalize = #some(#normalize);)*
    }
}
