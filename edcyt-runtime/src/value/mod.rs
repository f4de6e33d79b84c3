//! The dynamic value that crosses between typed application code and the untyped runtime.

mod build;
mod compare;
mod display;
mod edges;
mod format;
mod guess;
mod number;
mod observe;
mod probe;
mod sampler;
mod shape;
mod time;
mod trace;

use std::hash::{Hash, Hasher};

pub use build::{Build, Source, build, build_any};
pub use compare::Leeway;
pub use format::{Format, lies_in_the_past};
pub use observe::{MOST_ITEMS, ObserveError, Observer, observe};
pub use probe::shape_of;
pub use sampler::Sampler;
pub use shape::{Field, Shape};
pub use trace::BuildError;

/// Anything that serde can write or read, without its Rust type.
///
/// Newtypes and `Some` are transparent, and an enum has the form that it has in JSON.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// `None` or `()`.
    Null,
    Bool(bool),
    Int(i128),
    Float(f64),
    /// Text, a character, or the name of a variant without data.
    Text(String),
    Seq(Vec<Value>),
    /// A sequence whose order means nothing, since it was observed in a set.
    Set(Vec<Value>),
    Tuple(Vec<Value>),
    Map(Vec<(Value, Value)>),
    Record(Record),
    /// An explicit `Some`. Only an input needs it, to tell `Some(None)` from `None`.
    Some(Box<Value>),
    /// A field that `skip_serializing_if` left out.
    Skipped,
}

/// A struct, with its fields as serde names them.
#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Record {
    /// The struct's name, or nothing for the wrapper around a variant's data.
    pub name: &'static str,
    pub fields: Vec<(String, Value)>,
}

impl Value {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    /// A struct without a name.
    pub fn record(fields: Vec<(String, Self)>) -> Self {
        Self::Record(Record { name: "", fields })
    }

    /// An enum variant that carries data.
    pub fn variant(name: &str, data: Self) -> Self {
        Self::record(vec![(name.to_owned(), data)])
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null | Self::Skipped)
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Int(_) | Self::Float(_))
    }

    /// Whether this is what a type's `Default` usually gives, and so what a lost write leaves behind.
    pub fn is_blank(&self) -> bool {
        match self {
            Self::Null | Self::Skipped | Self::Bool(false) | Self::Int(0) => true,
            Self::Float(number) => *number == 0.0,
            Self::Text(text) => text.is_empty(),
            Self::Seq(items) | Self::Set(items) => items.is_empty(),
            Self::Map(entries) => entries.is_empty(),
            _ => false,
        }
    }

    /// The items of a sequence or a set.
    pub fn items(&self) -> Option<&[Self]> {
        match self {
            Self::Seq(items) | Self::Set(items) => Some(items),
            _ => None,
        }
    }

    /// The items of a sequence, a set or a tuple, which serde and JSON let stand in for each other.
    fn elements(&self) -> Option<&[Self]> {
        match self {
            Self::Tuple(elements) => Some(elements),
            other => other.items(),
        }
    }

    /// The named entries of a struct or a map. Other values have none.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &Self)> {
        let (fields, entries): (&[_], &[_]) = match self {
            Self::Record(record) => (&record.fields, &[]),
            Self::Map(entries) => (&[], entries),
            _ => (&[], &[]),
        };
        let named = entries.iter().filter_map(|(key, value)| match key {
            Self::Text(name) => Some((name.as_str(), value)),
            _ => None,
        });
        fields.iter().map(|(name, value)| (name.as_str(), value)).chain(named)
    }

    pub fn has_fields(&self) -> bool {
        self.fields().next().is_some()
    }

    /// Whether [`Self::field`] can find anything in it.
    pub fn is_compound(&self) -> bool {
        matches!(self, Self::Record(_) | Self::Map(_) | Self::Tuple(_))
    }

    /// The field with this name, as [`same_name`] matches it, or the tuple element with this number.
    pub fn field(&self, name: &str) -> Option<&Self> {
        match self {
            Self::Tuple(items) => return items.get(name.parse::<usize>().ok()?),
            // Every cell of every row comes this way, and nearly all by their exact name.
            Self::Record(record) => {
                for (field, value) in &record.fields {
                    if field.as_str() == name {
                        return Some(value);
                    }
                }
            }
            _ => {}
        }
        let exact = self.fields().find(|(field, _)| *field == name);
        exact.or_else(|| self.fields().find(|(field, _)| same_name(field, name))).map(|(_, value)| value)
    }

    /// The elements of a tuple, or else the value itself.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Tuple(items) => items,
            whole => std::slice::from_ref(whole),
        }
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Self::Null | Self::Skipped => {}
            Self::Bool(flag) => flag.hash(state),
            Self::Int(number) => number.hash(state),
            // Adding zero turns -0.0 into 0.0, which it equals.
            Self::Float(number) => (number + 0.0).to_bits().hash(state),
            Self::Text(text) => text.hash(state),
            Self::Seq(items) | Self::Set(items) | Self::Tuple(items) => items.hash(state),
            Self::Map(entries) => entries.hash(state),
            Self::Record(record) => record.hash(state),
            Self::Some(inner) => inner.hash(state),
        }
    }
}

/// Whether two names match regardless of case, `_` and `-`.
pub fn same_name(left: &str, right: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(|byte| !matches!(byte, b'_' | b'-')).map(|byte| byte.to_ascii_lowercase())
    }
    letters(left).eq(letters(right))
}

/// `OrderLine` as `order_line`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let after_word = at > 0 && letters[at - 1].is_alphanumeric();
        let starts_word = || !letters[at - 1].is_uppercase() || letters.get(at + 1).is_some_and(|c| c.is_lowercase());
        if letter.is_uppercase() && after_word && starts_word() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}
