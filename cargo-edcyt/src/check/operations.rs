//! The operations of a matrix, and the functions that a step's name can mean.

use std::collections::{BTreeSet, HashMap};

use edcyt_runtime::matrix::{EntityId, FunctionId, Matrix, TargetId, Way};
use edcyt_runtime::text::FileError;

use crate::names::{self, folded};
use crate::operation::Operation;

/// A C, R, U or D that a step can stand for.
#[derive(Clone, Copy)]
pub struct Performed {
    pub way: Way,
    pub target: TargetId,
    pub entity: EntityId,
    pub operation: Operation,
}

/// The changes, and then the reads.
pub fn all(matrix: &Matrix) -> impl Iterator<Item = Performed> {
    let changes = matrix.changes().flat_map(|(id, change)| {
        change.targets().map(move |(target, declared)| Performed {
            way: id.into(),
            target,
            entity: declared.entity,
            operation: Operation::Change(declared.effect),
        })
    });
    changes.chain(matrix.reads().map(|(id, read)| Performed {
        way: id.into(),
        target: TargetId(0),
        entity: read.entity,
        operation: Operation::Read,
    }))
}

/// Answers what is asked for every step, without a pass over the matrix.
pub struct Index<'m> {
    pub matrix: &'m Matrix,
    by_function: Vec<Vec<Performed>>,
    /// The cells that have an R, be it a call of its own or not.
    reading: BTreeSet<(FunctionId, EntityId)>,
    /// The names that steps have used so far.
    known: HashMap<String, FunctionId>,
}

impl<'m> Index<'m> {
    pub fn new(matrix: &'m Matrix) -> Self {
        let mut by_function = vec![Vec::new(); matrix.functions().len()];
        all(matrix).for_each(|one| by_function[matrix.function_of(one.way).0].push(one));
        let reading = matrix.cells().into_iter().filter(|(_, cell)| cell.read.is_some()).map(|(at, _)| at).collect();
        Self { matrix, by_function, reading, known: HashMap::new() }
    }

    pub fn operations(&self, function: FunctionId) -> &[Performed] {
        &self.by_function[function.0]
    }

    pub fn reads(&self, function: FunctionId, entity: EntityId) -> bool {
        self.reading.contains(&(function, entity))
    }

    pub fn function(&mut self, name: &str) -> Result<FunctionId, FileError> {
        if let Some(known) = self.known.get(name) {
            return Ok(*known);
        }
        find(self.matrix, name).inspect(|found| _ = self.known.insert(name.to_owned(), *found))
    }
}

/// `Shop::pay` also answers to `pay`, if nothing else does.
fn find(matrix: &Matrix, name: &str) -> Result<FunctionId, FileError> {
    let all = || matrix.functions().map(|(id, function)| (id, function.name.as_str()));
    names::find("function", name, all()).or_else(|error| {
        let mut methods =
            all().filter(|(_, known)| known.rsplit("::").next().is_some_and(|last| folded(last) == folded(name)));
        match (methods.next(), methods.next()) {
            (Some((id, _)), None) => Ok(id),
            _ => Err(error),
        }
    })
}
