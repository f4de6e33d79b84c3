//! Learns a type's [`Shape`] by offering its `Deserialize` one value after another.

use super::Value;
use super::build::{Build, Source};
use super::format::Format;
use super::guess::{self, Hints};
use super::sampler::Sampler;
use super::shape::{Field, Shape};
use super::time::Clock;
use super::trace::{Ask, BuildError, Trace};
use crate::panics;

/// A recursive type ends where it would occur within itself for the second time, and any type at this depth.
const DEEPEST: usize = 12;
const MOST_RECURSIONS: usize = 2;

/// `hints` names the fields that a type may have without saying so, as a struct with `flatten` does.
pub fn shape_of(build: Build, hints: &Hints) -> Shape {
    Cursor { build, hints, path: Vec::new(), within: Vec::new() }.shape()
}

#[derive(Clone)]
enum Segment {
    /// A field, or the data of a variant.
    Named(&'static str),
    /// The element after these.
    Element(Vec<Value>),
    Key,
    Entry(Value),
}

/// One place within a type.
#[derive(Clone)]
struct Cursor<'h> {
    build: Build,
    hints: &'h Hints,
    path: Vec<Segment>,
    /// The structs and enums around it.
    within: Vec<Ask>,
}

impl Cursor<'_> {
    fn at(&self, segment: Segment) -> Self {
        Self { path: [self.path.clone(), vec![segment]].concat(), ..self.clone() }
    }

    /// Builds as much of the type as leads to this place, with `value` there.
    fn offer(&self, value: &Value) -> Trace {
        let skeleton = self.path.iter().rfold(value.clone(), |inner, segment| match segment {
            Segment::Named(name) => Value::variant(name, inner),
            Segment::Element(before) => Value::Seq([before.clone(), vec![inner]].concat()),
            Segment::Key => Value::Map(vec![(inner, Value::Null)]),
            Segment::Entry(key) => Value::Map(vec![(key.clone(), inner)]),
        });
        let trace = Trace { on_key: matches!(self.path.last(), Some(Segment::Key)), ..Trace::default() };
        // A type that panics at a value has refused it.
        _ = panics::catch(|| (self.build)(Source::watched(&skeleton, self.path.len(), &trace)));
        trace
    }

    fn verdict(&self, value: &Value) -> Result<(), BuildError> {
        self.offer(value).verdict.take().unwrap_or(Err(BuildError::Other(String::new())))
    }

    fn shape(&self) -> Shape {
        let asks = self.offer(&Value::text("?")).asks.take();
        let options = asks.iter().filter(|(ask, _)| *ask == Ask::Option).count();
        let core = match asks.last() {
            Some((ask, expecting)) if self.path.len() < DEEPEST => self.core(*ask, expecting),
            _ => Shape::Unknown,
        };
        // An untagged enum with a variant for null is an `Option` by another name.
        let takes_any = matches!(asks[..], [(Ask::Any, _)]) && core != Shape::Anything;
        let options = if takes_any { self.verdict(&Value::Null).is_ok().into() } else { options };
        (0..options).fold(core, |inner, _| Shape::Option(Box::new(inner)))
    }

    fn core(&self, ask: Ask, expecting: &str) -> Shape {
        let verdict = |value: &Value| self.verdict(value);
        let accepts = |value: &Value| self.verdict(value).is_ok();
        if self.within.iter().filter(|outer| **outer == ask).count() >= MOST_RECURSIONS {
            return Shape::Unknown;
        }
        let inside = Self { within: [self.within.as_slice(), &[ask]].concat(), ..self.clone() };
        match ask {
            Ask::Option | Ask::Newtype => Shape::Unknown,
            Ask::Unit => Shape::Exactly(Value::Null),
            Ask::Bool => Shape::Bool,
            Ask::Int => guess::int(&accepts),
            Ask::Float { single } => guess::float(single, &accepts),
            Ask::Char => Shape::Formatted(Format::Char),
            Ask::Text => guess::text(&verdict),
            Ask::Any => guess::any(expecting, &verdict, self.hints),
            Ask::Bytes | Ask::Seq => Shape::Seq(Box::new(self.at(Segment::Element(Vec::new())).shape())),
            Ask::Tuple(length) => Clock::of_tuple(expecting)
                .map_or_else(|| self.tuple(length), |clock| Shape::Formatted(Format::Time(clock))),
            Ask::Map if expecting.starts_with("struct ") => guess::fields(Vec::new(), &verdict, self.hints),
            Ask::Map => self.map(),
            Ask::Struct(_, [tag, _]) if expecting.starts_with("adjacently tagged") => self.adjacently_tagged(tag),
            Ask::Struct(name, fields) => Shape::Struct(name, inside.fields(fields)),
            Ask::Enum(_, variants) => inside.variants(variants),
        }
    }

    fn tuple(&self, length: usize) -> Shape {
        let (mut shapes, mut before) = (Vec::new(), Vec::new());
        while shapes.len() == before.len() && shapes.len() < length {
            shapes.push(self.at(Segment::Element(before.clone())).shape());
            before.extend(shapes.last().and_then(sample));
        }
        Shape::Tuple(shapes)
    }

    fn map(&self) -> Shape {
        let key = self.at(Segment::Key).shape();
        let value = sample(&key).map_or(Shape::Unknown, |key| self.at(Segment::Entry(key)).shape());
        Shape::Map(Box::new(key), Box::new(value))
    }

    fn fields(&self, names: &[&'static str]) -> Vec<Field> {
        let mut fields: Vec<Field> = Vec::new();
        for &name in names {
            // Aliases stand next to their field's name.
            let real_name = fields.last().and_then(|last| self.real_name_if_alias(last, name));
            match (real_name, fields.last_mut()) {
                (Some(real), Some(last)) if real == name => last.names.insert(0, name.to_owned()),
                (Some(_), Some(last)) => last.names.push(name.to_owned()),
                _ => fields.push(Field::optional(name, self.at(Segment::Named(name)).shape())),
            }
        }
        self.mark_required(&mut fields);
        fields
    }

    /// Serde complains when it is given one field under two names, and calls it by the real one.
    fn real_name_if_alias(&self, field: &Field, name: &str) -> Option<&'static str> {
        let value = sample(&field.shape)?;
        let both = Value::record(vec![(field.name().to_owned(), value.clone()), (name.to_owned(), value)]);
        match self.verdict(&both) {
            Err(BuildError::DuplicateField(real)) => Some(real),
            _ => None,
        }
    }

    /// Gives the struct one missing field after another, until it misses none.
    fn mark_required(&self, fields: &mut [Field]) {
        let mut given = Vec::new();
        while let Err(BuildError::MissingField(name)) = self.verdict(&Value::record(given.clone())) {
            let is_missed = |field: &&mut Field| !field.required && field.names.iter().any(|known| known == name);
            let Some(field) = fields.iter_mut().find(is_missed) else { break };
            field.required = true;
            match sample(&field.shape) {
                Some(value) => given.push((name.to_owned(), value)),
                // Nothing more can be learned while this field is missing, so the rest is judged by its types.
                None => fields.iter_mut().for_each(|field| field.required |= !field.shape.is_option()),
            }
        }
    }

    fn variants(&self, names: &[&'static str]) -> Shape {
        let mut variants = Vec::new();
        for &name in names {
            let data = self.at(Segment::Named(name));
            variants.push(match data.offer(&Value::text("?")).asks.take()[..] {
                [(Ask::Unit, _)] => Shape::Exactly(Value::text(name)),
                _ => Shape::Struct("", vec![Field::required(name, data.shape())]),
            });
        }
        Shape::OneOf(variants)
    }

    fn adjacently_tagged(&self, tag: &'static str) -> Shape {
        let names = self.at(Segment::Named(tag)).shape().options();
        guess::tagged(tag, names, &|value| self.verdict(value), self.hints)
    }
}

fn sample(shape: &Shape) -> Option<Value> {
    shape.sample(&mut Sampler::fixed())
}
