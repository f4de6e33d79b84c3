//! Keeps a call from taking a seed row's key or unique value, which an upsert would overwrite.

use crate::matrix::{AttributeId, Identifier, ReadId, Source, Target};
use crate::plan::{ChangeStep, ObjectId};
use crate::registry::Supplies;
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

    /// Asks a look-up, or else a list, unless the list has been asked already.
    fn is_a_seeds(&mut self, step: &ChangeStep, parts: &Parts, is_awkward: bool) -> Flow<bool> {
        let (app, matrix, entity) = (self.app, self.matrix, parts[0].0.entity);
        let has_them = |object| parts.iter().all(|(part, value)| self.shadow.is(object, *part, value));
        if self.shadow.all(entity).into_iter().any(has_them) {
            return Ok(false);
        }
        // Any other change may refuse an awkward value, so that is not worth a call.
        if is_awkward && !matrix[step.change].upsert {
            return Ok(self.seeds.hold(app, parts));
        }
        let shows_them = |read: &ReadId| parts.iter().all(|(part, _)| matrix[*read].shows.contains(part));
        let reads = matrix
            .reads_of(entity)
            .iter()
            .copied()
            .filter(|read| !self.trial.is_bypassed(Bypass::Function((*read).into())));
        let mut exact = reads.filter(|read| matrix[*read].only.is_empty() && !matrix[*read].search);
        let list = exact.clone().filter(shows_them).find(|read| app.binding(*read).currents.is_empty());
        // A faulty look-up takes an awkward value for a pattern, so its row must show that it has this very one.
        let lookup = exact.find_map(|read| self.looking_up(read, parts).filter(|_| !is_awkward || shows_them(&read)));
        Ok(match (list, lookup) {
            (Some(list), _) if self.trial.barren.contains(&list) || self.seeds.baseline(list, &[]).is_some() => {
                self.seeds.hold(app, parts)
            }
            (_, Some(question)) => self
                .ask(&question)?
                .is_some_and(|answer| if is_awkward { answer.holds(app, parts) } else { answer.has_seeds() }),
            (Some(list), None) => self.ask(&Question::unfiltered(list))?.is_some_and(|answer| answer.holds(app, parts)),
            (None, None) => false,
        })
    }

    /// The question for these values, if the read takes them and no others.
    fn looking_up(&self, read: ReadId, parts: &Parts) -> Option<Question> {
        let wanted = &self.app.binding(read).currents;
        let value = |attribute| parts.iter().find(|(part, _)| *part == attribute).map(|(_, value)| value.clone());
        let fits = wanted.len() == parts.len() && parts.iter().all(|(part, _)| self.matrix[read].looks_up(*part));
        let currents = wanted.iter().map(|current| value(current.attribute)).collect::<Option<_>>();
        Some(Question { read, currents: currents.filter(|_| fits)? })
    }
}
