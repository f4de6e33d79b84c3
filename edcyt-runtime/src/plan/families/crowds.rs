//! The part of the bystanders family that is about keys which start alike, such as 1 and 11, or `a` and `ab`.

use super::Subject;
use crate::matrix::{AttributeId, Hop, Lookup, Matrix, ReadId};
use crate::plan::cycle::Tour;
use crate::plan::effort::MOST_KINDS;
use crate::plan::levels::Menu;
use crate::plan::script::{Beat, Script, Scrutiny};
use crate::plan::{Choice, ObjectId, Role};

/// Enough objects that serial keys such as 1 and 11 start alike.
const CROWD: usize = 11;

/// The first of many objects goes through its tour. It and the last have children, which a scan by prefix mixes up.
pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, mut script) = (subject.matrix(), subject.planner.script());
    let Some(tour) = subject.tours.first() else { return Vec::new() };
    let Some((first, last)) = crowd(&mut script, tour) else { return Vec::new() };
    let finishes = |script: &Script<'_>| {
        let mut rest = script.fork();
        tour.goals.iter().all(|goal| rest.pursue(goal, first).is_some())
    };
    let mut references = matrix.atlas().children(subject.entity).to_vec();
    references.truncate(MOST_KINDS);
    references.retain(|&by| with_children(&mut script, first, last, by, finishes).is_none());
    for goal in &tour.goals {
        if script.pursue(goal, first).is_some() && goal.deletes(matrix) {
            break;
        }
        // Damage to a child that shows only at its removal would be blamed on that.
        for (_, child) in script.world.children(first) {
            script.beats.extend(Menu::of(&script.world, child).best(matrix).map(|read| Beat::Show(read, child)));
        }
    }
    script.scrutinize(Scrutiny::Everything);
    // Children that would stand in the way of the tour get a crowd of their own.
    references.retain(|by| reads_through(matrix, *by).next().is_some());
    let idle = subject.each((!references.is_empty()).then_some(references), |script, references| {
        let (first, last) = crowd(script, tour)?;
        let given = references.into_iter().filter_map(|by| with_children(script, first, last, by, |_| true));
        (given.count() > 0).then_some(())
    });
    [vec![script], idle].concat()
}

/// Returns the first and the last. Where the caller chooses what children know a parent by, that starts alike too.
fn crowd(script: &mut Script<'_>, tour: &Tour) -> Option<(ObjectId, ObjectId)> {
    let (matrix, create) = (script.matrix(), tour.create.as_ref()?);
    // The crowd is company enough, and the first must have the first key.
    let company = tour.company.iter().copied().filter(|entity| *entity != tour.entity).collect();
    let first = Tour { company, ..tour.clone() }.begin(script)?;
    let create = create.clone().near(&[first]).role(Role::Setup);
    for _ in 2..CROWD {
        script.create(&create)?;
        script.scrutinize(Scrutiny::Deferred);
    }
    let children = matrix.atlas().children(first.entity);
    let names_the_parent = |part: &AttributeId| {
        let mut reads = children.iter().flat_map(|by| reads_through(matrix, *by));
        (matrix[*part].key && !children.is_empty())
            || reads.any(|read| matrix[read].lookups.iter().any(|lookup| lookup.attribute == *part))
    };
    let parts = matrix.identifiers(first.entity).iter().filter_map(|one| one.attributes.last().copied());
    let parts = parts.filter(|part| matrix[*part].reference.is_none()).filter(names_the_parent);
    let near = parts.filter_map(|part| Some((matrix[create.anchor()].input(part)?, Choice::Near(first))));
    let last = script.create(&create.clone().with(near))?;
    script.scrutinize(Scrutiny::Relatives);
    Some((first, last))
}

/// Gives both objects a child, if `keeps` holds with them, and looks up the children of the first.
fn with_children(
    script: &mut Script<'_>,
    first: ObjectId,
    last: ObjectId,
    reference: AttributeId,
    keeps: impl Fn(&Script<'_>) -> bool,
) -> Option<()> {
    let matrix = script.matrix();
    script.atomically(|script| {
        script.child(last, reference)?;
        let child = script.child(first, reference).filter(|_| keeps(script))?;
        let reads = reads_through(matrix, reference).filter(|read| script.world.may_read(*read, child));
        let shows: Vec<_> = reads.map(|read| Beat::Show(read, child)).collect();
        script.beats.extend(shows);
        Some(())
    })
}

/// The reads that find children by their parent.
fn reads_through(matrix: &Matrix, reference: AttributeId) -> impl Iterator<Item = ReadId> {
    let is_through = move |lookup: &Lookup| match lookup.route[..] {
        [] => lookup.attribute == reference,
        [first, ..] => first == Hop::Up(reference),
    };
    matrix.reads_of(reference.entity).iter().copied().filter(move |read| matrix[*read].lookups.iter().any(is_through))
}
