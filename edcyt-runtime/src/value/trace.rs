//! What a type's `Deserialize` asks for and complains of, which is all that can be learned about it from outside.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::de;

/// Why a value does not fit a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BuildError {
    MissingField(&'static str),
    DuplicateField(&'static str),
    UnknownVariant(&'static [&'static str]),
    Other(String),
}

impl Display for BuildError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingField(field) => write!(out, "the field `{field}` is missing"),
            Self::DuplicateField(field) => write!(out, "the field `{field}` is given twice"),
            Self::UnknownVariant(variants) => write!(out, "it is none of {}", variants.join(", ")),
            Self::Other(message) => out.write_str(message),
        }
    }
}

impl std::error::Error for BuildError {}

impl de::Error for BuildError {
    fn custom<T: Display>(message: T) -> Self {
        Self::Other(message.to_string())
    }

    fn missing_field(field: &'static str) -> Self {
        Self::MissingField(field)
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::DuplicateField(field)
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self::UnknownVariant(expected)
    }
}

/// The `Deserializer` method that a type called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ask {
    Any,
    Unit,
    Bool,
    Int,
    Float { single: bool },
    Char,
    Text,
    Bytes,
    Option,
    Newtype,
    Seq,
    Tuple(usize),
    Map,
    Struct(&'static str, &'static [&'static str]),
    Enum(&'static str, &'static [&'static str]),
}

/// What happened at one watched place within a value.
#[derive(Default)]
pub(super) struct Trace {
    /// The place is the key of a map's entry, not its value.
    pub on_key: bool,
    /// Outermost first, each with the visitor's `expecting` text.
    pub asks: RefCell<Vec<(Ask, String)>>,
    pub verdict: RefCell<Option<Result<(), BuildError>>>,
}
