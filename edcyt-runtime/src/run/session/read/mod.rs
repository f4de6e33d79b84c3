//! Makes one read, and judges its answer.

mod compare;
mod embedded;
mod learning;
mod matching;
mod membership;
mod query;
mod reconcile;

use std::ops::RangeInclusive;

pub(super) use query::{Query, Subject};

use super::{Flow, Session, Stop};
use crate::matrix::{Lookup, ReadId};
use crate::plan::{Level, ReadStep};
use crate::registry::Supplies;
use crate::registry::declared::Halt;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Row, Shown, Unobservable};
use crate::run::trial::Bypass;
use crate::value::Value;
use membership::{Member, Membership};

/// What a read answered.
pub(super) struct Sight {
    pub shown: Shown,
    /// An `Err` is absence, but says more in a message.
    error: Option<String>,
}

impl Session<'_> {
    pub(super) fn read_step(&mut self, step: &ReadStep) -> Flow<()> {
        self.read(step.read, Subject { moment: step.moment, ..Subject::present(step.object) })?;
        let filters = &self.app.binding(step.read).optional_filters;
        if filters.len() > 1 && self.trial.level == Level::Full {
            filters.iter().try_for_each(|filter| self.try_alone(step, *filter))?;
        }
        Ok(())
    }

    /// A filter that works hides one that is ignored, so each is also tried alone once there is a row to leave out.
    fn try_alone(&mut self, step: &ReadStep, filter: usize) -> Flow<()> {
        if self.tried_alone.contains(&(step.read, filter)) {
            return Ok(());
        }
        let subject = Subject { alone: Some(filter), ..Subject::present(step.object) };
        let Some(query) = self.query(step.read, subject)? else { return Ok(()) };
        let excluded = Membership::MustNot(Some(self.matrix[step.read].lookups[filter].attribute));
        if self.members(&query)?.iter().any(|member| member.membership == excluded) {
            self.tried_alone.insert((step.read, filter));
            self.read(step.read, subject)?;
        }
        Ok(())
    }

    /// Returns whether the read had to show the object, or `None` if it was skipped.
    pub(super) fn read(&mut self, id: ReadId, subject: Subject) -> Flow<Option<bool>> {
        if self.trial.is_bypassed(Bypass::Function(id.into())) {
            return Ok(None);
        }
        let Some(query) = self.query(id, subject)? else { return Ok(None) };
        let members = self.members(&query)?;
        let Some(Sight { shown, error }) = self.observe(id, &query.supplies, query.identifies)? else {
            return Ok(None);
        };
        match self.check(&query, &members, shown) {
            Ok(()) => Ok(Some(members.iter().any(|member| member.is_due() && member.object == subject.object))),
            Err(Stop::Fault(fault)) if fault.read.is_none() => {
                let object = fault.object.or((fault.kind == Kind::Miscount).then_some(subject.object));
                Err(Fault { read: Some(id), object, actual: error.or(fault.actual), ..*fault }.into())
            }
            Err(stop) => Err(stop),
        }
    }

    /// Calls a read, unless its arguments cannot hold an awkward value that the case has written.
    pub(super) fn observe(&mut self, id: ReadId, supplies: &Supplies, identifies: bool) -> Flow<Option<Sight>> {
        let call = match self.driver.prepare(id.into(), supplies) {
            Ok(call) => call,
            Err(_) if self.history.has_awkward_input() => return Ok(None),
            Err(cause) => {
                let remedy = "annotate an adapter that takes the attribute's own type";
                return Err(Fault::untestable(id, cause, remedy).into());
            }
        };
        let answer = self.driver.call(id.into(), call, supplies)?.answer;
        let error = match &answer {
            Err(Halt::Error(error)) => Some(error.clone()),
            _ => None,
        };
        match Layout::of_read(self.app, id).parse(self.matrix[id].form, identifies, answer) {
            Ok(shown) => Ok(Some(Sight { shown, error })),
            Err(Unobservable { cause, remedy }) => Err(Fault::untestable(id, cause, remedy).into()),
        }
    }

    fn check(&mut self, query: &Query, members: &[Member], shown: Shown) -> Flow<()> {
        self.tally.comparisons += 1;
        let (mut rows, is_single) = match shown {
            Shown::Count(count) => return self.check_count(query, members, count),
            Shown::List(rows) => (rows, false),
            Shown::Single(Some(row)) => (vec![row], true),
            Shown::Blank(row) if members.iter().any(Member::is_due) => (vec![row], true),
            Shown::Single(None) | Shown::Blank(_) => (Vec::new(), true),
        };
        let (by, layout, is_answered) = (query.read.into(), Layout::of_read(self.app, query.read), !rows.is_empty());
        // A look-up may fall back on a default, which looks like a seed row. It must not while our object is there.
        let must_be_ours = is_single
            && members.iter().any(Member::is_due)
            && (query.identifies || rows.iter().any(|row| self.is_not_what_was_asked(query, &layout, row)));
        if !must_be_ours {
            self.remove_seeds(query, &layout, &mut rows, is_single)?;
        }
        let mut rest = self.reconcile(by, &layout, rows, members)?;
        if !must_be_ours && self.excuse_as_seeds(query, &layout, &rest.rows)? {
            rest.rows.clear();
        }
        // A single row may be any one of the objects that match.
        if is_single && is_answered && rest.rows.is_empty() {
            rest.missing.clear();
        }
        self.settle(by, &layout, &rest)
    }

    /// Whether the row shows another value than the one that was looked up.
    fn is_not_what_was_asked(&self, query: &Query, layout: &Layout<'_>, row: &Row) -> bool {
        let read = &self.matrix[query.read];
        let differs = |(lookup, wanted): (&Lookup, &Option<Value>)| {
            let is_comparable = lookup.route.is_empty() && !self.matrix[lookup.attribute].unchecked;
            let pair = layout.cell(row, lookup.attribute).zip(wanted.as_ref()).filter(|_| is_comparable);
            pair.is_some_and(|(seen, wanted)| {
                !seen.has_fields() && !self.app.codec(lookup.attribute).same(seen, wanted)
            })
        };
        !read.search && read.lookups.iter().zip(&query.wanted).any(differs)
    }

    fn check_count(&mut self, query: &Query, members: &[Member], shown: RangeInclusive<usize>) -> Flow<()> {
        let ours = members.iter().filter(|member| query.identifies || !self.shadow.predates(member.object));
        let least = ours.clone().filter(|member| member.is_due()).count();
        let most = ours.filter(|member| member.is_welcome()).count();
        let seeds = self.seeds_counted(query, shown.start().saturating_sub(most))?;
        let (least, most) = (least.saturating_add(*seeds.start()), most.saturating_add(*seeds.end()));
        if *shown.end() >= least && *shown.start() <= most {
            return Ok(());
        }
        let expected = if least == most { least.to_string() } else { format!("at least {least}") };
        let actual = if shown.start() == shown.end() { shown.start().to_string() } else { "more than 0".to_owned() };
        Err(Fault::new(Kind::Miscount).expected(expected).actual(actual).into())
    }
}
