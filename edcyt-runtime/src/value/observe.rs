//! Turns anything that is `Serialize` into a [`Value`].

use std::any::type_name;
use std::fmt::{self, Display};

use serde::Serialize;
use serde::ser::{self, Serializer};

use super::{Record, Value};

/// The most items in one sequence or map. A test's store is meant to be nearly empty.
pub const MOST_ITEMS: usize = 50_000;
const DEEPEST: usize = 64;

/// Why a value could not be observed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ObserveError(String);

impl Display for ObserveError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for ObserveError {}

impl ser::Error for ObserveError {
    fn custom<T: Display>(message: T) -> Self {
        Self(message.to_string())
    }
}

pub fn observe<T: Serialize + ?Sized>(value: &T) -> Result<Value, ObserveError> {
    value.serialize(Observer::default())
}

/// The serializer whose output is a [`Value`].
#[derive(Clone, Copy, Default)]
pub struct Observer {
    depth: usize,
}

type Observed = Result<Value, ObserveError>;
type Done = Result<(), ObserveError>;

impl Observer {
    fn inner<T: Serialize + ?Sized>(self, value: &T) -> Observed {
        if self.depth >= DEEPEST {
            return Err(ObserveError(format!("it is nested more than {DEEPEST} deep")));
        }
        value.serialize(Self { depth: self.depth + 1 })
    }

    fn compound(self, variant: Option<&'static str>, name: &'static str) -> Result<Compound, ObserveError> {
        Ok(Compound { observer: self, variant, items: Vec::new(), record: Record { name, fields: Vec::new() } })
    }
}

macro_rules! integers {
    ($($method:ident: $type:ty),*) => {$(
        fn $method(self, number: $type) -> Observed {
            Ok(Value::Int(number.into()))
        }
    )*};
}

impl Serializer for Observer {
    type Ok = Value;
    type Error = ObserveError;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    integers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64, serialize_i128: i128);
    integers!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);

    fn serialize_u128(self, number: u128) -> Observed {
        Ok(i128::try_from(number).map_or_else(|_| Value::Text(number.to_string()), Value::Int))
    }

    fn serialize_bool(self, flag: bool) -> Observed {
        Ok(Value::Bool(flag))
    }

    /// By way of its shortest spelling, so that `0.1f32` is 0.1.
    fn serialize_f32(self, number: f32) -> Observed {
        Ok(Value::Float(number.to_string().parse().unwrap_or(number.into())))
    }

    fn serialize_f64(self, number: f64) -> Observed {
        Ok(Value::Float(number))
    }

    fn serialize_char(self, letter: char) -> Observed {
        Ok(Value::text(letter))
    }

    fn serialize_str(self, text: &str) -> Observed {
        Ok(Value::text(text))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Observed {
        Ok(Value::Seq(bytes.iter().map(|byte| Value::Int((*byte).into())).collect()))
    }

    fn serialize_none(self) -> Observed {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Observed {
        self.inner(value)
    }

    fn serialize_unit(self) -> Observed {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Observed {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Observed {
        Ok(Value::text(variant))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Observed {
        self.inner(value)
    }

    fn serialize_newtype_variant<T>(self, _: &'static str, _: u32, variant: &'static str, value: &T) -> Observed
    where
        T: Serialize + ?Sized,
    {
        Ok(Value::variant(variant, self.inner(value)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound, ObserveError> {
        self.compound(None, "")
    }

    /// Sets and lists serialise alike, but this is handed the collection itself, whose type tells them apart.
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, collection: I) -> Observed {
        let mut sequence = self.compound(None, "")?;
        for item in collection {
            sequence.push(self.inner(&item), MOST_ITEMS)?;
        }
        Ok(sequence.collected(type_name::<I>()))
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound, ObserveError> {
        self.compound(None, "")
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Compound, ObserveError> {
        self.compound(None, "")
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound, ObserveError> {
        self.compound(Some(variant), "")
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Compound, ObserveError> {
        self.compound(None, "")
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Compound, ObserveError> {
        self.compound(None, name)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound, ObserveError> {
        self.compound(Some(variant), variant)
    }
}

/// Collects the parts of any value that has some. A map's keys and values alternate in `items`.
pub struct Compound {
    observer: Observer,
    variant: Option<&'static str>,
    items: Vec<Value>,
    record: Record,
}

impl Compound {
    fn push(&mut self, item: Observed, most: usize) -> Done {
        if self.items.len() >= most {
            return Err(ObserveError(format!("it holds more than {MOST_ITEMS} items")));
        }
        self.items.push(item?);
        Ok(())
    }

    fn collected(self, collection_type: &str) -> Value {
        let outermost = collection_type.split('<').next().unwrap_or_default();
        let is_set = outermost.ends_with("Set") || outermost.ends_with("::BinaryHeap");
        if is_set { Value::Set(self.items) } else { Value::Seq(self.items) }
    }

    fn finish(self, build: impl FnOnce(Vec<Value>, Record) -> Value) -> Observed {
        let value = build(self.items, self.record);
        Ok(match self.variant {
            Some(variant) => Value::variant(variant, value),
            None => value,
        })
    }
}

macro_rules! sequences {
    ($($trait:ident::$method:ident => $build:path),*) => {$(
        impl ser::$trait for Compound {
            type Ok = Value;
            type Error = ObserveError;

            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Done {
                self.push(self.observer.inner(value), MOST_ITEMS)
            }

            fn end(self) -> Observed {
                self.finish(|items, _| $build(items))
            }
        }
    )*};
}

sequences! {
    SerializeSeq::serialize_element => Value::Seq,
    SerializeTuple::serialize_element => Value::Tuple,
    SerializeTupleStruct::serialize_field => Value::Tuple,
    SerializeTupleVariant::serialize_field => Value::Tuple
}

macro_rules! records {
    ($($trait:ident),*) => {$(
        impl ser::$trait for Compound {
            type Ok = Value;
            type Error = ObserveError;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Done {
                self.record.fields.push((name.to_owned(), self.observer.inner(value)?));
                Ok(())
            }

            fn skip_field(&mut self, name: &'static str) -> Done {
                self.record.fields.push((name.to_owned(), Value::Skipped));
                Ok(())
            }

            fn end(self) -> Observed {
                self.finish(|_, record| Value::Record(record))
            }
        }
    )*};
}

records!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Compound {
    type Ok = Value;
    type Error = ObserveError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Done {
        self.push(self.observer.inner(key), 2 * MOST_ITEMS)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Done {
        self.serialize_key(value)
    }

    fn end(self) -> Observed {
        self.finish(|items, _| {
            let mut items = items.into_iter();
            Value::Map(std::iter::from_fn(|| items.next().zip(items.next())).collect())
        })
    }
}
