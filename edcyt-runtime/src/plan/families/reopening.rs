//! Restarts the application directly after each change, before a later one can save what it forgot.

use super::Subject;
use crate::plan::cycle::Goal;
use crate::plan::script::{Beat, Script, Scrutiny};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let restart = |script: &mut Script<'_>| {
        script.scrutinize(Scrutiny::Glance);
        script.beats.push(Beat::Reopen);
    };
    subject.each(subject.tours.iter().filter(|_| subject.options.reopens), |script, tour| {
        let object = tour.begin(script)?;
        restart(script);
        // A counter that the restart resets gives the next object a key that is taken.
        if let Some(create) = &tour.create {
            script.check(&create.clone().near(&[object]), Scrutiny::Bystanders);
        }
        for goal in &tour.goals {
            if script.pursue(goal, object).is_some() && matches!(goal, Goal::Change(_)) {
                restart(script);
            }
        }
        Some(())
    })
}
