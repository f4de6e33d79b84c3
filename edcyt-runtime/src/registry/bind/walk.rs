//! Goes through a function's parameters and their fields, and asks a binder what fills each.

use super::Context;
use super::node::{Node, Scope};
use crate::matrix::FormulaId;
use crate::registry::binding::{Argument, Binding, FormulaOrigin};
use crate::registry::codec::Codec;
use crate::registry::declared::Parameter;
use crate::registry::fill::{Fill, Spelling};
use crate::registry::fixtures::{check_borrows, missing_for};
use crate::registry::mistake::{Mistake, Result};
use crate::value::{self, Field, Shape};

/// Knows what names mean, for a change or for a read.
pub(super) trait Binder: Clone {
    fn binding(&mut self) -> &mut Binding;

    /// Takes note that `args` gives the node.
    fn given(&mut self, node: &Node<'_>, formula: FormulaId);

    /// The fill for a node whose name means something.
    fn claim(&mut self, node: &Node<'_>) -> Result<Option<Fill>>;

    /// The object that a struct of this name stands for.
    fn scope(&mut self, node: &Node<'_>, name: &str) -> Option<Scope>;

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
        let node = Node::of(self.context.schema, parameter, &shape);
        if let Some(expression) = &parameter.given {
            let formula = binder.binding().formula(expression, Vec::new(), FormulaOrigin::Parameter(position));
            binder.given(&node, formula);
            return Ok(Argument::Given);
        }
        let is_receiver = node.is_called("self");
        if build.is_none() {
            return Err(if is_receiver || parameter.serves_args {
                missing_for(parameter)
            } else {
                unbuildable(parameter)
            });
        }
        let before = self.meaningful;
        let fill = self.fill(binder, &node);
        // A store that happens to be `Deserialize` is still meant to be a fixture.
        if is_receiver && (fill.is_err() || self.meaningful == before) && !self.is_entity(&shape) {
            return Err(missing_for(parameter));
        }
        fill.map(Argument::Built)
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
        // What is optional, or a list, is taken apart only if some part of it means something.
        let (mut trial, before) = (binder.clone(), self.meaningful);
        let is_needed = !node.optional && !matches!(node.shape, Shape::Seq(_));
        match self.parts(&mut trial, node) {
            Some(parts) if is_needed || self.meaningful > before => {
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
            let is_map = matches!(codec.shape.core(), Shape::Map(..) | Shape::Anything);
            let parts = if is_map { vec![Field::REST] } else { codec.shape.field_names() };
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

    /// Fills a struct, a tuple or a list part by part. `None` for anything else.
    fn parts<B: Binder>(&mut self, binder: &mut B, node: &Node<'_>) -> Option<Result<Fill>> {
        Some(match node.shape.core() {
            Shape::Struct(name, fields) => self.fields(binder, node, name, fields),
            Shape::Tuple(items) => self.elements(binder, node, items),
            Shape::Seq(shape) => self.fill(binder, &node.item(shape)).map(|fill| Fill::Single(Box::new(fill))),
            _ => return None,
        })
    }

    fn fields<B: Binder>(
        &mut self,
        binder: &mut B,
        node: &Node<'_>,
        name: &'static str,
        fields: &[Field],
    ) -> Result<Fill> {
        let mut node = node.clone();
        node.scope = binder.scope(&node, name).or(node.scope);
        let mut fills = Vec::new();
        for (spelling, field) in self.regrouped(fields) {
            fills.push((spelling, self.fill(binder, &node.child(field.names, &field.shape, field.required))?));
        }
        Ok(Fill::Struct(name, fills))
    }

    fn elements<B: Binder>(&mut self, binder: &mut B, node: &Node<'_>, items: &[Shape]) -> Result<Fill> {
        let mut fills = Vec::new();
        for (index, item) in items.iter().enumerate() {
            fills.push(self.fill(binder, &node.child(vec![index.to_string()], item, true))?);
        }
        Ok(Fill::Tuple(fills))
    }
}

fn unbuildable(parameter: &Parameter) -> Mistake {
    let (name, ty) = (parameter.name(), parameter.ty.map(|ty| ty.short_name()).unwrap_or_default());
    Mistake::unfillable(
        format!("nothing can fill `{name}`: its type, `{ty}`, is no fixture's and is not `Deserialize`"),
        format!(
            "add `#[edcyt::fixture] fn name() -> {ty}` if it is a handle, derive `Deserialize` if it is data, give it \
             with `args({name} = …)`, or annotate an adapter that makes it"
        ),
    )
}
