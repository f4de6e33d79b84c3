//! Turns the user's expressions into functions that the runtime can call.
//!
//! The functions stand outside the gate, so every build checks them and counts their names as used.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Ident, Lit, Member, Path, UnOp};

use crate::owner::Owner;
use crate::parameter::{Parameter, receiver};
use crate::tokens::{is_punct, local, name, rewrite, words};

pub struct Expressions<'a> {
    pub owner: &'a Owner,
    parameters: &'a [Parameter],
    /// Keeps the names of the functions apart from those for the other methods of an `impl` block.
    number: usize,
    functions: Vec<TokenStream>,
}

impl<'a> Expressions<'a> {
    pub fn new(owner: &'a Owner, parameters: &'a [Parameter], number: usize) -> Self {
        Self { owner, parameters, number, functions: Vec::new() }
    }

    /// Adds a function, and returns its name.
    pub fn function(&mut self, signature: &TokenStream, body: &TokenStream) -> Ident {
        let function = format_ident!("__edcyt_{}_{}", self.number, self.functions.len());
        self.functions.push(quote!(fn #function #signature { #body } let _ = #function;));
        function
    }

    /// Adds a function that is given a call's arguments.
    pub fn evaluator(&mut self, body: &TokenStream) -> Ident {
        let call = local("call");
        self.function(&quote!((#call: &__edcyt::Call) -> __edcyt::Answer), body)
    }

    /// The items of a `values` expression.
    pub fn values(&mut self, values: &Expr) -> Ident {
        let (span, values) = (values.span(), self.owner.value_outside(values));
        self.function(&quote!(() -> __edcyt::Values), &quote_spanned!(span=> __edcyt::values(#values)))
    }

    pub fn is_constant(&self, value: &Expr) -> bool {
        let mentioned = words(value);
        !mentioned.iter().any(|word| word == "old" || self.parameters.iter().any(|one| one.binds(word)))
    }

    /// An expression that gives `attribute` its value, or that it is compared with, as a value of the runtime.
    pub fn describe(&mut self, value: &Expr, old: &Path, (entity, attribute): (&Path, &Ident)) -> TokenStream {
        let (call, attributes) = (local("call"), local("attributes"));
        let field = |entity: &Path, attribute: &Ident| {
            let entity = self.owner.value_outside(entity);
            quote!(|#attributes: <#entity as __edcyt::Entity>::Attributes| #attributes.#attribute)
        };
        let (tokens, olds) = self.without_old(self.owner.value_outside(value));
        let mentioned = words(&tokens);
        let uses = |parameter: &&Parameter| mentioned.iter().any(|word| parameter.binds(word));
        let used: Vec<_> = self.parameters.iter().filter(uses).collect();
        let is_old = |path: &Vec<String>| path.len() == 2 && path[0] == "old" && !olds.is_empty();
        let is_input = |path: &Vec<String>| used.iter().any(|parameter| parameter.binds(&path[0]));
        let path = field_path(unconverted(value)).filter(|path| is_old(path) || is_input(path)).unwrap_or_default();

        let spelling: String = value.to_token_stream().to_string().split_whitespace().collect();
        let result = match spelling.as_str() {
            "None" => quote!(__edcyt::serialized(&())),
            "[]" | "vec![]" | "Vec::new()" => quote!(__edcyt::serialized(&[(); 0][..])),
            "Default::default()" => {
                let field = field(entity, attribute);
                quote_spanned!(value.span()=> __edcyt::serialized(&__edcyt::default_of(#field)))
            }
            // What merely names an input needs no `Serialize`, since the runtime made that value itself.
            _ if !path.is_empty() => quote!(__edcyt::observe!(&(#tokens))),
            _ => quote_spanned!(value.span()=> __edcyt::serialized(&(#tokens))),
        };
        let body = if is_old(&path) {
            let field = field(old, &olds[0]);
            quote!(#call.unchanged(#field))
        } else {
            let bindings = used.iter().map(|parameter| parameter.bind(self.owner));
            let old_values = olds.iter().enumerate().map(|(index, attribute)| {
                let (variable, field) = (old_variable(attribute), field(old, attribute));
                quote_spanned!(attribute.span()=> let #variable = #call.old(#field, #index)?;)
            });
            let answer = local("answer");
            quote!(#(#bindings)* #(#old_values)* let #answer = #result; #answer)
        };
        let positions: Vec<_> = used.iter().flat_map(|parameter| parameter.positions()).collect();
        let (function, olds) = (self.evaluator(&body), olds.iter().map(name));
        quote!(__edcyt::Expression::new(#function, &[#(#positions),*], &[#(#olds),*], &[#(#mentioned),*], &[#(#path),*]))
    }

    /// Replaces each `old.attribute` with a variable, and `self` with the one that holds the receiver.
    fn without_old(&self, tokens: TokenStream) -> (TokenStream, Vec<Ident>) {
        let is_parameter = self.parameters.iter().any(|parameter| parameter.binds("old"));
        let mut olds: Vec<Ident> = Vec::new();
        let tokens = rewrite(tokens, &mut |trees| match trees {
            [dot @ TokenTree::Punct(_), field @ TokenTree::Ident(_), ..] if is_member_access(dot) => {
                Some((2, quote!(#dot #field)))
            }
            [first @ TokenTree::Punct(_), second, ..] if is_punct(Some(first), '.') && is_punct(Some(second), '.') => {
                Some((2, quote!(#first #second)))
            }
            [TokenTree::Ident(old), dot, TokenTree::Ident(attribute), ..]
                if old == "old" && is_member_access(dot) && !is_parameter =>
            {
                olds.extend((!olds.contains(attribute)).then(|| attribute.clone()));
                Some((3, old_variable(attribute).into_token_stream()))
            }
            [TokenTree::Ident(word), ..] if word == "self" && !is_punct(trees.get(1), ':') => {
                Some((1, receiver().into_token_stream()))
            }
            _ => None,
        });
        (tokens, olds)
    }
}

impl ToTokens for Expressions<'_> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.functions.iter().cloned());
    }
}

fn is_member_access(tree: &TokenTree) -> bool {
    is_punct(Some(tree), '.')
}

fn old_variable(attribute: &Ident) -> Ident {
    local(format!("__old_{}", name(attribute)))
}

/// The expression inside whatever leaves its serialised form as it is: `&x`, `*x`, `Some(x)`, `x.clone()`.
fn unconverted(value: &Expr) -> &Expr {
    match value {
        Expr::Paren(inner) => unconverted(&inner.expr),
        Expr::Reference(inner) => unconverted(&inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => unconverted(&inner.expr),
        Expr::MethodCall(call) if call.method == "clone" || call.method == "to_owned" => unconverted(&call.receiver),
        Expr::Call(call) if call.args.len() == 1 && field_path(&call.func).is_some_and(|path| path == ["Some"]) => {
            unconverted(&call.args[0])
        }
        other => other,
    }
}

/// The names of `a.b.0`.
pub fn field_path(value: &Expr) -> Option<Vec<String>> {
    match value {
        Expr::Group(group) => field_path(&group.expr),
        Expr::Path(path) => Some(vec![name(path.path.get_ident()?)]),
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(index) => Some(vec![index.base10_digits().to_owned()]),
            Lit::Float(indices) => Some(indices.base10_digits().split('.').map(String::from).collect()),
            _ => None,
        },
        Expr::Field(field) => {
            let last = match &field.member {
                Member::Named(ident) => name(ident),
                Member::Unnamed(index) => index.index.to_string(),
            };
            Some([field_path(&field.base)?, vec![last]].concat())
        }
        _ => None,
    }
}
