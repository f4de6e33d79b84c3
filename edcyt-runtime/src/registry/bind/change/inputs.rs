//! Settles what each input of a change can be given, by building its parameter with one value after another.

use crate::matrix::{Attribute, Change, Edge, Effect, Input, InputId};
use crate::registry::bind::Context;
use crate::registry::binding::{Argument, Binding, InputSpec};
use crate::registry::declared::Type;
use crate::registry::fill::{Fill, Supplies};
use crate::registry::mistake::{Mistake, Result};
use crate::registry::patch::{Clear, Patch};
use crate::registry::schema::Schema;
use crate::value::{Format, Leeway, Sampler, Shape, Value, lies_in_the_past};

/// With more `values` than this, the planner does not follow which one an input has, and tries only a few.
const FEW: usize = 12;

/// Keys and unique numbers lie well above those of seed rows.
const IDENTIFYING: std::ops::RangeInclusive<i128> = 7_000..=30_000;

/// One input within its parameter, with ordinary values all around it.
struct Trial<'a> {
    ty: Type,
    fill: &'a Fill,
    supplies: &'a Supplies,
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

    /// Whether `None` in this patch field clears its attribute, if that can be told.
    fn clears(&self, patch: &Patch) -> Option<bool> {
        match patch.clear {
            Clear::Never => Some(false),
            Clear::By(_) => Some(true),
            Clear::PerhapsByNull => {
                self.ty.builds_equal(&self.with(Some(&Value::Null)), &self.with(None)).map(|same| !same)
            }
        }
    }
}

pub(super) fn settle(context: Context<'_>, change: &mut Change, binding: &mut Binding) -> Result<()> {
    let schema = context.schema;
    for spec in &mut binding.inputs {
        borrow_shape(schema, spec);
    }
    let samples = samples(change, binding)?;
    for (parameter, argument) in context.function.parameters.iter().zip(&binding.arguments) {
        let (Some(ty), Argument::Built(fill)) = (parameter.ty, argument) else { continue };
        let (inputs, mut supplies) = (fill.inputs(), samples.clone());
        for &(input, _) in &inputs {
            let spec = &mut binding.inputs[input.0];
            fit_values(&Trial { ty, fill, supplies: &supplies, input }, spec);
            if let Some(sample) = sample(spec) {
                supplies.inputs[input.0] = Some(sample);
            }
        }
        for (input, patch) in inputs {
            let (trial, spec) = (Trial { ty, fill, supplies: &supplies, input }, &mut binding.inputs[input.0]);
            refine(schema, &trial, spec, &change.inputs[input.0].name);
            match patch.map(|patch| trial.clears(patch)) {
                Some(None) => spec.clears_doubtfully = true,
                Some(Some(false)) => change.inputs[input.0].nullable = false,
                Some(Some(true)) | None => {}
            }
            describe(schema, &trial, spec, change);
        }
    }
    Ok(())
}

/// An input of whose type no value is known may still take those of its attribute's.
fn borrow_shape(schema: &Schema, spec: &mut InputSpec) {
    if let Some(theirs) = spec.attribute.map(|attribute| schema.codec(attribute).shape.core())
        && spec.shape.obstacle().is_some()
        && theirs.obstacle().is_none()
    {
        spec.shape = theirs.clone();
    }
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
    if values
        .iter()
        .all(|value| !matches!(value, Value::Seq(_) | Value::Set(_) | Value::Tuple(_)) && !trial.accepts(value))
    {
        let pairs = values.windows(2).map(|pair| Value::Seq(vec![pair[1].clone(), pair[0].clone()]));
        *values = pairs.chain(values.iter().map(|item| Value::Seq(vec![item.clone()]))).collect();
    }
}

