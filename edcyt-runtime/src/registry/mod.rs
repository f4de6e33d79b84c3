//! Assembles what the macros submit into a matrix, and the means to call each of its functions.

mod bind;
mod codec;
pub mod declared;
mod fixtures;
mod mistake;
mod schema;

use std::collections::{BTreeMap, BTreeSet};

pub use bind::{Argument, Binding, Current, Formula, FormulaOrigin, InputSpec, Supplies};
pub use codec::Codec;
pub use fixtures::{Routine, Support};

use crate::matrix::{self, AttributeId, Change, EntityId, FunctionId, Matrix, Problem, Read, Way};
use bind::Context;
use declared::{Declarations, Duty, EntityKey, Function, Origin, Verb};
use schema::Schema;

/// An annotated program, ready to be tested.
pub struct Application {
    /// It lacks the functions that have problems.
    pub matrix: Matrix,
    pub support: Support,
    pub problems: Vec<Problem>,
    /// The entities that `edcyt::tests!` lists.
    pub tested: BTreeSet<EntityId>,
    ids: BTreeMap<EntityKey, EntityId>,
    codecs: Vec<Vec<Codec>>,
    functions: Vec<Function>,
    changes: Vec<Binding>,
    reads: Vec<Binding>,
}

#[derive(Default)]
struct Rows {
    declared: Vec<Function>,
    functions: Vec<matrix::Function>,
    changes: Vec<(Change, Binding)>,
    reads: Vec<(Read, Binding)>,
}

impl Application {
    pub fn assemble(declarations: Declarations) -> Self {
        let mut problems = Vec::new();
        let (names, entities): (_, Vec<_>) = named(declarations.entities, |entity| entity.origin).into_iter().unzip();
        let schema = Schema::assemble(&entities, names, &mut problems);
        let (functions, others) = declarations.functions.into_iter().partition(|one| one.duty == Duty::Crud);
        let support = Support::assemble(others, &mut problems);
        let mut rows = Rows::default();
        for (name, function) in named(functions, |function| function.origin) {
            problems.extend(rows.add(&schema, &support, name, function).err());
        }
        let Schema { entities, codecs, ids, .. } = schema;
        let (changes, change_bindings) = rows.changes.into_iter().unzip();
        let (reads, read_bindings) = rows.reads.into_iter().unzip();
        Self {
            matrix: Matrix::new(entities, rows.functions, changes, reads),
            support,
            problems,
            tested: declarations.tested.iter().filter_map(|key| ids.get(key).copied()).collect(),
            ids,
            codecs,
            functions: rows.declared,
            changes: change_bindings,
            reads: read_bindings,
        }
    }

    pub fn entity(&self, key: &str) -> Option<EntityId> {
        self.ids.get(key).copied()
    }

    pub fn codec(&self, attribute: AttributeId) -> &Codec {
        &self.codecs[attribute.entity.0][attribute.index]
    }

    pub fn function(&self, way: impl Into<Way>) -> &Function {
        &self.functions[self.matrix.function_of(way).0]
    }

    pub fn binding(&self, way: impl Into<Way>) -> &Binding {
        match way.into() {
            Way::Change(change) => &self.changes[change.0],
            Way::Read(read) => &self.reads[read.0],
        }
    }
}

impl Rows {
    fn add(&mut self, schema: &Schema, support: &Support, name: String, function: Function) -> Result<(), Problem> {
        let context = Context { schema, support, function: &function, id: FunctionId(self.functions.len()) };
        let changes = |verb| matches!(verb, Verb::Create | Verb::Update | Verb::Patch | Verb::Delete);
        let is_change = function.clauses.iter().any(|clause| changes(clause.verb));
        let first_read = self.reads.len();
        let bound = match is_change {
            true => bind::bind_changes(context).map(|changes| self.changes.extend(changes)),
            false => bind::bind_reads(context).map(|reads| self.reads.extend(reads)),
        };
        let place = function.origin.place();
        let clauses = || function.clauses.iter().filter_map(|clause| Some((clause, schema.named(clause).ok()?)));
        let entities = || clauses().map(|(_, entity)| schema.entity(entity).name.clone()).collect();
        bound.map_err(|mistake| mistake.of(&name, place.clone(), entities()))?;
        let is_checked = |entity| {
            let joined =
                |read: &Read| read.joins.iter().flat_map(|join| &join.shows).any(|shown| shown.entity == entity);
            self.reads[first_read..].iter().any(|(read, _)| read.entity == entity || joined(read))
        };
        let consults = clauses()
            .filter(|(clause, entity)| matches!(clause.verb, Verb::Read | Verb::Count) && !is_checked(*entity));
        let consults = consults.map(|(clause, entity)| {
            let is_listed =
                |id: &AttributeId| clause.items.iter().any(|item| item.attribute == schema.attribute(*id).name);
            (entity, schema.attributes(entity).filter(|id| is_listed(id) || clause.items.is_empty()).collect())
        });
        self.functions.push(matrix::Function { consults: consults.collect(), name, place: Some(place) });
        self.declared.push(function);
        Ok(())
    }
}

/// Sorts by name, since `inventory` has no order. Where several have one name, their modules tell them apart.
fn named<T>(mut declared: Vec<T>, origin: fn(&T) -> Origin) -> Vec<(String, T)> {
    declared.sort_by_key(origin);
    let origins: Vec<_> = declared.iter().map(origin).collect();
    let names = origins.chunk_by(|a, b| a.name == b.name).flat_map(|namesakes| {
        namesakes.iter().enumerate().map(move |(index, Origin { name, module, .. })| {
            match (namesakes.len(), namesakes[..index].iter().filter(|earlier| earlier.module == *module).count()) {
                (1, _) => (*name).to_owned(),
                (_, 0) => format!("{module}::{name}"),
                (_, earlier) => format!("{module}::{name}#{}", earlier + 1),
            }
        })
    });
    let mut named: Vec<_> = names.zip(declared).collect();
    named.sort_by(|(a, _), (b, _)| a.cmp(b));
    named
}
