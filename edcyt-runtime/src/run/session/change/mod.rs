//! Makes one change: chooses its values, decides what it should do, calls it, and brings the shadow up to date.

mod arguments;
mod excuses;
mod fresh;
mod inputs;
mod keys;
mod result;
mod ruling;
mod writes;

use super::supplied::Supplied;
use super::{Flow, Session};
use crate::matrix::{Effect, Hop, Source};
use crate::plan::{ChangeStep, Choice, ObjectId, Role, Step};
use crate::registry::Supplies;
use crate::registry::declared::{Answer, Halt};
use crate::run::fault::{Fault, Kind};
use crate::run::shadow::{Life, Write};
use crate::run::trial::Mask;
use crate::value::Value;
use fresh::Size;
use ruling::Ruling;

/// A call whose values are chosen.
struct Intent<'s> {
    step: &'s ChangeStep,
    /// One for each of the change's inputs.
    supplied: Vec<Supplied>,
    supplies: Supplies,
}

impl Intent<'_> {
    fn is_awkward(&self) -> bool {
        self.supplied.iter().any(Supplied::is_awkward)
    }

    /// The objects whose keys the inputs hold.
    fn parents(&self) -> impl Iterator<Item = ObjectId> {
        self.supplied.iter().filter_map(Supplied::parent)
    }
}

/// What came of trying a step.
#[derive(PartialEq, Eq)]
enum Attempt {
    Skipped,
    AsPlanned,
    /// Nothing forbade the call, but it had an excuse to refuse.
    Declined,
}

