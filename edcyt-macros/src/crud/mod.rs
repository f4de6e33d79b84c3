//! `#[crud]`, on a function or on an `impl` block.

mod expand;
mod parse;
mod validate;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, GenericParam, ImplItem, Item, ItemFn, ItemImpl, Meta, Token};

use crate::bodies;
use crate::enclosure::is_in_impl;
use crate::errors::Errors;
use crate::owner::Owner;
use crate::registration::Registration;
use crate::tokens::words;
use expand::Annotated;
use parse::Annotation;

/// The item comes back beside any error, so that one mistake gives one message.
pub fn expand(clauses: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let expanded = match bodies::parse_around(item.clone()) {
        Ok(Item::Impl(block)) => {
            if !clauses.is_empty() {
                errors.at(clauses, "an `impl` block takes a bare `#[crud]`; put the clauses on its methods");
            }
            expand_block(block, &mut errors)
        }
        Ok(Item::Fn(function)) => expand_function(clauses, function, &mut errors),
        _ => {
            errors.at_attribute(
                "`#[crud]` goes on a function with a body, or on an `impl` block; for a trait, annotate an implementation",
            );
            item
        }
    };
    quote!(#expanded #errors)
}

fn expand_function(clauses: TokenStream, mut function: ItemFn, errors: &mut Errors) -> TokenStream {
    let mut annotation = Annotation::default();
    annotation.add(clauses, errors);
    take_clauses(&mut function.attrs).clauses.into_iter().for_each(|more| annotation.add(more, errors));
    let signature = &function.sig;
    if signature.receiver().is_some() || words(signature).iter().any(|word| word == "Self") || is_in_impl() {
        errors.at(
            &signature.ident,
            format!(
                "`{}` is in an `impl` block that has no `#[crud]`; add a bare `#[crud]` above `impl`",
                signature.ident
            ),
        );
    }
    let mut registration = Registration::default();
    if errors.count() == 0 {
        let annotated = Annotated { annotation, owner: &Owner::default(), signature, body: &function.block };
        annotated.expand(&mut registration, errors);
    }
    let generated = under(&conditions(&function.attrs), &registration);
    quote!(#function #generated)
}

fn expand_block(mut block: ItemImpl, errors: &mut Errors) -> TokenStream {
    let owner = Owner { ty: Some((*block.self_ty).clone()), of_trait: block.trait_.clone().map(|(path, _)| path) };
    let generic = block.generics.params.iter().find(|one| !matches!(one, GenericParam::Lifetime(_)));
    if let Some(generic) = generic {
        errors.at(generic, "edcyt cannot call the methods of a generic `impl`; annotate adapters in the test file that call them with concrete types");
    }
    let (is_generic, mut shared, mut conditional) = (generic.is_some(), Registration::default(), TokenStream::new());
    for item in &mut block.items {
        let ImplItem::Fn(method) = item else { continue };
        let (Taken { clauses, predicates }, mistakes) = (take_clauses(&mut method.attrs), errors.count());
        if clauses.is_empty() || is_generic {
            continue;
        }
        let mut annotation = Annotation::default();
        clauses.into_iter().for_each(|tokens| annotation.add(tokens, errors));
        if errors.count() > mistakes {
            continue;
        }
        let annotated = Annotated { annotation, owner: &owner, signature: &method.sig, body: &method.block };
        let mut conditions = conditions(&method.attrs);
        conditions.extend(quote!(#(#[cfg(#predicates)])*));
        if conditions.is_empty() {
            annotated.expand(&mut shared, errors);
        } else {
            let mut own = Registration::default();
            annotated.expand(&mut own, errors);
            conditional.extend(under(&conditions, &own));
        }
    }
    quote!(#block #shared #conditional)
}

/// An empty registration has no item for the attributes to stand on.
fn under(conditions: &TokenStream, registration: &Registration) -> Option<TokenStream> {
    (!registration.functions.is_empty()).then(|| quote!(#conditions #registration))
}

/// A method's `cfg` reaches the block's macro unevaluated, so the generated code needs it too.
fn conditions(attributes: &[Attribute]) -> TokenStream {
    attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).map(ToTokens::to_token_stream).collect()
}

#[derive(Default)]
struct Taken {
    clauses: Vec<TokenStream>,
    /// Of the `cfg_attr`s that held clauses.
    predicates: Vec<Meta>,
}

/// Removes the `#[crud(…)]` attributes, and those within `#[cfg_attr(…)]`.
fn take_clauses(attributes: &mut Vec<Attribute>) -> Taken {
    let is_crud = |meta: &Meta| meta.path().segments.last().is_some_and(|last| last.ident == "crud");
    let clauses = |meta: &Meta| meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
    let mut taken = Taken::default();
    attributes.retain_mut(|attribute| match &mut attribute.meta {
        meta if is_crud(meta) => {
            taken.clauses.push(clauses(meta));
            false
        }
        Meta::List(list) if list.path.is_ident("cfg_attr") => {
            let parts = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).unwrap_or_default();
            let (ours, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_crud);
            if !ours.is_empty() {
                taken.clauses.extend(ours.iter().map(clauses));
                taken.predicates.extend(others.first().cloned());
                list.tokens = quote!(#(#others,)*);
            }
            ours.is_empty() || others.len() > 1
        }
        _ => true,
    });
    taken
}
