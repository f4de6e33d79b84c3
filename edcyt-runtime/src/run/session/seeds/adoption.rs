//! Seed rows as the parents of a case's objects.

use crate::matrix::ReadId;
use crate::plan::ObjectId;
use crate::run::fault::Fault;
use crate::run::rows::Layout;
use crate::run::session::{Flow, Session};
use crate::run::shadow::Datum;
use crate::run::trial::Question;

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
}
