//! Seeded matrices that use everything a matrix can hold, whether or not an application would.

use fastrand::Rng;

use crate::matrix::*;
use crate::value::Value;

const ENTITIES: [&str; 4] = ["Account", "Order line", "dbo.Zone", "when"];
const ATTRIBUTES: [&str; 6] = ["id", "note", "a.b", "is", "n#2", "\"é\"\n"];

/// Has no places or edges, and every formula is the first: a file keeps none of these.
pub(crate) fn matrix(seed: u64) -> Matrix {
    let mut maker = Maker { rng: Rng::with_seed(seed), entities: Vec::new() };
    maker.make_entities();
    let (mut functions, mut changes, mut reads) = (Vec::new(), Vec::new(), Vec::new());
    for id in (0..maker.rng.usize(..6)).map(FunctionId) {
        let consults = maker.some(1, |maker| {
            let entity = maker.entity();
            (entity, maker.attributes(entity))
        });
        functions.push(Function { name: format!("App::f{}", id.0), place: None, consults });
        let mut ways = maker.some(2, |maker| maker.change(id));
        if let [only] = ways.as_mut_slice()
            && only.targets[0].effect == Effect::Create
        {
            only.upsert = true;
            let mut update = only.clone();
            update.targets[0].effect = Effect::Update;
            update.targets[0].assignments.truncate(maker.rng.usize(..4));
            ways.push(update);
        }
        changes.extend(ways);
        reads.extend(maker.some(2, |maker| maker.read(id)));
    }
    Matrix::new(maker.entities, functions, changes, reads)
}

struct Maker {
    rng: Rng,
    entities: Vec<Entity>,
}

impl Maker {
    fn rarely(&mut self) -> bool {
        self.rng.u8(..4) == 0
    }

