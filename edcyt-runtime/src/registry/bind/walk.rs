//! Goes through a function's parameters and their fields, and asks a binder what fills each.

use super::{Argument, Binding, Context, Current, Fill, FormulaOrigin, Holder, Spelling};
use crate::matrix::{AttributeId, EntityId, FormulaId};
use crate::registry::codec::Codec;
use crate::registry::declared::Parameter;
use crate::registry::fixtures::{check_borrows, missing_for};
use crate::registry::mistake::{Mistake, Result};
use crate::registry::schema::Schema;
use crate::value::{self, Field, Sampler, Shape, same_name};

/// A parameter, or a part of one.
#[derive(Clone)]
pub(super) struct Node<'a> {
    parameter: &'a Parameter,
    /// The names of each field on the way from the parameter.
    steps: Vec<Vec<String>>,
    /// What it answers to.
    pub names: Vec<String>,
    pub shape: &'a Shape,
    /// It can be `None`, or left out.
    pub optional: bool,
    /// The object that a struct around it stands for.
    pub scope: Option<(Holder, EntityId)>,
}

impl Node<'_> {
    /// Whether it is what an expression such as `form.mail` names.
    pub fn is_at(&self, path: &[&str]) -> bool {
        self.parameter.bindings.iter().filter(|(name, _)| path.first() == Some(name)).any(|(_, within)| {
            let wanted: Vec<_> = within.iter().chain(&path[1..]).collect();
            let matches = |(names, step): (&Vec<String>, &&&str)| names.iter().any(|name| same_name(name, step));
            wanted.len() == self.steps.len() && self.steps.iter().zip(&wanted).all(matches)
        })
    }

    /// As `is_at`, but a lone name is also any field that has it, as in `args(limit = 10)`.
    pub fn is_meant_by(&self, path: &[&str]) -> bool {
        self.is_at(path) || matches!(path, [name] if self.is_called(name))
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.answers(|ours| same_name(ours, name))
    }

    pub fn answers(&self, test: impl Fn(&str) -> bool) -> bool {
        self.names.iter().any(|name| test(name))
    }

    /// Whether it holds the attribute's value, rather than being a struct or a list that only shares its name.
    pub fn can_hold(&self, schema: &Schema, attribute: AttributeId) -> bool {
        let (codec, declared) = (schema.codec(attribute), schema.attribute(attribute));
        match (self.shape.core(), codec.shape.core()) {
            (Shape::Struct(..), theirs) if declared.key || declared.reference.is_some() => {
                matches!(theirs, Shape::Struct(..)) && declared.embeds.is_none()
            }
            (Shape::Struct(..), theirs) => !matches!(theirs, Shape::Formatted(_) | Shape::Int(_) | Shape::Bool),
            (Shape::Seq(_), theirs) => codec.is_sequence || matches!(theirs, Shape::Anything | Shape::Unknown),
            _ => true,
        }
    }

    pub fn is_field(&self) -> bool {
        !self.steps.is_empty()
    }

    /// `form.address.city`
    pub fn path(&self) -> String {
        let bound = self.parameter.bindings.iter().find(|(name, _)| self.is_at(&[name]));
        let steps = self.steps.iter().map(|names| names[0].clone());
        let full = || Vec::from_iter(std::iter::once(self.parameter.name()).chain(steps)).join(".");
        bound.map_or_else(full, |(name, _)| (*name).to_owned())
    }

    /// A fill with what an existing object holds.
    pub fn current(&self, binding: &mut Binding, holder: Holder, attribute: AttributeId) -> Fill {
        binding.currents.push(Current { holder, attribute, stand_in: self.shape.sample(&mut Sampler::fixed()) });
        Fill::Current(binding.currents.len() - 1)
    }

    pub fn shaped<'s>(&'s self, shape: &'s Shape) -> Node<'s> {
        Node { shape, ..self.clone() }
    }

    fn child<'s>(&'s self, step: Vec<String>, shape: &'s Shape, required: bool) -> Node<'s> {
        let steps = [self.steps.clone(), vec![step.clone()]].concat();
        let mut child = Node { steps, names: step, shape, optional: !required || shape.is_option(), ..self.clone() };
        child.add_bound_names();
        child
    }

    fn add_bound_names(&mut self) {
        let bound = self.parameter.bindings.iter().map(|(name, _)| *name).filter(|name| self.is_at(&[name]));
        self.names.extend(bound.map(String::from).collect::<Vec<_>>());
    }
}

