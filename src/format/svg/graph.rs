//! Draws a graph, laid out so that distances in the picture follow distances along the edges.

use std::f64::consts::TAU;

use super::{ACCENT, Drawing, INK};
use crate::problems::{Graph, Marks};

/// A larger graph is drawn as a ring, since the layout takes quadratic time.
const MAX_LAID_OUT: usize = 600;
/// In a graph up to this size, vertices are moved off the edges of others, by this much of an edge's length.
const MAX_CLEARED: usize = 40;
const CLEARANCE: f64 = 0.2;
const ROUNDS: usize = 150;
const RADIUS: f64 = 16.0;
/// Light colours that differ also to the colour-blind. Further ones go round the hue circle.
const PALETTE: [&str; 8] = ["#f2b134", "#6fb7e9", "#5fc9a3", "#e79ac4", "#f3ea6b", "#ef8a5b", "#b3a2e6", "#c9ced3"];

/// A point for each vertex, and the side of the square that they lie in.
pub(super) struct Layout {
    points: Vec<(f64, f64)>,
    side: f64,
}

/// Stress majorisation, from a ring.
pub(super) fn layout(graph: &Graph) -> Layout {
    let count = graph.len();
    let mut points: Vec<(f64, f64)> = (0..count).map(|vertex| (TAU * vertex as f64 / count as f64).sin_cos()).collect();
    if (2..=MAX_LAID_OUT).contains(&count) {
        let distances = distances(graph);
        for vertex in (0..ROUNDS).flat_map(|_| 0..count) {
            let (mut x, mut y, mut weights) = (0.0, 0.0, 0.0);
            for other in (0..count).filter(|&other| other != vertex) {
                let (dx, dy, wanted) =
                    (points[vertex].0 - points[other].0, points[vertex].1 - points[other].1, distances[vertex][other]);
                let (stretch, weight) = (wanted / (dx * dx + dy * dy).sqrt().max(1e-6), 1.0 / (wanted * wanted));
                x += weight * (points[other].0 + stretch * dx);
                y += weight * (points[other].1 + stretch * dy);
                weights += weight;
            }
            points[vertex] = (x / weights, y / weights);
        }
    }
    if count <= MAX_CLEARED {
        (0..ROUNDS).for_each(|_| clear_edges(graph, &mut points));
    }
    let side = if count > MAX_LAID_OUT { count as f64 * RADIUS * 0.7 } else { (count as f64).sqrt() * 105.0 + 80.0 };
    let range = |along: fn(&(f64, f64)) -> f64| {
        points.iter().map(along).fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
    };
    let (xs, ys) = (range(|point| point.0), range(|point| point.1));
    let scale = (side - 5.0 * RADIUS) / (xs.1 - xs.0).max(ys.1 - ys.0).max(1e-6);
    let place = |at: f64, (low, high): (f64, f64)| side / 2.0 + (at - (low + high) / 2.0) * scale;
    Layout { points: points.iter().map(|&(x, y)| (place(x, xs), place(y, ys))).collect(), side: side.round() }
}

/// A vertex that lies on another edge would seem to be joined to its ends.
fn clear_edges(graph: &Graph, points: &mut [(f64, f64)]) {
    for &(from, to) in &graph.arcs {
        let (start, dx, dy) = (points[from], points[to].0 - points[from].0, points[to].1 - points[from].1);
        let length = dx.hypot(dy).max(1e-6);
        for point in &mut *points {
            let (x, y) = (point.0 - start.0, point.1 - start.1);
            let (along, aside) = ((x * dx + y * dy) / length / length, (y * dx - x * dy) / length);
            if (0.05..0.95).contains(&along) && aside.abs() < CLEARANCE {
                let push = 0.1 * (CLEARANCE.copysign(aside) - aside) / length;
                *point = (point.0 - dy * push, point.1 + dx * push);
            }
        }
    }
}

/// Edges between each pair of vertices. Those that no path joins are a little further apart than any others.
fn distances(graph: &Graph) -> Vec<Vec<f64>> {
    let neighbours = graph.neighbours(false);
    let from = |start: usize| {
        let (mut steps, mut queue) = (vec![None; graph.len()], std::collections::VecDeque::from([(start, 0u32)]));
        while let Some((vertex, step)) = queue.pop_front() {
            if steps[vertex].is_none() {
                steps[vertex] = Some(step);
                queue.extend(
                    neighbours[vertex].iter().filter(|&&other| steps[other].is_none()).map(|&other| (other, step + 1)),
                );
            }
        }
        steps
    };
    let steps: Vec<Vec<Option<u32>>> = (0..graph.len()).map(from).collect();
    let apart = steps.iter().flatten().flatten().max().map_or(1, |furthest| furthest + 1);
    steps.iter().map(|row| row.iter().map(|steps| f64::from(steps.unwrap_or(apart))).collect()).collect()
}

pub(super) fn draw(graph: &Graph, Layout { points, side }: &Layout, marks: &Marks) -> Drawing {
    let mut drawing = Drawing::new(*side, *side);
    for &(from, to) in &graph.arcs {
        if graph.directed || from < to || graph.arcs.binary_search(&(to, from)).is_err() {
            edge(&mut drawing, points[from], points[to], graph.directed, "#aab4bd", 1.3);
        }
    }
    if let Marks::Walk { vertices, cycle } = marks {
        let steps = vertices.iter().zip(vertices.iter().cycle().skip(1)).take(vertices.len() - usize::from(!cycle));
        steps.clone().for_each(|(&from, &to)| edge(&mut drawing, points[from], points[to], true, ACCENT, 3.0));
        for ((&from, &to), step) in steps.zip(1..) {
            let at = (0.58 * points[from].0 + 0.42 * points[to].0, 0.58 * points[from].1 + 0.42 * points[to].1);
            drawing.circle(at, 9.0, r##"fill="#fff""##);
            drawing.label(at, 12.0, ACCENT, &step.to_string());
        }
    }
    for (vertex, name) in graph.names.iter().enumerate() {
        let fill = match marks {
            Marks::Colors(colors) => PALETTE
                .get(colors[vertex] as usize - 1)
                .map_or(format!("hsl({},65%,72%)", colors[vertex] * 137 % 360), |&color| color.into()),
            Marks::Chosen(chosen) if chosen.binary_search(&vertex).is_ok() => PALETTE[0].into(),
            Marks::Walk { vertices, .. } if vertices[0] == vertex => PALETTE[0].into(),
            _ => "#fff".into(),
        };
        let (x, y) = points[vertex];
        drawing.circle((x, y), RADIUS, &format!(r#"fill="{fill}" stroke="{INK}" stroke-width="1.5""#));
        drawing.label((x, if name.chars().count() > 3 { y + RADIUS + 9.0 } else { y }), 13.0, INK, name);
    }
    drawing
}

fn edge(drawing: &mut Drawing, from: (f64, f64), to: (f64, f64), arrow: bool, color: &str, width: f64) {
    drawing.path([from, to], color, width);
    if arrow {
        let (sin, cos) = (to.1 - from.1).atan2(to.0 - from.0).sin_cos();
        let point = |back: f64, aside: f64| (to.0 - back * cos - aside * sin, to.1 - back * sin + aside * cos);
        drawing.path([point(RADIUS + 11.0, 5.0), point(RADIUS + 2.0, 0.0), point(RADIUS + 11.0, -5.0)], color, width);
    }
}
