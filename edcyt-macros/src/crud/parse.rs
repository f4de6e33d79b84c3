//! The clauses of `#[crud(…)]`.

use proc_macro2::TokenStream;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Error, Expr, Ident, Result, Token, ext::IdentExt};

use crate::clause::{Clause, Verb, parse_each, parse_list, parse_value};
use crate::errors::{Errors, unknown};

const VERBS: [(&str, Verb); 10] = [
    ("create", Verb::Create),
    ("read", Verb::Read),
    ("update", Verb::Update),
    ("patch", Verb::Patch),
    ("delete", Verb::Delete),
    ("count", Verb::Count),
    ("influences", Verb::Influences),
    ("when", Verb::When),
    ("assume", Verb::Assume),
    ("only", Verb::Only),
];
const OTHER_WORDS: [&str; 6] = ["best", "may_refuse", "search", "args", "values", "view"];

#[derive(Default)]
pub struct Annotation {
    pub clauses: Vec<Clause>,
    pub best: Option<Ident>,
    pub may_refuse: Option<Ident>,
    pub search: Option<Ident>,
    pub args: Vec<Setting>,
    pub values: Vec<Setting>,
    pub view: Option<Expr>,
}

/// `parameter = expr`, or `parameter.field = expr`.
pub struct Setting {
    pub path: Vec<Ident>,
    pub value: Expr,
}

impl Parse for Setting {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let path = Punctuated::<Ident, Token![.]>::parse_separated_nonempty_with(input, Ident::parse_any)?;
        let path: Vec<_> = path.into_iter().collect();
        let value = parse_value(&path[path.len() - 1], "…", input)?;
        Ok(Self { path, value })
    }
}

impl Annotation {
    /// Adds the clauses of one attribute. A function may have several.
    pub fn add(&mut self, tokens: TokenStream, errors: &mut Errors) {
        parse_each(tokens, errors, |word, input| self.parse_one(word, input));
    }

    fn parse_one(&mut self, word: Ident, input: ParseStream<'_>) -> Result<()> {
        match word.to_string().as_str() {
            "best" => self.best = Some(word),
            "may_refuse" => self.may_refuse = Some(word),
            "search" => self.search = Some(word),
            "args" => self.args.extend(parse_list(&word, "limit = 100", input)?),
            "values" => self.values.extend(parse_list(&word, "amount = 1..=5", input)?),
            "view" if self.view.is_some() => {
                return Err(Error::new(word.span(), "a function has only one `view`; join them in one closure"));
            }
            "view" => self.view = Some(parse_value(&word, "|page| page.items", input)?),
            written => match VERBS.iter().find(|(name, _)| *name == written) {
                Some((_, verb)) => self.clauses.push(Clause::parse(*verb, word, input)?),
                None => {
                    return Err(unknown(&word, "clause", &[&VERBS.map(|(name, _)| name)[..], &OTHER_WORDS].concat()));
                }
            },
        }
        Ok(())
    }

    pub fn has(&self, kind: fn(Verb) -> bool) -> bool {
        self.clauses.iter().any(|clause| kind(clause.verb))
    }
}
