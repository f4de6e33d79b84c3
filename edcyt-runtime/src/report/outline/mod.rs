//! A matrix as a report shows it. Unlike the matrix it can be saved, so a report can be made again without the tests.

mod survey;

use serde::{Deserialize, Serialize};

use super::graph::{Edge, Graph, Node, Shape};
use super::lifecycle::Lifecycle;
use crate::matrix::Place;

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
    /// Each operation, with the positions of its fields in rising order.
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
        let touches = |(op, fields): &&(Op, Vec<usize>)| *op == Op::Delete || fields.binary_search(&field).is_ok();
        self.ops.iter().filter(touches).map(|(op, _)| op.letter()).collect()
    }

    pub fn shows(&self, field: usize) -> bool {
        self.ops.iter().any(|(op, fields)| op.reads() && fields.binary_search(&field).is_ok())
    }

    pub fn writes(&self, field: usize) -> bool {
        self.ops.iter().any(|(op, fields)| !op.reads() && fields.binary_search(&field).is_ok())
    }

    pub fn only_influences(&self) -> bool {
        self.ops.iter().all(|(op, _)| *op == Op::Influence)
    }
}

impl Outline {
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
