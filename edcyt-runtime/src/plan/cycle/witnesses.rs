//! Adds to a tour the objects that its changes influence.

use super::tour::{Goal, Tour};
use crate::light::Set;
use crate::matrix::{ChangeId, Hop};
use crate::plan::ObjectId;
use crate::plan::effort::MOST_KINDS;
use crate::plan::planner::Planner;
use crate::plan::script::{Beat, Script};

/// One of a change's influences, by its position.
type Influence = (ChangeId, usize);

/// The tours, each with what witnesses it can have. A witness that fits in none gets a further tour.
pub(in crate::plan) fn witnessed(planner: &Planner<'_>, tours: &[Tour]) -> Vec<Tour> {
    let (mut done, mut seen, mut unseen) = (Vec::new(), Set::new(), Vec::new());
    for (index, plain) in tours.iter().enumerate() {
        let mut tour = plain.clone();
        let mut hopeless = Set::new();
        while let Some((script, subject)) = tour.script(planner) {
            let survey = Survey::of(&script, subject);
            let open = &survey.gaps - &hopeless;
            let Some(&gap) = open.first().filter(|_| hopeless.len() < MOST_KINDS) else {
                unseen.extend(open.iter().map(|gap| (*gap, index)));
                seen.extend(survey.seen);
                break;
            };
            // Closing one gap may open another that was closed, so each is tried once.
            hopeless.insert(gap);
            match closing(planner, &tour, gap) {
                Some(richer) => tour = richer,
                None => unseen.push((gap, index)),
            }
        }
        done.push(tour);
    }
    for (gap, index) in unseen {
        let mut tour = tours[index].clone();
        let last = tour.goals.iter().position(|goal| matches!(goal, Goal::Change(one) if one.change == gap.0));
        if let Some(last) = last.filter(|_| seen.insert(gap)) {
            tour.goals.truncate(last + 1);
            done.extend(closing(planner, &tour, gap));
        }
    }
    done
}

struct Survey {
    seen: Set<Influence>,
    /// Influences without a witness that a tour can supply one for.
    gaps: Set<Influence>,
}

impl Survey {
    fn of(script: &Script<'_>, subject: ObjectId) -> Self {
        let mut survey = Self { seen: Set::new(), gaps: Set::new() };
        for scene in script.replay() {
            let Beat::Change(step, _) = scene.beat else { continue };
            let influences = script.matrix().influenced(step.change).iter().enumerate();
            for (index, influenced) in influences.filter(|_| !step.is_setup()) {
                let from_subject = step.objects[influenced.from.0] == subject && scene.before.is_alive(subject);
                if !scene.witnesses(step, influenced).is_empty() {
                    survey.seen.insert((step.change, index));
                } else if from_subject || matches!(influenced.route[..], [Hop::Every(_)]) {
                    survey.gaps.insert((step.change, index));
                }
            }
        }
        survey
    }
}

/// The tour with a witness for this influence, made as early as it can be without a further repair.
fn closing(planner: &Planner<'_>, tour: &Tour, gap: Influence) -> Option<Tour> {
    let route = &planner.matrix.influenced(gap.0)[gap.1].route;
    let mut candidates = Vec::new();
    if let [Hop::Every(entity)] = route[..] {
        candidates.push(Tour { company: [tour.company.as_slice(), &[entity]].concat(), ..tour.clone() });
    }
    let later = (0..tour.goals.len()).map(|position| {
        let mut richer = tour.clone();
        richer.goals.insert(position, Goal::Relative(route.clone()));
        richer
    });
    let before = tour.script(planner)?.0.checked_changes();
    let mut fallback = None;
    for candidate in candidates.into_iter().chain(later) {
        let Some((script, subject)) = candidate.script(planner) else { continue };
        if !Survey::of(&script, subject).gaps.contains(&gap) {
            if script.checked_changes() <= before {
                return Some(candidate);
            }
            fallback.get_or_insert(candidate);
        }
    }
    fallback
}
