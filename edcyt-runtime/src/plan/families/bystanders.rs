//! Other objects that look like the one being changed, and that must stay as they are.

use super::staging::{MOST_COUSINS, as_in};
use super::{Subject, crowds};
use crate::matrix::{AttributeId, Effect, InputId};
use crate::plan::cycle::{Goal, Tour};
use crate::plan::request::Request;
use crate::plan::script::{Script, Scrutiny};
use crate::plan::{ChangeStep, Choice, ObjectId, Role};

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let mut cases = subject.each(subject.tours, among_lookalikes);
    cases.extend(crowds::plan(subject));
    cases
}

/// The lookalikes get each change right after the object does, so that they are alike again before the next.
fn among_lookalikes(script: &mut Script<'_>, tour: &Tour) -> Option<()> {
    let (matrix, create) = (script.matrix(), tour.create.as_ref()?);
    let object = tour.begin(script)?;
    let created = script.changes().next_back()?.clone();
    script.recipe = tour.recipe.clone().into();
    let mut alike = Vec::from_iter(like(script, create, &created, None));
    let references = matrix.atlas().parents(object.entity).iter().filter(|(_, parent)| *parent != object.entity);
    for (index, (reference, _)) in references.enumerate() {
        let cousin = like(script, create, &created, Some(*reference));
        alike.extend(cousin);
        // What orders or numbers siblings needs two of them to go wrong under the other parent.
        if let Some(cousin) = cousin.filter(|_| index < MOST_COUSINS) {
            script.create(&create.clone().near(&[cousin]).role(Role::Setup));
        }
    }
    for part in matrix.key(object.entity).iter().rev().skip(1).filter(|part| matrix[**part].reference.is_none()) {
        alike.extend(like(script, create, &created, Some(*part)));
    }
    let identifying = matrix.identifiers(object.entity).iter().filter_map(|one| one.attributes.last());
    let near = identifying.filter(|part| matrix[**part].reference.is_none());
    let near = near.filter_map(|part| Some((matrix[create.anchor()].input(*part)?, Choice::Near(object))));
    script.create(&create.clone().near(&[object]).with(near).role(Role::Setup));
    script.recipe = Default::default();
    script.scrutinize(Scrutiny::Everything);

    for goal in &tour.goals {
        match goal {
            Goal::Change(request) => {
                alike.retain(|other| script.prepare(&request.clone().on(*other)).is_some());
                let Some(step) = script.check(&request.clone().on(object), Scrutiny::Bystanders) else { continue };
                if matrix[request.anchor()].effect == Effect::Delete {
                    script.scrutinize(Scrutiny::Everything);
                    continue;
                }
                for &other in &alike {
                    let same = shareable(script, request, &step, None);
                    script.check(&request.clone().on(other).with(same), Scrutiny::Deferred);
                }
                script.scrutinize(Scrutiny::Bystanders);
            }
            Goal::Relative(_) => {
                for one in alike.iter().chain([&object]) {
                    script.pursue(goal, *one);
                }
            }
            Goal::Show(_) => _ = script.pursue(goal, object),
        }
    }
    Some(())
}

/// Creates an object with the inputs of an earlier one, but for `differing` and what uniqueness forbids.
fn like(
    script: &mut Script<'_>,
    create: &Request,
    model: &ChangeStep,
    differing: Option<AttributeId>,
) -> Option<ObjectId> {
    let object = model.objects[create.target.0];
    let mut request = create.clone().near(&[object]).with(shareable(script, create, model, differing));
    script.atomically(|script| {
        if let Some(reference) = differing.filter(|attribute| script.matrix()[*attribute].reference.is_some()) {
            let (input, current) =
                (script.matrix()[create.anchor()].input(reference)?, script.world.link(object, reference)?);
            let mut parents = script.world.lineage(&[object]);
            parents.retain(|parent| parent.entity == current.entity);
            let other = script.find(current.entity, &[object], &parents, false)?;
            request = request.with([(input, Choice::Object(other))]);
        }
        script.create(&request.role(Role::Setup))
    })
}

/// The inputs of a call that another object can have as well.
fn shareable(
    script: &Script<'_>,
    request: &Request,
    model: &ChangeStep,
    differing: Option<AttributeId>,
) -> Vec<(InputId, Choice)> {
    let matrix = script.matrix();
    let mut own = Vec::from_iter(differing.and_then(|attribute| matrix[request.anchor()].input(attribute)));
    for target in &matrix[request.change].targets {
        for identifier in matrix.identifiers(target.entity) {
            if differing.is_none_or(|attribute| !identifier.attributes.contains(&attribute)) {
                let written = identifier.attributes.iter().filter(|part| target.input(**part).is_some());
                let part = written.max_by_key(|part| matrix[**part].reference.is_none());
                own.extend(part.and_then(|part| target.input(*part)));
            }
        }
    }
    // An update that moves the object must not bring its cousins under one parent.
    let moves = |input: InputId| {
        matrix[request.anchor()].effect == Effect::Update && matrix[request.change].inputs[input.0].refers_to.is_some()
    };
    as_in(model).filter(|(input, _)| !own.contains(input) && !moves(*input)).collect()
}
