//! Works out what fills each parameter of a function, and so what its clauses mean.

mod change;
mod conditions;
mod node;
mod read;
mod walk;

pub(super) use change::bind_changes;
pub(super) use read::bind_reads;

use super::declared::{Clause, Function, Verb};
use super::fixtures::Support;
use super::schema::Schema;
use crate::matrix::FunctionId;

/// What a function is bound against.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub schema: &'a Schema,
    pub support: &'a Support,
    pub function: &'a Function,
    pub id: FunctionId,
}

impl<'a> Context<'a> {
    fn clauses(self, verb: Verb) -> impl Iterator<Item = &'a Clause> {
        self.function.clauses.iter().filter(move |clause| clause.verb == verb)
    }
}
