//! Runs cases on a system. It takes only names and objects from a plan, and judges each step by the system's own graphs.

use std::collections::{BTreeMap, BTreeSet};

use edcyt_runtime::matrix::Matrix;
use edcyt_runtime::plan::{Case, ObjectId, Role, Step};

use crate::defects::Defect;
use crate::system::{Function, Operation, System};

#[derive(Default)]
pub struct Score {
    pub steps: usize,
    /// Steps that the system's state does not allow, and planned refusals that it does.
    pub inconsistent: usize,
    /// Each entity with a function that has written to one of its objects, and a later function on that object.
    sequences: BTreeSet<(usize, usize, usize)>,
}

struct Object {
    entity: usize,
    state: usize,
    alive: bool,
    writers: BTreeSet<usize>,
}

struct Run<'s> {
    system: &'s System,
    workflows: Vec<usize>,
    objects: BTreeMap<ObjectId, Object>,
}

impl Score {
    /// An inconsistent step has no effect, and the case goes on.
    pub fn add(&mut self, system: &System, matrix: &Matrix, case: &Case) {
        let mut run = Run { system, workflows: vec![0; system.workflows.len()], objects: BTreeMap::new() };
        for step in &case.steps {
            let (name, object, role) = match step {
                Step::Change(step) => (matrix.name_of(step.change), step.objects[0], step.role),
                Step::Read(step) => (matrix.name_of(step.read), step.object, step.role),
                Step::Adopt { .. } | Step::Reopen => unreachable!("a system has no seed rows and no restart"),
            };
            let numbers: Vec<usize> =
                name.split(|c: char| !c.is_ascii_digit()).filter_map(|one| one.parse().ok()).collect();
            let allowed = match numbers[..] {
                [workflow, from] => run.navigate(workflow, from, role),
                _ => run.call(numbers[0], object, role, &mut self.sequences),
            };
            self.steps += 1;
            self.inconsistent += usize::from(allowed == (role == Role::Refusal));
        }
    }

    pub fn finds(&self, defect: &Defect) -> bool {
        defect.activators.iter().any(|activator| self.sequences.contains(&(defect.entity, defect.cause, *activator)))
    }
}

impl Run<'_> {
    fn navigate(&mut self, workflow: usize, from: usize, role: Role) -> bool {
        let allowed = self.workflows[workflow] == from;
        if allowed && role != Role::Refusal {
            self.workflows[workflow] = (from + 1) % self.system.workflows[workflow];
        }
        allowed
    }

    /// Returns whether the call is allowed.
    fn call(
        &mut self,
        index: usize,
        id: ObjectId,
        role: Role,
        sequences: &mut BTreeSet<(usize, usize, usize)>,
    ) -> bool {
        let function = &self.system.functions[index];
        let allowed = self.allows(function, id);
        if !allowed || role == Role::Refusal {
            return allowed;
        }
        if function.operation == Operation::Create {
            self.objects
                .insert(id, Object { entity: function.entity, state: 0, alive: true, writers: BTreeSet::new() });
        }
        // A deleted object may be asked for, but it shows no defect any more.
        if let Some(object) = self.objects.get_mut(&id).filter(|object| object.alive) {
            sequences.extend(object.writers.iter().map(|writer| (function.entity, *writer, index)));
            object.state = function.lifecycle.to.unwrap_or(object.state);
            object.alive = function.operation != Operation::Delete;
            object.writers.extend((function.operation != Operation::Read).then_some(index));
        }
        if let Some((workflow, edges)) = &function.workflow {
            self.workflows[*workflow] = edges.to.unwrap_or(self.workflows[*workflow]);
        }
        if let Some(influence) = &function.influence {
            for object in self.objects.values_mut().filter(|one| one.alive && one.entity == influence.entity) {
                object.state = influence.state.unwrap_or(object.state);
                object.writers.insert(index);
            }
        }
        true
    }

    fn allows(&self, function: &Function, id: ObjectId) -> bool {
        let in_lifecycle = match (self.objects.get(&id), function.operation) {
            (None, Operation::Create) => true,
            (None, Operation::Read) => function.lifecycle.from.is_empty(),
            (None, _) | (Some(_), Operation::Create) => false,
            (Some(object), operation) => {
                (object.alive || operation == Operation::Read) && function.lifecycle.leave(object.state)
            }
        };
        in_lifecycle && function.workflow.iter().all(|(workflow, edges)| edges.leave(self.workflows[*workflow]))
    }
}
