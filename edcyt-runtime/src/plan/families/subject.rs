//! The entity under test, with what every family starts from.

use crate::light::Set;
use crate::matrix::{Effect, EntityId, Matrix, Way};
use crate::plan::Options;
use crate::plan::cycle::Tour;
use crate::plan::planner::Planner;
use crate::plan::request::{Anchor, distinct};
use crate::plan::script::Script;
use crate::random::Random;

pub(in crate::plan) struct Subject<'p> {
    pub planner: &'p Planner<'p>,
    pub entity: EntityId,
    pub tours: &'p [Tour],
    /// The changes and the guarded reads that the tours reach.
    pub reached: Set<Way>,
    pub options: &'p Options,
    pub random: Random,
}

impl<'p> Subject<'p> {
    pub(super) fn matrix(&self) -> &'p Matrix {
        self.planner.matrix
    }

    /// Those that can be reached.
    pub(super) fn changes(&self, effect: Effect) -> Vec<Anchor> {
        let mut anchors = distinct(self.matrix(), self.entity, effect);
        anchors.retain(|(change, _)| self.reached.contains(&Way::Change(*change)));
        anchors
    }

    /// The creates, and then the updates.
    pub(super) fn writes(&self) -> Vec<Anchor> {
        [self.changes(Effect::Create), self.changes(Effect::Update)].concat()
    }

    /// One case for each item, where `write` finds anything to do with it.
    pub(super) fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Script<'p>, T) -> Option<()>,
    ) -> Vec<Script<'p>> {
        let case = |item| {
            let mut script = self.planner.script();
            write(&mut script, item).map(|()| script)
        };
        items.into_iter().filter_map(case).collect()
    }
}
