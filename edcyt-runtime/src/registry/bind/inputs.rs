//! Settles what each input of a change can be given, by building its parameter with one value after another.

use super::patch::Clear;
use super::{Argument, Binding, Context, Fill, InputSpec, Supplies};
use crate::matrix::{Change, Edge, Effect, Input, InputId};
use crate::registry::declared::Type;
use crate::registry::mistake::{Mistake, Result};
use crate::registry::schema::Schema;
use crate::value::{Format, Sampler, Shape, Value};

/// With more `values` than this, the planner does not follow which one an input has, and tries only a few.
const FEW: usize = 12;

/// Keys and unique numbers lie well above those of seed rows.
const IDENTIFYING: std::ops::RangeInclusive<i128> = 7_000..=30_000;

/// One input within its parameter, with ordinary values all around it.
struct Trial<'a> {
    ty: Type,
    fill: &'a Fill,
    supplies: Supplies,
    input: InputId,
}

impl Trial<'_> {
    fn with(&self, value: Option<&Value>) -> Value {
        let mut supplies = self.supplies.clone();
        supplies.inputs[self.input.0] = value.cloned();
        self.fill.render(&supplies)
    }

    fn accepts(&self, value: &Value) -> bool {
        self.ty.built(&self.with(Some(value))).is_ok()
    }

    fn takes(&self, shape: &Shape) -> bool {
        shape.sample(&mut Sampler::fixed()).is_some_and(|value| self.accepts(&value))
    }
}

pub(super) fn settle(context: Context<'_>, change: &mut Change, binding: &mut Binding) -> Result<()> {
    let schema = context.schema;
    for spec in binding.inputs.iter_mut().filter(|spec| spec.shape.obstacle().is_some()) {
        let theirs = spec.attribute.map(|attribute| schema.codec(attribute).shape.core());
        spec.shape = theirs.filter(|shape| shape.obstacle().is_none()).unwrap_or(&spec.shape).clone();
    }
    let samples = samples(change, binding)?;
    for (parameter, argument) in context.function.parameters.iter().zip(&mut binding.arguments) {
        let (Some(ty), Argument::Built(fill)) = (parameter.ty, argument) else { continue };
        let mut inputs = Vec::new();
        fill.parts(&mut |part| {
            if let Fill::Input(input, patch) = part {
                inputs.push((*input, patch.clone()));
            }
        });
        let mut supplies = samples.clone();
        for (input, _) in &inputs {
            let trial = Trial { ty, fill, supplies: supplies.clone(), input: *input };
            fit_values(&trial, &mut binding.inputs[input.0]);
            supplies.inputs[input.0] = sample(&binding.inputs[input.0]).or(supplies.inputs[input.0].take());
        }
        for (input, patch) in inputs {
            let trial = Trial { ty, fill, supplies: supplies.clone(), input };
            let spec = &mut binding.inputs[input.0];
            refine(schema, &trial, spec, &change.inputs[input.0].name);
            let clears = patch.map(|patch| match patch.clear {
                Clear::Never => Some(false),
                Clear::By(_) => Some(true),
                Clear::PerhapsByNull => {
                    ty.builds_equal(&trial.with(Some(&Value::Null)), &trial.with(None)).map(|same| !same)
                }
            });
            spec.clears_doubtfully = clears == Some(None);
            change.inputs[input.0].nullable &= clears != Some(Some(false));
            describe(schema, &trial, spec, change);
        }
    }
    Ok(())
}

fn sample(spec: &InputSpec) -> Option<Value> {
    spec.values.iter().flatten().next().cloned().or_else(|| spec.shape.sample(&mut Sampler::fixed()))
}

fn samples(change: &Change, binding: &Binding) -> Result<Supplies> {
    let input = |(spec, input): (&InputSpec, &Input)| match (sample(spec), input.refers_to) {
        (None, None) => {
            let path = [vec![input.name.clone()], spec.shape.obstacle().unwrap_or_default()].concat().join(".");
            Err(Mistake::unfillable(
                format!("no value can be made for `{path}`: its type accepts none of those that edcyt knows"),
                format!(
                    "list some with `values({} = […])`, or with `#[edcyt(values = […])]` on the attribute",
                    input.name
                ),
            ))
        }
        (value, _) => Ok(value),
    };
    Ok(Supplies {
        inputs: binding.inputs.iter().zip(&change.inputs).map(input).collect::<Result<_>>()?,
        currents: binding.currents.iter().map(|current| current.stand_in.clone().unwrap_or(Value::Null)).collect(),
        formulas: binding.formulas.iter().map(|formula| formula.expression.constant()).collect(),
    })
}

