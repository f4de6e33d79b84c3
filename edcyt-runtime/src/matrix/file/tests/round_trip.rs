use std::path::Path;

use super::{FORMAT_1, parsed, random};
use crate::matrix::file::{read, write};
use crate::matrix::{Change, Entity, Function, Matrix, Read};

/// A matrix's parts without what a file does not keep.
fn kept(matrix: &Matrix) -> (Vec<Entity>, Vec<Function>, Vec<Change>, Vec<Read>) {
    let mut changes: Vec<_> = matrix.changes().map(|(_, change)| change.clone()).collect();
    for input in changes.iter_mut().flat_map(|change| &mut change.inputs) {
        input.edges.clear();
    }
    (
        matrix.entities().map(|(_, entity)| Entity { place: None, ..entity.clone() }).collect(),
        matrix.functions().map(|(_, function)| Function { place: None, ..function.clone() }).collect(),
        changes,
        matrix.reads().map(|(_, read)| read.clone()).collect(),
    )
}

fn assert_survives(matrix: &Matrix) {
    let text = write(matrix);
    let again = parsed(&text);
    assert_eq!(write(&again), text);
    assert_eq!(kept(&again), kept(matrix), "{text}");
}

#[test]
fn any_matrix_survives_writing_and_reading() {
    for seed in 0..300 {
        assert_survives(&random::matrix(seed));
    }
}

#[test]
fn the_frozen_sample_of_format_1_loses_nothing() {
    let matrix = parsed(FORMAT_1);
    assert_survives(&matrix);
    let written = write(&matrix);
    let lost = FORMAT_1.lines().filter(|line| !line.starts_with('#') && !written.lines().any(|kept| kept == *line));
    assert_eq!(lost.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_damaged_file_is_refused_with_a_line_or_else_read_faithfully() {
    let lines: Vec<_> = FORMAT_1.lines().collect();
    let words: Vec<_> = FORMAT_1.split([' ', '\n', ',', '[', ']', '.']).filter(|word| !word.is_empty()).collect();
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..1_000 {
        let mut damaged: Vec<_> = lines.iter().map(ToString::to_string).collect();
        for _ in 0..rng.usize(1..3) {
            let (at, other) = (rng.usize(..lines.len()), lines[rng.usize(..lines.len())]);
            let (key, _) = damaged[at].split_once(" = ").unwrap_or_default();
            damaged[at] = match rng.u8(..5) {
                0 => String::new(),
                1 => format!("{}\n{other}", damaged[at]),
                2 => format!("{key} = {}", other.split_once(" = ").map_or("[]", |(_, value)| value)),
                3 => damaged[at].chars().take(rng.usize(..40)).chain(other.chars().skip(rng.usize(..40))).collect(),
                _ => {
                    let word = rng.choice(damaged[at].split(' ').collect::<Vec<_>>()).unwrap_or_default();
                    damaged[at].replacen(word, words[rng.usize(..words.len())], 1)
                }
            };
        }
        match read(&damaged.join("\n"), Path::new("matrix.toml")) {
            Ok(matrix) => {
                accepted += 1;
                assert_survives(&matrix);
            }
            Err(error) => assert!(error.line.is_some_and(|line| line > 0), "{error}"),
        }
    }
    assert!((100..900).contains(&accepted), "{accepted} were accepted, so one outcome is hardly tested");
}
