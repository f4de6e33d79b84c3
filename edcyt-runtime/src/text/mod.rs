//! What every reader and writer of a text file needs: decoding, a size limit, one error type, suggestions and
//! escapes.

mod disk;
mod document;
mod encoding;
mod error;
mod escape;
mod names;
mod parse;

pub use disk::read;
pub(crate) use disk::{read_if_present, write_atomically};
pub(crate) use document::{Data, Node, toml_key};
pub use error::FileError;
pub use escape::{code_span, is_hidden};
pub(crate) use escape::{inert, longest_backticks};
pub(crate) use names::{indefinite, suggestion};
pub use names::{nearest, quoted};
