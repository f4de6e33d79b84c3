//! Spells the targets, influences and inputs of a changing function.

use super::layout::{Clause, Lane};
use super::{Keys, spelling};
use crate::light::Map;
use crate::matrix::file::convention::{self, Direction, Handles, effect_key};
use crate::matrix::file::value;
use crate::matrix::{Assignment, AttributeId, Change, Effect, Influence, InputId, Matrix, Source, Target};
use crate::text::{Data, Node};

/// Where a table says that a value comes from.
#[derive(Clone, PartialEq)]
enum Spelt {
    Conventional,
    /// The attribute is an item of the list under this key.
    Listed(&'static str),
    /// The attribute is an entry of the table under this key.
    Entry(&'static str, Data),
}

type Sources = Map<AttributeId, Spelt>;

/// A change with the handles of its targets and inputs.
pub(super) struct Way<'m> {
    matrix: &'m Matrix,
    pub change: &'m Change,
    targets: Vec<String>,
    inputs: Vec<String>,
}

/// One clause for the same target of all ways where that is possible, as it is for most upserts.
pub(super) fn targets(matrix: &Matrix, ways: &[Way<'_>]) -> Vec<Clause> {
    let spelt: Vec<_> = ways.iter().map(Way::spelt_targets).collect();
    let count = spelt.first().map_or(0, Vec::len);
    let aligned = spelt.iter().all(|targets| targets.len() == count);
    let at = |position: usize| spelt.iter().map(|targets| &targets[position]).collect::<Vec<_>>();
    let merged: Option<Vec<_>> = aligned.then(|| (0..count).map(|it| merge(matrix, &at(it))).collect()).flatten();
    // The reader counts the ways by the effects that share a table.
    let countable = |clauses: &Vec<Clause>| clauses.iter().any(|clause| effect_count(&clause.keys) == ways.len());
    merged.filter(countable).unwrap_or_else(|| {
        let each = spelt.iter().enumerate().flat_map(|(way, targets)| targets.iter().map(move |target| (way, target)));
        each.filter_map(|(way, target)| Some(Clause { way: Some(way), ..merge(matrix, &[target])? })).collect()
    })
}

struct SpeltTarget<'m> {
    target: &'m Target,
    /// `label` and `implied`.
    identity: Keys,
    sources: Sources,
}

fn effect_count(keys: &Keys) -> usize {
    [Effect::Create, Effect::Update, Effect::Delete].into_iter().filter(|effect| keys.has(effect_key(*effect))).count()
}

/// Targets share a table if they are the same, or if they differ in effect and agree on every value.
fn merge(matrix: &Matrix, all: &[&SpeltTarget<'_>]) -> Option<Clause> {
    let first = all.first()?;
    let (id, mut keys, mut sources) = (first.target.entity, first.identity.clone(), Sources::new());
    let same =
        all.iter().all(|it| it.target.effect == first.target.effect && it.target.written().eq(first.target.written()));
    if !same && !all.is_sorted_by(|left, right| left.target.effect < right.target.effect) {
        return None;
    }
    for SpeltTarget { target, identity, sources: own } in all {
        let agrees = |(attribute, spelt): (&AttributeId, &Spelt)| {
            sources.insert(*attribute, spelt.clone()).is_none_or(|known| known == *spelt)
        };
        if target.entity != id || *identity != first.identity || !own.iter().all(agrees) {
            return None;
        }
    }
    for SpeltTarget { target, .. } in &all[..if same { 1 } else { all.len() }] {
        let written: Vec<_> = target.written().collect();
        let unusual = written != convention::written(id, &matrix[id], Effect::Create);
        match target.effect {
            Effect::Create => {
                keys.put("create", true).maybe("writes", unusual.then(|| spelling::names(matrix, &written)))
            }
            Effect::Update => keys.put("update", spelling::names(matrix, &written)),
            Effect::Delete => keys.put("delete", true),
        };
    }
    put_sources(matrix, &mut keys, sources);
    Some(Clause::new(id, Lane::Target, keys))
}

fn put_sources(matrix: &Matrix, keys: &mut Keys, sources: Sources) {
    for (attribute, spelt) in sources {
        let name = matrix[attribute].name.as_str();
        match spelt {
            Spelt::Conventional => {}
            Spelt::Listed(key) => keys.append(key, Data::List, Node::new("", name)),
            Spelt::Entry(key, data) => keys.append(key, Data::Table, Node::new(name, data)),
        }
    }
}

impl<'m> Way<'m> {
    pub fn new(matrix: &'m Matrix, change: &'m Change) -> Self {
        let targets = Handles::of(change.targets.iter().map(|target| matrix[target.entity].name.as_str()));
        Self { matrix, change, targets, inputs: Handles::of(change.inputs.iter().map(|input| input.name.as_str())) }
    }

    fn spelt_targets(&self) -> Vec<SpeltTarget<'m>> {
        let mut conventional = Handles::default();
        let spell = |target: &'m Target| {
            let sources = target.assignments.iter().map(|Assignment { attribute, source }| match source {
                Source::Input(input) if conventional.next(&self.matrix[*attribute].name) == self.inputs[input.0] => {
                    (*attribute, Spelt::Conventional)
                }
                source => (*attribute, self.source(source)),
            });
            let implied = target.implied.as_ref().map(|(from, route)| {
                let via = spelling::via(self.matrix, self.change.targets[from.0].entity, route, Direction::Up);
                let mut implied = Keys::default();
                implied.put("from", self.targets[from.0].as_str()).maybe("via", via);
                implied
            });
            let mut identity = Keys::default();
            identity.maybe("label", target.label.as_deref()).maybe("implied", implied);
            let mut spelt = SpeltTarget { target, identity, sources: Sources::new() };
            spelt.sources.extend(sources);
            spelt
        };
        self.change.targets.iter().map(spell).collect()
    }

