//! Graphs as inline SVG.

use std::fmt::Write as _;

use horrorshow::{RenderOnce, owned_html};

use super::layout::{self, Frame, Track};
use crate::report::graph::{Graph, Node, Shape};
use crate::report::words::visible;

/// The width of a letter of the monospaced fonts, in a name and in a label, and the height of a label's line.
const NAME_LETTER: f32 = 7.9;
const LABEL_LETTER: f32 = 7.3;
const LINE: f32 = 16.0;
/// The height of a box that holds only its name.
const NAME_HEIGHT: f32 = 34.0;
/// How far a drawing shrinks to fit before it scrolls.
const LEAST_SCALE: f32 = 0.75;
/// With more edges than this, a list is easier to follow than a drawing.
const MOST_EDGES: usize = 40;

pub(super) fn drawing(graph: &Graph) -> impl RenderOnce {
    owned_html! {
        @ if graph.edges.len() <= MOST_EDGES {
            : picture(graph);
        } else {
            ul(class = "edges") { @ for sentence in graph.sentences() { li : &*visible(&sentence); } }
        }
    }
}

fn picture(graph: &Graph) -> impl RenderOnce {
    let loops: Vec<_> = (0..graph.nodes.len()).map(|node| loops(graph, node)).collect();
    let nodes: Vec<_> = graph.nodes.iter().zip(&loops).map(|(node, lines)| node_size(node, lines)).collect();
    let labels: Vec<_> = graph.edges.iter().map(|edge| text_size(&edge.lines())).collect();
    let layout = layout::arrange(graph, &nodes, &labels);
    let (width, height) = (layout.width.ceil(), layout.height.ceil());
    let view = format!("0 0 {width} {height}");
    let style = format!("max-width:{width}px;min-width:{:.0}px", width * LEAST_SCALE);
    owned_html! {
        div(class = "drawing") {
            svg(viewBox = view, style = style, role = "img", aria-label = graph.describe()) {
                @ for track in &layout.tracks { : arrow(graph, track); }
                @ for (at, frame) in layout.nodes.iter().enumerate() { : node(&graph.nodes[at], *frame, &loops[at]); }
            }
        }
    }
}

/// The lines that stand for a node's edges to itself.
fn loops(graph: &Graph, node: usize) -> Vec<String> {
    let own = graph.edges.iter().filter(|edge| (edge.from, edge.to) == (node, node));
    let lines = own.flat_map(|edge| edge.lines().into_iter().map(move |line| (edge.dashed, line)));
    lines.map(|(dashed, line)| format!("{} {line}", if dashed { '⇢' } else { '↻' })).collect()
}

fn text_width(text: &str, letter: f32) -> f32 {
    // East Asian scripts and emoji take two columns.
    visible(text).chars().map(|one| if one >= '\u{2e80}' { letter * 2.0 } else { letter }).sum()
}

fn text_size(lines: &[String]) -> Frame {
    let width = lines.iter().map(|line| text_width(line, LABEL_LETTER)).fold(0.0, f32::max);
    Frame { width: width + 8.0, height: lines.len() as f32 * LINE, ..Frame::default() }
}

fn node_size(node: &Node, loops: &[String]) -> Frame {
    if matches!(node.shape, Shape::Start | Shape::End) {
        return Frame { width: 18.0, height: 18.0, ..Frame::default() };
    }
    let inner = text_size(loops);
    let height = NAME_HEIGHT + inner.height + if loops.is_empty() { 0.0 } else { 6.0 };
    Frame { width: inner.width.max(text_width(&node.name, NAME_LETTER)) + 24.0, height, ..inner }
}

fn node(node: &Node, frame: Frame, loops: &[String]) -> impl RenderOnce {
    let Frame { x, y, height, .. } = frame;
    let top = y - height / 2.0;
    let class = if node.shape == Shape::Wildcard { "node wildcard" } else { "node" };
    owned_html! {
        @ match node.shape {
            Shape::Start => { circle(class = "dot", cx = round(x), cy = y, r = 8); }
            Shape::End => {
                circle(class = "ring", cx = round(x), cy = y, r = 9);
                circle(class = "dot", cx = round(x), cy = y, r = 5);
            }
            _ => {
                : rectangle(class, frame);
                text(class = "name", x = round(x), y = round(top + NAME_HEIGHT / 2.0)) : &*visible(&node.name);
                : lines(loops, x, top + NAME_HEIGHT - 3.0);
            }
        }
    }
}

fn arrow(graph: &Graph, track: &Track) -> impl RenderOnce {
    let edge = &graph.edges[track.edge];
    let mut path = String::new();
    // Points come in pairs, each a level stretch; curves join the stretches.
    for (at, stretch) in track.points.chunks_exact(2).enumerate() {
        let ((left, y), (right, _)) = (stretch[0], stretch[1]);
        let _ = match at.checked_sub(1).map(|before| track.points[before * 2 + 1]) {
            None => write!(path, "M{left:.0} {y:.0}H{right:.0}"),
            Some((x, from)) => {
                write!(path, "C{0:.0} {from:.0} {0:.0} {y:.0} {left:.0} {y:.0}H{right:.0}", (x + left) / 2.0)
            }
        };
    }
    let ((x, y), back) = if track.backward { (track.points[0], 7) } else { (track.points[track.points.len() - 1], -7) };
    let head = format!("M{x:.0} {y:.0}l{back} -3.5v7z");
    owned_html! {
        g(class = if edge.dashed { "edge dashed" } else { "edge" }) {
            path(d = path);
            path(class = "head", d = head);
            : rectangle("label", track.label);
            : lines(&edge.lines(), track.label.x, track.label.y - track.label.height / 2.0);
        }
    }
}

fn rectangle(class: &'static str, Frame { x, y, width, height }: Frame) -> impl RenderOnce {
    let (x, y) = (round(x - width / 2.0), round(y - height / 2.0));
    owned_html! { rect(class = class, x = x, y = y, width = round(width), height = round(height), rx = 7); }
}

fn lines(lines: &[String], x: f32, top: f32) -> impl RenderOnce {
    owned_html! {
        @ for (at, line) in lines.iter().enumerate() {
            text(x = round(x), y = round(top + LINE * (at as f32 + 0.5))) : &*visible(line);
        }
    }
}

fn round(length: f32) -> i32 {
    length.round() as i32
}
