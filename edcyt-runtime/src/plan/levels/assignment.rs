//! The assignment problem, by the Hungarian method.

/// Gives each row a column of its own so that the total cost is least. There must be no more rows than columns.
pub(super) fn cheapest(rows: usize, columns: usize, cost: impl Fn(usize, usize) -> i64) -> Vec<usize> {
    // The extra column holds the row that is being placed.
    let spare = columns;
    let (mut row_price, mut column_price) = (vec![0; rows], vec![0; columns + 1]);
    let mut owner: Vec<Option<usize>> = vec![None; columns + 1];
    for placed in 0..rows {
        owner[spare] = Some(placed);
        let (mut slack, mut came_from) = (vec![i64::MAX; columns], vec![spare; columns]);
        let (mut visited, mut column) = (vec![false; columns + 1], spare);
        while let Some(row) = owner[column] {
            visited[column] = true;
            let mut nearest = (i64::MAX, spare);
            for next in (0..columns).filter(|next| !visited[*next]) {
                let reduced = cost(row, next) - row_price[row] - column_price[next];
                if reduced < slack[next] {
                    (slack[next], came_from[next]) = (reduced, column);
                }
                nearest = nearest.min((slack[next], next));
            }
            for other in 0..=columns {
                match owner[other].filter(|_| visited[other]) {
                    Some(row) => {
                        row_price[row] += nearest.0;
                        column_price[other] -= nearest.0;
                    }
                    None => slack[other] -= nearest.0,
                }
            }
            column = nearest.1;
        }
        while column != spare {
            owner[column] = owner[came_from[column]];
            column = came_from[column];
        }
    }
    let mut assigned = vec![0; rows];
    for (column, row) in owner[..columns].iter().enumerate() {
        row.iter().for_each(|row| assigned[*row] = column);
    }
    assigned
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn least(costs: &[Vec<i64>], taken: &mut Vec<usize>) -> i64 {
        let Some(row) = costs.get(taken.len()) else { return 0 };
        let mut best = i64::MAX;
        for (column, cost) in row.iter().enumerate() {
            if !taken.contains(&column) {
                taken.push(column);
                best = best.min(cost + least(costs, taken));
                taken.pop();
            }
        }
        best
    }

    #[test]
    fn it_costs_as_little_as_trying_every_assignment() {
        let mut random = Random::new(1);
        for _ in 0..300 {
            let rows = random.below(5);
            let columns = rows + random.below(3);
            let costs: Vec<Vec<i64>> =
                (0..rows).map(|_| (0..columns).map(|_| random.below(40) as i64 - 20).collect()).collect();
            let mut assigned = cheapest(rows, columns, |row, column| costs[row][column]);
            let total: i64 = assigned.iter().enumerate().map(|(row, column)| costs[row][*column]).sum();
            assert_eq!(total, least(&costs, &mut Vec::new()), "{costs:?}");
            assigned.sort_unstable();
            assigned.dedup();
            assert_eq!(assigned.len(), rows);
        }
    }
}
