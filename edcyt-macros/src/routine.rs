//! What all annotated functions share: how they are called and registered.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Block, Expr, GenericParam, Safety, Signature};

use crate::errors::Errors;
use crate::output::{Context, Output};
use crate::owner::Owner;
use crate::parameter::{self, Parameter};
use crate::registration::{Registration, origin};
use crate::tokens::{last_segment, local, name, variant};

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

    pub fn output(&self, view: Option<&Expr>) -> Output {
        Output::of(
            self.signature,
            Context { view, takes_web_state: self.parameters.iter().any(Parameter::is_web_state) },
        )
    }

    /// Statements that call the function and leave its result in `out`.
    pub fn call(&self) -> TokenStream {
        let (call, out, qualifier, function) =
            (local("call"), local("out"), self.owner.qualifier(), &self.signature.ident);
        let (mut given, mut borrowed, mut arguments) = (TokenStream::new(), TokenStream::new(), Vec::new());
        for (position, parameter) in self.parameters.iter().enumerate() {
            let (before, argument) = parameter.pass(self.owner);
            if parameter.is_given() {
                let variable = parameter.variable();
                given.extend(quote!(#before #call.note(#position, __edcyt::observe!(&#variable));));
            } else {
                borrowed.extend(before);
            }
            arguments.push(argument);
        }
        quote!(#given #borrowed let #out = #qualifier #function(#(#arguments),*);)
    }

    /// Adds the function to those that are submitted. `describe` fills in the variable `function`.
    pub fn register(&self, describe: &TokenStream, registration: &mut Registration) {
        let method = name(&self.signature.ident);
        let owner = self.owner.ty.as_ref().map(|ty| match last_segment(ty) {
            Some(segment) => name(&segment.ident),
            None => ty.to_token_stream().to_string(),
        });
        let name = owner.map_or(method.clone(), |owner| format!("{owner}::{method}"));
        let (duty, function) = (variant(self.duty), local("function"));
        let origin = origin(&name, &self.signature.ident);
        let describer = format_ident!("__edcyt_describe_{}", registration.functions.len());
        registration.in_tests.extend(quote!(fn #describer(#function: &mut __edcyt::Function) { #describe }));
        let entry =
            quote!(__edcyt::FunctionEntry { origin: #origin, duty: __edcyt::Duty::#duty, describe: #describer });
        registration.functions.push(entry);
    }
}
