//! A good cover, quickly: always the column with the best price for the rows that it adds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Table;
use crate::sorting::Arrange;

/// The multipliers say what covering each row is worth; with zeros this is Chvátal's rule. Every row must have a column.
pub(super) fn cover(table: &Table, multipliers: &[f64]) -> Vec<u32> {
    let mut times = vec![0u32; table.rows.len()];
    // A column's price only rises as rows get covered, so an entry of the queue is checked when it comes up.
    let price = |column: u32, times: &[u32]| {
        let open = table.columns[column as usize].iter().filter(|&&row| times[row as usize] == 0);
        let (rows, worth) =
            open.fold((0.0, 0.0), |(rows, worth), &row| (rows + 1.0, worth + multipliers[row as usize]));
        let net = table.costs[column as usize] as f64 - worth;
        (rows > 0.0).then(|| Reverse(((if net > 0.0 { net / rows } else { net * rows } * 65536.0) as i64, column)))
    };
    let mut queue: BinaryHeap<_> = (0..table.costs.len() as u32).filter_map(|column| price(column, &times)).collect();
    let (mut cover, mut open) = (Vec::new(), table.rows.len());
    while open > 0
        && let Some(Reverse((_, column))) = queue.pop()
    {
        let Some(now) = price(column, &times) else { continue };
        if queue.peek().is_some_and(|next| *next > now) {
            queue.push(now);
            continue;
        }
        cover.push(column);
        for &row in &table.columns[column as usize] {
            open -= usize::from(times[row as usize] == 0);
            times[row as usize] += 1;
        }
    }
    // Later columns may have made earlier ones needless. The dearest go first.
    cover.arrange_by_key(|&column| Reverse(table.costs[column as usize]));
    cover.retain(|&column| {
        let rows = &table.columns[column as usize];
        let needed = rows.iter().any(|&row| times[row as usize] == 1);
        rows.iter().for_each(|&row| times[row as usize] -= u32::from(!needed));
        needed
    });
    cover
}
