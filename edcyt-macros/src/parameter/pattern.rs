//! The names in a parameter's pattern.

use syn::{Block, Expr, Member, Pat, Stmt};

use crate::bodies;
use crate::tokens::{name, words};

/// `async_trait` renames a destructured parameter, and moves its pattern into the body.
pub fn as_written(pattern: &Pat, body: &Block) -> Pat {
    let renamed = if let Pat::Ident(binding) = pattern { binding.ident.to_string() } else { String::new() };
    let moved = renamed.starts_with("__arg").then(|| moved_pattern(&renamed, body)).flatten();
    moved.unwrap_or_else(|| pattern.clone())
}

fn moved_pattern(renamed: &String, body: &Block) -> Option<Pat> {
    let Stmt::Expr(Expr::Call(pinned), _) = bodies::statements(body).pop()? else { return None };
    let Expr::Async(future) = pinned.args.into_iter().next()? else { return None };
    let destructures = |statement| match statement {
        Stmt::Local(binding) if words(&binding.init.as_ref()?.expr).contains(renamed) => Some(binding.pat),
        _ => None,
    };
    future.block.stmts.into_iter().filter_map(destructures).find(|found| !words(found).contains(renamed))
}

/// Each name that a pattern binds, with the path to its value.
pub fn collect_bindings(pattern: &Pat, path: &[String], found: &mut Vec<(String, Vec<String>)>) {
    let within = |step: String| [path, &[step]].concat();
    match pattern {
        Pat::Ident(binding) => found.push((name(&binding.ident), path.to_vec())),
        Pat::Reference(inner) => collect_bindings(&inner.pat, path, found),
        Pat::Paren(inner) => collect_bindings(&inner.pat, path, found),
        // Wrappers and newtypes leave no trace in a value.
        Pat::TupleStruct(wrapper) if wrapper.elems.len() == 1 => collect_bindings(&wrapper.elems[0], path, found),
        Pat::TupleStruct(syn::PatTupleStruct { elems, .. }) | Pat::Tuple(syn::PatTuple { elems, .. }) => {
            for (index, element) in elems.iter().enumerate() {
                collect_bindings(element, &within(index.to_string()), found);
            }
        }
        Pat::Struct(fields) => {
            for field in &fields.fields {
                let step = match &field.member {
                    Member::Named(ident) => name(ident),
                    Member::Unnamed(index) => index.index.to_string(),
                };
                collect_bindings(&field.pat, &within(step), found);
            }
        }
        _ => {}
    }
}
