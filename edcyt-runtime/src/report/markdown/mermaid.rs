//! Drawings as Mermaid source, which GitHub and GitLab render.

use std::fmt::Write as _;

use crate::report::graph::{Graph, Shape};
use crate::report::words::visible;

pub(super) fn lifecycle(graph: &Graph) -> String {
    let mut source = "stateDiagram-v2\n  direction LR\n".to_owned();
    let is_terminal = |node: usize| matches!(graph.nodes[node].shape, Shape::Start | Shape::End);
    let id = |node| if is_terminal(node) { "[*]".to_owned() } else { format!("s{node}") };
    for (position, node) in graph.nodes.iter().enumerate().filter(|(position, _)| !is_terminal(*position)) {
        let _ = writeln!(source, "  state \"{}\" as s{position}", escape(&node.name));
    }
    for edge in &graph.edges {
        let _ = writeln!(source, "  {} --> {}: {}", id(edge.from), id(edge.to), label(&edge.lines()));
    }
    source
}

pub(super) fn relations(graph: &Graph) -> String {
    let mut source = "flowchart LR\n".to_owned();
    for (position, node) in graph.nodes.iter().enumerate() {
        let _ = writeln!(source, "  e{position}[\"{}\"]", escape(&node.name));
    }
    for edge in &graph.edges {
        let arrow = if edge.dashed { "-.->" } else { "-->" };
        let _ = writeln!(source, "  e{} {arrow}|\"{}\"| e{}", edge.from, label(&edge.lines()), edge.to);
    }
    source
}

fn label(lines: &[String]) -> String {
    lines.iter().map(|line| escape(line)).collect::<Vec<_>>().join("<br>")
}

/// Writes all that Mermaid could take for syntax as character codes.
fn escape(text: &str) -> String {
    let text = visible(text);
    let mut escaped = String::new();
    let mut previous = ' ';
    for letter in text.chars() {
        // An underscore within a word is no emphasis, and `direction LR` is a statement even within quotes.
        let is_harmless = match letter {
            '_' => previous.is_alphanumeric(),
            ' ' => !escaped.to_ascii_lowercase().ends_with("direction"),
            _ => letter.is_alphanumeric() || matches!(letter, '(' | ')' | ','),
        };
        if is_harmless {
            escaped.push(letter);
        } else {
            let _ = write!(escaped, "#{};", u32::from(letter));
        }
        previous = letter;
    }
    escaped
}
