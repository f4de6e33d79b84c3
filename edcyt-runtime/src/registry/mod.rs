//! Assembles what the macros submit into a matrix, and the means to call each of its functions.

mod bind;
mod binding;
mod codec;
pub mod declared;
mod fill;
mod fixtures;
mod mistake;
mod patch;
mod rows;
mod schema;

pub(crate) use binding::{Argument, Binding, Current, Formula, FormulaOrigin, InputSpec, Position};
pub(crate) use codec::Codec;
pub(crate) use fill::Supplies;
pub(crate) use fixtures::{Routine, Support};

use crate::light::{Map, Set, Sort};
use crate::matrix::{AttributeId, EntityId, Matrix, Problem, Way};
use declared::{Declarations, Duty, EntityKey, Function, Origin};
use rows::Rows;
use schema::Schema;

/// An annotated program, ready to be tested.
pub struct Application {
    /// It lacks the functions that have problems.
    pub matrix: Matrix,
    pub(crate) support: Support,
    pub problems: Vec<Problem>,
    /// The entities that `edcyt::tests!` lists.
    pub tested: Set<EntityId>,
    ids: Map<EntityKey, EntityId>,
    codecs: Box<[Box<[Codec]>]>,
    functions: Vec<Function>,
    changes: Vec<Binding>,
    reads: Vec<Binding>,
}

impl Application {
    pub fn assemble(declarations: Declarations) -> Self {
        let mut problems = Vec::new();
        let (names, entities): (_, Vec<_>) = named(declarations.entities, |entity| entity.origin).into_iter().unzip();
        let mut schema = Schema::assemble(&entities, names, &mut problems);
        declarations.functions.iter().flat_map(|one| &one.clauses).for_each(|clause| schema.note_states(clause));
        let (functions, others) = declarations.functions.into_iter().partition(|one| one.duty == Duty::Crud);
        let support = Support::assemble(others, &mut problems);
        let mut rows = Rows::default();
        for (name, function) in named(functions, |function| function.origin) {
            problems.extend(rows.add(&schema, &support, name, function).err());
        }
        let Schema { entities, mut codecs, ids, .. } = schema;
        for input in rows.changes.iter().flat_map(|(_, binding)| &binding.inputs) {
            if let Some(AttributeId { entity, index }) = input.attribute {
                codecs[entity.0][index].is_written_from(&input.shape);
            }
        }
        let (changes, change_bindings) = rows.changes.into_iter().unzip();
        let (reads, read_bindings) = rows.reads.into_iter().unzip();
        Self {
            matrix: Matrix::new(entities, rows.functions, changes, reads),
            support,
            problems,
            tested: declarations.tested.iter().filter_map(|key| ids.get(key).copied()).collect(),
            ids,
            codecs: codecs.into_iter().map(Vec::into_boxed_slice).collect(),
            functions: rows.declared,
            changes: change_bindings,
            reads: read_bindings,
        }
    }

    pub fn entity(&self, key: &str) -> Option<EntityId> {
        self.ids.get(key).copied()
    }

    pub fn can_restart(&self) -> bool {
        !self.support.reopens.is_empty()
    }

    pub(crate) fn codec(&self, attribute: AttributeId) -> &Codec {
        &self.codecs[attribute.entity.0][attribute.index]
    }

    /// The supplies as their attributes' `serialize_with` spells them, for a parameter that reads that spelling.
    pub(crate) fn serialized(&self, way: Way, supplies: &Supplies) -> Supplies {
        let (binding, mut supplies) = (self.binding(way), supplies.clone());
        let inputs = binding.inputs.iter().zip(&mut supplies.inputs);
        let inputs = inputs.filter_map(|(input, value)| input.attribute.zip(value.as_mut()));
        let currents = binding.currents.iter().map(|current| current.attribute).zip(&mut supplies.currents);
        for (attribute, value) in inputs.chain(currents) {
            if let Some(serialized) = self.codec(attribute).serialized(value) {
                *value = serialized;
            }
        }
        supplies
    }

    pub(crate) fn function(&self, way: impl Into<Way>) -> &Function {
        &self.functions[self.matrix.function_of(way).0]
    }

    pub(crate) fn binding(&self, way: impl Into<Way>) -> &Binding {
        match way.into() {
            Way::Change(change) => &self.changes[change.0],
            Way::Read(read) => &self.reads[read.0],
        }
    }
}

/// Sorts by name, since `inventory` has no order. Where several have one name, their modules tell them apart.
fn named<T>(mut declared: Vec<T>, origin: fn(&T) -> Origin) -> Vec<(String, T)> {
    declared.order_by_key(origin);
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
    named.order_by(|(a, _), (b, _)| a.cmp(b));
    named
}