/// `values = ["a", "b"]` on a list means its items.
fn fit_values(trial: &Trial<'_>, spec: &mut InputSpec) {
    let Some(values) = spec.values.as_mut().filter(|_| matches!(spec.shape, Shape::Seq(_))) else { return };
    if values.iter().all(|value| !matches!(value, Value::Seq(_) | Value::Tuple(_)) && !trial.accepts(value)) {
        let pairs = values.windows(2).map(|pair| Value::Seq(vec![pair[1].clone(), pair[0].clone()]));
        *values = pairs.chain(values.iter().map(|item| Value::Seq(vec![item.clone()]))).collect();
    }
}

/// Narrows a plain input to what its attribute's type or its name asks for.
fn refine(schema: &Schema, trial: &Trial<'_>, spec: &mut InputSpec, name: &str) {
    let attribute = spec.attribute.map(|id| (schema.attribute(id), schema.codec(id).shape.core()));
    let names = [name, attribute.map_or("", |(attribute, _)| &attribute.name)];
    let suggested = names.into_iter().find_map(Format::suggested_by).map(Shape::Formatted);
    let (plain, identifies) =
        (Shape::Formatted(Format::Plain), attribute.is_some_and(|(a, _)| a.key || a.unique_within.is_some()));
    let mut better = match (&spec.shape, attribute.map(|(_, shape)| shape)) {
        (Shape::Formatted(Format::Plain), Some(theirs @ (Shape::Formatted(_) | Shape::OneOf(_))))
            if *theirs != plain =>
        {
            vec![theirs.clone()]
        }
        (Shape::Formatted(Format::Plain), _) => Vec::from_iter(suggested),
        (Shape::Seq(item), _) if **item == plain => Vec::from_iter(suggested.map(|item| Shape::Seq(Box::new(item)))),
        (Shape::Int(ours), Some(theirs @ Shape::Int(range))) if range.end() < ours.end() => vec![theirs.clone()],
        (Shape::Int(_), _) if identifies => vec![Shape::Int(IDENTIFYING)],
        _ => Vec::new(),
    };
    better.retain(|shape| trial.takes(shape));
    spec.shape = better.pop().unwrap_or(spec.shape.clone());
    spec.is_past =
        names.iter().any(|name| ["birth", "born", "dob"].iter().any(|word| name.to_lowercase().contains(word)));
}

/// Tells the planner which values the input can take, and which lie at its edges.
fn describe(schema: &Schema, trial: &Trial<'_>, spec: &InputSpec, change: &mut Change) {
    let attribute = spec.attribute.map(|attribute| schema.attribute(attribute));
    let is_created = change.fed_by(trial.input).any(|(target, _)| change.targets[target.0].effect == Effect::Create);
    let input = &mut change.inputs[trial.input.0];
    let ordinary = |value: &Value| Edge { value: value.clone(), awkward: false };
    let takes_null =
        spec.values.is_none() && attribute.is_some_and(|attribute| !attribute.key) && trial.accepts(&Value::Null);
    input.nullable &= takes_null || input.refers_to.is_some();
    if input.refers_to.is_some() {
        input.edges = Vec::from_iter(input.nullable.then(|| ordinary(&Value::Null)));
        return;
    }
    input.options = spec.values.clone().unwrap_or_else(|| spec.shape.options());
    input.options.retain(|value| trial.accepts(value));
    input.edges = match &spec.values {
        _ if attribute.is_some_and(|attribute| attribute.unchecked) => Vec::new(),
        // Which of them are free is known only while a case runs.
        Some(_) if attribute.is_some_and(|attribute| attribute.key || attribute.unique_within.is_some()) => Vec::new(),
        Some(_) => {
            let (count, values) = (input.options.len(), input.options.iter().enumerate());
            values
                .filter(|(index, _)| *index < FEW - 2 || index + 2 >= count)
                .map(|(_, value)| ordinary(value))
                .collect()
        }
        None => {
            let edges = spec.shape.edges(&|value| trial.accepts(value)).into_iter();
            let null = (input.nullable || (is_created && takes_null && spec.shape != Shape::Anything))
                .then(|| ordinary(&Value::Null));
            null.into_iter().chain(edges.map(|(value, awkward)| Edge { value, awkward })).collect()
        }
    };
    // The matrix is written to files, where the values of an unchecked attribute must not stand.
    let is_secret = attribute.is_some_and(|attribute| attribute.unchecked);
    if spec.values.is_some() && (is_secret || input.options.len() > FEW) {
        input.options.clear();
    }
}
