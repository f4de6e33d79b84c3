//! What several families do to a script: stage an object, give it children, and reuse values.

use crate::matrix::{AttributeId, Hop, InputId, Matrix};
use crate::plan::effort::MOST_KINDS;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Beat, Script, Scrutiny};
use crate::plan::{ChangeStep, Choice, ObjectId, Role};

/// The most references through which an object gets cousins, so that a list of everyone stays short.
pub(super) const MOST_COUSINS: usize = 3;

impl Script<'_> {
    /// A new object for which an update or a delete is allowed right now.
    pub(super) fn stage(&mut self, request: &Request) -> Option<ObjectId> {
        self.prepare(request).map(|draft| draft.objects[request.target.0])
    }

    /// Gives the object a child through each of these references that can have one, and those children one too.
    pub(super) fn populate(
        &mut self,
        parent: ObjectId,
        references: &[AttributeId],
        keeps: impl Fn(&Self) -> bool + Copy,
    ) {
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
    pub(super) fn add_children(&mut self, parent: ObjectId, keeps: impl Fn(&Self) -> bool) -> Vec<ObjectId> {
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

    /// Sets up two siblings under another parent than the object's. What counts or orders them needs two to go wrong.
    pub(super) fn add_cousins(&mut self, object: ObjectId, reference: AttributeId) -> Option<()> {
        let (matrix, home) = (self.matrix(), self.world.link(object, reference)?);
        self.atomically(|script| {
            let mut excluded = script.world.lineage(&[object]);
            excluded.retain(|parent| parent.entity == home.entity);
            let other = script.find(home.entity, &[object], &excluded, false)?;
            script.origins(object.entity).into_iter().find_map(|origin| {
                let parent = (matrix[origin.anchor()].input(reference)?, Choice::Object(other));
                let create = origin.near(&[other, object]).with([parent]).role(Role::Setup);
                script.atomically(|script| script.create(&create).and_then(|_| script.create(&create)).map(drop))
            })
        })
    }

    /// Leaves repairs the best read alone, unless they have influences, whose results may have to be learned.
    pub(super) fn skim_repairs(&mut self) {
        let matrix = self.matrix();
        // A glance makes as many reads as it takes to see every attribute, so it saves calls only if one will do.
        let is_seen_at_once = |entity| {
            let shows = matrix.best_read(entity).map_or(&[][..], |best| &matrix[best].shows);
            matrix.attributes(entity).all(|(id, attribute)| attribute.unchecked || shows.contains(&id))
        };
        for beat in &mut self.beats {
            if let Beat::Change(step, scrutiny @ Scrutiny::Focused) = beat
                && step.role == Role::Repair
                && matrix[step.change].influences.is_empty()
                && step.objects.iter().all(|object| is_seen_at_once(object.entity))
            {
                *scrutiny = Scrutiny::Glance;
            }
        }
    }

    /// Whether the call could be made, with whatever repairs.
    pub(super) fn could(&self, request: &Request) -> bool {
        self.fork().prepare(request).is_some()
    }
}

/// The choices that give a call the same inputs as an earlier one.
pub(super) fn as_in(step: &ChangeStep) -> impl Iterator<Item = (InputId, Choice)> {
    step.choices.iter().enumerate().map(|(index, choice)| {
        (InputId(index), if *choice == Choice::Fresh { Choice::AsIn(step.serial) } else { choice.clone() })
    })
}

/// The choices that give these attributes what `holder` has, as far as the change takes them as inputs.
pub(super) fn as_held(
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

/// Whether the change writes an attribute that a guard or a filter looks at.
pub(super) fn moves_on(matrix: &Matrix, anchor: Anchor) -> bool {
    matrix[anchor].written().any(|attribute| !matrix.states(attribute).is_empty())
}
