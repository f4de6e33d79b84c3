//! Reads one way to call a changing function: its targets, influences and inputs.

use std::collections::HashMap;

use super::Result;
use super::schema::Schema;
use super::table::{SOURCE_KEYS, Table};
use crate::light::Map;
use crate::matrix::file::convention::{self, Direction, Handles, effect_key};
use crate::matrix::file::value;
use crate::matrix::{
    Assignment, AttributeId, Change, Edge, Effect, EntityId, FormulaId, FunctionId, Influence, Input, InputId, Source,
    Target, TargetId,
};
use crate::text::{Node, quoted};
use crate::value::Value;

const LONG_TEXT: usize = 300;

/// A source as a table states it.
enum Stated<'n> {
    Input(&'n str),
    Other(Source),
}

struct Builder<'s> {
    schema: &'s Schema,
    /// The entities of the targets.
    subjects: Vec<EntityId>,
    targets: Vec<String>,
    /// The handle of each input, with the first attribute that takes it.
    inputs: Vec<(String, Option<AttributeId>)>,
    positions: HashMap<String, InputId>,
    conventional: Handles,
}

pub(super) fn change(schema: &Schema, function: FunctionId, tables: &[&Table<'_>], way: usize) -> Result<Change> {
    let changing: Vec<_> = tables.iter().filter(|table| !table.effects.is_empty()).collect();
    let subjects: Vec<_> = changing.iter().map(|table| table.entity).collect();
    let targets = Handles::of(subjects.iter().map(|subject| schema.name(*subject)));
    let (inputs, positions, conventional) = Default::default();
    let mut builder = Builder { schema, subjects, targets, inputs, positions, conventional };
    for item in tables.iter().flat_map(|table| table.node.items_of("inputs")) {
        schema.spend(item, 1)?;
        builder.input(item.text()?, None);
    }
    let mut change = Change::new(function, Vec::new());
    for (position, table) in changing.iter().enumerate() {
        let effect = table.effects[way.min(table.effects.len() - 1)];
        change.targets.push(builder.target(table, TargetId(position), effect)?);
    }
    for table in tables {
        change.influences.extend(builder.influences(table)?);
        change.may_refuse |= table.node.flag("may_refuse")?;
    }
    change.inputs = builder.finish_inputs(tables)?;
    Ok(change)
}

/// The target that `item` names by its entity.
pub(super) fn target_named(item: &Node, handles: &[String]) -> Result<TargetId> {
    let name = item.text()?;
    handles.iter().position(|handle| handle == name).map(TargetId).ok_or_else(|| {
        let mut error = item.unknown("entity", name, handles.iter().map(String::as_str));
        error.cause = format!("this function does not create, update or delete {}", quoted(name));
        error
    })
}

impl Builder<'_> {
    fn target(&mut self, table: &Table<'_>, id: TargetId, effect: Effect) -> Result<Target> {
        let mut target = Target::new(table.entity, effect, Vec::new());
        if effect != Effect::Delete {
            let sources = self.sources(table, Some(id))?;
            let mut written = self.listed(table, effect)?;
            // An upsert's constants are for its create, and for its update only where that lists them.
            if effect == table.effects[0] {
                let updated = if table.effects.contains(&Effect::Update) {
                    self.listed(table, Effect::Update)?
                } else {
                    Vec::new()
                };
                let unlisted = sources.keys().filter(|one| !written.contains(one) && !updated.contains(one));
                written.extend(unlisted.copied().collect::<Vec<_>>());
            }
            self.schema.spend(table.node, written.len())?;
            for attribute in written {
                let source = match sources.get(&attribute) {
                    Some(Stated::Other(source)) => source.clone(),
                    stated => {
                        let conventional = self.conventional.next(&self.schema.declared(attribute).name);
                        let handle = if let Some(Stated::Input(handle)) = stated { *handle } else { &conventional };
                        Source::Input(self.input(handle, Some(attribute)))
                    }
                };
                target.assignments.push(Assignment { attribute, source });
            }
        }
        target.label = table.node.get("label").map(Node::text).transpose()?.map(str::to_owned);
        if let Some(implied) = table.node.get("implied") {
            implied.allow_keys(&["from", "via"])?;
            let from = target_named(implied.required("from")?, &self.targets)?;
            if from >= id {
                let remedy = "put the other table first, by giving it `position = 1`";
                return Err(implied.error("an object can be implied only by an earlier one", remedy));
            }
            let ends = (self.subjects[from.0], table.entity);
            target.implied = Some((from, self.schema.route(implied, implied.get("via"), ends, Direction::Up)?));
        }
        Ok(target)
    }

    fn listed(&self, table: &Table<'_>, effect: Effect) -> Result<Vec<AttributeId>> {
        let own = table.node.get(effect_key(effect)).filter(|list| !list.is_true());
        match own.or(table.node.get("writes").filter(|_| effect == Effect::Create)) {
            Some(list) => self.schema.attributes(list, table.entity),
            None => Ok(convention::written(table.entity, &self.schema.entities[table.entity.0], effect)),
        }
    }

    fn influences(&mut self, table: &Table<'_>) -> Result<Vec<Influence>> {
        let Some(causes) = table.influence() else { return Ok(Vec::new()) };
        let sources = if table.writes() { Map::new() } else { self.sources(table, None)? };
        let listed = table.node.get("writes").filter(|_| !table.effects.contains(&Effect::Create));
        let mut written = listed.map_or(Ok(Vec::new()), |list| self.schema.attributes(list, table.entity))?;
        written.extend(sources.keys().filter(|one| !written.contains(one)).copied().collect::<Vec<_>>());
        let assignment = |attribute| {
            let source = match sources.get(&attribute) {
                Some(Stated::Input(handle)) => Source::Input(self.input(handle, Some(attribute))),
                Some(Stated::Other(source)) => source.clone(),
                None => Source::Chosen,
            };
            Assignment { attribute, source }
        };
        let assignments: Vec<_> = written.into_iter().map(assignment).collect();
        let influence = |cause: &Node| {
            self.schema.spend(cause, assignments.len() + 1)?;
            let from = if cause.is_true() { TargetId(0) } else { self.cause(cause)? };
            let ends = (self.subjects[from.0], table.entity);
            let route = self.schema.route(cause, table.node.get("via"), ends, Direction::Others)?;
            Ok(Influence { entity: table.entity, from, route, assignments: assignments.clone() })
        };
        causes.items().iter().map(influence).collect()
    }

    /// A misspelt entity gets a better message than one that is merely not changed.
    fn cause(&self, cause: &Node) -> Result<TargetId> {
        target_named(cause, &self.targets).or_else(|error| self.schema.entity(cause, cause.text()?).and(Err(error)))
    }

    fn sources<'n>(&self, table: &Table<'n>, own: Option<TargetId>) -> Result<Map<AttributeId, Stated<'n>>> {
        let computed = |table| Source::Computed { formula: FormulaId::default(), table };
        let mut sources = Map::new();
        for &key in SOURCE_KEYS {
            let is_list = matches!(key, "computes" | "chooses");
            for entry in if is_list { table.node.items_of(key) } else { table.node.entries_of(key)? } {
                let name = if is_list { entry.text()? } else { &entry.key };
                let attribute = self.schema.attribute(entry, table.entity, name)?;
                let stated = match key {
                    "takes" => Stated::Input(entry.text()?),
                    "sets" => Stated::Other(Source::Constant(value::read(entry)?)),
                    "computes" => Stated::Other(computed(Vec::new())),
                    "maps" => Stated::Other(computed(value::read_pairs(entry)?)),
                    "chooses" => Stated::Other(Source::Chosen),
                    _ => Stated::Other(Source::Target(self.link(entry, attribute, own)?)),
                };
                if sources.insert(attribute, stated).is_some() {
                    return Err(entry.error(format!("{} is given a value twice", quoted(name)), "remove one"));
                }
            }
        }
        Ok(sources)
    }

    /// The target whose key an entry of `links` gives to `attribute`.
    fn link(&self, entry: &Node, attribute: AttributeId, own: Option<TargetId>) -> Result<TargetId> {
        let linked = target_named(entry, &self.targets)?;
        if Some(linked) == own {
            return Err(entry.error("an object cannot be linked to itself", "name another"));
        }
        match self.schema.parent(attribute) {
            Some(parent) if parent != self.subjects[linked.0] => {
                let [name, parent, linked] = [&entry.key, self.schema.name(parent), entry.text()?].map(quoted);
                let cause = format!("{name} refers to {parent}, but it is linked to {linked}");
                Err(entry.error(cause, "link it to an object of the entity that it refers to"))
            }
            _ => Ok(linked),
        }
    }

    fn input(&mut self, handle: &str, feeds: Option<AttributeId>) -> InputId {
        let id = *self.positions.entry(handle.to_owned()).or_insert_with(|| {
            self.inputs.push((handle.to_owned(), None));
            InputId(self.inputs.len() - 1)
        });
        self.inputs[id.0].1 = self.inputs[id.0].1.or(feeds);
        id
    }

    fn finish_inputs(&self, tables: &[&Table<'_>]) -> Result<Vec<Input>> {
        let conventional = |(handle, feeds): &(String, Option<AttributeId>)| {
            convention::input(Handles::name(handle), feeds.map(|attribute| self.schema.declared(attribute)))
        };
        let mut inputs: Vec<_> = self.inputs.iter().map(conventional).collect();
        for table in tables {
            for details in table.node.entries_of("input")? {
                let handles = self.inputs.iter().map(|(handle, _)| handle.as_str());
                let id =
                    self.positions.get(&details.key).ok_or_else(|| details.unknown("input", &details.key, handles))?;
                self.describe(details, &mut inputs[id.0])?;
            }
        }
        for input in inputs.iter_mut().filter(|input| input.refers_to.is_none() && input.options.is_empty()) {
            let texts = ["", "'\"\\%_&<", "Žluťoučký 日本語 🦀", &"x".repeat(LONG_TEXT)];
            input.edges = texts.map(|text| Edge { value: Value::text(text), awkward: true }).into();
        }
        Ok(inputs)
    }

    fn describe(&self, details: &Node, input: &mut Input) -> Result<()> {
        details.allow_keys(&["refers_to", "nullable", "omittable", "options"])?;
        if details.get("refers_to").is_some() {
            let parent = details.enabled("refers_to");
            input.refers_to = parent.map(|parent| self.schema.entity(parent, parent.text()?)).transpose()?;
        }
        input.nullable = details.get("nullable").map_or(Ok(input.nullable), Node::boolean)?;
        input.omittable = details.flag("omittable")?;
        input.options = value::read_all(details.items_of("options"))?;
        self.schema.spend(details, input.options.len())
    }
}
