//! How an entity and its attributes differ.

use super::{Difference, Kind, Piece, Subject, changed};
use crate::text::Node;

pub(super) fn differences(name: &str, old: Option<&Node>, new: Option<&Node>) -> Vec<Difference> {
    let subject = Subject::Entity(name.to_owned());
    let about = |kind| Difference::about(&subject, kind);
    let (before, after) = (attributes(old), attributes(new));
    let mut found = match (old, new) {
        (_, None) => return vec![about(Kind::Removed).words(" is no longer an entity")],
        (None, _) if after.is_empty() => vec![about(Kind::Added).words(" is a new entity")],
        (None, _) => vec![about(Kind::Added).words(" is a new entity, with ").list(&after)],
        _ => {
            let (added, kept_after): (Vec<&str>, Vec<_>) = after.iter().partition(|name| !before.contains(name));
            let (removed, kept_before): (Vec<&str>, Vec<_>) = before.iter().partition(|name| !after.contains(name));
            let added =
                (!added.is_empty()).then(|| about(Kind::Added).words(" now has").words(noun(&added)).list(&added));
            let removed = (!removed.is_empty())
                .then(|| about(Kind::Removed).words(" no longer has").words(noun(&removed)).list(&removed));
            let reordered = (kept_before != kept_after)
                .then(|| about(Kind::Changed).words(" lists its attributes in another order"));
            added.into_iter().chain(removed).chain(reordered).collect()
        }
    };
    for (key, pair) in changed(old, new) {
        match key {
            "attributes" => {}
            "attribute" => {
                for (attribute, (old, new)) in changed(pair.0, pair.1).filter(|(name, _)| after.contains(name)) {
                    found.extend(changed(old, new).map(|(_, pair)| {
                        let mut difference = Difference::of_key(&subject, pair);
                        difference.pieces[0] = Piece::Code(format!("{name}.{attribute}"));
                        difference
                    }));
                }
            }
            _ => found.push(Difference::of_key(&subject, pair)),
        }
    }
    if found.is_empty() {
        found.push(Difference::of_key(&subject, (old, new)));
    }
    found
}

fn noun(attributes: &[&str]) -> &'static str {
    if attributes.len() == 1 { " the attribute " } else { " the attributes " }
}

fn attributes(entity: Option<&Node>) -> Vec<&str> {
    entity.into_iter().flat_map(|entity| entity.items_of("attributes")).filter_map(|name| name.text().ok()).collect()
}
