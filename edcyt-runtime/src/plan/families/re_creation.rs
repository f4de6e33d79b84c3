//! Deletes an object, and creates another with its key and unique values.

use super::Subject;
use super::staging::{MOST_COUSINS, as_held};
use crate::matrix::{AttributeId, Effect, Hop, Identifier, OnDelete, ReadId};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Beat, Script, Scrutiny};
use crate::plan::{ObjectId, Role};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, creates) = (subject.matrix(), subject.changes(Effect::Create));
    let pairs =
        subject.changes(Effect::Delete).into_iter().flat_map(|delete| creates.iter().map(move |c| (delete, *c)));
    let mut cases = subject.each(pairs, |script, (delete, create)| again(subject, script, delete, create));
    cases.extend(subject.each(subject.changes(Effect::Delete), after_the_oldest));
    let references = matrix.atlas().parents(subject.entity).iter().map(|(reference, _)| *reference);
    let cascading = references.filter(|reference| matrix.on_delete(*reference) == Some(OnDelete::Cascade));
    cases.extend(subject.each(cascading, |script, reference| after_a_cascade(script, &creates, reference)));
    cases
}

/// An object that goes with its parent must give up its values just the same.
fn after_a_cascade(script: &mut Script<'_>, creates: &[Anchor], reference: AttributeId) -> Option<()> {
    let matrix = script.matrix();
    let identifiers = matrix.identifiers(reference.entity);
    let is_plain = |part: &AttributeId| matrix[*part].reference.is_none();
    let identifies = |create: &Anchor| {
        let parts = identifiers.iter().flat_map(|identifier| &identifier.attributes).copied();
        parts.filter(is_plain).any(|part| matrix[*create].input(part).is_some())
    };
    let create = creates.iter().copied().find(identifies)?;
    let object = script.check(&Request::new(create), Scrutiny::Relatives)?.objects[create.1.0];
    let parent = script.relative(object, &[Hop::Up(reference)])?;
    let mut deletes = matrix.changes_with(parent.entity, Effect::Delete);
    deletes.find_map(|delete| script.check(&Request::new(delete).on(parent), Scrutiny::Relatives))?;
    let free = identifiers.iter().filter(|one| !one.reserved).flat_map(|one| &one.attributes);
    let free: Vec<_> = free.copied().filter(is_plain).collect();
    let request = Request::new(create).with(as_held(script, create, &free, object));
    script.check(&request, Scrutiny::Relatives).map(drop)
}

/// A key or a position that comes from the number of rows, or of siblings, is taken once an older one has gone.
/// And closing the gap must not move the children of another parent.
fn after_the_oldest(script: &mut Script<'_>, delete: Anchor) -> Option<()> {
    let matrix = script.matrix();
    let oldest = script.stage(&Request::new(delete))?;
    script.make(oldest.entity, &[oldest], false)?;
    let request = Request::new(delete).on(oldest);
    for &(reference, _) in matrix.atlas().parents(oldest.entity).iter().take(MOST_COUSINS) {
        script.atomically(|script| script.add_cousins(oldest, reference).filter(|()| script.could(&request)));
    }
    script.perform(&request)?;
    let mut created = false;
    for origin in script.origins(oldest.entity) {
        let inputs = &matrix[origin.change].inputs;
        let has_new_values = inputs.iter().any(|input| input.refers_to.is_none() && input.options.is_empty());
        let may_repeat = !has_new_values && inputs.iter().any(|input| input.refers_to.is_some());
        let is_beside = script.perform(&origin.clone().near(&[oldest])).is_some();
        // A repeat could be refused. With other parents it is none.
        let is_apart = (!is_beside || may_repeat) && script.perform(&origin.apart()).is_some();
        created |= is_beside || is_apart;
    }
    created.then(|| script.scrutinize(Scrutiny::Bystanders))
}

/// Twice, since a soft delete may have room for only one deleted row with a value. A restart comes into the second.
fn again(subject: &Subject<'_>, script: &mut Script<'_>, delete: Anchor, create: Anchor) -> Option<()> {
    let (matrix, entity) = (script.matrix(), script.matrix()[delete].entity);
    let first = script.atomically(|script| {
        script.create(&Request::new(create)).filter(|object| script.could(&Request::new(delete).on(*object)))
    });
    let mut object = first.or_else(|| script.stage(&Request::new(delete)))?;
    furnish(script, delete, object);
    let (reserved, free): (Vec<_>, Vec<_>) = matrix.identifiers(entity).iter().partition(|one| one.reserved);
    let is_reserved = |part: &_| reserved.iter().any(|one| one.attributes.last() == Some(part));
    let free: Vec<_> =
        free.iter().flat_map(|one| one.attributes.iter().copied()).filter(|part| !is_reserved(part)).collect();
    for round in 0..2 {
        let request = Request::new(delete).on(object);
        if script.prepare(&request).is_none() {
            return (round > 0).then_some(());
        }
        script.scrutinize(Scrutiny::Relatives);
        script.check(&request, Scrutiny::Written)?;
        script.beats.extend((subject.options.reopens && round > 0).then_some(Beat::Reopen(Scrutiny::Written)));
        if round == 0 {
            try_reserved(script, create, &reserved, object);
            subject.refuse_again_after_a_restart(script);
        }
        let request = Request::new(create).near(&[object]).with(as_held(script, create, &free, object));
        let Some(step) = script.check(&request, Scrutiny::Relatives) else { return (round > 0).then_some(()) };
        // An index that still has the old values finds the new object, if that has the old key.
        let deleted = std::mem::replace(&mut object, step.objects[create.1.0]);
        let by_value = |read: &&ReadId| {
            matrix[**read].guards.is_empty() && !matrix[**read].lookups.is_empty() && !matrix.is_by_key(**read)
        };
        script.beats.extend(matrix.reads_of(entity).iter().filter(by_value).map(|read| Beat::Show(*read, deleted)));
        // Old children that come back show in the reads of a new one.
        if round == 0
            && !script.add_children(object, |script| script.could(&Request::new(delete).on(object))).is_empty()
        {
            script.scrutinize(Scrutiny::Relatives);
        }
        if free.iter().all(|part| matrix[create].input(*part).is_none()) {
            break;
        }
    }
    Some(())
}

/// Gives the object children and updates, as far as it can still be deleted: none of them may come back either.
fn furnish(script: &mut Script<'_>, delete: Anchor, object: ObjectId) {
    let (matrix, entity) = (script.matrix(), object.entity);
    let request = Request::new(delete).on(object);
    let keeps = matrix.atlas().children(entity).iter().any(|by| matrix.on_delete(*by) == Some(OnDelete::Keep));
    if !keeps {
        script.add_children(object, |script| script.could(&request));
    }
    for update in matrix.changes_with(entity, Effect::Update) {
        script.atomically(|script| {
            script
                .perform_directly(&Request::new(update).on(object).role(Role::Setup))
                .filter(|_| script.could(&request))
        });
    }
}

/// Neither an update nor the create may take what the deleted object has reserved.
fn try_reserved(script: &mut Script<'_>, create: Anchor, reserved: &[&Identifier], deleted: ObjectId) {
    let matrix = script.matrix();
    let takers = matrix.changes_with(deleted.entity, Effect::Update).chain([create]);
    for taker in takers.filter(|taker| !matrix[taker.0].upsert) {
        for identifier in reserved {
            let taken = as_held(script, taker, &identifier.attributes, deleted);
            let refused = Request::new(taker).near(&[deleted]).with(taken).role(Role::Refusal);
            script.atomically(|script| script.refuse_as_taken(&refused, Scrutiny::Written));
        }
    }
}
