//! `1R`: every read once, spread over the changes.

use super::assignment::cheapest;
use super::choice::Menu;
use crate::light::Sort;
use crate::matrix::{Matrix, ReadId};

// Each weight outranks any sum of those below it.
const FORBIDDEN: i64 = 1 << 56;
const SAVES_A_REPEAT: i64 = 1 << 46;
const DOUBTFUL: i64 = 1 << 36;
const CROWDING: i64 = 1 << 16;

/// The reads that follow each change, given the reads that could.
pub(super) fn spread(matrix: &Matrix, menus: &[&Menu]) -> Vec<Vec<ReadId>> {
    let mut reads: Vec<_> = menus.iter().flat_map(|menu| &menu.reads).map(|one| one.read).collect();
    reads.order();
    reads.dedup();
    // For each read and change, the cost of the read coming first there, and of its coming later.
    let mut costs = vec![vec![(FORBIDDEN, FORBIDDEN); menus.len()]; reads.len()];
    for (change, menu) in menus.iter().enumerate() {
        let leaders = menu.leaders().len();
        for (rank, candidate) in menu.reads.iter().enumerate() {
            let cost = i64::from(candidate.doubtful) * DOUBTFUL - candidate.overlap as i64;
            let first = if rank < leaders { cost - SAVES_A_REPEAT } else { FORBIDDEN };
            costs[reads.partition_point(|read| *read < candidate.read)][change] = (first, cost);
        }
    }
    // A column is a seat after a change.
    let cost = |read: usize, column: usize| match (column / menus.len(), costs[read][column % menus.len()]) {
        (0, (first, _)) => first,
        (seat, (_, later)) => later + CROWDING * seat as i64,
    };
    // Guards, and values that may be `None`, can crowd reads after a few changes, which then need more seats.
    let is_crowded_out = |(read, &column): (usize, &usize)| {
        let can_be_sure = costs[read].iter().any(|(_, later)| *later < DOUBTFUL);
        cost(read, column) >= if can_be_sure { DOUBTFUL } else { FORBIDDEN }
    };
    let mut seats = reads.len().div_ceil(menus.len().max(1)) + 1;
    let columns = loop {
        let columns = cheapest(reads.len(), seats * menus.len(), cost);
        if !columns.iter().enumerate().any(is_crowded_out) {
            break columns;
        }
        seats *= 2;
    };
    let after = |(change, menu): (usize, &&Menu)| {
        let is_here = |read: &ReadId| reads.binary_search(read).is_ok_and(|row| columns[row] % menus.len() == change);
        let mut here: Vec<_> = menu.reads.iter().map(|one| one.read).filter(is_here).collect();
        if !menu.leaders().iter().any(|leader| here.contains(&leader.read)) {
            here.splice(..0, menu.best_with_overlap(matrix).first().copied());
        }
        here
    };
    menus.iter().enumerate().map(after).collect()
}
