//! Compares a row with its object, attribute by attribute, and learns what was not yet seen.

use super::membership::Membership;
use super::{Flow, Mask, Session, Stop};
use crate::matrix::{Aggregate, AttributeId, Embedding, Hop, ReadId, Way};
use crate::plan::ObjectId;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Row};
use crate::run::shadow::{Datum, Grade, Life, Slot};
use crate::value::Value;

fn read_of(by: Way) -> Option<ReadId> {
    match by {
        Way::Read(read) => Some(read),
        Way::Change(_) => None,
    }
}

impl Session<'_> {
    pub(super) fn compare_row(&mut self, by: Way, layout: &Layout<'_>, object: ObjectId, row: &Row) -> Flow<()> {
        for (holder, attribute, seen) in self.cells(by, layout, object, row) {
            self.compare(by, holder, attribute, seen)?;
        }
        Ok(())
    }

    /// How many of the row's cells the object is known not to have.
    pub(super) fn misfits(&self, by: Way, layout: &Layout<'_>, object: ObjectId, row: &Row) -> usize {
        let is_compared = |attribute: AttributeId| {
            !self.matrix[attribute].unchecked
                && self.matrix[attribute].embeds.is_none()
                && !self.is_ignored(by, attribute)
        };
        let cells = self.cells(by, layout, object, row).into_iter();
        cells
            .filter(|(holder, attribute, seen)| {
                is_compared(*attribute) && self.agrees(*holder, *attribute, seen) == Some(false)
            })
            .count()
    }

    /// Each cell that the row shows, with the object that it speaks of: the row's own, or a parent.
    fn cells<'r>(
        &self,
        by: Way,
        layout: &Layout<'_>,
        object: ObjectId,
        row: &'r Row,
    ) -> Vec<(ObjectId, AttributeId, &'r Value)> {
        let joins = read_of(by).into_iter().flat_map(|read| &self.matrix[read].joins);
        let parents = joins.flat_map(|join| {
            let parent = self.shadow.follow(object, &join.route).objects.pop().filter(|one| self.shadow.is_alive(*one));
            std::iter::repeat_n(parent, join.shows.len())
        });
        let holders = std::iter::repeat_n(Some(object), layout.own).chain(parents);
        holders
            .zip(&layout.attributes)
            .zip(row)
            .filter_map(|((holder, id), cell)| Some((holder?, *id, cell.as_ref()?)))
            .collect()
    }

    fn is_ignored(&self, by: Way, attribute: AttributeId) -> bool {
        !self.script.masks.is_empty()
            && [None, read_of(by)].into_iter().any(|read| self.is_masked(Mask::Attribute(read, attribute)))
    }

    fn agrees(&self, object: ObjectId, attribute: AttributeId, seen: &Value) -> Option<bool> {
        let is_sum = self.matrix[attribute].derivation.iter().any(|one| matches!(one.aggregate, Aggregate::Sum(_)));
        match self.shadow.slot(object, attribute) {
            Slot::OneOf(values, _) => Some(values.iter().any(|value| self.app.codec(attribute).same(value, seen))),
            // SQL's sum of nothing is null.
            _ if is_sum && seen.is_null() => self.shadow.holds(object, attribute, &Value::Int(0)),
            _ => self.shadow.holds(object, attribute, seen),
        }
    }

    fn compare(&mut self, by: Way, object: ObjectId, attribute: AttributeId, seen: &Value) -> Flow<()> {
        let (declared, learned) =
            (&self.matrix[attribute], || Datum { value: seen.clone(), grade: Grade::Learned(read_of(by)) });
        if self.is_ignored(by, attribute) {
            return Ok(());
        }
        let is_bare_key = declared.reference.is_some() && seen.fields().next().is_none();
        if let Some(embedding) = declared.embeds.as_ref().filter(|_| !is_bare_key && !declared.unchecked) {
            self.compare_embedded(by, object, embedding, seen)?;
            let key = || self.app.codec(*self.matrix.key(embedding.entity).first()?).field_in(seen);
            return match declared.reference {
                Some(_) => key().map_or(Ok(()), |key| self.compare(by, object, attribute, key)),
                None => {
                    self.shadow.learn(object, attribute, learned());
                    Ok(())
                }
            };
        }
        if declared.unchecked {
            self.driver.monitor.lock().keep_secret(seen);
            self.shadow.learn(object, attribute, learned());
            return Ok(());
        }
        match (self.agrees(object, attribute, seen), self.shadow.slot(object, attribute)) {
            (Some(false), _) => Err(self.mismatch(object, attribute, seen).into()),
            (None, _) => {
                self.tally.learned.insert(attribute);
                self.shadow.learn(object, attribute, learned());
                self.check_distinct(object)
            }
            (Some(true), Slot::OneOf(_, patch)) => {
                self.clears.extend(patch.map(|patch| (patch, seen.is_null())));
                self.shadow.learn(object, attribute, Datum::stated(seen.clone()));
                Ok(())
            }
            (Some(true), _) => {
                let writer = self.shadow.get(object).and_then(|object| object.writers[attribute.index]);
                self.tally.checked.extend(writer.map(|writer| (attribute, writer, by)));
                self.tally.comparisons += 1;
                self.shadow.respell(object, attribute, seen);
                Ok(())
            }
        }
    }

    fn mismatch(&self, object: ObjectId, attribute: AttributeId, seen: &Value) -> Fault {
        let (expected, teacher) = match (self.shadow.slot(object, attribute), self.shadow.value(object, attribute)) {
            (Slot::OneOf(values, _), _) => (values.iter().map(Value::to_string).collect::<Vec<_>>().join(" or "), None),
            (_, Some(Datum { value, grade: Grade::Learned(teacher) })) => (value.to_string(), teacher),
            (_, datum) => (datum.map(|datum| datum.value.to_string()).unwrap_or_default(), None),
        };
        Fault::new(Kind::Mismatch(teacher)).at(object, Some(attribute)).expected(expected).actual(seen)
    }

    /// A key or a unique value that the application chose must be the object's own.
    pub(super) fn check_distinct(&self, object: ObjectId) -> Flow<()> {
        if self.shadow.inherits_orphans(object) == Some(true) {
            return Err(Stop::Undefined);
        }
        let identifiers = self.matrix.identifiers(object.entity).iter();
        let mut shared = identifiers.filter(|one| self.shadow.rival(object, one, |life| life == Life::Alive).is_some());
        let Some(&attribute) = shared.next().and_then(|identifier| identifier.attributes.last()) else { return Ok(()) };
        let value = self.shadow.value(object, attribute).map_or(Value::Null, |datum| datum.value);
        Err(Fault::new(Kind::Duplicate)
            .at(object, Some(attribute))
            .expected("a value that no other object has")
            .actual(value)
            .into())
    }

    /// Reading an attribute that embeds objects is a read of those, for the attributes that they show.
    fn compare_embedded(&mut self, by: Way, object: ObjectId, embedding: &Embedding, seen: &Value) -> Flow<()> {
        let reach = self.shadow.follow(object, &embedding.route);
        let is_open = !reach.is_complete || reach.objects.iter().any(|one| !self.shadow.is_alive(*one));
        let may_hold_seeds = self.shadow.predates(object) && !matches!(embedding.route[..], [Hop::Up(_), ..]);
        // An embedded object often leaves its own embedded ones unloaded.
        let is_nested = read_of(by).is_some_and(|read| self.matrix[read].entity != object.entity);
        if is_open || (is_nested && seen.is_blank()) {
            return Ok(());
        }
        let mut layout = Layout::of_entity(self.app, embedding.entity);
        let first = if let Value::Seq(items) = seen { items.first() } else { Some(seen) };
        if first.is_some_and(|item| item.fields().next().is_none()) {
            let lone = embedding.lone.or(self.matrix.key(embedding.entity).last().copied());
            layout = Layout::of_attributes(self.app, embedding.entity, Vec::from_iter(lone));
        }
        let rows = layout.rows(seen).map_err(|(cause, remedy)| Stop::from(Fault::untestable(by, cause, remedy)))?;
        let membership = |one| if reach.objects.contains(&one) { Membership::Must } else { Membership::MustNot(None) };
        let members: Vec<_> =
            self.shadow.living(embedding.entity).into_iter().map(|one| (one, membership(one))).collect();
        let mut rest = self.reconcile(by, &layout, rows, &members)?;
        if may_hold_seeds {
            rest.rows.clear();
        }
        self.tally.comparisons += 1;
        self.settle(by, &layout, rest)
    }
}
