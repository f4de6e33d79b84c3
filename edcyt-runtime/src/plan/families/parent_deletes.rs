//! Deletes a parent that has children, beside one whose children must stay.

use super::Subject;
use super::staging::moves_on;
use crate::matrix::{AttributeId, Effect, Hop, OnDelete};
use crate::plan::effort::MOST_KINDS;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{ObjectId, Role};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, deletes) = (subject.matrix(), subject.changes(Effect::Delete));
    let references = matrix.atlas().children(subject.entity);
    let broods = deletes.iter().flat_map(|anchor| references.chunks(MOST_KINDS).map(move |brood| (*anchor, brood)));
    let mut cases = subject.each(broods, |script, (anchor, brood)| with_children(script, anchor, brood));
    // What restricts may be a child, or a grandchild that a cascade would orphan.
    let mut routes: Vec<_> = references.iter().map(|reference| vec![Hop::Down(*reference)]).collect();
    for &first in references.iter().filter(|reference| matrix.on_delete(**reference) == Some(OnDelete::Cascade)) {
        routes
            .extend(matrix.atlas().children(first.entity).iter().map(|next| vec![Hop::Down(first), Hop::Down(*next)]));
    }
    routes.retain(
        |route| matches!(route[..], [.., Hop::Down(last)] if matrix.on_delete(last) == Some(OnDelete::Restrict)),
    );
    let restricted = deletes.iter().flat_map(|anchor| routes.iter().map(move |route| (*anchor, route)));
    for (anchor, route) in restricted {
        // A rule that is kept by hand may look at some states of the child only.
        let updates =
            route.last().into_iter().flat_map(|hop| matrix.changes_with(matrix.atlas().arrival(*hop), Effect::Update));
        let states = std::iter::once(None).chain(updates.filter(|update| moves_on(matrix, *update)).map(Some));
        cases.extend(subject.each(states, |script, update| against_restrict(subject, script, anchor, route, update)));
    }
    cases
}

/// A parent that this delete can reach, from the first state in which it can have children.
fn new_parent(script: &mut Script<'_>, anchor: Anchor) -> Option<ObjectId> {
    let young = |script: &mut Script<'_>| {
        let parent = script.make(script.matrix()[anchor].entity, &[], false)?;
        script.could(&Request::new(anchor).on(parent)).then_some(parent)
    };
    script.by_any_recipe(&script.matrix()[anchor.0].guards, young)
}

fn with_children(script: &mut Script<'_>, anchor: Anchor, references: &[AttributeId]) -> Option<()> {
    let matrix = script.matrix();
    let (parent, other) = (new_parent(script, anchor)?, new_parent(script, anchor));
    let request = Request::new(anchor).on(parent);
    let can_delete = |script: &Script<'_>| script.could(&request);
    script.populate(parent, references, can_delete);
    let children = script.world.children(parent);
    if children.is_empty() {
        return None;
    }
    // A second child, and one that has moved on in its own lifecycle, catch a delete that stops early or is choosy.
    for (reference, _) in children {
        let Some(second) = script.atomically(|script| script.child(parent, reference).filter(|_| can_delete(script)))
        else {
            continue;
        };
        for update in matrix.changes_with(reference.entity, Effect::Update).filter(|update| moves_on(matrix, *update)) {
            script.atomically(|script| {
                script.perform(&Request::new(update).on(second).role(Role::Setup))?;
                (script.world.link(second, reference) == Some(parent) && can_delete(script)).then_some(())
            });
        }
    }
    other.into_iter().for_each(|other| script.populate(other, references, can_delete));
    script.prepare(&request)?;
    script.scrutinize(Scrutiny::Everything);
    script.check(&request, Scrutiny::Everything).map(drop)
}

/// The refused delete must leave the other children alone as well.
fn against_restrict(
    subject: &Subject<'_>,
    script: &mut Script<'_>,
    anchor: Anchor,
    route: &[Hop],
    child_moves_on: Option<Anchor>,
) -> Option<()> {
    let parent = new_parent(script, anchor)?;
    let refused = Request::new(anchor).on(parent).role(Role::Refusal);
    let is_challenge = |script: &Script<'_>| {
        let mut script = script.fork();
        script.prepare(&refused).is_some_and(|draft| {
            let blockers = script.world.blockers(&draft);
            !blockers.is_empty() && blockers.iter().all(|(by, _)| script.matrix().on_delete(*by).is_some())
        })
    };
    let child = script.relative(parent, route).filter(|_| is_challenge(script))?;
    if let Some(update) = child_moves_on {
        script.perform(&Request::new(update).on(child).role(Role::Setup)).filter(|_| is_challenge(script))?;
        return script.check(&refused, Scrutiny::Bystanders).map(drop);
    }
    for &reference in script.matrix().atlas().children(parent.entity).iter().take(MOST_KINDS) {
        if script.matrix().on_delete(reference) != Some(OnDelete::Restrict) {
            script
                .atomically(|script| script.relative(parent, &[Hop::Down(reference)]).filter(|_| is_challenge(script)));
        }
    }
    let draft = script.prepare(&refused)?;
    script.refuse(draft, Scrutiny::Everything);
    subject.refuse_again_after_a_restart(script);
    script.check(&Request::new(anchor).on(parent), Scrutiny::Bystanders);
    Some(())
}
