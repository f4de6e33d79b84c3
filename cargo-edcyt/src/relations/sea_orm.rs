//! SeaORM's `belongs_to`, in its three spellings: on a `Relation` variant, on a field of the model, and as a call.

use std::collections::BTreeMap;

use edcyt_runtime::matrix::Place;
use edcyt_runtime::value::same_name;
use heck::ToSnakeCase;
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Expr, ExprCall, ExprMethodCall, ImplItem, ItemEnum, ItemImpl, ItemStruct, LitStr};

use super::attribute::{Arguments, place, words};
use super::relation::{Action, Relation, Unread};

/// The folders, file and inline modules that lead to an entity.
type Module = Vec<String>;

#[derive(Default)]
pub struct SeaOrm {
    models: BTreeMap<Module, Model>,
    links: Vec<Link>,
}

#[derive(Default)]
struct Model {
    table: Option<String>,
    primary_key: Vec<String>,
    /// Fields whose column has another name.
    columns: Vec<(String, String)>,
}

/// A relation as it is written. Its parent may be in a file that is read later.
struct Link {
    module: Module,
    parent: String,
    from: String,
    to: String,
    on_delete: String,
    place: Place,
}

impl SeaOrm {
    pub fn read_model(&mut self, item: &ItemStruct, module: &[String], file: &str) {
        let Some(table) = Arguments::of(&item.attrs, "sea_orm").get("table_name").map(str::to_owned) else { return };
        let mut model = Model { table: Some(table), ..Model::default() };
        for field in &item.fields {
            let arguments = Arguments::of(&field.attrs, "sea_orm");
            let name = words(&field.ident.to_token_stream().to_string()).concat();
            model.primary_key.extend(arguments.get("primary_key").map(|_| name.clone()));
            model.columns.extend(arguments.get("column_name").map(|column| (name, column.to_owned())));
            let is_own_parent = arguments.get("self_ref").and(arguments.get("from")).is_some();
            if arguments.get("belongs_to").is_some() || (is_own_parent && arguments.get("via").is_none()) {
                let written = field.ty.to_token_stream().to_string();
                let parent = written.rsplit('<').next().unwrap_or_default();
                self.links.push(Link::new(parent, &arguments, module, place(file, field.span())));
            }
        }
        self.models.insert(module.to_vec(), model);
    }

    pub fn read_relations(&mut self, item: &ItemEnum, module: &[String], file: &str) {
        for variant in &item.variants {
            let arguments = Arguments::of(&variant.attrs, "sea_orm");
            if let Some(parent) = arguments.get("belongs_to") {
                self.links.push(Link::new(parent, &arguments, module, place(file, variant.span())));
            }
        }
    }

    /// Reads the expanded form: `fn table_name` and `fn def`.
    pub fn read_impl(&mut self, item: &ItemImpl, module: &[String], file: &str) {
        for member in &item.items {
            let ImplItem::Fn(function) = member else { continue };
            let mut body = Body { module, file, links: Vec::new(), text: None };
            body.visit_block(&function.block);
            if function.sig.ident == "def" {
                self.links.append(&mut body.links);
            } else if function.sig.ident == "table_name" {
                self.models.entry(module.to_vec()).or_default().table = body.text;
            }
        }
    }

    pub fn finish(self) -> (Vec<Relation>, Vec<Unread>) {
        let (mut relations, mut unread) = (Vec::new(), Vec::new());
        for link in &self.links {
            match self.resolve(link) {
                Some(relation) => relations.push(relation),
                None => {
                    let message = "cannot tell the columns of this `belongs_to`: it has no `from`".to_owned();
                    unread.push(Unread { place: link.place.clone(), message, hides_relation: true });
                }
            }
        }
        (relations, unread)
    }

    fn resolve(&self, link: &Link) -> Option<Relation> {
        let mut path = words(&link.parent);
        path.retain(|word| !["self", "super", "crate", "Entity"].contains(&word.as_str()));
        let parent_name = path.last().map(|name| name.to_snake_case());
        let nearness = |module: &Module| module.iter().zip(&link.module).take_while(|(a, b)| a == b).count();
        let namesakes = self.models.keys().filter(|module| module.last() == parent_name.as_ref());
        let parent = match &parent_name {
            None => link.module.clone(),
            Some(name) => {
                namesakes.max_by_key(|module| nearness(module)).cloned().unwrap_or_else(|| vec![name.clone()])
            }
        };
        let table = |module: &Module| self.models.get(module).and_then(|model| model.table.clone());
        let table = |module: &Module| table(module).or_else(|| module.last().cloned());

        let renamed = self.models.get(&link.module).map_or(&[][..], |model| &model.columns);
        let column = |field: String| {
            renamed.iter().find(|(name, _)| same_name(name, &field)).map_or(field, |found| found.1.clone())
        };
        let columns: Vec<_> = fields(&link.from).into_iter().map(column).collect();
        let (to, key) = (fields(&link.to), self.models.get(&parent).map_or(&[][..], |model| &model.primary_key));
        let beside_key = (!key.is_empty() && !to.is_empty() && !same_name(&key.concat(), &to.concat())).then_some(to);
        let action = match words(&link.on_delete).last().map(String::as_str) {
            Some("Cascade") => Some(Action::Cascade),
            Some("SetNull") => Some(Action::SetNull),
            Some("SetDefault") => Some(Action::SetDefault),
            Some("Restrict" | "NoAction") => Some(Action::Restrict),
            _ => None,
        };
        let (child, parent, place) = (table(&link.module)?, table(&parent)?, link.place.clone());
        (!columns.is_empty()).then_some(Relation { child, columns, parent, beside_key, action, place })
    }
}

impl Link {
    fn new(parent: &str, arguments: &Arguments, module: &[String], place: Place) -> Self {
        let [from, to, on_delete] =
            ["from", "to", "on_delete"].map(|name| arguments.get(name).unwrap_or("").to_owned());
        Self { module: module.to_vec(), parent: parent.to_owned(), from, to, on_delete, place }
    }
}

/// The fields in `Column::UserId`, `user_id` or a tuple of either.
fn fields(text: &str) -> Vec<String> {
    text.split(',').filter_map(|part| Some(words(part).pop()?.to_snake_case())).collect()
}

/// Finds `Entity::belongs_to(parent).from(a).to(b).on_delete(c)` in a function, and its first string.
struct Body<'a> {
    module: &'a [String],
    file: &'a str,
    links: Vec<Link>,
    text: Option<String>,
}

impl Visit<'_> for Body<'_> {
    fn visit_lit_str(&mut self, literal: &LitStr) {
        self.text.get_or_insert_with(|| literal.value());
    }

    fn visit_expr_call(&mut self, call: &ExprCall) {
        let Expr::Path(function) = &*call.func else { return };
        if function.path.segments.last().is_some_and(|last| last.ident == "belongs_to") {
            let (parent, nothing) = (call.args.to_token_stream().to_string(), Arguments::of(&[], ""));
            self.links.push(Link::new(&parent, &nothing, self.module, place(self.file, call.span())));
        }
    }

    fn visit_expr_method_call(&mut self, call: &ExprMethodCall) {
        let before = self.links.len();
        visit::visit_expr_method_call(self, call);
        if let Some(link) = self.links.get_mut(before) {
            let argument = call.args.to_token_stream().to_string();
            match call.method.to_string().as_str() {
                "from" => link.from = argument,
                "to" => link.to = argument,
                "on_delete" => link.on_delete = argument,
                _ => {}
            }
        }
    }
}
