//! Writes the `[entity.*]` tables.

use super::{Keys, spelling};
use crate::matrix::file::convention::{self, Direction};
use crate::matrix::file::value;
use crate::matrix::{Aggregate, Attribute, EntityId, Matrix, OnDelete};
use crate::text::{Data, Node};

pub(super) fn table(matrix: &Matrix, id: EntityId) -> Node {
    let (entity, key) = (&matrix[id], matrix.key(id));
    let mut described = Keys::default();
    for attribute in &entity.attributes {
        described.maybe(&attribute.name, details(matrix, id, attribute).unless_empty());
    }
    let mut keys = Keys::default();
    keys.put("attributes", Data::list(entity.attributes.iter().map(|attribute| attribute.name.as_str())))
        .maybe("key", (key != convention::key(id, entity)).then(|| spelling::names(matrix, key)))
        .flag("singleton", entity.singleton)
        .maybe("attribute", described.unless_empty());
    Node::new(&entity.name, keys)
}

fn details(matrix: &Matrix, entity: EntityId, attribute: &Attribute) -> Keys {
    let name = |entity: EntityId| matrix[entity].name.as_str();
    let scope = |scope: &[_]| if scope.is_empty() { Data::Bool(true) } else { spelling::names(matrix, scope) };
    let mut keys = Keys::default();
    keys.flag("optional", attribute.optional)
        .maybe("unique", attribute.unique_within.as_deref().map(scope))
        .flag("reserved", attribute.reserved);
    if let Some(reference) = &attribute.reference {
        keys.put("references", name(reference.parent))
            .maybe("on_delete", reference.on_delete.map(OnDelete::name))
            .maybe("same", (!reference.same.is_empty()).then(|| Data::list(reference.same.iter().copied().map(name))));
    }
    if let Some(derivation) = &attribute.derivation {
        let source = spelling::end(matrix, entity, &derivation.route);
        let (key, spelt, direction) = match derivation.aggregate {
            Aggregate::Count => ("count", name(source).to_owned(), Direction::Down),
            Aggregate::Sum(summed) => ("sum", matrix.qualified(summed), Direction::Down),
            Aggregate::Copy(copied) => ("copy", matrix.qualified(copied), Direction::Up),
        };
        keys.put(key, spelt)
            .maybe("only", spelling::filter(matrix, source, &derivation.filter))
            .maybe("via", spelling::via(matrix, entity, &derivation.route, direction));
    }
    if let Some(embedding) = &attribute.embeds {
        keys.put("embeds", name(embedding.entity))
            .maybe("lone", embedding.lone.map(|lone| matrix[lone].name.as_str()))
            .maybe("embeds_via", spelling::via(matrix, entity, &embedding.route, Direction::Down));
    }
    keys.flag("unchecked", attribute.unchecked).maybe("initial", attribute.initial.as_ref().map(value::write));
    keys
}
