//! Makes one change: chooses its values, decides what it should do, calls it, and brings the shadow up to date.

use super::expectation::{Expected, Intent};
use super::inputs::{Supplied, Try};
use super::judge::Verdict;
use super::{Flow, Mask, Session};
use crate::matrix::{Effect, Hop, Source, Way};
use crate::plan::{ChangeStep, Choice, ObjectId, Role, Step};
use crate::registry::Supplies;
use crate::registry::declared::{Answer, Call, Halt};
use crate::run::fault::{Bearing, Fault, Kind};
use crate::run::shadow::{Datum, Life, Write};
use crate::run::trace::MASK;
use crate::value::Value;

/// How often new values are tried for an argument whose `Deserialize` relates its fields, such as `from <= to`.
const MOST_TRIES: u64 = 24;

/// A change that was called.
pub(super) struct Past {
    pub step: ChangeStep,
    pub supplied: Vec<Supplied>,
    pub writes: Vec<Write>,
    pub influenced: Vec<ObjectId>,
    pub bearing: Bearing,
}

struct Prepared {
    supplied: Vec<Supplied>,
    supplies: Supplies,
    call: Call,
}

impl Session<'_> {
    pub(super) fn change(&mut self, step: &ChangeStep) -> Flow<()> {
        let change = &self.matrix[step.change];
        let exists = |object: ObjectId| self.shadow.get(object).is_some();
        let is_ours = |object: ObjectId| {
            exists(object) && (self.matrix[object.entity].singleton || !self.shadow.predates(object))
        };
        let fits = change.targets().all(|(id, target)| match target.effect {
            Effect::Create => !self.shadow.is_alive(step.objects[id.0]),
            Effect::Update | Effect::Delete => is_ours(step.objects[id.0]),
        });
        if !fits || self.is_masked(Mask::Function(step.change.into())) {
            return Ok(());
        }
        self.ask_pending()?;
        self.learn_before(step)?;
        // A call that must be refused is given what is least likely to be refused for another reason.
        let was_refused = self.attempt(step, change.may_refuse && step.role == Role::Refusal)?;
        let is_free =
            |(index, choice): (usize, &Choice)| *choice == Choice::Fresh && change.inputs[index].options.is_empty();
        if was_refused
            && change.may_refuse
            && step.choices.iter().enumerate().any(is_free)
            && !self.tally.succeeded.contains(&step.change)
        {
            self.attempt(step, true)?;
        }
        Ok(())
    }

    /// Learns what decides which objects the call reaches, and what it could otherwise alter unnoticed.
    fn learn_before(&mut self, step: &ChangeStep) -> Flow<()> {
        let (matrix, change) = (self.matrix, &self.matrix[step.change]);
        let goes_far =
            change.guards.iter().any(|guard| !guard.condition.route.is_empty()) || !change.influences.is_empty();
        let deletes = change.targets.iter().any(|target| target.effect == Effect::Delete);
        for object in self.shadow.population().into_iter().filter(|_| goes_far || deletes) {
            for (reference, _) in matrix.atlas().parents(object.entity) {
                self.known(object, *reference)?;
            }
        }
        for (id, target) in change.targets().filter(|(_, target)| target.effect != Effect::Delete) {
            let identifiers = matrix
                .identifiers(target.entity)
                .iter()
                .filter(|one| one.attributes.iter().any(|part| target.source(*part).is_some()));
            for part in identifiers.filter(|one| one.attributes.len() > 1).flat_map(|one| &one.attributes) {
                for object in self.shadow.living(target.entity) {
                    self.known(object, *part)?;
                }
            }
            // A constant that is there already makes the call a repeat.
            for assignment in target.assignments.iter().filter(|one| matches!(one.source, Source::Constant(_))) {
                self.known(step.objects[id.0], assignment.attribute)?;
            }
        }
        Ok(())
    }

    /// Returns whether a call that nothing forbids was refused.
    fn attempt(&mut self, step: &ChangeStep, is_frugal: bool) -> Flow<bool> {
        let Some(Prepared { supplied, supplies, call }) = self.prepare(step, is_frugal)? else { return Ok(false) };
        let intent = Intent { step, supplied: &supplied, supplies: &supplies };
        let expected = self.expect(&intent)?;
        let draft = self.draft(step, &expected.iter().map(|(write, _)| write.clone()).collect::<Vec<_>>());
        let is_forbidden = step.role == Role::Refusal;
        if self.judge(&intent, &draft)? != if is_forbidden { Verdict::Forbidden } else { Verdict::Allowed } {
            return Ok(false);
        }
        let shown = self.masked(step.change.into(), &supplies);
        self.remember(step, supplied.clone());
        let (answer, noted) = self.driver.call(step.change.into(), call, &shown)?;
        self.shadow.tick();
        let writes = self.as_noted(expected, &noted);
        let refusal = refusal(&answer).or_else(|| self.answered_twin(step, &supplied, &answer).then(String::new));
        if let Some(refusal) = refusal.as_ref().filter(|_| !is_forbidden && !self.may_refuse(step, &supplied, &writes))
        {
            let fault = Fault { change: Some(step.change), ..Fault::new(Kind::Refused) };
            return Err(fault.expected("success").actual(refusal).into());
        }
        if is_forbidden || refusal.is_some() {
            self.refused(step, &writes, &answer);
        } else {
            self.succeeded(step, writes, answer)?;
        }
        self.check_invariants()?;
        Ok(refusal.is_some() && !is_forbidden)
    }

    fn prepare(&mut self, step: &ChangeStep, is_frugal: bool) -> Flow<Option<Prepared>> {
        let mut unbuilt = String::new();
        for number in 0..MOST_TRIES {
            let Some(supplied) = self.supply(step, Try { number, is_frugal: is_frugal && number == 0 })? else {
                return Ok(None);
            };
            let Some(supplies) = self.supplies(step, &supplied)? else { return Ok(None) };
            match self.driver.prepare(step.change.into(), &supplies) {
                Ok(_) if self.takes_a_seeds_value(step, &supplied)? => unbuilt.clear(),
                Ok(call) => return Ok(Some(Prepared { supplied, supplies, call })),
                Err(error) => unbuilt = error,
            }
        }
        // A type that refuses an unusual value has done its job.
        let is_usual = step.choices.iter().all(|choice| matches!(choice, Choice::Fresh | Choice::Object(_)));
        if !is_usual || unbuilt.is_empty() || self.tally.succeeded.contains(&step.change) {
            return Ok(None);
        }
        let remedy = "list values that it accepts with `values(…)`, give it with `args(…)`, or annotate an adapter that builds it";
        Err(Fault::untestable(step.change, unbuilt, remedy).into())
    }

    fn supplies(&mut self, step: &ChangeStep, supplied: &[Supplied]) -> Flow<Option<Supplies>> {
        let mut supplies = Supplies { formulas: self.given(step.change.into()), ..Supplies::default() };
        for one in supplied {
            supplies.inputs.push(match one {
                Supplied::Omitted => None,
                Supplied::Datum(datum) => Some(datum.value.clone()),
                Supplied::Parent(parent) => match self.shadow.key_of(*parent) {
                    Some(key) => Some(key.value),
                    None => return Ok(None),
                },
            });
        }
        for current in &self.app.binding(step.change).currents {
            let (start, route) = (step.objects[current.holder.target.0], &current.holder.route);
            let holder = match route[..] {
                [] => Some(start),
                _ => self.draft(step, &self.plain_writes(step, supplied)).follow(start, route).objects.pop(),
            };
            let Some(holder) = holder.filter(|holder| self.shadow.get(*holder).is_some()) else { return Ok(None) };
            let Some(value) = self.current(step.change.into(), holder, current)? else { return Ok(None) };
            supplies.currents.push(value);
        }
        Ok(Some(supplies))
    }

    /// The supplies as a message may show them.
    pub(super) fn masked(&self, way: Way, supplies: &Supplies) -> Supplies {
        let (binding, mut shown) = (self.app.binding(way), supplies.clone());
        let inputs =
            binding.inputs.iter().zip(&mut shown.inputs).filter_map(|(spec, value)| spec.attribute.zip(value.as_mut()));
        let currents = binding.currents.iter().map(|current| current.attribute).zip(&mut shown.currents);
        for (_, value) in inputs.chain(currents).filter(|(attribute, _)| self.matrix[*attribute].unchecked) {
            self.driver.monitor.lock().keep_secret(value);
            *value = Value::text(MASK);
        }
        shown
    }

    /// Records the call, with values that make it the same whatever becomes of the steps before it.
    fn remember(&mut self, step: &ChangeStep, supplied: Vec<Supplied>) {
        let specs = self.app.binding(step.change).inputs.iter();
        let is_secret = specs.map(|spec| spec.attribute.is_some_and(|attribute| self.matrix[attribute].unchecked));
        let choices = supplied.iter().zip(is_secret).zip(&step.choices);
        let choices =
            choices.map(|((supplied, is_secret), planned)| if is_secret { planned.clone() } else { supplied.choice() });
        let mut trace = self.driver.monitor.lock();
        trace.steps.push(Step::Change(ChangeStep { choices: choices.collect(), ..step.clone() }));
        trace.last_change = Some(step.change);
        let bearing = Bearing { awkward: supplied.iter().any(Supplied::is_awkward), ..Bearing::default() };
        self.history.push(Past { step: step.clone(), supplied, writes: Vec::new(), influenced: Vec::new(), bearing });
    }

    fn as_noted(&self, expected: Vec<Expected>, noted: &[(usize, Value)]) -> Vec<Write> {
        let settled = |(write, given): Expected| match noted.iter().find(|(position, _)| Some(*position) == given) {
            Some((_, value)) => {
                Write { slot: self.slot_of(write.attribute, Some(Datum::stated(value.clone()))), ..write }
            }
            None => write,
        };
        expected.into_iter().map(settled).collect()
    }

    /// What the call would have created stays in the shadow, so that reads can make sure that it is not there.
    fn refused(&mut self, step: &ChangeStep, writes: &[Write], answer: &Answer) {
        let unborn = self.with_effect(step, Effect::Create);
        let own: Vec<_> = writes.iter().filter(|write| unborn.contains(&write.object)).cloned().collect();
        self.shadow = self.draft(step, &own);
        unborn.iter().for_each(|object| self.shadow.set_life(*object, Life::Unborn));
        if let Ok(observed) = answer {
            self.take_keys(step, observed);
        }
        self.history.last_mut().into_iter().for_each(|past| past.bearing.refused = true);
    }

    fn succeeded(&mut self, step: &ChangeStep, writes: Vec<Write>, answer: Answer) -> Flow<()> {
        self.tally.succeeded.insert(step.change);
        let after = self.draft(step, &writes);
        let before = std::mem::replace(&mut self.shadow, after);
        let mut reached = Vec::new();
        for influenced in self.matrix.influenced(step.change) {
            let start = step.objects[influenced.from.0];
            let objects =
                [&before, &self.shadow].map(|shadow| shadow.follow(start, &influenced.route).objects).concat();
            for (object, attribute) in
                objects.iter().flat_map(|one| influenced.attributes.iter().map(move |a| (*one, *a)))
            {
                self.shadow.credit(step.change, object, attribute);
            }
            reached.extend(objects);
            if influenced.route.iter().any(|hop| matches!(hop, Hop::Every(_))) || self.seeds.are_adopted {
                self.seeds.unsettle(influenced.entity);
            }
        }
        self.shadow.delete(step.change, &self.with_effect(step, Effect::Delete));
        if let Some(past) = self.history.last_mut() {
            (past.writes, past.influenced) = (writes, reached);
        }
        answer.map_or(Ok(()), |observed| self.check_result(step, &observed))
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
