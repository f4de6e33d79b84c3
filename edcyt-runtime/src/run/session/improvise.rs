//! The steps that `FULL` adds to a plan while it runs, because they depend on values and types that the matrix lacks.
//!
//! They are ordinary steps, and are recorded as such: shrinking and saved failures need not know of them. Each kind is
//! made once in a case for each change.

use super::{Flow, Session};
use crate::matrix::{AttributeId, ChangeId, Effect, Source};
use crate::plan::{ChangeStep, Choice, Role, Step};
use crate::value::{Format, Shape, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Twist {
    /// Passes a stale version, or another object's owner, where a guard compares with a parameter.
    WrongArgument,
    /// Gives an object its own unique value in another spelling.
    OwnValueRespelt,
    /// Gives a free input what an earlier call gave the same object, so as to remove or overwrite that.
    EarlierArgument,
}

impl Session<'_> {
    /// Makes a planned change, with the twists that fit it.
    pub(super) fn change_with_twists(&mut self, step: &ChangeStep) -> Flow<()> {
        if step.role == Role::Refusal {
            return self.refusal(step);
        }
        if self.is_untried(step.change, Twist::WrongArgument) && self.wrong_argument(step).is_some() {
            self.twist(Twist::WrongArgument, ChangeStep { role: Role::Refusal, ..step.clone() })?;
        }
        if !self.can_be_made_twice(step) {
            return self.change(step);
        }
        if self.is_untried(step.change, Twist::OwnValueRespelt)
            && step.choices.iter().any(|choice| *choice == Choice::HeldBy(step.objects[0]))
            && let Some(respelt) = self.respelt(step)
        {
            self.twist(Twist::OwnValueRespelt, respelt)?;
            // Its other inputs may have no further values to take.
            return self.change(&ChangeStep { repeat: true, ..step.clone() });
        }
        if self.is_untried(step.change, Twist::EarlierArgument)
            && let Some(echo) = self.with_earlier_argument(step)
        {
            self.twist(Twist::EarlierArgument, echo)?;
        }
        self.change(step)
    }

    /// A taken value is offered in another spelling if it has one, and if the input's type accepts that.
    fn refusal(&mut self, step: &ChangeStep) -> Flow<()> {
        let made = self.history.len();
        if let Some(respelt) = self.respelt(step) {
            self.change(&respelt)?;
        }
        if self.history.len() == made { self.change(step) } else { Ok(()) }
    }

    fn is_untried(&self, change: ChangeId, twist: Twist) -> bool {
        !self.twists.contains(&(change, twist))
    }

    /// Makes the step, and reads its objects by their best read and by whatever it writes.
    fn twist(&mut self, twist: Twist, step: ChangeStep) -> Flow<()> {
        let matrix = self.matrix;
        self.twists.push((step.change, twist));
        self.change(&step)?;
        for (target, &object) in matrix[step.change].targets.iter().zip(&step.objects) {
            for &read in matrix.reads_of(object.entity) {
                if matrix.best_read(object.entity) == Some(read)
                    || target.written().any(|one| matrix[read].looks_up(one))
                {
                    self.play_step(&Step::check(read, object))?;
                }
            }
        }
        Ok(())
    }

    /// Whether one more call leaves every lifecycle where the plan expects it.
    fn can_be_made_twice(&self, step: &ChangeStep) -> bool {
        let change = &self.matrix[step.change];
        let [target] = &change.targets[..] else { return false };
        target.effect == Effect::Update
            && change.influences.is_empty()
            && target.written().all(|attribute| self.matrix.states(attribute).is_empty())
    }

    /// The step with a key or a unique value that it borrows in a spelling which `normalize` makes the same.
    fn respelt(&self, step: &ChangeStep) -> Option<ChangeStep> {
        let specs = &self.app.binding(step.change).inputs;
        step.choices.iter().zip(specs).enumerate().find_map(|(input, (choice, spec))| {
            let (&Choice::HeldBy(holder), Some(attribute), None) = (choice, spec.attribute, &spec.values) else {
                return None;
            };
            let value = self.other_spelling(attribute, &self.shadow.value(holder, attribute)?.value)?;
            let mut step = step.clone();
            step.choices[input] = Choice::Exact { value, awkward: true };
            Some(step)
        })
    }

    fn other_spelling(&self, attribute: AttributeId, value: &Value) -> Option<Value> {
        let codec = self.app.codec(attribute);
        let Value::Text(text) = value else { return None };
        if !codec.normalizes() || !self.matrix.is_in_an_identifier(attribute) {
            return None;
        }
        let spellings = [text.to_uppercase(), text.to_lowercase(), format!("{text} ")].map(Value::Text);
        spellings.into_iter().find(|other| other != value && codec.same(other, value))
    }

    /// The step with its first free text as in the last call on its object that had one. Only an expression can tell
    /// what a free input does, so without one there is nothing to check.
    fn with_earlier_argument(&self, step: &ChangeStep) -> Option<ChangeStep> {
        let free_text = |change: ChangeId| {
            let mut specs = self.app.binding(change).inputs.iter();
            specs.position(|spec| {
                spec.attribute.is_none() && spec.values.is_none() && spec.shape == Shape::Formatted(Format::Plain)
            })
        };
        let assignments = &self.matrix[step.change].targets[0].assignments;
        let input = free_text(step.change).filter(|input| step.choices[*input] == Choice::Fresh)?;
        assignments.iter().find(|assignment| matches!(assignment.source, Source::Computed { .. }))?;
        let mut earlier = self.history.made_before(step).filter(|past| past.step.objects == step.objects);
        let given = earlier.find_map(|past| Some(&past.supplied[free_text(past.step.change)?]))?;
        let mut step = ChangeStep { repeat: true, ..step.clone() };
        step.choices[input] = given.choice();
        Some(step)
    }
}
