//! The values at the edges of a shape, where storage tends to go wrong.

use super::format::{Format, SPECIAL};
use super::sampler::Sampler;
use super::shape::{Field, Shape};
use super::{Record, Value};

/// Just past the limits of 8 and 16 bits, of an `f32`'s digits, of 32 bits and of an `f64`'s digits. A type's own
/// limit is left out: adding anything to it overflows, and that is seldom the application's fault.
const LARGE: [i128; 5] = [300, 70_000, (1 << 24) + 1, (1 << 31) + 5, (1 << 53) + 1];

/// The most edges of one part of a larger value.
const MOST_PER_PART: usize = 3;

/// A value, and whether it is awkward.
type Edge = (Value, bool);
type Accepts<'a> = &'a dyn Fn(&Value) -> bool;

impl Shape {
    /// Each edge that `accepts` lets through.
    pub fn edges(&self, accepts: Accepts<'_>) -> Vec<Edge> {
        let mut edges = match self {
            Self::Unknown | Self::Exactly(_) => Vec::new(),
            Self::Bool => vec![ordinary(Value::Bool(true)), ordinary(Value::Bool(false))],
            Self::Int(_) => of_integer(accepts),
            Self::Float { single: true, .. } => awkward([0.0, -7.5, 0.125, 1234.5].map(Value::Float)),
            Self::Float { .. } => awkward([0.0, -7.5, 0.1, 1_234.567_890_1, 16_777_217.0].map(Value::Float)),
            Self::Formatted(format) => awkward(format.awkward()),
            Self::Option(inner) => [vec![ordinary(Value::Null)], inner.edges(accepts)].concat(),
            Self::Seq(item) => of_sequence(item, accepts),
            Self::Map(key, value) => of_map(key, value, accepts),
            Self::Tuple(items) => of_tuple(self, items, accepts),
            Self::Struct(_, fields) => of_struct(self, fields, accepts),
            Self::OneOf(variants) => of_enum(variants, accepts),
            Self::Anything => of_anything(),
        };
        edges.retain(|(value, _)| accepts(value));
        edges
    }
}

fn ordinary(value: Value) -> Edge {
    (value, false)
}

fn awkward(values: impl IntoIterator<Item = Value>) -> Vec<Edge> {
    values.into_iter().map(|value| (value, true)).collect()
}

fn sample(shape: &Shape) -> Option<Value> {
    shape.sample(&mut Sampler::fixed())
}

fn of_integer(accepts: Accepts<'_>) -> Vec<Edge> {
    let large: Vec<_> = LARGE.into_iter().map(Value::Int).filter(accepts).collect();
    let two_largest = &large[large.len().saturating_sub(2)..];
    awkward([&[Value::Int(0), Value::Int(-7)], two_largest].concat())
}

/// No item, one, the same one twice, and then each edge of the item after a good one.
fn of_sequence(item: &Shape, accepts: Accepts<'_>) -> Vec<Edge> {
    let good = Vec::from_iter(sample(item));
    let mut edges = awkward([Vec::new(), good.clone(), [good.as_slice(); 2].concat()].map(Value::Seq));
    let after_good = of_part(item, accepts, |edge| Value::Seq([good.clone(), vec![edge]].concat()));
    let is_new = |(edge, _): &Edge| edge.items().is_some_and(|items| items.first() != items.last());
    edges.extend(after_good.into_iter().filter(is_new));
    edges
}

fn of_map(key: &Shape, value: &Shape, accepts: Accepts<'_>) -> Vec<Edge> {
    let one_entry = |edge| Value::Map(Vec::from_iter(sample(key).zip(Some(edge))));
    [awkward([Value::Map(Vec::new())]), of_part(value, accepts, one_entry)].concat()
}

fn of_tuple(whole: &Shape, items: &[Shape], accepts: Accepts<'_>) -> Vec<Edge> {
    let Some(Value::Tuple(good)) = sample(whole) else { return Vec::new() };
    let with = |index, edge| Value::Tuple([&good[..index], &[edge], &good[index + 1..]].concat());
    let first_items = items.iter().enumerate().take(MOST_PER_PART);
    first_items.flat_map(|(index, item)| of_part(item, accepts, |edge| with(index, edge))).collect()
}

fn of_struct(whole: &Shape, fields: &[Field], accepts: Accepts<'_>) -> Vec<Edge> {
    let Some(Value::Record(good)) = sample(whole) else { return Vec::new() };
    let of_field = |field: &Field| of_part(&field.shape, accepts, |edge| with_field(&good, field.name(), edge));
    fields.iter().flat_map(of_field).collect()
}

fn of_enum(variants: &[Shape], accepts: Accepts<'_>) -> Vec<Edge> {
    // The first variant is often the default, so it is tried again after the others.
    let each = variants.iter().chain(variants.first()).filter_map(sample).map(ordinary);
    each.chain(variants.iter().flat_map(|variant| variant.edges(accepts))).collect()
}

fn of_anything() -> Vec<Edge> {
    let mixed = Value::Seq(vec![Value::Int(LARGE[4]), Value::Float(0.1), Value::Bool(false)]);
    let key = Format::Plain.sample(&mut Sampler::fixed());
    awkward([Value::Map(Vec::new()), Value::Map(vec![(key, mixed)]), Value::text(SPECIAL)])
}

/// The first few edges of a part, each put into a whole value by `wrap`.
fn of_part(part: &Shape, accepts: Accepts<'_>, wrap: impl Fn(Value) -> Value) -> Vec<Edge> {
    let mut edges = part.edges(&|edge| accepts(&wrap(edge.clone())));
    // Of numbers, the largest are worth the most.
    if let Shape::Int(_) = part.core() {
        edges.reverse();
    }
    // A repeated item may be stored once, and only for a whole attribute can both outcomes be expected.
    edges.retain(|(edge, _)| !matches!(edge.items(), Some([first, second]) if first == second));
    edges.into_iter().take(MOST_PER_PART).map(|(edge, is_awkward)| (wrap(edge), is_awkward)).collect()
}

fn with_field(record: &Record, name: &str, value: Value) -> Value {
    let mut record = record.clone();
    record.fields.retain(|(other, _)| other != name);
    record.fields.push((name.to_owned(), value));
    Value::Record(record)
}
