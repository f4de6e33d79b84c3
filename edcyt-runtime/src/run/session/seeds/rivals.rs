//! Keeps a call from taking a seed row's key or unique value, which an upsert would overwrite.

use std::cmp::Reverse;

use crate::light::Sort;
use crate::matrix::{AttributeId, Identifier, ReadId, Source, Target};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::{Current, Supplies};
use crate::run::session::supplied::Supplied;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Grade;
use crate::run::trial::{Bypass, Question};
use crate::value::Value;

/// The value of each part of an identifier.
type Parts = [(AttributeId, Value)];

impl Session<'_> {
    /// Only an identifier whose every part is a likely one is looked for: a generated value is no seed row's.
    pub(in crate::run::session) fn takes_a_seeds_value(
        &mut self,
        step: &ChangeStep,
        supplied: &[Supplied],
        supplies: &Supplies,
    ) -> Flow<bool> {
        for (target, &object) in self.matrix[step.change].targets.iter().zip(&step.objects) {
            for Identifier { attributes, .. } in self.matrix.identifiers(target.entity) {
                let input = |part: &AttributeId| match target.source(*part) {
                    Some(Source::Input(input)) => Some(&supplied[input.0]),
                    _ => None,
                };
                if attributes.iter().all(|part| input(part).is_none()) {
                    continue;
                }
                let likely = |&part| Some((part, self.likely_value(step, (target, object), part, supplied, supplies)?));
                let is_awkward = attributes.iter().filter_map(input).any(Supplied::is_awkward);
                if let Some(parts) = attributes.iter().map(likely).collect::<Option<Vec<_>>>()
                    && self.is_a_seeds(step, &parts, is_awkward)?
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// What the attribute holds after the call, if that is known and was not picked from many.
    fn likely_value(
        &self,
        step: &ChangeStep,
        (target, object): (&Target, ObjectId),
        attribute: AttributeId,
        supplied: &[Supplied],
        supplies: &Supplies,
    ) -> Option<Value> {
        let value = match target.source(attribute) {
            Some(Source::Constant(value)) => value.clone(),
            Some(Source::Computed { formula, .. }) => supplies.formulas[formula.0].clone()?,
            Some(Source::Input(id)) => {
                let (input, spec) =
                    (&self.matrix[step.change].inputs[id.0], &self.app.binding(step.change).inputs[id.0]);
                let is_likely = match &supplied[id.0] {
                    Supplied::Parent(parent) => self.shadow.predates(*parent),
                    one => {
                        one.is_awkward()
                            || spec.values.is_some()
                            || !input.options.is_empty()
                            || spec.has_small_numbers()
                    }
                };
                supplies.inputs[id.0].clone().filter(|_| is_likely)?
            }
            Some(Source::Target(_) | Source::Chosen) => return None,
            None => {
                let (held, codec) = (self.shadow.value(object, attribute)?, self.app.codec(attribute));
                let is_under_ours = self.shadow.parent(object, attribute).is_some_and(|one| !self.shadow.predates(one));
                let has_few = codec.values.is_some() || !codec.shape.options().is_empty();
                (!is_under_ours && (has_few || held.grade != Grade::Ordinary)).then_some(held.value)?
            }
        };
        (!value.is_null()).then_some(value)
    }

    /// Asks the narrowest read that can tell, unless a whole list has been asked already.
    fn is_a_seeds(&mut self, step: &ChangeStep, parts: &Parts, is_awkward: bool) -> Flow<bool> {
        let (app, matrix, entity) = (self.app, self.matrix, parts[0].0.entity);
        let has_them = |object| parts.iter().all(|(part, value)| self.shadow.is(object, *part, value));
        if self.shadow.all(entity).into_iter().any(has_them) {
            return Ok(false);
        }
        let mut questions: Vec<_> =
            matrix.reads_of(entity).iter().filter_map(|read| self.question_about(*read, parts, is_awkward)).collect();
        questions.order_by_key(|question| Reverse(question.currents.len()));
        let is_answered = |Question { read, currents }: &Question| {
            currents.is_empty() && (self.trial.barren.contains(read) || self.seeds.baseline(*read, &[]).is_some())
        };
        // A run that repeats a failure is spared the call, unless it could overwrite the row.
        let is_spared = is_awkward && !self.trial.is_eager && !matrix[step.change].upsert;
        let Some(question) = questions.first().filter(|_| !is_spared && !questions.iter().any(is_answered)) else {
            return Ok(self.seeds.hold(app, parts));
        };
        let mut shown = parts.to_vec();
        shown.retain(|(part, _)| matrix[question.read].shows.contains(part));
        let answer = self.ask(question)?;
        Ok(answer.is_some_and(|answer| if shown.is_empty() { answer.has_seeds() } else { answer.holds(app, &shown) }))
    }

    /// The read with its arguments, if it takes only these values and shows those that it does not take.
    fn question_about(&self, id: ReadId, parts: &Parts, is_awkward: bool) -> Option<Question> {
        let read = &self.matrix[id];
        // A faulty look-up takes an awkward value for a pattern, so its row must show that it has this very one.
        let can_tell =
            |(part, _): &(AttributeId, Value)| read.shows.contains(part) || (read.looks_up(*part) && !is_awkward);
        let is_exact = read.only.is_empty() && !read.search && parts.iter().all(can_tell);
        if !is_exact || self.trial.is_bypassed(Bypass::Function(id.into())) {
            return None;
        }
        let value = |current: &Current| {
            let (part, value) = parts.iter().find(|(part, _)| *part == current.attribute)?;
            read.looks_up(*part).then(|| value.clone())
        };
        Some(Question { read: id, currents: self.app.binding(id).currents.iter().map(value).collect::<Option<_>>()? })
    }
}
