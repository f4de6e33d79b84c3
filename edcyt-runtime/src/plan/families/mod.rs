//! `FULL`: families of cases, each aimed at a kind of bug that a plain cycle misses.

mod amounts;
mod attempts;
mod bystanders;
mod former_values;
mod moves;
mod pairs;
mod parent_deletes;
mod re_creation;
mod refusals;
mod relatives;
mod reopening;
mod repeats;
mod scrutiny;
mod sequels;
mod values;
mod walks;

use std::collections::BTreeSet;

pub(super) use attempts::attempts;

use super::cycle::{self, Tour};
use super::effort::{FAMILY_PATIENCE, MOST_KINDS};
use super::request::{Anchor, Request};
use super::script::{Planner, Script, Scrutiny};
use super::{ChangeStep, Choice, Family, ObjectId, Options, Step};
use crate::matrix::{AttributeId, Effect, EntityId, Hop, InputId, Matrix, Way};
use crate::random::Random;

/// The entity under test, with what every family starts from.
pub(super) struct Subject<'p> {
    pub planner: &'p Planner<'p>,
    pub entity: EntityId,
    pub tours: &'p [Tour],
    /// The changes and the guarded reads that the tours reach.
    pub reached: BTreeSet<Way>,
    pub options: &'p Options,
    pub random: Random,
}

type Plans = for<'p> fn(&Subject<'p>) -> Vec<Script<'p>>;

const FAMILIES: [(Family, Plans); 12] = [
    (Family::Bystanders, bystanders::plan),
    (Family::Relatives, relatives::plan),
    (Family::Pairs, pairs::plan),
    (Family::Values, values::plan),
    (Family::Repeats, repeats::plan),
    (Family::FormerValues, former_values::plan),
    (Family::Moves, moves::plan),
    (Family::ParentDeletes, parent_deletes::plan),
    (Family::ReCreation, re_creation::plan),
    (Family::Refusals, refusals::plan),
    (Family::Reopening, reopening::plan),
    (Family::Walks, walks::plan),
];

/// Each family with its cases. One that does not apply has none. Takes the steps from `room`, and stops at none.
pub(super) fn plan(subject: &Subject<'_>, room: &mut usize) -> Vec<(Family, Vec<Vec<Step>>)> {
    // Seed rows are never changed, so an entity that no case can create has only its cycle.
    let can_change = subject.reached.iter().any(|way| matches!(way, Way::Change(_)));
    let mut cases = |plan: Plans| {
        subject.planner.effort.renew(FAMILY_PATIENCE);
        let scripts = if can_change && *room > 0 { plan(subject) } else { Vec::new() };
        let checked = |script| {
            let steps = (*room > 0 && !subject.planner.effort.is_exhausted()).then(|| scrutiny::checked(script))?;
            *room = room.saturating_sub(steps.len());
            Some(steps)
        };
        scripts.iter().filter(|script| script.changes().any(|step| !step.is_setup())).map_while(checked).collect()
    };
    FAMILIES.into_iter().map(|(family, plan)| (family, cases(plan))).collect()
}

impl<'p> Subject<'p> {
    fn matrix(&self) -> &'p Matrix {
        self.planner.matrix
    }

    /// Those that can be reached.
    fn changes(&self, effect: Effect) -> Vec<Anchor> {
        let mut anchors = cycle::distinct(self.matrix(), self.entity, effect);
        anchors.retain(|(change, _)| self.reached.contains(&Way::Change(*change)));
        anchors
    }

    /// The creates, and then the updates.
    fn writes(&self) -> Vec<Anchor> {
        [self.changes(Effect::Create), self.changes(Effect::Update)].concat()
    }

    /// One case for each item, where `write` finds anything to do with it.
    fn each<T>(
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

impl Script<'_> {
    /// A new object for which an update or a delete is allowed right now.
    fn stage(&mut self, request: &Request) -> Option<ObjectId> {
        self.prepare(request).map(|draft| draft.objects[request.target.0])
    }

    /// Gives the object a child through each of these references that can have one, and those children one too.
    fn populate(&mut self, parent: ObjectId, references: &[AttributeId], keeps: impl Fn(&Self) -> bool + Copy) {
        for child in self.add_children_by(parent, references, keeps) {
            if child.entity == parent.entity {
                let own: Vec<_> = references.iter().copied().filter(|by| by.entity == parent.entity).collect();
                self.add_children_by(child, &own, keeps);
            } else {
                self.add_children(child, keeps);
            }
        }
    }

    /// Adds the children that are missing, each only if `keeps` holds with it.
    fn add_children(&mut self, parent: ObjectId, keeps: impl Fn(&Self) -> bool) -> Vec<ObjectId> {
        let references = self.matrix().atlas().children(parent.entity);
        self.add_children_by(parent, &references[..references.len().min(MOST_KINDS)], keeps)
    }

    fn add_children_by(
        &mut self,
        parent: ObjectId,
        references: &[AttributeId],
        keeps: impl Fn(&Self) -> bool,
    ) -> Vec<ObjectId> {
        let mut add = |reference: &AttributeId| {
            self.atomically(|script| script.relative(parent, &[Hop::Down(*reference)]).filter(|_| keeps(script)))
        };
        references.iter().filter_map(&mut add).collect()
    }

    /// Makes a refused call, if it is known to take what is taken: a part that no call wrote may be `None`, or differ.
    fn refuse_as_taken(&mut self, request: &Request, scrutiny: Scrutiny) -> Option<()> {
        let draft = self.prepare(request).filter(|draft| self.collides(draft))?;
        self.commit(draft);
        self.scrutinize(scrutiny);
        Some(())
    }

    /// Whether the call could be made, with whatever repairs.
    fn could(&self, request: &Request) -> bool {
        self.fork().prepare(request).is_some()
    }
}

/// The choices that give a call the same inputs as an earlier one.
fn as_in(step: &ChangeStep) -> impl Iterator<Item = (InputId, Choice)> {
    step.choices.iter().enumerate().map(|(index, choice)| {
        (InputId(index), if *choice == Choice::Fresh { Choice::AsIn(step.serial) } else { choice.clone() })
    })
}

/// The choices that give these attributes what `holder` has, as far as the change takes them as inputs.
fn as_held(
    script: &Script<'_>,
    anchor: Anchor,
    attributes: &[AttributeId],
    holder: ObjectId,
) -> Vec<(InputId, Choice)> {
    let choice = |attribute: &AttributeId| {
        let parent = script.world.link(holder, *attribute);
        Some((script.matrix()[anchor].input(*attribute)?, parent.map_or(Choice::HeldBy(holder), Choice::Object)))
    };
    attributes.iter().filter_map(choice).collect()
}
