//! Bounds the depth of a Rust syntax tree from its tokens, since syn has no limit and would overflow the stack.
//!
//! A tree is no deeper than the number of tokens that lead to a leaf, within the statements and list items around it.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// The stack in which a tree within the limit can be parsed, visited and dropped, even in a debug build.
pub const STACK: usize = 128 << 20;
const DEEPEST: usize = 4_000;
/// What a bracket counts as.
const GROUP: usize = 4;

pub fn refuse_deep(tokens: TokenStream) -> syn::Result<()> {
    within(tokens, 0).map_err(|span| syn::Error::new(span, format!("it is nested past the limit of {DEEPEST} tokens")))
}

/// The tokens since the start of a statement or a list item.
#[derive(Default)]
struct Run {
    length: usize,
    /// In `A<B, C<D, …>>` and in `|a, b| …` a comma ends nothing.
    open_angles: usize,
    in_bars: bool,
}

fn within(tokens: TokenStream, outer: usize) -> Result<(), Span> {
    let (mut run, mut previous) = (Run::default(), None);
    for tree in tokens {
        if starts_anew(previous.as_ref(), &tree, &run) {
            run = Run::default();
        }
        run.length += 1;
        match (&tree, mark(&tree)) {
            _ if outer + run.length > DEEPEST => return Err(tree.span()),
            (TokenTree::Group(group), _) => within(group.stream(), outer + run.length + GROUP - 1)?,
            (_, Some('<')) => run.open_angles += 1,
            (_, Some('>')) => run.open_angles = run.open_angles.saturating_sub(1),
            (_, Some('|')) => run.in_bars = !run.in_bars,
            _ => {}
        }
        previous = Some(tree);
    }
    Ok(())
}

fn starts_anew(previous: Option<&TokenTree>, tree: &TokenTree, run: &Run) -> bool {
    let follows = |wanted| matches!(previous, Some(TokenTree::Group(group)) if group.delimiter() == wanted);
    match (previous.and_then(mark), mark(tree), tree) {
        (Some(';'), ..) | (Some('='), Some('>'), _) => true,
        (Some(','), ..) => run.open_angles == 0 && !run.in_bars,
        // An attribute, such as each line of a doc comment.
        (_, Some('#'), _) => follows(Delimiter::Bracket) || follows(Delimiter::Brace),
        (.., TokenTree::Ident(word)) => follows(Delimiter::Brace) && !["else", "as", "in"].iter().any(|on| word == on),
        _ => false,
    }
}

fn mark(tree: &TokenTree) -> Option<char> {
    if let TokenTree::Punct(mark) = tree { Some(mark.as_char()) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_refused(repeated: &str) -> bool {
        refuse_deep(repeated.repeat(DEEPEST + 1).parse().unwrap()).is_err()
    }

    #[test]
    fn what_nests_without_brackets_is_refused() {
        for repeated in ["!", ".f()", "a + ", "if a {} else ", "|a, b| ", "Map<u8, ", "return "] {
            assert!(is_refused(repeated), "{repeated}");
        }
    }

    #[test]
    fn what_stands_side_by_side_is_not() {
        for repeated in ["1, ", "f(); ", "fn f() {} ", "/// a\n", "#[a] struct B {} ", "a: Map<B, C>, ", "A | B => {} "]
        {
            assert!(!is_refused(repeated), "{repeated}");
        }
    }
}
