//! Deletes an object, and creates another with its key and unique values.

use super::{Subject, as_held};
use crate::matrix::{Effect, Hop, OnDelete, ReadId};
use crate::plan::Role;
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Beat, Script, Scrutiny};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, creates) = (subject.matrix(), subject.changes(Effect::Create));
    let pairs =
        subject.changes(Effect::Delete).into_iter().flat_map(|delete| creates.iter().map(move |c| (delete, *c)));
    let mut cases =
        subject.each(pairs, |script, (delete, create)| again(script, delete, create, subject.options.reopens));
    cases.extend(subject.each(subject.changes(Effect::Delete).into_iter().take(1), after_the_oldest));
    // An object that goes with its parent must give up its values just the same.
    let identifies = |create: &Anchor| {
        let parts = matrix.identifiers(subject.entity).iter().flat_map(|identifier| &identifier.attributes);
        parts.filter(|part| matrix[**part].reference.is_none()).any(|part| matrix[*create].input(*part).is_some())
    };
    let cascading = matrix
        .atlas()
        .parents(subject.entity)
        .iter()
        .filter(|(by, _)| matrix.on_delete(*by) == Some(OnDelete::Cascade));
    cases.extend(subject.each(cascading, |script, &(reference, entity)| {
        let create = creates.iter().copied().find(identifies)?;
        let object = script.check(&Request::new(create), Scrutiny::Relatives)?.objects[create.1.0];
        let parent = script.relative(object, &[Hop::Up(reference)])?;
        let mut deletes = matrix.changes_with(entity, Effect::Delete);
        deletes.find_map(|delete| script.check(&Request::new(delete).on(parent), Scrutiny::Relatives))?;
        let free =
            matrix.identifiers(subject.entity).iter().filter(|one| !one.reserved).flat_map(|one| &one.attributes);
        let plain: Vec<_> = free.copied().filter(|part| matrix[*part].reference.is_none()).collect();
        let request = Request::new(create).with(as_held(script, create, &plain, object));
        script.check(&request, Scrutiny::Relatives).map(drop)
    }));
    cases
}

/// A key that comes from the number of rows is taken once an older row has gone.
fn after_the_oldest(script: &mut Script<'_>, delete: Anchor) -> Option<()> {
    let oldest = script.stage(&Request::new(delete))?;
    script.make(oldest.entity, &[oldest], false)?;
    script.perform(&Request::new(delete).on(oldest))?;
    let mut origins = script.origins(oldest.entity).into_iter();
    // With other parents it is no repeat, which could be refused.
    origins.find_map(|origin| script.check(&origin.apart(), Scrutiny::Bystanders)).map(drop)
}

/// Twice, since a soft delete may have room for only one deleted row with a value. A restart comes into the second.
fn again(script: &mut Script<'_>, delete: Anchor, create: Anchor, reopens: bool) -> Option<()> {
    let (matrix, entity) = (script.matrix(), script.matrix()[delete].entity);
    let first = script.atomically(|script| {
        script.create(&Request::new(create)).filter(|object| script.could(&Request::new(delete).on(*object)))
    });
    let mut object = first.or_else(|| script.stage(&Request::new(delete)))?;
    let request = Request::new(delete).on(object);
    let keeps = matrix.atlas().children(entity).iter().any(|by| matrix.on_delete(*by) == Some(OnDelete::Keep));
    if !keeps {
        script.add_children(object, |script| script.could(&request));
    }
    for update in matrix.changes_with(entity, Effect::Update) {
        // Whatever is stored beside the row must not come back either.
        script.atomically(|script| {
            script
                .perform_directly(&Request::new(update).on(object).role(Role::Setup))
                .filter(|_| script.could(&request))
        });
    }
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
        script.beats.extend((reopens && round > 0).then_some(Beat::Reopen));
        let takers = matrix
            .changes_with(entity, Effect::Update)
            .chain([create])
            .filter(|one| round == 0 && !matrix[one.0].upsert);
        for (taker, identifier) in takers.flat_map(|taker| reserved.iter().map(move |identifier| (taker, identifier))) {
            let taken = as_held(script, taker, &identifier.attributes, object);
            let refused = Request::new(taker).near(&[object]).with(taken).role(Role::Refusal);
            script.atomically(|script| script.refuse_as_taken(&refused, Scrutiny::Written));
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
