//! Stand-ins for the parts of the standard library that are slow to compile.
//!
//! Its trees and sorts are compiled anew for each type and each comparison. With them, users would compile
//! almost a third more code for this crate in every clean build. An insertion moves the items after it, so a collection
//! that grows with a whole matrix or file, in no order, remains one of the standard library's.

mod map;
mod set;
mod sort;
#[cfg(test)]
mod tests;

pub use map::Map;
pub use set::Set;
pub(crate) use sort::Sort;
