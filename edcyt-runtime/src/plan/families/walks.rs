//! Seeded random histories over many objects of related entities.

use super::Subject;
use crate::light::{Map, Set, Sort};
use crate::matrix::{ChangeId, Effect, EntityId, InputId};
use crate::plan::request::{Anchor, Request};
use crate::plan::script::{Beat, Script, Scrutiny};
use crate::plan::{Choice, ObjectId};
use crate::random::Random;

const LENGTH: usize = 30;
/// Enough objects of one entity to mix them up, and few enough that each has a history.
const MOST_LIVING: usize = 4;
const SWEEP_EVERY: usize = 10;
/// How many random candidates compete for each step.
const CANDIDATES: usize = 4;

struct Walker<'s, 'p> {
    subject: &'s Subject<'p>,
    anchors: Vec<Anchor>,
    random: Random,
    /// How often one change has followed another among related objects, over all walks so far.
    combined: Map<(Option<ChangeId>, ChangeId), usize>,
}

pub(super) fn plan<'p>(subject: &Subject<'p>) -> Vec<Script<'p>> {
    let (matrix, entity) = (subject.matrix(), subject.entity);
    let mut related: Set<EntityId> = matrix.atlas().children(entity).iter().map(|child| child.entity).collect();
    related.extend(matrix.atlas().parents(entity).iter().map(|(_, parent)| *parent));
    related.extend(matrix.influencers(entity).iter().map(|change| matrix[*change].targets[0].entity));
    related.retain(|other| *other != entity);
    related.retain(|other| matrix[*other].singleton || matrix.changes_with(*other, Effect::Create).next().is_some());
    let others: Vec<_> = related.iter().flat_map(|other| matrix.changes_of(*other)).copied().collect();
    // The entity's own changes make up about half of a walk, however many relatives it has.
    let own = matrix.changes_of(entity);
    let anchors = [own.repeat(others.len().div_ceil(own.len().max(1)).max(1)), others].concat();
    let mut walker = Walker { subject, anchors, random: subject.random.named("walks"), combined: Map::new() };
    (0..subject.options.walks).map(|_| walker.walk()).collect()
}

impl<'p> Walker<'_, 'p> {
    fn walk(&mut self) -> Script<'p> {
        let mut script = self.subject.planner.script();
        let mut last: Map<ObjectId, ChangeId> = Map::new();
        for turn in 1..=LENGTH {
            let before = |request: &Request| {
                request.subject.or(request.kin.first().copied()).and_then(|o| last.get(&o).copied())
            };
            let mut candidates: Vec<_> = (0..CANDIDATES * 2).filter_map(|_| self.candidate(&script)).collect();
            candidates.truncate(CANDIDATES);
            candidates.order_by_key(|one| self.combined.get(&(before(one), one.change)).copied().unwrap_or(0));
            let made = candidates.iter().find_map(|request| Some((before(request), script.perform(request)?)));
            if let Some((previous, step)) = made {
                *self.combined.ensure((previous, step.change)) += 1;
                last.extend(script.world.lineage(&step.objects).into_iter().map(|object| (object, step.change)));
            }
            if turn % SWEEP_EVERY == 0 {
                script.scrutinize(Scrutiny::Everything);
                if self.subject.options.reopens && turn < LENGTH && self.random.one_in(2) {
                    script.beats.push(Beat::Reopen(Scrutiny::Written));
                }
            }
        }
        script
    }

    fn candidate(&mut self, script: &Script<'_>) -> Option<Request> {
        let anchor = *self.random.pick(&self.anchors)?;
        let (target, mut request) = (&script.matrix()[anchor], Request::new(anchor));
        let living = script.world.living(target.entity);
        match target.effect {
            Effect::Create if living.len() >= MOST_LIVING => return None,
            Effect::Delete if living.len() < 2 && !self.random.one_in(3) => return None,
            Effect::Create => {}
            Effect::Update | Effect::Delete => request.subject = self.random.pick(&living).copied(),
        }
        for (id, _) in script.matrix()[anchor.0].inputs() {
            request = request.clone().with(self.choice(script, &request, id, &living).map(|choice| (id, choice)));
        }
        request.kin.extend(request.choices.iter().filter_map(|(_, choice)| choice.object()));
        Some(request)
    }

    /// Now and then something other than a new value: any parent, a neighbour's value, `None`, or nothing at all.
    fn choice(&mut self, script: &Script<'_>, request: &Request, id: InputId, living: &[ObjectId]) -> Option<Choice> {
        let (matrix, change) = (script.matrix(), &script.matrix()[request.change]);
        let input = &change.inputs[id.0];
        let fed = change.fed_by(id).find(|(target, _)| *target == request.target).map(|(_, attribute)| attribute);
        let identifiers = matrix.identifiers(change.targets[request.target.0].entity);
        let is_shareable = fed.is_some_and(|fed| identifiers.iter().all(|one| !one.attributes.contains(&fed)));
        match (self.random.below(8), input.refers_to) {
            (0, _) => {
                let ordinary: Vec<_> = input.edges.iter().filter(|edge| !edge.awkward).collect();
                self.random.pick(&ordinary).map(|edge| Choice::ordinary(edge.value.clone()))
            }
            (1 | 2, _) if input.omittable => Some(Choice::Omit),
            (3, None) if is_shareable => self.random.pick(living).map(|holder| Choice::HeldBy(*holder)),
            (3.., Some(parent)) => {
                let mut parents = script.world.living(parent);
                let is_used =
                    |parent: &ObjectId| request.choices.iter().any(|(_, one)| *one == Choice::Object(*parent));
                let is_below =
                    |parent: &ObjectId| request.subject.is_some_and(|s| script.world.lineage(&[*parent]).contains(&s));
                parents.retain(|parent| !is_used(parent) && !is_below(parent));
                self.random.pick(&parents).map(|parent| Choice::Object(*parent))
            }
            _ => None,
        }
    }
}
