//! Turns a function into clauses.

use super::change::{self, Way};
use super::layout::{Clause, Lane};
use super::{Keys, spelling};
use crate::light::{Map, Set};
use crate::matrix::file::convention::{self, Direction, Handles};
use crate::matrix::{ChangeId, Effect, EntityId, Function, Guard, Lookup, Matrix, Read, ReadId, TargetId};
use crate::text::{Data, Node};

pub(super) fn clauses(matrix: &Matrix, function: &Function, changes: &[ChangeId], reads: &[ReadId]) -> Vec<Clause> {
    let ways: Vec<_> = changes.iter().map(|change| Way::new(matrix, &matrix[*change])).collect();
    let reads = || reads.iter().map(|read| &matrix[*read]);
    let of_changes = ways.iter().map(|Way { change, .. }| {
        let subjects: Vec<_> = change.targets.iter().map(|target| target.entity).collect();
        let unborn = |target: TargetId| change.upsert && change.targets[target.0].effect == Effect::Create;
        guards(matrix, &change.guards, &subjects, unborn)
    });
    let of_reads = reads().map(|read| guards(matrix, &read.guards, &[read.entity], |_| false));

    let mut clauses = change::targets(matrix, &ways);
    clauses.extend(shared(0, of_changes.chain(of_reads).collect()));
    clauses.extend(shared(0, ways.iter().map(Way::influences).collect()));
    clauses.extend(reads().map(|one| read(matrix, one)));
    clauses.extend(shared(ways.len(), reads().map(|read| joins(matrix, read)).collect()));
    for (entity, attributes) in &function.consults {
        let mut keys = Keys::default();
        keys.put("read", spelling::names(matrix, attributes)).put("consulted", true);
        clauses.push(Clause::new(*entity, Lane::Consult, keys));
    }
    clauses.extend(derived(matrix, changes));
    clauses.extend(shared(0, ways.iter().map(|way| Vec::from_iter(way.call(&ways))).collect()));
    clauses
}

/// The clauses of several ways: once if they agree, or else each with its way's number.
fn shared(first: usize, mut ways: Vec<Vec<Clause>>) -> Vec<Clause> {
    if ways.windows(2).all(|pair| pair[0] == pair[1]) {
        return ways.pop().unwrap_or_default();
    }
    let numbered =
        |(way, clauses): (usize, Vec<Clause>)| clauses.into_iter().map(move |it| Clause { way: Some(way), ..it });
    (first..).zip(ways).flat_map(numbered).collect()
}

fn guards(matrix: &Matrix, guards: &[Guard], subjects: &[EntityId], unborn: impl Fn(TargetId) -> bool) -> Vec<Clause> {
    let handles = Handles::of(subjects.iter().map(|subject| matrix[*subject].name.as_str()));
    let entry = |Guard { target, condition, .. }: &Guard| {
        let conventional = convention::anchor(matrix.atlas(), subjects, condition.attribute.entity);
        let mut more = Keys::default();
        more.maybe("from", (*target != conventional).then(|| handles[target.0].as_str()))
            .maybe("via", (condition.route.is_empty() && unborn(*target)).then(|| Data::List(Vec::new())));
        Node::new(&matrix[condition.attribute].name, spelling::condition(matrix, subjects[target.0], condition, more))
    };
    let group = |guard: &Guard| (guard.kind, guard.condition.attribute.entity);
    let clause = |run: &[Guard]| {
        let ((kind, entity), mut keys) = (group(&run[0]), Keys::default());
        keys.maybe(kind.name(), spelling::conditions(run.iter().map(entry)));
        Clause::new(entity, Lane::Guard, keys)
    };
    guards.chunk_by(|left, right| group(left) == group(right)).map(clause).collect()
}

fn read(matrix: &Matrix, read: &Read) -> Clause {
    let (id, entity) = (read.entity, &matrix[read.entity]);
    let lookup = |Lookup { route, attribute }: &Lookup| {
        let name = spelling::relative(matrix, id, *attribute);
        match spelling::via(matrix, id, route, Direction::Own) {
            Some(via) => Data::Table(vec![Node::new("attribute", name), Node::new("via", via)]),
            None => name.into(),
        }
    };
    let by_key = read.lookups == convention::lookups(id, entity);
    let usual_form = read.form == convention::form(id, entity, &read.lookups);
    let mut keys = Keys::default();
    keys.put("read", spelling::names(matrix, &read.shows))
        .flag("best", read.marked_best)
        .maybe("by", (!by_key).then(|| Data::list(read.lookups.iter().map(lookup))))
        .maybe("only", spelling::filter(matrix, id, &read.only))
        .maybe("returns", (!usual_form).then(|| convention::form_name(read.form)))
        .flag("search", read.search);
    Clause::new(id, Lane::Read, keys)
}

fn joins(matrix: &Matrix, read: &Read) -> Vec<Clause> {
    let clauses = read.joins.iter().map(|join| {
        let via = spelling::via(matrix, read.entity, &join.route, Direction::Up);
        let mut keys = Keys::default();
        keys.put("read", spelling::names(matrix, &join.shows)).put("joined", via.unwrap_or(Data::Bool(true)));
        Clause::new(spelling::end(matrix, read.entity, &join.route), Lane::Join, keys)
    });
    clauses.collect()
}

/// The I cells that follow from the entities. They are for people: the reader derives them again.
fn derived(matrix: &Matrix, changes: &[ChangeId]) -> impl Iterator<Item = Clause> {
    let mut causes: Map<EntityId, Set<&str>> = Map::new();
    for &id in changes {
        for influenced in matrix.influenced(id) {
            let cause = matrix[(id, influenced.from)].entity;
            let mut declared = matrix[id].influences.iter().map(|it| (it.entity, matrix[(id, it.from)].entity));
            if !declared.any(|declared| declared == (influenced.entity, cause)) {
                causes.ensure(influenced.entity).insert(&matrix[cause].name);
            }
        }
    }
    causes.into_iter().map(|(entity, causes)| {
        let mut keys = Keys::default();
        keys.put("influenced_by", Data::list(causes)).put("derived", true);
        Clause::new(entity, Lane::Unordered, keys)
    })
}
