//! The rows of the matrix, gathered function by function.

use super::bind::{self, Context};
use super::binding::Binding;
use super::declared::{Function, Verb};
use super::fixtures::Support;
use super::schema::Schema;
use crate::matrix::{self, AttributeId, Change, EntityId, FunctionId, Problem, Read};

#[derive(Default)]
pub(super) struct Rows {
    /// One for each of `functions`.
    pub declared: Vec<Function>,
    pub functions: Vec<matrix::Function>,
    pub changes: Vec<(Change, Binding)>,
    pub reads: Vec<(Read, Binding)>,
}

impl Rows {
    pub fn add(&mut self, schema: &Schema, support: &Support, name: String, function: Function) -> Result<(), Problem> {
        let context = Context { schema, support, function: &function, id: FunctionId(self.functions.len()) };
        let changes = |verb| matches!(verb, Verb::Create | Verb::Update | Verb::Patch | Verb::Delete);
        let (place, first_read) = (function.origin.place(), self.reads.len());
        let bound = if function.clauses.iter().any(|clause| changes(clause.verb)) {
            bind::bind_changes(context).map(|changes| self.changes.extend(changes))
        } else {
            bind::bind_reads(context).map(|reads| self.reads.extend(reads))
        };
        if let Err(mistake) = bound {
            let entities = function.clauses.iter().filter_map(|clause| schema.named(clause).ok());
            return Err(mistake.of(&name, place, entities.map(|entity| schema.entity(entity).name.clone()).collect()));
        }
        let consults = consults(schema, &function, &self.reads[first_read..]);
        self.functions.push(matrix::Function { name, place: Some(place), consults });
        self.declared.push(function);
        Ok(())
    }
}

/// What the function's clauses say that it reads, apart from what its own reads check.
fn consults(schema: &Schema, function: &Function, reads: &[(Read, Binding)]) -> Vec<(EntityId, Vec<AttributeId>)> {
    let shows = |read: &Read, entity: EntityId| {
        read.entity == entity || read.joins.iter().any(|join| join.shows.iter().any(|shown| shown.entity == entity))
    };
    let mut consults = Vec::new();
    for clause in function.clauses.iter().filter(|clause| matches!(clause.verb, Verb::Read | Verb::Count)) {
        if let Ok(entity) = schema.named(clause)
            && !reads.iter().any(|(read, _)| shows(read, entity))
        {
            let is_listed =
                |id: &AttributeId| clause.items.iter().any(|item| item.attribute == schema.attribute(*id).name);
            consults.push((
                entity,
                schema.attributes(entity).filter(|id| clause.items.is_empty() || is_listed(id)).collect(),
            ));
        }
    }
    consults
}
