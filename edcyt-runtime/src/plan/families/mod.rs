//! `FULL`: families of cases, each aimed at a kind of bug that a plain cycle misses.

mod amounts;
mod attempts;
mod bystanders;
mod crowds;
mod exposure;
mod former_values;
mod guards;
mod moves;
mod pairs;
mod parent_deletes;
mod re_creation;
mod refusals;
mod refusing;
mod relatives;
mod reopening;
mod repeats;
mod scrutiny;
mod sequels;
mod staging;
mod subject;
mod values;
mod walks;

pub(super) use attempts::attempts;
pub(super) use subject::Subject;

use super::effort::FAMILY_PATIENCE;
use super::script::Script;
use super::{Family, Step};
use crate::matrix::Way;

type Plans = for<'p> fn(&Subject<'p>) -> Vec<Script<'p>>;

const FAMILIES: [(Family, Plans); 12] = [
    (Family::Bystanders, bystanders::plan),
    (Family::Relatives, relatives::plan),
    (Family::Pairs, pairs::plan),
    (Family::Values, values::plan),
    (Family::Repeats, repeats::plan),
    (Family::FormerValues, former_values::plan),
    (Family::Moves, moves::plan),
    (Family::ParentDeletes, parent_deletes::plan),
    (Family::ReCreation, re_creation::plan),
    (Family::Refusals, refusals::plan),
    (Family::Reopening, reopening::plan),
    (Family::Walks, walks::plan),
];

/// Each family with its cases. One that does not apply has none. Takes the steps from `room`, and stops at none.
pub(super) fn plan(subject: &Subject<'_>, room: &mut usize) -> Vec<(Family, Vec<Vec<Step>>)> {
    // Seed rows are never changed, so an entity that no case can create has only its cycle.
    let can_change = subject.reached.iter().any(|way| matches!(way, Way::Change(_)));
    let mut cases = |family: Family, plan: Plans| {
        subject.planner.effort.renew(FAMILY_PATIENCE);
        let mut scripts = if can_change && *room > 0 { plan(subject) } else { Vec::new() };
        // These three are about whatever changes come; the others make the same repairs over and over.
        if !matches!(family, Family::Relatives | Family::Pairs | Family::Walks) {
            scripts.iter_mut().for_each(Script::skim_repairs);
        }
        let checked = |script| {
            let steps = (*room > 0 && !subject.planner.effort.is_exhausted()).then(|| scrutiny::checked(script))?;
            *room = room.saturating_sub(steps.len());
            Some(steps)
        };
        scripts.iter().filter(|script| script.checked_changes() > 0).map_while(checked).collect()
    };
    FAMILIES.into_iter().map(|(family, plan)| (family, cases(family, plan))).collect()
}
