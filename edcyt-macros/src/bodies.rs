//! Parses an item and leaves the bodies of its functions as tokens.
//!
//! Bodies are most of an item, and a macro runs unoptimised. A body with a mistake also gets only the compiler's own
//! message this way.

use std::collections::VecDeque;

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::{Block, Expr, ImplItem, Item, Result, Stmt};

use crate::tokens::is_punct;

/// Stands in for a body while its surroundings are parsed.
const PLACEHOLDER: &str = "__edcyt_body";

/// Each body that was set aside is one [`Expr::Verbatim`]. Other bodies are parsed as usual.
pub fn parse_around(tokens: TokenStream) -> Result<Item> {
    let mut bodies = VecDeque::new();
    let mut trees = set_aside(tokens.clone(), &mut bodies);
    if let (true, Some(TokenTree::Group(members))) = (bodies.is_empty(), trees.last_mut()) {
        *members = refilled(members, set_aside(members.stream(), &mut bodies));
    }
    let mut parsed = syn::parse2(trees.into_iter().collect());
    match &mut parsed {
        Ok(Item::Fn(function)) => put_back(&mut function.block, &mut bodies),
        Ok(Item::Impl(block)) => {
            for member in &mut block.items {
                if let ImplItem::Fn(method) = member {
                    put_back(&mut method.block, &mut bodies);
                }
            }
        }
        _ => {}
    }
    // Braces that were taken for a body and are none are rare enough to pay for twice.
    if bodies.is_empty() { parsed } else { syn::parse2(tokens) }
}

/// The statements of a body, whether or not it was set aside.
pub fn statements(body: &Block) -> Vec<Stmt> {
    match body.stmts.as_slice() {
        [Stmt::Expr(Expr::Verbatim(tokens), None)] => {
            syn::parse::Parser::parse2(Block::parse_within, tokens.clone()).unwrap_or_default()
        }
        parsed => parsed.to_vec(),
    }
}

/// Takes the first braces after each `fn`.
fn set_aside(tokens: TokenStream, bodies: &mut VecDeque<TokenStream>) -> Vec<TokenTree> {
    let (mut trees, mut in_signature) = (Vec::from_iter(tokens), false);
    for tree in &mut trees {
        match tree {
            TokenTree::Ident(word) if !in_signature => in_signature = word == "fn",
            TokenTree::Group(body) if in_signature && body.delimiter() == Delimiter::Brace => {
                bodies.push_back(body.stream());
                *body = refilled(body, vec![Ident::new(PLACEHOLDER, body.span()).into()]);
                in_signature = false;
            }
            other => in_signature &= !is_punct(Some(other), ';'),
        }
    }
    trees
}

fn refilled(group: &Group, trees: Vec<TokenTree>) -> Group {
    let mut refilled = Group::new(group.delimiter(), trees.into_iter().collect());
    refilled.set_span(group.span());
    refilled
}

fn put_back(body: &mut Block, bodies: &mut VecDeque<TokenStream>) {
    if let [Stmt::Expr(only, None)] = body.stmts.as_mut_slice()
        && matches!(only, Expr::Path(name) if name.path.is_ident(PLACEHOLDER))
        && let Some(tokens) = bodies.pop_front()
    {
        *only = Expr::Verbatim(tokens);
    }
}

#[cfg(test)]
mod tests {
    use quote::{ToTokens, quote};

    use super::*;

    #[test]
    fn every_item_comes_back_as_it_was_written() {
        for item in [
            quote!(fn free(a: u8) -> u8 { #![allow(unused)] a + }),
            quote!(impl A { const B: C = C { d: 1 }; fn one() { 1 } m! { fn x() {} } fn two(&self) { let = 2 } }),
            quote!(impl A { fn sized() -> Array<{ 1 + 1 }> { first() } fn next() { second() } }),
            quote!(impl A { const F: fn() = match 1 { _ => f }; fn next() { second() } }),
            quote!(impl Hook for fn() { fn call(&self) { self() } }),
        ] {
            assert_eq!(parse_around(item.clone()).unwrap().to_token_stream().to_string(), item.to_string());
        }
    }
}
