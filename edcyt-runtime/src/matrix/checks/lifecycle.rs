//! States that nothing leads to, and states that nothing leads out of.
//!
//! Each attribute is followed by itself, and whatever is not known is taken to be possible. That misses what only a
//! combination of attributes rules out, which the planner finds, but it never blames a state that is in order.

use std::collections::HashMap;

use super::{Column, listed};
use crate::matrix::{AttributeId, Change, Check, Effect, Source, TargetId};
use crate::text::quoted;
use crate::value::Value;

const START: usize = 0;
const DELETED: usize = 1;
/// Every state leads here: a call without a guard starts from it.
const FROM_ANY: usize = 2;
/// Leads to every state: a write of an unknown value ends in it.
const TO_ANY: usize = 3;

pub(super) fn check(column: &mut Column<'_>) {
    let Column { matrix, usage, entity, .. } = *column;
    for (id, attribute) in matrix.attributes(entity) {
        if matrix.states(id).is_empty() || attribute.is_dependent() || attribute.reference.is_some() {
            continue;
        }
        let graph = Graph::new(column, id);
        let (reached, deletable) =
            (graph.reach(START, |(from, to)| (from, to)), graph.reach(DELETED, |(from, to)| (to, from)));
        let name = quoted(&matrix.qualified(id));
        let unreached = matrix.states(id).iter().filter(|state| !reached[graph.nodes[&identity(state)]]);
        if let Some(states) = spelt(unreached) {
            let message =
                format!("A guard or a filter expects {name} to be {states}, and no sequence of calls makes it so.");
            let clause = quoted(&format!("update({}: {} = …)", column.name(), attribute.name));
            let remedy = format!("correct the value, or mark the function that sets it, as in {clause}");
            column.report(Check::UnreachableState, None, message, remedy);
        }
        // Where nothing is ever deleted, a final state is no fault. A parent's delete ends any state.
        let may_be_stuck = usage.is_deleted(matrix, entity) && !usage.cascaded.contains(&entity);
        let stuck = graph.states.iter().filter(|(node, _)| may_be_stuck && reached[*node] && !deletable[*node]);
        if let Some(states) = spelt(stuck.map(|(_, state)| *state)) {
            let message = format!("Once {name} is {states}, no sequence of calls deletes the object.");
            let remedy = "mark the function that deletes it there or moves it on; if it is kept for good, allow \
                          `dead_end_state`";
            column.report(Check::DeadEndState, None, message, remedy.to_owned());
        }
    }
}

fn spelt<'v>(states: impl Iterator<Item = &'v Value>) -> Option<String> {
    Some(listed(states.map(Value::to_string), "or")).filter(|spelt| !spelt.is_empty())
}

/// `1` and `1.0` are one state.
fn identity(state: &Value) -> String {
    match state {
        Value::Int(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        other => format!("{other:?}"),
    }
}

/// Has a node for each state and for each call, so that a call adds edges for its states and not for their pairs.
struct Graph<'m> {
    size: usize,
    states: Vec<(usize, &'m Value)>,
    nodes: HashMap<String, usize>,
    edges: Vec<(usize, usize)>,
}

impl<'m> Graph<'m> {
    fn new(column: &Column<'m>, id: AttributeId) -> Self {
        let matrix = column.matrix;
        let mut graph =
            Self { size: TO_ANY + 1, states: Vec::new(), nodes: HashMap::new(), edges: vec![(TO_ANY, FROM_ANY)] };
        for state in matrix.states(id) {
            graph.state(state);
        }
        if matrix.changes_with(id.entity, Effect::Create).next().is_none() {
            let initial = matrix[id].initial.as_ref().map_or(TO_ANY, |initial| graph.state(initial));
            graph.edges.push((START, initial));
        }
        for &(change, position) in matrix.changes_of(id.entity) {
            let (target, change) = (&matrix[(change, position)], &matrix[change]);
            match (target.effect, target.source(id)) {
                (Effect::Create, source) => graph.write(START, change, source.unwrap_or(&Source::Chosen)),
                (Effect::Update, None) => {}
                (Effect::Update, Some(source)) => {
                    let call = graph.call(guarded(change, position, id));
                    graph.write(call, change, source);
                }
                (Effect::Delete, _) => {
                    let call = graph.call(guarded(change, position, id));
                    graph.edges.push((call, DELETED));
                }
            }
        }
        for (change, source) in column.usage.side_effects.get(&id).into_iter().flatten() {
            graph.write(FROM_ANY, &matrix[*change], source);
        }
        graph
    }

    fn node(&mut self) -> usize {
        self.size += 1;
        self.size - 1
    }

    fn state(&mut self, value: &'m Value) -> usize {
        let node = *self.nodes.entry(identity(value)).or_insert(self.size);
        if node == self.size {
            self.node();
            self.states.push((node, value));
            self.edges.extend([(node, FROM_ANY), (TO_ANY, node)]);
        }
        node
    }

    fn call(&mut self, allowed: Option<Vec<&'m Value>>) -> usize {
        let Some(allowed) = allowed else { return FROM_ANY };
        let call = self.node();
        for state in allowed {
            let from = self.state(state);
            self.edges.push((from, call));
        }
        call
    }

    fn write(&mut self, from: usize, change: &'m Change, source: &'m Source) {
        let known: Vec<&Value> = match source {
            Source::Constant(value) => vec![value],
            Source::Computed { table, .. } => table.iter().map(|(_, new)| new).collect(),
            Source::Input(input) => {
                let input = &change.inputs[input.0];
                let cleared = (input.nullable && !input.options.is_empty()).then_some(&Value::Null);
                input.options.iter().chain(cleared).collect()
            }
            Source::Target(_) | Source::Chosen => Vec::new(),
        };
        // A create whose patch field is left out chooses the value.
        let left_out = from == START && matches!(source, Source::Input(input) if change.inputs[input.0].omittable);
        self.edges.extend((known.is_empty() || left_out).then_some((from, TO_ANY)));
        for value in known {
            let to = self.state(value);
            self.edges.push((from, to));
        }
    }

    /// For each node, whether it can be reached from `origin` along the edges as `turn` points them.
    fn reach(&self, origin: usize, turn: fn((usize, usize)) -> (usize, usize)) -> Vec<bool> {
        let mut onward = vec![Vec::new(); self.size];
        for (from, to) in self.edges.iter().copied().map(turn) {
            onward[from].push(to);
        }
        let (mut reached, mut pending) = (vec![false; self.size], vec![origin]);
        while let Some(node) = pending.pop() {
            reached[node] = true;
            pending.append(&mut onward[node]);
        }
        reached
    }
}

/// The states in which a change may be called on its target, if a guard lists them.
fn guarded(change: &Change, target: TargetId, id: AttributeId) -> Option<Vec<&Value>> {
    let own = change.guards.iter().filter(|guard| guard.target == target).map(|guard| &guard.condition);
    let mut listing =
        own.filter(|it| it.attribute == id && it.route.is_empty() && it.constants().count() == it.allowed.len());
    listing.next().map(|condition| condition.constants().collect())
}
