//! Places a graph from left to right, in layers.
//!
//! Nodes take the even layers. An edge has a slot in every layer that it crosses and its label takes one of them, so
//! nothing is drawn over a node or a label.

use crate::light::Sort;
use crate::report::graph::{Edge, Graph, Shape};

const ROW_GAP: f32 = 14.0;
const LAYER_GAP: f32 = 26.0;
const MARGIN: f32 = 6.0;
const SWEEPS: usize = 4;
/// A node with more edges than this on one side is a hub.
const HUB: usize = 4;

/// A box, by its centre.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

pub(super) struct Layout {
    pub width: f32,
    pub height: f32,
    pub nodes: Vec<Frame>,
    /// One for each edge between two different nodes.
    pub tracks: Vec<Track>,
}

pub(super) struct Track {
    pub edge: usize,
    /// From left to right: where it leaves one node, enters and leaves each layer, and reaches the other node.
    pub points: Vec<(f32, f32)>,
    /// The edge runs from right to left.
    pub backward: bool,
    pub label: Frame,
}

#[derive(Default)]
struct Slot {
    layer: usize,
    frame: Frame,
    left: Vec<usize>,
    right: Vec<usize>,
}

/// An edge, turned so that it runs from left to right.
#[derive(Clone, Copy)]
struct Span {
    edge: usize,
    left: usize,
    right: usize,
}

/// `nodes` and `labels` give the size of each node and of each edge's label.
pub(super) fn arrange(graph: &Graph, nodes: &[Frame], labels: &[Frame]) -> Layout {
    let spans = spans(graph);
    let ranks = ranks(graph, &spans);
    let node_slot = |(frame, rank): (&Frame, &usize)| Slot { layer: rank * 2, frame: *frame, ..Slot::default() };
    let mut slots: Vec<_> = nodes.iter().zip(&ranks).map(node_slot).collect();
    let chains: Vec<_> = spans.iter().map(|span| chain(&mut slots, *span, labels[span.edge])).collect();

    let mut layers = vec![Vec::new(); slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0)];
    slots.iter().enumerate().for_each(|(id, slot)| layers[slot.layer].push(id));
    let height = place_vertically(&mut slots, &mut layers);
    // The edges of a tall drawing are steep, and need room to stay apart.
    let gap = (height / 8.0).clamp(LAYER_GAP, LAYER_GAP * 3.0).round();
    let mut bounds = Vec::new();
    let mut left = MARGIN;
    for layer in &layers {
        let width = layer.iter().map(|id| slots[*id].frame.width).fold(0.0, f32::max);
        layer.iter().for_each(|id| slots[*id].frame.x = left + width / 2.0);
        bounds.push((left, left + width));
        left += width + gap;
    }

    let track = |(span, chain): (&Span, &Vec<usize>)| {
        let (first, last) = (&slots[span.left], &slots[span.right]);
        let (leaves, arrives) = (port(&slots, first, &first.right, chain[0]), chain[chain.len() - 1]);
        let arrives = port(&slots, last, &last.left, arrives);
        let mut points = vec![(first.frame.x + first.frame.width / 2.0, leaves), (bounds[first.layer].1, leaves)];
        for Slot { layer, frame, .. } in chain.iter().map(|id| &slots[*id]) {
            points.extend([(bounds[*layer].0, frame.y), (bounds[*layer].1, frame.y)]);
        }
        points.extend([(bounds[last.layer].0, arrives), (last.frame.x - last.frame.width / 2.0, arrives)]);
        let backward = graph.edges[span.edge].from != span.left;
        Track { edge: span.edge, points, backward, label: slots[chain[label_position(chain.len())]].frame }
    };
    let tracks = spans.iter().zip(&chains).map(track).collect();
    let nodes = slots[..nodes.len()].iter().map(|slot| slot.frame).collect();
    Layout { width: left - gap + MARGIN, height, nodes, tracks }
}

