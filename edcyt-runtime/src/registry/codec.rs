//! How one attribute's values are found in a row, and compared.

use super::declared::{AttributeDeclaration, Type, Verb};
use super::mistake::{Mistake, Result};
use crate::panics;
use crate::value::{self, Format, Leeway, Shape, Value, same_name};

pub struct Codec {
    /// The field's name, and then those that serde gives it.
    pub names: &'static [&'static str],
    /// [`Shape::Unknown`] if the field's type is not `Deserialize`.
    pub shape: Shape,
    pub values: Option<Vec<Value>>,
    pub is_optional: bool,
    pub is_sequence: bool,
    /// Its fields stand directly in the row.
    pub flatten: bool,
    pub never_serialized: bool,
    ty: Type,
    normalize: Option<fn(&Value) -> Option<Value>>,
    leeway: Leeway,
}

impl Codec {
    pub(super) fn new(declared: &AttributeDeclaration) -> Self {
        let (ty, written) = (declared.ty, declared.ty.short_name());
        let core = written.strip_prefix("Option<").unwrap_or(&written);
        let outermost = core.split(['<', '>']).next().unwrap_or_default();
        let shape = ty.build.map_or(Shape::Unknown, |build| value::shape_of(build, &[]));
        let leeway = Leeway {
            unordered: declared.unordered || outermost.ends_with("Set"),
            deeply_unordered: false,
            decimal: *shape.core() == Shape::Formatted(Format::Decimal) || written.contains("Decimal"),
            single: written.contains("f32") || matches!(shape.core(), Shape::Float { single: true, .. }),
            summed: declared.clauses.iter().any(|clause| clause.verb == Verb::Sum),
            keeps_offset: ["FixedOffset", "OffsetDateTime", "Zoned"].iter().any(|name| written.contains(name)),
        };
        let is_collection = outermost.ends_with("Set") || outermost.starts_with("Vec") || outermost.starts_with('[');
        Self {
            names: declared.names,
            is_optional: written.starts_with("Option<"),
            is_sequence: is_collection || matches!(shape.core(), Shape::Seq(_)),
            shape,
            values: None,
            flatten: declared.flatten,
            never_serialized: declared.never_serialized,
            ty,
            normalize: declared.normalize,
            leeway,
        }
    }

    pub fn answers_to(&self, name: &str) -> bool {
        self.names.iter().any(|ours| same_name(ours, name))
    }

    pub fn normalizes(&self) -> bool {
        self.normalize.is_some()
    }

    pub fn type_name(&self) -> String {
        self.ty.short_name()
    }

    /// Whether the attribute's type can hold this, as far as that can be told.
    pub fn can_be(&self, value: &Value) -> bool {
        if self.ty.build.is_some() { self.ty.built(value).is_ok() } else { !value.has_fields() }
    }

    /// The attribute's field in a row.
    pub fn field_in<'v>(&self, row: &'v Value) -> Option<&'v Value> {
        self.names.iter().rev().find_map(|name| row.field(name))
    }

    pub fn same(&self, left: &Value, right: &Value) -> bool {
        if left == right {
            return true;
        }
        if self.plainly_differ(left, right) {
            return false;
        }
        if self.leeway.agree(left, right) {
            return true;
        }
        let (left, right) = (self.canonical(left), self.canonical(right));
        // Only the type's own `PartialEq` can tell a set within a struct from a sequence.
        let same_sets = || {
            Leeway { unordered: true, deeply_unordered: true, ..self.leeway }.agree(&left, &right)
                && self.ty.builds_equal(&left, &right) == Some(true)
        };
        self.leeway.agree(&left, &right) || same_sets()
    }

    /// Spares the search for an object by its key the cost of building every other key.
    fn plainly_differ(&self, left: &Value, right: &Value) -> bool {
        let may_be_a_time = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
        self.normalize.is_none()
            && match (left, right, self.shape.core()) {
                (Value::Int(_), Value::Int(_), _) | (Value::Bool(_), Value::Bool(_), _) => true,
                (Value::Text(_), Value::Text(_), Shape::Formatted(Format::Uuid)) => true,
                (Value::Text(text), Value::Text(_), Shape::Formatted(Format::Plain)) => {
                    !may_be_a_time(text) && self.ty.name.ends_with("::String")
                }
                _ => false,
            }
    }

    fn canonical(&self, value: &Value) -> Value {
        let normalized = self.normalize.and_then(|normalize| panics::catch(|| normalize(value)).ok()?);
        normalized.or_else(|| self.ty.round_trip(value)).unwrap_or_else(|| value.clone())
    }
}

/// The items of a `values`.
pub(super) fn evaluate_values(values: fn() -> Vec<Value>) -> Result<Vec<Value>> {
    match panics::catch(values) {
        Ok(items) if !items.is_empty() => Ok(items),
        Ok(_) => Err(Mistake::invalid("its `values` has no items", "give it at least two")),
        Err(panic) => Err(Mistake::invalid(format!("its `values` panicked: {panic}"), "correct the expression")),
    }
}
