//! The one form that clauses have, on functions and on fields: `verb(Entity[via]: attr, attr = expr)`.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{BinOp, Error, Expr, Ident, Path, Result, Token, bracketed, parenthesized, token};

use crate::errors::Errors;
use crate::expression::{Expressions, field_path};
use crate::owner::Owner;
use crate::tokens::{local, name, variant};

/// The runtime has an enum with the same variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Create,
    Update,
    Patch,
    Delete,
    Read,
    Count,
    Influences,
    When,
    Assume,
    Only,
    Singleton,
    Unique,
    References,
    Same,
    Sum,
    Copy,
    Embeds,
}

impl Verb {
    pub fn is_change(self) -> bool {
        matches!(self, Self::Create | Self::Update | Self::Patch | Self::Delete)
    }

    pub fn is_read(self) -> bool {
        matches!(self, Self::Read | Self::Count)
    }

    pub fn is_condition(self) -> bool {
        matches!(self, Self::When | Self::Assume | Self::Only)
    }
}

pub struct Clause {
    pub verb: Verb,
    pub word: Ident,
    pub entity: Path,
    pub via: Option<Ident>,
    pub items: Vec<Item>,
}

pub struct Item {
    pub attribute: Ident,
    pub value: Option<Expr>,
}

impl Parse for Item {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let attribute = parse_attribute(input)?;
        if input.peek(Token![==]) {
            return Err(input.error("write one `=`, as in `status = Status::Open | Status::Paid`"));
        }
        if input.peek(Token![!=]) || input.peek(Token![<]) || input.peek(Token![>]) {
            return Err(input.error(
                "only `=` can stand here: list the values that are allowed, as in `status = Status::Open | Status::Paid`, \
                 or write `may_refuse` for a rule that is no equality",
            ));
        }
        let value = input.parse::<Option<Token![=]>>()?.map(|_| input.parse()).transpose()?;
        Ok(Self { attribute, value })
    }
}

/// A keyword stands for the raw name, so `type` names the field `r#type`.
fn parse_attribute(input: ParseStream<'_>) -> Result<Ident> {
    let unexpected = input.error("expected the name of an attribute");
    if input.peek(Ident) {
        return input.parse();
    }
    let keyword = input.call(Ident::parse_any).ok();
    let keyword = keyword.filter(|word| !["_", "self", "Self", "super", "crate"].iter().any(|never| word == never));
    keyword.map(|word| Ident::new_raw(&word.to_string(), word.span())).ok_or(unexpected)
}

/// The parenthesised list that follows a word.
pub fn parse_list<T: Parse>(word: &Ident, example: &str, input: ParseStream<'_>) -> Result<Vec<T>> {
    if !input.peek(token::Paren) {
        return Err(Error::new(word.span(), format!("`{word}` needs parentheses, as in `{word}({example})`")));
    }
    let content;
    parenthesized!(content in input);
    Ok(Punctuated::<T, Token![,]>::parse_terminated(&content)?.into_iter().collect())
}

/// The `= expr` that follows a word.
pub fn parse_value<T: Parse>(word: &Ident, example: &str, input: ParseStream<'_>) -> Result<T> {
    let missing = |_| Error::new(word.span(), format!("`{word}` needs a value, as in `{word} = {example}`"));
    input.parse::<Token![=]>().map_err(missing)?;
    input.parse()
}

/// Parses `word …, word …`, and goes on with the next after a mistake.
pub fn parse_each(tokens: TokenStream, errors: &mut Errors, mut one: impl FnMut(Ident, ParseStream<'_>) -> Result<()>) {
    let all = |input: ParseStream<'_>| {
        while !input.is_empty() {
            let parsed = input.call(Ident::parse_any).and_then(|word| one(word, input));
            let ends =
                || if input.is_empty() || input.peek(Token![,]) { Ok(()) } else { Err(input.error("expected `,`")) };
            errors.keep(parsed.and_then(|()| ends()));
            while !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
                input.parse::<TokenTree>()?;
            }
        }
        Ok(())
    };
    // What is left of a clause after its mistake is an error too, but that one has been reported.
    let unread = syn::parse::Parser::parse2(all, tokens);
    if errors.count() == 0 {
        errors.keep(unread);
    }
}