/// Narrows a plain input to what its attribute's type or its name asks for.
fn refine(schema: &Schema, trial: &Trial<'_>, spec: &mut InputSpec, name: &str) {
    const PLAIN: Shape = Shape::Formatted(Format::Plain);
    let attribute = spec.attribute.map(|id| schema.attribute(id));
    let names = [name, attribute.map_or("", |attribute| &attribute.name)];
    let suggested = names.into_iter().find_map(Format::suggested_by);
    let better = match (&spec.shape, spec.attribute.map(|id| schema.codec(id).shape.core())) {
        (&PLAIN, Some(theirs @ (Shape::Formatted(_) | Shape::OneOf(_)))) if *theirs != PLAIN => Some(theirs.clone()),
        (Shape::Int(ours), Some(theirs @ Shape::Int(range))) if range.end() < ours.end() => Some(theirs.clone()),
        (Shape::Int(_), _) if attribute.is_some_and(identifies) => Some(Shape::Int(IDENTIFYING)),
        (Shape::OneOf(_), Some(_)) if !spec.shape.options().is_empty() => {
            spec.attribute.map(|id| spelt_as_in(&schema.codec(id).states, &spec.shape.options(), trial))
        }
        (ours, _) => Some(ours.formatted(suggested)).filter(|formatted| formatted != ours),
    };
    if let Some(better) = better.filter(|shape| trial.takes(shape)) {
        spec.shape = better;
    }
    spec.is_past = names.into_iter().any(lies_in_the_past);
}

/// An input's variants as the guards spell them, if their enum has another `rename_all` than the input's.
fn spelt_as_in(states: &[Value], variants: &[Value], trial: &Trial<'_>) -> Shape {
    let loosely = Leeway { variants: true, ..Leeway::default() };
    let foreign = Vec::from_iter(states.iter().filter(|state| !variants.contains(state) && trial.accepts(state)));
    let respelt = |variant| foreign.iter().copied().find(|state| loosely.agree(state, variant)).unwrap_or(variant);
    Shape::OneOf(variants.iter().map(respelt).cloned().map(Shape::Exactly).collect())
}

fn identifies(attribute: &Attribute) -> bool {
    attribute.key || attribute.unique_within.is_some()
}

/// Tells the planner which values the input can take, and which lie at its edges.
fn describe(schema: &Schema, trial: &Trial<'_>, spec: &InputSpec, change: &mut Change) {
    let attribute = spec.attribute.map(|attribute| schema.attribute(attribute));
    let is_created = change.fed_by(trial.input).any(|(target, _)| change.targets[target.0].effect == Effect::Create);
    let input = &mut change.inputs[trial.input.0];
    if input.refers_to.is_some() {
        input.edges = Vec::from_iter(input.nullable.then(|| ordinary(&Value::Null)));
        return;
    }
    let takes_null = spec.values.is_none() && attribute.is_some_and(|one| !one.key) && trial.accepts(&Value::Null);
    let is_secret = attribute.is_some_and(|attribute| attribute.unchecked);
    input.nullable &= takes_null;
    input.options = spec.values.clone().unwrap_or_else(|| spec.shape.options());
    input.options.retain(|value| trial.accepts(value));
    input.edges = match &spec.values {
        _ if is_secret => Vec::new(),
        // Which of them are free is known only while a case runs.
        Some(_) if attribute.is_some_and(identifies) => Vec::new(),
        Some(_) => first_and_last(&input.options),
        None => {
            // In a create, `None` for an attribute that is not optional means that the function chooses.
            let tries_null = input.nullable || (is_created && takes_null && spec.shape != Shape::Anything);
            let mut edges = Vec::from_iter(tries_null.then(|| ordinary(&Value::Null)));
            let own = spec.shape.edges(&|value| trial.accepts(value));
            edges.extend(own.into_iter().map(|(value, awkward)| Edge { value, awkward }));
            edges
        }
    };
    // The matrix is written to files, where the values of an unchecked attribute must not stand.
    if spec.values.is_some() && (is_secret || input.options.len() > FEW) {
        input.options.clear();
    }
}

fn ordinary(value: &Value) -> Edge {
    Edge { value: value.clone(), awkward: false }
}

/// All of a few values, and else the first ones and the last two.
fn first_and_last(values: &[Value]) -> Vec<Edge> {
    let (first, rest) = values.split_at(values.len().min(FEW - 2));
    first.iter().chain(&rest[rest.len().saturating_sub(2)..]).map(ordinary).collect()
}
