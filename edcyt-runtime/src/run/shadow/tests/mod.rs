//! The shadow by itself. What it knows wrongly is a false alarm, and what it fails to know is a missed bug.

mod derived;
mod relatives;
mod rules;
mod values;

use super::{Datum, Shadow, Slot, Write};
use crate::matrix::file::tests::parsed;
use crate::matrix::{AttributeId, ChangeId, Entity};
use crate::plan::ObjectId;
use crate::registry::Application;
use crate::registry::declared::{Declarations, EntityDeclaration, Origin, Type};
use crate::value::Value;

const CHANGE: ChangeId = ChangeId(0);

/// A shadow whose objects are named as in `Order2`, and their attributes as in `Order2.total`.
struct Sheet {
    shadow: Shadow<'static>,
}

impl Sheet {
    /// Takes the entities of a matrix file. Values compare as those of a type that has no rules of its own.
    fn new(text: &str) -> Self {
        let declare = |entity: &Entity| {
            let name = &*entity.name.clone().leak();
            let mut declared = EntityDeclaration::new(Origin { name, module: "", file: "", line: 0 }, name);
            for attribute in &entity.attributes {
                declared.attribute(vec![&*attribute.name.clone().leak()].leak(), Type::of::<()>(None));
            }
            declared
        };
        let matrix = parsed(text);
        let entities = matrix.entities().map(|(_, entity)| declare(entity)).collect();
        let mut app = Application::assemble(Declarations { entities, ..Declarations::default() });
        app.matrix = matrix;
        Self { shadow: Shadow::new(Box::leak(Box::new(app))) }
    }

    fn id(&self, object: &str) -> ObjectId {
        let (name, number) = object.split_at(object.len() - 1);
        let entity = self.shadow.matrix.entities().find(|(_, entity)| entity.name == name).expect(name).0;
        ObjectId { entity, number: number.parse().unwrap() }
    }

    fn names(&self, objects: impl IntoIterator<Item = ObjectId>) -> String {
        let name = |object: ObjectId| format!("{}{}", self.shadow.matrix[object.entity].name, object.number);
        Vec::from_iter(objects.into_iter().map(name)).join(" ")
    }

    fn cell(&self, cell: &str) -> (ObjectId, AttributeId) {
        let (object, name) = cell.split_once('.').unwrap();
        let object = self.id(object);
        (object, self.shadow.matrix.attributes(object.entity).find(|(_, one)| one.name == name).expect(name).0)
    }

    /// Creates the object if it is new, and writes to it: `Line1 order=Order1 amount=5 note=none`.
    fn write(&mut self, lines: &str) {
        for line in lines.split(';') {
            let mut words = line.split_whitespace();
            let name = words.next().unwrap();
            if !self.shadow.has(self.id(name)) {
                self.shadow.create(self.id(name));
            }
            let write = |word: &str| {
                let (attribute, text) = word.split_once('=').unwrap();
                let (object, attribute) = self.cell(&format!("{name}.{attribute}"));
                let is_object = text.starts_with(char::is_uppercase);
                let slot = if is_object { Slot::Link(self.id(text)) } else { Slot::Is(Datum::stated(value(text))) };
                Write { object, attribute, slot }
            };
            let writes: Vec<_> = words.map(write).collect();
            self.shadow.tick();
            self.shadow.write(CHANGE, &writes);
        }
    }

    fn delete(&mut self, object: &str) {
        self.shadow.tick();
        self.shadow.delete(CHANGE, &[self.id(object)]);
    }

    fn learn(&mut self, cell: &str, text: &str) {
        let (object, attribute) = self.cell(cell);
        self.shadow.learn(object, attribute, Datum::learned(&value(text), None));
    }

    /// What the shadow expects there, or `?`.
    fn get(&self, cell: &str) -> String {
        self.ask(Shadow::value, cell)
    }

    fn ask(&self, question: fn(&Shadow<'static>, ObjectId, AttributeId) -> Option<Datum>, cell: &str) -> String {
        let (object, attribute) = self.cell(cell);
        match question(&self.shadow, object, attribute).map(|datum| datum.value) {
            None => "?".to_owned(),
            Some(Value::Null) => "none".to_owned(),
            Some(value) => value.to_string().trim_matches('"').to_owned(),
        }
    }

    fn says<T>(&self, question: fn(&Shadow<'static>, ObjectId) -> T, object: &str) -> T {
        question(&self.shadow, self.id(object))
    }
}

fn value(text: &str) -> Value {
    if text == "none" { Value::Null } else { text.parse().map_or_else(|_| Value::text(text), Value::Int) }
}
