//! Values that an object had once: no look-up may still find them, and another object may take them.

use super::Subject;
use super::staging::as_held;
use crate::matrix::{AttributeId, Effect, Identifier};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{Choice, ObjectId};
use crate::value::Value;

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let matrix = subject.matrix();
    subject.each(subject.changes(Effect::Update), |script, anchor| {
        let is_looked_up = |one| matrix.reads_of(subject.entity).iter().any(|read| matrix[*read].looks_up(one));
        let mut applies = false;
        if matrix[anchor].written().any(is_looked_up) {
            // The first call fills whatever caches and indexes there are; the second must empty them.
            let object = script.check(&Request::new(anchor), Scrutiny::Written)?.objects[anchor.1.0];
            script.check(&Request::new(anchor).on(object), Scrutiny::Written);
            applies = true;
        }
        for identifier in matrix.identifiers(subject.entity) {
            for part in identifier.attributes.iter().filter(|part| matrix[anchor].source(**part).is_some()) {
                for taker in subject.writes() {
                    applies |= hand_over(script, anchor, identifier, *part, taker);
                }
            }
        }
        applies.then_some(())
    })
}

/// One object gives up a part of a unique value, by replacing it and then by clearing it; `taker` gives it to another.
fn hand_over(
    script: &mut Script<'_>,
    giver: Anchor,
    identifier: &Identifier,
    part: AttributeId,
    taker: Anchor,
) -> bool {
    let matrix = script.matrix();
    let Some(taken) = matrix[taker].input(part) else { return false };
    let cleared = matrix[giver].input(part).filter(|input| matrix[giver.0].inputs[input.0].nullable);
    let releases = [None].into_iter().chain(cleared.map(|input| Some((input, Choice::ordinary(Value::Null)))));
    let mut done = false;
    for release in releases {
        let handed = script.atomically(|script| {
            let holder = holder_of(script, giver, part)?;
            let former = script.world.link(holder, part).map_or(Choice::FormerlyHeldBy(holder), Choice::Object);
            let mut choices = as_held(script, taker, &identifier.attributes, holder);
            for (_, choice) in choices.iter_mut().filter(|(_, choice)| matches!(choice, Choice::HeldBy(_))) {
                *choice = Choice::FormerlyHeldBy(holder);
            }
            script.check(&Request::new(giver).on(holder).with(release), Scrutiny::Written)?;
            let request = Request::new(taker).near(&[holder]).with(choices).with([(taken, former)]);
            script.check(&request, Scrutiny::Bystanders)
        });
        done |= handed.is_some();
    }
    done
}

/// A new object that has a value there, and that `giver` may change.
fn holder_of(script: &mut Script<'_>, giver: Anchor, part: AttributeId) -> Option<ObjectId> {
    let holder = script.stage(&Request::new(giver))?;
    if script.matrix()[part].optional {
        let matrix = script.matrix();
        let mut setters =
            matrix.changes_with(part.entity, Effect::Update).filter(|one| matrix[*one].input(part).is_some());
        setters.find_map(|setter| script.perform(&Request::new(setter).on(holder)));
    }
    Some(holder)
}
