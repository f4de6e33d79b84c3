//! Chooses the reads after each change of a family's case. Calls are the cost, so most changes get only a few.

use crate::light::Set;
use crate::matrix::{AttributeId, Effect, EntityId, Lookup, Matrix, Read, ReadForm, ReadId};
use crate::plan::levels::Menu;
use crate::plan::script::{Beat, Scene, Script, Scrutiny};
use crate::plan::world::World;
use crate::plan::{ChangeStep, Moment, ObjectId, ReadStep, Role, Step};

pub(super) fn checked(script: &Script<'_>) -> Vec<Step> {
    let (mut steps, mut last) = (Vec::new(), None);
    for scene in script.replay() {
        match scene.beat {
            Beat::Change(step, scrutiny) => {
                steps.push(Step::Change(step.clone()));
                steps.extend(Inspection::new(&scene.after).of(&scene, step, *scrutiny));
                last = Some((step, scene));
            }
            Beat::Show(read, object) => {
                let check = Step::check(*read, *object);
                let is_made =
                    steps.iter().rev().take_while(|step| matches!(step, Step::Read(_))).any(|one| *one == check);
                steps.extend((!is_made).then_some(check));
            }
            Beat::Adopt(read, object) => steps.push(Step::Adopt { read: *read, object: *object }),
            Beat::Reopen(scrutiny) => {
                steps.push(Step::Reopen);
                if let Some((step, scene)) = &last {
                    steps.extend(Inspection::new(&scene.after).of(scene, step, *scrutiny));
                }
            }
        }
    }
    steps
}

/// The reads after one change, none of them twice.
struct Inspection<'w> {
    matrix: &'w Matrix,
    world: &'w World<'w>,
    reads: Vec<ReadStep>,
}

impl<'w> Inspection<'w> {
    fn new(world: &'w World<'w>) -> Self {
        Self { matrix: world.matrix, world, reads: Vec::new() }
    }

    fn of(
        mut self,
        scene: &Scene<'_, '_>,
        step: &ChangeStep,
        scrutiny: Scrutiny,
    ) -> impl Iterator<Item = Step> + use<> {
        let turn = step.serial.0 as usize;
        for (id, target) in self.matrix[step.change].targets().filter(|_| scrutiny > Scrutiny::Deferred) {
            let written: Vec<_> = match target.effect {
                Effect::Delete => self.matrix.attributes(target.entity).map(|(id, _)| id).collect(),
                Effect::Create | Effect::Update => target.written().collect(),
            };
            let menu = Menu::after(self.world, step, id);
            self.object(&menu, &written, scrutiny, turn);
            if step.role == Role::Refusal || step.repeat {
                let matrix = self.matrix;
                let looks_up = |read: &ReadId| target.written().any(|one| matrix[*read].looks_up(one));
                menu.reads.iter().map(|one| one.read).filter(looks_up).for_each(|read| self.add(read, menu.object));
            }
            if target.effect == Effect::Update && step.role != Role::Refusal && scrutiny > Scrutiny::Focused {
                let lookups =
                    menu.reads.iter().filter(|one| written.iter().any(|w| self.matrix[one.read].looks_up(*w)));
                let former = lookups.map(|one| ReadStep { moment: Moment::Former, ..check(one.read, menu.object) });
                self.reads.extend(former.collect::<Vec<_>>());
            }
        }
        for influenced in self.matrix.influenced(step.change).iter().filter(|_| scrutiny > Scrutiny::Glance) {
            for object in scene.witnesses(step, influenced) {
                self.influenced(object, &influenced.attributes, turn);
            }
        }
        if scrutiny >= Scrutiny::Relatives {
            for object in relatives(scene, step) {
                self.object(&Menu::of(self.world, object), &[], Scrutiny::Relatives, turn);
            }
        }
        match scrutiny {
            Scrutiny::Bystanders => self.sweep(|matrix, entity| is_near(matrix, step, entity)),
            Scrutiny::Everything => self.sweep(|_, _| true),
            _ => {}
        }
        self.reads.into_iter().map(Step::Read)
    }

    fn object(&mut self, menu: &Menu, written: &[AttributeId], scrutiny: Scrutiny, turn: usize) {
        let matrix = self.matrix;
        let filters = |read: &Read, attribute| {
            read.looks_up(attribute) || read.only.iter().any(|only| only.attribute == attribute)
        };
        let is_wanted = |read: &Read| match scrutiny {
            Scrutiny::Deferred | Scrutiny::Glance => false,
            Scrutiny::Focused | Scrutiny::Bystanders => {
                written.iter().any(|one| read.looks_up(*one) && !matrix[*one].key)
            }
            Scrutiny::Written => written.iter().any(|one| filters(read, *one) || read.shows.contains(one)),
            Scrutiny::Relatives | Scrutiny::Everything => true,
        };
        let first = menu.best_with_overlap(matrix);
        let others = menu.reads.iter().map(|one| one.read).filter(|read| !first.contains(read));
        let (wanted, spare): (Vec<_>, Vec<_>) = others.partition(|read| is_wanted(&matrix[*read]));
        let in_turn = spare.get(turn % spare.len().max(1)).filter(|_| scrutiny > Scrutiny::Glance);
        first.iter().chain(&wanted).chain(in_turn).for_each(|read| self.add(*read, menu.object));
        // What the best read does not show would otherwise stay unseen, and so unprotected.
        if scrutiny != Scrutiny::Focused {
            self.complete(menu);
        }
    }

