//! The `#[crud(…)]` attributes of a function, and the configurations in which each applies.
//!
//! A method's `cfg` and `cfg_attr` reach the macro of its block unevaluated, and only the compiler can evaluate them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Meta, Token};

use crate::errors::Errors;

/// Each one doubles the code that is generated for a method.
const MOST_PREDICATES: usize = 8;

/// The function's `cfg` attributes, which the generated code needs too.
pub fn conditions(attributes: &[Attribute]) -> TokenStream {
    attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).map(ToTokens::to_token_stream).collect()
}

/// What was in the `#[crud(…)]` attributes.
#[derive(Default)]
pub struct Taken {
    /// The different conditions of the `cfg_attr`s around them.
    predicates: Vec<TokenStream>,
    /// Each with its position in `predicates`, unless it always applies.
    clauses: Vec<(Option<usize>, TokenStream)>,
}

/// The clauses that apply where `cfg` holds.
pub struct Configuration {
    /// A `#[cfg(…)]`, or nothing.
    pub cfg: TokenStream,
    pub clauses: Vec<TokenStream>,
}

impl Taken {
    /// Removes the `#[crud(…)]` attributes, and those within `#[cfg_attr(…)]`.
    pub fn from(attributes: &mut Vec<Attribute>) -> Self {
        let mut taken = Self::default();
        attributes.retain_mut(|attribute| taken.take(&mut attribute.meta, &[]));
        taken
    }

    /// Returns whether anything is left of the attribute. `around` are the conditions that it stands under.
    fn take(&mut self, attribute: &mut Meta, around: &[TokenStream]) -> bool {
        if attribute.path().segments.last().is_some_and(|last| last.ident == "crud") {
            let clauses = attribute.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
            let predicate = (!around.is_empty()).then(|| self.position_of(quote!(all(#(#around),*))));
            self.clauses.push((predicate, clauses));
            return false;
        }
        let Meta::List(list) = attribute else { return true };
        let parts = list.path.is_ident("cfg_attr").then(|| list.parse_args_with(parse_cfg_attr));
        let Some(Ok((predicate, mut others))) = parts else { return true };
        let (around, before) = ([around, std::slice::from_ref(&predicate)].concat(), self.clauses.len());
        others.retain_mut(|other| self.take(other, &around));
        if self.clauses.len() == before {
            return true;
        }
        list.tokens = quote!(#predicate, #(#others),*);
        !others.is_empty()
    }

    fn position_of(&mut self, predicate: TokenStream) -> usize {
        let known = self.predicates.iter().position(|known| known.to_string() == predicate.to_string());
        known.unwrap_or_else(|| {
            self.predicates.push(predicate);
            self.predicates.len() - 1
        })
    }

    pub fn all(self) -> impl Iterator<Item = TokenStream> {
        self.clauses.into_iter().map(|(_, clauses)| clauses)
    }

    /// One for each way in which the predicates can turn out, unless no clause applies then.
    pub fn configurations(&self, function: &Ident, errors: &mut Errors) -> Vec<Configuration> {
        if self.predicates.len() > MOST_PREDICATES {
            let remedy = "annotate adapters in the test file instead";
            errors.at(function, format!("its clauses stand under more than {MOST_PREDICATES} conditions; {remedy}"));
            return Vec::new();
        }
        let all = (0..1 << self.predicates.len()).map(|bits: usize| self.configuration(|at| (bits >> at) & 1 == 1));
        all.filter(|configuration| !configuration.clauses.is_empty()).collect()
    }

    fn configuration(&self, holds: impl Fn(usize) -> bool) -> Configuration {
        let outcome = |(at, predicate): (usize, &TokenStream)| {
            if holds(at) { predicate.clone() } else { quote!(not(#predicate)) }
        };
        let outcomes = self.predicates.iter().enumerate().map(outcome);
        let cfg = if self.predicates.is_empty() { TokenStream::new() } else { quote!(#[cfg(all(#(#outcomes),*))]) };
        let applying = self.clauses.iter().filter(|(predicate, _)| predicate.is_none_or(&holds));
        Configuration { cfg, clauses: applying.map(|(_, clauses)| clauses.clone()).collect() }
    }
}

/// The condition and the attributes. A condition may be `true` or `false`, which is no `Meta`.
fn parse_cfg_attr(input: syn::parse::ParseStream<'_>) -> syn::Result<(TokenStream, Vec<Meta>)> {
    let mut predicate = TokenStream::new();
    while !input.peek(Token![,]) {
        predicate.extend([input.parse::<proc_macro2::TokenTree>()?]);
    }
    input.parse::<Token![,]>()?;
    Ok((predicate, Punctuated::<Meta, Token![,]>::parse_terminated(input)?.into_iter().collect()))
}
