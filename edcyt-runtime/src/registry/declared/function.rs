//! An annotated function, a fixture, a restart or an invariant.

use std::any::{Any, TypeId};
use std::rc::Rc;
use std::sync::Arc;

use super::types::{Cloner, Debugger, Equality};
use super::{Answer, Call, Clause, Expression, Halt, Origin, Type, Values};
use crate::value::Build;

type Path = &'static [&'static str];
type Bindings = &'static [(&'static str, Path)];
type Make = dyn Fn(&Call) -> Result<Box<dyn Any>, Halt> + Send + Sync;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Crud,
    Fixture,
    Reopen,
    Invariant,
}

pub struct Function {
    pub origin: Origin,
    pub duty: Duty,
    /// The function's own, and then those of the closures in its `args`.
    pub parameters: Vec<Parameter>,
    pub clauses: Vec<Clause>,
    pub field_arguments: Vec<(Path, Expression)>,
    pub values: Vec<(Path, fn() -> Values)>,
    pub best: bool,
    pub may_refuse: bool,
    pub search: bool,
    /// The result's written type holds one row at most.
    pub is_single: bool,
    pub behaviour: Behaviour,
}

pub enum Behaviour {
    Answers(Box<dyn Fn(&Call) -> Answer + Send + Sync>),
    Makes(Type, Box<Make>),
}

pub struct Parameter {
    /// Each name that its pattern binds, with the path to that value within the parameter.
    pub bindings: Bindings,
    pub passing: Passing,
    /// `None` if `args` gives it whole.
    pub ty: Option<Type>,
    /// The other types of fixture that can be lent to it.
    pub lenders: Vec<TypeId>,
    pub given: Option<Expression>,
    /// It belongs to a closure in `args`.
    pub serves_args: bool,
}

#[derive(Clone, Copy)]
pub enum Passing {
    Moved(Option<Cloner>),
    Shared,
    Exclusive,
}

impl Parameter {
    pub fn new(bindings: Bindings, passing: Passing, ty: Type) -> Self {
        Self { bindings, passing, ty: Some(ty), lenders: Vec::new(), given: None, serves_args: false }
    }

    pub fn moved<T: Any>(bindings: Bindings, build: Option<Build>, clone: Option<Cloner>) -> Self {
        Self::new(bindings, Passing::Moved(clone), Type::of::<T>(build))
    }

    pub fn shared<T: Any>(bindings: Bindings, build: Option<Build>) -> Self {
        Self::new(bindings, Passing::Shared, Type::of::<T>(build))
    }

    pub fn exclusive<T: Any>(bindings: Bindings, build: Option<Build>) -> Self {
        Self::new(bindings, Passing::Exclusive, Type::of::<T>(build))
    }

    /// For a `&dyn Trait`, whose own type is the `Box`.
    #[must_use]
    pub fn or_counted<T: Any + ?Sized>(self) -> Self {
        Self { lenders: vec![TypeId::of::<Arc<T>>(), TypeId::of::<Rc<T>>()], ..self }
    }

    /// Lets a patch tell two values of it apart.
    #[must_use]
    pub fn compared(self, equal: Option<Equality>, debug: Option<Debugger>) -> Self {
        Self { ty: self.ty.map(|ty| ty.compared(equal, debug)), ..self }
    }

    /// `may_borrow`: the value may point into a fixture, which then stays borrowed during the call.
    pub fn given(bindings: Bindings, may_borrow: bool) -> Self {
        let passing = if may_borrow { Passing::Shared } else { Passing::Moved(None) };
        Self { bindings, passing, ty: None, lenders: Vec::new(), given: None, serves_args: false }
    }

    /// The name for messages: its own, or else those that its pattern binds.
    pub fn name(&self) -> String {
        match self.bindings {
            [] => "_".to_owned(),
            [(name, [])] => (*name).to_owned(),
            bindings => format!("({})", Vec::from_iter(bindings.iter().map(|(name, _)| *name)).join(", ")),
        }
    }
}

impl Function {
    pub fn new(origin: Origin, duty: Duty) -> Self {
        let (parameters, clauses, field_arguments, values) = Default::default();
        let (best, may_refuse, search, is_single) = Default::default();
        let behaviour = Behaviour::Answers(Box::new(|_| Err(Halt::None)));
        Self {
            origin,
            duty,
            parameters,
            clauses,
            field_arguments,
            values,
            best,
            may_refuse,
            search,
            is_single,
            behaviour,
        }
    }

    pub fn parameter(&mut self, parameter: Parameter) {
        self.parameters.push(parameter);
    }

    pub fn fixture_of_args(&mut self, parameter: Parameter) {
        self.parameters.push(Parameter { serves_args: true, ..parameter });
    }

    pub fn whole_argument(&mut self, position: usize, expression: Expression) {
        self.parameters[position].given = Some(expression);
    }

    pub fn field_argument(&mut self, path: Path, expression: Expression) {
        self.field_arguments.push((path, expression));
    }

    pub fn values(&mut self, path: Path, values: fn() -> Values) {
        self.values.push((path, values));
    }

    pub fn clause(&mut self, clause: Clause) {
        self.clauses.push(clause);
    }

    pub fn answers(&mut self, call: fn(&Call) -> Answer) {
        self.behaviour = Behaviour::Answers(Box::new(call));
    }

    pub fn makes<T: Any>(&mut self, make: impl Fn(&Call) -> Result<T, Halt> + Send + Sync + 'static) {
        self.behaviour = Behaviour::Makes(Type::of::<T>(None), Box::new(move |call| Ok(Box::new(make(call)?))));
    }

    /// The type of the fixture that it makes.
    pub fn made(&self) -> Option<&Type> {
        match &self.behaviour {
            Behaviour::Makes(ty, _) => Some(ty),
            Behaviour::Answers(_) => None,
        }
    }
}
