//! An entity's lifecycle as a graph: the states that one object can reach, and what can be done in each.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use super::tour::{Goal, Start};
use crate::light::Set;
use crate::matrix::EntityId;
use crate::plan::ObjectId;
use crate::plan::planner::Planner;
use crate::plan::scope::Scope;
use crate::plan::script::{Among, Script};

/// A lifecycle with more states than this, or that takes more moves to explore, is toured without a graph.
const MOST_NODES: usize = 256;
const MOST_MOVES: usize = 4_000;

pub(super) type Node = usize;

/// A goal that can be met in some state.
pub(super) struct Take {
    /// Its position among the goals.
    pub index: usize,
    pub goal: Goal,
    /// `None` once the object is deleted.
    pub arrival: Option<Node>,
}

struct State {
    repairs: Vec<Node>,
    takes: Vec<Take>,
    by_distance: OnceCell<Vec<(Node, usize)>>,
}

pub(super) struct Graph {
    pub starts: Vec<(Start, Node)>,
    states: Vec<State>,
}

struct Explorer<'p> {
    scope: Rc<Scope>,
    nodes: HashMap<u64, Node>,
    /// For each node, a world in that state and the object in it.
    found: Vec<(Script<'p>, ObjectId)>,
}

impl<'p> Explorer<'p> {
    fn node(&mut self, script: Script<'p>, subject: ObjectId) -> Node {
        *self.nodes.entry(script.state(&self.scope, &[subject])).or_insert_with(|| {
            self.found.push((script.fork(), subject));
            self.found.len() - 1
        })
    }

    /// One start for each state that each create can lead to.
    fn starts(&mut self, planner: &'p Planner<'p>, entity: EntityId) -> Vec<(Start, Node)> {
        let (mut starts, mut seen) = (Vec::new(), Set::new());
        for start in Start::all(planner, entity, &Rc::clone(&self.scope)) {
            let Some((script, subject)) = start.tour(entity).script(planner) else { continue };
            let node = self.node(script, subject);
            if seen.insert((start.create.as_ref().map(|(index, _)| *index), node)) {
                starts.push((start, node));
            }
        }
        starts
    }

    fn takes(&mut self, node: Node, index: usize, goal: &Goal) -> Vec<Take> {
        let (script, subject) = self.found[node].clone();
        let Goal::Change(request) = goal else {
            let direct = script.after_pursuing(goal, subject).is_some_and(|fork| fork.checked_changes() == 0);
            return Vec::from_iter(direct.then(|| Take { index, goal: goal.clone(), arrival: Some(node) }));
        };
        if script.world.forbids(request.anchor(), subject) {
            return Vec::new();
        }
        let mut takes = Vec::new();
        for variant in self.scope.clone().variants(script.planner, request.clone()) {
            if let Some(fork) = script.after_directly(&variant.clone().on(subject)) {
                let arrival = fork.world.is_alive(subject).then(|| self.node(fork, subject));
                takes.push(Take { index, goal: Goal::Change(variant), arrival });
            }
        }
        // Writing the value that is there already would not show a lost write.
        if takes.iter().any(|take| take.arrival != Some(node)) {
            takes.retain(|take| take.arrival != Some(node));
        }
        takes
    }
}

impl Graph {
    /// `None` if the lifecycle is too large.
    pub fn explore(planner: &Planner<'_>, entity: EntityId, goals: &[Goal]) -> Option<Self> {
        let scope = planner.scope(goals.iter().flat_map(|goal| goal.guards(planner.matrix)));
        let mut explorer = Explorer { scope: Rc::clone(&scope), nodes: HashMap::new(), found: Vec::new() };
        let (allowance, starts) = (planner.effort.spent() + MOST_MOVES, explorer.starts(planner, entity));
        let mut states = Vec::new();
        while let Some((script, subject)) = explorer.found.get(states.len()).cloned() {
            if explorer.found.len() > MOST_NODES || planner.effort.spent() > allowance {
                return None;
            }
            let successors = script.successors(&scope, &[subject], Among::Existing);
            let repairs = successors.into_iter().map(|next| explorer.node(next, subject)).collect();
            let takes = goals.iter().enumerate().flat_map(|(index, goal)| explorer.takes(states.len(), index, goal));
            states.push(State { takes: takes.collect(), repairs, by_distance: OnceCell::new() });
        }
        Some(Self { starts, states })
    }

    pub fn takes(&self, node: Node) -> &[Take] {
        &self.states[node].takes
    }

    /// The nodes that repairs reach from this one, each with the number of repairs, nearest first.
    pub fn reachable(&self, from: Node) -> &[(Node, usize)] {
        self.states[from].by_distance.get_or_init(|| {
            let mut seen = vec![false; self.states.len()];
            let (mut queue, mut found) = (VecDeque::from([(from, 0)]), Vec::new());
            while let Some((node, distance)) = queue.pop_front() {
                if !std::mem::replace(&mut seen[node], true) {
                    found.push((node, distance));
                    queue.extend(self.states[node].repairs.iter().map(|next| (*next, distance + 1)));
                }
            }
            found
        })
    }
}
