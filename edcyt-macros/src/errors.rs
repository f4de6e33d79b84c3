//! Collects mistakes, so that one compile reports them all.

use std::fmt::Display;

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{Error, Ident};

#[derive(Default)]
pub struct Errors(Vec<Error>);

impl Errors {
    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.0.push(Error::new_spanned(tokens, message));
    }

    /// For a mistake in where the macro itself stands.
    pub fn at_attribute(&mut self, message: impl Display) {
        self.0.push(Error::new(Span::call_site(), message));
    }

    /// The value, unless it is a mistake.
    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(Error::to_compile_error));
    }
}

/// An error for a word that is none of `known`. It names the one that was probably meant, or else all of them.
pub fn unknown(word: &Ident, kind: &str, known: &[&str]) -> Error {
    let written = word.to_string();
    let nearest = known.iter().map(|name| (distance(&written.to_lowercase(), name), name)).min();
    let remedy = match nearest {
        Some((edits, name)) if edits <= 2 => format!("did you mean `{name}`?"),
        _ => format!("expected one of `{}`", known.join("`, `")),
    };
    Error::new(word.span(), format!("unknown {kind} `{written}`; {remedy}"))
}

/// The Levenshtein distance.
fn distance(left: &str, right: &str) -> usize {
    let mut row: Vec<usize> = (0..=right.len()).collect();
    for (done, ours) in left.bytes().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, theirs) in right.bytes().enumerate() {
            let best = (diagonal + usize::from(ours != theirs)).min(row[at] + 1).min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[right.len()]
}
