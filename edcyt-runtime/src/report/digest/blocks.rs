//! The tables that a large matrix is cut into.

use std::ops::Range;

use super::Digest;
use crate::light::Set;

/// The most entities that fit side by side on a page.
const WIDEST: usize = 8;

/// Consecutive rows, with every column in which one of them has a cell.
pub(in crate::report) struct Block {
    pub rows: Range<usize>,
    pub columns: Set<usize>,
}

impl Block {
    /// Only where the functions of a single entity touch that many.
    pub fn is_wide(&self) -> bool {
        self.columns.len() > WIDEST
    }
}

impl Digest<'_> {
    /// A small matrix is one block. A large one is mostly empty, and is cut between entities so that each part fits.
    pub fn blocks(&self) -> Vec<Block> {
        if self.entities.len() <= WIDEST {
            return vec![Block { rows: 0..self.rows.len(), columns: (0..self.entities.len()).collect() }];
        }
        let mut blocks: Vec<Block> = Vec::new();
        for group in self.target.outline.rows.chunk_by(|a, b| a.home == b.home) {
            let columns: Set<_> = group.iter().flat_map(|row| &row.uses).map(|usage| usage.column).collect();
            let start = blocks.last().map_or(0, |block| block.rows.end);
            match blocks.last_mut() {
                Some(block) if block.columns.len() + columns.difference(&block.columns).count() <= WIDEST => {
                    block.rows.end += group.len();
                    block.columns.extend(columns);
                }
                _ => blocks.push(Block { rows: start..start + group.len(), columns }),
            }
        }
        blocks
    }

    pub fn block_title(&self, block: &Block) -> String {
        let home = |row: usize| &self.entities[self.target.outline.rows[row].home].column.name;
        match (home(block.rows.start), home(block.rows.end - 1)) {
            (first, last) if first == last => format!("Functions of {first}"),
            (first, last) => format!("Functions of {first} to {last}"),
        }
    }
}
