//! What the scripts of one plan share.

use std::cell::{Cell, RefCell};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::effort::Effort;
use super::machine::Machine;
use super::scope::Scope;
use crate::light::Map;
use crate::matrix::{AttributeId, Guard, Matrix};

pub(super) struct Planner<'m> {
    pub matrix: &'m Matrix,
    pub effort: Effort,
    /// How often set-up has had to find or make an object.
    pub makes: Cell<usize>,
    pub is_searching: Cell<bool>,
    scopes: RefCell<Map<u64, Rc<Scope>>>,
    machines: RefCell<Map<AttributeId, Rc<Machine>>>,
}

impl<'m> Planner<'m> {
    pub fn new(matrix: &'m Matrix) -> Self {
        let (effort, makes, is_searching, scopes, machines) = Default::default();
        Self { matrix, effort, makes, is_searching, scopes, machines }
    }

    pub fn scope<'g>(&self, guards: impl IntoIterator<Item = &'g Guard>) -> Rc<Scope> {
        let (guards, mut hasher) = (Vec::from_iter(guards), DefaultHasher::new());
        for condition in guards.iter().map(|guard| &guard.condition) {
            (&condition.route, condition.attribute, condition.constants().next()).hash(&mut hasher);
        }
        let mut scopes = self.scopes.borrow_mut();
        Rc::clone(scopes.ensure_with(hasher.finish(), || Rc::new(Scope::new(self.matrix, &guards))))
    }

    pub fn machine(&self, attribute: AttributeId) -> Rc<Machine> {
        let mut machines = self.machines.borrow_mut();
        Rc::clone(machines.ensure_with(attribute, || Rc::new(Machine::new(self.matrix, attribute))))
    }
}
