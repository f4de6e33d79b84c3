//! The values at the edges of a shape, where storage tends to go wrong.

use super::format::{Format, SPECIAL};
use super::shape::{Sampler, Shape};
use super::{Record, Value};

/// Just past the limits of 8 and 16 bits, of an `f32`'s digits, of 32 bits and of an `f64`'s digits. A type's own
/// limit is left out: adding anything to it overflows, and that is seldom the application's fault.
const LARGE: [i128; 5] = [300, 70_000, (1 << 24) + 1, (1 << 31) + 5, (1 << 53) + 1];

/// The most edges of one part of a larger value.
const MOST_PER_PART: usize = 3;

impl Shape {
    /// Each edge that `accepts` lets through, and whether it is awkward.
    pub fn edges(&self, accepts: &dyn Fn(&Value) -> bool) -> Vec<(Value, bool)> {
        let awkward = |values: Vec<Value>| values.into_iter().map(|value| (value, true)).collect();
        let sample = |shape: &Self| shape.sample(&mut Sampler::fixed());
        let mut edges: Vec<(Value, bool)> = match self {
            Self::Unknown | Self::Exactly(_) => Vec::new(),
            Self::Bool => vec![(Value::Bool(true), false), (Value::Bool(false), false)],
            Self::Int(_) => {
                let large: Vec<_> = LARGE.into_iter().map(Value::Int).filter(accepts).collect();
                awkward([&[Value::Int(0), Value::Int(-7)], &large[large.len().saturating_sub(2)..]].concat())
            }
            Self::Float { single: true, .. } => awkward([0.0, -7.5, 0.125, 1234.5].map(Value::Float).to_vec()),
            Self::Float { .. } => awkward([0.0, -7.5, 0.1, 1_234.567_890_1, 16_777_217.0].map(Value::Float).to_vec()),
            Self::Formatted(format) => awkward(format.awkward()),
            Self::Option(inner) => [vec![(Value::Null, false)], inner.edges(accepts)].concat(),
            Self::Seq(item) => {
                let good = Vec::from_iter(sample(item));
                let after_good = |edge| Value::Seq([good.clone(), vec![edge]].concat());
                let mut edges = item.nested_edges(accepts, after_good);
                edges.retain(|(edge, _)| !matches!(edge, Value::Seq(items) if items.first() == items.last()));
                [
                    awkward(vec![
                        Value::Seq(Vec::new()),
                        Value::Seq(good.clone()),
                        Value::Seq([good.as_slice(); 2].concat()),
                    ]),
                    edges,
                ]
                .concat()
            }
            Self::Map(key, value) => {
                let entry = |edge| Value::Map(Vec::from_iter(sample(key).zip(Some(edge))));
                [awkward(vec![Value::Map(Vec::new())]), value.nested_edges(accepts, entry)].concat()
            }
            Self::Tuple(items) => {
                let Some(Value::Tuple(good)) = sample(self) else { return Vec::new() };
                let with = |index, edge| Value::Tuple([&good[..index], &[edge], &good[index + 1..]].concat());
                let edges =
                    items.iter().enumerate().map(|(index, item)| item.nested_edges(accepts, |e| with(index, e)));
                edges.take(MOST_PER_PART).flatten().collect()
            }
            Self::Struct(_, fields) => {
                let Some(Value::Record(good)) = sample(self) else { return Vec::new() };
                let edges =
                    |field: &super::Field| field.shape.nested_edges(accepts, |e| with_field(&good, field.name(), e));
                fields.iter().flat_map(edges).collect()
            }
            Self::OneOf(variants) => {
                // The first variant is often the default, so it is tried again after the others.
                let each = variants.iter().chain(variants.first()).filter_map(sample).map(|value| (value, false));
                each.chain(variants.iter().flat_map(|variant| variant.edges(accepts))).collect()
            }
            Self::Anything => {
                let nested = Value::Seq(vec![Value::Int(LARGE[4]), Value::Float(0.1), Value::Bool(false)]);
                let key = Format::Plain.sample(&mut Sampler::fixed());
                awkward(vec![Value::Map(Vec::new()), Value::Map(vec![(key, nested)]), Value::text(SPECIAL)])
            }
        };
        edges.retain(|(value, _)| accepts(value));
        edges
    }

    fn nested_edges(&self, accepts: &dyn Fn(&Value) -> bool, wrap: impl Fn(Value) -> Value) -> Vec<(Value, bool)> {
        let mut edges = self.edges(&|edge| accepts(&wrap(edge.clone())));
        if let Self::Int(_) = self.core() {
            edges.reverse();
        }
        // A repeated item may be stored once, and only for a whole attribute can both outcomes be expected.
        edges.retain(|(edge, _)| !matches!(edge, Value::Seq(items) if items.len() == 2 && items[0] == items[1]));
        edges.into_iter().take(MOST_PER_PART).map(|(edge, awkward)| (wrap(edge), awkward)).collect()
    }
}

fn with_field(record: &Record, name: &str, value: Value) -> Value {
    let mut record = record.clone();
    record.fields.retain(|(other, _)| other != name);
    record.fields.push((name.to_owned(), value));
    Value::Record(record)
}
