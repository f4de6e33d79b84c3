//! The `shop` example with faults planted in it. It has the shop's own API, and is correct until one is switched on,
//! by `BUG=name` in the environment or by [`switch_on`].

#![allow(unused_variables, unused_mut, unused_braces, clippy::all, reason = "the patched bodies are untidy")]

pub mod faults;
mod switch;

use switch::is_on;
pub use switch::switch_on;

include!(concat!(env!("OUT_DIR"), "/shop/src/lib.rs"));
