//! Which objects a read should show.

use super::guards::Occasion;
use super::query::Query;
use super::{Flow, Session};
use crate::matrix::AttributeId;
use crate::plan::{Moment, ObjectId};
use crate::run::shadow::{Datum, Reach};
use crate::value::Value;

/// Whether a living object belongs in a read's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Membership {
    Must,
    May,
    /// With the attribute that rules it out.
    MustNot(Option<AttributeId>),
}

impl Membership {
    fn and(self, verdict: Option<bool>, attribute: AttributeId) -> Self {
        match (self, verdict) {
            (Self::MustNot(_), _) | (_, Some(true)) => self,
            (_, Some(false)) => Self::MustNot(Some(attribute)),
            (_, None) => Self::May,
        }
    }
}

impl Session<'_> {
    /// Each living object of the read's entity, with whether the read should show it.
    pub(super) fn members(&mut self, query: &Query) -> Flow<Vec<(ObjectId, Membership)>> {
        let living = self.shadow.living(self.matrix[query.read].entity);
        living.into_iter().map(|object| Ok((object, self.membership(query, object)?))).collect()
    }

    fn membership(&mut self, query: &Query, object: ObjectId) -> Flow<Membership> {
        let (matrix, read) = (self.matrix, &self.matrix[query.read]);
        let mut membership =
            if self.shadow.predates(object) && !query.identifies { Membership::May } else { Membership::Must };
        for (lookup, wanted) in read.lookups.iter().zip(&query.wanted) {
            // What a read does without one of its filters is its own affair.
            let Some(wanted) = wanted else {
                membership = membership.and(None, lookup.attribute);
                continue;
            };
            let (reach, declared) = (self.shadow.follow(object, &lookup.route), &matrix[lookup.attribute]);
            let verdict = match reach.objects.first() {
                _ if matches!(membership, Membership::MustNot(_)) => break,
                Some(holder) if declared.unchecked => {
                    self.looked_up(*holder, lookup.attribute, Moment::Present)?.map(|held| held.value == *wanted)
                }
                Some(holder) if self.is_cut_off(object, &reach) => {
                    self.shadow.holds(*holder, lookup.attribute, wanted).filter(|holds| !holds)
                }
                Some(holder) => {
                    if !declared.key && self.shadow.holds(*holder, lookup.attribute, wanted).is_none() {
                        self.known(*holder, lookup.attribute)?;
                    }
                    self.shadow.holds(*holder, lookup.attribute, wanted)
                }
                None => reach.is_complete.then_some(false),
            };
            let is_loose =
                read.search && declared.reference.is_none() && !matches!(wanted, Value::Int(_) | Value::Bool(_));
            let may_show_more = is_loose && verdict == Some(false) && self.search_may_stray(lookup.attribute, wanted);
            membership = membership.and(verdict.filter(|_| !may_show_more), lookup.attribute);
        }
        let occasion = Occasion { way: query.read.into(), supplies: &query.supplies, own: object, draft: None };
        for condition in read.only.iter().filter(|_| !matches!(membership, Membership::MustNot(_))).collect::<Vec<_>>()
        {
            let reach = self.shadow.follow(object, &condition.route);
            let verdict = match reach.objects.is_empty() {
                true => reach.is_complete.then_some(false),
                false => {
                    self.holds(condition, &reach, occasion)?.filter(|holds| !holds || !self.is_cut_off(object, &reach))
                }
            };
            membership = membership.and(verdict, condition.attribute);
        }
        // What a read does with an object outside its guard is not said, nor what a join does without a parent.
        for guard in read.guards.iter().filter(|_| membership == Membership::Must).collect::<Vec<_>>() {
            let reach = self.shadow.follow(object, &guard.condition.route);
            membership = membership
                .and(self.holds(&guard.condition, &reach, occasion)?.filter(|holds| *holds), guard.condition.attribute);
        }
        let lacks_parent =
            |route| self.shadow.follow(object, route).objects.iter().all(|parent| !self.shadow.is_alive(*parent));
        Ok(match membership {
            Membership::Must if read.joins.iter().any(|join| lacks_parent(&join.route)) => Membership::May,
            other => other,
        })
    }

    /// Whether the way to the holder of a filtered value passes a deleted object.
    fn is_cut_off(&self, object: ObjectId, reach: &Reach) -> bool {
        reach.objects != [object]
            && self.shadow.ancestors(object).iter().any(|ancestor| !self.shadow.is_alive(*ancestor))
    }

    /// A search may show more than the equal objects, unless nothing living is like the value at all.
    fn search_may_stray(&self, attribute: AttributeId, wanted: &Value) -> bool {
        let Value::Text(wanted) = wanted else { return true };
        let is_like = |datum: Datum| {
            datum.is_awkward() || datum.value.to_string().to_lowercase().contains(&wanted.to_lowercase())
        };
        self.shadow.living(attribute.entity).into_iter().any(|object| {
            let mut others = self.matrix.attributes(object.entity).filter_map(|(id, _)| self.shadow.value(object, id));
            self.shadow.value(object, attribute).is_none() || others.any(is_like)
        })
    }
}
