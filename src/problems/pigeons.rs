//! N + 1 pigeons in N holes, no two together. There is no solution, and resolution is slow to show it.

use super::{Built, View};
use crate::model::Model;

pub(super) fn build<'a>(holes: usize) -> Built<'a> {
    let mut model = Model::new();
    let pigeons: Vec<_> =
        (1..=holes + 1).map(|pigeon| model.int(format!("pigeon {pigeon}"), 1..=holes as i64)).collect();
    model.all_different(pigeons);
    Built::new(model, |solution| View::Sequence(solution.values().to_vec()))
}
