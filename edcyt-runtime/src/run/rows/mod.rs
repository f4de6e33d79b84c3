//! Finds the rows in a result, and the attributes in each row.

mod cells;
mod shown;

use std::borrow::Cow;

pub(super) use shown::Shown;

use crate::matrix::{AttributeId, EntityId, Hop, Join, ReadId};
use crate::registry::{Application, Position};
use crate::value::Value;

/// One cell for each attribute of a [`Layout`]. `None`: the row does not show it.
pub(super) type Row = Vec<Option<Value>>;

/// The parts of a row's key, each with its value.
pub(super) type Key<'r> = Vec<(AttributeId, &'r Value)>;

/// Why a result cannot be read as rows.
pub(super) struct Unobservable {
    pub cause: String,
    pub remedy: String,
}

const VIEW: &str = "add `view = |out| …` that turns the result into rows, or into the attribute";

/// The attributes that rows are expected to show.
pub(super) struct Layout<'a> {
    app: &'a Application,
    pub entity: EntityId,
    /// The entity's own, and then those of `joins`.
    pub attributes: Cow<'a, [AttributeId]>,
    /// How many of `attributes` are the row's own.
    pub own: usize,
    joins: &'a [Join],
    positions: &'a [Position],
    /// A field that is not there is not shown, rather than an error.
    is_lenient: bool,
    /// The rows stand within another object.
    pub is_embedded: bool,
}

impl<'a> Layout<'a> {
    pub fn of_read(app: &'a Application, id: ReadId) -> Self {
        let read = &app.matrix[id];
        let mut attributes = Cow::from(&read.shows);
        for join in &read.joins {
            attributes.to_mut().extend(&join.shows);
        }
        let (own, positions) = (read.shows.len(), &app.binding(id).positions);
        Self {
            app,
            entity: read.entity,
            attributes,
            own,
            joins: &read.joins,
            positions,
            is_lenient: false,
            is_embedded: false,
        }
    }

    /// For a change's result or an embedded object, which shows whichever attributes it has.
    pub fn of_entity(app: &'a Application, entity: EntityId) -> Self {
        Self::of_attributes(app, entity, app.matrix.attributes(entity).map(|(id, _)| id).collect())
    }

    pub fn of_attributes(app: &'a Application, entity: EntityId, attributes: Vec<AttributeId>) -> Self {
        let own = attributes.len();
        Self {
            app,
            entity,
            attributes: attributes.into(),
            own,
            joins: &[],
            positions: &[],
            is_lenient: true,
            is_embedded: false,
        }
    }

    pub fn embedded(self) -> Self {
        Self { is_embedded: true, ..self }
    }

    /// The way from a row's object to the one that the cell at this position speaks of.
    pub fn route(&self, position: usize) -> &'a [Hop] {
        let Some(joined) = position.checked_sub(self.own) else { return &[] };
        let mut routes = self.joins.iter().flat_map(|join| join.shows.iter().map(|_| join.route.as_slice()));
        routes.nth(joined).unwrap_or_default()
    }

    /// The cell for one of the row's own attributes.
    pub fn cell<'r>(&self, row: &'r Row, attribute: AttributeId) -> Option<&'r Value> {
        row[self.attributes[..self.own].iter().position(|one| *one == attribute)?].as_ref()
    }

    /// The row's key, if it shows all of it.
    pub fn key<'r>(&self, row: &'r Row) -> Option<Key<'r>> {
        let mut key = Vec::new();
        for &part in self.app.matrix.key(self.entity) {
            key.push((part, self.cell(row, part)?));
        }
        (!key.is_empty()).then_some(key)
    }

    /// The row for a message, without its unchecked attributes.
    pub fn describe(&self, row: &Row) -> Value {
        let cells = self.attributes.iter().zip(row).map(|(id, cell)| (&self.app.matrix[*id], cell));
        let checked = cells.filter(|(attribute, _)| !attribute.unchecked && attribute.embeds.is_none());
        Value::record(checked.filter_map(|(attribute, cell)| Some((attribute.name.clone(), cell.clone()?))).collect())
    }

    /// The only attribute, which may then be the whole of a row or of a result.
    fn lone(&self) -> Option<AttributeId> {
        match *self.attributes {
            [only] if self.positions.is_empty() => Some(only),
            _ => None,
        }
    }
}
