//! Every feasible ordered pair of changes, side by side where guards allow it and else with repairs between.

use super::{Subject, sequels};
use crate::light::{Set, Sort};
use crate::matrix::{Effect, Guard, Hop};
use crate::plan::ObjectId;
use crate::plan::effort::{CYCLE_PATIENCE, FAMILY_PATIENCE};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::Script;

/// A case ends before it holds more objects or changes than these, which keeps lists short and shrinking quick.
const MOST_LIVING: usize = 4;
const MOST_CHANGES: usize = 150;

struct Pairing<'s, 'p> {
    subject: &'s Subject<'p>,
    open: Set<(Anchor, Anchor)>,
    script: Script<'p>,
    /// The living object that was changed last, and how.
    last: Option<(ObjectId, Anchor)>,
}

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let seconds = [subject.changes(Effect::Update), subject.changes(Effect::Delete)].concat();
    let open = subject.writes().into_iter().flat_map(|first| seconds.iter().map(move |second| (first, *second)));
    let mut pairing = Pairing { subject, open: open.collect(), script: subject.planner.script(), last: None };
    let mut cases = Vec::new();
    // Many pairs are infeasible, and some take a search to show it.
    subject.planner.effort.renew(CYCLE_PATIENCE);
    while let Some(&(first, second)) = pairing.open.first() {
        if pairing.is_full() {
            cases.push(pairing.begin_anew());
        }
        if pairing.go_on().is_some() {
            continue;
        }
        pairing.open.remove(&(first, second));
        // A singleton or a shared parent may have reached a state that only a new case gets out of.
        if pairing.start(first, second).is_none() && !pairing.script.beats.is_empty() {
            let stuck = pairing.begin_anew();
            match pairing.start(first, second) {
                Some(()) => cases.push(stuck),
                None => pairing.script = stuck,
            }
        }
    }
    cases.push(pairing.script);
    for sequels in [sequels::guarded_reads, sequels::after_influences, sequels::after_toggles] {
        subject.planner.effort.renew(FAMILY_PATIENCE);
        cases.extend(sequels(subject));
    }
    cases
}

impl<'p> Pairing<'_, 'p> {
    fn is_full(&self) -> bool {
        self.script.world.living(self.subject.entity).len() > MOST_LIVING || self.script.beats.len() > MOST_CHANGES
    }

    /// Returns the case so far.
    fn begin_anew(&mut self) -> Script<'p> {
        self.last = None;
        std::mem::replace(&mut self.script, self.subject.planner.script())
    }

    /// Follows the last change with one that makes a new pair.
    fn go_on(&mut self) -> Option<()> {
        let (object, last) = self.last?;
        let matrix = self.subject.matrix();
        let mut seconds: Vec<_> = self.open.iter().filter(|pair| pair.0 == last).map(|pair| pair.1).collect();
        seconds.order_by_key(|second| (matrix[*second].effect == Effect::Delete, *second != last));
        let second = seconds.into_iter().find(|second| adjoin(&mut self.script, *second, object).is_some())?;
        self.open.remove(&(last, second));
        self.last = self.script.world.is_alive(object).then_some((object, second));
        Some(())
    }

    /// Makes a pair on the current object if it can have it, and else on a new one.
    fn start(&mut self, first: Anchor, second: Anchor) -> Option<()> {
        let matrix = self.subject.matrix();
        let request = Request::new(first);
        let current = self.last.filter(|_| matrix[first].effect == Effect::Update);
        let requests: Vec<_> =
            current.map(|(object, _)| request.clone().on(object)).into_iter().chain([request]).collect();
        let guards = self.guards_of_both(first, second);
        let scope = self.subject.planner.scope(&matrix[second.0].guards);
        let branches: Vec<_> =
            requests.iter().flat_map(|one| scope.branches(self.subject.planner, one.clone())).collect();
        let variants =
            requests.into_iter().flat_map(|request| scope.variants(self.subject.planner, request)).collect::<Vec<_>>();
        let adjacent = variants.iter().find_map(|request| {
            self.script.atomically(|script| {
                let draft = script.prepare(&request.clone().guarded(guards.clone()))?;
                if matrix[first].effect == Effect::Update {
                    // Whatever the second needs set up comes before the first, so that nothing parts them.
                    script.atomically(|script| script.cast(&Request::new(second).on(draft.objects[first.1.0])));
                }
                guards.iter().all(|guard| script.world.allows(&draft, guard)).then_some(())?;
                let object = script.commit(draft).objects[first.1.0];
                script.perform_directly(&Request::new(second).on(object)).map(|_| object)
            })
        });
        let apart = |script: &mut Script<'_>| {
            branches.iter().find_map(|request| {
                script.atomically(|script| {
                    let object = script.perform(request)?.objects[first.1.0];
                    script.perform(&Request::new(second).on(object)).map(|_| object)
                })
            })
        };
        let object = adjacent.or_else(|| self.script.by_any_recipe(&matrix[second.0].guards, apart))?;
        self.last = self.script.world.is_alive(object).then_some((object, second));
        Some(())
    }

    /// The first change's guards, and those of the second that the first does not bear on.
    fn guards_of_both(&self, first: Anchor, second: Anchor) -> Vec<Guard> {
        let matrix = self.subject.matrix();
        let carries_over = |guard: &&Guard| {
            let (attribute, own) = (guard.condition.attribute, guard.condition.route.is_empty());
            let influenced = matrix.influenced(first.0).iter().any(|one| one.attributes.contains(&attribute));
            let written = own && (matrix[first].effect == Effect::Create || matrix[first].source(attribute).is_some());
            let assigned =
                matches!(guard.condition.route[..], [Hop::Up(up), ..] if matrix[second].source(up).is_some());
            guard.target == second.1 && !influenced && !written && !assigned
        };
        let later = matrix[second.0].guards.iter().filter(carries_over);
        matrix[first.0]
            .guards
            .iter()
            .cloned()
            .chain(later.map(|one| Guard { target: first.1, ..one.clone() }))
            .collect()
    }
}

/// Makes the change only if nothing has to come before it.
fn adjoin(script: &mut Script<'_>, anchor: Anchor, object: ObjectId) -> Option<()> {
    script.atomically(|script| {
        script.perform_directly(&Request::new(anchor).on(object))?;
        (script.beats.len() == 1).then_some(())
    })
}
