//! Strongly connected components of a graph, such as that of a formula's implications, by Tarjan's method without recursion.

/// The sets of two or more nodes that all reach each other. `number` gives the node that an edge leads to.
pub(crate) fn cycles<'a, E: Copy + 'a>(
    nodes: usize,
    edges: impl Fn(usize) -> &'a [E],
    number: impl Fn(E) -> usize,
) -> Vec<Vec<usize>> {
    const DONE: u32 = u32::MAX;
    // For each node: 0 if unvisited, else the lowest place on `open` that it reaches, counted from 1.
    let mut lowest = vec![0u32; nodes];
    let (mut open, mut cycles) = (Vec::new(), Vec::new());
    // The path of the depth-first search: each node, its place on `open`, and its next edge.
    let mut path: Vec<(usize, u32, usize)> = Vec::new();
    for root in 0..nodes {
        let mut next = (lowest[root] == 0).then_some(root);
        loop {
            if let Some(node) = next.take() {
                open.push(node);
                lowest[node] = open.len() as u32;
                path.push((node, open.len() as u32, 0));
            }
            let Some((node, place, edge)) = path.last_mut() else { break };
            match edges(*node).get(*edge).map(|&edge| number(edge)) {
                Some(other) if lowest[other] == 0 => next = Some(other),
                Some(other) => {
                    lowest[*node] = lowest[*node].min(lowest[other]);
                    *edge += 1;
                }
                None => {
                    if lowest[*node] == *place {
                        let component = &open[*place as usize - 1..];
                        component.iter().for_each(|&member| lowest[member] = DONE);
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
