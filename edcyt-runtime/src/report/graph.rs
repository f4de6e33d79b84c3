//! What a drawing shows, apart from where.

use serde::{Deserialize, Serialize};

#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    /// An edge from a node to itself is drawn as lines inside that node.
    pub edges: Vec<Edge>,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Node {
    pub shape: Shape,
    pub name: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Shape {
    Start,
    End,
    Box,
    /// Stands for any of the boxes.
    Wildcard,
}

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    /// An influence.
    pub dashed: bool,
    pub labels: Vec<String>,
}

impl Node {
    pub fn new(shape: Shape, name: &str) -> Self {
        Self { shape, name: name.to_owned() }
    }
}

impl Edge {
    pub fn lies_within(&self, nodes: usize) -> bool {
        self.from < nodes && self.to < nodes
    }

    pub fn touches(&self, node: usize) -> bool {
        self.from == node || self.to == node
    }

    /// The labels, cut to what a drawing has room for.
    pub fn lines(&self) -> Vec<String> {
        const MOST: usize = 6;
        if self.labels.len() <= MOST {
            return self.labels.clone();
        }
        [&self.labels[..MOST - 1], &[format!("and {} more", self.labels.len() - MOST + 1)]].concat()
    }
}

impl Graph {
    /// The position of this node, which is added if it is new.
    pub fn node(&mut self, node: Node) -> usize {
        self.nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// Adds an edge, or a label to the one that is there.
    pub fn connect(&mut self, from: usize, to: usize, dashed: bool, label: &str) {
        match self.edges.iter_mut().find(|edge| (edge.from, edge.to, edge.dashed) == (from, to, dashed)) {
            Some(edge) if edge.labels.iter().any(|known| known == label) => {}
            Some(edge) => edge.labels.push(label.to_owned()),
            None => self.edges.push(Edge { from, to, dashed, labels: vec![label.to_owned()] }),
        }
    }

    /// Each edge in words.
    pub fn sentences(&self) -> impl Iterator<Item = String> {
        let name = |node: usize| &self.nodes[node].name;
        self.edges.iter().map(move |edge| {
            let verb = if edge.dashed { "influences" } else { "to" };
            format!("{} {verb} {}: {}.", name(edge.from), name(edge.to), edge.labels.join(", "))
        })
    }

    /// The drawing in words, for those who cannot see it.
    pub fn describe(&self) -> String {
        self.sentences().collect::<Vec<_>>().join(" ")
    }
}
