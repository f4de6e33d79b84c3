//! Holds a relation of the schema against a matrix.

use edcyt_runtime::matrix::{AttributeId, EntityId, Matrix, Reference};
use edcyt_runtime::value::same_name;

use super::naming::Naming;
use super::relation::Relation;

pub enum Standing {
    Agrees,
    /// With a sentence on what the matrix has instead.
    Lacks(String),
    Contradicts(String),
    /// The matrix leaves out the child or the parent, as one that covers a part of an application does.
    Outside {
        table: String,
    },
}

pub fn compare(matrix: &Matrix, naming: &Naming, relation: &Relation, column: &str, all: &[Relation]) -> Standing {
    let find = |table: &str| {
        let name = naming.entity(table);
        let found = matrix.entities().find(|(_, entity)| same_name(&entity.name, &name));
        found.map(|(id, _)| id).ok_or_else(|| table.to_owned())
    };
    let (child, parent) = match (find(&relation.child), find(&relation.parent)) {
        (Ok(child), Ok(parent)) => (child, parent),
        (Err(table), _) | (_, Err(table)) => return Standing::Outside { table },
    };
    let siblings = all.iter().filter(|other| other.child == relation.child).flat_map(|other| &other.columns);
    let Some(attribute) = attribute(matrix, child, parent, column, &siblings.collect::<Vec<_>>()) else {
        return Standing::Lacks(format!("{} has no attribute for the column `{column}`", matrix[child].name));
    };
    let name = matrix.qualified(attribute);
    let Some(Reference { parent: stated, on_delete, .. }) = matrix[attribute].reference else {
        return Standing::Lacks(format!("{name} refers to nothing"));
    };
    match (on_delete, relation.on_delete()) {
        _ if stated != parent => Standing::Contradicts(format!("{name} refers to {}", matrix[stated].name)),
        (None, Some(_)) => Standing::Lacks(format!("{name} has no `on_delete`")),
        (Some(stated), Some(implied)) if stated != implied => {
            Standing::Contradicts(format!("{name} has `on_delete = {}`", stated.name()))
        }
        _ => Standing::Agrees,
    }
}

/// The attribute for a column: its namesake, or else a reference to the same parent that no other column claims.
fn attribute(
    matrix: &Matrix,
    child: EntityId,
    parent: EntityId,
    column: &str,
    siblings: &[&String],
) -> Option<AttributeId> {
    let named = |column: &str| {
        let spellings = [column, column.strip_suffix("_id").unwrap_or(column)];
        spellings.into_iter().find_map(|name| matrix.attributes(child).find(|(_, one)| same_name(&one.name, name)))
    };
    let is_claimed = |id| siblings.iter().any(|sibling| named(sibling).is_some_and(|(claimed, _)| claimed == id));
    let mut references = matrix.atlas().parents(child).iter().filter(|(_, to)| *to == parent).map(|(id, _)| *id);
    named(column).map(|(id, _)| id).or_else(|| references.find(|id| !is_claimed(*id)))
}
