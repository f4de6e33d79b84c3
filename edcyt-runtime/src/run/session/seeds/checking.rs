//! Tells the seed rows in an answer from the case's own, and checks that they have stayed.

use std::ops::RangeInclusive;

use super::Baseline;
use crate::matrix::ReadForm;
use crate::run::fault::{Fault, Kind};
use crate::run::rows::{Layout, Row};
use crate::run::session::read::Query;
use crate::run::session::{Flow, Session, Stop};
use crate::run::trial::Question;

impl Session<'_> {
    fn baseline(&self, query: &Query) -> Option<&Baseline> {
        self.seeds.baseline(query.read, &query.supplies.currents)
    }

    /// Whether an influence may have moved seed rows into or out of the answer.
    fn may_drift(&self, query: &Query) -> bool {
        let read = &self.matrix[query.read];
        let has_seeds = |one: &Baseline| one.has_seeds() && self.matrix[one.question.read].entity == read.entity;
        !query.is_private
            && (!read.lookups.is_empty() || !read.only.is_empty())
            && self.seeds.unsettled.contains(&read.entity)
            && self.seeds.baselines.iter().any(has_seeds)
    }

    /// Checks that the seed rows are still there, and takes them out.
    pub(in crate::run::session) fn remove_seeds(
        &self,
        query: &Query,
        layout: &Layout<'_>,
        rows: &mut Vec<Row>,
        is_single: bool,
    ) -> Flow<()> {
        let Some(baseline) = self.baseline(query).filter(|baseline| baseline.has_seeds()) else { return Ok(()) };
        let is_settled = !self.seeds.unsettled.contains(&layout.entity);
        let mut adopted = self.shadow.living(layout.entity);
        adopted.retain(|object| self.shadow.predates(*object));
        // Seed rows mostly keep their order, so from the back each is found at once.
        for seed in baseline.rows.iter().rev() {
            let key = layout.key(seed);
            let is_unrecognisable = !is_settled && key.is_none();
            if is_unrecognisable || self.keyed(&adopted, layout, seed).is_some() {
                continue;
            }
            match rows.iter().rposition(|row| self.is_same_seed(layout, seed, row, is_settled)) {
                Some(index) => _ = rows.remove(index),
                None if is_single || self.may_drift(query) => {}
                None => {
                    let now = rows.iter().find(|row| key.is_some() && layout.key(row) == key);
                    let actual = now.map_or("no such row".to_owned(), |row| layout.describe(row).to_string());
                    return Err(Fault::new(Kind::SeedChanged).expected(layout.describe(seed)).actual(actual).into());
                }
            }
        }
        Ok(())
    }

    /// Unless the seed rows are settled, only their keys count.
    fn is_same_seed(&self, layout: &Layout<'_>, seed: &Row, row: &Row, is_settled: bool) -> bool {
        layout.attributes.iter().zip(seed.iter().zip(row)).all(|(&attribute, cells)| {
            let declared = &self.matrix[attribute];
            let is_compared = !declared.unchecked && (declared.key || (is_settled && declared.embeds.is_none()));
            match cells {
                (Some(before), Some(now)) if is_compared => self.app.codec(attribute).same(before, now),
                _ => true,
            }
        })
    }

    /// Whether rows that are no living object of the case can be seed rows.
    pub(in crate::run::session) fn excuse_as_seeds(
        &mut self,
        query: &Query,
        layout: &Layout<'_>,
        rows: &[Row],
    ) -> Flow<bool> {
        if rows.is_empty() || query.is_private {
            return Ok(false);
        }
        let ours = self.shadow.all(layout.entity);
        if rows.iter().any(|row| self.keyed(&ours, layout, row).is_some()) {
            return Ok(false);
        }
        let Some(baseline) = self.baseline(query) else {
            self.first_sight(query, rows.to_vec(), rows.len())?;
            return Ok(true);
        };
        let are_unrecognisable = self.seeds.unsettled.contains(&layout.entity)
            && layout.key(&rows[0]).is_none()
            && rows.len() <= baseline.rows.len();
        let shows_any_one =
            self.matrix[query.read].form == ReadForm::Row && !baseline.rows.is_empty() && !query.identifies;
        Ok(are_unrecognisable || shows_any_one || self.may_drift(query))
    }

    /// How many seed rows a count includes. `surplus` is what the case's own objects do not account for.
    pub(in crate::run::session) fn seeds_counted(
        &mut self,
        query: &Query,
        surplus: usize,
    ) -> Flow<RangeInclusive<usize>> {
        match self.baseline(query) {
            _ if self.may_drift(query) => Ok(0..=usize::MAX),
            Some(baseline) => Ok(baseline.count.clone()),
            None if surplus == 0 || query.is_private => Ok(0..=0),
            None => self.first_sight(query, Vec::new(), surplus).map(|()| surplus..=surplus),
        }
    }

    /// Starts the case again to ask first; or, where that cannot be done, takes what is there now for seed rows.
    fn first_sight(&mut self, query: &Query, rows: Vec<Row>, count: usize) -> Flow<()> {
        let question = Question { read: query.read, currents: query.supplies.currents.clone() };
        if self.trial.may_restart && !self.trial.questions.contains(&question) {
            return Err(Stop::Ask(question));
        }
        self.seeds.baselines.push(Baseline { question, rows, count: count..=count });
        Ok(())
    }
}
