//! What a Rust file says about tables: Diesel's `joinable!`, SeaORM's entities, and SQL in string literals.

use edcyt_runtime::matrix::Place;
use proc_macro2::{Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, ItemEnum, ItemMod, ItemStruct, Lit, LitStr, Macro, Path, Token};

use super::attribute::{Arguments, derives, place};
use super::nesting;
use super::relation::{Relation, Unread};
use super::sea_orm::SeaOrm;

/// A syntax tree takes some hundred times the memory of its text.
const LARGEST_SOURCE: usize = 2 << 20;

/// What the Rust files of a project declare.
#[derive(Default)]
pub struct Sources {
    pub joinable: Vec<Relation>,
    pub sea_orm: SeaOrm,
    /// Tables, each with the struct that derives `Entity` and is mapped to it.
    pub entities: Vec<(String, String)>,
    pub unread: Vec<Unread>,
}

impl Sources {
    /// Reads one file, and returns the SQL scripts that stand in it. `module` is its path, without the extension.
    pub fn read(&mut self, file: &str, module: Vec<String>, text: &str) -> Vec<(String, Place)> {
        let hides_relation = text.contains("joinable!") || text.contains("belongs_to");
        if !(hides_relation || text.contains("sea_orm") || text.contains("table_name") || defines_tables(text)) {
            return Vec::new();
        }
        let mut reader = Reader { sources: self, file, module, scripts: Vec::new() };
        match parse(text) {
            Ok(parsed) => reader.visit_file(&parsed),
            Err(error) => reader.give_up(&error, "this file", hides_relation),
        }
        // The places have been worked out, and the text of every file would otherwise be kept to the end.
        proc_macro2::extra::invalidate_current_thread_spans();
        reader.scripts
    }
}

fn parse(text: &str) -> syn::Result<syn::File> {
    if text.len() > LARGEST_SOURCE {
        let message = format!("it is larger than the limit of {} MiB", LARGEST_SOURCE >> 20);
        return Err(syn::Error::new(Span::call_site(), message));
    }
    // What is wrong with the tokens is for the parser to say.
    text.parse().map_or(Ok(()), nesting::refuse_deep)?;
    syn::parse_file(text)
}

fn defines_tables(text: &str) -> bool {
    let words = || text.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    let is_verb = |word: &str| ["create", "alter", "drop"].iter().any(|verb| word.eq_ignore_ascii_case(verb));
    words().zip(words().skip(1)).any(|(verb, noun)| is_verb(verb) && noun.eq_ignore_ascii_case("table"))
}

/// Tells a script from a message such as "cannot create table", and from the `DROP TABLE` of a way down.
fn is_script(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("--"));
    let opening = lines.next().unwrap_or_default().to_lowercase();
    let opens = ["create ", "alter ", "drop ", "pragma ", "begin"].iter().any(|verb| opening.starts_with(verb));
    opens && defines_tables(text) && (text.contains('(') || opening.starts_with("alter "))
}

struct Reader<'a> {
    sources: &'a mut Sources,
    file: &'a str,
    module: Vec<String>,
    scripts: Vec<(String, Place)>,
}

impl Reader<'_> {
    fn give_up(&mut self, error: &syn::Error, what: &str, hides_relation: bool) {
        let (place, message) = (place(self.file, error.span()), format!("cannot parse {what}: {error}"));
        self.sources.unread.push(Unread { place, message, hides_relation });
    }

    fn literals(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.literals(group.stream()),
                TokenTree::Literal(literal) => self.visit_lit(&Lit::new(literal)),
                TokenTree::Ident(_) | TokenTree::Punct(_) => {}
            }
        }
    }
}

impl Visit<'_> for Reader<'_> {
    fn visit_attribute(&mut self, _: &Attribute) {}

    fn visit_item_mod(&mut self, item: &ItemMod) {
        self.module.push(item.ident.unraw().to_string());
        visit::visit_item_mod(self, item);
        self.module.pop();
    }

    fn visit_macro(&mut self, call: &Macro) {
        let Some(name) = call.path.segments.last().filter(|last| last.ident == "joinable") else {
            return self.literals(call.tokens.clone());
        };
        match call.parse_body_with(joinable) {
            Ok([child, parent, column]) => {
                let (columns, place) = (vec![column], place(self.file, name.ident.span()));
                self.sources.joinable.push(Relation { child, columns, parent, beside_key: None, action: None, place });
            }
            Err(error) => self.give_up(&error, "this `joinable!`", true),
        }
    }

    fn visit_lit_str(&mut self, literal: &LitStr) {
        if is_script(&literal.value()) {
            self.scripts.push((literal.value(), place(self.file, literal.span())));
        }
    }

    fn visit_item_struct(&mut self, item: &ItemStruct) {
        let table =
            ["diesel", "sea_orm"].iter().find_map(|orm| Arguments::of(&item.attrs, orm).last_word("table_name"));
        if let Some(table) = table.filter(|_| derives(&item.attrs, "Entity") && item.ident != "Model") {
            self.sources.entities.push((table, item.ident.to_string()));
        }
        self.sources.sea_orm.read_model(item, &self.module, self.file);
    }

    fn visit_item_enum(&mut self, item: &ItemEnum) {
        self.sources.sea_orm.read_relations(item, &self.module, self.file);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        self.sources.sea_orm.read_impl(item, &self.module, self.file);
        visit::visit_item_impl(self, item);
    }
}

/// `child -> parent (column)`
fn joinable(input: ParseStream<'_>) -> syn::Result<[String; 3]> {
    let table = |input: ParseStream<'_>| {
        let path = input.call(Path::parse_mod_style)?;
        syn::Result::Ok(path.segments.last().map(|last| last.ident.unraw().to_string()).unwrap_or_default())
    };
    let child = table(input)?;
    input.parse::<Token![->]>()?;
    let parent = table(input)?;
    let column;
    syn::parenthesized!(column in input);
    Ok([child, parent, column.call(Ident::parse_any)?.unraw().to_string()])
}
