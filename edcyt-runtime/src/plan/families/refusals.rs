//! Calls that must change nothing. Their other inputs carry new values, so that a partial write shows.

use super::refusing::{optional_parents, refusal};
use super::staging::as_held;
use super::{Subject, guards};
use crate::light::Sort;
use crate::matrix::{AttributeId, Effect, Identifier, InputId};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{Choice, Role};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let matrix = subject.matrix();
    let mut anchors = [subject.writes(), subject.changes(Effect::Delete)].concat();
    anchors.retain(|anchor| !matrix[anchor.0].upsert);
    let mut cases = Vec::new();
    for &anchor in &anchors {
        cases.extend(guards::broken(subject, anchor));
        let inputs = matrix[anchor.0].inputs();
        cases.extend(subject.refusing(inputs, |script, (id, _)| under_deleted(script, anchor, id)));
        for identifier in matrix.identifiers(subject.entity) {
            cases
                .extend(subject.refusing([Request::new(anchor)], |script, call| with_taken(script, &call, identifier)));
            let matters =
                |by: &AttributeId| matrix[anchor].effect == Effect::Create || identifier.attributes.contains(by);
            cases.extend(subject.each(
                optional_parents(matrix, subject.entity).filter(matters),
                |script, reference| {
                    let call = script.with_the_parent_that_is_left_out(anchor, reference)?;
                    with_taken(script, &call, identifier)
                },
            ));
        }
    }
    let deletes = subject.changes(Effect::Delete);
    cases.extend(subject.refusing(deletes, |script, delete| on_deleted(script, delete, &anchors)));
    cases
}

/// Every update and delete of one deleted object, beside a living one that none of them may hit instead.
fn on_deleted(script: &mut Script<'_>, delete: Anchor, anchors: &[Anchor]) -> Option<()> {
    let matrix = script.matrix();
    let object = script.stage(&Request::new(delete))?;
    // The neighbour is made first, or it might be given the deleted key.
    script.make(object.entity, &[object], false);
    let mut drafts = Vec::new();
    for &(change, _) in anchors {
        let own = matrix.changes_of(object.entity).iter().filter(|anchor| anchor.0 == change);
        for &anchor in own.filter(|anchor| matrix[**anchor].effect != Effect::Create) {
            drafts.extend(script.atomically(|script| script.cast(&refusal(anchor).on(object))));
        }
    }
    drafts.iter().for_each(|draft| script.provide_for(draft, Some(object)));
    script.perform(&Request::new(delete).on(object))?;
    // Deletes come first, or they could remove what an update has revived before every read has looked.
    drafts.order_by_key(|draft| !matrix[draft.change].has(Effect::Delete));
    for draft in drafts {
        let scrutiny = if matrix[draft.change].influences.is_empty() { Scrutiny::Glance } else { Scrutiny::Focused };
        script.refuse_unless_ruled_out(draft, scrutiny);
    }
    script.scrutinize(Scrutiny::Everything);
    Some(())
}

/// Refers to a parent that has been deleted.
fn under_deleted(script: &mut Script<'_>, anchor: Anchor, input: InputId) -> Option<()> {
    let matrix = script.matrix();
    let entity = matrix[anchor.0].inputs[input.0].refers_to?;
    matrix[anchor.0].fed_by(input).next()?;
    let mut draft = script.prepare(&refusal(anchor))?;
    let kin = script.world.lineage(&draft.objects);
    let mut deletes = matrix.changes_with(entity, Effect::Delete);
    let deleted = deletes.find_map(|delete| {
        let step = script.perform(&Request::new(delete).near(&kin).role(Role::Setup))?;
        Some(step.objects[delete.1.0])
    })?;
    draft.choices[input.0] = Choice::Object(deleted);
    script.refuse_unless_ruled_out(draft, Scrutiny::Everything)
}

/// Gives one object the key or the unique value of another.
fn with_taken(script: &mut Script<'_>, call: &Request, identifier: &Identifier) -> Option<()> {
    let (matrix, anchor, parts) = (script.matrix(), call.anchor(), &identifier.attributes);
    let (written, kept): (Vec<_>, Vec<_>) = parts.iter().partition(|part| matrix[anchor].input(**part).is_some());
    written.first()?;
    let holder = script.perform(call)?.objects[anchor.1.0];
    let taken = as_held(script, anchor, parts, holder);
    let mut request = refusal(anchor).near(&[holder]).with(call.choices.clone()).with(taken);
    if matrix[anchor].effect == Effect::Update {
        // What the update does not write has to be the same from the start, and what it writes must differ.
        let mut origins = script.origins(holder.entity).into_iter();
        let rival = origins.find_map(|origin| {
            let same = as_held(script, origin.anchor(), &kept, holder);
            let create = origin.near(&[holder]).with(same).role(Role::Setup);
            script.atomically(|script| script.create(&create).filter(|rival| script.could(&request.clone().on(*rival))))
        })?;
        script.scrutinize(Scrutiny::Written);
        request = request.on(rival);
    }
    script.refuse_as_taken(&request, Scrutiny::Everything)
}
