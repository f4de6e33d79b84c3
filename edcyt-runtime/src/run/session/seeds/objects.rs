//! Where the case's objects meet seed rows: as their children, and as rivals for a key.

use crate::matrix::{AttributeId, ReadId};
use crate::plan::{ChangeStep, ObjectId};
use crate::run::fault::Fault;
use crate::run::rows::Layout;
use crate::run::session::supplied::Supplied;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Datum;
use crate::run::trial::Question;
use crate::value::Value;

impl Session<'_> {
    /// Makes a seed row an object, to be the parent that no function creates.
    pub(in crate::run::session) fn adopt(&mut self, read: ReadId, object: ObjectId) -> Flow<()> {
        let rows = self.ask(&Question::unfiltered(read))?.map(|baseline| baseline.rows).unwrap_or_default();
        if rows.is_empty() {
            let cause = format!("it shows no `{}`, and no function creates one", self.matrix[object.entity].name);
            let remedy = "let the fixture insert one, or annotate an adapter that does with `create`";
            return Err(Fault::untestable(read, cause, remedy).into());
        }
        let (layout, taken) = (Layout::of_read(self.app, read), self.shadow.all(object.entity));
        let Some(row) = rows.iter().find(|row| self.keyed(&taken, &layout, row).is_none()) else { return Ok(()) };
        self.shadow.adopt(object);
        self.seeds.are_adopted = true;
        for (&attribute, cell) in layout.attributes[..layout.own].iter().zip(row) {
            if let Some(value) = cell {
                self.shadow.learn(object, attribute, Datum::learned(value, Some(read)));
            }
        }
        Ok(())
    }

    /// Whether a key or a unique value that has few to choose from belongs to a seed row. Any other is too unlikely to.
    pub(in crate::run::session) fn takes_a_seeds_value(
        &mut self,
        step: &ChangeStep,
        supplied: &[Supplied],
    ) -> Flow<bool> {
        for (id, input) in self.matrix[step.change].inputs() {
            let spec = &self.app.binding(step.change).inputs[id.0];
            if let (Some(attribute), Supplied::Datum(datum)) = (spec.attribute, &supplied[id.0])
                && (spec.values.is_some() || !input.options.is_empty() || spec.has_small_numbers())
                && self.matrix.identifiers(attribute.entity).iter().any(|one| one.attributes == [attribute])
                && self.is_a_seeds(attribute, &datum.value)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Asks a look-up, or else a list, unless the list has been asked already.
    fn is_a_seeds(&mut self, attribute: AttributeId, value: &Value) -> Flow<bool> {
        let (app, matrix) = (self.app, self.matrix);
        let is_ours = self.shadow.all(attribute.entity).into_iter().any(|one| self.shadow.is(one, attribute, value));
        if is_ours || value.is_null() {
            return Ok(false);
        }
        let exact_reads = |arguments: usize| {
            let reads = matrix.reads_of(attribute.entity).iter().copied();
            reads.filter(move |&read| {
                matrix[read].only.is_empty() && !matrix[read].search && app.binding(read).currents.len() == arguments
            })
        };
        let list = exact_reads(0).find(|read| matrix[*read].shows.contains(&attribute));
        let lookup = exact_reads(1).find(|read| matrix[*read].looks_up(attribute));
        Ok(match (list, lookup) {
            (Some(list), _) if self.trial.barren.contains(&list) || self.seeds.baseline(list, &[]).is_some() => {
                self.seeds.hold(app, attribute, value)
            }
            (_, Some(read)) => {
                self.ask(&Question { read, currents: vec![value.clone()] })?.is_some_and(|answer| answer.has_seeds())
            }
            (Some(list), None) => {
                self.ask(&Question::unfiltered(list))?.is_some_and(|answer| answer.holds(app, attribute, value))
            }
            (None, None) => false,
        })
    }
}
