//! Compares a row with its object, attribute by attribute, and learns what was not yet seen.

use crate::matrix::{Aggregate, AttributeId, Derivation, Way};
use crate::plan::ObjectId;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Row};
use crate::run::session::{Flow, Session, Stop};
use crate::run::shadow::{Datum, Grade, Slot};
use crate::run::tally::Check;
use crate::run::trial::Bypass;
use crate::value::Value;

/// One value that a row shows.
#[derive(Clone, Copy)]
pub(super) struct Cell<'r> {
    /// The row's own object, or a parent of it.
    pub object: ObjectId,
    pub attribute: AttributeId,
    pub seen: &'r Value,
    /// The object is embedded in another, or joined to it.
    pub is_nested: bool,
}

impl Session<'_> {
    pub(in crate::run::session) fn compare_row(
        &mut self,
        by: Way,
        layout: &Layout<'_>,
        object: ObjectId,
        row: &Row,
    ) -> Flow<()> {
        for position in 0..row.len() {
            if let Some(cell) = self.cell(layout, object, row, position) {
                self.compare(by, cell)?;
            }
        }
        Ok(())
    }

    /// How many of the row's cells the object is known not to have.
    pub(super) fn misfits(&self, by: Way, layout: &Layout<'_>, object: ObjectId, row: &Row) -> usize {
        let is_misfit = |cell: &Cell<'_>| {
            let declared = &self.matrix[cell.attribute];
            let is_compared = !declared.unchecked && declared.embeds.is_none() && !self.is_ignored(by, cell.attribute);
            is_compared && self.agrees(*cell) == Some(false)
        };
        (0..row.len()).filter_map(|position| self.cell(layout, object, row, position)).filter(is_misfit).count()
    }

    /// `None` if the row does not show it, or it speaks of a parent that is not there.
    fn cell<'r>(&self, layout: &Layout<'_>, mut object: ObjectId, row: &'r Row, position: usize) -> Option<Cell<'r>> {
        let Some(seen) = &row[position] else { return None };
        if position >= layout.own {
            object =
                self.shadow.holder(object, layout.route(position)).filter(|parent| self.shadow.is_alive(*parent))?;
        }
        let is_nested = layout.is_embedded || position >= layout.own;
        Some(Cell { object, attribute: layout.attributes[position], seen, is_nested })
    }

    fn is_ignored(&self, by: Way, attribute: AttributeId) -> bool {
        self.trial.is_bypassed(Bypass::Attribute(None, attribute))
            || self.trial.is_bypassed(Bypass::Attribute(by.read(), attribute))
    }

    /// `None` if the shadow has no value to compare.
    fn agrees(&self, Cell { object, attribute, seen, .. }: Cell<'_>) -> Option<bool> {
        if let Slot::OneOf { values, .. } = self.shadow.slot(object, attribute) {
            return Some(values.iter().any(|value| self.app.codec(attribute).same(value, seen)));
        }
        // SQL's sum of nothing is null.
        let is_sum = matches!(self.matrix[attribute].derivation, Some(Derivation { aggregate: Aggregate::Sum(_), .. }));
        self.shadow.holds(object, attribute, if is_sum && seen.is_null() { &Value::Int(0) } else { seen })
    }

    pub(super) fn compare(&mut self, by: Way, cell: Cell<'_>) -> Flow<()> {
        let Cell { object, attribute, seen, .. } = cell;
        let declared = &self.matrix[attribute];
        if self.is_ignored(by, attribute) {
            return Ok(());
        }
        if declared.unchecked {
            self.driver.monitor.lock().keep_secret(seen);
            self.shadow.learn(object, attribute, Datum::learned(seen, by.read()));
            return Ok(());
        }
        if let Some(embedding) = &declared.embeds
            && (declared.reference.is_none() || seen.has_fields())
        {
            return self.compare_embedded(by, cell, embedding);
        }
        match self.agrees(cell) {
            Some(true) => {
                self.confirm(by, cell);
                Ok(())
            }
            Some(false) => Err(self.mismatch(cell).into()),
            None => {
                self.tally.learned.insert(attribute);
                self.shadow.learn(object, attribute, Datum::learned(seen, by.read()));
                self.check_distinct(object)
            }
        }
    }

    /// Takes note of a value that was as expected, or was one of several that were.
    fn confirm(&mut self, by: Way, Cell { object, attribute, seen, .. }: Cell<'_>) {
        if let Slot::OneOf { settles, .. } = self.shadow.slot(object, attribute) {
            self.clears.extend(settles.map(|field| (field, seen.is_null())));
            self.shadow.learn(object, attribute, Datum::stated(seen.clone()));
            return;
        }
        if let Some(writer) = self.shadow.writer(object, attribute) {
            self.tally.checked(Check { writer, attribute, reader: by });
        }
        self.tally.comparisons += 1;
        self.shadow.respell(object, attribute, seen);
    }

    fn mismatch(&self, Cell { object, attribute, seen, .. }: Cell<'_>) -> Fault {
        let (expected, teacher) = match (self.shadow.slot(object, attribute), self.shadow.value(object, attribute)) {
            (Slot::OneOf { values, .. }, _) => {
                (values.iter().map(Value::to_string).collect::<Vec<_>>().join(" or "), None)
            }
            (_, Some(Datum { value, grade: Grade::Learned(teacher) })) => (value.to_string(), teacher),
            (_, datum) => (datum.map(|datum| datum.value.to_string()).unwrap_or_default(), None),
        };
        let is_left_out = *seen == Value::Skipped && !self.matrix[attribute].optional;
        let actual = if is_left_out { "no such field in the result".to_owned() } else { seen.to_string() };
        Fault::new(Kind::Mismatch(teacher)).at(object, Some(attribute)).expected(expected).actual(actual)
    }

    /// A key or a unique value that the application chose must be the object's own.
    pub(in crate::run::session) fn check_distinct(&self, object: ObjectId) -> Flow<()> {
        if self.shadow.inherits_orphans(object) == Some(true) {
            return Err(Stop::Undefined);
        }
        let shared = self.shadow.shared_identifier(object);
        let Some(&attribute) = shared.and_then(|identifier| identifier.attributes.last()) else { return Ok(()) };
        let value = self.shadow.value(object, attribute).map_or(Value::Null, |datum| datum.value);
        let fault = Fault::new(Kind::Duplicate).at(object, Some(attribute));
        Err(fault.expected("a value that no other object has").actual(value).into())
    }
}
