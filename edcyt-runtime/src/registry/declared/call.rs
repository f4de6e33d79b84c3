//! The arguments of one call, as generated code takes them.

use std::any::Any;
use std::cell::{Ref, RefCell, RefMut};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Executor, Observed};
use crate::value::{self, Value};

pub type Answer = Result<Observed, Halt>;

/// Why a call gave no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    None,
    /// An `Err`, as text.
    Error(String),
    /// A future passed the time limit, and was dropped.
    TimedOut,
}

impl From<Option<String>> for Halt {
    fn from(error: Option<String>) -> Self {
        error.map_or(Self::None, Self::Error)
    }
}

/// Picks one attribute out of an entity's, and so names its type.
type Field<A, T> = fn(A) -> PhantomData<fn() -> T>;

/// A fixture or a built input. Taking it leaves `()` behind.
pub type Held = Rc<RefCell<Box<dyn Any>>>;

#[derive(Default)]
pub struct Call {
    /// By the parameter's position. An expression gets only those that it names.
    pub held: Vec<Option<Held>>,
    pub olds: Vec<Value>,
    pub executor: Executor,
    /// The values that `args` gave whole parameters, by position.
    pub noted: RefCell<Vec<(usize, Value)>>,
}

const MISMATCH: &str = "the macros and the runtime take a parameter's position and type from the same signature";

impl Call {
    fn cell(&self, position: usize) -> &Held {
        self.held.get(position).and_then(Option::as_ref).expect(MISMATCH)
    }

    pub fn take<T: Any>(&self, position: usize) -> T {
        let Ok(value) = self.take_any(position).downcast() else { panic!("{MISMATCH}") };
        *value
    }

    fn take_any(&self, position: usize) -> Box<dyn Any> {
        self.cell(position).replace(Box::new(()))
    }

    pub fn borrow<T: Any>(&self, position: usize) -> Ref<'_, T> {
        Ref::map(self.cell(position).borrow(), |held| held.downcast_ref().expect(MISMATCH))
    }

    /// The trait object in a `Box`, an `Arc` or an `Rc`.
    pub fn borrow_object<T: Any + ?Sized>(&self, position: usize) -> Ref<'_, T> {
        Ref::map(self.cell(position).borrow(), |held| {
            let boxed = held.downcast_ref::<Box<T>>().map(Box::as_ref);
            let shared = held.downcast_ref::<Arc<T>>().map(Arc::as_ref);
            boxed.or(shared).or(held.downcast_ref::<Rc<T>>().map(Rc::as_ref)).expect(MISMATCH)
        })
    }

    pub fn borrow_mut<T: Any>(&self, position: usize) -> RefMut<'_, T> {
        RefMut::map(self.cell(position).borrow_mut(), |held| held.downcast_mut().expect(MISMATCH))
    }

    /// `old.attribute`, with the type of that field.
    pub fn old<A, T: Deserialize<'static>>(&self, _: Field<A, T>, index: usize) -> Result<T, Halt> {
        self.old_at(index)
    }

    /// Compiled once for each type, and not for each entity as well.
    fn old_at<T: Deserialize<'static>>(&self, index: usize) -> Result<T, Halt> {
        value::build(self.olds.get(index).ok_or(Halt::None)?).map_err(|error| Halt::Error(error.to_string()))
    }

    /// An expression that is `old.attribute` and no more, and so needs no `Deserialize`.
    pub fn unchanged<A, T>(&self, _: Field<A, T>) -> Answer {
        Ok(Observed::from(self.olds.first().ok_or(Halt::None)?.clone()))
    }

    pub fn note(&self, position: usize, argument: Answer) {
        self.noted.borrow_mut().extend(argument.ok().and_then(Observed::into_value).map(|value| (position, value)));
    }

    pub fn wait<F: Future>(&self, future: F) -> Result<F::Output, Halt> {
        self.executor.block_on(future).ok_or(Halt::TimedOut)
    }
}

pub fn serialized<T: Serialize + ?Sized>(value: &T) -> Answer {
    Ok(Observed::of(value))
}

/// The data in an HTTP response, unless its status is an error.
pub fn http_body(status: u16, body: &[u8]) -> Result<serde_json::Value, Halt> {
    let text = String::from_utf8_lossy(body);
    match status {
        400.. => Err(Halt::Error(format!("status {status} {text}").trim_end().to_owned())),
        _ if body.is_empty() => Ok(serde_json::Value::Null),
        _ => Ok(serde_json::from_slice(body).unwrap_or_else(|_| text.into())),
    }
}
