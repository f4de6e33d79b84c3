//! What the matrix knows of one entity, gathered once so that planning it never scans the others.

use super::{Atlas, AttributeId, ChangeId, Entity, EntityId, Identifier, ReadId, Route, TargetId};

#[derive(Default)]
pub(super) struct Column {
    pub key: Vec<AttributeId>,
    pub identifiers: Vec<Identifier>,
    pub same_routes: Vec<(Route, Route)>,
    pub changes: Vec<(ChangeId, TargetId)>,
    pub influencers: Vec<ChangeId>,
    pub reads: Vec<ReadId>,
    pub best: Option<ReadId>,
}

impl Column {
    /// What the entity's attributes tell. Its functions are still to be added.
    pub fn of(entity: EntityId, declared: &Entity, atlas: &Atlas) -> Self {
        let mut column = Self::default();
        let mut key_is_reserved = false;
        for (index, attribute) in declared.attributes.iter().enumerate() {
            let id = AttributeId { entity, index };
            if attribute.key {
                column.key.push(id);
                key_is_reserved |= attribute.reserved;
            }
            if let Some(scope) = &attribute.unique_within {
                let attributes = [scope.as_slice(), &[id]].concat();
                column.identifiers.push(Identifier { attributes, reserved: attribute.reserved });
            }
            for &ancestor in attribute.reference.iter().flat_map(|reference| &reference.same) {
                column.same_routes.extend(atlas.through(id, ancestor).zip(atlas.around(id, ancestor)));
            }
        }
        if !column.key.is_empty() {
            column.identifiers.insert(0, Identifier { attributes: column.key.clone(), reserved: key_is_reserved });
        }
        column
    }
}
