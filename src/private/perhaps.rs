//! Applies a function to a value that has the type of its parameter, and leaves any other value as it is.
//!
//! An inherent method comes before a trait's, and this one exists only where the two types are the same.

use std::marker::PhantomData;

pub struct Perhaps<T, Wanted, Reader>(T, Reader, PhantomData<fn(Wanted)>);

impl<T, Wanted, Reader> Perhaps<T, Wanted, Reader> {
    pub fn new<U>(value: T, reader: Reader) -> Self
    where
        Reader: FnOnce(Wanted) -> U,
    {
        Self(value, reader, PhantomData)
    }
}

impl<T, U, Reader: FnOnce(T) -> U> Perhaps<T, T, Reader> {
    pub fn read_or_keep(self) -> U {
        (self.1)(self.0)
    }
}

/// A value of any other type.
pub trait Other {
    type Inner;

    fn read_or_keep(self) -> Result<Self::Inner, Option<String>>;
}

impl<T, Wanted, Reader> Other for Perhaps<T, Wanted, Reader> {
    type Inner = T;

    fn read_or_keep(self) -> Result<T, Option<String>> {
        Ok(self.0)
    }
}
