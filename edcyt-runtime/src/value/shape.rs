//! The structure of a type, as far as it takes to make values of it.

use std::ops::RangeInclusive;

use super::format::{Format, lies_in_the_past};
use super::sampler::Sampler;
use super::{Record, Value};
use crate::light::Sort;

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// No value is known that the type accepts, or a recursive type ends here.
    Unknown,
    /// This value and no other: `()`, or the tag of an enum.
    Exactly(Value),
    Bool,
    /// With the range of ordinary values.
    Int(RangeInclusive<i128>),
    Float {
        ordinary: RangeInclusive<i128>,
        single: bool,
    },
    Formatted(Format),
    Option(Box<Shape>),
    Seq(Box<Shape>),
    Tuple(Vec<Shape>),
    Map(Box<Shape>, Box<Shape>),
    Struct(&'static str, Vec<Field>),
    /// An enum. Each variant is [`Shape::Exactly`] its name, or a struct around its data.
    OneOf(Vec<Shape>),
    /// Takes any value, as `serde_json::Value` does.
    Anything,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// The name that serde reports, and then its aliases.
    pub names: Vec<String>,
    pub shape: Shape,
    /// The struct cannot be built without it.
    pub required: bool,
}

impl Field {
    /// The name of the field that stands for a flattened map, which takes every name that the struct does not know.
    pub const REST: &str = "*";

    pub(super) fn required(name: &str, shape: Shape) -> Self {
        Self { names: vec![name.to_owned()], shape, required: true }
    }

    pub(super) fn optional(name: &str, shape: Shape) -> Self {
        Self { required: false, ..Self::required(name, shape) }
    }

    pub fn name(&self) -> &str {
        &self.names[0]
    }
}

impl Shape {
    /// The shape inside any `Option`s.
    pub fn core(&self) -> &Self {
        match self {
            Self::Option(inner) => inner.core(),
            core => core,
        }
    }

    pub fn is_option(&self) -> bool {
        matches!(self, Self::Option(_))
    }

    /// How many `Option`s stand around the core.
    pub fn option_layers(&self) -> usize {
        match self {
            Self::Option(inner) => inner.option_layers() + 1,
            _ => 0,
        }
    }

    /// The path to a part that no value is known for, if the whole needs that part.
    pub fn obstacle(&self) -> Option<Vec<String>> {
        let within = |name: String, shape: &Self| Some([vec![name], shape.obstacle()?].concat());
        match self {
            Self::Unknown => Some(Vec::new()),
            Self::Tuple(items) => items.iter().enumerate().find_map(|(index, item)| within(index.to_string(), item)),
            Self::Struct(_, fields) => {
                fields.iter().filter(|field| field.required).find_map(|one| within(one.name().to_owned(), &one.shape))
            }
            Self::OneOf(variants) => variants.iter().all(|variant| variant.obstacle().is_some()).then(Vec::new),
            _ => None,
        }
    }

    /// Whether it is text in this format, or has a part that is.
    pub fn holds(&self, format: Format) -> bool {
        match self {
            Self::Formatted(own) => *own == format,
            Self::Option(part) | Self::Seq(part) | Self::Map(_, part) => part.holds(format),
            Self::Tuple(parts) | Self::OneOf(parts) => parts.iter().any(|part| part.holds(format)),
            Self::Struct(_, fields) => fields.iter().any(|field| field.shape.holds(format)),
            _ => false,
        }
    }

    /// The fields of a struct, or of any variant of an enum.
    pub fn field_names(&self) -> Vec<&str> {
        match self.core() {
            Self::Struct(_, fields) => fields.iter().map(Field::name).collect(),
            Self::OneOf(variants) => variants.iter().flat_map(Self::field_names).collect(),
            _ => Vec::new(),
        }
    }

    /// This shape, with its plain text in the given format, and that of each field in the format that its name suggests.
    #[must_use]
    pub fn formatted(&self, format: Option<Format>) -> Self {
        let within = |shape: &Self| Box::new(shape.formatted(format));
        let by_name = |field: &Field| {
            let suggested = field.names.iter().find_map(|name| Format::suggested_by(name));
            Field { shape: field.shape.formatted(suggested), ..field.clone() }
        };
        match self {
            Self::Formatted(Format::Plain) => Self::Formatted(format.unwrap_or(Format::Plain)),
            Self::Option(inner) => Self::Option(within(inner)),
            Self::Seq(item) => Self::Seq(within(item)),
            Self::Map(key, value) => Self::Map(key.clone(), within(value)),
            Self::Tuple(items) => Self::Tuple(items.iter().map(|item| item.formatted(None)).collect()),
            Self::Struct(name, fields) => Self::Struct(name, fields.iter().map(by_name).collect()),
            Self::OneOf(variants) => Self::OneOf(variants.iter().map(|variant| variant.formatted(None)).collect()),
            other => other.clone(),
        }
    }

