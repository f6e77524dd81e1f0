//! The linear assignment problem, by shortest augmenting paths: Kuhn, *The Hungarian method for the assignment
//! problem* (1955), in the form of Jonker and Volgenant (1987).

use crate::units::Cost;

/// How many reduced costs are looked at in one unit of work.
const ENTRIES_A_UNIT: u64 = 4;

/// The least sum with one entry from each row, all in different columns among the first `rows.len()`.
pub fn cheapest_assignment(rows: &[Vec<Cost>], work: &mut u64) -> Cost {
    let count = rows.len();
    let mut prices = vec![Cost::ZERO; count];
    let mut row_in: Vec<Option<usize>> = vec![None; count];
    for (new, entries) in rows.iter().enumerate() {
        // For each column, the shortest path to it from the new row, and the column before it on that path.
        let mut paths: Vec<(Cost, Option<usize>)> = (0..count).map(|at| (entries[at] - prices[at], None)).collect();
        let (mut open, mut settled): (Vec<usize>, Vec<usize>) = ((0..count).collect(), Vec::new());
        let free = loop {
            *work += 1 + open.len() as u64 / ENTRIES_A_UNIT;
            let nearest = (0..open.len()).min_by_key(|&at| (paths[open[at]].0, row_in[open[at]].is_some()));
            let column = open.swap_remove(nearest.expect("some column is still free"));
            let Some(row) = row_in[column] else { break column };
            settled.push(column);
            let to_row = paths[column].0 - (rows[row][column] - prices[column]);
            for &other in &open {
                let length = to_row + rows[row][other] - prices[other];
                if length < paths[other].0 {
                    paths[other] = (length, Some(column));
                }
            }
        };
        settled.into_iter().for_each(|column| prices[column] += paths[column].0 - paths[free].0);
        let mut column = free;
        while let Some(before) = paths[column].1 {
            row_in[column] = row_in[before];
            column = before;
        }
        row_in[column] = Some(new);
    }
    row_in.iter().enumerate().filter_map(|(column, &row)| Some(rows[row?][column])).sum()
}
