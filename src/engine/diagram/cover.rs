//! An irredundant sum of products of a diagram. See Minato, "Fast Generation of Prime-Irredundant Covers from Binary
//! Decision Diagrams".
//!
//! A question is a pair of functions, and its answer a cover that lies between them. The cubes that need the top variable
//! false are found first, then those that need it true, and then those for what is left.

use hashbrown::HashMap;

use super::apply::{Call, Machine};
use super::finished::Diagram;
use super::graph::Edge;
use crate::cnf::{Lit, Var};
use crate::cube::row;
use crate::error::StopReason;
use crate::search::Budget;

/// The steps between two looks at the budget.
const STEPS_PER_CHECK: u64 = 1 << 12;
/// The values of the top variable in the three parts of a cover.
const VALUES: [Option<bool>; 3] = [Some(false), Some(true), None];

#[derive(Clone, Copy)]
struct Cover {
    function: Edge,
    cubes: u64,
    /// Unless the function is constant, its place among the splits.
    split: usize,
}

struct Question {
    lower: Edge,
    upper: Edge,
    parts: Vec<Cover>,
}

struct Covering<'a> {
    machine: Machine,
    answers: HashMap<(Edge, Edge), Cover>,
    /// The column and the parts of each cover.
    splits: Vec<(Var, [Cover; 3])>,
    next_check: u64,
    budget: &'a Budget,
}

impl Diagram {
    /// Prime cubes, none of which can be left out. `None` if they are more than so many.
    pub(crate) fn cover(&self, most_cubes: u64, budget: &Budget) -> Result<Option<Vec<u64>>, StopReason> {
        let (answers, splits) = Default::default();
        let mut covering =
            Covering { machine: Machine::new(self.graph.clone()), answers, splits, next_check: 0, budget };
        let mut questions = vec![Question { lower: self.root, upper: self.root, parts: Vec::new() }];
        while let Some(question) = questions.last() {
            let cover = match covering.answer(question)? {
                Ok(cover) => cover,
                Err(next) => {
                    questions.push(next);
                    continue;
                }
            };
            questions.pop();
            match questions.last_mut() {
                _ if cover.cubes > most_cubes => break,
                Some(question) => question.parts.push(cover),
                None => return covering.rows(cover, self.columns).map(Some),
            }
        }
        Ok(None)
    }
}

impl Covering<'_> {
    fn and(&mut self, a: Edge, b: Edge) -> Result<Edge, StopReason> {
        self.machine.start(Call::And(a, b));
        loop {
            self.machine.steps += 1;
            if self.machine.steps >= self.next_check {
                self.budget.check()?;
                self.next_check = self.machine.steps + STEPS_PER_CHECK;
            }
            if let Some(result) = self.machine.run(STEPS_PER_CHECK) {
                return Ok(result);
            }
        }
    }

    /// The cover, or else the question whose answer is its next part.
    fn answer(&mut self, question: &Question) -> Result<Result<Cover, Question>, StopReason> {
        let Question { lower, upper, .. } = *question;
        if lower == Edge::FALSE || upper == Edge::TRUE {
            let is_empty = lower == Edge::FALSE;
            return Ok(Ok(Cover { function: Edge::TRUE.negated_if(is_empty), cubes: u64::from(!is_empty), split: 0 }));
        }
        if let Some(&cover) = self.answers.get(&(lower, upper)) {
            return Ok(Ok(cover));
        }
        let graph = &self.machine.graph;
        let level = graph.level(lower).min(graph.level(upper));
        let (lowers, uppers) = (graph.halves(lower, level), graph.halves(upper, level));
        let (lower, upper) = match question.parts[..] {
            [] => (self.and(lowers[0], !uppers[1])?, uppers[0]),
            [_] => (self.and(lowers[1], !uppers[0])?, uppers[1]),
            [low, high] => {
                let left = [self.and(lowers[0], !low.function)?, self.and(lowers[1], !high.function)?];
                (!self.and(!left[0], !left[1])?, self.and(uppers[0], uppers[1])?)
            }
            [low, high, both, ..] => {
                let halves = [!self.and(!low.function, !both.function)?, !self.and(!high.function, !both.function)?];
                let function = self.machine.node(level, halves[0], halves[1]);
                let cover = Cover { function, cubes: low.cubes + high.cubes + both.cubes, split: self.splits.len() };
                self.splits.push((Var::new(self.machine.graph.order[level as usize] as usize), [low, high, both]));
                self.answers.insert((lower, upper), cover);
                return Ok(Ok(cover));
            }
        };
        Ok(Err(Question { lower, upper, parts: Vec::new() }))
    }

    fn rows(&self, cover: Cover, columns: usize) -> Result<Vec<u64>, StopReason> {
        let stride = row::words(columns);
        self.budget.ask_for(cover.cubes as usize * stride * size_of::<u64>())?;
        let (mut rows, mut path) = (Vec::new(), Vec::<Lit>::new());
        let mut waiting = vec![(0, None, cover)];
        while let Some((length, lit, cover)) = waiting.pop() {
            path.truncate(length);
            path.extend::<Option<Lit>>(lit);
            if cover.function == Edge::TRUE {
                let start = rows.len();
                rows.resize(start + stride, row::DASHES);
                path.iter().for_each(|lit| lit.fix_in(&mut rows[start..]));
            } else if cover.cubes > 0 {
                let (column, parts) = self.splits[cover.split];
                waiting.extend(
                    VALUES.iter().zip(parts).map(|(value, part)| (path.len(), value.map(|v| column.lit(v)), part)),
                );
            }
        }
        Ok(rows)
    }
}
