//! How one attribute's values are found in a row, and compared.

use super::declared::{AttributeDeclaration, SerializeWith, SkipIf, Type, Verb};
use super::mistake::{Mistake, Result};
use crate::panics;
use crate::value::{self, Format, Leeway, Shape, Value, same_name};

pub struct Codec {
    /// The field's name, and then those that serde gives it.
    pub names: &'static [&'static str],
    /// [`Shape::Unknown`] if the field's type is not `Deserialize`.
    pub shape: Shape,
    pub values: Option<Vec<Value>>,
    /// The constants that guards and filters compare it with.
    pub states: Vec<Value>,
    pub is_optional: bool,
    pub is_sequence: bool,
    /// Its fields stand directly in the row.
    pub flatten: bool,
    pub never_serialized: bool,
    ty: Type,
    normalize: Option<fn(&Value) -> Option<Value>>,
    serialize_with: Option<SerializeWith>,
    skip_if: Option<SkipIf>,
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
            decimal: shape.holds(Format::Decimal) || written.contains("Decimal"),
            single: written.contains("f32") || matches!(shape.core(), Shape::Float { single: true, .. }),
            summed: declared.clauses.iter().any(|clause| clause.verb == Verb::Sum),
            keeps_offset: ["FixedOffset", "OffsetDateTime", "Zoned"].iter().any(|name| written.contains(name)),
            ..Leeway::default()
        };
        let is_collection = outermost.ends_with("Set") || outermost.starts_with("Vec") || outermost.starts_with('[');
        Self {
            names: declared.names,
            is_optional: written.starts_with("Option<"),
            is_sequence: is_collection || matches!(shape.core(), Shape::Seq(_)),
            shape,
            values: None,
            states: Vec::new(),
            flatten: declared.flatten,
            never_serialized: declared.never_serialized,
            ty,
            normalize: declared.normalize,
            serialize_with: declared.serialize_with,
            skip_if: declared.skip_if,
            leeway,
        }
    }

    /// Takes note of an input that writes it. Only that can tell that a type without `Deserialize` is an enum.
    pub(super) fn is_written_from(&mut self, input: &Shape) {
        let item = if let Shape::Seq(item) = input.core() { item.core() } else { input.core() };
        let variants = item.options();
        let loosely = Leeway { variants: true, ..Leeway::default() };
        let is_distinct = |one: &Value| variants.iter().filter(|other| loosely.agree(one, other)).count() == 1;
        let is_enum = matches!(variants.first(), Some(Value::Text(_))) && variants.iter().all(is_distinct);
        self.leeway.variants |= is_enum && self.ty.build.is_none();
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

    /// The value as the field's `serialize_with` spells it, if it has one.
    pub fn serialized(&self, value: &Value) -> Option<Value> {
        let (serialize, built) = (self.serialize_with?, self.ty.built(value).ok()?);
        panics::catch(|| serialize(&*built)).ok()??.ok()
    }

    /// Whether the field's `skip_serializing_if` leaves this value out, if that can be told.
    fn skips(&self, value: &Value) -> Option<bool> {
        let (skip_if, built) = (self.skip_if?, self.ty.built(value).ok()?);
        panics::catch(|| skip_if(&*built)).ok()?
    }

    /// Whether serde may have left the field out of a row that does not say so, as a map cannot.
    pub fn may_be_skipped(&self) -> bool {
        self.skip_if.is_some() || self.has_blank()
    }

    /// Whether its type has a value that is `None`, empty, zero or false.
    fn has_blank(&self) -> bool {
        use Shape::{Bool, Float, Formatted, Int, Map};
        let is_blankable = matches!(self.shape, Bool | Int(_) | Float { .. } | Map(..) | Formatted(Format::Plain));
        self.is_optional || self.is_sequence || is_blankable
    }

    /// What a row shows by leaving the field out. `None`: nothing at all.
    pub fn when_skipped(&self) -> Option<Value> {
        let mut skipped = self.shape.options();
        skipped.retain(|option| self.skips(option) == Some(true));
        if skipped.len() == 1 {
            return skipped.pop();
        }
        (self.has_blank() || self.can_tell_skipped()).then_some(Value::Skipped)
    }

    /// Whether this is a skipped field that holds something other than a blank. It can be checked, but not learned.
    pub fn conceals(&self, seen: &Value) -> bool {
        let skips_blank = || self.shape.blank().is_some_and(|blank| self.skips(&blank) == Some(true));
        *seen == Value::Skipped && self.can_tell_skipped() && !(self.has_blank() && skips_blank())
    }

    fn can_tell_skipped(&self) -> bool {
        self.skip_if.is_some() && self.ty.build.is_some()
    }

    /// Whether the two are one value, however a row or an input spells it.
    pub fn same(&self, left: &Value, right: &Value) -> bool {
        let is_serialized_as = |plain: &Value, spelt: &Value| {
            self.serialized(&self.canonical(plain)).is_some_and(|serialized| self.leeway.agree(&serialized, spelt))
        };
        self.same_as_typed(left, right)
            || (self.serialize_with.is_some() && (is_serialized_as(left, right) || is_serialized_as(right, left)))
    }

    /// Whether two values that are the same are so only through `serialize_with`. No parameter takes both then.
    pub fn differ_in_form(&self, left: &Value, right: &Value) -> bool {
        self.serialize_with.is_some() && !self.same_as_typed(left, right)
    }

    fn same_as_typed(&self, left: &Value, right: &Value) -> bool {
        if left == right {
            return true;
        }
        if let (Value::Skipped, other) | (other, Value::Skipped) = (left, right)
            && let Some(is_skipped) = self.skips(&self.canonical(other))
        {
            // A row of another type than the entity may well skip an empty `Some` too.
            return is_skipped || (self.is_optional && other.is_blank());
        }
        if self.plainly_differ(left, right) {
            return false;
        }
        if self.leeway.agree(left, right) {
            return true;
        }
        let (left, right) = (self.canonical(left), self.canonical(right));
        // A set that is not known by its name can be told from a sequence only by the type's own `PartialEq`.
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