/// Turns the edges that would close a cycle. Those nearest to the start, and solid ones, keep their direction.
fn spans(graph: &Graph) -> Vec<Span> {
    let forward = |(edge, ends): (usize, &Edge)| Span { edge, left: ends.from, right: ends.to };
    let mut spans: Vec<_> =
        graph.edges.iter().enumerate().map(forward).filter(|span| span.left != span.right).collect();
    let start = graph.nodes.iter().position(|node| node.shape == Shape::Start);
    let order = start.map_or(Vec::new(), |start| reachable(&spans, start));
    let distance = |node| order.iter().position(|known| *known == node).unwrap_or(usize::MAX);
    spans.order_by_key(|span| (distance(span.left), graph.edges[span.edge].dashed));
    for next in 0..spans.len() {
        let Span { edge, left, right } = spans[next];
        if reachable(&spans[..next], right).contains(&left) {
            spans[next] = Span { edge, left: right, right: left };
        }
    }
    spans
}

/// The nodes that the spans lead to from `start`, nearest first.
fn reachable(spans: &[Span], start: usize) -> Vec<usize> {
    let (mut found, mut next) = (vec![start], 0);
    while let Some(&node) = found.get(next) {
        for span in spans.iter().filter(|span| span.left == node) {
            if !found.contains(&span.right) {
                found.push(span.right);
            }
        }
        next += 1;
    }
    found
}

/// Each node stands right of all that lead to it. One that nothing leads to moves up to those it leads to.
fn ranks(graph: &Graph, spans: &[Span]) -> Vec<usize> {
    let mut ranks = vec![0; graph.nodes.len()];
    while let Some(span) = spans.iter().find(|span| ranks[span.right] <= ranks[span.left]) {
        ranks[span.right] = ranks[span.left] + 1;
    }
    for node in (0..ranks.len()).filter(|node| spans.iter().all(|span| span.right != *node)) {
        let nearest = spans.iter().filter(|span| span.left == node).map(|span| ranks[span.right]).min();
        ranks[node] = nearest.map_or(0, |rank| rank - 1);
    }
    ranks
}

/// Adds the slots between a span's ends.
fn chain(slots: &mut Vec<Slot>, span: Span, label: Frame) -> Vec<usize> {
    let first = slots.len();
    let layers = slots[span.left].layer + 1..slots[span.right].layer;
    let labelled = layers.start + label_position(layers.len());
    let frame = |layer| if layer == labelled { label } else { Frame::default() };
    slots.extend(layers.map(|layer| Slot { layer, frame: frame(layer), ..Slot::default() }));
    let chain: Vec<_> = (first..slots.len()).collect();
    for pair in [&[span.left], chain.as_slice(), &[span.right]].concat().windows(2) {
        slots[pair[0]].right.push(pair[1]);
        slots[pair[1]].left.push(pair[0]);
    }
    chain
}

/// The slot near the middle of a chain that lies in a layer of labels.
fn label_position(length: usize) -> usize {
    length / 4 * 2
}

/// Moves each slot towards its neighbours, sweeping right and left, which also untangles edges. Returns the height.
fn place_vertically(slots: &mut [Slot], layers: &mut [Vec<usize>]) -> f32 {
    for sweep in 0..=SWEEPS * 2 {
        for step in 0..layers.len() {
            let rightward = sweep % 2 == 0;
            let layer = &mut layers[if rightward { step } else { layers.len() - 1 - step }];
            let wish = |id: &usize| {
                let Slot { left, right, frame, .. } = &slots[*id];
                // Between a hub and a leaf, a slot stays level with the leaf.
                let near = match (left.as_slice(), right.as_slice()) {
                    ([from], [to]) if slots[*from].right.len() > HUB && slots[*to].left.len() <= 2 && sweep > 0 => {
                        right
                    }
                    ([from], [to]) if slots[*to].left.len() > HUB && slots[*from].right.len() <= 2 && sweep > 0 => left,
                    _ if rightward => left,
                    _ => right,
                };
                let sum: f32 = near.iter().map(|other| slots[*other].frame.y).sum();
                (*id, if near.is_empty() { frame.y } else { sum / near.len() as f32 })
            };
            let mut wishes: Vec<_> = layer.iter().map(wish).collect();
            wishes.order_by(|a, b| a.1.total_cmp(&b.1));
            *layer = wishes.iter().map(|(id, _)| *id).collect();
            stack(slots, &wishes);
        }
    }
    let top = slots.iter().map(|slot| slot.frame.y - slot.frame.height / 2.0).fold(f32::MAX, f32::min);
    slots.iter_mut().for_each(|slot| slot.frame.y = (slot.frame.y + MARGIN - top).round());
    slots.iter().map(|slot| slot.frame.y + slot.frame.height / 2.0).fold(0.0, f32::max) + MARGIN
}

