//! Every read of the related objects after each change, since a counter or a copy may drift in just one of them.

use super::Subject;
use crate::matrix::{Effect, Hop};
use crate::plan::cycle::Goal;
use crate::plan::effort::MOST_KINDS;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, entity) = (subject.matrix(), subject.entity);
    let influences = matrix.changes_of(entity).iter().any(|(change, _)| !matrix.influenced(*change).is_empty());
    let related =
        influences || !matrix.atlas().parents(entity).is_empty() || !matrix.atlas().children(entity).is_empty();
    let mut cases = subject.each(subject.tours.iter().filter(|_| related), |script, tour| {
        let object = tour.begin(script)?;
        script.scrutinize(Scrutiny::Relatives);
        for (position, goal) in tour.goals.iter().enumerate() {
            let finishes = |script: &Script<'_>| {
                let mut rest = script.fork();
                tour.goals[position..].iter().all(|goal| rest.pursue(goal, object).is_some())
            };
            // Children come as early as they can, so that every later change has them to get wrong.
            let (before, settled) = (script.beats.len(), script.world.clone());
            script.add_children(object, |script| script.world.agrees_on(&settled, object) && finishes(script));
            if script.beats.len() > before {
                script.scrutinize(Scrutiny::Relatives);
            }
            if script.pursue(goal, object).is_some() && matches!(goal, Goal::Change(_)) {
                script.scrutinize(Scrutiny::Relatives);
            }
        }
        Some(())
    });
    cases.extend(subject.each(subject.changes(Effect::Update), with_two_children));
    cases
}

/// An influence on children must reach them all.
fn with_two_children(script: &mut Script<'_>, anchor: Anchor) -> Option<()> {
    let influences = script.matrix().influenced(anchor.0).iter().filter(|one| one.from == anchor.1);
    let references = influences.filter_map(|one| if let [Hop::Down(by)] = one.route[..] { Some(by) } else { None });
    let references: Vec<_> = references.take(MOST_KINDS).collect();
    references.first()?;
    let parent = script.make(script.matrix()[anchor].entity, &[], false)?;
    let request = Request::new(anchor).on(parent);
    for reference in references.repeat(2) {
        script.atomically(|script| script.child(parent, reference).filter(|_| script.could(&request)));
    }
    script.check(&request, Scrutiny::Relatives).map(drop)
}
