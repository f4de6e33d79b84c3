//! The attributes that conditions mention: the state of a lifecycle.

use super::{AttributeId, Change, Entity, Read};
use crate::light::Map;
use crate::value::Value;

/// For each attribute that a guard or a filter mentions, the constants that it is compared with.
pub(super) fn gather(entities: &[Entity], changes: &[Change], reads: &[Read]) -> Map<AttributeId, Vec<Value>> {
    let guards = changes.iter().flat_map(|change| &change.guards).chain(reads.iter().flat_map(|read| &read.guards));
    let derivations = entities.iter().flat_map(|entity| &entity.attributes).filter_map(|one| one.derivation.as_ref());
    let filters = reads.iter().flat_map(|read| &read.only).chain(derivations.flat_map(|one| &one.filter));
    let mut states: Map<_, Vec<Value>> = Map::new();
    for condition in guards.map(|guard| &guard.condition).chain(filters) {
        let known = states.ensure(condition.attribute);
        for constant in condition.constants() {
            if !known.contains(constant) {
                known.push(constant.clone());
            }
        }
    }
    states
}
