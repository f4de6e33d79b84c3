//! Inserted defects. Neither the matrix nor the planner sees them.

use fastrand::Rng;

use crate::system::{Operation, System};

const FOR_EACH_ENTITY: usize = 5;
const MOST_ACTIVATORS: usize = 3;

/// `cause` leaves an object of `entity` inconsistent, and a later call of an activator on that object shows it.
pub struct Defect {
    pub entity: usize,
    pub cause: usize,
    pub activators: Vec<usize>,
}

/// Causes are the creates, updates and influences of an entity. Activators are any of its functions that can follow.
pub fn insert(system: &System, random: &mut Rng) -> Vec<Defect> {
    let mut defects = Vec::new();
    for entity in 0..system.entities.len() {
        let causes = (0..system.functions.len()).map(|cause| (cause, followers(system, entity, cause)));
        let causes: Vec<_> = causes.filter(|(_, followers)| !followers.is_empty()).collect();
        for _ in 0..FOR_EACH_ENTITY {
            let (cause, followers) = &causes[random.usize(..causes.len())];
            let count = random.usize(1..=MOST_ACTIVATORS);
            defects.push(Defect {
                entity,
                cause: *cause,
                activators: random.choose_multiple(followers.clone(), count),
            });
        }
    }
    defects
}

/// The functions that can be called on an object at some time after this one has written to it.
fn followers(system: &System, entity: usize, cause: usize) -> Vec<usize> {
    let all = 0..system.entities[entity].states;
    let after = |function: usize, state: usize| {
        let function = &system.functions[function];
        match (&function.influence, function.operation) {
            (Some(influence), _) if influence.entity == entity => Some(influence.state.unwrap_or(state)),
            (_, Operation::Create | Operation::Update) if function.entity == entity => {
                function.lifecycle.leave(state).then(|| function.lifecycle.to.unwrap_or(state))
            }
            _ => None,
        }
    };
    let mut states: Vec<_> = all.filter_map(|state| after(cause, state)).collect();
    let mut next = 0;
    while let Some(&state) = states.get(next) {
        for (index, function) in system.functions.iter().enumerate() {
            let makes_another = function.entity == entity && function.operation == Operation::Create;
            states.extend(after(index, state).filter(|reached| !makes_another && !states.contains(reached)));
        }
        next += 1;
    }
    let follows = |index: &usize| {
        let function = &system.functions[*index];
        let is_callable = states.iter().any(|state| function.lifecycle.leave(*state));
        function.entity == entity && function.operation != Operation::Create && is_callable
    };
    (0..system.functions.len()).filter(follows).collect()
}
