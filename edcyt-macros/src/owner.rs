//! Names the user's types and values from outside the block in which they were written.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Path, PathArguments, Type};

use crate::tokens::{bare, is_punct, rewrite};

/// The `impl` block or the struct that tokens were written in. Generated code stands outside of it.
#[derive(Clone, Default)]
pub struct Owner {
    pub ty: Option<Type>,
    pub of_trait: Option<Path>,
}

impl Owner {
    /// What a method's name follows in a call.
    pub fn qualifier(&self) -> TokenStream {
        match (&self.ty, &self.of_trait) {
            (Some(ty), Some(of_trait)) => staticked(quote!(<#ty as #of_trait>::)),
            (Some(ty), None) => staticked(quote!(<#ty>::)),
            (None, _) => TokenStream::new(),
        }
    }

    /// A type as it can be named from outside: without `Self`, and with every lifetime `'static`.
    pub fn type_outside(&self, ty: impl ToTokens) -> TokenStream {
        staticked(rewrite(ty.into_token_stream(), &mut |trees| match &trees[0] {
            TokenTree::Ident(word) if word == "Self" && is_punct(trees.get(1), ':') => Some((3, self.qualifier())),
            TokenTree::Ident(word) if word == "Self" => Some((1, self.ty.as_ref()?.to_token_stream())),
            _ => None,
        }))
    }

    /// An expression or a pattern without `Self`.
    pub fn value_outside(&self, value: impl ToTokens) -> TokenStream {
        let Some(Type::Path(ty)) = self.ty.as_ref().map(bare) else { return value.into_token_stream() };
        let mut path = ty.path.clone();
        path.segments.iter_mut().for_each(|segment| segment.arguments = PathArguments::None);
        rewrite(value.into_token_stream(), &mut |trees| {
            matches!(&trees[0], TokenTree::Ident(word) if word == "Self").then(|| (1, path.to_token_stream()))
        })
    }
}

fn staticked(tokens: TokenStream) -> TokenStream {
    rewrite(tokens, &mut |trees| is_punct(trees.first(), '\'').then(|| (trees.len().min(2), quote!('static))))
}