    fn maybe<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.rarely().then(|| make(self))
    }

    fn some<T>(&mut self, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.usize(..=most)).map(|_| make(self)).collect()
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn entity(&mut self) -> EntityId {
        EntityId(self.rng.usize(..self.entities.len()))
    }

    fn attribute(&mut self, entity: EntityId) -> AttributeId {
        AttributeId { entity, index: self.rng.usize(..self.entities[entity.0].attributes.len()) }
    }

    fn attributes(&mut self, entity: EntityId) -> Vec<AttributeId> {
        let mut all: Vec<_> = self.all_attributes().into_iter().filter(|id| id.entity == entity).collect();
        self.rng.shuffle(&mut all);
        all.truncate(self.rng.usize(..=all.len()));
        all
    }

    fn all_attributes(&self) -> Vec<AttributeId> {
        let of = |(id, entity): (usize, &Entity)| {
            (0..entity.attributes.len()).map(move |index| AttributeId { entity: EntityId(id), index })
        };
        self.entities.iter().enumerate().flat_map(of).collect()
    }

    fn value(&mut self) -> Value {
        match self.rng.u8(..24) {
            0 => Value::Null,
            1 => Value::Skipped,
            2 => Value::Int(self.pick(&[-1, i128::MIN, u64::MAX.into()])),
            3 => Value::Float(self.pick(&[1.0, -0.1, 1e300, 5e-324, f64::INFINITY])),
            4 => Value::Seq(self.some(2, Self::value)),
            5 => Value::Tuple(self.some(2, Self::value)),
            6 => Value::Map(self.some(2, |maker| (maker.value(), maker.value()))),
            7 => Value::variant(self.pick(&["none", "is", "old"]), self.value()),
            8 => Value::Some(Box::new(self.value())),
            9..14 => Value::Bool(self.rng.bool()),
            _ => Value::text(self.pick(&["open", "paid", "", "'\"\\\r\n\0\u{7f}🦀"])),
        }
    }

    /// A route from `start`, and where it ends.
    fn route(&mut self, start: EntityId) -> (Route, EntityId) {
        let (atlas, mut at) = (Atlas::new(&self.entities), start);
        let route = self.some(2, |maker| {
            let mut hops = vec![Hop::Every(maker.entity())];
            hops.extend(atlas.parents(at).iter().map(|(reference, _)| Hop::Up(*reference)));
            hops.extend(atlas.children(at).iter().copied().map(Hop::Down));
            let hop = maker.pick(&hops);
            at = atlas.arrival(hop);
            hop
        });
        (route, at)
    }

    fn condition(&mut self, start: EntityId) -> Condition {
        let (route, end) = self.route(start);
        let mut allowed = self.some(2, |maker| Operand::Constant(maker.value()));
        allowed.extend(self.maybe(|maker| Operand::Own(maker.attribute(start))));
        allowed.extend((allowed.is_empty()).then(|| Operand::Computed(FormulaId::default())));
        Condition { route, attribute: self.attribute(end), allowed }
    }

    fn guards(&mut self, subjects: &[EntityId]) -> Vec<Guard> {
        self.some(3, |maker| {
            let target = TargetId(maker.rng.usize(..subjects.len()));
            let kind = maker.pick(&[GuardKind::When, GuardKind::Assume]);
            Guard { kind, target, condition: maker.condition(subjects[target.0]) }
        })
    }

    fn make_entities(&mut self) {
        for name in &ENTITIES[..self.rng.usize(1..=ENTITIES.len())] {
            let mut attributes = ATTRIBUTES.map(Attribute::named).to_vec();
            self.rng.shuffle(&mut attributes);
            attributes.truncate(self.rng.usize(1..=ATTRIBUTES.len()));
            let singleton = self.rarely();
            self.entities.push(Entity { name: (*name).to_owned(), place: None, singleton, attributes });
        }
        for id in self.all_attributes() {
            self.entities[id.entity.0].attributes[id.index] = Attribute {
                key: self.rarely(),
                optional: self.rarely(),
                reserved: self.rarely(),
                unchecked: self.rarely(),
                unique_within: self.maybe(|maker| maker.attributes(id.entity)),
                initial: self.maybe(Self::value),
                reference: self.maybe(|maker| Reference {
                    parent: maker.entity(),
                    on_delete: maker.rng.bool().then(|| maker.pick(&OnDelete::ALL)),
                    same: maker.some(1, Self::entity),
                }),
                ..self.entities[id.entity.0].attributes[id.index].clone()
            };
        }
        for id in self.all_attributes() {
            let (route, entity) = self.route(id.entity);
            let source = self.attribute(entity);
            let copy = if self.may_hold(id, self.parent(source)) { Aggregate::Copy(source) } else { Aggregate::Count };
            let derivation = self.maybe(|maker| Derivation {
                route: route.clone(),
                aggregate: maker.pick(&[Aggregate::Count, Aggregate::Sum(source), copy]),
                filter: maker.some(2, |maker| maker.condition(entity)),
            });
            let embeds = self.maybe(|maker| Embedding { entity, route, lone: maker.maybe(|_| source) });
            let attribute = &mut self.entities[id.entity.0].attributes[id.index];
            (attribute.derivation, attribute.embeds) = (derivation, embeds);
        }
    }

    fn parent(&self, id: AttributeId) -> Option<EntityId> {
        self.entities[id.entity.0].attributes[id.index].reference.as_ref().map(|reference| reference.parent)
    }

    /// Whether a file may give this attribute the key of that entity.
    fn may_hold(&self, id: AttributeId, entity: Option<EntityId>) -> bool {
        self.parent(id).zip(entity).is_none_or(|(parent, entity)| parent == entity)
    }

    fn assignments(&mut self, entity: EntityId, inputs: usize, earlier: &[EntityId]) -> Vec<Assignment> {
        let attributes = self.attributes(entity);
        let assign = |attribute| {
            let linkable: Vec<_> =
                (0..earlier.len()).filter(|at| self.may_hold(attribute, Some(earlier[*at]))).collect();
            let source = match self.rng.u8(..8) {
                0 => Source::Chosen,
                1 => Source::Computed {
                    formula: FormulaId::default(),
                    table: self.some(2, |it| (it.value(), it.value())),
                },
                2 if !linkable.is_empty() => Source::Target(TargetId(self.pick(&linkable))),
                3..7 if inputs > 0 => Source::Input(InputId(self.rng.usize(..inputs))),
                _ => Source::Constant(self.value()),
            };
            Assignment { attribute, source }
        };
        attributes.into_iter().map(assign).collect()
    }

    fn change(&mut self, function: FunctionId) -> Change {
        let inputs = self.some(4, |maker| Input {
            name: maker.pick(&ATTRIBUTES).to_owned(),
            refers_to: maker.maybe(Self::entity),
            nullable: maker.rarely(),
            omittable: maker.rarely(),
            options: maker.some(1, Self::value),
            edges: Vec::new(),
        });
        let mut targets: Vec<Target> = Vec::new();
        for position in 0..self.rng.usize(1..=3) {
            let from = (position > 0 && self.rarely()).then(|| TargetId(self.rng.usize(..position)));
            let implied = from.map(|from| (from, self.route(targets[from.0].entity)));
            let entity = implied.as_ref().map_or_else(|| self.entity(), |(_, (_, end))| *end);
            let effect = self.pick(&[Effect::Create, Effect::Update, Effect::Delete]);
            let earlier: Vec<_> = targets.iter().map(|target| target.entity).collect();
            let assignments =
                if effect == Effect::Delete { Vec::new() } else { self.assignments(entity, inputs.len(), &earlier) };
            let (label, implied) = (self.maybe(|_| "from".to_owned()), implied.map(|(from, (route, _))| (from, route)));
            targets.push(Target { entity, effect, label, implied, assignments });
        }
        let subjects: Vec<_> = targets.iter().map(|target| target.entity).collect();
        let influences = self.some(2, |maker| {
            let from = TargetId(maker.rng.usize(..subjects.len()));
            let (route, entity) = maker.route(subjects[from.0]);
            Influence { entity, from, route, assignments: maker.assignments(entity, inputs.len(), &subjects) }
        });
        let guards = self.guards(&subjects);
        Change { function, targets, inputs, guards, influences, may_refuse: self.rarely(), upsert: self.rarely() }
    }

    fn read(&mut self, function: FunctionId) -> Read {
        let entity = self.entity();
        Read {
            form: self.pick(&[ReadForm::Row, ReadForm::Rows, ReadForm::Count]),
            lookups: self.some(2, |maker| {
                let (route, end) = maker.route(entity);
                Lookup { route, attribute: maker.attribute(end) }
            }),
            only: self.some(2, |maker| maker.condition(entity)),
            guards: self.guards(&[entity]),
            joins: self.some(1, |maker| {
                let (route, end) = maker.route(entity);
                Join { route, shows: maker.attributes(end) }
            }),
            search: self.rarely(),
            marked_best: self.rng.bool(),
            ..Read::new(function, entity, self.attributes(entity))
        }
    }
}
