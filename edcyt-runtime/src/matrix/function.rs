//! Functions, and the ways in which each can be called: as a change or as a read.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{AttributeId, EntityId, FormulaId, FunctionId, InputId, Route, TargetId};
use crate::value::Value;

/// Where something is declared.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub line: u32,
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.file, self.line)
    }
}

/// A row of the matrix.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Function {
    /// `Type::method`, or the bare name of a free function.
    pub name: String,
    pub place: Option<Place>,
    /// What a changing function reads on its way. These are R cells, but no case uses them as a check.
    pub consults: Vec<(EntityId, Vec<AttributeId>)>,
}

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

/// One way to call a function that shows data.
#[derive(Clone, Debug, PartialEq)]
pub struct Read {
    pub function: FunctionId,
    pub entity: EntityId,
    pub form: ReadForm,
    pub shows: Vec<AttributeId>,
    /// Equality filters. A case gives each the value that the object in question has.
    pub lookups: Vec<Lookup>,
    /// Filters that no parameter controls.
    pub only: Vec<Condition>,
    /// Their `target` is always the first: the object in question.
    pub guards: Vec<Guard>,
    /// Attributes of parents that each row shows as well.
    pub joins: Vec<Join>,
    /// The look-ups match loosely.
    pub search: bool,
    pub marked_best: bool,
}

impl Read {
    /// An unfiltered list.
    pub fn new(function: FunctionId, entity: EntityId, shows: Vec<AttributeId>) -> Self {
        let (lookups, only, guards, joins) = Default::default();
        let form = ReadForm::Rows;
        Self { function, entity, form, shows, lookups, only, guards, joins, search: false, marked_best: false }
    }

    pub fn looks_up(&self, attribute: AttributeId) -> bool {
        self.lookups.iter().any(|lookup| lookup.route.is_empty() && lookup.attribute == attribute)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadForm {
    /// At most one of the matching objects.
    Row,
    /// The matching objects, unless the result turns out to be a single row.
    Rows,
    /// The number of matching objects.
    Count,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lookup {
    /// Empty for the object's own attribute, else the way up to the ancestor that has it.
    pub route: Route,
    pub attribute: AttributeId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Join {
    pub route: Route,
    pub shows: Vec<AttributeId>,
}

/// Holds if the attribute, on the objects that `route` reaches, equals one of the operands.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    pub route: Route,
    pub attribute: AttributeId,
    pub allowed: Vec<Operand>,
}

impl Condition {
    pub fn constants(&self) -> impl Iterator<Item = &Value> {
        self.allowed.iter().filter_map(|operand| match operand {
            Operand::Constant(value) => Some(value),
            _ => None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    Constant(Value),
    /// `old.attribute`: a value of the function's own object.
    Own(AttributeId),
    /// Any other expression. The planner takes it to hold.
    Computed(FormulaId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    pub kind: GuardKind,
    /// The target at which the condition's route starts.
    pub target: TargetId,
    pub condition: Condition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuardKind {
    /// Outside it, a call must change nothing.
    When,
    /// Outside it, the function is never called.
    Assume,
}

impl GuardKind {
    /// The spelling in annotations and files.
    pub fn name(self) -> &'static str {
        match self {
            Self::When => "when",
            Self::Assume => "assume",
        }
    }
}
