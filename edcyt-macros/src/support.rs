//! `#[fixture]`, `#[reopen]` and `#[invariant]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemFn, ReturnType};

use crate::enclosure::is_in_impl;
use crate::errors::Errors;
use crate::owner::Owner;
use crate::registration::Registration;
use crate::routine::{Duty, Routine};
use crate::tokens::local;

pub fn expand(duty: Duty, arguments: &TokenStream, item: TokenStream) -> TokenStream {
    let (mut errors, attribute) = (Errors::default(), format!("#[edcyt::{duty:?}]").to_lowercase());
    if !arguments.is_empty() {
        errors.at(arguments, format!("`{attribute}` takes no arguments"));
    }
    let is_free = |function: &ItemFn| function.sig.receiver().is_none() && !is_in_impl();
    let Some(function) = syn::parse2(item.clone()).ok().filter(is_free) else {
        errors.at_attribute(format!("`{attribute}` goes on a free function, outside any `impl` block"));
        return quote!(#item #errors);
    };
    let owner = Owner::default();
    let routine = Routine::new(duty, &owner, &function.sig, &function.block);
    routine.validate(&mut errors);
    if duty != Duty::Invariant && matches!(function.sig.output, ReturnType::Default) {
        errors.at(&function.sig.ident, format!("a function marked `{attribute}` must return the fixture"));
    }
    if errors.count() > 0 {
        return quote!(#item #errors);
    }
    let ident = &function.sig.ident;
    let mut registration = Registration { everywhere: quote!(let _ = #ident;), ..Registration::default() };
    routine.register(&describe(&routine), &mut registration);
    quote!(#item #registration)
}

fn describe(routine: &Routine<'_>) -> TokenStream {
    let (call, out, function) = (local("call"), local("out"), local("function"));
    let (output, calls) = (routine.output(None), routine.call());
    let behaviour = if routine.duty == Duty::Invariant {
        let unwrap = output.unwrap();
        quote!(#function.answers(|#call| { #calls #unwrap __edcyt::observe!(#out) });)
    } else {
        let wait = output.is_async().then(|| quote!(let #out = #call.wait(#out)?;));
        quote!(#function.makes(|#call| { #calls #wait ::core::result::Result::Ok(__edcyt::Layer::of(#out).made()?) });)
    };
    let parameters = routine.parameters.iter().map(|parameter| parameter.describe(routine.owner, false));
    quote!(#(#function.parameter(#parameters);)* #behaviour)
}