impl Clause {
    /// Parses what follows the verb's word.
    pub fn parse(verb: Verb, word: Ident, input: ParseStream<'_>) -> Result<Self> {
        let no_entity = || Error::new(word.span(), format!("`{word}` needs an entity, as in `{word}(Customer)`"));
        if !input.peek(token::Paren) {
            return Err(no_entity());
        }
        let content;
        parenthesized!(content in input);
        let entity = content.call(Path::parse_mod_style).map_err(|_| no_entity())?;
        let mut via = None;
        if content.peek(token::Bracket) {
            let brackets;
            bracketed!(brackets in content);
            via = Some(brackets.call(Ident::parse_any)?);
        }
        if content.peek(Token![=]) {
            let attribute = entity.to_token_stream();
            return Err(Error::new_spanned(
                &entity,
                format!("name the entity first, as in `{word}(Customer: {attribute} = …)`"),
            ));
        }
        if !content.is_empty() && content.parse::<Token![:]>().is_err() {
            return Err(
                content.error(format!("expected `:` before the attributes, as in `{word}(Customer: name, email)`"))
            );
        }
        let items = Punctuated::<Item, Token![,]>::parse_terminated(&content)?.into_iter().collect();
        Ok(Self { verb, word, entity, via, items })
    }

    /// Code that compiles only if the entity and its attributes exist.
    pub fn names(&self, owner: &Owner) -> TokenStream {
        let (entity, attributes) = (owner.value_outside(&self.entity), local("attributes"));
        let (ty, items) = (quote!(<#entity as __edcyt::Entity>::Attributes), self.items.iter().map(|it| &it.attribute));
        if self.items.is_empty() {
            quote!(let _: #ty;)
        } else {
            quote!(let _ = |#attributes: #ty| (#(#attributes.#items,)*);)
        }
    }

    /// The clause as a value of the runtime. `old` in its expressions is an object of the entity `old`.
    pub fn describe(&self, old: &Path, expressions: &mut Expressions<'_>) -> TokenStream {
        let verb = variant(self.verb);
        let entity = expressions.owner.value_outside(&self.entity);
        let via = self.via.as_ref().map(name).unwrap_or_default();
        let items = self.items.iter().map(|item| {
            let attribute = name(&item.attribute);
            match (&item.value, self.verb) {
                (None, _) => quote!(.plain(#attribute)),
                (Some(Expr::Infer(_)), _) => quote!(.chosen(#attribute)),
                (Some(position), Verb::Read) => {
                    let path = field_path(position).unwrap_or_default();
                    quote!(.at(#attribute, &[#(#path),*]))
                }
                (Some(value), _) => {
                    let mut values = alternatives(value);
                    let is_assignment = self.verb.is_change() || self.verb == Verb::Influences;
                    if is_assignment && !expressions.is_constant(value) {
                        values = vec![value];
                    }
                    let values = values
                        .into_iter()
                        .map(|value| expressions.describe(value, old, (&self.entity, &item.attribute)));
                    quote!(#(.equals(#attribute, #values))*)
                }
            }
        });
        quote!(__edcyt::Clause::new(__edcyt::Verb::#verb, __edcyt::entity_id::<#entity>(), #via) #(#items)*)
    }

    pub fn validate(&self, errors: &mut Errors) {
        let word = &self.word;
        for (index, Item { attribute, value }) in self.items.iter().enumerate() {
            let takes_conditions = self.verb.is_condition() || matches!(self.verb, Verb::Count | Verb::Singleton);
            let is_plain = matches!(self.verb, Verb::Unique | Verb::Copy | Verb::Embeds);
            match value {
                _ if self.items[..index].iter().any(|earlier| earlier.attribute == *attribute)
                    && self.verb != Verb::Sum =>
                {
                    errors.at(attribute, format!("`{attribute}` is listed twice; separate alternatives with `|`"));
                }
                _ if matches!(self.verb, Verb::Delete | Verb::References | Verb::Same) => {
                    let entity = self.entity.to_token_stream();
                    errors.at(attribute, format!("`{word}` takes no attributes; write `{word}({entity})`"));
                }
                None | Some(Expr::Infer(_)) if takes_conditions || (self.verb == Verb::Sum && index > 0) => {
                    errors.at(attribute, format!("`{word}` needs a value here, as in `{attribute} = …`"));
                }
                Some(value) if is_plain || (self.verb == Verb::Sum && index == 0) => {
                    errors.at(value, format!("`{word}` takes just the name of the attribute here"));
                }
                Some(position) if self.verb == Verb::Read && field_path(position).is_none() => errors.at(
                    position,
                    format!(
                        "expected where in a row `{attribute}` stands, such as `contact.mail`; to filter, use `only(…)`"
                    ),
                ),
                _ => {}
            }
        }
    }
}

fn alternatives(value: &Expr) -> Vec<&Expr> {
    match value {
        Expr::Binary(both) if matches!(both.op, BinOp::BitOr(_)) => {
            [alternatives(&both.left), vec![&both.right]].concat()
        }
        one => vec![one],
    }
}