    /// Every value, where the type has only a few: a `bool`, or an enum without data.
    pub fn options(&self) -> Vec<Value> {
        let exact = |variant: &Self| match variant {
            Self::Exactly(value) => Some(value.clone()),
            _ => None,
        };
        match self {
            Self::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Self::OneOf(variants) => variants.iter().map(exact).collect::<Option<_>>().unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    /// An ordinary value: short text, a small number, `Some`, two items.
    pub fn sample(&self, sampler: &mut Sampler) -> Option<Value> {
        let mut within = |range: &RangeInclusive<i128>| {
            let span = usize::try_from(range.end() - range.start() + 1).unwrap_or(1);
            range.start() + sampler.random.below(span) as i128
        };
        Some(match self {
            Self::Unknown => return None,
            Self::Exactly(value) => value.clone(),
            Self::Bool => Value::Bool(!sampler.random.one_in(4)),
            Self::Int(range) => Value::Int(within(range)),
            Self::Float { ordinary, .. } => Value::Float(within(ordinary) as f64),
            Self::Formatted(format) => format.sample(sampler),
            Self::Option(inner) => inner.sample(sampler).unwrap_or(Value::Null),
            Self::Seq(item) => Value::Seq(item.two(sampler)),
            Self::Tuple(items) => Value::Tuple(items.iter().map(|item| item.sample(sampler)).collect::<Option<_>>()?),
            Self::Map(key, value) => {
                let keys = key.two(sampler).into_iter();
                Value::Map(keys.filter_map(|key| Some((key, value.sample(sampler)?))).collect())
            }
            Self::Struct(name, fields) => Value::Record(Record { name, fields: sample_fields(fields, sampler)? }),
            Self::OneOf(variants) => {
                let possible: Vec<_> = variants.iter().filter(|variant| variant.obstacle().is_none()).collect();
                sampler.random.pick(&possible)?.sample(sampler)?
            }
            Self::Anything => Value::Map(vec![(Format::Plain.sample(sampler), Format::Plain.sample(sampler))]),
        })
    }

    /// Two different values, the greater first, so that a store that sorts them is always noticed.
    fn two(&self, sampler: &mut Sampler) -> Vec<Value> {
        let Some(first) = self.sample(sampler) else { return Vec::new() };
        let second = (0..8).filter_map(|_| self.sample(sampler)).find(|second| *second != first);
        let mut items: Vec<_> = [first].into_iter().chain(second).collect();
        items.order_by(|a, b| match (a, b) {
            (Value::Int(a), Value::Int(b)) => b.cmp(a),
            _ => b.to_string().cmp(&a.to_string()),
        });
        items
    }

    /// The value that stands for nothing yet, where the type has one.
    pub fn blank(&self) -> Option<Value> {
        match self {
            Self::Option(_) => Some(Value::Null),
            Self::Int(_) | Self::Float { .. } | Self::Formatted(Format::Decimal) => Some(Value::Int(0)),
            Self::Formatted(Format::Plain) => Some(Value::text("")),
            Self::Seq(_) => Some(Value::Seq(Vec::new())),
            Self::Map(..) => Some(Value::Map(Vec::new())),
            _ => None,
        }
    }
}

/// `None` if no value is known for a field that is required.
fn sample_fields(fields: &[Field], sampler: &mut Sampler) -> Option<Vec<(String, Value)>> {
    let (mut samples, is_all_past) = (Vec::new(), sampler.past);
    for field in fields {
        sampler.rank += 1;
        sampler.past |= lies_in_the_past(field.name());
        let sample = field.shape.sample(sampler);
        sampler.past = is_all_past;
        match sample {
            Some(value) => samples.push((field.name().to_owned(), value)),
            None if field.required => return None,
            None => {}
        }
    }
    Some(samples)
}
