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
use super::{Flow, Session, Stop};
use crate::matrix::{Effect, Hop, Source};
use crate::plan::{ChangeStep, Choice, ObjectId, Role, Step};
use crate::registry::Supplies;
use crate::registry::declared::{Answer, Halt};
use crate::run::fault::{Denial, Fault, Kind, Refusal};
use crate::run::shadow::{Life, Write};
use crate::run::trial::Bypass;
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
        if !self.has_targets(step) || self.trial.is_bypassed(Bypass::Function(step.change.into())) {
            return Ok(());
        }
        let made = self.history.len();
        let done = self.make(step);
        // A fault on the way to the call needs the step too, to be repeated.
        if matches!(done, Err(Stop::Fault(_))) && self.history.len() == made {
            self.driver.monitor.lock().steps.push(Step::Change(step.clone()));
        }
        done
    }

    fn make(&mut self, step: &ChangeStep) -> Flow<()> {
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
        let Some((mut intent, mut call)) = self.prepare(step, size)? else { return Ok(Attempt::Skipped) };
        let mut expectation = self.expect(&intent)?;
        let draft = self.draft(step, &expectation.writes);
        let mut ruling = self.rule_on(&intent, &draft)?;
        // Where nothing else forbids a call that is planned as a refusal, an argument can.
        if (step.role, ruling) == (Role::Refusal, Ruling::Allowed)
            && let Some(wrong) = self.with_wrong_argument(&mut intent)
        {
            (call, ruling) = (wrong, self.rule_on(&intent, &draft)?);
        }
        let ban = match (step.role, ruling) {
            (Role::Refusal, Ruling::Forbidden(ban)) => Some(ban),
            (role, Ruling::Allowed) if role != Role::Refusal => None,
            _ => return Ok(Attempt::Skipped),
        };
        drop(draft);
        self.remember(&intent)?;
        let reply = self.driver.call(step.change.into(), call, &intent.supplies)?;
        self.shadow.tick();
        self.correct(&mut expectation, &reply.given);
        let attempt = self.take_answer(&intent, ban, expectation.writes, &reply.answer)?;
        self.check_invariants()?;
        Ok(attempt)
    }

    /// `ban` is what forbids the call, if anything does. It may then answer as it likes.
    fn take_answer(
        &mut self,
        intent: &Intent<'_>,
        ban: Option<Refusal>,
        writes: Vec<Write>,
        answer: &Answer,
    ) -> Flow<Attempt> {
        let step = intent.step;
        if let Some(ban) = ban {
            self.refused(step, ban, writes, answer);
            return Ok(Attempt::AsPlanned);
        }
        match refusal(answer).or_else(|| self.answered_twin(intent, answer).then_some((Denial::Other, ""))) {
            Some(_) if self.may_refuse(intent, &writes) => {
                self.refused(step, Refusal::Declined, writes, answer);
                Ok(Attempt::Declined)
            }
            Some((denial, text)) => {
                Err(Fault::by(step.change, Kind::Refused(denial)).expected("success").actual(text).into())
            }
            None => {
                self.succeeded(step, writes);
                if let Ok(observed) = answer {
                    self.check_result(step, observed)?;
                }
                Ok(Attempt::AsPlanned)
            }
        }
    }

    /// Records the call, with values that make it the same whatever becomes of the steps before it.
    fn remember(&mut self, Intent { step, supplied, .. }: &Intent<'_>) -> Flow<()> {
        let mut made = (*step).clone();
        let specs = &self.app.binding(step.change).inputs;
        for ((choice, supplied), spec) in made.choices.iter_mut().zip(supplied).zip(specs) {
            // The step may be saved to a file, where the value of an unchecked attribute must not stand.
            if !spec.attribute.is_some_and(|attribute| self.matrix[attribute].unchecked) {
                *choice = supplied.choice();
            }
        }
        self.history.push(step, supplied);
        self.record(Step::Change(made))
    }

    /// What the call would have created stays in the shadow, so that reads can make sure that it is not there.
    fn refused(&mut self, step: &ChangeStep, refusal: Refusal, mut writes: Vec<Write>, answer: &Answer) {
        let unborn = self.targets(step, Effect::Create);
        writes.retain(|write| unborn.contains(&write.object));
        self.shadow = self.draft(step, &writes);
        for object in unborn {
            self.shadow.set_life(object, Life::Unborn);
        }
        if let Ok(observed) = answer {
            self.take_keys(step, observed);
        }
        self.history.amend_last(|past| past.bearing.refusal = Some(refusal));
    }

    fn succeeded(&mut self, step: &ChangeStep, writes: Vec<Write>) {
        self.tally.succeeded.insert(step.change);
        let after = self.draft(step, &writes);
        let before = std::mem::replace(&mut self.shadow, after);
        let mut reached = Vec::new();
        for influenced in self.matrix.influenced(step.change) {
            let start = step.objects[influenced.from.0];
            let (then, now) = (before.follow(start, &influenced.route), self.shadow.follow(start, &influenced.route));
            let may_reach_a_seed = self.seeds.are_adopted
                || !now.is_complete
                || (before.has(start) && !then.is_complete)
                || influenced.route.iter().any(|hop| matches!(hop, Hop::Every(_)));
            let objects = [then.objects, now.objects].concat();
            for &object in &objects {
                for &attribute in &influenced.attributes {
                    self.shadow.credit(step.change, object, attribute);
                }
            }
            reached.extend(objects);
            if may_reach_a_seed {
                self.seeds.unsettle(influenced.entity);
            }
        }
        self.shadow.delete(step.change, &self.targets(step, Effect::Delete));
        self.history.amend_last(|past| (past.writes, past.influenced) = (writes, reached));
    }
}

/// `Err`, `None` and `false`, each with its text.
fn refusal(answer: &Answer) -> Option<(Denial, &str)> {
    match answer {
        Err(Halt::Error(error)) => Some((Denial::Other, error)),
        Err(Halt::None | Halt::TimedOut) => Some((Denial::None, "None")),
        Ok(observed) => matches!(observed.value, Some(Ok(Value::Bool(false)))).then_some((Denial::False, "false")),
    }
}
