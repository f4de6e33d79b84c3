//! An entity's states, and the functions that lead from one to another.

use serde::{Deserialize, Serialize};

use super::graph::{Graph, Node, Shape};
use super::words::split_name;
use crate::light::Map;
use crate::matrix::{AttributeId, Change, Effect, EntityId, Matrix, Source, TargetId};
use crate::value::Value;

/// With more states than this, a function that any state allows gets one arrow instead of one from each.
const FEW_STATES: usize = 3;
/// An attribute with more moves or guarded values than this is not drawn: nobody could follow it.
const MOST_ARROWS: usize = 2_000;

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Lifecycle {
    /// The attribute whose values are the states. Without one an object only exists, or does not.
    pub attribute: Option<String>,
    pub graph: Graph,
    /// The updates that every state allows and that leave it as it is.
    pub anytime: Vec<String>,
}

/// For each entity, a lifecycle for each attribute that a guard compares with constants, or else a plain one.
pub(super) fn of(matrix: &Matrix) -> Vec<Vec<Lifecycle>> {
    let guards = matrix.changes().map(|(_, change)| &change.guards).chain(matrix.reads().map(|(_, read)| &read.guards));
    let mut guarded: Map<AttributeId, Vec<&Value>> = Map::new();
    for condition in guards.flatten().map(|guard| &guard.condition) {
        condition.constants().for_each(|value| guarded.ensure(condition.attribute).push(value));
    }
    let of_entity = |(entity, _)| {
        let own = guarded.iter().filter(|(attribute, _)| attribute.entity == entity);
        let staged: Vec<_> = own.filter_map(|(attribute, values)| staged(matrix, *attribute, values)).collect();
        if staged.is_empty() { Vec::from_iter(plain(matrix, entity)) } else { staged }
    };
    matrix.entities().map(of_entity).collect()
}

fn plain(matrix: &Matrix, entity: EntityId) -> Option<Lifecycle> {
    let mut graph = Graph::default();
    for &(change, target) in matrix.changes_of(entity) {
        let alive = || Node::new(Shape::Box, &matrix[entity].name);
        let (from, to) = match matrix[(change, target)].effect {
            Effect::Create => (start(), alive()),
            Effect::Update => (alive(), alive()),
            Effect::Delete => (alive(), end()),
        };
        let (from, to) = (graph.node(from), graph.node(to));
        graph.connect(from, to, false, label(matrix, &matrix[change]));
    }
    (!graph.edges.is_empty()).then_some(Lifecycle { attribute: None, graph, anytime: Vec::new() })
}

/// Where an arrow begins or ends.
#[derive(Clone, Copy, PartialEq)]
enum Point<'m> {
    Start,
    State(&'m Value),
    Any,
    End,
}

struct Arrow<'m> {
    from: Point<'m>,
    to: Point<'m>,
    label: &'m str,
    dashed: bool,
}

fn staged(matrix: &Matrix, attribute: AttributeId, guarded: &[&Value]) -> Option<Lifecycle> {
    let (arrows, anytime) = arrows(matrix, attribute);
    if arrows.len().max(guarded.len()) > MOST_ARROWS {
        return None;
    }
    let mut states: Vec<Point<'_>> = Vec::new();
    let mentioned = arrows.iter().flat_map(|arrow| [arrow.from, arrow.to]);
    for point in mentioned.chain(guarded.iter().map(|value| Point::State(value))) {
        if matches!(point, Point::State(_)) && !states.contains(&point) {
            states.push(point);
        }
    }
    let mut graph = Graph::default();
    for Arrow { from, to, label, dashed } in arrows {
        let origins = match from {
            Point::Any if states.len() <= FEW_STATES && to != Point::Any && states != [to] => {
                states.iter().copied().filter(|state| *state != to).collect()
            }
            _ => vec![from],
        };
        for from in origins {
            let (from, to) = (graph.node(node(from)), graph.node(node(to)));
            graph.connect(from, to, dashed, label);
        }
    }
    for state in states {
        graph.node(node(state));
    }
    Some(Lifecycle { attribute: Some(matrix[attribute].name.clone()), graph, anytime })
}

