//! Every read of the related objects after each change, since a counter or a copy may drift in just one of them.

use super::Subject;
use crate::plan::cycle::Goal;
use crate::plan::script::{Script, Scrutiny};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, entity) = (subject.matrix(), subject.entity);
    let influences = matrix.changes_of(entity).iter().any(|(change, _)| !matrix.influenced(*change).is_empty());
    let related =
        influences || !matrix.atlas().parents(entity).is_empty() || !matrix.atlas().children(entity).is_empty();
    subject.each(subject.tours.iter().filter(|_| related), |script, tour| {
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
    })
}
