//! Small questions about, and rewrites of, the user's tokens.

use std::fmt::Debug;

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{GenericArgument, Ident, Path, PathArguments, PathSegment, Type};

/// A variable of generated code, which the user's expressions can neither see nor shadow.
pub fn local(name: impl AsRef<str>) -> Ident {
    Ident::new(name.as_ref(), Span::mixed_site())
}

/// The name as serde and messages spell it: without `r#`.
pub fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

/// The name of a variant, for the runtime's enum that has the same ones.
pub fn variant(value: impl Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::call_site())
}

/// The type without the parentheses and invisible groups around it.
pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        other => other,
    }
}

pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match bare(ty) {
        Type::Path(path) => path.path.segments.last(),
        _ => None,
    }
}

/// The `T` of `Name<T, …>`, or of `Future<Output = T>`.
pub fn first_argument(segment: &PathSegment) -> Option<&Type> {
    let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        GenericArgument::AssocType(binding) => Some(&binding.ty),
        _ => None,
    })
}

/// For a web framework's wrapper such as `Json<T>`: its path without arguments, and `T`.
pub fn web_wrapper(ty: &Type) -> Option<(Path, &Type)> {
    let (Type::Path(written), segment) = (bare(ty), last_segment(ty)?) else { return None };
    let is_wrapper = ["Json", "Path", "Query", "Form", "State", "Extension", "Data"].iter().any(|n| segment.ident == n);
    let mut path = written.path.clone();
    path.segments.last_mut()?.arguments = PathArguments::None;
    Some((path, first_argument(segment).filter(|_| is_wrapper)?))
}

/// Every identifier, at any depth, with those that a format string captures.
pub fn words(tokens: impl ToTokens) -> Vec<String> {
    let of_tree = |tree| match tree {
        TokenTree::Ident(ident) => vec![name(&ident)],
        TokenTree::Group(group) => words(group.stream()),
        TokenTree::Literal(literal) => {
            let captured = |rest: &str| rest.chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect();
            literal.to_string().split('{').skip(1).map(captured).collect()
        }
        TokenTree::Punct(_) => Vec::new(),
    };
    tokens.into_token_stream().into_iter().flat_map(of_tree).collect()
}

/// Rewrites tokens at every depth. `rule` sees the tokens from some point on, and may replace the first few.
pub fn rewrite(
    tokens: TokenStream,
    rule: &mut impl FnMut(&[TokenTree]) -> Option<(usize, TokenStream)>,
) -> TokenStream {
    let trees: Vec<_> = tokens.into_iter().collect();
    let (mut rewritten, mut rest) = (TokenStream::new(), trees.as_slice());
    while let Some(first) = rest.first() {
        let (taken, replacement) = rule(rest).unwrap_or_else(|| match first {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), rewrite(group.stream(), rule));
                inner.set_span(group.span());
                (1, inner.into_token_stream())
            }
            other => (1, other.into_token_stream()),
        });
        rewritten.extend(replacement);
        rest = &rest[taken..];
    }
    rewritten
}

pub fn is_punct(tree: Option<&TokenTree>, wanted: char) -> bool {
    matches!(tree, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}
