//! Learns the seed rows, by reads that are made before the case has objects of its own.

use super::Baseline;
use crate::light::Set;
use crate::matrix::Hop;
use crate::plan::{ObjectId, Step};
use crate::registry::Supplies;
use crate::run::rows::Shown;
use crate::run::session::expressions::Occasion;
use crate::run::session::read::Subject;
use crate::run::session::{Flow, Session};
use crate::run::survey::Sighting;
use crate::run::trial::{Bypass, Question};

impl Session<'_> {
    /// Before the first change: the unfiltered reads that the case uses, the known questions, and the singletons.
    pub(in crate::run::session) fn look_around(&mut self) -> Flow<()> {
        let (matrix, trial) = (self.matrix, self.trial);
        let (mut unfiltered, mut singletons) = (Set::new(), Set::new());
        for step in trial.steps.iter().filter(|_| trial.is_eager) {
            let Step::Read(step) = step else { continue };
            if matrix[step.object.entity].singleton {
                singletons.insert(step.object);
            }
            if self.app.binding(step.read).currents.is_empty() && !matrix[matrix[step.read].entity].singleton {
                unfiltered.insert(step.read);
            }
        }
        let unfiltered = unfiltered.into_iter().filter(|read| !trial.barren.contains(read)).map(Question::unfiltered);
        self.seeds.pending.extend(unfiltered.filter(|question| !trial.questions.contains(question)));
        self.seeds.pending.extend(trial.questions.iter().cloned());
        self.ask_pending()?;
        for singleton in singletons {
            if let Some(best) = matrix.best_read(singleton.entity) {
                self.read(best, Subject::present(singleton))?;
            }
        }
        Ok(())
    }

    /// What later cases can gain from this run's looks.
    pub(in crate::run::session) fn sighting(&self) -> Sighting {
        let mut sighting = Sighting::default();
        for baseline in &self.seeds.baselines {
            if baseline.has_seeds() {
                sighting.seeded.push(baseline.question.clone());
            } else if baseline.question.currents.is_empty() {
                sighting.empty.push(baseline.question.read);
            }
        }
        let own = self.shadow.population().into_iter().filter(|object| !self.shadow.predates(*object));
        sighting.left_behind.extend(own.map(|object| object.entity));
        sighting
    }

    /// Asks the questions whose guards hold by now, and drops those for which it is too late.
    pub(in crate::run::session) fn ask_pending(&mut self) -> Flow<()> {
        for question in std::mem::take(&mut self.seeds.pending) {
            let is_too_late =
                self.shadow.all(self.matrix[question.read].entity).iter().any(|one| !self.shadow.predates(*one));
            if is_too_late || self.trial.is_bypassed(Bypass::Function(question.read.into())) {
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
    pub(super) fn ask(&mut self, question: &Question) -> Flow<Option<Baseline>> {
        let read = &self.matrix[question.read];
        let supplies = Supplies { currents: question.currents.clone(), ..self.given(question.read) };
        let nobody = ObjectId { entity: read.entity, number: 0 };
        for condition in read.guards.iter().map(|guard| &guard.condition) {
            let is_on_a_singleton = matches!(condition.route[..], [Hop::Every(_)]);
            let (reach, occasion) =
                (self.shadow.follow(nobody, &condition.route), Occasion::new(question.read, &supplies, nobody));
            if !is_on_a_singleton || self.holds(condition, &reach, occasion)? != Some(true) {
                return Ok(None);
            }
        }
        let Some(sight) = self.observe(question.read, &supplies, false)? else { return Ok(None) };
        let question = question.clone();
        let rows = match sight.shown {
            Shown::Count(count) => return Ok(Some(Baseline { question, rows: Vec::new(), count })),
            Shown::List(rows) => rows,
            Shown::Single(row) => Vec::from_iter(row),
            Shown::Blank(_) => Vec::new(),
        };
        Ok(Some(Baseline { question, count: rows.len()..=rows.len(), rows }))
    }
}
