//! The methods that add a table of tuples to a model.

use super::{Condition, Constraint, MAX_MAGNITUDE, Model, Ranges, Table, Variable};

impl Model {
    /// The variables take the values of one of these tuples.
    pub fn allowed(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>) {
        self.table(variables, tuples, true);
    }

    /// The variables take the values of none of these tuples.
    pub fn forbidden(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>) {
        self.table(variables, tuples, false);
    }

    /// The two variables take values that pass the test. It is called now, for each pair of their values.
    pub fn predicate(&mut self, x: Variable, y: Variable, test: impl Fn(i64, i64) -> bool) {
        if !self.admits(&[x, y]) {
            return;
        }
        let [xs, ys] = [x, y].map(|variable| self.variables[variable.index()].domain.clone());
        if xs.size().saturating_mul(ys.size()).max(xs.size()) > Self::MAX_VALUES as u64 {
            return self.too_large(format!("a predicate can be asked about at most {} pairs", Self::MAX_VALUES));
        }
        let pairs = xs.values().flat_map(|a| ys.values().map(move |b| [a, b]));
        let (passed, failed): (Vec<[i64; 2]>, Vec<[i64; 2]>) = pairs.partition(|&[a, b]| test(a, b));
        if passed.len() <= failed.len() { self.allowed(&[x, y], passed) } else { self.forbidden(&[x, y], failed) }
    }

    fn table(&mut self, variables: &[Variable], tuples: impl IntoIterator<Item = impl AsRef<[i64]>>, allowed: bool) {
        if !self.admits(variables) {
            return;
        }
        if variables.iter().any(|variable| self.variables[variable.index()].is_wide) {
            let tuples = tuples.into_iter().take(Self::MAX_VALUES + 1).map(|tuple| tuple.as_ref().to_vec());
            return self.wide_table(variables, &tuples.collect::<Vec<_>>(), allowed);
        }
        self.listed_table(variables, tuples, allowed);
    }

    fn wide_table(&mut self, variables: &[Variable], tuples: &[Vec<i64>], allowed: bool) {
        if !allowed && tuples.iter().all(|tuple| tuple.len() == variables.len()) {
            for tuple in tuples {
                self.clause(variables.iter().zip(tuple).map(|(variable, &value)| variable.is_not(value)));
            }
            return;
        }
        let column = |at: usize| {
            let values = tuples.iter().filter_map(|tuple| tuple.get(at).copied());
            Ranges::of_values(values.filter(|value| value.unsigned_abs() <= MAX_MAGNITUDE as u64))
        };
        let listed: Vec<Variable> = (0..variables.len()).map(|at| self.listed(variables[at], || column(at))).collect();
        self.listed_table(&listed, tuples, allowed);
    }

    fn listed_table(
        &mut self,
        variables: &[Variable],
        tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
        allowed: bool,
    ) {
        // A variable that is named twice keeps its first column, and the tuples in which both agree.
        let first: Vec<usize> =
            variables.iter().map(|variable| variables.iter().take_while(|other| *other != variable).count()).collect();
        let columns: Vec<usize> = (0..variables.len()).filter(|&column| first[column] == column).collect();
        let (mut places, mut count) = (Vec::new(), 0);
        for tuple in tuples {
            let tuple = tuple.as_ref();
            if tuple.len() != variables.len() {
                return self.invalid(format!(
                    "a table over {} variables has a tuple of {} values",
                    variables.len(),
                    tuple.len()
                ));
            }
            let start = places.len();
            places.extend(
                columns
                    .iter()
                    .map_while(|&column| self.variables[variables[column].index()].place(tuple[column]))
                    .map(|place| place as u32),
            );
            if places.len() - start < columns.len()
                || (0..tuple.len()).any(|column| tuple[column] != tuple[first[column]])
            {
                places.truncate(start);
            }
            count += 1;
            if count > Self::MAX_VALUES {
                return self.too_large(format!("a table can hold at most {} tuples", Self::MAX_VALUES));
            }
        }
        if variables.is_empty() {
            return self.cardinality(usize::from(allowed != (count > 0)), 1, [] as [Condition; 0]);
        }
        let mut rows: Vec<&[u32]> = places.chunks_exact(columns.len()).collect();
        rows.sort_unstable();
        rows.dedup();
        self.add(Constraint::Table(Table {
            variables: columns.iter().map(|&column| variables[column]).collect(),
            tuples: rows.concat(),
            allowed,
        }));
    }
}
