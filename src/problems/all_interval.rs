//! All-interval series (CSPLib 007): 0 to N - 1 in an order whose steps are 1 to N - 1, each once.

use super::{Built, View};
use crate::model::Model;

pub(super) fn build<'a>(n: usize) -> Built<'a> {
    let (mut model, values) = (Model::new(), 0..n as i64);
    let notes: Vec<_> = (1..=n).map(|place| model.int(format!("note {place}"), values.clone())).collect();
    let intervals: Vec<_> = (1..n).map(|place| model.int(format!("interval {place}"), 1..n as i64)).collect();
    let triples: Vec<[i64; 3]> =
        values.clone().flat_map(|a| values.clone().map(move |b| [a, b, (a - b).abs()])).collect();
    notes
        .windows(2)
        .zip(&intervals)
        .for_each(|(pair, &interval)| model.allowed(&[pair[0], pair[1], interval], &triples));
    model.all_different(notes);
    model.all_different(intervals);
    Built::new(model, move |solution| View::Sequence(solution.values()[..n].to_vec()))
}
