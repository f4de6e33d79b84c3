//! Reading an attribute that embeds objects is a read of those, for the attributes that they show.

use super::compare::Cell;
use super::membership::{Member, Membership};
use crate::matrix::{Embedding, Hop, Way};
use crate::run::fault::Fault;
use crate::run::rows::{Layout, Unobservable};
use crate::run::session::{Flow, Session, Stop};
use crate::run::shadow::Datum;
use crate::value::Value;

impl<'a> Session<'a> {
    pub(super) fn compare_embedded(&mut self, by: Way, cell: Cell<'_>, embedding: &Embedding) -> Flow<()> {
        let Cell { object, attribute, seen, .. } = cell;
        self.compare_objects(by, cell, embedding).map_err(|stop| match stop {
            Stop::Fault(fault) => Fault { within: Some(attribute), ..*fault }.into(),
            stop => stop,
        })?;
        if self.matrix[attribute].reference.is_none() {
            self.shadow.learn(object, attribute, Datum::learned(seen, by.read()));
            return Ok(());
        }
        // The attribute is the reference as well, and the key of what it embeds is its value.
        match self.matrix.key(embedding.entity).first().and_then(|key| self.app.codec(*key).field_in(seen)) {
            Some(key) => self.compare(by, Cell { seen: key, ..cell }),
            None => Ok(()),
        }
    }

    fn compare_objects(&mut self, by: Way, cell: Cell<'_>, embedding: &Embedding) -> Flow<()> {
        let Cell { object, seen, is_nested, .. } = cell;
        let reach = self.shadow.follow(object, &embedding.route);
        let is_open = !reach.is_complete || reach.objects.iter().any(|one| !self.shadow.is_alive(*one));
        // An embedded object often leaves its own embedded ones unloaded.
        if is_open || (is_nested && seen.is_blank()) {
            return Ok(());
        }
        let layout = self.layout_within(embedding, seen).embedded();
        let rows = layout.rows(seen).map_err(|Unobservable { cause, remedy }| Fault::untestable(by, cause, remedy))?;
        let member = |object| {
            let is_related = reach.objects.contains(&object);
            Member { object, membership: if is_related { Membership::Must } else { Membership::MustNot(None) } }
        };
        let members: Vec<_> = self.shadow.living(embedding.entity).into_iter().map(member).collect();
        let mut rest = self.reconcile(by, &layout, rows, &members)?;
        // An object from before the case may have children from before it too.
        if self.shadow.predates(object) && !matches!(embedding.route[..], [Hop::Up(_), ..]) {
            rest.rows.clear();
        }
        self.tally.comparisons += 1;
        self.settle(by, &layout, &rest)
    }

    /// Whole objects, or bare values that each stand for one.
    fn layout_within(&self, embedding: &Embedding, seen: &Value) -> Layout<'a> {
        let first = seen.items().map_or(Some(seen), <[_]>::first);
        if first.is_none_or(Value::has_fields) {
            return Layout::of_entity(self.app, embedding.entity);
        }
        let lone = embedding.lone.or(self.matrix.key(embedding.entity).last().copied());
        Layout::of_attributes(self.app, embedding.entity, Vec::from_iter(lone))
    }
}
