//! Mistakes in an entity's options that its own tokens reveal.

use syn::Ident;

use super::parse::Field;
use crate::clause::{Clause, Verb};
use crate::errors::Errors;

pub fn validate(entity: &Ident, singleton: Option<&Clause>, fields: &[Field], errors: &mut Errors) {
    let mut keys = fields.iter().filter_map(|field| field.flag("key"));
    match (singleton, keys.next()) {
        (Some(_), Some(key)) => errors.at(key, "a singleton has no key; remove `key` or `singleton`"),
        (Some(singleton), None) => singleton.validate(errors),
        (None, None) if errors.count() == 0 && fields.iter().all(|field| field.ident != "id") => errors.at(
            entity,
            format!(
                "`{entity}` has no key; call a field `id`, mark one or more with `#[edcyt(key)]`, or mark the struct \
                 `#[edcyt(singleton)]`"
            ),
        ),
        (None, _) => {}
    }
    let is_keyed_by_id = singleton.is_none() && fields.iter().all(|field| field.flag("key").is_none());
    for field in fields {
        validate_field(field, errors);
        if let Some(word) = field.flag("unchecked").filter(|_| is_keyed_by_id && field.ident == "id") {
            errors.at(
                word,
                "`id` is the key, and so cannot be `unchecked`; remove `unchecked`, or mark another field `key`",
            );
        }
    }
}

fn validate_field(field: &Field, errors: &mut Errors) {
    let beside_reference =
        field.on_delete.iter().map(|(word, _)| word).chain(field.clause(Verb::Same).map(|c| &c.word));
    for word in beside_reference.filter(|_| field.clause(Verb::References).is_none()) {
        errors.at(word, format!("`{word}` stands beside `references(…)`, which this field lacks"));
    }
    let is_key = field.flag("key").is_some() || field.ident == "id";
    if let Some(word) = field.flag("reserved").filter(|_| !is_key && field.clause(Verb::Unique).is_none()) {
        errors.at(word, "`reserved` stands beside `unique` or `key`, which this field lacks");
    }
    if let Some(word) = field.flag("unchecked").filter(|_| field.flag("key").is_some()) {
        errors.at(word, "a key cannot be `unchecked`, since it tells the objects apart; remove `unchecked` or `key`");
    }
    let is_derivation = |verb| matches!(verb, Verb::Count | Verb::Sum | Verb::Copy);
    for (index, clause) in field.clauses.iter().enumerate() {
        clause.validate(errors);
        let word = &clause.word;
        let clashes = |earlier: &&Clause| {
            (earlier.verb == clause.verb && clause.verb != Verb::Same)
                || (is_derivation(earlier.verb) && is_derivation(clause.verb))
        };
        match (field.clauses[..index].iter().find(clashes), clause.verb, clause.items.len()) {
            (Some(earlier), ..) => {
                errors.at(word, format!("this field has `{}` already; keep one of them", earlier.word))
            }
            (_, Verb::Sum, 0) => errors.at(word, "`sum` needs the attribute to add up, as in `sum(Line: price)`"),
            (_, Verb::Copy, 0 | 2..) => errors.at(word, "`copy` needs one attribute, as in `copy(Customer: name)`"),
            (_, Verb::Embeds, 2..) => errors.at(
                word,
                "`embeds` takes one attribute at most, for a field of bare values, as in `embeds(Tag: name)`",
            ),
            _ => {}
        }
    }
}
