//! Rows that were there before the case began. They are learned at its start, and must stay.
//!
//! Which filters a case will use is known only as it runs. So when a filtered read shows more than the case's own
//! objects, the case starts again and asks that very question first.

mod objects;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::guards::Occasion;
use super::query::{Query, Subject};
use super::{Flow, Mask, Session, Stop};
use crate::matrix::{AttributeId, EntityId, Hop, ReadForm, ReadId};
use crate::plan::{ObjectId, Step};
use crate::registry::{Application, Supplies};
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Row, Shown};
use crate::value::Value;

/// A read with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::run) struct Question {
    pub read: ReadId,
    pub currents: Vec<Value>,
}

/// What a question's answer was before the case had any object of the entity.
struct Baseline {
    question: Question,
    rows: Vec<Row>,
    count: RangeInclusive<usize>,
}

#[derive(Default)]
pub(super) struct Seeds {
    baselines: Vec<Baseline>,
    /// Questions that wait for their read's guard to hold.
    pending: Vec<Question>,
    /// Entities whose seed rows a change has influenced, so that only their keys must stay.
    unsettled: BTreeSet<EntityId>,
    /// A seed row is the parent of an object of the case.
    pub are_adopted: bool,
}

impl Seeds {
    pub fn found(&self) -> Vec<Question> {
        self.baselines.iter().filter(|one| *one.count.end() > 0).map(|one| one.question.clone()).collect()
    }

    pub fn unsettle(&mut self, entity: EntityId) {
        self.unsettled.insert(entity);
    }

    /// Whether a seed row is known to have this value.
    pub fn hold(&self, app: &Application, attribute: AttributeId, value: &Value) -> bool {
        self.baselines.iter().filter(|one| !one.rows.is_empty()).any(|baseline| {
            let layout = Layout::of_read(app, baseline.question.read);
            baseline
                .rows
                .iter()
                .filter_map(|row| layout.cell(row, attribute))
                .any(|cell| app.codec(attribute).same(cell, value))
        })
    }

    fn baseline(&self, query: &Query) -> Option<&Baseline> {
        self.baselines
            .iter()
            .find(|one| one.question.read == query.read && one.question.currents == query.supplies.currents)
    }
}

