//! The best bound that overlapping sets of trains give together.
//!
//! Each set costs at least so much. Give each a share, such that the shares of no train add up to more than 1: then
//! the sets' costs, times their shares, are paid by different parts of the trains' costs, and add up. The best shares
//! solve a linear program, a fractional set packing. It is solved in floating point, and then checked in integers.

use std::collections::BTreeMap;

use railsat_model::{Cost, DisjointSets};

/// Shares are rounded down to multiples of 1 / `WHOLE`.
const WHOLE: i128 = 1 << 40;
/// Smaller numbers count as 0 in the simplex method.
const TINY: f64 = 1e-9;
/// Each row's limit is lowered by a different amount below this, so that no pivot is a tie and none can cycle.
const NUDGE: f64 = 1e-7;
/// A guard against rounding trouble; three pivots a row are usual. Shares are valid after any number.
const MOST_PIVOTS_A_ROW: usize = 50;
/// With more members, the dense simplex method would keep the time limit waiting.
const MOST_ROWS: usize = 250;

/// One or more members, numbered from 0, that cost `cost` or more together.
#[derive(Clone)]
pub struct Column {
    pub members: Vec<usize>,
    pub cost: Cost,
}

pub struct Packing {
    /// All members together cost this much or more.
    pub bound: Cost,
    /// For each member, its part of the bound. A new column helps only if it costs more than its members' parts.
    pub parts: Vec<f64>,
    pub work: u64,
}

/// Packs columns of members below `members`. Those that share no member, even through others, are packed apart.
pub fn pack(members: usize, columns: Vec<Column>) -> Packing {
    let mut packing = Packing { bound: 0, parts: vec![0.0; members], work: 0 };
    for mut columns in connected(members, columns) {
        let mut rows: Vec<usize> = columns.iter().flat_map(|column| &column.members).copied().collect();
        packing.work += 10 * rows.len() as u64;
        rows.sort_unstable();
        rows.dedup();
        for member in columns.iter_mut().flat_map(|column| &mut column.members) {
            *member = rows.partition_point(|row| row < member);
        }
        let part = if rows.len() > MOST_ROWS { greedily(rows.len(), columns) } else { exactly(rows.len(), &columns) };
        rows.iter().zip(part.parts).for_each(|(&member, part)| packing.parts[member] = part);
        packing.bound += part.bound;
        packing.work += part.work;
    }
    packing
}

/// The columns, in classes that are connected by shared members.
fn connected(members: usize, columns: Vec<Column>) -> impl Iterator<Item = Vec<Column>> {
    let mut sets = DisjointSets::new(members);
    columns.iter().flat_map(|column| column.members.windows(2)).for_each(|pair| sets.join(pair[0], pair[1]));
    let mut classes: BTreeMap<usize, Vec<Column>> = BTreeMap::new();
    for column in columns {
        classes.entry(sets.root(column.members[0])).or_default().push(column);
    }
    classes.into_values()
}

/// Takes whole columns, the dearest first.
fn greedily(members: usize, mut columns: Vec<Column>) -> Packing {
    columns.sort_by_key(|column| -column.cost);
    let mut packing = Packing { bound: 0, parts: vec![0.0; members], work: 0 };
    for Column { members, cost } in columns {
        if members.iter().all(|&member| packing.parts[member] == 0.0) {
            members.iter().for_each(|&member| packing.parts[member] = cost as f64 / members.len() as f64);
            packing.bound += cost;
        }
    }
    packing
}

fn exactly(members: usize, columns: &[Column]) -> Packing {
    let mut simplex = Simplex::new(members);
    let mut work = 0;
    for _ in 0..MOST_PIVOTS_A_ROW * members {
        work += (members * members / 16 + 2 * columns.len()) as u64;
        let Some((entering, gain)) = simplex.most_gainful(columns) else { break };
        if !simplex.pivot(entering, gain, columns) {
            break;
        }
    }
    let shares = simplex.basis.iter().zip(&simplex.values).filter_map(|(variable, &share)| match *variable {
        Variable::Column(column) => Some((&columns[column], share)),
        Variable::Slack(_) => None,
    });
    Packing { bound: checked_bound(members, shares), parts: simplex.parts, work }
}

/// The bound of these shares, each cut down to what its members have left. It holds whatever the shares are.
fn checked_bound<'a>(members: usize, shares: impl Iterator<Item = (&'a Column, f64)>) -> Cost {
    let (mut left, mut sum) = (vec![WHOLE; members], 0);
    for (column, share) in shares {
        let wanted = (share.clamp(0.0, 1.0) * WHOLE as f64) as i128;
        let share = column.members.iter().map(|&member| left[member]).fold(wanted, i128::min);
        column.members.iter().for_each(|&member| left[member] -= share);
        sum += share * i128::from(column.cost);
    }
    // Costs are whole numbers.
    ((sum + WHOLE - 1) / WHOLE) as Cost
}

