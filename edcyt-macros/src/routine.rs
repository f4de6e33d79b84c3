//! What all annotated functions share: how they are called and registered. Fixtures, restarts and invariants need no more.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Block, GenericParam, Ident, ItemFn, ReturnType, Safety, Signature};

use crate::enclosure::is_in_impl;
use crate::errors::Errors;
use crate::output::{Context, Output};
use crate::parameter::{self, Parameter};
use crate::tokens::{Owner, last_segment, local, name};

/// The runtime has an enum with the same variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Crud,
    Fixture,
    Reopen,
    Invariant,
}

pub struct Routine<'a> {
    pub duty: Duty,
    pub owner: &'a Owner,
    pub signature: &'a Signature,
    pub parameters: Vec<Parameter>,
}

impl<'a> Routine<'a> {
    pub fn new(duty: Duty, owner: &'a Owner, signature: &'a Signature, body: &Block) -> Self {
        Self { duty, owner, signature, parameters: parameter::of_signature(signature, body) }
    }

    pub fn validate(&self, errors: &mut Errors) {
        let adapter = "annotate an adapter in the test file that calls it";
        if let Some(generic) =
            self.signature.generics.params.iter().find(|one| !matches!(one, GenericParam::Lifetime(_)))
        {
            errors.at(generic, format!("edcyt cannot call a generic function; {adapter} with concrete types"));
        } else if let Safety::Unsafe(keyword) = &self.signature.safety {
            errors.at(keyword, format!("edcyt cannot uphold the contract of an `unsafe` function; {adapter}"));
        } else {
            self.parameters.iter().for_each(|parameter| parameter.validate(errors));
        }
    }

    pub fn output(&self, has_view: bool) -> Output {
        Output::of(
            self.signature,
            Context { has_view, takes_web_state: self.parameters.iter().any(Parameter::is_web_state) },
        )
    }

    /// Statements that call the function and leave its result in `out`.
    pub fn call(&self, private: &TokenStream) -> TokenStream {
        let (call, out, qualifier, function) =
            (local("call"), local("out"), self.owner.qualifier(), &self.signature.ident);
        let (mut given, mut borrowed, mut arguments) = (TokenStream::new(), TokenStream::new(), Vec::new());
        for (position, parameter) in self.parameters.iter().enumerate() {
            let (before, argument) = parameter.pass(self.owner, private);
            if parameter.is_given() {
                let variable = parameter.variable();
                given.extend(quote!(#before #call.note(#position, #private::observe!(&#variable));));
            } else {
                borrowed.extend(before);
            }
            arguments.push(argument);
        }
        quote!(#given #borrowed let #out = #qualifier #function(#(#arguments),*);)
    }

    /// Submits the function. `describe` fills in the variable `function`.
    pub fn register(&self, private: &TokenStream, describe: &TokenStream) -> TokenStream {
        let method = name(&self.signature.ident);
        let owner = self.owner.ty.as_ref().map(|ty| match last_segment(ty) {
            Some(segment) => name(&segment.ident),
            None => ty.to_token_stream().to_string(),
        });
        let name = owner.map_or(method.clone(), |owner| format!("{owner}::{method}"));
        let (duty, function) = (Ident::new(&format!("{:?}", self.duty), Span::call_site()), local("function"));
        let origin = origin(&name, &self.signature.ident, private);
        quote! {
            fn __edcyt_describe(#function: &mut #private::Function) { #describe }
            #private::submit!(#private::Registration::Function(#origin, #private::Duty::#duty, __edcyt_describe));
        }
    }
}

/// The name and the place of what `ident` declares.
pub fn origin(name: &str, ident: &Ident, private: &TokenStream) -> TokenStream {
    let (file, line) = (quote_spanned!(ident.span()=> ::core::file!()), quote_spanned!(ident.span()=> ::core::line!()));
    quote!(#private::Origin { name: #name, module: ::core::module_path!(), file: #file, line: #line })
}

/// Puts generated code where it adds no name to the user's module, and no warning to the user's build.
pub fn sealed(private: &TokenStream, everywhere: &TokenStream, in_tests: &TokenStream) -> TokenStream {
    // To allow a lint that the crate forbids is an error, even through a group. So this leaves out those that teams do
    // forbid: `unused_must_use`, `missing_docs`, `unreachable_pub`, and Clippy's restrictions.
    quote! {
        #[allow(dead_code, unreachable_code, unused_braces, unused_imports, unused_mut, unused_parens, unused_variables)]
        #[allow(deprecated, private_interfaces, unexpected_cfgs, unused_qualifications)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            use #private::traits::*;
            #everywhere
            #private::in_tests! { #in_tests }
        };
    }
}

pub fn expand_support(duty: Duty, arguments: &TokenStream, item: TokenStream) -> TokenStream {
    let (mut errors, attribute) = (Errors::default(), format!("#[edcyt::{duty:?}]").to_lowercase());
    if !arguments.is_empty() {
        errors.at(arguments, format!("`{attribute}` takes no arguments"));
    }
    let parsed =
        syn::parse2::<ItemFn>(item.clone()).ok().filter(|function| function.sig.receiver().is_none() && !is_in_impl());
    let Some(function) = parsed else {
        errors.keep::<()>(Err(syn::Error::new(
            Span::call_site(),
            format!("`{attribute}` goes on a free function, outside any `impl` block"),
        )));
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
    let (private, call, out, described) =
        (crate::crate_path::private(), local("call"), local("out"), local("function"));
    let (output, calls) = (routine.output(false), routine.call(&private));
    let behaviour = if duty == Duty::Invariant {
        let unwrap = output.unwrap(&private);
        quote!(#described.answers(|#call| { #calls #unwrap #private::observe!(#out) });)
    } else {
        let wait = output.is_async().then(|| quote!(let #out = #call.wait(#out)?;));
        quote!(#described.makes(|#call| { #calls #wait ::core::result::Result::Ok(#private::Layer::of(#out).made()?) });)
    };
    let parameters = routine.parameters.iter().map(|parameter| parameter.describe(&owner, &private, false));
    let registration = routine.register(&private, &quote!(#(#described.parameter(#parameters);)* #behaviour));
    let ident = &function.sig.ident;
    let generated = sealed(&private, &quote!(let _ = #ident;), &registration);
    quote!(#item #generated)
}
