//! A clause, with its names checked and its expressions compiled.

use std::sync::Arc;

use super::{Answer, Call, EntityKey, Observed};
use crate::panics;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verb {
    Create,
    Update,
    Patch,
    Delete,
    Read,
    Count,
    Influences,
    When,
    Assume,
    Only,
    Singleton,
    Unique,
    References,
    Same,
    Sum,
    Copy,
    Embeds,
}

#[derive(Clone)]
pub struct Clause {
    pub verb: Verb,
    pub entity: EntityKey,
    /// What stands in brackets.
    pub via: Option<&'static str>,
    pub items: Vec<Item>,
}

#[derive(Clone)]
pub struct Item {
    pub attribute: &'static str,
    pub value: ItemValue,
}

#[derive(Clone)]
pub enum ItemValue {
    /// `attribute`
    Plain,
    /// `attribute = _`
    Chosen,
    /// `attribute = contact.mail`, in a read.
    At(&'static [&'static str]),
    /// `attribute = x | y`
    Equals(Vec<Expression>),
}

impl Item {
    pub fn expressions(&self) -> &[Expression] {
        match &self.value {
            ItemValue::Equals(alternatives) => alternatives,
            _ => &[],
        }
    }

    /// The parameter, or the field of one, that is all of the item's expression.
    pub fn input_path(&self) -> Option<&'static [&'static str]> {
        match self.expressions() {
            [only] if !only.path.is_empty() && only.olds.is_empty() => Some(only.path),
            _ => None,
        }
    }
}

impl Clause {
    /// An empty `via` is none.
    pub fn new(verb: Verb, entity: EntityKey, via: &'static str) -> Self {
        Self { verb, entity, via: Some(via).filter(|via| !via.is_empty()), items: Vec::new() }
    }

    fn with(mut self, attribute: &'static str, value: ItemValue) -> Self {
        self.items.push(Item { attribute, value });
        self
    }

    #[must_use]
    pub fn plain(self, attribute: &'static str) -> Self {
        self.with(attribute, ItemValue::Plain)
    }

    #[must_use]
    pub fn chosen(self, attribute: &'static str) -> Self {
        self.with(attribute, ItemValue::Chosen)
    }

    #[must_use]
    pub fn at(self, attribute: &'static str, position: &'static [&'static str]) -> Self {
        self.with(attribute, ItemValue::At(position))
    }

    /// Called again for the same attribute, it adds an alternative.
    #[must_use]
    pub fn equals(mut self, attribute: &'static str, expression: Expression) -> Self {
        match self.items.last_mut().filter(|last| last.attribute == attribute).map(|last| &mut last.value) {
            Some(ItemValue::Equals(alternatives)) => alternatives.push(expression),
            _ => return self.with(attribute, ItemValue::Equals(vec![expression])),
        }
        self
    }
}

#[derive(Clone)]
pub struct Expression {
    pub evaluate: Arc<dyn Fn(&Call) -> Answer + Send + Sync>,
    /// The positions of the parameters that it names.
    pub parameters: &'static [usize],
    /// The attributes of `old` that it names.
    pub olds: &'static [&'static str],
    /// Every other name in it.
    pub words: &'static [&'static str],
    /// Set if it is no more than a parameter, a field of one, or `old.attribute`.
    pub path: &'static [&'static str],
}

impl Expression {
    pub fn new(
        evaluate: fn(&Call) -> Answer,
        parameters: &'static [usize],
        olds: &'static [&'static str],
        words: &'static [&'static str],
        path: &'static [&'static str],
    ) -> Self {
        Self { evaluate: Arc::new(evaluate), parameters, olds, words, path }
    }

    pub fn plain(evaluate: fn(&Call) -> Answer, parameters: &'static [usize]) -> Self {
        Self::new(evaluate, parameters, &[], &[], &[])
    }

    /// `None` if it panics, overflows, or gives what cannot be observed.
    pub fn value(&self, call: &Call) -> Option<Value> {
        panics::catch(|| (self.evaluate)(call)).ok()?.ok().and_then(Observed::into_value)
    }

    /// Its value, if that needs no argument and is the same every time.
    pub fn constant(&self) -> Option<Value> {
        let value = || self.value(&Call::default());
        (self.parameters.is_empty() && self.olds.is_empty())
            .then(value)?
            .filter(|first| value().as_ref() == Some(first))
    }
}
