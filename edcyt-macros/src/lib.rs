//! The attributes and macros of [edcyt](https://docs.rs/edcyt), which documents them.
//!
//! Each is parsed, validated and expanded, in that order. An expansion describes a function and calls it; every
//! decision is left to the runtime, where it compiles once.

mod bodies;
mod clause;
mod crate_path;
mod crud;
mod enclosure;
mod entity;
mod errors;
mod expression;
#[cfg(test)]
mod fuzz;
mod output;
mod owner;
mod parameter;
mod registration;
mod routine;
mod support;
mod test_list;
mod tokens;

use proc_macro::TokenStream;

use routine::Duty;

#[proc_macro_derive(Entity, attributes(edcyt))]
pub fn entity(item: TokenStream) -> TokenStream {
    entity::expand(item.into()).into()
}

#[proc_macro_attribute]
pub fn crud(clauses: TokenStream, item: TokenStream) -> TokenStream {
    crud::expand(clauses.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn fixture(arguments: TokenStream, item: TokenStream) -> TokenStream {
    support::expand(Duty::Fixture, &arguments.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn reopen(arguments: TokenStream, item: TokenStream) -> TokenStream {
    support::expand(Duty::Reopen, &arguments.into(), item.into()).into()
}

#[proc_macro_attribute]
pub fn invariant(arguments: TokenStream, item: TokenStream) -> TokenStream {
    support::expand(Duty::Invariant, &arguments.into(), item.into()).into()
}

#[proc_macro]
pub fn tests(entities: TokenStream) -> TokenStream {
    test_list::expand(entities.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}