impl Session<'_> {
    pub(super) fn change(&mut self, step: &ChangeStep) -> Flow<()> {
        if !self.has_targets(step) || self.trial.is_masked(Mask::Function(step.change.into())) {
            return Ok(());
        }
        self.ask_pending()?;
        self.learn_before(step)?;
        let change = &self.matrix[step.change];
        // A call that must be refused is given what is least likely to be refused for another reason.
        let size = if change.may_refuse && step.role == Role::Refusal { Size::Frugal } else { Size::Any };
        if self.attempt(step, size)? == Attempt::Declined
            && change.may_refuse
            && !self.tally.succeeded.contains(&step.change)
            && step
                .choices
                .iter()
                .zip(&change.inputs)
                .any(|(one, input)| *one == Choice::Fresh && input.options.is_empty())
        {
            self.attempt(step, Size::Frugal)?;
        }
        Ok(())
    }

    /// What is to be created is not there, and the other targets are the case's own objects, or singletons.
    fn has_targets(&self, step: &ChangeStep) -> bool {
        self.matrix[step.change].targets.iter().zip(&step.objects).all(|(target, &object)| match target.effect {
            Effect::Create => !self.shadow.is_alive(object),
            Effect::Update | Effect::Delete => {
                self.shadow.has(object) && (self.matrix[object.entity].singleton || !self.shadow.predates(object))
            }
        })
    }

    /// The step's objects to which the change does this.
    fn targets(&self, step: &ChangeStep, effect: Effect) -> Vec<ObjectId> {
        let mut objects = Vec::new();
        for (target, &object) in self.matrix[step.change].targets.iter().zip(&step.objects) {
            if target.effect == effect {
                objects.push(object);
            }
        }
        objects
    }

    /// Learns what decides which objects the call reaches, and what it could otherwise alter unnoticed.
    fn learn_before(&mut self, step: &ChangeStep) -> Flow<()> {
        let (matrix, change) = (self.matrix, &self.matrix[step.change]);
        let follows_references = !change.influences.is_empty()
            || change.guards.iter().any(|guard| !guard.condition.route.is_empty())
            || change.has(Effect::Delete);
        if follows_references {
            for object in self.shadow.population() {
                for &(reference, _) in matrix.atlas().parents(object.entity) {
                    self.learn(object, reference)?;
                }
            }
        }
        for (target, &object) in change.targets.iter().zip(&step.objects) {
            for parts in matrix.identifiers(target.entity).iter().map(|identifier| &identifier.attributes) {
                if parts.len() > 1 && parts.iter().any(|part| target.source(*part).is_some()) {
                    for &part in parts {
                        self.shadow.living(target.entity).into_iter().try_for_each(|rival| self.learn(rival, part))?;
                    }
                }
            }
            // A constant that is there already makes the call a repeat.
            for assignment in &target.assignments {
                if let Source::Constant(_) = assignment.source {
                    self.learn(object, assignment.attribute)?;
                }
            }
        }
        Ok(())
    }

    fn attempt(&mut self, step: &ChangeStep, size: Size) -> Flow<Attempt> {
        let Some((intent, call)) = self.prepare(step, size)? else { return Ok(Attempt::Skipped) };
        let mut expectation = self.expect(&intent)?;
        let must_refuse = step.role == Role::Refusal;
        let planned = if must_refuse { Ruling::Forbidden } else { Ruling::Allowed };
        if self.rule_on(&intent, &self.draft(step, &expectation.writes))? != planned {
            return Ok(Attempt::Skipped);
        }
        self.remember(&intent);
        let reply = self.driver.call(step.change.into(), call, &intent.supplies)?;
        self.shadow.tick();
        self.correct(&mut expectation, &reply.given);
        let (writes, answer) = (expectation.writes, reply.answer);
        let refusal = refusal(&answer).or_else(|| self.answered_twin(&intent, &answer).then(String::new));
        let attempt = match refusal {
            _ if must_refuse => {
                self.refused(step, writes, &answer);
                Attempt::AsPlanned
            }
            Some(_) if self.may_refuse(&intent, &writes) => {
                self.refused(step, writes, &answer);
                Attempt::Declined
            }
            Some(refusal) => {
                return Err(Fault::by(step.change, Kind::Refused).expected("success").actual(refusal).into());
            }
            None => {
                self.succeeded(step, writes);
                answer.iter().try_for_each(|observed| self.check_result(step, observed))?;
                Attempt::AsPlanned
            }
        };
        self.check_invariants()?;
        Ok(attempt)
    }

    /// Records the call, with values that make it the same whatever becomes of the steps before it.
    fn remember(&mut self, Intent { step, supplied, .. }: &Intent<'_>) {
        let mut made = (*step).clone();
        let specs = &self.app.binding(step.change).inputs;
        for ((choice, supplied), spec) in made.choices.iter_mut().zip(supplied).zip(specs) {
            // The step may be saved to a file, where the value of an unchecked attribute must not stand.
            if !spec.attribute.is_some_and(|attribute| self.matrix[attribute].unchecked) {
                *choice = supplied.choice();
            }
        }
        let mut trace = self.driver.monitor.lock();
        trace.steps.push(Step::Change(made));
        trace.last_change = Some(step.change);
        self.history.push(step, supplied);
    }

    /// What the call would have created stays in the shadow, so that reads can make sure that it is not there.
    fn refused(&mut self, step: &ChangeStep, mut writes: Vec<Write>, answer: &Answer) {
        let unborn = self.targets(step, Effect::Create);
        writes.retain(|write| unborn.contains(&write.object));
        self.shadow = self.draft(step, &writes);
        for object in unborn {
            self.shadow.set_life(object, Life::Unborn);
        }
        if let Ok(observed) = answer {
            self.take_keys(step, observed);
        }
        self.history.amend_last(|past| past.bearing.refused = true);
    }

    fn succeeded(&mut self, step: &ChangeStep, writes: Vec<Write>) {
        self.tally.succeeded.insert(step.change);
        let after = self.draft(step, &writes);
        let before = std::mem::replace(&mut self.shadow, after);
        let mut reached = Vec::new();
        for influenced in self.matrix.influenced(step.change) {
            let start = step.objects[influenced.from.0];
            let mut objects = before.follow(start, &influenced.route).objects;
            objects.extend(self.shadow.follow(start, &influenced.route).objects);
            for &object in &objects {
                for &attribute in &influenced.attributes {
                    self.shadow.credit(step.change, object, attribute);
                }
            }
            reached.extend(objects);
            if self.seeds.are_adopted || influenced.route.iter().any(|hop| matches!(hop, Hop::Every(_))) {
                self.seeds.unsettle(influenced.entity);
            }
        }
        self.shadow.delete(step.change, &self.targets(step, Effect::Delete));
        self.history.amend_last(|past| (past.writes, past.influenced) = (writes, reached));
    }
}

/// `Err`, `None` and `false`, as text.
fn refusal(answer: &Answer) -> Option<String> {
    match answer {
        Err(Halt::Error(error)) => Some(error.clone()),
        Err(Halt::None | Halt::TimedOut) => Some("None".to_owned()),
        Ok(observed) => matches!(observed.value, Some(Ok(Value::Bool(false)))).then(|| "false".to_owned()),
    }
}
