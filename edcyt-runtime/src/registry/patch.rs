//! The three things that a patch field can say: leave the attribute, set it, or clear it.

use crate::light::Sort;
use crate::value::{Shape, Value};

/// What enums call their variant for clearing, the surest first. The other variant without data leaves.
const CLEARS: [&str; 9] = ["clear", "null", "remove", "delete", "erase", "reset", "unset", "empty", "none"];

#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    /// `None`: the field is left out.
    leave: Option<Value>,
    /// The variant around a new value.
    set: Option<String>,
    pub(super) clear: Clear,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clear {
    Never,
    By(Value),
    /// One `Option` layer shows, and `deserialize_with` may hide a second.
    PerhapsByNull,
}

impl Patch {
    /// The patch that an `Option`, or an `Option` of an `Option`, is.
    pub(super) fn of_option(shape: &Shape, is_field: bool) -> Option<Self> {
        let clear = match shape.option_layers() {
            0 => return None,
            1 if is_field => Clear::PerhapsByNull,
            1 => Clear::Never,
            layers => Clear::By((1..layers).fold(Value::Null, |inner, _| Value::Some(Box::new(inner)))),
        };
        Some(Self { leave: None, set: None, clear })
    }

    /// The patch that an enum such as `Keep | Set(T) | Clear` is, and the shape of `T`.
    pub(super) fn of_enum(shape: &Shape) -> Option<(Self, &Shape)> {
        let Shape::OneOf(variants) = shape.core() else { return None };
        let (mut bare, mut with_data) = (Vec::new(), Vec::new());
        for variant in variants {
            match variant {
                Shape::Exactly(Value::Text(name)) => bare.push(name),
                Shape::Struct(_, fields) => with_data.extend(fields),
                _ => return None,
            }
        }
        let ([set], 1..=2) = (&with_data[..], bare.len()) else { return None };
        let clears = |name: &&String| CLEARS.iter().position(|word| name.to_lowercase().contains(word));
        bare.order_by_key(|name| std::cmp::Reverse(clears(name).unwrap_or(CLEARS.len())));
        let clear = match bare.get(1) {
            Some(name) => Clear::By(Value::text(*name)),
            None if set.shape.is_option() => Clear::By(Value::variant(set.name(), Value::Null)),
            None => Clear::Never,
        };
        let leave = (!shape.is_option()).then(|| Value::text(bare[0]));
        Some((Self { leave, set: Some(set.name().to_owned()), clear }, &set.shape))
    }

    /// What the field holds for a new value, for null, or for none at all.
    pub(super) fn render(&self, value: Option<&Value>) -> Option<Value> {
        match (value, &self.clear, &self.set) {
            (None, ..) => self.leave.clone(),
            (Some(Value::Null), Clear::By(clear), _) => Some(clear.clone()),
            (Some(value), _, Some(variant)) => Some(Value::variant(variant, value.clone())),
            (Some(value), _, None) => Some(value.clone()),
        }
    }
}
