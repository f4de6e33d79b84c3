//! The part of the pairs family that is not about neighbours: functions that come at some point after a change.

use super::Subject;
use crate::light::Sort;
use crate::matrix::{Assignment, ChangeId, Effect, Hop, Influenced, Source, Way};
use crate::plan::ObjectId;
use crate::plan::cycle::Goal;
use crate::plan::request::Request;
use crate::plan::script::{Script, Scrutiny};

/// How many influences one case takes.
const MOST_INFLUENCERS: usize = 8;

/// A change of another object that alters one of the entity under test.
type Influencer<'m> = (ChangeId, &'m Influenced);

/// The cycle has every other read after every change, but not those that a guard keeps for later.
pub(super) fn guarded_reads<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, planner) = (subject.matrix(), subject.planner);
    let reads = matrix.reads_of(subject.entity).iter().filter(|read| subject.reached.contains(&Way::Read(**read)));
    let goals: Vec<_> = reads.map(|read| Goal::Show(*read)).collect();
    let after = |anchor| {
        followed(subject, &goals, |script, goal| {
            let branches = planner.scope(goal.guards(matrix)).branches(planner, Request::new(anchor));
            branches.iter().find_map(|request| {
                script.atomically(|script| {
                    let object = script.perform(request)?.objects[anchor.1.0];
                    script.pursue(goal, object).map(|()| object)
                })
            })
        })
    };
    subject.writes().into_iter().flat_map(after).collect()
}

/// What an influence has spoilt may show only when the object is next used.
pub(super) fn after_influences<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let matrix = subject.matrix();
    let mut goals: Vec<Goal> = Vec::new();
    for goal in subject.tours.iter().flat_map(|tour| &tour.goals) {
        if goal.way().is_some() && goals.iter().all(|known| known.way() != goal.way()) {
            goals.push(goal.clone());
        }
    }
    goals.order_by_key(|goal| goal.deletes(matrix));
    let influencers = matrix.influencers(subject.entity).iter().filter_map(|change| {
        let alters = |one: &&Influenced| one.entity == subject.entity && !one.existence;
        matrix.influenced(*change).iter().find(alters).map(|influenced| (*change, influenced))
    });
    // Those that leave the lifecycle alone can share their cases.
    let moves_on =
        |(_, influenced): &Influencer<'_>| influenced.attributes.iter().any(|one| !matrix.states(*one).is_empty());
    let (moving, quiet): (Vec<_>, Vec<_>) = influencers.partition(moves_on);
    let after = |influencers: &[Influencer<'_>]| {
        followed(subject, &goals, |script, goal| {
            let object = script.make(subject.entity, &[], false)?;
            (influencers.iter().filter_map(|influencer| influence(script, *influencer, object, goal)).count() > 0)
                .then_some(())?;
            script.pursue(goal, object).map(|()| object)
        })
    };
    quiet.chunks(MOST_INFLUENCERS).chain(moving.chunks(1)).flat_map(after).collect()
}

/// A flag that is reset by mistake shows only while it is set, so the other updates follow a toggle both ways.
pub(super) fn after_toggles<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, updates) = (subject.matrix(), subject.changes(Effect::Update));
    let is_toggle = |one: &Assignment| matches!(&one.source, Source::Computed { table, .. } if table.len() == 2);
    let toggles = updates.iter().filter(|anchor| matrix[**anchor].assignments.iter().any(is_toggle));
    subject.each(toggles, |script, &toggle| {
        let object = script.stage(&Request::new(toggle))?;
        for _ in 0..2 {
            script.perform(&Request::new(toggle).on(object));
            for &update in updates.iter().filter(|update| **update != toggle) {
                script.perform_directly(&Request::new(update).on(object));
            }
        }
        Some(())
    })
}

/// Makes the change so that it alters the object, unless that closes the way to the goal.
fn influence(
    script: &mut Script<'_>,
    (change, influenced): Influencer<'_>,
    object: ObjectId,
    goal: &Goal,
) -> Option<()> {
    let (matrix, anchor) = (script.matrix(), (change, influenced.from));
    script.atomically(|script| {
        let mut request = Request::new(anchor).near(&[object]);
        // A parent is there already, while a child is made for the purpose.
        if matrix[anchor].effect != Effect::Create && matches!(influenced.route[..], [Hop::Down(_), ..]) {
            let back = matrix.atlas().reversed(matrix[anchor].entity, &influenced.route);
            request.subject = Some(script.relative(object, &back)?);
        }
        let draft = script.prepare(&request)?;
        let start = draft.objects[anchor.1.0];
        let mut altered = script.world.reach(&draft, anchor.1, &influenced.route);
        altered.extend(script.world.follow(start, &influenced.route));
        altered.contains(&object).then(|| script.commit(draft))?;
        script.scrutinize(Scrutiny::Relatives);
        script.after_pursuing(goal, object).map(drop)
    })
}

/// Cases that meet each goal. One that no case so far can go on to gets a new one, which `begin` takes that far.
fn followed<'p>(
    subject: &Subject<'p>,
    goals: &[Goal],
    begin: impl Fn(&mut Script<'p>, &Goal) -> Option<ObjectId>,
) -> Vec<Script<'p>> {
    let mut cases: Vec<(Script<'p>, ObjectId)> = Vec::new();
    for goal in goals {
        if !cases.iter_mut().rev().any(|(script, object)| script.pursue(goal, *object).is_some()) {
            let mut script = subject.planner.script();
            let object = script.by_any_recipe(goal.guards(subject.matrix()), |script| begin(script, goal));
            cases.extend(object.map(|object| (script, object)));
        }
    }
    cases.into_iter().map(|(script, _)| script).collect()
}
