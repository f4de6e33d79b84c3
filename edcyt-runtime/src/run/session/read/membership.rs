//! Which objects a read should show.

use super::query::Query;
use crate::matrix::{AttributeId, Condition, Lookup};
use crate::plan::{Moment, ObjectId};
use crate::run::session::expressions::Occasion;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Datum;
use crate::value::Value;

/// Whether a living object belongs in a read's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Membership {
    Must,
    May,
    /// With the attribute that rules it out.
    MustNot(Option<AttributeId>),
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub object: ObjectId,
    pub membership: Membership,
}

impl Member {
    pub fn is_due(&self) -> bool {
        matches!(self.membership, Membership::Must)
    }

    pub fn is_welcome(&self) -> bool {
        !matches!(self.membership, Membership::MustNot(_))
    }
}

impl Session<'_> {
    /// Each living object of the read's entity.
    pub(super) fn members(&mut self, query: &Query) -> Flow<Vec<Member>> {
        let mut members = Vec::new();
        for object in self.shadow.living(self.matrix[query.read].entity) {
            members.push(Member { object, membership: self.membership(query, object)? });
        }
        Ok(members)
    }

    fn membership(&mut self, query: &Query, object: ObjectId) -> Flow<Membership> {
        let read = &self.matrix[query.read];
        let occasion = Occasion::new(query.read, &query.supplies, object);
        let mut is_sure = query.identifies || !self.shadow.predates(object);
        for (lookup, wanted) in read.lookups.iter().zip(&query.wanted) {
            // What a read does without one of its filters is its own affair.
            let matches = match wanted {
                Some(wanted) => self.matches(object, lookup, wanted)?,
                None => None,
            };
            match (matches, wanted) {
                (Some(true), _) => {}
                (Some(false), Some(wanted)) if read.search && self.search_may_stray(lookup.attribute, wanted) => {
                    is_sure = false;
                }
                (Some(false), _) => return Ok(Membership::MustNot(Some(lookup.attribute))),
                (None, _) => is_sure = false,
            }
        }
        for condition in &read.only {
            match self.passes(object, condition, occasion)? {
                Some(true) => {}
                Some(false) => return Ok(Membership::MustNot(Some(condition.attribute))),
                None => is_sure = false,
            }
        }
        // What a read does with an object outside its guard is not said, nor what a join does without a parent.
        for guard in &read.guards {
            let reach = self.shadow.follow(object, &guard.condition.route);
            is_sure = is_sure && self.holds(&guard.condition, &reach, occasion)? == Some(true);
        }
        for join in &read.joins {
            is_sure &= self.shadow.holder(object, &join.route).is_some_and(|parent| self.shadow.is_alive(parent));
        }
        Ok(if is_sure { Membership::Must } else { Membership::May })
    }

    /// Whether the object, or the ancestor that the look-up speaks of, has the wanted value.
    fn matches(&mut self, object: ObjectId, lookup: &Lookup, wanted: &Value) -> Flow<Option<bool>> {
        let (attribute, declared) = (lookup.attribute, &self.matrix[lookup.attribute]);
        let Some(holder) = self.shadow.holder(object, &lookup.route) else {
            return Ok(self.shadow.follow(object, &lookup.route).is_complete.then_some(false));
        };
        if declared.unchecked {
            return Ok(self.looked_up(holder, attribute, Moment::Present)?.map(|held| held.value == *wanted));
        }
        Ok(match self.shadow.holds(holder, attribute, wanted) {
            holds if holder != object && self.has_a_dead_ancestor(object) => holds.filter(|holds| !holds),
            None if !declared.key => {
                self.learn(holder, attribute)?;
                self.shadow.holds(holder, attribute, wanted)
            }
            holds => holds,
        })
    }

    /// Whether the object meets an `only`. It does not if it lacks the parent that the filter speaks of.
    fn passes(&mut self, object: ObjectId, filter: &Condition, occasion: Occasion<'_>) -> Flow<Option<bool>> {
        let reach = self.shadow.follow(object, &filter.route);
        if reach.objects.is_empty() {
            return Ok(reach.is_complete.then_some(false));
        }
        Ok(match self.holds(filter, &reach, occasion)? {
            Some(true) if reach.objects != [object] && self.has_a_dead_ancestor(object) => None,
            holds => holds,
        })
    }

    /// A filter on an ancestor may or may not see past one that is deleted.
    fn has_a_dead_ancestor(&self, object: ObjectId) -> bool {
        self.shadow.ancestors(object).into_iter().any(|ancestor| !self.shadow.is_alive(ancestor))
    }

    /// A search matches keys exactly, but a parent in a tree may stand for its subtree, and a number for a range. For a
    /// text or a list of texts it may show more than the equal objects, unless nothing living is like any of it.
    fn search_may_stray(&self, attribute: AttributeId, wanted: &Value) -> bool {
        let text = |value: &Value| if let Value::Text(text) = value { Some(text.to_lowercase()) } else { None };
        if let Some(reference) = &self.matrix[attribute].reference {
            return self.matrix.atlas().refers_to(reference.parent, reference.parent);
        }
        let texts = match wanted {
            Value::Int(_) => return self.matrix.key(attribute.entity) != [attribute],
            Value::Seq(items) | Value::Set(items) if !items.is_empty() => items.iter().map(text).collect(),
            single => text(single).map(|text| vec![text]),
        };
        let Some(texts): Option<Vec<_>> = texts else { return true };

        let is_like = |held: Datum| held.is_awkward() || texts.iter().any(|text| mentions(&held.value, text));
        self.shadow.living(attribute.entity).into_iter().any(|object| {
            let mut values = self.matrix.attributes(object.entity).filter_map(|(id, _)| self.shadow.value(object, id));
            self.shadow.value(object, attribute).is_none() || values.any(is_like)
        })
    }
}

/// Whether the lower-case text occurs anywhere in the value.
fn mentions(value: &Value, text: &str) -> bool {
    match value {
        Value::Text(whole) => whole.to_lowercase().contains(text),
        Value::Seq(items) | Value::Set(items) | Value::Tuple(items) => items.iter().any(|item| mentions(item, text)),
        Value::Map(entries) => entries.iter().any(|(key, value)| mentions(key, text) || mentions(value, text)),
        Value::Record(record) => record.fields.iter().any(|(_, value)| mentions(value, text)),
        other => other.to_string().to_lowercase().contains(text),
    }
}
