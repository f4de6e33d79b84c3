//! Finds a shape by trial, where a type does not say what it wants: it validates its text or its numbers, or serde
//! buffers its input, as it does for `flatten` and for tagged enums.

use std::ops::RangeInclusive;

use super::format::Format;
use super::sampler::Sampler;
use super::shape::{Field, Shape};
use super::trace::BuildError;
use super::{Value, same_name, snake_case};

/// Names that fields may have, each with the shape that goes with it.
pub type Hints = [(String, Shape)];

type Verdict<'a> = &'a dyn Fn(&Value) -> Result<(), BuildError>;
type Accepts<'a> = &'a dyn Fn(&Value) -> bool;

const MOST_FIELDS: usize = 256;

/// Ranges for ordinary numbers, the most useful first.
const RANGES: [RangeInclusive<i128>; 8] = [2..=90, 2..=9, 1..=5, 1..=3, 18..=60, 100..=999, 1990..=2020, 0..=1];

fn range(accepts: impl Fn(i128) -> bool) -> Option<RangeInclusive<i128>> {
    // Sums of a type as narrow as `u8` overflow soon, so its numbers are smaller still.
    let is_narrow = accepts(127) && !accepts(300);
    RANGES.into_iter().skip(is_narrow.into()).find(|range| accepts(*range.start()) && accepts(*range.end()))
}

pub(super) fn int(accepts: Accepts<'_>) -> Shape {
    let accepts = |number| accepts(&Value::Int(number));
    let few: Vec<_> = if accepts(300) { Vec::new() } else { (0..=16).filter(|number| accepts(*number)).collect() };
    let has_gaps = few.windows(2).any(|pair| pair[1] > pair[0] + 1);
    match range(accepts) {
        Some(range) if !has_gaps => Shape::Int(range),
        _ => Shape::OneOf(few.into_iter().map(|number| Shape::Exactly(Value::Int(number))).collect()),
    }
}

pub(super) fn float(single: bool, accepts: Accepts<'_>) -> Shape {
    range(|number| accepts(&Value::Float(number as f64)))
        .map_or(Shape::Unknown, |ordinary| Shape::Float { ordinary, single })
}

pub(super) fn text(verdict: Verdict<'_>) -> Shape {
    if let Err(BuildError::UnknownVariant(names)) = verdict(&Value::text("?")) {
        return Shape::OneOf(names.iter().map(|name| Shape::Exactly(Value::text(*name))).collect());
    }
    Format::all()
        .map(Shape::Formatted)
        .find(|shape| fits(shape, &|value| verdict(value).is_ok()))
        .unwrap_or(Shape::Unknown)
}

fn fits(shape: &Shape, accepts: Accepts<'_>) -> bool {
    let mut sampler = Sampler::fixed();
    (0..2).all(|_| shape.sample(&mut sampler).is_some_and(|value| accepts(&value)))
}

pub(super) fn any(expecting: &str, verdict: Verdict<'_>, hints: &Hints) -> Shape {
    if expecting.starts_with("internally tagged")
        && let Err(BuildError::MissingField(tag)) = verdict(&Value::record(Vec::new()))
        && let Err(BuildError::UnknownVariant(names)) = verdict(&Value::variant(tag, Value::text("?")))
    {
        return tagged(tag, names.iter().map(|name| Value::text(*name)).collect(), verdict, hints);
    }
    leaf(verdict, None)
}

fn leaf(verdict: Verdict<'_>, hint: Option<&Shape>) -> Shape {
    let accepts = |value: &Value| verdict(value).is_ok();
    let known = |shape: Shape| shape.obstacle().is_none().then_some(shape);
    let fitting = |shape: Shape| fits(&shape, &accepts).then_some(shape);
    let texts = || Shape::Seq(Box::new(Shape::Formatted(Format::Plain)));
    let is_anything = fits(&Shape::Bool, &accepts) && fits(&texts(), &accepts);
    let found = hint.and_then(|hint| fitting(hint.core().clone()));
    found
        .or_else(|| fitting(Shape::Anything).filter(|_| is_anything))
        .or_else(|| known(text(verdict)))
        .or_else(|| accepts(&Value::Float(0.5)).then(|| float(false, &accepts)))
        .or_else(|| known(int(&accepts)))
        .or_else(|| fitting(Shape::Bool))
        .or_else(|| fitting(texts()))
        .or_else(|| fitting(Shape::Seq(Box::new(Shape::Int(RANGES[1].clone())))))
        .unwrap_or(Shape::Unknown)
}

