//! A matrix as a report shows it. Unlike the matrix it can be saved, so a report can be made again without the tests.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::graph::{Edge, Graph, Node, Shape};
use super::lifecycle::{self, Lifecycle};
use crate::matrix::{Aggregate, Attribute, AttributeId, Cell, EntityId, Function, FunctionId, Matrix, Place};

/// The most links that one drawing shows.
const MOST_LINKS: usize = 30;

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Outline {
    pub columns: Vec<Column>,
    /// Grouped by their home, and there in the order C, B, R, U, D.
    pub rows: Vec<Row>,
    /// References, then influences, between columns.
    pub links: Vec<Edge>,
}

/// An entity.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Column {
    pub name: String,
    pub place: Option<Place>,
    pub fields: Vec<Field>,
    pub lifecycles: Vec<Lifecycle>,
}

/// An attribute.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Field {
    pub name: String,
    /// What its annotation declares.
    pub declared: Vec<String>,
    pub key: bool,
    pub embeds: bool,
    pub unchecked: bool,
}

/// A function.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Row {
    pub name: String,
    pub place: Option<Place>,
    /// The column that it is mainly about.
    pub home: usize,
    pub guards: Vec<String>,
    pub uses: Vec<Use>,
}

/// A cell that is not empty.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Use {
    pub column: usize,
    /// Each operation, with the positions of its fields.
    pub ops: Vec<(Op, Vec<usize>)>,
    /// Cases read the column through this function, which does not merely consult it.
    pub observes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Op {
    Create,
    Best,
    Read,
    Update,
    Delete,
    Influence,
}

impl Op {
    pub const ALL: [Self; 6] = [Self::Create, Self::Read, Self::Best, Self::Update, Self::Delete, Self::Influence];

    pub fn letter(self) -> char {
        self.name().chars().next().unwrap_or_default().to_ascii_uppercase()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Create => "create",
            Self::Best => "best read",
            Self::Read => "read",
            Self::Update => "update",
            Self::Delete => "delete",
            Self::Influence => "influenced",
        }
    }

    pub fn reads(self) -> bool {
        matches!(self, Self::Best | Self::Read)
    }
}

impl Use {
    pub fn letters(&self) -> String {
        self.ops.iter().map(|(op, _)| op.letter()).collect()
    }

    /// The letters of the operations that touch this field.
    pub fn letters_on(&self, field: usize) -> String {
        let touches = |(op, fields): &&(Op, Vec<usize>)| *op == Op::Delete || fields.contains(&field);
        self.ops.iter().filter(touches).map(|(op, _)| op.letter()).collect()
    }

    pub fn shows(&self, field: usize) -> bool {
        self.ops.iter().any(|(op, fields)| op.reads() && fields.contains(&field))
    }

    pub fn writes(&self, field: usize) -> bool {
        self.ops.iter().any(|(op, fields)| !op.reads() && fields.contains(&field))
    }

    pub fn only_influences(&self) -> bool {
        self.ops.iter().all(|(op, _)| *op == Op::Influence)
    }
}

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

    /// Whether every position points at something, as it does unless a saved outline was tampered with.
    pub fn is_sound(&self) -> bool {
        let exists = |column: usize| column < self.columns.len();
        let mut lifecycles = self.columns.iter().flat_map(|column| &column.lifecycles);
        self.rows.iter().all(|row| exists(row.home) && row.uses.iter().all(|cell| exists(cell.column)))
            && self.links.iter().all(|link| link.lies_within(self.columns.len()))
            && lifecycles.all(|one| one.graph.edges.iter().all(|edge| edge.lies_within(one.graph.nodes.len())))
    }

    /// One drawing of all links, unless there is none or there are too many to follow.
    pub fn overview(&self) -> Option<Graph> {
        (1..=MOST_LINKS).contains(&self.links.len()).then(|| self.relations(|_| true))
    }

    /// The links of one column, where there are too many for an overview.
    pub fn neighbourhood(&self, column: usize) -> Option<Graph> {
        let graph = (self.links.len() > MOST_LINKS).then(|| self.relations(|link| link.touches(column)));
        graph.filter(|graph| !graph.edges.is_empty())
    }

    fn relations(&self, wanted: impl Fn(&Edge) -> bool) -> Graph {
        let mut graph = Graph::default();
        for link in self.links.iter().filter(|link| wanted(link)) {
            let [from, to] = [link.from, link.to].map(|end| graph.node(Node::new(Shape::Box, &self.columns[end].name)));
            link.labels.iter().for_each(|label| graph.connect(from, to, link.dashed, label));
        }
        graph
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
    rows.sort_by_key(|row| {
        let at_home = row.uses.iter().find(|cell| cell.column == row.home);
        let ops = at_home.into_iter().flat_map(|cell| &cell.ops).map(|(op, _)| *op);
        (row.home, ops.filter(|op| *op != Op::Influence).min_by_key(|op| op.reads()))
    });
    rows
}

fn cell_use(matrix: &Matrix, function: FunctionId, entity: EntityId, cell: &Cell) -> Use {
    let none = BTreeSet::new();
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
