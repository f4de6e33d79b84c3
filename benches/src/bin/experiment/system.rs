//! An artificial system under test, as section 4.1.1 of the paper defines one. The paper gives no sizes: these are ours.

use std::ops::RangeInclusive;

use fastrand::Rng;

const ENTITIES: RangeInclusive<usize> = 5..=12;
const ATTRIBUTES: RangeInclusive<usize> = 3..=8;
const LIFECYCLE_STATES: RangeInclusive<usize> = 2..=6;
const READS: RangeInclusive<usize> = 2..=6;
const WORKFLOWS: RangeInclusive<usize> = 1..=3;
const WORKFLOW_STATES: RangeInclusive<usize> = 2..=4;
/// The chance that a function is an edge of a workflow.
const IN_WORKFLOW: f64 = 0.2;
/// The chance that a change influences another entity, and that an influence moves that entity's lifecycle on.
const INFLUENCES: f64 = 0.15;
const INFLUENCE_MOVES: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Create,
    Read,
    Update,
    Delete,
}

/// Edges of a lifecycle or a workflow that one function labels.
#[derive(Clone, Default)]
pub struct Edges {
    /// Empty: every state.
    pub from: Vec<usize>,
    /// `None`: the state stays.
    pub to: Option<usize>,
}

impl Edges {
    pub fn leave(&self, state: usize) -> bool {
        self.from.is_empty() || self.from.contains(&state)
    }
}

pub struct Function {
    pub entity: usize,
    pub operation: Operation,
    /// Those that it reads or updates.
    pub attributes: Vec<usize>,
    pub lifecycle: Edges,
    pub workflow: Option<(usize, Edges)>,
    pub influence: Option<Influence>,
}

/// Changes an attribute of every object of another entity, and perhaps their state.
pub struct Influence {
    pub entity: usize,
    pub attribute: usize,
    pub state: Option<usize>,
}

pub struct Entity {
    pub attributes: usize,
    pub states: usize,
}

pub struct System {
    pub entities: Vec<Entity>,
    /// The number of states of each. A function that touches no data leads from each state to the next, in a ring.
    pub workflows: Vec<usize>,
    pub functions: Vec<Function>,
}

impl System {
    pub fn generate(random: &mut Rng) -> Self {
        let entity =
            |random: &mut Rng| Entity { attributes: random.usize(ATTRIBUTES), states: random.usize(LIFECYCLE_STATES) };
        let entities = (0..random.usize(ENTITIES)).map(|_| entity(random)).collect();
        let workflows = (0..random.usize(WORKFLOWS)).map(|_| random.usize(WORKFLOW_STATES)).collect();
        let mut system = Self { entities, workflows, functions: Vec::new() };
        (0..system.entities.len()).for_each(|entity| system.add_lifecycle(entity, random));
        system
    }

    /// A tree that reaches every state, further edges in any direction, and updates, reads and deletes along the way.
    fn add_lifecycle(&mut self, entity: usize, random: &mut Rng) {
        let states = self.entities[entity].states;
        let some_states = |random: &mut Rng, chance: f64| {
            let count = if random.f64() < chance { random.usize(1..states) } else { 0 };
            Edges { from: random.choose_multiple(0..states, count), to: None }
        };
        let mut edges = vec![(Operation::Create, Edges { from: Vec::new(), to: Some(0) })];
        if random.f64() < 0.3 {
            edges.push((Operation::Create, Edges { from: Vec::new(), to: Some(random.usize(..states)) }));
        }
        edges.extend((1..states).map(|to| (Operation::Update, Edges { from: vec![random.usize(..to)], to: Some(to) })));
        for _ in 0..random.usize(0..=2) {
            edges.push((Operation::Update, Edges { to: Some(random.usize(..states)), ..some_states(random, 1.0) }));
        }
        edges.extend((0..random.usize(1..=3)).map(|_| (Operation::Update, some_states(random, 0.5))));
        edges.extend((0..random.usize(1..=2)).map(|_| (Operation::Delete, some_states(random, 0.5))));
        edges.extend((0..random.usize(READS)).map(|_| (Operation::Read, some_states(random, 0.25))));
        for (operation, lifecycle) in edges {
            let all = self.entities[entity].attributes;
            let count = random.usize(1..=if operation == Operation::Read { all } else { 2 });
            let attributes = random.choose_multiple(0..all, count);
            let changes = operation != Operation::Read;
            let workflow = (random.f64() < IN_WORKFLOW).then(|| self.workflow_edge(changes, random));
            let influence = (changes && random.f64() < INFLUENCES).then(|| self.influence(entity, random));
            self.functions.push(Function { entity, operation, attributes, lifecycle, workflow, influence });
        }
    }

    fn workflow_edge(&self, moves_on: bool, random: &mut Rng) -> (usize, Edges) {
        let workflow = random.usize(..self.workflows.len());
        let mut state = || random.usize(..self.workflows[workflow]);
        (workflow, Edges { from: vec![state()], to: moves_on.then(state) })
    }

    fn influence(&self, cause: usize, random: &mut Rng) -> Influence {
        let entity = (cause + random.usize(1..self.entities.len())) % self.entities.len();
        let Entity { attributes, states } = self.entities[entity];
        let state = (random.f64() < INFLUENCE_MOVES).then(|| random.usize(..states));
        Influence { entity, attribute: random.usize(..attributes), state }
    }
}
