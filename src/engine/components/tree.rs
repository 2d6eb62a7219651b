//! Ranks variables by a tree decomposition, so that branching cuts the formula apart early.
//!
//! Variables are eliminated by least fill-in. Each one's *bag* is itself and its neighbours at that moment, and
//! hangs below the bag of the first of those to go. Variables in bags near the tree's centre come first.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::cnf::{Jagged, Lit};

/// Steps that elimination may take for each literal, and at least. What is left then is one bag.
const BUDGET: (usize, usize) = (200, 20_000_000);
/// Past this degree fill-in is estimated, and past the second the tree is of no use.
const MAX_EXACT_DEGREE: usize = 40;
const MAX_DEGREE: usize = 160;

const TREE_WEIGHT: f64 = 400.0;

/// What to add to each variable's score, and the size of the largest bag.
pub(super) fn priorities(variables: usize, clauses: &Jagged<Lit>) -> (Vec<f64>, usize) {
    let bags = eliminate(neighbours(variables, clauses), BUDGET.0 * clauses.items().len() + BUDGET.1);
    let width = bags.iter().map(Vec::len).max().unwrap_or(1);
    let depths = depths(variables, &bags);
    let deepest = depths.iter().copied().max().unwrap_or(0).max(1) as f64;
    // As in sharpSAT-TD, the tree outweighs the other scores the more, the narrower it is for its size.
    let weight = (TREE_WEIGHT * (variables as f64 / width as f64).exp() / variables as f64).min(1e7);
    (depths.into_iter().map(|depth| weight * (1.0 - depth as f64 / deepest)).collect(), width)
}

fn neighbours(variables: usize, clauses: &Jagged<Lit>) -> Vec<Vec<u32>> {
    let (occurrences, mut seen) = (clauses.transposed(variables), vec![u32::MAX; variables]);
    let of = |var: usize| {
        seen[var] = var as u32;
        let own = occurrences[2 * var].iter().chain(&occurrences[2 * var + 1]).map(|&clause| &clauses[clause as usize]);
        // One true literal undoes a very long clause, so it is left out.
        let others = own.filter(|clause| clause.len() <= MAX_DEGREE).flatten().map(|lit| lit.var().index() as u32);
        others.filter(|&other| std::mem::replace(&mut seen[other as usize], var as u32) != var as u32).collect()
    };
    (0..variables).map(of).collect()
}

/// The bags in the order of elimination, each with its own variable first. The last may have many of its own.
fn eliminate(mut neighbours: Vec<Vec<u32>>, budget: usize) -> Vec<Vec<u32>> {
    let (mut marked, mut steps) = (vec![false; neighbours.len()], 0);
    let fill = |var: usize, neighbours: &[Vec<u32>], marked: &mut [bool], steps: &mut usize| {
        let own = &neighbours[var];
        let mut links = 0;
        if own.len() <= MAX_EXACT_DEGREE {
            own.iter().for_each(|&other| marked[other as usize] = true);
            for list in own.iter().map(|&other| &neighbours[other as usize]) {
                *steps += list.len();
                links += list.iter().filter(|&&third| marked[third as usize]).count();
            }
            own.iter().for_each(|&other| marked[other as usize] = false);
        }
        (own.len() * own.len().saturating_sub(1) - links, own.len())
    };
    let mut keys: Vec<_> =
        (0..neighbours.len()).map(|var| Some(fill(var, &neighbours, &mut marked, &mut steps))).collect();
    let mut queue: BinaryHeap<_> = keys.iter().copied().zip(0..).map(Reverse).collect();
    let mut bags = Vec::new();
    while let Some(Reverse((key, var))) = queue.pop() {
        if keys[var] != key {
            continue;
        } else if steps > budget || neighbours[var].len() > MAX_DEGREE {
            bags.push((0..keys.len() as u32).filter(|&var| keys[var as usize].is_some()).collect());
            break;
        }
        keys[var] = None;
        let own = std::mem::take(&mut neighbours[var]);
        for &other in &own {
            let list = &mut neighbours[other as usize];
            list.retain(|&third| third as usize != var);
            list.iter().for_each(|&third| marked[third as usize] = true);
            list.extend(own.iter().filter(|&&third| third != other && !marked[third as usize]));
            list.iter().for_each(|&third| marked[third as usize] = false);
            steps += 2 * list.len();
        }
        for other in own.iter().map(|&other| other as usize) {
            keys[other] = Some(fill(other, &neighbours, &mut marked, &mut steps));
            queue.push(Reverse((keys[other], other)));
        }
        bags.push([vec![var as u32], own].concat());
    }
    bags
}

/// For each variable, how many bags with new variables lie between it and the centre of its tree.
fn depths(variables: usize, bags: &[Vec<u32>]) -> Vec<usize> {
    let mut home = vec![bags.len() - 1; variables];
    bags[..bags.len() - 1].iter().enumerate().for_each(|(number, bag)| home[bag[0] as usize] = number);
    let (mut links, mut sizes) = (vec![Vec::new(); bags.len()], vec![1; bags.len()]);
    sizes[bags.len() - 1] = variables + 1 - bags.len();
    for (number, bag) in bags[..bags.len() - 1].iter().enumerate() {
        let parent = bag[1..].iter().map(|&var| home[var as usize]).min().unwrap_or(bags.len() - 1);
        sizes[parent] += sizes[number];
        links[parent].push(number);
        links[number].push(parent);
    }
    let centre = sizes.iter().position(|&size| 2 * size >= variables).unwrap_or(0);
    let (mut depths, mut visited) = (vec![usize::MAX; variables], vec![false; bags.len()]);
    let mut queue = VecDeque::from([(centre, 0)]);
    while let Some((number, depth)) = queue.pop_front() {
        visited[number] = true;
        let new = bags[number].iter().filter(|&&var| depths[var as usize] == usize::MAX).count();
        bags[number].iter().for_each(|&var| depths[var as usize] = depth.min(depths[var as usize]));
        queue.extend(links[number].iter().filter(|&&other| !visited[other]).map(|&other| (other, depth + new.min(1))));
    }
    depths
}
