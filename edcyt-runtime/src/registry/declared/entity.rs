//! A struct that derives `Entity`.

use std::any::Any;

use serde::{Deserialize, Serialize};

use super::{Clause, EntityKey, Origin, Type};
use crate::matrix::OnDelete;
use crate::value::{self, ObserveError, Value};

/// An endless `values` is cut off here, which is more than any case uses.
const MOST_VALUES: usize = 512;

pub type Values = Vec<Value>;

/// Applies a field's `serialize_with` to a value of the field's type.
pub type SerializeWith = fn(&dyn Any) -> Option<Result<Value, ObserveError>>;

/// Applies a field's `skip_serializing_if` to a value of the field's type.
pub type SkipIf = fn(&dyn Any) -> Option<bool>;

pub struct EntityDeclaration {
    pub origin: Origin,
    pub key: EntityKey,
    pub singleton: Option<Clause>,
    pub attributes: Vec<AttributeDeclaration>,
}

#[derive(Clone)]
pub struct AttributeDeclaration {
    /// The field's name, and then those that serde gives it.
    pub names: &'static [&'static str],
    pub ty: Type,
    pub key: bool,
    pub reserved: bool,
    pub unordered: bool,
    pub unchecked: bool,
    pub flatten: bool,
    pub never_serialized: bool,
    pub serialize_with: Option<SerializeWith>,
    pub skip_if: Option<SkipIf>,
    pub clauses: Vec<Clause>,
    pub on_delete: Option<OnDelete>,
    /// Evaluated only when the matrix is assembled, where a panic in it can be reported.
    pub values: Option<fn() -> Values>,
    pub normalize: Option<fn(&Value) -> Option<Value>>,
}

impl EntityDeclaration {
    pub fn new(origin: Origin, key: EntityKey) -> Self {
        Self { origin, key, singleton: None, attributes: Vec::new() }
    }

    pub fn attribute(&mut self, names: &'static [&'static str], ty: Type) -> &mut AttributeDeclaration {
        let index = self.attributes.len();
        self.attributes.push(AttributeDeclaration {
            names,
            ty,
            key: false,
            reserved: false,
            unordered: false,
            unchecked: false,
            flatten: false,
            never_serialized: false,
            serialize_with: None,
            skip_if: None,
            clauses: Vec::new(),
            on_delete: None,
            values: None,
            normalize: None,
        });
        &mut self.attributes[index]
    }
}

pub fn values(items: impl IntoIterator<Item: Serialize>) -> Values {
    items.into_iter().take(MOST_VALUES).filter_map(|item| value::observe(&item).ok()).collect()
}

pub fn normalized<T: Serialize + Deserialize<'static>>(value: &Value, normalize: impl FnOnce(T) -> T) -> Option<Value> {
    value::observe(&normalize(value::build(value).ok()?)).ok()
}
