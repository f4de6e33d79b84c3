//! What a read asks for.

use super::guards::Occasion;
use super::seeds::Question;
use super::{Flow, Session};
use crate::matrix::{AttributeId, Hop, Identifier, ReadId, Way};
use crate::plan::{Moment, ObjectId};
use crate::registry::{Current, Supplies};
use crate::run::fault::Fault;
use crate::run::shadow::Datum;
use crate::value::Value;

pub(super) struct Query {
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
pub(super) struct Subject {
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

impl Query {
    pub fn question(&self) -> Question {
        Question { read: self.read, currents: self.supplies.currents.clone() }
    }
}

impl Session<'_> {
    /// The query for an object's values. `None` if it has none to look up, or a guard is not known to hold.
    pub(super) fn query(&mut self, id: ReadId, Subject { object, moment, alone }: Subject) -> Flow<Option<Query>> {
        let (matrix, read) = (self.matrix, &self.matrix[id]);
        let is_other = moment == Moment::Former || self.shadow.is_succeeded(object);
        let is_unknown = self.shadow.get(object).is_none();
        let is_unanswerable =
            if read.guards.is_empty() { is_unknown && !read.lookups.is_empty() } else { is_unknown || is_other };
        if is_unanswerable {
            return Ok(None);
        }
        let supplies = Supplies { formulas: self.given(id.into()), ..Supplies::default() };
        let is_identified = |one: &Identifier| one.attributes.iter().all(|part| read.looks_up(*part));
        let identifies = matrix[read.entity].singleton
            || (!read.search && matrix.identifiers(read.entity).iter().any(is_identified));
        let mut query =
            Query { read: id, supplies, wanted: Vec::new(), is_private: matrix[read.entity].singleton, identifies };
        query.identifies &= alone.is_none();
        for (index, lookup) in read.lookups.iter().enumerate() {
            if alone.is_some_and(|kept| kept != index) && self.app.binding(id).optional_filters.contains(&index) {
                query.wanted.push(None);
                continue;
            }
            let Some(holder) = self.shadow.follow(object, &lookup.route).objects.pop() else { return Ok(None) };
            let wanted = self.looked_up(holder, lookup.attribute, moment)?;
            let is_unfit = |wanted: &Datum| wanted.value.is_null() || (read.search && wanted.is_awkward());
            let Some(wanted) = wanted.filter(|wanted| !is_unfit(wanted)) else {
                return Ok(None);
            };
            let parent = matrix[lookup.attribute]
                .reference
                .as_ref()
                .map(|_| self.shadow.follow(holder, &[Hop::Up(lookup.attribute)]));
            let named = parent
                .map_or((matrix.key(holder.entity) == [lookup.attribute]).then_some(holder), |mut reach| {
                    reach.objects.pop()
                });
            // Whether a deleted parent still leads to the children that it left behind is open.
            if named.is_some_and(|named| {
                !self.shadow.is_alive(named) && named != object && !self.shadow.children(named).is_empty()
            }) {
                return Ok(None);
            }
            query.is_private |= named.is_some_and(|named| !self.shadow.predates(named));
            query.wanted.push(Some(wanted.value));
        }
        for current in &self.app.binding(id).currents {
            let looked_up = read
                .lookups
                .iter()
                .position(|one| (&one.route, one.attribute) == (&current.holder.route, current.attribute));
            let value = match (looked_up, self.shadow.follow(object, &current.holder.route).objects.pop()) {
                (Some(index), _) => Some(query.wanted[index].clone().unwrap_or(Value::Null)),
                (None, Some(holder)) => self
                    .shadow
                    .last_seen(holder, current.attribute)
                    .map(|datum| datum.value)
                    .or(current.stand_in.clone()),
                (None, None) => None,
            };
            let Some(value) = value else { return Ok(None) };
            query.supplies.currents.push(value);
        }
        for guard in &read.guards {
            let reach = self.shadow.follow(object, &guard.condition.route);
            let occasion = Occasion { way: id.into(), supplies: &query.supplies, own: object, draft: None };
            let is_orphan = self.shadow.is_alive(object) && reach.objects.iter().any(|one| !self.shadow.is_alive(*one));
            if is_orphan || reach.objects.is_empty() || self.holds(&guard.condition, &reach, occasion)? != Some(true) {
                return Ok(None);
            }
        }
        Ok(Some(query))
    }

    pub(super) fn looked_up(
        &mut self,
        holder: ObjectId,
        attribute: AttributeId,
        moment: Moment,
    ) -> Flow<Option<Datum>> {
        Ok(match (self.shadow.get(holder).and_then(|object| object.secrets.get(&attribute)), moment) {
            (Some(secret), Moment::Present) => Some(Datum::stated(secret.clone())),
            (Some(_), Moment::Former) => None,
            (None, Moment::Present) => self.known(holder, attribute)?,
            (None, Moment::Former) => self.shadow.former(holder, attribute),
        })
    }

    /// What an argument gets of an existing object. `None` if the object has no such value now.
    pub(super) fn current(&mut self, way: Way, holder: ObjectId, current: &Current) -> Flow<Option<Value>> {
        let declared = &self.matrix[current.attribute];
        if let Some(datum) =
            self.known(holder, current.attribute)?.or_else(|| self.shadow.last_seen(holder, current.attribute))
        {
            return Ok(Some(if datum.value.is_null() && !declared.optional {
                current.stand_in.as_ref().map_or(Value::Null, blank)
            } else {
                datum.value
            }));
        }
        let can_be_seen = self
            .matrix
            .reads_of(holder.entity)
            .iter()
            .any(|read| self.matrix[*read].shows.contains(&current.attribute));
        match &current.stand_in {
            _ if declared.key || (can_be_seen && self.shadow.is_alive(holder) && !declared.unchecked) => Ok(None),
            // What no read shows, no wrong value can spoil.
            Some(_) if declared.optional && declared.reference.is_some() => Ok(Some(Value::Null)),
            Some(value) => Ok(Some(value.clone())),
            None => {
                let cause =
                    format!("it takes the current `{}`, which no read shows", self.matrix.qualified(current.attribute));
                Err(Fault::untestable(way, cause, "annotate a read that shows it, or give it with `args(…)`").into())
            }
        }
    }
}

/// The empty value of the same kind, for a field that serde skipped.
fn blank(like: &Value) -> Value {
    match like {
        Value::Bool(_) => Value::Bool(false),
        Value::Int(_) | Value::Float(_) => Value::Int(0),
        Value::Text(_) => Value::text(""),
        Value::Map(_) => Value::Map(Vec::new()),
        _ => Value::Seq(Vec::new()),
    }
}
