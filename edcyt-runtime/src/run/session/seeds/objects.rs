//! Where the case's objects meet seed rows: as their children, and as rivals for a key.

use super::{Question, Seeds};
use crate::matrix::{AttributeId, ReadId};
use crate::plan::{ChangeStep, ObjectId};
use crate::run::fault::Fault;
use crate::run::rows::{Layout, Row};
use crate::run::session::inputs::Supplied;
use crate::run::session::{Flow, Session};
use crate::run::shadow::{Datum, Grade};
use crate::value::Value;

impl Session<'_> {
    /// Makes a seed row an object, to be the parent that no function creates.
    pub(in crate::run::session) fn adopt(&mut self, read: ReadId, object: ObjectId) -> Flow<()> {
        let (question, layout) = (Question { read, currents: Vec::new() }, Layout::of_read(self.app, read));
        let rows = self.ask(&question)?.map(|baseline| baseline.rows).unwrap_or_default();
        let is_free = |row: &&Row| !self.shadow.all(object.entity).any(|other| self.has_key(&layout, other, row));
        let Some(row) = rows.iter().find(is_free) else {
            let cause = format!("it shows no `{}`, and no function creates one", self.matrix[object.entity].name);
            let fault = Fault::untestable(
                read,
                cause,
                "let the fixture insert one, or annotate an adapter that does with `create`",
            );
            return if rows.is_empty() { Err(fault.into()) } else { Ok(()) };
        };
        self.shadow.insert(object, true);
        self.seeds.are_adopted = true;
        for (attribute, cell) in layout.attributes[..layout.own].iter().zip(row) {
            cell.iter().for_each(|value| {
                self.shadow.learn(object, *attribute, Datum { value: value.clone(), grade: Grade::Learned(Some(read)) })
            });
        }
        Ok(())
    }

    /// Whether a key or a unique value from a short list belongs to a seed row. A generated one cannot.
    pub(in crate::run::session) fn takes_a_seeds_value(
        &mut self,
        step: &ChangeStep,
        supplied: &[Supplied],
    ) -> Flow<bool> {
        for (id, input) in self.matrix[step.change].inputs() {
            let spec = &self.app.binding(step.change).inputs[id.0];
            if let (Some(attribute), Supplied::Datum(datum)) = (spec.attribute, &supplied[id.0])
                && (spec.values.is_some() || !input.options.is_empty())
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
        if value.is_null()
            || self.shadow.all(attribute.entity).any(|one| self.shadow.holds(one, attribute, value) == Some(true))
        {
            return Ok(false);
        }
        let exact = |read: &ReadId| matrix[*read].only.is_empty() && !matrix[*read].search;
        let with = |arguments| {
            matrix
                .reads_of(attribute.entity)
                .iter()
                .copied()
                .filter(exact)
                .filter(move |read| app.binding(*read).currents.len() == arguments)
        };
        let (list, lookup) = (
            with(0).find(|read| matrix[*read].shows.contains(&attribute)),
            with(1).find(|read| matrix[*read].looks_up(attribute)),
        );
        let is_asked = |list: ReadId| self.seeds.baselines.iter().any(|one| one.question.read == list);
        match (list, lookup) {
            (Some(list), _) if is_asked(list) => Ok(self.seeds.hold(app, attribute, value)),
            (_, Some(read)) => Ok(self
                .ask(&Question { read, currents: vec![value.clone()] })?
                .is_some_and(|answer| *answer.count.end() > 0)),
            (Some(read), None) => {
                let baselines = Vec::from_iter(self.ask(&Question { read, currents: Vec::new() })?);
                Ok(Seeds { baselines, ..Seeds::default() }.hold(app, attribute, value))
            }
            (None, None) => Ok(false),
        }
    }
}
