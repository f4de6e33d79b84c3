//! The extended CRUD matrix, as plain data. It holds no function pointer and does no I/O.

mod atlas;
mod cell;
mod change;
pub mod checks;
mod column;
mod condition;
pub mod diff;
mod entity;
pub mod file;
mod function;
mod id;
mod influence;
mod place;
mod problem;
mod read;
mod route;
mod states;

use std::cmp::Reverse;
use std::ops::Index;

pub use atlas::Atlas;
pub use cell::Cell;
pub use change::{Assignment, Change, Edge, Effect, Influence, Input, Source, Target};
pub use condition::{Condition, Guard, GuardKind, Operand};
pub use entity::{Aggregate, Attribute, Derivation, Embedding, Entity, Identifier, OnDelete, Reference};
pub use function::Function;
pub use id::{AttributeId, ChangeId, EntityId, FormulaId, FunctionId, InputId, ReadId, TargetId, Way};
pub use influence::Influenced;
pub use place::Place;
pub use problem::{Check, Problem};
pub use read::{Join, Lookup, Read, ReadForm};
pub use route::{Hop, Route};

use crate::light::Map;
use crate::value::{Value, same_name};
use column::Column;

/// Which functions touch which entities, and how.
///
/// Plans follow the order of the parts. Whoever builds a matrix sorts entities and functions by name, and changes and
/// reads by function, so that annotations and a file give the same plan.
pub struct Matrix {
    entities: Box<[Entity]>,
    functions: Box<[Function]>,
    changes: Box<[Change]>,
    reads: Box<[Read]>,
    atlas: Atlas,
    columns: Box<[Column]>,
    influenced: Box<[Vec<Influenced>]>,
    states: Map<AttributeId, Vec<Value>>,
}

impl Matrix {
    pub fn new(entities: Vec<Entity>, functions: Vec<Function>, changes: Vec<Change>, reads: Vec<Read>) -> Self {
        let atlas = Atlas::new(&entities);
        let spread = influence::Spread::new(&entities, &atlas);
        let influenced: Box<[_]> = changes.iter().map(|change| spread.influenced(change)).collect();
        let mut columns: Box<[_]> =
            entities.iter().enumerate().map(|(id, entity)| Column::of(EntityId(id), entity, &atlas)).collect();
        for (id, change) in changes.iter().enumerate() {
            for (position, target) in change.targets() {
                columns[target.entity.0].changes.push((ChangeId(id), position));
            }
            for influenced in &influenced[id] {
                let influencers = &mut columns[influenced.entity.0].influencers;
                influencers.extend((influencers.last() != Some(&ChangeId(id))).then_some(ChangeId(id)));
            }
        }
        for (id, read) in reads.iter().enumerate() {
            columns[read.entity.0].reads.push(ReadId(id));
        }
        let states = states::gather(&entities, &changes, &reads);
        let (entities, functions, changes, reads) = (entities.into(), functions.into(), changes.into(), reads.into());
        let mut matrix = Self { entities, functions, changes, reads, atlas, columns, influenced, states };
        for entity in 0..matrix.entities.len() {
            let reads = matrix.columns[entity].reads.iter().copied();
            matrix.columns[entity].best = reads.max_by_key(|read| matrix.merit(*read));
        }
        matrix
    }

    pub fn entities(&self) -> impl ExactSizeIterator<Item = (EntityId, &Entity)> {
        self.entities.iter().enumerate().map(|(id, entity)| (EntityId(id), entity))
    }

    pub fn functions(&self) -> impl ExactSizeIterator<Item = (FunctionId, &Function)> {
        self.functions.iter().enumerate().map(|(id, function)| (FunctionId(id), function))
    }

    pub fn changes(&self) -> impl ExactSizeIterator<Item = (ChangeId, &Change)> {
        self.changes.iter().enumerate().map(|(id, change)| (ChangeId(id), change))
    }

    pub fn reads(&self) -> impl ExactSizeIterator<Item = (ReadId, &Read)> {
        self.reads.iter().enumerate().map(|(id, read)| (ReadId(id), read))
    }

    pub fn attributes(&self, entity: EntityId) -> impl Iterator<Item = (AttributeId, &Attribute)> {
        self[entity].attributes.iter().enumerate().map(move |(index, found)| (AttributeId { entity, index }, found))
    }

    pub fn atlas(&self) -> &Atlas {
        &self.atlas
    }

    pub fn key(&self, entity: EntityId) -> &[AttributeId] {
        &self.columns[entity.0].key
    }

    /// The key, if there is one, and then each unique attribute.
    pub fn identifiers(&self, entity: EntityId) -> &[Identifier] {
        &self.columns[entity.0].identifiers
    }

    /// Whether it is a part of a key, or of a unique value with its scope.
    pub fn is_in_an_identifier(&self, attribute: AttributeId) -> bool {
        self.identifiers(attribute.entity).iter().any(|identifier| identifier.attributes.contains(&attribute))
    }

