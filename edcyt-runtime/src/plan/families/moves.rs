//! Points a reference at another parent, and reads both parents.

use super::Subject;
use crate::matrix::{AttributeId, Effect};
use crate::plan::Choice;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::value::Value;

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let matrix = subject.matrix();
    let moves = subject.changes(Effect::Update).into_iter().flat_map(|anchor| {
        let references = matrix[anchor].written().filter(|attribute| matrix[*attribute].reference.is_some());
        references.map(move |reference| (anchor, reference))
    });
    subject.each(moves, |script, (anchor, reference)| move_about(script, anchor, reference))
}

fn move_about(script: &mut Script<'_>, anchor: Anchor, reference: AttributeId) -> Option<()> {
    let matrix = script.matrix();
    let object = script.stage(&Request::new(anchor))?;
    let request = Request::new(anchor).on(object);
    // What moves must carry some weight, and have children to take along.
    let weighs =
        |update: &Anchor| !matrix.influenced(update.0).is_empty() && matrix[*update].source(reference).is_none();
    for update in matrix.changes_with(object.entity, Effect::Update).filter(weighs) {
        let update = Request::new(update).on(object);
        script.atomically(|script| script.perform(&update).filter(|_| script.could(&request)));
    }
    script.add_children(object, |script| script.could(&request));
    let home = script.world.link(object, reference);
    if let Some(home) = home {
        script.atomically(|script| script.child(home, reference).filter(|_| script.could(&request)));
    }
    script.scrutinize(Scrutiny::Relatives);
    script.check(&request, Scrutiny::Everything)?;
    let Some(input) = matrix[anchor].input(reference) else { return Some(()) };
    if let Some(parent) = script.world.link(object, reference) {
        // A parent with other ancestors, so that their figures must move too.
        script.atomically(|script| {
            let stranger = script.make(parent.entity, &[], true)?;
            script.check(&request.clone().with([(input, Choice::Object(stranger))]), Scrutiny::Everything)
        });
    }
    if matrix[anchor.0].inputs[input.0].nullable {
        script.check(&request.clone().with([(input, Choice::ordinary(Value::Null))]), Scrutiny::Relatives);
    }
    script.check(&request.with(home.map(|home| (input, Choice::Object(home)))), Scrutiny::Relatives);
    Some(())
}
