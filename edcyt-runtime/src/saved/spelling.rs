//! The names that the reader and the writer of saved failures share.

use crate::matrix::{Change, Effect, Matrix, ReadId};

/// The key that lists a call's objects, for each thing that it does to them.
pub(super) const EFFECTS: [(&str, Effect); 3] =
    [("creates", Effect::Create), ("updates", Effect::Update), ("deletes", Effect::Delete)];

/// Fields of two parameters may share a name. The later ones are numbered.
pub(super) fn input_names(change: &Change) -> Vec<String> {
    let name = |index: usize| {
        let name = &change.inputs[index].name;
        match change.inputs[..index].iter().filter(|earlier| earlier.name == *name).count() {
            0 => name.clone(),
            earlier => format!("{name}#{}", earlier + 1),
        }
    };
    (0..change.inputs.len()).map(name).collect()
}

/// What tells apart the reads of one entity by one function.
pub(super) fn lookups(matrix: &Matrix, read: ReadId) -> Vec<String> {
    matrix[read].lookups.iter().map(|lookup| matrix.qualified(lookup.attribute)).collect()
}