/// An enum whose variant is named by a field.
pub(super) fn tagged(tag: &str, names: Vec<Value>, verdict: Verdict<'_>, hints: &Hints) -> Shape {
    let variant = |name| fields(vec![Field::required(tag, Shape::Exactly(name))], verdict, hints);
    Shape::OneOf(names.into_iter().map(variant).collect())
}

/// A struct, from the fields that it misses and from those of `hints` that it takes notice of.
pub(super) fn fields(known: Vec<Field>, verdict: Verdict<'_>, hints: &Hints) -> Shape {
    let mut guess = StructGuess { fields: known, verdict, hints };
    loop {
        match guess.verdict_with(&[]) {
            Ok(()) => break,
            Err(BuildError::MissingField(name)) if guess.can_gain(name) => {
                guess.fields.push(Field::required(name, guess.shape_of(name)));
            }
            Err(_) if guess.fields.iter().any(|field| field.shape.obstacle().is_some()) => {
                return Shape::Struct("", guess.fields);
            }
            Err(_) => return Shape::Unknown,
        }
    }
    guess.add_optional_fields();
    Shape::Struct("", guess.fields)
}

/// What is known so far of a struct that does not list its fields.
struct StructGuess<'a> {
    fields: Vec<Field>,
    verdict: Verdict<'a>,
    hints: &'a Hints,
}

impl StructGuess<'_> {
    /// What the struct says to a sample of each required field, and these entries.
    fn verdict_with(&self, entries: &[(&str, &Value)]) -> Result<(), BuildError> {
        let sample = |field: &Field| Some((field.name().to_owned(), field.shape.sample(&mut Sampler::fixed())?));
        let samples = self.fields.iter().filter(|field| field.required).filter_map(sample);
        let entries = entries.iter().map(|(name, value)| ((*name).to_owned(), (*value).clone()));
        (self.verdict)(&Value::record(samples.chain(entries).collect()))
    }

    fn can_gain(&self, name: &str) -> bool {
        self.fields.len() < MOST_FIELDS && self.fields.iter().all(|field| field.name() != name)
    }

    fn shape_of(&self, name: &str) -> Shape {
        let verdict = |value: &Value| self.verdict_with(&[(name, value)]);
        // A field that is missed next belongs to this struct, unless the value was a struct itself.
        let lenient = |value: &Value| match verdict(value) {
            Err(BuildError::MissingField(_)) => Ok(()),
            other => other,
        };
        let hint = self.hints.iter().find(|(known, _)| same_name(known, name)).map(|(_, shape)| shape);
        let shape = match leaf(&lenient, hint) {
            Shape::Unknown if self.fields.len() == 1 => fields(Vec::new(), &verdict, &[]),
            shape => shape,
        };
        if lenient(&Value::Null).is_ok() && shape != Shape::Anything { Shape::Option(Box::new(shape)) } else { shape }
    }

    fn add_optional_fields(&mut self) {
        let takes_any_name = self.optional_field(Field::REST).is_some();
        for (hinted, _) in self.hints {
            if self.fields.iter().any(|field| same_name(field.name(), hinted)) {
                continue;
            }
            let mut noticed = spellings(hinted).into_iter().filter_map(|name| self.optional_field(&name));
            let field = noticed.find(|field| !takes_any_name || self.refuses_twice(field));
            self.fields.extend(field);
        }
        self.fields.extend(takes_any_name.then(|| Field::optional(Field::REST, Shape::Unknown)));
    }

    /// The field of this name, if the struct refuses a value there that fits no type, and takes some other.
    fn optional_field(&self, name: &str) -> Option<Field> {
        let misfit = Value::Map(vec![(Value::Bool(true), Value::Seq(vec![Value::Null]))]);
        self.verdict_with(&[(name, &misfit)]).err()?;
        Some(Field::optional(name, self.shape_of(name))).filter(|field| field.shape.core().obstacle().is_none())
    }

    /// That tells a real field from an entry of a flattened map.
    fn refuses_twice(&self, field: &Field) -> bool {
        let Some(value) = field.shape.sample(&mut Sampler::fixed()) else { return false };
        matches!(self.verdict_with(&[(field.name(), &value); 2]), Err(BuildError::DuplicateField(_)))
    }
}

/// A name under each of serde's `rename_all` rules.
fn spellings(name: &str) -> Vec<String> {
    let snake = snake_case(name);
    let capitalised =
        |word: &str| word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect::<String>();
    let pascal: String = snake.split('_').map(capitalised).collect();
    let camel = pascal.chars().take(1).flat_map(char::to_lowercase).chain(pascal.chars().skip(1)).collect();
    vec![name.to_owned(), camel, snake.replace('_', "-"), pascal, snake.to_uppercase()]
}