    fn source(&self, source: &Source) -> Spelt {
        match source {
            Source::Input(input) => Spelt::Entry("takes", self.inputs[input.0].as_str().into()),
            Source::Constant(constant) => Spelt::Entry("sets", value::write(constant)),
            Source::Target(target) => Spelt::Entry("links", self.targets[target.0].as_str().into()),
            Source::Computed { table, .. } if table.is_empty() => Spelt::Listed("computes"),
            Source::Computed { table, .. } => Spelt::Entry("maps", value::write_pairs(table)),
            Source::Chosen => Spelt::Listed("chooses"),
        }
    }

    pub fn influences(&self) -> Vec<Clause> {
        let clause = |Influence { entity, from, route, assignments }: &Influence| {
            let written: Vec<_> = assignments.iter().map(|assignment| assignment.attribute).collect();
            let mut sources = Sources::new();
            for stated in assignments.iter().filter(|assignment| assignment.source != Source::Chosen) {
                sources.insert(stated.attribute, self.source(&stated.source));
            }
            let mut keys = Keys::default();
            keys.put("influenced_by", Data::list([self.targets[from.0].as_str()]))
                .maybe("via", spelling::via(self.matrix, self.change.targets[from.0].entity, route, Direction::Others))
                .maybe("writes", (!written.is_empty()).then(|| spelling::names(self.matrix, &written)));
            put_sources(self.matrix, &mut keys, sources);
            Clause::new(*entity, Lane::Influence, keys)
        };
        self.change.influences.iter().map(clause).collect()
    }

    /// What holds for the call as a whole. It stands in the cell of the first target.
    pub fn call(&self, ways: &[Self]) -> Option<Clause> {
        let (matrix, change) = (self.matrix, self.change);
        let (mut used, mut feeds) = (Vec::new(), vec![None; change.inputs.len()]);
        let of_influences = change.influences.iter().flat_map(|influence| &influence.assignments);
        for assignment in change.targets.iter().flat_map(|target| &target.assignments).chain(of_influences) {
            if let Source::Input(InputId(input)) = assignment.source
                && feeds[input].is_none()
            {
                feeds[input] = Some(&matrix[assignment.attribute]);
                used.push(input);
            }
        }
        let mut described = Keys::default();
        for ((input, handle), feeds) in change.inputs.iter().zip(&self.inputs).zip(feeds) {
            let usual = convention::input(&input.name, feeds);
            let parent = input.refers_to.map_or(Data::Bool(false), |parent| matrix[parent].name.as_str().into());
            let mut details = Keys::default();
            details
                .maybe("refers_to", (input.refers_to != usual.refers_to).then_some(parent))
                .maybe("nullable", (input.nullable != usual.nullable).then_some(input.nullable))
                .flag("omittable", input.omittable)
                .maybe("options", (!input.options.is_empty()).then(|| value::write_all(&input.options)));
            described.maybe(handle, details.unless_empty());
        }
        let in_order_of_use = used.into_iter().eq(0..change.inputs.len());
        let usually_upsert = convention::is_upsert(change, ways.iter().map(|way| way.change));
        let mut keys = Keys::default();
        keys.flag("may_refuse", change.may_refuse)
            .maybe("upsert", (change.upsert != usually_upsert).then_some(change.upsert))
            .maybe("inputs", (!in_order_of_use).then(|| Data::list(self.inputs.iter().map(String::as_str))))
            .maybe("input", described.unless_empty());
        Some(Clause::new(change.targets.first()?.entity, Lane::Unordered, keys.unless_empty()?))
    }
}