impl Session<'_> {
    /// Before the first change: the unfiltered reads that the case uses, the known questions, and the singletons.
    pub(super) fn look_around(&mut self) -> Flow<()> {
        let (matrix, script) = (self.matrix, self.script);
        let reads = script.steps.iter().filter_map(|step| if let Step::Read(read) = step { Some(read) } else { None });
        let used: BTreeSet<_> = reads.clone().map(|step| step.read).collect();
        let singletons: BTreeSet<_> =
            reads.map(|step| step.object).filter(|one| matrix[one.entity].singleton).collect();
        let unfiltered = used
            .iter()
            .filter(|read| self.app.binding(**read).currents.is_empty() && !matrix[matrix[**read].entity].singleton);
        let unfiltered =
            unfiltered.filter(|_| script.is_eager).map(|read| Question { read: *read, currents: Vec::new() });
        self.seeds.pending.extend(unfiltered.filter(|question| !script.questions.contains(question)));
        self.seeds.pending.extend(script.questions.iter().cloned());
        self.ask_pending()?;
        for singleton in singletons.into_iter().filter(|_| script.is_eager) {
            if let Some(best) = matrix.best_read(singleton.entity) {
                self.read(best, Subject::present(singleton))?;
            }
        }
        Ok(())
    }

    pub(super) fn ask_pending(&mut self) -> Flow<()> {
        for question in std::mem::take(&mut self.seeds.pending) {
            let entity = self.matrix[question.read].entity;
            if self.is_masked(Mask::Function(question.read.into()))
                || self.shadow.all(entity).any(|one| !self.shadow.predates(one))
            {
                continue;
            }
            match self.ask(&question)? {
                Some(baseline) => self.seeds.baselines.push(baseline),
                None => self.seeds.pending.push(question),
            }
        }
        Ok(())
    }

    /// `None` if the read's guards are not known to hold, as those on an object cannot be without one.
    fn ask(&mut self, question: &Question) -> Flow<Option<Baseline>> {
        let (read, way) = (&self.matrix[question.read], question.read.into());
        let supplies = Supplies { currents: question.currents.clone(), formulas: self.given(way), inputs: Vec::new() };
        let nobody = ObjectId { entity: read.entity, number: 0 };
        for guard in &read.guards {
            let (reach, occasion) = (
                self.shadow.follow(nobody, &guard.condition.route),
                Occasion { way, supplies: &supplies, own: nobody, draft: None },
            );
            if !matches!(guard.condition.route[..], [Hop::Every(_)])
                || self.holds(&guard.condition, &reach, occasion)? != Some(true)
            {
                return Ok(None);
            }
        }
        let Some((shown, _)) = self.observe(question.read, &supplies, false)? else { return Ok(None) };
        let (rows, count) = match shown {
            Shown::Count(count) => (Vec::new(), Some(count..=count)),
            Shown::Any(any) => (Vec::new(), Some(if any { 1..=usize::MAX } else { 0..=0 })),
            Shown::List(rows) => (rows, None),
            Shown::Single(row) => (Vec::from_iter(row), None),
            Shown::Blank(_) => (Vec::new(), None),
        };
        Ok(Some(Baseline { question: question.clone(), count: count.unwrap_or(rows.len()..=rows.len()), rows }))
    }

    /// Whether an influence may have moved seed rows into or out of the answer.
    fn may_drift(&self, query: &Query) -> bool {
        let read = &self.matrix[query.read];
        let has_seeds = self
            .seeds
            .baselines
            .iter()
            .any(|one| self.matrix[one.question.read].entity == read.entity && *one.count.end() > 0);
        has_seeds
            && !query.is_private
            && self.seeds.unsettled.contains(&read.entity)
            && (!read.lookups.is_empty() || !read.only.is_empty())
    }

    /// Checks that the seed rows are still there, and takes them out.
    pub(super) fn without_seeds(
        &self,
        query: &Query,
        layout: &Layout<'_>,
        mut rows: Vec<Row>,
        is_single: bool,
    ) -> Flow<Vec<Row>> {
        let Some(baseline) = self.seeds.baseline(query) else { return Ok(rows) };
        let is_settled = !self.seeds.unsettled.contains(&layout.entity);
        let is_compared = |id: AttributeId| {
            !self.matrix[id].unchecked && (self.matrix[id].key || (is_settled && self.matrix[id].embeds.is_none()))
        };
        let same = |seed: &Row, row: &Row| {
            let mut cells = layout.attributes.iter().zip(seed.iter().zip(row)).filter(|(id, _)| is_compared(**id));
            cells.all(|(id, (ours, theirs))| {
                ours.as_ref().zip(theirs.as_ref()).is_none_or(|(a, b)| self.app.codec(*id).same(a, b))
            })
        };
        let adopted: Vec<_> =
            self.shadow.living(layout.entity).into_iter().filter(|one| self.shadow.predates(*one)).collect();
        // Seed rows mostly keep their order, so from the back each is found at once.
        for seed in
            baseline.rows.iter().rev().filter(|seed| !adopted.iter().any(|one| self.has_key(layout, *one, seed)))
        {
            let is_keyless_and_changed = !is_settled && layout.key(seed).is_none();
            match rows.iter().rposition(|row| !is_keyless_and_changed && same(seed, row)) {
                Some(index) => _ = rows.remove(index),
                None if is_single || is_keyless_and_changed || self.may_drift(query) => {}
                None => {
                    let now = rows.iter().find(|row| layout.key(seed).is_some() && layout.key(row) == layout.key(seed));
                    let actual = now.map_or("no such row".to_owned(), |row| layout.describe(row).to_string());
                    return Err(Fault::new(Kind::SeedChanged).expected(layout.describe(seed)).actual(actual).into());
                }
            }
        }
        Ok(rows)
    }

    /// Whether rows that are no object of the case can be seed rows.
    pub(super) fn excuse_as_seeds(&mut self, query: &Query, layout: &Layout<'_>, rows: &[Row]) -> Flow<bool> {
        let is_ours = |row: &Row| self.shadow.all(layout.entity).any(|object| self.has_key(layout, object, row));
        if rows.is_empty() || query.is_private || rows.iter().any(is_ours) {
            return Ok(false);
        }
        let Some(baseline) = self.seeds.baseline(query) else {
            return self.first_sight(query, rows.to_vec(), rows.len()).map(|()| true);
        };
        let is_unsettled = self.seeds.unsettled.contains(&layout.entity)
            && layout.key(&rows[0]).is_none()
            && rows.len() <= baseline.rows.len();
        let shows_any_one =
            self.matrix[query.read].form == ReadForm::Row && !baseline.rows.is_empty() && !query.identifies;
        Ok(is_unsettled || shows_any_one || self.may_drift(query))
    }

    /// How many seed rows a count includes. `surplus` is what the case's own objects do not account for.
    pub(super) fn seeds_counted(&mut self, query: &Query, surplus: usize) -> Flow<RangeInclusive<usize>> {
        match self.seeds.baseline(query) {
            _ if self.may_drift(query) => Ok(0..=usize::MAX),
            Some(baseline) => Ok(baseline.count.clone()),
            None if surplus == 0 || query.is_private => Ok(0..=0),
            None => self.first_sight(query, Vec::new(), surplus).map(|()| surplus..=surplus),
        }
    }

    /// Starts the case again to ask first; or, where that cannot be done, takes what is there now for seed rows.
    fn first_sight(&mut self, query: &Query, rows: Vec<Row>, count: usize) -> Flow<()> {
        let question = query.question();
        if self.script.may_restart && !self.script.questions.contains(&question) {
            return Err(Stop::Ask(question));
        }
        self.seeds.baselines.push(Baseline { question, rows, count: count..=count });
        Ok(())
    }
}