    /// The best read, and another in turn that shows the influence if the best does not.
    fn influenced(&mut self, object: ObjectId, attributes: &[AttributeId], turn: usize) {
        let menu = Menu::of(self.world, object);
        let Some(best) = menu.best(self.matrix) else { return };
        self.add(best, object);
        let hidden: Vec<_> = attributes.iter().filter(|one| !self.matrix[best].shows.contains(one)).collect();
        let shows = |read: &ReadId| hidden.iter().any(|one| self.matrix[*read].shows.contains(one));
        let showing: Vec<_> = menu.reads.iter().map(|one| one.read).filter(shows).collect();
        if let Some(read) = showing.get(turn % showing.len().max(1)) {
            self.add(*read, object);
        }
    }

    /// Sees every living object of some entities: through one list where that shows as much as the best read, else one by one.
    fn sweep(&mut self, is_wanted: impl Fn(&Matrix, EntityId) -> bool) {
        let matrix = self.matrix;
        let population: Vec<_> = self.world.population().filter(|one| is_wanted(matrix, one.entity)).collect();
        for objects in population.chunk_by(|a, b| a.entity == b.entity) {
            let lists =
                matrix.reads_of(objects[0].entity).iter().filter(|read| shows_everyone(matrix, &matrix[**read]));
            if let Some(list) = lists.max_by_key(|read| matrix[**read].shows.len()).filter(|_| objects.len() > 1) {
                self.add(*list, objects[0]);
            }
            for &object in objects {
                self.complete(&Menu::of(self.world, object));
            }
        }
    }

    /// Adds reads until each attribute that can be seen of the object is.
    fn complete(&mut self, menu: &Menu) {
        let matrix = self.matrix;
        let covers = |step: &&ReadStep| step.object == menu.object || shows_everyone(matrix, &matrix[step.read]);
        let mut shown: Set<_> = self.reads.iter().filter(covers).flat_map(|one| &matrix[one.read].shows).collect();
        for read in menu.best(matrix).into_iter().chain(menu.reads.iter().map(|one| one.read)) {
            if matrix[read].shows.iter().any(|one| !shown.contains(one) && !matrix[*one].unchecked) {
                shown.extend(&matrix[read].shows);
                self.add(read, menu.object);
            }
        }
    }

    fn add(&mut self, read: ReadId, object: ObjectId) {
        // Two objects with the same parents would give a read that looks up nothing else the same arguments.
        let arguments = |object| -> Option<Vec<_>> {
            let parent =
                |lookup: &Lookup| self.world.link(*self.world.follow(object, &lookup.route).first()?, lookup.attribute);
            self.matrix[read].lookups.iter().map(parent).collect()
        };
        let ours = arguments(object);
        let is_same = |made: &ReadStep| {
            (made.read, made.moment) == (read, Moment::Present)
                && (made.object == object || (ours.is_some() && ours == arguments(made.object)))
        };
        if !self.reads.iter().any(is_same) {
            self.reads.push(check(read, object));
        }
    }
}

fn check(read: ReadId, object: ObjectId) -> ReadStep {
    ReadStep { read, role: Role::Check, object, moment: Moment::Present }
}

fn shows_everyone(matrix: &Matrix, read: &Read) -> bool {
    let unfiltered = read.lookups.is_empty() && read.only.is_empty() && read.guards.is_empty();
    read.form == ReadForm::Rows && unfiltered && !matrix[read.entity].singleton
}

/// Whether the step changes or influences the entity, or one that it refers to or that refers to it.
fn is_near(matrix: &Matrix, step: &ChangeStep, entity: EntityId) -> bool {
    let refers = |child, parent| matrix.atlas().refers_to(child, parent);
    let mut changed = step.objects.iter().map(|object| object.entity);
    changed.any(|changed| changed == entity || refers(changed, entity) || refers(entity, changed))
        || matrix.influenced(step.change).iter().any(|influenced| influenced.entity == entity)
}

/// The ancestors and children of the step's objects, before and after it, and whatever it influences.
fn relatives(scene: &Scene<'_, '_>, step: &ChangeStep) -> Set<ObjectId> {
    let mut related = scene.influenced(step);
    // A cascade may go deeper than any route of the matrix.
    related.extend(scene.before.population().filter(|object| !scene.after.is_alive(*object)));
    for world in [&scene.before, &scene.after] {
        related.extend(world.lineage(&step.objects));
        related.extend(step.objects.iter().flat_map(|object| world.children(*object)).map(|(_, child)| child));
    }
    related
}
