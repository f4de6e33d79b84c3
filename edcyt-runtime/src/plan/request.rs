//! A wish for a call, with whatever its author cares about. A script fills in the rest.

use super::{Choice, ObjectId, Role};
use crate::matrix::{ChangeId, Effect, EntityId, Guard, InputId, Matrix, TargetId};

/// A change, seen from one of its targets.
pub(super) type Anchor = (ChangeId, TargetId);

/// The entity's changes with this effect, each once, however many of its objects a call acts on.
pub(super) fn distinct(matrix: &Matrix, entity: EntityId, effect: Effect) -> Vec<Anchor> {
    let mut anchors: Vec<_> = matrix.changes_with(entity, effect).collect();
    anchors.dedup_by_key(|(change, _)| *change);
    anchors
}

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub change: ChangeId,
    pub target: TargetId,
    /// The object at `target`. Unstated: a new one.
    pub subject: Option<ObjectId>,
    /// Objects to stay close to: they and their ancestors are preferred as parents and as other targets.
    pub kin: Vec<ObjectId>,
    /// Share no ancestor but those of `kin`.
    pub apart: bool,
    pub choices: Vec<(InputId, Choice)>,
    /// The conditions to reach, in place of the change's guards.
    pub guards: Option<Vec<Guard>>,
    pub role: Role,
    pub repeat: bool,
}

impl Request {
    pub fn new((change, target): Anchor) -> Self {
        let (subject, kin, choices, guards) = Default::default();
        Self { change, target, subject, kin, apart: false, choices, guards, role: Role::Change, repeat: false }
    }

    pub fn anchor(&self) -> Anchor {
        (self.change, self.target)
    }

    pub fn on(self, subject: ObjectId) -> Self {
        Self { subject: Some(subject), ..self }
    }

    pub fn near(self, kin: &[ObjectId]) -> Self {
        Self { kin: kin.to_vec(), ..self }
    }

    pub fn apart(self) -> Self {
        Self { apart: true, ..self }
    }

    pub fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn repeating(self) -> Self {
        Self { repeat: true, ..self }
    }

    pub fn guarded(self, guards: Vec<Guard>) -> Self {
        Self { guards: Some(guards), ..self }
    }

    /// Later choices replace earlier ones for the same input.
    pub fn with(mut self, choices: impl IntoIterator<Item = (InputId, Choice)>) -> Self {
        for (input, choice) in choices {
            self.choices.retain(|(other, _)| *other != input);
            self.choices.push((input, choice));
        }
        self
    }

    pub fn choice(&self, input: InputId) -> Option<&Choice> {
        self.choices.iter().find(|(other, _)| *other == input).map(|(_, choice)| choice)
    }
}
