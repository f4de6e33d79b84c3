//! Constants in a file. What TOML has no form for is a table with one key, which says what it is.

use crate::text::{Data, FileError, Node};
use crate::value::Value;

const TAGS: &[&str] = &["none", "some", "skipped", "integer", "tuple", "map", "record"];

pub(crate) fn write(value: &Value) -> Data {
    match value {
        Value::Bool(flag) => Data::Bool(*flag),
        Value::Int(number) if i64::try_from(*number).is_ok() => Data::Int(*number),
        Value::Int(number) => Data::tagged("integer", number.to_string()),
        Value::Float(number) => Data::Float(*number),
        Value::Text(text) => text.as_str().into(),
        Value::Seq(items) | Value::Set(items) => write_all(items),
        Value::Null => Data::tagged("none", true),
        Value::Skipped => Data::tagged("skipped", true),
        Value::Some(inner) => Data::tagged("some", write(inner)),
        Value::Tuple(items) => Data::tagged("tuple", write_all(items)),
        Value::Map(entries) => Data::tagged("map", write_pairs(entries)),
        Value::Record(record) => {
            let fields = record.fields.iter().map(|(name, value)| Node::new(name, write(value)));
            Data::tagged("record", Data::Table(fields.collect()))
        }
    }
}

pub(super) fn write_all(values: &[Value]) -> Data {
    Data::list(values.iter().map(write))
}

pub(super) fn write_pairs(pairs: &[(Value, Value)]) -> Data {
    Data::list(pairs.iter().map(|(left, right)| Data::list([write(left), write(right)])))
}

pub(crate) fn read(node: &Node) -> Result<Value, FileError> {
    let tagged = match &node.data {
        Data::Bool(flag) => return Ok(Value::Bool(*flag)),
        Data::Int(number) => return Ok(Value::Int(*number)),
        Data::Float(number) => return Ok(Value::Float(*number)),
        Data::Text(text) => return Ok(Value::text(text)),
        Data::List(items) => return read_all(items).map(Value::Seq),
        Data::Table(entries) => match entries.as_slice() {
            [tagged] => tagged,
            _ => return Err(node.expected("a constant; a struct is `{ record = { field = 1 } }`")),
        },
    };
    match tagged.key.as_str() {
        "none" | "skipped" if !tagged.is_true() => Err(tagged.expected("`true`")),
        "none" => Ok(Value::Null),
        "skipped" => Ok(Value::Skipped),
        "some" => Ok(Value::Some(Box::new(read(tagged)?))),
        "integer" => tagged.text()?.parse().map(Value::Int).map_err(|_| tagged.expected("digits in quotes")),
        "tuple" => read_all(tagged.items()).map(Value::Tuple),
        "map" => read_pairs(tagged).map(Value::Map),
        "record" => {
            let fields = tagged.entries()?.iter().map(|field| Ok((field.key.clone(), read(field)?)));
            fields.collect::<Result<_, _>>().map(Value::record)
        }
        other => Err(tagged.unknown("kind of constant", other, TAGS.iter().copied())),
    }
}

pub(super) fn read_all(items: &[Node]) -> Result<Vec<Value>, FileError> {
    items.iter().map(read).collect()
}

pub(super) fn read_pairs(node: &Node) -> Result<Vec<(Value, Value)>, FileError> {
    let pair = |pair: &Node| match pair.items() {
        [left, right] => Ok((read(left)?, read(right)?)),
        _ => Err(pair.expected("a list of pairs, such as `[[true, false], [false, true]]`")),
    };
    node.items().iter().map(pair).collect()
}