#[derive(Clone, Copy)]
enum Variable {
    /// A column's share.
    Column(usize),
    /// What is left of a member.
    Slack(usize),
}

/// The revised simplex method, with a dense inverse.
struct Simplex {
    basis: Vec<Variable>,
    values: Vec<f64>,
    inverse: Vec<Vec<f64>>,
    /// The dual values.
    parts: Vec<f64>,
}

impl Simplex {
    fn new(rows: usize) -> Self {
        let mut rng = fastrand::Rng::with_seed(0);
        Self {
            basis: (0..rows).map(Variable::Slack).collect(),
            values: (0..rows).map(|_| 1.0 - NUDGE * rng.f64()).collect(),
            inverse: (0..rows).map(|row| (0..rows).map(|at| f64::from(u8::from(at == row))).collect()).collect(),
            parts: vec![0.0; rows],
        }
    }

    fn most_gainful(&self, columns: &[Column]) -> Option<(Variable, f64)> {
        let gain = |column: &Column| column.cost as f64 - column.members.iter().map(|&at| self.parts[at]).sum::<f64>();
        let of_columns = columns.iter().enumerate().map(|(at, it)| (Variable::Column(at), gain(it), it.members.len()));
        let of_slacks = self.parts.iter().enumerate().map(|(at, part)| (Variable::Slack(at), -part, 1));
        let gainful = of_columns.chain(of_slacks).filter(|&(_, gain, _)| gain > NUDGE.sqrt());
        gainful
            .max_by(|a, b| (a.1 / a.2 as f64).total_cmp(&(b.1 / b.2 as f64)))
            .map(|(variable, gain, _)| (variable, gain))
    }

    /// Returns `false` if rounding has left no row to pivot on.
    fn pivot(&mut self, entering: Variable, gain: f64, columns: &[Column]) -> bool {
        let members = match &entering {
            Variable::Column(column) => &columns[*column].members[..],
            Variable::Slack(member) => std::slice::from_ref(member),
        };
        let rates: Vec<f64> = self.inverse.iter().map(|row| members.iter().map(|&at| row[at]).sum()).collect();
        let limiting = (0..rates.len()).filter(|&row| rates[row] > TINY);
        let room = |row: &usize| self.values[*row] / rates[*row];
        let Some(leaving) = limiting.min_by(|a, b| room(a).total_cmp(&room(b))) else { return false };
        let (step, pivot_row) =
            (room(&leaving), Vec::from_iter(self.inverse[leaving].iter().map(|it| it / rates[leaving])));
        for (row, &rate) in rates.iter().enumerate().filter(|(_, rate)| rate.abs() > TINY) {
            self.values[row] -= rate * step;
            self.inverse[row].iter_mut().zip(&pivot_row).for_each(|(entry, pivot)| *entry -= rate * pivot);
        }
        self.parts.iter_mut().zip(&pivot_row).for_each(|(part, pivot)| *part += gain * pivot);
        (self.basis[leaving], self.values[leaving], self.inverse[leaving]) = (entering, step, pivot_row);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bound(members: usize, columns: &[(&[usize], Cost)]) -> Cost {
        pack(members, Vec::from_iter(columns.iter().map(|&(set, cost)| Column { members: set.to_vec(), cost }))).bound
    }

    #[test]
    fn three_pairs_of_three_count_half_each() {
        assert_eq!(bound(3, &[(&[0, 1], 100), (&[1, 2], 100), (&[0, 2], 100)]), 150);
        assert_eq!(bound(4, &[(&[0, 1], 70), (&[1, 2], 100), (&[2, 3], 70)]), 140);
    }

    #[test]
    fn a_long_chain_is_packed_greedily() {
        let pairs: Vec<[usize; 2]> = (0..2 * MOST_ROWS).map(|member| [member, member + 1]).collect();
        let columns = Vec::from_iter(pairs.iter().map(|pair| (&pair[..], 10)));
        assert_eq!(bound(2 * MOST_ROWS + 1, &columns), 10 * MOST_ROWS as Cost);
    }

    #[test]
    fn it_never_exceeds_costs_that_meet_every_column() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let costs: Vec<Cost> = (0..rng.usize(1..12)).map(|_| rng.i64(0..1 << 40)).collect();
            let mut column = |_| {
                let members: Vec<usize> =
                    (0..costs.len()).filter(|_| rng.u8(..3) == 0).chain([costs.len() - 1]).collect();
                let members = Vec::from_iter(std::collections::BTreeSet::from_iter(members));
                Column { cost: members.iter().map(|&at| costs[at]).sum(), members }
            };
            let columns: Vec<Column> = (0..30).map(&mut column).collect();
            let (found, dearest) =
                (pack(costs.len(), columns.clone()).bound, columns.iter().map(|it| it.cost).max().unwrap());
            assert!(dearest - dearest / 1_000_000 <= found && found <= costs.iter().sum());
        }
    }
}
