//! Hands serde the parts of a sequence, a map or a variant. Only a last part can be the watched one.

use serde::de::{self, DeserializeSeed, Visitor};

use super::{Built, Source};
use crate::value::Value;
use crate::value::trace::{Ask, BuildError};

pub struct Items<'v> {
    pub source: Source<'v>,
    pub items: &'v [Value],
}

impl de::SeqAccess<'static> for Items<'_> {
    type Error = BuildError;

    fn next_element_seed<S: DeserializeSeed<'static>>(&mut self, seed: S) -> Built<Option<S::Value>> {
        let Some((item, rest)) = self.items.split_first() else { return Ok(None) };
        self.items = rest;
        self.source.child(item, rest.is_empty()).feed(seed).map(Some)
    }
}

pub struct Entries<'v> {
    source: Source<'v>,
    /// The last comes first.
    remaining: Vec<(Value, &'v Value)>,
    value: &'v Value,
}

impl<'v> Entries<'v> {
    pub fn new(source: Source<'v>) -> Self {
        let mut remaining: Vec<_> = match source.value {
            Value::Map(entries) => entries.iter().map(|(key, value)| (key.clone(), value)).collect(),
            record => record.fields().map(|(name, value)| (Value::text(name), value)).collect(),
        };
        remaining.retain(|(_, value)| **value != Value::Skipped);
        remaining.reverse();
        Self { source, remaining, value: &Value::Null }
    }

    fn watches_key(&self) -> bool {
        matches!(self.source.watch, Some((1, trace)) if trace.on_key)
    }
}

impl de::MapAccess<'static> for Entries<'_> {
    type Error = BuildError;

    fn next_key_seed<S: DeserializeSeed<'static>>(&mut self, seed: S) -> Built<Option<S::Value>> {
        let Some((key, value)) = self.remaining.pop() else { return Ok(None) };
        self.value = value;
        self.source.child(&key, self.watches_key()).feed(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'static>>(&mut self, seed: S) -> Built<S::Value> {
        self.source.child(self.value, self.remaining.is_empty() && !self.watches_key()).feed(seed)
    }
}

pub struct Variant<'v> {
    pub name: &'v str,
    pub data: Source<'v>,
}

impl<'v> de::EnumAccess<'static> for Variant<'v> {
    type Error = BuildError;
    type Variant = Source<'v>;

    fn variant_seed<S: DeserializeSeed<'static>>(self, seed: S) -> Built<(S::Value, Source<'v>)> {
        Ok((seed.deserialize(Source::new(&Value::text(self.name)))?, self.data))
    }
}

impl de::VariantAccess<'static> for Source<'_> {
    type Error = BuildError;

    fn unit_variant(self) -> Built<()> {
        self.note(Ask::Unit, &"a variant without data");
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'static>>(self, seed: S) -> Built<S::Value> {
        self.note(Ask::Newtype, &"a variant with data");
        self.feed(seed)
    }

    fn tuple_variant<V: Visitor<'static>>(self, length: usize, visitor: V) -> Built<V::Value> {
        self.judged(self.sequence(Ask::Tuple(length), visitor))
    }

    fn struct_variant<V: Visitor<'static>>(self, fields: &'static [&'static str], visitor: V) -> Built<V::Value> {
        self.judged(self.entries(Ask::Struct("", fields), visitor))
    }
}
