//! What a function shows when it is called to read data.

use super::{AttributeId, Condition, EntityId, FunctionId, Guard, Route};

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
