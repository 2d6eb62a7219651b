//! Strongly connected components of an implication graph, by Tarjan's method without recursion.

use super::Lit;

/// The sets of two or more literals that all imply each other.
pub(crate) fn cycles<'a>(variables: usize, implied_by: impl Fn(Lit) -> &'a [Lit]) -> Vec<Vec<Lit>> {
    const DONE: u32 = u32::MAX;
    // For each literal: 0 if unvisited, else the lowest place on `open` that it reaches, counted from 1.
    let mut lowest = vec![0u32; 2 * variables];
    let (mut open, mut cycles) = (Vec::new(), Vec::new());
    // The path of the depth-first search: each literal, its place on `open`, and its next edge.
    let mut path: Vec<(Lit, u32, usize)> = Vec::new();
    for root in Lit::below(variables) {
        let mut next = (lowest[root.index()] == 0).then_some(root);
        loop {
            if let Some(lit) = next.take() {
                open.push(lit);
                lowest[lit.index()] = open.len() as u32;
                path.push((lit, open.len() as u32, 0));
            }
            let Some((lit, place, edge)) = path.last_mut() else { break };
            match implied_by(*lit).get(*edge) {
                Some(&other) if lowest[other.index()] == 0 => next = Some(other),
                Some(other) => {
                    lowest[lit.index()] = lowest[lit.index()].min(lowest[other.index()]);
                    *edge += 1;
                }
                None => {
                    if lowest[lit.index()] == *place {
                        let component = &open[*place as usize - 1..];
                        component.iter().for_each(|member| lowest[member.index()] = DONE);
                        cycles.extend((component.len() > 1).then(|| component.to_vec()));
                        open.truncate(*place as usize - 1);
                    }
                    path.pop();
                }
            }
        }
    }
    cycles
}
