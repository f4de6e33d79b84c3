//! Chooses as few paths through a lifecycle as will meet every goal.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::graph::{Graph, Node, Take};
use super::tour::Start;
use crate::light::{Set, Sort};

/// The most branches that are followed from one start, and the most combinations of paths that are tried.
const EFFORT: usize = 2000;

/// Goals by their position. The creates are numbered after them.
pub(super) type Covered = Set<usize>;

/// One object's way from a start to a delete, or to where none can be reached.
#[derive(Clone)]
pub(super) struct Path<'g> {
    pub start: &'g Start,
    pub takes: Vec<&'g Take>,
    pub covered: Covered,
}

impl<'g> Path<'g> {
    fn then(mut self, take: &'g Take) -> Self {
        self.takes.push(take);
        self.covered.insert(take.index);
        self
    }
}

/// Of two goals that are equally near, the one with the lower `rank` goes first.
pub(super) fn fewest_paths<'g>(graph: &'g Graph, ranks: &[usize]) -> Vec<Path<'g>> {
    let mut paths = Vec::new();
    for (start, node) in &graph.starts {
        let covered = start.number(ranks.len()).into_iter().collect();
        let mut walker = Walker { graph, ranks, seen: HashSet::new(), paths: &mut paths };
        walker.extend(Path { start, takes: Vec::new(), covered }, *node);
    }
    let wanted: Covered = paths.iter().flat_map(|path| path.covered.iter().copied()).collect();
    let mut chosen = greedy(&paths, wanted.clone());
    let mut effort = EFFORT * 10;
    while let Some(fewer) = chosen.len().checked_sub(1).and_then(|most| exact(&paths, &wanted, most, &mut effort)) {
        chosen = fewer;
    }
    chosen.order_by_key(|index| (Reverse(paths[*index].covered.len()), *index));
    chosen.into_iter().map(|index| paths[index].clone()).collect()
}

struct Walker<'g, 'w> {
    graph: &'g Graph,
    ranks: &'w [usize],
    seen: HashSet<(Node, Covered)>,
    paths: &'w mut Vec<Path<'g>>,
}

impl<'g> Walker<'g, '_> {
    /// Takes every goal that closes no door, and then tries each one that does.
    fn extend(&mut self, mut path: Path<'g>, mut node: Node) {
        let mut options = self.options(node, &path.covered);
        while let Some((take, arrival)) = options.iter().find_map(|take| self.harmless(node, take)) {
            path = path.then(take);
            node = arrival;
            options = self.options(node, &path.covered);
        }
        let (deletes, mut onward): (Vec<_>, Vec<_>) = options.into_iter().partition(|take| take.arrival.is_none());
        if deletes.is_empty() {
            self.offer(path.clone());
        }
        deletes.into_iter().for_each(|take| self.offer(path.clone().then(take)));
        let left_open =
            |take: &'g Take| take.arrival.map_or(0, |next| self.goals_from(next, &path.clone().then(take).covered));
        onward.order_by_cached_key(|take| Reverse(left_open(take)));
        for (rank, take) in onward.into_iter().enumerate() {
            let (Some(arrival), longer) = (take.arrival, path.clone().then(take)) else { continue };
            if (rank == 0 || self.seen.len() < EFFORT) && self.seen.insert((arrival, longer.covered.clone())) {
                self.extend(longer, arrival);
            }
        }
    }

    fn harmless(&self, node: Node, take: &'g Take) -> Option<(&'g Take, Node)> {
        let arrival = take.arrival?;
        self.graph.reachable(arrival).iter().any(|(back, _)| *back == node).then_some((take, arrival))
    }

    /// Each goal not yet met, where the shortest repair meets it. The nearest come first.
    fn options(&self, from: Node, covered: &Covered) -> Vec<&'g Take> {
        let (mut met, mut options) = (covered.clone(), Vec::new());
        for &(node, distance) in self.graph.reachable(from) {
            let open: Vec<_> = self.graph.takes(node).iter().filter(|take| !met.contains(&take.index)).collect();
            met.extend(open.iter().map(|take| take.index));
            options.extend(open.into_iter().map(|take| (distance, take.arrival != Some(node), take)));
        }
        options.order_by_key(|(distance, moves_on, take)| (*distance, *moves_on, self.ranks[take.index]));
        options.into_iter().map(|(_, _, take)| take).collect()
    }

    fn goals_from(&self, node: Node, covered: &Covered) -> usize {
        self.options(node, covered).iter().map(|take| take.index).collect::<Covered>().len()
    }

    /// Keeps a path unless another meets all that it does.
    fn offer(&mut self, path: Path<'g>) {
        if !self.paths.iter().any(|known| path.covered.is_subset(&known.covered)) {
            self.paths.retain(|known| !known.covered.is_subset(&path.covered));
            self.paths.push(path);
        }
    }
}

fn greedy(paths: &[Path<'_>], mut wanted: Covered) -> Vec<usize> {
    let mut chosen = Vec::new();
    while !wanted.is_empty() {
        let met = |path: &Path<'_>| path.covered.iter().filter(|goal| wanted.contains(*goal)).count();
        let gain = |index: &usize| (met(&paths[*index]), Reverse(*index));
        let Some(best) = (0..paths.len()).max_by_key(gain) else { break };
        wanted = &wanted - &paths[best].covered;
        chosen.push(best);
    }
    chosen
}

/// At most `most` paths that meet everything wanted, if they can be found with the effort that is left.
fn exact(paths: &[Path<'_>], wanted: &Covered, most: usize, effort: &mut usize) -> Option<Vec<usize>> {
    let meeting = |goal: usize| (0..paths.len()).filter(move |index| paths[*index].covered.contains(&goal));
    let Some(&rarest) = wanted.iter().min_by_key(|goal| meeting(**goal).count()) else { return Some(Vec::new()) };
    let most = most.checked_sub(1)?;
    meeting(rarest).find_map(|index| {
        *effort = effort.checked_sub(1)?;
        let mut rest = exact(paths, &(wanted - &paths[index].covered), most, effort)?;
        rest.push(index);
        Some(rest)
    })
}
