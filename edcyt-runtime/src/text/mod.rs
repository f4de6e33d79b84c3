//! What every reader and writer of a text file needs: decoding, a size limit, one error type, and suggestions.

mod disk;
mod document;
mod encoding;
mod error;
mod names;

pub use disk::{LARGEST_FILE, read, read_if_present, write_atomically};
pub(crate) use document::{Data, Node, toml_key};
pub use encoding::decode;
pub use error::FileError;
pub(crate) use names::inert;
pub use names::{indefinite, nearest, quoted, suggestion};
