//! What can be done with a type that the runtime knows only as `dyn Any`.

use std::any::{Any, TypeId, type_name};
use std::fmt::Debug;
use std::marker::PhantomData;

use serde::{Deserialize, Serialize};

use crate::panics;
use crate::value::{self, Build, Source, Value};

pub(super) type Cloner = fn(&dyn Any) -> Option<Box<dyn Any>>;
type Observer = fn(&dyn Any) -> Option<Value>;
pub(super) type Equality = fn(&dyn Any, &dyn Any) -> bool;
pub(super) type Debugger = fn(&dyn Any) -> String;

#[derive(Clone, Copy)]
pub struct Type {
    pub id: TypeId,
    pub name: &'static str,
    pub build: Option<Build>,
    observe: Option<Observer>,
    equal: Option<Equality>,
    debug: Option<Debugger>,
}

impl Type {
    pub fn of<T: Any>(build: Option<Build>) -> Self {
        Self { id: TypeId::of::<T>(), name: type_name::<T>(), build, observe: None, equal: None, debug: None }
    }

    #[must_use]
    pub fn observed(self, observe: Option<Observer>, equal: Option<Equality>) -> Self {
        Self { observe, equal, ..self }
    }

    pub(super) fn compared(self, equal: Option<Equality>, debug: Option<Debugger>) -> Self {
        Self { equal, debug, ..self }
    }

    pub fn built(&self, value: &Value) -> Result<Box<dyn Any>, String> {
        let build = self.build.ok_or("it is not `Deserialize`")?;
        panics::catch(|| build(Source::new(value)))?.map_err(|error| error.to_string())
    }

    /// The value as this type spells it.
    pub fn round_trip(&self, value: &Value) -> Option<Value> {
        let (observe, built) = (self.observe?, self.built(value).ok()?);
        panics::catch(|| observe(&*built)).ok()?
    }

    /// Whether the two values build the same, by `PartialEq` or else by `Debug`, if that can be told.
    pub fn builds_equal(&self, left: &Value, right: &Value) -> Option<bool> {
        let (left, right) = (self.built(left).ok()?, self.built(right).ok()?);
        let by_debug = || self.debug.map(|debug| debug(&*left) == debug(&*right));
        panics::catch(|| self.equal.map(|equal| equal(&*left, &*right)).or_else(by_debug)).ok()?
    }

    /// The name without its modules: `Option<String>`.
    pub fn short_name(&self) -> String {
        short_name(self.name)
    }
}

pub(super) fn short_name(name: &str) -> String {
    let pieces = name.split_inclusive(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
    pieces.filter_map(|piece| piece.rsplit("::").next()).collect()
}

/// `Can::<T>::BUILD` is `Some` if `T` can be built, since an inherent constant comes before one of [`Cannot`].
pub struct Can<T>(PhantomData<T>);

pub trait Cannot {
    const BUILD: Option<Build> = None;
    const OBSERVE: Option<Observer> = None;
    const CLONE: Option<Cloner> = None;
    const EQUAL: Option<Equality> = None;
    const DEBUG: Option<Debugger> = None;
}

impl<T> Cannot for Can<T> {}

impl<T: Deserialize<'static> + Any> Can<T> {
    pub const BUILD: Option<Build> = Some(value::build_any::<T>);
}

impl<T: Serialize + Any> Can<T> {
    pub const OBSERVE: Option<Observer> = Some(observe::<T>);
}

impl<T: Clone + Any> Can<T> {
    pub const CLONE: Option<Cloner> = Some(clone::<T>);
}

impl<T: PartialEq + Any> Can<T> {
    pub const EQUAL: Option<Equality> = Some(equal::<T>);
}

impl<T: Debug + Any> Can<T> {
    pub const DEBUG: Option<Debugger> = Some(debug::<T>);
}

// These are compiled for each of the user's types, and a closure in their place would be two functions.

fn observe<T: Serialize + Any>(any: &dyn Any) -> Option<Value> {
    value::observe(any.downcast_ref::<T>()?).ok()
}

fn clone<T: Clone + Any>(any: &dyn Any) -> Option<Box<dyn Any>> {
    Some(Box::new(any.downcast_ref::<T>()?.clone()))
}

fn equal<T: PartialEq + Any>(left: &dyn Any, right: &dyn Any) -> bool {
    left.downcast_ref::<T>() == right.downcast_ref::<T>()
}

fn debug<T: Debug + Any>(any: &dyn Any) -> String {
    format!("{:?}", any.downcast_ref::<T>())
}
