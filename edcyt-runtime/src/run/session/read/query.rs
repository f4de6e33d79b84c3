//! What a read asks for.

use crate::matrix::{AttributeId, Lookup, Read, ReadId};
use crate::plan::{Moment, ObjectId};
use crate::registry::Supplies;
use crate::run::session::expressions::Occasion;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Datum;
use crate::value::Value;

pub(in crate::run::session) struct Query {
    pub read: ReadId,
    pub supplies: Supplies,
    /// One for each of the read's look-ups. `None`: an optional filter that is left out.
    pub wanted: Vec<Option<Value>>,
    /// It asks for a key of the case's own, so no seed row can match.
    pub is_private: bool,
    /// It can match one object at most.
    pub identifies: bool,
}

/// What a read is asked about.
#[derive(Clone, Copy)]
pub(in crate::run::session) struct Subject {
    pub object: ObjectId,
    pub moment: Moment,
    /// Of the optional filters, only the one at this position among the look-ups is given.
    pub alone: Option<usize>,
}

impl Subject {
    pub fn present(object: ObjectId) -> Self {
        Self { object, moment: Moment::Present, alone: None }
    }
}

impl Session<'_> {
    /// The query for an object's values. `None` if it has none to look up, or a guard is not known to hold.
    pub(super) fn query(&mut self, id: ReadId, subject: Subject) -> Flow<Option<Query>> {
        let read = &self.matrix[id];
        if !self.can_ask(read, subject) {
            return Ok(None);
        }
        let mut query = Query {
            read: id,
            supplies: self.given(id),
            wanted: Vec::new(),
            is_private: self.matrix[read.entity].singleton,
            identifies: subject.alone.is_none() && self.identifies(read),
        };
        for (position, lookup) in read.lookups.iter().enumerate() {
            let is_left_out = subject.alone.is_some_and(|alone| alone != position)
                && self.app.binding(id).optional_filters.contains(&position);
            if is_left_out {
                query.wanted.push(None);
            } else if !self.add_lookup(&mut query, lookup, subject)? {
                return Ok(None);
            }
        }
        let is_ready =
            self.add_currents(&mut query, subject.object).is_some() && self.is_open(&query, subject.object)?;
        Ok(is_ready.then_some(query))
    }

    /// A guard speaks of the object as it is, so a guarded read is not asked what another object may answer.
    fn can_ask(&self, read: &Read, Subject { object, moment, .. }: Subject) -> bool {
        if read.guards.is_empty() {
            read.lookups.is_empty() || self.shadow.has(object)
        } else {
            self.shadow.has(object) && moment == Moment::Present && !self.shadow.is_succeeded(object)
        }
    }

    fn identifies(&self, read: &Read) -> bool {
        let mut identifiers = self.matrix.identifiers(read.entity).iter();
        self.matrix[read.entity].singleton
            || (!read.search && identifiers.any(|one| one.attributes.iter().all(|part| read.looks_up(*part))))
    }

    /// Returns whether the object has a value that the read can be asked for.
    fn add_lookup(&mut self, query: &mut Query, lookup: &Lookup, subject: Subject) -> Flow<bool> {
        let Some(holder) = self.shadow.holder(subject.object, &lookup.route) else { return Ok(false) };
        let Some(wanted) = self.looked_up(holder, lookup.attribute, subject.moment)? else { return Ok(false) };
        if wanted.value.is_null() || (self.matrix[query.read].search && wanted.is_awkward()) {
            return Ok(false);
        }
        if let Some(named) = self.named_by(holder, lookup.attribute) {
            // Whether a deleted parent still leads to the children that it left behind is open.
            if named != subject.object && !self.shadow.is_alive(named) && !self.shadow.children(named).is_empty() {
                return Ok(false);
            }
            query.is_private |= !self.shadow.predates(named);
        }
        query.wanted.push(Some(wanted.value));
        Ok(true)
    }

    /// The object whose whole key the attribute holds.
    fn named_by(&self, holder: ObjectId, attribute: AttributeId) -> Option<ObjectId> {
        if self.matrix[attribute].reference.is_some() {
            self.shadow.parent(holder, attribute)
        } else {
            matches!(self.matrix.key(holder.entity), [key] if *key == attribute).then_some(holder)
        }
    }

    pub(super) fn looked_up(
        &mut self,
        holder: ObjectId,
        attribute: AttributeId,
        moment: Moment,
    ) -> Flow<Option<Datum>> {
        Ok(match (self.shadow.secret(holder, attribute), moment) {
            (Some(secret), Moment::Present) => Some(secret),
            (Some(_), Moment::Former) => None,
            (None, Moment::Present) => self.known(holder, attribute)?,
            (None, Moment::Former) => self.shadow.former(holder, attribute),
        })
    }

    /// Fills the arguments: with what is looked up, and with what merely comes along in a whole object.
    fn add_currents(&self, query: &mut Query, object: ObjectId) -> Option<()> {
        let lookups = &self.matrix[query.read].lookups;
        for current in &self.app.binding(query.read).currents {
            let (attribute, route) = (current.attribute, &current.holder.route);
            let value = match lookups.iter().position(|lookup| lookup.attribute == attribute && lookup.route == *route)
            {
                Some(position) => query.wanted[position].clone().unwrap_or(Value::Null),
                None => match self.shadow.last_seen(self.shadow.holder(object, route)?, attribute) {
                    Some(seen) => seen.value,
                    None => current.stand_in.clone()?,
                },
            };
            query.supplies.currents.push(value);
        }
        Some(())
    }

    /// Whether the read's guards are known to hold for the object.
    fn is_open(&mut self, query: &Query, object: ObjectId) -> Flow<bool> {
        let occasion = Occasion::new(query.read, &query.supplies, object);
        for guard in &self.matrix[query.read].guards {
            let reach = self.shadow.follow(object, &guard.condition.route);
            let is_orphan = self.shadow.is_alive(object) && reach.objects.iter().any(|one| !self.shadow.is_alive(*one));
            if is_orphan || reach.objects.is_empty() || self.holds(&guard.condition, &reach, occasion)? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