fn arrows(matrix: &Matrix, attribute: AttributeId) -> (Vec<Arrow<'_>>, Vec<String>) {
    let (mut arrows, mut anytime) = (Vec::new(), Vec::new());
    if let Some(initial) = &matrix[attribute].initial {
        arrows.push(Arrow { from: Point::Start, to: Point::State(initial), label: "at first", dashed: false });
    }
    for &(id, position) in matrix.changes_of(attribute.entity) {
        let (change, target) = (&matrix[id], &matrix[(id, position)]);
        let (label, source) = (label(matrix, change), target.source(attribute));
        let origins = match target.effect {
            Effect::Create => vec![Point::Start],
            _ => allowed(change, attribute, |guarded, direct| guarded == position && direct),
        };
        for from in origins {
            let moves = match (target.effect, source) {
                (Effect::Delete, _) => vec![(from, Point::End)],
                (_, Some(source)) => moves(change, source, from),
                (Effect::Create, None) => vec![(from, Point::Any)],
                (Effect::Update, None) if from != Point::Any => vec![(from, from)],
                (Effect::Update, None) => {
                    anytime.push(label.to_owned());
                    continue;
                }
            };
            arrows.extend(moves.into_iter().map(|(from, to)| Arrow { from, to, label, dashed: false }));
        }
    }
    for change in matrix.influencers(attribute.entity).iter().map(|id| &matrix[*id]) {
        let assignments = change.influences.iter().flat_map(|influence| &influence.assignments);
        for assignment in assignments.filter(|assignment| assignment.attribute == attribute) {
            let origins = allowed(change, attribute, |_, direct| !direct);
            let moves = origins.into_iter().flat_map(|from| moves(change, &assignment.source, from));
            arrows.extend(moves.map(|(from, to)| Arrow { from, to, label: label(matrix, change), dashed: true }));
        }
    }
    anytime.dedup();
    (arrows, anytime)
}

/// The states that a change's guards allow. `applies` gets a guard's target, and whether it speaks of that target itself.
fn allowed(change: &Change, attribute: AttributeId, applies: impl Fn(TargetId, bool) -> bool) -> Vec<Point<'_>> {
    let conditions = change.guards.iter().filter(|guard| applies(guard.target, guard.condition.route.is_empty()));
    let lists = conditions.map(|guard| &guard.condition).filter(|condition| condition.attribute == attribute);
    let lists = lists.map(|condition| condition.constants().map(Point::State).collect::<Vec<_>>());
    let common = lists.filter(|list| !list.is_empty()).reduce(|mut common, list| {
        common.retain(|state| list.contains(state));
        common
    });
    common.unwrap_or_else(|| vec![Point::Any])
}

fn moves<'m>(change: &'m Change, source: &'m Source, from: Point<'m>) -> Vec<(Point<'m>, Point<'m>)> {
    let moves: Vec<_> = match source {
        Source::Constant(value) => vec![(from, Point::State(value))],
        Source::Input(input) => change.inputs[input.0].options.iter().map(|to| (from, Point::State(to))).collect(),
        Source::Computed { table, .. } => {
            let pairs = table.iter().map(|(old, new)| (Point::State(old), Point::State(new)));
            pairs.filter(|(old, _)| from == Point::Any || from == *old).collect()
        }
        Source::Target(_) | Source::Chosen => Vec::new(),
    };
    if moves.is_empty() { vec![(from, Point::Any)] } else { moves }
}

fn node(point: Point<'_>) -> Node {
    match point {
        Point::Start => start(),
        Point::State(Value::Text(name)) if !name.is_empty() => Node::new(Shape::Box, name),
        Point::State(value) => Node::new(Shape::Box, &value.to_string()),
        Point::Any => Node::new(Shape::Wildcard, "any state"),
        Point::End => end(),
    }
}

fn start() -> Node {
    Node::new(Shape::Start, "start")
}

fn end() -> Node {
    Node::new(Shape::End, "deleted")
}

fn label<'m>(matrix: &'m Matrix, change: &Change) -> &'m str {
    split_name(&matrix[change.function].name).1
}
