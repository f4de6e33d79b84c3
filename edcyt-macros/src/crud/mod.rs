//! `#[crud]`, on a function or on an `impl` block.

mod attributes;
mod expand;
mod parse;
mod validate;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{GenericParam, ImplItem, ImplItemFn, Item, ItemFn, ItemImpl};

use crate::bodies;
use crate::enclosure::is_in_impl;
use crate::errors::Errors;
use crate::owner::Owner;
use crate::registration::Registration;
use crate::tokens::words;
use attributes::{Taken, conditions};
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
    // The compiler has resolved a free function's `cfg_attr`s already.
    Taken::from(&mut function.attrs).all().for_each(|more| annotation.add(more, errors));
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
        let taken = Taken::from(&mut method.attrs);
        if is_generic {
            continue;
        }
        let conditions = conditions(&method.attrs);
        for configuration in taken.configurations(&method.sig.ident, errors) {
            let (cfg, clauses) = (configuration.cfg, configuration.clauses);
            if conditions.is_empty() && cfg.is_empty() {
                expand_method(method, &owner, clauses, &mut shared, errors);
                continue;
            }
            // Clauses that never hold together may well contradict each other, so their mistakes are conditional too.
            let (mut own, mut own_errors) = (Registration::default(), Errors::default());
            expand_method(method, &owner, clauses, &mut own, &mut own_errors);
            conditional.extend(under(&quote!(#conditions #cfg), &own));
            if own_errors.count() > 0 {
                conditional.extend(quote!(#conditions #cfg const _: () = { #own_errors };));
            }
        }
    }
    quote!(#block #shared #conditional)
}

fn expand_method(
    method: &ImplItemFn,
    owner: &Owner,
    clauses: Vec<TokenStream>,
    registration: &mut Registration,
    errors: &mut Errors,
) {
    let (mut annotation, mistakes) = (Annotation::default(), errors.count());
    clauses.into_iter().for_each(|tokens| annotation.add(tokens, errors));
    if errors.count() == mistakes {
        Annotated { annotation, owner, signature: &method.sig, body: &method.block }.expand(registration, errors);
    }
}

/// An empty registration has no item for the attributes to stand on.
fn under(conditions: &TokenStream, registration: &Registration) -> Option<TokenStream> {
    (!registration.functions.is_empty()).then(|| quote!(#conditions #registration))
}
