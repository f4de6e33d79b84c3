//! Builds anything that is `Deserialize` from a [`Value`].

mod access;

use std::any::Any;
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::sync::{Mutex, PoisonError};

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error as _, Expected, Visitor};

use super::trace::{Ask, BuildError, Trace};
use super::{Value, same_name};
use access::{Entries, Items, Variant};

/// More wrappers than this around one value mean that the type contains itself.
const MOST_LAYERS: usize = 16;

/// Builds one type, whichever it is.
pub type Build = fn(Source<'_>) -> Result<Box<dyn Any>, BuildError>;

pub fn build<T: Deserialize<'static>>(value: &Value) -> Result<T, BuildError> {
    T::deserialize(Source::new(value))
}

/// The [`Build`] of `T`.
pub fn build_any<T: Deserialize<'static> + Any>(source: Source<'_>) -> Result<Box<dyn Any>, BuildError> {
    Ok(Box::new(source.feed(PhantomData::<T>)?))
}

/// The one deserializer for building and for probing, so that a user's type is compiled against ours only once.
#[derive(Clone, Copy)]
pub struct Source<'v> {
    value: &'v Value,
    /// How many last children further down the watched place is.
    watch: Option<(usize, &'v Trace)>,
    /// How many options and newtypes have been opened around this same value.
    layers: usize,
}

type Built<T> = Result<T, BuildError>;

impl<'v> Source<'v> {
    pub fn new(value: &'v Value) -> Self {
        Self { value, watch: None, layers: 0 }
    }

    pub(super) fn watched(value: &'v Value, depth: usize, trace: &'v Trace) -> Self {
        Self { value, watch: Some((depth, trace)), layers: 0 }
    }

    fn child(self, value: &'v Value, is_watched: bool) -> Self {
        let deeper = |(depth, trace): (usize, _)| Some((depth.checked_sub(1)?, trace));
        Self { value, watch: self.watch.filter(|_| is_watched).and_then(deeper), layers: 0 }
    }

    fn note(self, ask: Ask, visitor: &dyn Expected) {
        if let Some((0, trace)) = self.watch {
            trace.asks.borrow_mut().push((ask, visitor.to_string()));
        }
    }

    fn unwrapped(self) -> Built<Self> {
        let inner = Self { layers: self.layers + 1, ..self };
        if inner.layers > MOST_LAYERS { Err(BuildError::custom("the type contains itself")) } else { Ok(inner) }
    }

    fn judged<T>(self, built: Built<T>) -> Built<T> {
        if let Some((0, trace)) = self.watch {
            trace.verdict.replace(Some(built.as_ref().map(drop).map_err(BuildError::clone)));
        }
        built
    }

    fn feed<S: DeserializeSeed<'static>>(self, seed: S) -> Built<S::Value> {
        self.judged(seed.deserialize(self))
    }

    /// Numbers and text stand in for each other, since a key that is one in a row is often the other in a path.
    fn converted(self, ask: Ask) -> Option<Value> {
        match (ask, self.value) {
            (Ask::Text, Value::Int(number)) => Some(Value::Text(number.to_string())),
            (Ask::Int, Value::Text(text)) => text.parse().ok().map(Value::Int),
            _ => None,
        }
    }

    fn scalar<V: Visitor<'static>>(self, ask: Ask, visitor: V) -> Built<V::Value> {
        self.note(ask, &visitor);
        let converted = self.converted(ask);
        match converted.as_ref().unwrap_or(self.value) {
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Int(number) => match (u64::try_from(*number), i64::try_from(*number)) {
                (Ok(number), _) => visitor.visit_u64(number),
                (_, Ok(number)) => visitor.visit_i64(number),
                _ => visitor.visit_i128(*number),
            },
            Value::Float(number) => visitor.visit_f64(*number),
            Value::Text(text) => visitor.visit_borrowed_str(lent(text)),
            Value::Null | Value::Skipped => visitor.visit_unit(),
            other => Err(unexpected(other, &visitor)),
        }
    }

    fn sequence<V: Visitor<'static>>(self, ask: Ask, visitor: V) -> Built<V::Value> {
        self.note(ask, &visitor);
        match self.value.elements() {
            Some(items) => visitor.visit_seq(Items { source: self, items }),
            None if *self.value == Value::Skipped => visitor.visit_seq(Items { source: self, items: &[] }),
            None => Err(unexpected(self.value, &visitor)),
        }
    }

    fn entries<V: Visitor<'static>>(self, ask: Ask, visitor: V) -> Built<V::Value> {
        self.note(ask, &visitor);
        match self.value {
            Value::Map(_) | Value::Record(_) => visitor.visit_map(Entries::new(self)),
            other => Err(unexpected(other, &visitor)),
        }
    }
}