    /// The changes with a target of this entity, once for each such target.
    pub fn changes_of(&self, entity: EntityId) -> &[(ChangeId, TargetId)] {
        &self.columns[entity.0].changes
    }

    /// Those of [`Self::changes_of`] that have this effect.
    pub fn changes_with(&self, entity: EntityId, effect: Effect) -> impl Iterator<Item = (ChangeId, TargetId)> {
        self.changes_of(entity).iter().copied().filter(move |way| self[*way].effect == effect)
    }

    /// The changes that influence this entity.
    pub fn influencers(&self, entity: EntityId) -> &[ChangeId] {
        &self.columns[entity.0].influencers
    }

    pub fn reads_of(&self, entity: EntityId) -> &[ReadId] {
        &self.columns[entity.0].reads
    }

    pub fn best_read(&self, entity: EntityId) -> Option<ReadId> {
        self.columns[entity.0].best
    }

    /// What a change alters besides its targets, whether declared or derived.
    pub fn influenced(&self, change: ChangeId) -> &[Influenced] {
        &self.influenced[change.0]
    }

    /// The constants that guards and filters compare this attribute with.
    pub fn states(&self, attribute: AttributeId) -> &[Value] {
        self.states.get(&attribute).map_or(&[], Vec::as_slice)
    }

    /// What deleting its parent does to the holder of this reference.
    pub fn on_delete(&self, reference: AttributeId) -> Option<OnDelete> {
        self[reference].reference.as_ref()?.on_delete
    }

    /// For each `same` of the entity, the two routes that must reach one ancestor: through the reference, and not.
    pub fn same_routes(&self, entity: EntityId) -> &[(Route, Route)] {
        &self.columns[entity.0].same_routes
    }

    /// The name of a change's or a read's function.
    pub fn name_of(&self, way: impl Into<Way>) -> &str {
        &self[self.function_of(way)].name
    }

    pub fn function_of(&self, way: impl Into<Way>) -> FunctionId {
        match way.into() {
            Way::Change(change) => self[change].function,
            Way::Read(read) => self[read].function,
        }
    }

    /// Whether the read can show no object but the one in question.
    pub fn is_by_key(&self, read: ReadId) -> bool {
        let (read, key) = (&self[read], self.key(self[read].entity));
        self[read.entity].singleton || (!key.is_empty() && key.iter().all(|part| read.looks_up(*part)))
    }

    /// Ranks an entity's reads: the greatest is the best read.
    pub fn merit(&self, id: ReadId) -> impl Ord + use<> {
        let read = &self[id];
        let by_key = self.is_by_key(id) && read.form != ReadForm::Count;
        let unconditional = read.guards.is_empty() && read.only.is_empty() && !read.search;
        (read.marked_best, by_key, read.shows.len(), unconditional, Reverse(read.lookups.len()), Reverse(id))
    }

    /// The entity whose key a name such as `project` or `project_id` suggests. Only for advice: it looks at them all.
    pub fn suggested_by(&self, name: &str) -> Option<&Entity> {
        let is_named =
            |entity: &&Entity| same_name(&entity.name, name) || same_name(&format!("{}_id", entity.name), name);
        self.entities.iter().filter(|entity| !entity.singleton).find(is_named)
    }

    /// `Entity.attribute`.
    pub fn qualified(&self, attribute: AttributeId) -> String {
        format!("{}.{}", self[attribute.entity].name, self[attribute].name)
    }

    /// A guard as its annotation spells it.
    pub fn spell(&self, guard: &Guard) -> String {
        let spell = |operand: &Operand| match operand {
            Operand::Constant(value) => value.to_string(),
            Operand::Own(attribute) => format!("old.{}", self[*attribute].name),
            Operand::Computed(_) => "…".to_owned(),
        };
        let Condition { attribute, allowed, .. } = &guard.condition;
        let allowed = allowed.iter().map(spell).collect::<Vec<_>>().join(" | ");
        format!("{}({}: {} = {allowed})", guard.kind.name(), self[attribute.entity].name, self[*attribute].name)
    }
}

macro_rules! index_by {
    ($($id:ty => $part:ty, |$matrix:ident, $at:pat_param| $found:expr;)*) => {$(
        impl Index<$id> for Matrix {
            type Output = $part;

            fn index(&self, $at: $id) -> &$part {
                let $matrix = self;
                &$found
            }
        }
    )*};
}

index_by! {
    EntityId => Entity, |matrix, id| matrix.entities[id.0];
    AttributeId => Attribute, |matrix, id| matrix.entities[id.entity.0].attributes[id.index];
    FunctionId => Function, |matrix, id| matrix.functions[id.0];
    ChangeId => Change, |matrix, id| matrix.changes[id.0];
    (ChangeId, TargetId) => Target, |matrix, (change, target)| matrix.changes[change.0].targets[target.0];
    ReadId => Read, |matrix, id| matrix.reads[id.0];
}
