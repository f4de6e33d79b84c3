//! Makes one read, and judges its answer.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use super::membership::Membership;
use super::query::{Query, Subject};
use super::{Flow, Mask, Session, Stop};
use crate::matrix::{AttributeId, ReadId};
use crate::plan::{Level, ObjectId, ReadStep};
use crate::registry::Supplies;
use crate::registry::declared::Halt;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Shown};
use crate::run::shadow::Datum;

impl Session<'_> {
    pub(super) fn read_step(&mut self, step: &ReadStep) -> Flow<()> {
        self.read(step.read, Subject { moment: step.moment, ..Subject::present(step.object) })?;
        // A filter that works hides one that is ignored, so each is also tried alone once there is a row to leave out.
        let filters = &self.app.binding(step.read).optional_filters;
        for &index in filters.iter().filter(|_| filters.len() > 1 && self.script.level == Level::Full) {
            let subject = Subject { alone: Some(index), ..Subject::present(step.object) };
            if self.tried_alone.contains(&(step.read, index)) {
                continue;
            }
            let Some(query) = self.query(step.read, subject)? else { continue };
            let excluded = Membership::MustNot(Some(self.matrix[step.read].lookups[index].attribute));
            if self.members(&query)?.iter().any(|(_, membership)| *membership == excluded) {
                self.tried_alone.insert((step.read, index));
                self.read(step.read, subject)?;
            }
        }
        Ok(())
    }

    /// Returns whether the read was bound to show the object, or `None` if it was skipped.
    pub(super) fn read(&mut self, id: ReadId, subject: Subject) -> Flow<Option<bool>> {
        let object = subject.object;
        if self.is_masked(Mask::Function(id.into())) {
            return Ok(None);
        }
        let Some(query) = self.query(id, subject)? else { return Ok(None) };
        let members = self.members(&query)?;
        let Some((shown, error)) = self.observe(id, &query.supplies, query.identifies)? else { return Ok(None) };
        self.check(&query, &members, shown).map_err(|stop| match stop {
            Stop::Fault(fault) if fault.read.is_none() => {
                let object = fault.object.or((fault.kind == Kind::Miscount).then_some(object));
                Fault { read: Some(id), object, actual: error.or(fault.actual), ..*fault }.into()
            }
            other => other,
        })?;
        Ok(Some(members.contains(&(object, Membership::Must))))
    }

    /// Calls a read, unless its arguments cannot hold these values. An `Err` is absence, and also comes as text.
    pub(super) fn observe(
        &mut self,
        id: ReadId,
        supplies: &Supplies,
        identifies: bool,
    ) -> Flow<Option<(Shown, Option<String>)>> {
        let call = match self.driver.prepare(id.into(), supplies) {
            Ok(call) => call,
            Err(_) if self.history.iter().any(|past| past.bearing.awkward) => return Ok(None),
            Err(cause) => {
                return Err(
                    Fault::untestable(id, cause, "annotate an adapter that takes the attribute's own type").into()
                );
            }
        };
        let (answer, _) = self.driver.call(id.into(), call, &self.masked(id.into(), supplies))?;
        let error = match &answer {
            Err(Halt::Error(error)) => Some(error.clone()),
            _ => None,
        };
        let shown = Layout::of_read(self.app, id).parse(self.matrix[id].form, identifies, answer);
        Ok(Some((shown.map_err(|(cause, remedy)| Fault::untestable(id, cause, remedy))?, error)))
    }

    fn check(&mut self, query: &Query, members: &[(ObjectId, Membership)], shown: Shown) -> Flow<()> {
        self.tally.comparisons += 1;
        let is_expected = members.iter().any(|(_, membership)| *membership == Membership::Must);
        let (rows, is_single) = match shown {
            Shown::Count(count) => return self.check_count(query, members, count..=count),
            Shown::Any(any) => return self.check_count(query, members, if any { 1..=usize::MAX } else { 0..=0 }),
            Shown::List(rows) => (rows, false),
            Shown::Single(row) => (Vec::from_iter(row), true),
            Shown::Blank(row) => (Vec::from_iter(is_expected.then_some(row)), true),
        };
        let (layout, is_answered) = (Layout::of_read(self.app, query.read), !rows.is_empty());
        let rows = self.without_seeds(query, &layout, rows, is_single)?;
        let mut rest = self.reconcile(query.read.into(), &layout, rows, members)?;
        if self.excuse_as_seeds(query, &layout, &rest.rows)? {
            rest.rows.clear();
        }
        // A single row may be any one of the objects that match.
        if is_single && is_answered && rest.rows.is_empty() {
            rest.missing.clear();
        }
        self.settle(query.read.into(), &layout, rest)
    }

    fn check_count(
        &mut self,
        query: &Query,
        members: &[(ObjectId, Membership)],
        shown: RangeInclusive<usize>,
    ) -> Flow<()> {
        let ours = members.iter().filter(|(object, _)| !self.shadow.predates(*object) || query.identifies);
        let least = ours.clone().filter(|(_, membership)| *membership == Membership::Must).count();
        let most = ours.filter(|(_, membership)| !matches!(membership, Membership::MustNot(_))).count();
        let seeds = self.seeds_counted(query, shown.start().saturating_sub(most))?;
        let (least, most) = (least.saturating_add(*seeds.start()), most.saturating_add(*seeds.end()));
        if *shown.end() >= least && *shown.start() <= most {
            return Ok(());
        }
        let expected = if least == most { least.to_string() } else { format!("at least {least}") };
        let actual = if shown.start() == shown.end() { shown.start().to_string() } else { "more than 0".to_owned() };
        Err(Fault::new(Kind::Miscount).expected(expected).actual(actual).into())
    }

    /// An attribute's value. One that is not yet seen is first learned, from the best read that can show it.
    pub(super) fn known(&mut self, object: ObjectId, attribute: AttributeId) -> Flow<Option<Datum>> {
        let (matrix, mut value) = (self.matrix, self.shadow.value(object, attribute));
        if value.is_some() || self.is_learning || !self.shadow.is_alive(object) {
            return Ok(value);
        }
        let tells = |read: &&ReadId| matrix[**read].shows.contains(&attribute) && !matrix[**read].looks_up(attribute);
        let mut reads: Vec<_> = matrix.reads_of(object.entity).iter().filter(tells).copied().collect();
        reads.sort_by_key(|read| Reverse(matrix.merit(*read)));
        self.is_learning = true;
        let learned = reads.into_iter().try_for_each(|read| {
            if value.is_none() && self.read(read, Subject::present(object))?.is_some() {
                value = self.shadow.value(object, attribute);
            }
            Ok(())
        });
        self.is_learning = false;
        learned.map(|()| value)
    }
}
