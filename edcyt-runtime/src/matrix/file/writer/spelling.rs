//! Spells attributes, routes and conditions by name.

use super::Keys;
use crate::matrix::file::convention::{self, Direction};
use crate::matrix::file::value;
use crate::matrix::{AttributeId, Condition, EntityId, Hop, Matrix, Operand};
use crate::text::{Data, Node};

pub(super) fn names(matrix: &Matrix, attributes: &[AttributeId]) -> Data {
    Data::list(attributes.iter().map(|attribute| matrix[*attribute].name.as_str()))
}

/// An attribute's name as seen from `home`.
pub(super) fn relative(matrix: &Matrix, home: EntityId, attribute: AttributeId) -> String {
    if attribute.entity == home { matrix[attribute].name.clone() } else { matrix.qualified(attribute) }
}

pub(super) fn end(matrix: &Matrix, start: EntityId, route: &[Hop]) -> EntityId {
    route.last().map_or(start, |hop| matrix.atlas().arrival(*hop))
}

/// The route, unless it is the conventional one.
pub(super) fn via(matrix: &Matrix, start: EntityId, route: &[Hop], direction: Direction) -> Option<Data> {
    let conventional = convention::route(matrix.atlas(), start, end(matrix, start, route), direction);
    (conventional.as_deref() != Some(route)).then(|| {
        Data::list(route.iter().map(|hop| match *hop {
            Hop::Up(reference) => format!("up {}", matrix.qualified(reference)),
            Hop::Down(reference) => format!("down {}", matrix.qualified(reference)),
            Hop::Every(entity) => format!("every {}", matrix[entity].name),
        }))
    })
}

/// The alternatives alone, or else a table that has them beside the route and the `more` keys.
pub(super) fn condition(matrix: &Matrix, start: EntityId, condition: &Condition, more: Keys) -> Data {
    let alternatives = Data::list(condition.allowed.iter().map(|operand| match operand {
        Operand::Constant(constant) => value::write(constant),
        Operand::Own(attribute) => Data::tagged("old", relative(matrix, start, *attribute)),
        Operand::Computed(_) => Data::tagged("computed", true),
    }));
    let mut keys = more;
    if keys.maybe("via", via(matrix, start, &condition.route, Direction::Own)).0.is_empty() {
        return alternatives;
    }
    keys.0.insert(0, Node::new("is", alternatives));
    keys.into()
}

/// One table of conditions, or a list of tables if an attribute comes twice.
pub(super) fn conditions(entries: impl IntoIterator<Item = Node>) -> Option<Data> {
    let mut tables: Vec<Keys> = Vec::new();
    for entry in entries {
        match tables.last_mut().filter(|table| !table.has(&entry.key)) {
            Some(table) => table.0.push(entry),
            None => tables.push(Keys(vec![entry])),
        }
    }
    if tables.len() > 1 { Some(Data::list(tables)) } else { tables.pop().map(Data::from) }
}

pub(super) fn filter(matrix: &Matrix, entity: EntityId, filter: &[Condition]) -> Option<Data> {
    conditions(
        filter.iter().map(|one| {
            Node::new(relative(matrix, entity, one.attribute), condition(matrix, entity, one, Keys::default()))
        }),
    )
}
