//! The paper's six levels: which reads follow each change of a cycle.

mod assignment;
mod choice;
mod spread;

pub(super) use choice::Menu;

use super::script::{Beat, Scene, Script};
use super::{ChangeStep, Level, ObjectId, Step};
use crate::light::{Set, Sort};
use crate::matrix::{EntityId, Matrix, ReadId};
use crate::random::Random;

/// A case whose reads are not all chosen yet.
enum Part {
    Step(Step),
    /// The reads after one changed object.
    Checks(Menu),
    /// A guarded read at a point where it is allowed, in case no change is followed by it.
    Chance(ReadId, ObjectId),
}

/// Adds a level's reads to an entity's scripts, each of which comes with the object that it follows.
///
/// Takes the steps from `room`, and leaves none if they do not fit.
pub(super) fn checked(
    scripts: &[(Script<'_>, ObjectId)],
    level: Level,
    mut random: Random,
    room: &mut usize,
) -> Vec<Vec<Step>> {
    let Some((script, subject)) = scripts.first() else { return Vec::new() };
    let (matrix, entity) = (script.matrix(), subject.entity);
    let changes: usize = scripts.iter().map(|(script, _)| script.beats.len()).sum();
    *room = room.saturating_sub(changes.saturating_mul(1 + matrix.reads_of(entity).len()));
    if *room == 0 {
        return Vec::new();
    }
    let cases: Vec<_> = scripts.iter().map(|(script, subject)| parts(script, *subject, level)).collect();
    let own = cases.iter().flatten().filter_map(|part| match part {
        Part::Checks(menu) if menu.object.entity == entity => Some(menu),
        _ => None,
    });
    let own: Vec<_> = own.collect();
    let mut used: Set<_> = own.iter().flat_map(|menu| &menu.reads).map(|candidate| candidate.read).collect();
    let is_spread = matches!(level, Level::EachRead | Level::EachReadInfluenced);
    let mut spread = if is_spread { spread::spread(matrix, &own) } else { Vec::new() }.into_iter();
    let mut reads = |menu: &Menu| match level {
        Level::OneRead => Vec::from_iter(random.pick(menu.leaders()).map(|candidate| candidate.read)),
        Level::BestRead => menu.best_with_overlap(matrix),
        Level::EachRead | Level::EachReadInfluenced if menu.object.entity == entity => {
            spread.next().unwrap_or_default()
        }
        Level::EachRead | Level::EachReadInfluenced => menu.best_with_overlap(matrix).into_iter().take(1).collect(),
        Level::AllReads | Level::AllReadsInfluenced | Level::Full => menu.reads.iter().map(|one| one.read).collect(),
    };
    let mut steps = |part: &Part| match part {
        Part::Step(step) => vec![step.clone()],
        Part::Checks(menu) => reads(menu).into_iter().map(|read| Step::check(read, menu.object)).collect(),
        Part::Chance(read, object) => Vec::from_iter(used.insert(*read).then(|| Step::check(*read, *object))),
    };
    cases.iter().map(|parts| parts.iter().flat_map(&mut steps).collect()).collect()
}

fn parts(script: &Script<'_>, subject: ObjectId, level: Level) -> Vec<Part> {
    let mut parts = Vec::new();
    for scene in script.replay() {
        match scene.beat {
            Beat::Change(step, _) if step.is_setup() => parts.push(Part::Step(Step::Change(step.clone()))),
            Beat::Change(step, _) => {
                parts.push(Part::Step(Step::Change(step.clone())));
                parts.extend(menus(script.matrix(), &scene, step, subject.entity).into_iter().map(Part::Checks));
                if level.reads_influenced() {
                    parts.extend(influenced_reads(script.matrix(), &scene, step).into_iter().map(Part::Step));
                }
            }
            Beat::Show(read, object) => parts.push(Part::Chance(*read, *object)),
            Beat::Adopt(read, object) => parts.push(Part::Step(Step::Adopt { read: *read, object: *object })),
            Beat::Reopen(_) => parts.push(Part::Step(Step::Reopen)),
        }
    }
    // An entity that nothing changes is still read: its reads must agree with one another.
    if !parts.iter().any(|part| matches!(part, Part::Checks(menu) if menu.object.entity == subject.entity)) {
        parts.push(Part::Checks(Menu::of(&script.world, subject)));
    }
    parts
}

/// One for each target, the entity under test first.
fn menus(matrix: &Matrix, scene: &Scene<'_, '_>, step: &ChangeStep, entity: EntityId) -> Vec<Menu> {
    let mut menus: Vec<_> = matrix[step.change].targets().map(|(id, _)| Menu::after(&scene.after, step, id)).collect();
    menus.order_by_key(|menu| menu.object.entity != entity);
    menus
}

/// The best read of each object that the step influences.
fn influenced_reads(matrix: &Matrix, scene: &Scene<'_, '_>, step: &ChangeStep) -> Vec<Step> {
    let best = |object| Some(Step::check(Menu::of(&scene.after, object).best(matrix)?, object));
    scene.influenced(step).into_iter().filter_map(best).collect()
}
