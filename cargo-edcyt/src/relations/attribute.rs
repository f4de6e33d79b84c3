//! Reads the attributes of Diesel and SeaORM without knowing all that they may hold.

use edcyt_runtime::matrix::Place;
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::{Attribute, Lit};

/// The `name`, `name = value` and `name(value)` items of one kind of attribute, with each value as text.
pub struct Arguments(Vec<(String, String)>);

impl Arguments {
    pub fn of(attributes: &[Attribute], name: &str) -> Self {
        let lists = attributes.iter().filter_map(|found| found.meta.require_list().ok());
        Self(lists.filter(|list| list.path.is_ident(name)).flat_map(|list| items(list.tokens.clone())).collect())
    }

    /// The value of an item. A bare name has an empty one.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(found, _)| found == name).map(|(_, value)| value.as_str())
    }

    /// The last name in a value such as `crate::schema::orders`.
    pub fn last_word(&self, name: &str) -> Option<String> {
        words(self.get(name)?).pop()
    }
}

pub fn derives(attributes: &[Attribute], name: &str) -> bool {
    let Arguments(items) = Arguments::of(attributes, "derive");
    items.iter().any(|(first, rest)| words(rest).last().unwrap_or(first) == name)
}

pub fn place(file: &str, span: Span) -> Place {
    Place { file: file.to_owned(), line: u32::try_from(span.start().line).unwrap_or(u32::MAX) }
}

/// The names in a path or a type, in order.
pub fn words(text: &str) -> Vec<String> {
    let text = text.replace("r#", "");
    let parts = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    parts.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn items(tokens: TokenStream) -> Vec<(String, String)> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let text = |token: &TokenTree| match token {
        TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
            Lit::Str(text) => text.value(),
            _ => literal.to_string(),
        },
        TokenTree::Punct(sign) if sign.as_char() == '=' => String::new(),
        other => other.to_string(),
    };
    let items = tokens.split(|token| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ','));
    items
        .filter_map(<[_]>::split_first)
        .map(|(name, rest)| (name.to_string(), rest.iter().map(text).collect()))
        .collect()
}
