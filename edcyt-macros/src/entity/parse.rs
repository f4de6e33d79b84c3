//! A struct's `#[edcyt(…)]` attributes.

use proc_macro2::TokenStream;
use syn::parse::ParseStream;
use syn::{Attribute, Error, Expr, Ident, LitStr, Result, Token, Type, token};

use super::serde::Serde;
use crate::clause::{Clause, Item, Verb, parse_each, parse_list, parse_value};
use crate::errors::{Errors, unknown};

const VERBS: [(&str, Verb); 6] = [
    ("references", Verb::References),
    ("same", Verb::Same),
    ("count", Verb::Count),
    ("sum", Verb::Sum),
    ("copy", Verb::Copy),
    ("embeds", Verb::Embeds),
];
const FLAGS: [&str; 4] = ["key", "reserved", "unordered", "unchecked"];
const OTHER_WORDS: [&str; 4] = ["unique", "on_delete", "values", "normalize"];
const ON_DELETE: [(&str, &str); 4] =
    [("cascade", "Cascade"), ("restrict", "Restrict"), ("set_null", "SetNull"), ("keep", "Keep")];

pub struct Field {
    pub ident: Ident,
    pub ty: Type,
    /// Each is also the name of a field in the runtime's description.
    pub flags: Vec<Ident>,
    pub clauses: Vec<Clause>,
    /// The word, and the runtime's variant for its value.
    pub on_delete: Option<(Ident, Ident)>,
    pub values: Option<Expr>,
    pub normalize: Option<Expr>,
    pub serde: Serde,
}

/// The struct's `singleton` clause, if it has one.
pub fn singleton(entity: &Ident, attributes: &[Attribute], errors: &mut Errors) -> Option<Clause> {
    let mut found = None;
    for tokens in ours(attributes, errors) {
        parse_each(tokens, errors, |word, input| {
            if word != "singleton" {
                return Err(unknown(&word, "option of a struct", &["singleton"]));
            }
            found = Some(own_clause(Verb::Singleton, word, entity, input)?);
            Ok(())
        });
    }
    found
}

/// A clause about the struct itself, which therefore names no entity.
fn own_clause(verb: Verb, word: Ident, entity: &Ident, input: ParseStream<'_>) -> Result<Clause> {
    let items: Vec<Item> = if input.peek(token::Paren) { parse_list(&word, "", input)? } else { Vec::new() };
    Ok(Clause { verb, word, entity: entity.clone().into(), via: None, items })
}

fn ours(attributes: &[Attribute], errors: &mut Errors) -> Vec<TokenStream> {
    let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("edcyt"));
    let options = |attribute: &Attribute| {
        let message = "`edcyt` takes options in parentheses, as in `#[edcyt(unique)]`";
        errors.keep(
            attribute
                .meta
                .require_list()
                .map(|list| list.tokens.clone())
                .map_err(|_| Error::new_spanned(attribute, message)),
        )
    };
    ours.filter_map(options).collect()
}

impl Field {
    pub fn parse(entity: &Ident, field: &syn::Field, errors: &mut Errors) -> Option<Self> {
        let (flags, clauses, on_delete, values, normalize) = Default::default();
        let (ident, ty, serde) = (field.ident.clone()?, field.ty.clone(), Serde::parse(&field.attrs));
        let mut parsed = Self { ident, ty, flags, clauses, on_delete, values, normalize, serde };
        for tokens in ours(&field.attrs, errors) {
            parse_each(tokens, errors, |word, input| parsed.parse_one(entity, word, input));
        }
        Some(parsed)
    }

    fn parse_one(&mut self, entity: &Ident, word: Ident, input: ParseStream<'_>) -> Result<()> {
        match word.to_string().as_str() {
            flag if FLAGS.contains(&flag) => self.flags.push(word),
            "unique" => self.clauses.push(own_clause(Verb::Unique, word, entity, input)?),
            "values" => self.values = Some(parse_value(&word, "1..=5", input)?),
            "normalize" => self.normalize = Some(parse_value(&word, "|text: String| text.to_lowercase()", input)?),
            "on_delete" => {
                if input.peek(Token![=]) && input.peek2(LitStr) {
                    return Err(Error::new(
                        word.span(),
                        "write the action without quotes, as in `on_delete = cascade`",
                    ));
                }
                let action: Ident = parse_value(&word, "cascade", input)?;
                let known = ON_DELETE.iter().find(|(name, _)| action == name);
                let (_, variant) = known.ok_or_else(|| unknown(&action, "action", &ON_DELETE.map(|(name, _)| name)))?;
                self.on_delete = Some((word, Ident::new(variant, action.span())));
            }
            written => match VERBS.iter().find(|(name, _)| *name == written) {
                Some((_, verb)) => self.clauses.push(Clause::parse(*verb, word, input)?),
                None => {
                    return Err(unknown(
                        &word,
                        "option",
                        &[&FLAGS[..], &OTHER_WORDS, &VERBS.map(|(name, _)| name)].concat(),
                    ));
                }
            },
        }
        Ok(())
    }

    pub fn flag(&self, name: &str) -> Option<&Ident> {
        self.flags.iter().find(|flag| *flag == name)
    }

    pub fn clause(&self, verb: Verb) -> Option<&Clause> {
        self.clauses.iter().find(|clause| clause.verb == verb)
    }
}