/// Puts slots, in this order, as near to their wishes as they can be without touching: those that collide move as one.
fn stack(slots: &mut [Slot], wishes: &[(usize, f32)]) {
    // Measured from where each would stand in a tight stack, the positions only have to be in rising order.
    let mut offsets = Vec::new();
    let mut bottom = 0.0;
    let mut clusters: Vec<(f32, usize)> = Vec::new();
    for (id, wish) in wishes {
        let height = slots[*id].frame.height;
        offsets.push(bottom + height / 2.0);
        let (mut mean, mut size) = (wish - bottom - height / 2.0, 1);
        while let Some((above, others)) = clusters.pop_if(|(above, _)| *above > mean) {
            mean = (mean * size as f32 + above * others as f32) / (size + others) as f32;
            size += others;
        }
        clusters.push((mean, size));
        bottom += height + ROW_GAP;
    }
    let shifts = clusters.into_iter().flat_map(|(mean, size)| std::iter::repeat_n(mean, size));
    for (((id, _), offset), shift) in wishes.iter().zip(offsets).zip(shifts) {
        slots[*id].frame.y = offset + shift;
    }
}

/// The height at which the edge through `through` meets a node, so that the edges on one side fan out.
fn port(slots: &[Slot], node: &Slot, side: &[usize], through: usize) -> f32 {
    let above = side.iter().filter(|other| slots[**other].frame.y < slots[through].frame.y).count();
    let pitch = ((node.frame.height - 12.0) / side.len() as f32).min(10.0);
    node.frame.y + pitch * (above as f32 - (side.len() - 1) as f32 / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::graph::Node;

    #[test]
    fn no_two_boxes_overlap_in_any_graph_of_three_nodes() {
        for edges in 0..1 << 9 {
            let mut graph = Graph::default();
            graph.nodes.extend([Shape::Start, Shape::Box, Shape::Box].map(|shape| Node::new(shape, "")));
            (0..9).filter(|bit| edges >> bit & 1 == 1).for_each(|bit| graph.connect(bit / 3, bit % 3, false, "f"));
            let size =
                |at: usize| Frame { width: 90.0 - at as f32 * 7.0, height: 16.0 + at as f32 * 9.0, x: 0.0, y: 0.0 };
            let layout = arrange(&graph, &[0, 1, 2].map(size), &Vec::from_iter((0..graph.edges.len()).map(size)));

            assert_eq!(layout.tracks.len(), graph.edges.iter().filter(|edge| edge.from != edge.to).count());
            let boxes: Vec<_> = layout.nodes.iter().chain(layout.tracks.iter().map(|track| &track.label)).collect();
            for (at, a) in boxes.iter().enumerate() {
                assert!(a.x >= a.width / 2.0 && a.x + a.width / 2.0 <= layout.width, "{edges:b}");
                assert!(a.y >= a.height / 2.0 && a.y + a.height / 2.0 <= layout.height, "{edges:b}");
                let is_clear = |b: &&Frame| {
                    (a.x - b.x).abs() * 2.0 > a.width + b.width || (a.y - b.y).abs() * 2.0 > a.height + b.height
                };
                assert!(boxes[..at].iter().all(is_clear), "{edges:b}");
            }
        }
    }
}
