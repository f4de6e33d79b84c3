//! The runtime's signatures without the runtime. The types have no values, so none of this can ever run.

use super::Attribute;
pub use crate::__edcyt_observe as observe;

pub enum Call {}
pub enum Value {}
pub type Values = ();
pub type Answer = Result<(), Option<String>>;

impl Call {
    pub fn take<T>(&self, _: usize) -> T {
        match *self {}
    }

    pub fn borrow<T>(&self, _: usize) -> Box<T> {
        match *self {}
    }

    pub fn borrow_object<T: ?Sized>(&self, _: usize) -> Box<T> {
        match *self {}
    }

    pub fn borrow_mut<T>(&self, _: usize) -> Box<T> {
        match *self {}
    }

    pub fn old<A, T>(&self, _: fn(A) -> Attribute<T>, _: usize) -> Result<T, Option<String>> {
        match *self {}
    }

    pub fn unchanged<A, T>(&self, _: fn(A) -> Attribute<T>) -> Answer {
        match *self {}
    }

    #[inline]
    pub fn note(&self, _: usize, _: Answer) {
        match *self {}
    }

    pub fn wait<F: Future>(&self, _: F) -> Result<F::Output, Option<String>> {
        match *self {}
    }
}

pub fn serialized<T: ?Sized>(_: &T) -> Answer {
    Ok(())
}

#[inline]
pub fn http_body(_: u16, _: &[u8]) -> Answer {
    Ok(())
}

pub fn values(_: impl IntoIterator) -> Values {}

pub fn normalized<T>(value: &Value, _: impl FnOnce(T) -> T) -> Option<Value> {
    match *value {}
}

#[doc(hidden)]
#[macro_export]
macro_rules! __edcyt_observe {
    ($value:expr) => {
        $crate::__private::serialized(&$value)
    };
}