/// Text that a type with a `&str` field can borrow for good. Each distinct text is leaked once.
fn lent(text: &str) -> &'static str {
    static LENT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut lent = LENT.lock().unwrap_or_else(PoisonError::into_inner);
    lent.get(text).copied().unwrap_or_else(|| {
        let leaked = &*String::leak(text.to_owned());
        lent.insert(leaked);
        leaked
    })
}

/// A request's enum and the domain's often differ only in their `rename_all`, and each must take the other's values.
fn spelt_as_in<'n>(variants: &[&'n str], name: &'n str) -> &'n str {
    let mut alike = variants.iter().filter(|variant| same_name(variant, name));
    match (alike.next(), alike.next()) {
        (Some(only), None) => only,
        _ => name,
    }
}

fn unexpected(value: &Value, expected: &dyn Expected) -> BuildError {
    BuildError::Other(format!("expected {expected}, but it is {value}"))
}

macro_rules! forward {
    ($($handler:ident($ask:expr): $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'static>>(self, visitor: V) -> Built<V::Value> {
            self.$handler($ask, visitor)
        }
    )*)*};
}

impl Deserializer<'static> for Source<'_> {
    type Error = BuildError;

    forward! {
        scalar(Ask::Unit): deserialize_unit;
        scalar(Ask::Bool): deserialize_bool;
        scalar(Ask::Int): deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128;
        scalar(Ask::Int): deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128;
        scalar(Ask::Float { single: true }): deserialize_f32;
        scalar(Ask::Float { single: false }): deserialize_f64;
        scalar(Ask::Char): deserialize_char;
        scalar(Ask::Text): deserialize_str deserialize_identifier;
        sequence(Ask::Seq): deserialize_seq;
        sequence(Ask::Bytes): deserialize_bytes deserialize_byte_buf;
        entries(Ask::Map): deserialize_map;
    }

    fn deserialize_any<V: Visitor<'static>>(self, visitor: V) -> Built<V::Value> {
        match self.value {
            Value::Seq(_) | Value::Set(_) | Value::Tuple(_) => self.sequence(Ask::Any, visitor),
            Value::Map(_) | Value::Record(_) => self.entries(Ask::Any, visitor),
            Value::Some(value) => visitor.visit_some(Source { value, ..self }),
            _ => self.scalar(Ask::Any, visitor),
        }
    }

    fn deserialize_string<V: Visitor<'static>>(self, visitor: V) -> Built<V::Value> {
        match self.value {
            Value::Text(text) => {
                self.note(Ask::Text, &visitor);
                visitor.visit_str(text)
            }
            Value::Skipped => visitor.visit_str(""),
            _ => self.scalar(Ask::Text, visitor),
        }
    }

    fn deserialize_option<V: Visitor<'static>>(self, visitor: V) -> Built<V::Value> {
        self.note(Ask::Option, &visitor);
        match self.value {
            Value::Null | Value::Skipped => visitor.visit_none(),
            Value::Some(value) => visitor.visit_some(Source { value, ..self }),
            _ => visitor.visit_some(self.unwrapped()?),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'static>>(self, _: &'static str, visitor: V) -> Built<V::Value> {
        self.scalar(Ask::Unit, visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'static>>(self, _: &'static str, visitor: V) -> Built<V::Value> {
        self.note(Ask::Newtype, &visitor);
        visitor.visit_newtype_struct(self.unwrapped()?)
    }

    fn deserialize_tuple<V: Visitor<'static>>(self, length: usize, visitor: V) -> Built<V::Value> {
        self.sequence(Ask::Tuple(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'static>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Built<V::Value> {
        self.sequence(Ask::Tuple(length), visitor)
    }

    fn deserialize_struct<V>(self, name: &'static str, fields: &'static [&'static str], visitor: V) -> Built<V::Value>
    where
        V: Visitor<'static>,
    {
        self.entries(Ask::Struct(name, fields), visitor)
    }

    fn deserialize_enum<V>(self, name: &'static str, variants: &'static [&'static str], visitor: V) -> Built<V::Value>
    where
        V: Visitor<'static>,
    {
        self.note(Ask::Enum(name, variants), &visitor);
        let (variant, data) = match (self.value, self.value.fields().next()) {
            (Value::Text(variant), _) => (variant.as_str(), &Value::Null),
            (_, Some(entry)) => entry,
            (other, None) => return Err(unexpected(other, &visitor)),
        };
        visitor.visit_enum(Variant { name: spelt_as_in(variants, variant), data: self.child(data, true) })
    }

    fn deserialize_ignored_any<V: Visitor<'static>>(self, visitor: V) -> Built<V::Value> {
        visitor.visit_unit()
    }
}
