//! The same call twice, the value that is there already, and the way back to an earlier one.

use super::Subject;
use super::staging::{as_held, as_in};
use crate::matrix::Effect;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    subject.each(subject.changes(Effect::Update), repeat)
}

fn repeat(script: &mut Script<'_>, anchor: Anchor) -> Option<()> {
    let (matrix, target) = (script.matrix(), &script.matrix()[anchor]);
    let object = script.stage(&Request::new(anchor))?;
    let request = Request::new(anchor).on(object);
    let written: Vec<_> = target.written().collect();
    let current = as_held(script, anchor, &written, object);
    let mut repeated = false;
    if !current.is_empty() {
        repeated |= script.check(&request.clone().with(current.clone()).repeating(), Scrutiny::Written).is_some();
    }
    let first = script.perform(&request)?;
    let again = request.clone().with(as_in(&first)).repeating();
    repeated |= script.check(&again, Scrutiny::Written).is_some();
    if !current.is_empty() && script.perform(&request).is_some() {
        script.check(&again, Scrutiny::Written);
    }
    // Keeping one value while another changes is an ordinary call, even where that value is unique.
    for attribute in written.iter().filter(|_| current.len() > 1) {
        let identifies = matrix.is_in_an_identifier(*attribute);
        if identifies || matrix[*attribute].reference.is_some() {
            script.check(&request.clone().with(as_held(script, anchor, &[*attribute], object)), Scrutiny::Written);
        }
    }
    repeated.then_some(())
}