/// Knows what names mean, for a change or for a read.
pub(super) trait Binder: Clone {
    fn binding(&mut self) -> &mut Binding;

    /// Takes note that `args` gives the node.
    fn given(&mut self, node: &Node<'_>, formula: FormulaId);

    /// The fill for a node whose name means something.
    fn claim(&mut self, node: &Node<'_>) -> Result<Option<Fill>>;

    /// The object that a struct of this name stands for.
    fn scope(&mut self, node: &Node<'_>, name: &str) -> Option<(Holder, EntityId)>;

    /// The fill for a node that nothing claims.
    fn leftover(&mut self, node: &Node<'_>) -> Result<Fill>;
}

struct Walk<'a> {
    context: Context<'a>,
    /// How many nodes have been given or claimed.
    meaningful: usize,
    used_arguments: Vec<usize>,
}

/// Fills the binder's arguments.
pub(super) fn walk(context: Context<'_>, binder: &mut impl Binder) -> Result<()> {
    let mut walk = Walk { context, meaningful: 0, used_arguments: Vec::new() };
    let hints = walk.hints();
    for (position, parameter) in context.function.parameters.iter().enumerate() {
        let argument = walk.argument(binder, position, parameter, &hints)?;
        binder.binding().arguments.push(argument);
    }
    let mut arguments = context.function.field_arguments.iter().enumerate();
    if let Some((_, (path, _))) = arguments.find(|(index, _)| !walk.used_arguments.contains(index)) {
        let cause = format!("`args` gives `{}`, and no parameter or field has that name", path.join("."));
        return Err(Mistake::invalid(cause, "use the parameter's name, or the field's name as serde spells it"));
    }
    check_borrows(context.function, &binder.binding().arguments)
}

impl Walk<'_> {
    /// The attributes of the function's entities, for a struct that does not tell its fields.
    fn hints(&self) -> Vec<(String, Shape)> {
        let attributes = self.codecs().flat_map(|codec| codec.names.iter().map(|name| (*name, &codec.shape)));
        let given =
            self.context.function.field_arguments.iter().filter_map(|(path, _)| Some((*path.last()?, &Shape::Unknown)));
        attributes.chain(given).map(|(name, shape)| (name.to_owned(), shape.clone())).collect()
    }

    fn argument<B: Binder>(
        &mut self,
        binder: &mut B,
        position: usize,
        parameter: &Parameter,
        hints: &[(String, Shape)],
    ) -> Result<Argument> {
        if let Some(fixture) = self.context.support.argument(parameter)? {
            return Ok(fixture);
        }
        let build = parameter.ty.and_then(|ty| ty.build).filter(|_| !parameter.serves_args);
        let shape = build.map_or(Shape::Unknown, |build| value::shape_of(build, hints));
        let optional = shape.is_option();
        let mut node = Node { parameter, steps: Vec::new(), names: Vec::new(), shape: &shape, optional, scope: None };
        node.add_bound_names();
        match (&parameter.given, build) {
            (Some(expression), _) => {
                let formula = binder.binding().formula(expression, Vec::new(), FormulaOrigin::Parameter(position));
                binder.given(&node, formula);
                Ok(Argument::Given)
            }
            (None, Some(_)) => {
                let before = self.meaningful;
                let fill = self.fill(binder, &node);
                // A store that happens to be `Deserialize` is still meant to be a fixture.
                let is_store = node.is_called("self") && (fill.is_err() || self.meaningful == before);
                if is_store && !self.is_entity(&shape) {
                    Err(missing_for(parameter))
                } else {
                    fill.map(Argument::Built)
                }
            }
            (None, None) if node.is_called("self") || parameter.serves_args => Err(missing_for(parameter)),
            (None, None) => {
                let (name, ty) = (parameter.name(), parameter.ty.map(|ty| ty.short_name()).unwrap_or_default());
                Err(Mistake::unfillable(
                    format!("nothing can fill `{name}`: its type, `{ty}`, is no fixture's and is not `Deserialize`"),
                    format!(
                        "add `#[edcyt::fixture] fn name() -> {ty}` if it is a handle, derive `Deserialize` if it is data, \
                         give it with `args({name} = …)`, or annotate an adapter that makes it"
                    ),
                ))
            }
        }
    }

    fn is_entity(&self, shape: &Shape) -> bool {
        let schema = self.context.schema;
        matches!(shape, Shape::Struct(name, _) if schema.ids.values().any(|id| schema.type_name(*id) == *name))
    }

    fn fill<B: Binder>(&mut self, binder: &mut B, node: &Node<'_>) -> Result<Fill> {
        let mut arguments = self.context.function.field_arguments.iter().enumerate();
        if let Some((index, (_, expression))) = arguments.find(|(_, (path, _))| node.is_meant_by(path)) {
            let formula = binder.binding().formula(expression, Vec::new(), FormulaOrigin::Field);
            binder.given(node, formula);
            self.used_arguments.push(index);
            self.meaningful += 1;
            return Ok(Fill::Formula(formula));
        }
        if let Some(fill) = binder.claim(node)? {
            self.meaningful += 1;
            return Ok(fill);
        }
        let (mut trial, before) = (binder.clone(), self.meaningful);
        match self.parts(&mut trial, node) {
            Some(parts) if self.meaningful > before || (!node.optional && !matches!(node.shape, Shape::Seq(_))) => {
                *binder = trial;
                parts
            }
            _ => binder.leftover(node),
        }
    }

    /// A struct's fields, with those of each flattened attribute gathered into one again.
    fn regrouped(&self, fields: &[Field]) -> Vec<(Spelling, Field)> {
        let spelling = |field: &Field| Spelling::Field { name: field.name().to_owned(), required: field.required };
        let mut fields: Vec<_> = fields.iter().map(|field| (spelling(field), field.clone())).collect();
        for codec in self.codecs().filter(|codec| codec.flatten) {
            let parts = codec.shape.field_names();
            let count = fields.len();
            fields.retain(|(_, field)| !parts.contains(&field.name()));
            let whole = Field { names: vec![codec.names[0].to_owned()], shape: codec.shape.clone(), required: true };
            fields.extend((fields.len() < count).then_some((Spelling::Flattened, whole)));
        }
        fields
    }

    /// Those of every attribute of the function's entities.
    fn codecs(&self) -> impl Iterator<Item = &Codec> {
        let Context { schema, function, .. } = self.context;
        let entities = function.clauses.iter().filter_map(|clause| schema.named(clause).ok());
        entities.flat_map(|entity| schema.attributes(entity)).map(|attribute| schema.codec(attribute))
    }

    /// Fills a struct, a tuple or a list part by part.
    fn parts<B: Binder>(&mut self, binder: &mut B, node: &Node<'_>) -> Option<Result<Fill>> {
        Some(match node.shape.core() {
            Shape::Struct(name, fields) => {
                let node = Node { scope: binder.scope(node, name).or(node.scope.clone()), ..node.clone() };
                let fields = self.regrouped(fields);
                let fills = fields.iter().map(|(spelling, field)| {
                    let fill = self.fill(binder, &node.child(field.names.clone(), &field.shape, field.required))?;
                    Ok((spelling.clone(), fill))
                });
                fills.collect::<Result<_>>().map(|fills| Fill::Struct(name, fills))
            }
            Shape::Tuple(items) => {
                let items = items.iter().enumerate();
                let fills =
                    items.map(|(index, item)| self.fill(binder, &node.child(vec![index.to_string()], item, true)));
                fills.collect::<Result<_>>().map(Fill::Tuple)
            }
            Shape::Seq(shape) => {
                let singular = node.names.iter().flat_map(|name| [name.strip_suffix('s'), name.strip_suffix("es")]);
                let names = node.names.iter().map(String::as_str).chain(singular.flatten()).map(String::from).collect();
                let item = Node { names, shape, optional: false, ..node.clone() };
                self.fill(binder, &item).map(|fill| Fill::Single(Box::new(fill)))
            }
            _ => return None,
        })
    }
}
