//! What a function does when it is called to change data.

use super::{AttributeId, EntityId, FormulaId, FunctionId, Guard, InputId, Route, TargetId};
use crate::value::Value;

/// One way to call a function that changes data. An upsert has two: one that creates, and one that updates.
#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub function: FunctionId,
    /// The objects that a call creates, updates or deletes. There is at least one.
    pub targets: Vec<Target>,
    /// What a caller chooses.
    pub inputs: Vec<Input>,
    pub guards: Vec<Guard>,
    /// The declared influences. [`Matrix::influenced`](super::Matrix::influenced) adds the derived ones.
    pub influences: Vec<Influence>,
    pub may_refuse: bool,
    pub upsert: bool,
}

impl Change {
    pub fn new(function: FunctionId, targets: Vec<Target>) -> Self {
        let (inputs, guards, influences) = Default::default();
        Self { function, targets, inputs, guards, influences, may_refuse: false, upsert: false }
    }

    pub fn targets(&self) -> impl Iterator<Item = (TargetId, &Target)> {
        self.targets.iter().enumerate().map(|(index, target)| (TargetId(index), target))
    }

    /// Whether it does this to any of its targets.
    pub fn has(&self, effect: Effect) -> bool {
        self.targets.iter().any(|target| target.effect == effect)
    }

    pub fn inputs(&self) -> impl Iterator<Item = (InputId, &Input)> {
        self.inputs.iter().enumerate().map(|(index, input)| (InputId(index), input))
    }

    /// The attributes that take this input's value as it is.
    pub fn fed_by(&self, input: InputId) -> impl Iterator<Item = (TargetId, AttributeId)> {
        self.targets().flat_map(move |(id, target)| {
            let fed = target.assignments.iter().filter(move |assignment| assignment.source == Source::Input(input));
            fed.map(move |assignment| (id, assignment.attribute))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    Create,
    Update,
    Delete,
}

/// An object that a change acts on.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub entity: EntityId,
    pub effect: Effect,
    /// The parameter in `Account[from]`.
    pub label: Option<String>,
    /// Set where no parameter names the object: it is the one that this route reaches from an earlier target.
    pub implied: Option<(TargetId, Route)>,
    pub assignments: Vec<Assignment>,
}

impl Target {
    pub fn new(entity: EntityId, effect: Effect, assignments: Vec<Assignment>) -> Self {
        Self { entity, effect, label: None, implied: None, assignments }
    }

    pub fn source(&self, attribute: AttributeId) -> Option<&Source> {
        self.assignments.iter().find(|assignment| assignment.attribute == attribute).map(|found| &found.source)
    }

    /// The input that this attribute takes as it is.
    pub fn input(&self, attribute: AttributeId) -> Option<InputId> {
        match self.source(attribute)? {
            Source::Input(input) => Some(*input),
            _ => None,
        }
    }

    pub fn written(&self) -> impl Iterator<Item = AttributeId> {
        self.assignments.iter().map(|assignment| assignment.attribute)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub attribute: AttributeId,
    pub source: Source,
}

/// Where a written value comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Input(InputId),
    Constant(Value),
    /// The key of another target of the same call.
    Target(TargetId),
    /// An expression. If it depends on the attribute's own old value alone, as a toggle does, `table` holds the
    /// result for each old value.
    Computed {
        formula: FormulaId,
        table: Vec<(Value, Value)>,
    },
    /// The function chooses, and the next read teaches the value.
    Chosen,
}

/// A parameter, or a field of one, whose value a case chooses.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Input {
    pub name: String,
    /// Holds the key of a living object of this entity.
    pub refers_to: Option<EntityId>,
    /// May be `None`, and that clears the attribute.
    pub nullable: bool,
    /// A patch field: may be left out.
    pub omittable: bool,
    /// Every value that it can take, where those are few. Empty otherwise.
    pub options: Vec<Value>,
    /// The values that the `values` family gives it.
    pub edges: Vec<Edge>,
}

/// A value at the edge of an input's type.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub value: Value,
    /// A correct application may refuse it.
    pub awkward: bool,
}

/// A change to objects other than the targets.
#[derive(Clone, Debug, PartialEq)]
pub struct Influence {
    pub entity: EntityId,
    /// The target at which `route` starts.
    pub from: TargetId,
    pub route: Route,
    pub assignments: Vec<Assignment>,
}
