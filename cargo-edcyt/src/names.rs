//! Names and constants as people type them.

use edcyt_runtime::matrix::{EntityId, Matrix};
use edcyt_runtime::text::FileError;
use edcyt_runtime::value::Value;

/// What is left of a name without its letter case, spaces, `_` and `-`.
pub fn folded(name: &str) -> String {
    name.chars()
        .filter(|letter| !letter.is_whitespace() && !matches!(letter, '_' | '-'))
        .flat_map(char::to_lowercase)
        .collect()
}

/// The candidate with exactly this name, or else with one that folds to the same. `kind` names them in the error.
pub fn find<'n, T>(kind: &str, name: &str, candidates: impl Iterator<Item = (T, &'n str)>) -> Result<T, FileError> {
    let mut candidates: Vec<_> = candidates.collect();
    let exact = candidates.iter().position(|(_, known)| *known == name);
    match exact.or_else(|| candidates.iter().position(|(_, known)| folded(known) == folded(name))) {
        Some(found) => Ok(candidates.swap_remove(found).0),
        None => Err(FileError::unknown(kind, name, candidates.iter().map(|(_, known)| *known))),
    }
}

pub fn entity(matrix: &Matrix, name: &str) -> Result<EntityId, FileError> {
    find("entity", name, matrix.entities().map(|(id, entity)| (id, entity.name.as_str())))
}

/// A value that was written without a type.
pub fn constant(text: &str) -> Value {
    let flag = text.to_lowercase().parse().map(Value::Bool);
    flag.or_else(|_| text.parse().map(Value::Int)).unwrap_or_else(|_| Value::text(text))
}
