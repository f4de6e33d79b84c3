//! An entity's lifecycle as a graph: the states that one object can reach, and what can be done in each.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use super::tour::Goal;
use crate::matrix::{Effect, EntityId};
use crate::plan::ObjectId;
use crate::plan::request::Request;
use crate::plan::scope::{Recipe, Scope};
use crate::plan::script::{Planner, Script};

/// Past this many states the graph is partial, and each goal that it misses gets a case of its own.
const MOST_NODES: usize = 400;

pub(super) type Node = usize;

/// A way for an object to come into being.
pub(super) struct Start {
    pub recipe: Recipe,
    /// Its position among the entity's creates, and the request. A singleton has none.
    pub create: Option<(usize, Request)>,
    pub node: Node,
}

/// A goal that can be met in some state.
pub(super) struct Take {
    /// Its position among the goals.
    pub index: usize,
    pub goal: Goal,
    /// `None` once the object is deleted.
    pub arrival: Option<Node>,
}

#[derive(Default)]
struct State {
    repairs: Vec<Node>,
    takes: Vec<Take>,
    by_distance: OnceCell<Vec<(Node, usize)>>,
}

pub(super) struct Graph {
    pub starts: Vec<Start>,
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
        let state = script.state(&self.scope, &script.world.lineage(&[subject]));
        *self.nodes.entry(state).or_insert_with(|| {
            self.found.push((script.fork(), subject));
            self.found.len() - 1
        })
    }

    fn starts(&mut self, planner: &'p Planner<'p>, entity: EntityId) -> Vec<Start> {
        let (matrix, scope) = (planner.matrix, Rc::clone(&self.scope));
        if matrix[entity].singleton {
            let node = self.node(planner.script(), ObjectId { entity, number: 1 });
            return vec![Start { recipe: Recipe::new(), create: None, node }];
        }
        let mut starts: Vec<Start> = Vec::new();
        for recipe in std::iter::once(Recipe::new()).chain(scope.recipes(matrix, Some(entity))) {
            for (index, anchor) in super::distinct(matrix, entity, Effect::Create).into_iter().enumerate() {
                for request in scope.variants(matrix, Request::new(anchor)) {
                    let mut script = planner.script();
                    script.recipe = Rc::new(recipe.clone());
                    let Some(subject) = script.create(&request) else { continue };
                    script.recipe = Rc::default();
                    let node = self.node(script, subject);
                    if !starts.iter().any(|one| one.node == node && one.create.as_ref().is_some_and(|c| c.0 == index)) {
                        starts.push(Start { recipe: recipe.clone(), create: Some((index, request)), node });
                    }
                }
            }
        }
        starts
    }

    fn takes(&mut self, node: Node, index: usize, goal: &Goal) -> Vec<Take> {
        let (script, subject) = self.found[node].clone();
        let Goal::Change(request) = goal else {
            let mut fork = script.fork();
            let direct = fork.pursue(goal, subject).is_some() && fork.changes().all(|step| step.is_setup());
            return Vec::from_iter(direct.then(|| Take { index, goal: goal.clone(), arrival: Some(node) }));
        };
        let mut takes = Vec::new();
        for variant in self.scope.clone().variants(script.matrix(), request.clone()) {
            let mut fork = script.fork();
            if fork.perform_directly(&variant.clone().on(subject)).is_some() {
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
    pub fn explore(planner: &Planner<'_>, entity: EntityId, goals: &[Goal]) -> Self {
        let scope = planner.scope(goals.iter().flat_map(|goal| goal.guards(planner.matrix)));
        let mut explorer = Explorer { scope: Rc::clone(&scope), nodes: HashMap::new(), found: Vec::new() };
        let starts = explorer.starts(planner, entity);
        let mut states = Vec::new();
        while let Some((script, subject)) = explorer.found.get(states.len()).cloned() {
            let (node, mut state) = (states.len(), State::default());
            if node < MOST_NODES {
                let successors = script.successors(&scope, &script.world.lineage(&[subject]));
                state.repairs = successors.into_iter().map(|next| explorer.node(next, subject)).collect();
                for (index, goal) in goals.iter().enumerate() {
                    state.takes.extend(explorer.takes(node, index, goal));
                }
            }
            states.push(state);
        }
        Self { starts, states }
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
