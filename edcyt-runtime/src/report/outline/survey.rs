//! Makes the outline of a matrix.

use std::collections::BTreeMap;

use super::{Column, Field, Op, Outline, Row, Use};
use crate::light::{Set, Sort};
use crate::matrix::{Aggregate, Attribute, AttributeId, Cell, EntityId, Function, FunctionId, Matrix};
use crate::report::graph::{Edge, Graph};
use crate::report::lifecycle;

impl Outline {
    pub fn of(matrix: &Matrix) -> Self {
        let cells = matrix.cells();
        let mut lifecycles = lifecycle::of(matrix);
        let columns = matrix.entities().map(|(id, entity)| Column {
            name: entity.name.clone(),
            place: entity.place.clone(),
            fields: entity.attributes.iter().map(|attribute| field(matrix, attribute)).collect(),
            lifecycles: std::mem::take(&mut lifecycles[id.0]),
        });
        Self { columns: columns.collect(), rows: rows(matrix, &cells), links: links(matrix) }
    }
}

fn field(matrix: &Matrix, attribute: &Attribute) -> Field {
    let names = |ids: &[AttributeId]| ids.iter().map(|id| matrix[*id].name.as_str()).collect::<Vec<_>>().join(", ");
    let declared = [
        attribute.key.then(|| "key".to_owned()),
        attribute.unique_within.as_deref().map(|scope| match scope {
            [] => "unique".to_owned(),
            _ => format!("unique within {}", names(scope)),
        }),
        attribute.reserved.then(|| "reserved".to_owned()),
        attribute.optional.then(|| "optional".to_owned()),
        attribute.reference.as_ref().map(|reference| format!("refers to {}", matrix[reference.parent].name)),
        attribute.reference.as_ref().and_then(|one| one.on_delete).map(|rule| format!("on delete {}", rule.name())),
        attribute.derivation.as_ref().map(|derivation| match (derivation.aggregate, derivation.route.last()) {
            (Aggregate::Count, Some(hop)) => format!("count of {}", matrix[matrix.atlas().arrival(*hop)].name),
            (Aggregate::Count, None) => "count".to_owned(),
            (Aggregate::Sum(source), _) => format!("sum of {}", matrix.qualified(source)),
            (Aggregate::Copy(source), _) => format!("copy of {}", matrix.qualified(source)),
        }),
        attribute.embeds.as_ref().map(|embedding| format!("embeds {}", matrix[embedding.entity].name)),
    ];
    let declared = declared.into_iter().flatten().collect();
    Field {
        name: attribute.name.clone(),
        declared,
        key: attribute.key,
        embeds: attribute.embeds.is_some(),
        unchecked: attribute.unchecked,
    }
}

type Cells = BTreeMap<(FunctionId, EntityId), Cell>;

fn rows(matrix: &Matrix, cells: &Cells) -> Vec<Row> {
    let mut homes = vec![None; matrix.functions().len()];
    let mut guards = vec![Vec::new(); homes.len()];
    let changes = matrix.changes().map(|(_, one)| (one.function, one.targets.first().map(|t| t.entity), &one.guards));
    let reads = matrix.reads().map(|(_, read)| (read.function, Some(read.entity), &read.guards));
    for (function, entity, conditions) in changes.chain(reads) {
        homes[function.0] = homes[function.0].or(entity);
        for guard in conditions.iter().map(|guard| matrix.spell(guard)) {
            if !guards[function.0].contains(&guard) {
                guards[function.0].push(guard);
            }
        }
    }
    let row = |(id, function): (FunctionId, &Function)| {
        let own = cells.range((id, EntityId(0))..=(id, EntityId(usize::MAX)));
        let uses: Vec<_> = own.map(|((_, entity), cell)| cell_use(matrix, id, *entity, cell)).collect();
        let home = homes[id.0].map(|entity| entity.0).or(uses.first().map(|cell| cell.column))?;
        Some(Row {
            name: function.name.clone(),
            place: function.place.clone(),
            home,
            guards: guards[id.0].clone(),
            uses,
        })
    };
    let mut rows: Vec<_> = matrix.functions().filter_map(row).collect();
    rows.order_by_key(|row| {
        let at_home = row.uses.iter().find(|cell| cell.column == row.home);
        let ops = at_home.into_iter().flat_map(|cell| &cell.ops).map(|(op, _)| *op);
        (row.home, ops.filter(|op| *op != Op::Influence).min_by_key(|op| op.reads()))
    });
    rows
}

fn cell_use(matrix: &Matrix, function: FunctionId, entity: EntityId, cell: &Cell) -> Use {
    let none = Set::new();
    let ops = [
        (Op::Create, cell.create.as_ref()),
        (if cell.best { Op::Best } else { Op::Read }, cell.read.as_ref()),
        (Op::Update, cell.update.as_ref()),
        (Op::Delete, cell.delete.then_some(&none)),
        (Op::Influence, (!cell.influenced_by.is_empty()).then_some(&cell.influenced)),
    ];
    let ops = ops.into_iter().filter_map(|(op, fields)| Some((op, fields?.iter().map(|id| id.index).collect())));
    let consults = matrix[function].consults.iter().any(|(consulted, _)| *consulted == entity);
    Use { column: entity.0, ops: ops.collect(), observes: cell.read.is_some() && !consults }
}

fn links(matrix: &Matrix) -> Vec<Edge> {
    let mut links = Graph::default();
    for (child, _) in matrix.entities() {
        for (id, parent) in matrix.atlas().parents(child) {
            let rule = matrix[*id].reference.as_ref().and_then(|reference| reference.on_delete);
            let rule = rule.map_or(String::new(), |rule| format!(" ({})", rule.name()));
            links.connect(child.0, parent.0, false, &format!("{}{rule}", matrix[*id].name));
        }
    }
    // Only the declared ones: what follows from them, or from `on_delete`, can be traced along the arrows.
    for (_, change) in matrix.changes() {
        for influence in &change.influences {
            let (from, to) = (change.targets[influence.from.0].entity.0, influence.entity.0);
            let changed = influence.assignments.iter().map(|assignment| matrix[assignment.attribute].name.as_str());
            let caller = influence.assignments.is_empty().then_some(matrix[change.function].name.as_str());
            changed.chain(caller).for_each(|label| links.connect(from, to, true, label));
        }
    }
    for (id, attribute) in matrix.entities().flat_map(|(entity, _)| matrix.attributes(entity)) {
        let derived = attribute.derivation.as_ref().and_then(|derivation| derivation.route.last());
        let embedded = attribute.embeds.as_ref().map(|embedding| embedding.entity);
        for source in derived.map(|hop| matrix.atlas().arrival(*hop)).into_iter().chain(embedded) {
            links.connect(source.0, id.entity.0, true, &attribute.name);
        }
    }
    links.edges
}
