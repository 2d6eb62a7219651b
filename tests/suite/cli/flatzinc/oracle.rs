//! What each builtin means, from the FlatZinc standard, and random programs that are solved by brute force.

use std::collections::BTreeSet;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

/// An integer or a Boolean is a list of one number, and a set the sorted list of its elements.
type Atom = Vec<i64>;

/// A letter for each argument: `i`, `b` and `s` for an integer, a Boolean and a set, and a capital for an array of them.
/// `k` is a constant, and `K`, `L` and `M` are arrays of constant integers, Booleans and sets. `T` and `U` are tables.
const STATEMENTS: &str = "int_eq:ii int_ne:ii int_le:ii int_lt:ii int_lin_eq:KIk int_lin_ne:KIk int_lin_le:KIk \
    bool_eq:bb bool_le:bb bool_lt:bb bool_clause:BB set_in:is set_eq:ss set_ne:ss set_le:ss set_lt:ss set_subset:ss set_superset:ss";
const OTHERS: &str = "int_abs:ii int_plus:iii int_times:iii int_div:iii int_mod:iii int_pow:iii int_pow_fixed:iki int_max:iii \
    int_min:iii array_int_maximum:iI array_int_minimum:iI array_int_element:iKi array_var_int_element:iIi array_bool_element:iLb \
    array_var_bool_element:iBb array_set_element:iMs array_var_set_element:iSs array_var_int_element_nonshifted:iIi bool2int:bi \
    bool_not:bb bool_xor:bb bool_xor:bbb bool_and:bbb bool_or:bbb array_bool_and:Bb array_bool_or:Bb array_bool_and_imp:Bb \
    array_bool_xor:B bool_lin_eq:KBi bool_lin_le:KBk set_card:si set_union:sss set_intersect:sss set_diff:sss set_symdiff:sss \
    fzn_all_different_int:I ternsat_table_int:IT ternsat_table_bool:BU ternsat_circuit:Ik fzn_cumulative:IIIi \
    fzn_disjunctive_strict:II";

/// Each builtin's name and letters.
pub fn builtins() -> Vec<(String, String)> {
    let tied = |(name, letters): (&str, &str)| {
        [("", ""), ("_reif", "b"), ("_imp", "b")]
            .map(|(end, flag)| (format!("{name}{end}"), format!("{letters}{flag}")))
    };
    let split = |list: &'static str| list.split_whitespace().map(|item| item.split_once(':').unwrap());
    split(STATEMENTS).flat_map(tied).chain(split(OTHERS).map(|(name, letters)| (name.into(), letters.into()))).collect()
}

fn holds(name: &str, args: &[Vec<Atom>]) -> bool {
    let (n, set) = (|at: usize| args[at][0][0], |at: usize| &args[at][0]);
    let list = |at: usize| args[at].concat();
    let dot = || list(0).iter().zip(list(1)).map(|(a, b)| a * b).sum::<i64>();
    let algebra = |keeps: fn(bool, bool) -> bool| {
        (-9..20).filter(|e| keeps(set(0).contains(e), set(1).contains(e))).eq(set(2).clone())
    };
    let flag = || n(args.len() - 1) == 1;
    match name {
        _ if name.ends_with("_reif") => flag() == holds(&name[..name.len() - 5], &args[..args.len() - 1]),
        "array_bool_and_imp" => !flag() || !list(0).contains(&0),
        _ if name.ends_with("_imp") => !flag() || holds(&name[..name.len() - 4], &args[..args.len() - 1]),
        _ if name.contains("_element") => {
            (1..=args[1].len() as i64).contains(&n(0)) && args[1][n(0) as usize - 1] == *set(2)
        }
        "int_eq" | "bool_eq" | "set_eq" | "bool2int" => set(0) == set(1),
        "bool_xor" if args.len() == 3 => flag() == (n(0) != n(1)),
        "int_ne" | "set_ne" | "bool_not" | "bool_xor" => set(0) != set(1),
        "int_le" | "bool_le" | "set_le" => set(0) <= set(1),
        "int_lt" | "bool_lt" | "set_lt" => set(0) < set(1),
        "int_lin_eq" | "bool_lin_eq" => dot() == n(2),
        "int_lin_ne" => dot() != n(2),
        "int_lin_le" | "bool_lin_le" => dot() <= n(2),
        "int_abs" => n(0).abs() == n(1),
        "int_plus" => n(0) + n(1) == n(2),
        "int_times" | "bool_and" => n(0) * n(1) == n(2),
        "int_div" => n(1) != 0 && n(0) / n(1) == n(2),
        "int_mod" => n(1) != 0 && n(0) % n(1) == n(2),
        "int_pow" | "int_pow_fixed" if n(1) < 0 => n(0) != 0 && 1 / n(0).pow(-n(1) as u32) == n(2),
        "int_pow" | "int_pow_fixed" => n(0).pow(n(1) as u32) == n(2),
        "int_max" | "bool_or" => n(0).max(n(1)) == n(2),
        "int_min" => n(0).min(n(1)) == n(2),
        "array_int_maximum" => list(1).into_iter().max() == Some(n(0)),
        "array_int_minimum" => list(1).into_iter().min() == Some(n(0)),
        "bool_clause" => list(0).contains(&1) || list(1).contains(&0),
        "array_bool_and" => flag() != list(0).contains(&0),
        "array_bool_or" => flag() == list(0).contains(&1),
        "array_bool_xor" => list(0).iter().sum::<i64>() % 2 == 1,
        "set_in" => set(1).contains(&n(0)),
        "set_card" => set(0).len() as i64 == n(1),
        "set_subset" => set(0).iter().all(|e| set(1).contains(e)),
        "set_superset" => set(1).iter().all(|e| set(0).contains(e)),
        "set_union" => algebra(|a, b| a || b),
        "set_intersect" => algebra(|a, b| a && b),
        "set_diff" => algebra(|a, b| a && !b),
        "set_symdiff" => algebra(|a, b| a != b),
        "fzn_all_different_int" => BTreeSet::from_iter(list(0)).len() == args[0].len(),
        "ternsat_table_int" | "ternsat_table_bool" => list(1).chunks(args[0].len()).any(|row| row == list(0)),
        "ternsat_circuit" => {
            let next = |&node: &i64| list(0).get(usize::try_from(node - n(1)).ok()?).copied();
            let tour: Vec<i64> = std::iter::successors(Some(n(1)), next).skip(1).take(args[0].len()).collect();
            tour.iter().position(|&node| node == n(1)).map_or(0, |at| at + 1) == args[0].len()
        }
        "fzn_cumulative" => {
            let (starts, durations, demands) = (list(0), list(1), list(2));
            let is_running = |task: usize, time: i64| (starts[task]..starts[task] + durations[task]).contains(&time);
            let load =
                |time| (0..starts.len()).filter(|&task| is_running(task, time)).map(|task| demands[task]).sum::<i64>();
            durations.iter().chain(&demands).all(|&amount| amount >= 0) && (-9..20).all(|time| load(time) <= n(3))
        }
        "fzn_disjunctive_strict" => {
            let (starts, durations) = (list(0), list(1));
            let precedes = |a: usize, b: usize| starts[a] + durations[a] <= starts[b];
            (0..starts.len()).all(|a| durations[a] >= 0 && (0..a).all(|b| precedes(a, b) || precedes(b, a)))
        }
        _ => panic!("{name} has no meaning"),
    }
}

#[derive(Clone)]
enum Operand {
    Literal(char, Atom),
    Variable(usize),
}

/// Whether it is an array, and its items.
type Argument = (bool, Vec<Operand>);

struct Variable {
    kind: char,
    values: Vec<Atom>,
    /// Its declared range is `-width..width`, and a constraint that gives no bounds away keeps it to its values.
    width: Option<i64>,
    is_output: bool,
}

pub struct Program {
    pub rng: Xoshiro256PlusPlus,
    variables: Vec<Variable>,
    constraints: Vec<(String, Vec<Argument>)>,
    pub goal: Option<(usize, bool)>,
    /// The variables in the order of the search, and whether each is tried from the top.
    searches: Vec<(usize, bool)>,
    /// The widths that integers are declared with; 0 is their exact domain.
    pub widths: &'static [i64],
    /// The chance that a variable is an output.
    pub outputs: f64,
}

impl Program {
    /// Brute force stays quick up to this many assignments.
    const MAX_ASSIGNMENTS: usize = 3000;

    pub fn new(seed: u64) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            rng,
            variables: Vec::new(),
            constraints: Vec::new(),
            goal: None,
            searches: Vec::new(),
            widths: &[0],
            outputs: 1.0,
        }
    }

    fn some(&mut self, from: std::ops::Range<i64>, chance: f64) -> Atom {
        from.filter(|_| self.rng.random_bool(chance)).collect()
    }

    fn literal(&mut self, kind: char) -> Operand {
        let value = if kind == 's' {
            self.some(-1..4, 0.4)
        } else {
            vec![self.rng.random_range(if kind == 'b' { 0..2 } else { -2..4 })]
        };
        Operand::Literal(kind, value)
    }

    fn operand(&mut self, kind: char) -> Operand {
        let alike: Vec<usize> = (0..self.variables.len()).filter(|&at| self.variables[at].kind == kind).collect();
        let is_full =
            self.variables.iter().map(|variable| variable.values.len()).product::<usize>() > Self::MAX_ASSIGNMENTS / 8;
        if self.rng.random_bool(0.12) || is_full && alike.is_empty() {
            return self.literal(kind);
        }
        if !alike.is_empty() && (is_full || self.rng.random_bool(if self.constraints.is_empty() { 0.15 } else { 0.6 }))
        {
            return Operand::Variable(*alike.choose(&mut self.rng).unwrap());
        }
        let values: Vec<Atom> = match kind {
            'b' => vec![vec![0], vec![1]],
            'i' => {
                let chance = *[0.2, 0.7, 0.7].choose(&mut self.rng).unwrap();
                BTreeSet::from_iter([self.some(-3..5, chance), vec![self.rng.random_range(0..3)]].concat())
                    .into_iter()
                    .map(|value| vec![value])
                    .collect()
            }
            _ => {
                let elements: Atom = self.some(-1..4, 0.65).into_iter().take(3).collect();
                let subset =
                    |mask: usize| (0..elements.len()).filter(|at| mask >> at & 1 == 1).map(|at| elements[at]).collect();
                (0..1 << elements.len()).map(subset).collect()
            }
        };
        let width = Some(*self.widths.choose(&mut self.rng).unwrap()).filter(|&width| width > 0 && kind == 'i');
        self.variables.push(Variable { kind, values, width, is_output: self.rng.random_bool(self.outputs) });
        Operand::Variable(self.variables.len() - 1)
    }

    pub fn constrain(&mut self, name: &str, letters: &str) {
        let length = *[0, 1, 2, 2, 3, 3, 3, 4][usize::from(name.contains("table"))..].choose(&mut self.rng).unwrap();
        let argument = |letter: char| {
            let (kind, is_constant) = match letter {
                'k' | 'K' | 'T' => ('i', true),
                'L' | 'U' => ('b', true),
                'M' => ('s', true),
                _ => (letter.to_ascii_lowercase(), false),
            };
            let count = if letter.is_lowercase() {
                1
            } else if "TU".contains(letter) {
                7 * length
            } else {
                length
            };
            let items = (0..count).map(|_| if is_constant { self.literal(kind) } else { self.operand(kind) });
            (letter.is_uppercase(), items.collect())
        };
        let arguments = letters.chars().map(argument).collect();
        self.constraints.push((name.into(), arguments));
    }

    pub fn choose_goal(&mut self) {
        let integers: Vec<usize> = (0..self.variables.len()).filter(|&at| self.variables[at].kind == 'i').collect();
        self.goal = integers.choose(&mut self.rng).map(|&at| (at, self.rng.random()));
    }

    pub fn text(&self) -> String {
        let set =
            |elements: &[i64]| format!("{{{}}}", elements.iter().map(i64::to_string).collect::<Vec<_>>().join(","));
        let (mut text, mut fences) = (String::new(), String::new());
        for (at, Variable { kind, values, width, is_output }) in self.variables.iter().enumerate() {
            let domain = match (kind, width) {
                ('b', _) => "bool".into(),
                ('s', _) => format!("set of {}", set(values.last().unwrap())),
                (_, None) => set(&values.concat()),
                (_, Some(width)) => {
                    text += &format!("var bool: fence{at};\n");
                    fences += &format!(
                        "constraint set_in_reif(v{at}, {}, fence{at});\nconstraint bool_clause([fence{at}], []);\n",
                        set(&values.concat())
                    );
                    format!("-{width}..{width}")
                }
            };
            text += &format!("var {domain}: v{at}{};\n", if *is_output { " :: output_var" } else { "" });
        }
        let operand = |operand: &Operand| match operand {
            Operand::Variable(at) => format!("v{at}"),
            Operand::Literal('s', elements) => set(elements),
            Operand::Literal('b', value) => (value[0] == 1).to_string(),
            Operand::Literal(_, value) => value[0].to_string(),
        };
        for (name, arguments) in &self.constraints {
            let argument = |(is_array, items): &Argument| {
                let items = items.iter().map(operand).collect::<Vec<_>>().join(", ");
                if *is_array { format!("[{items}]") } else { items }
            };
            text += &format!("constraint {name}({});\n", arguments.iter().map(argument).collect::<Vec<_>>().join(", "));
        }
        let goal = self.goal.map(|(at, maximize)| format!("{} v{at}", if maximize { "maximize" } else { "minimize" }));
        let search = |&(at, descends): &(usize, bool)| {
            let kind = ["bool", "int", "set"]["bis".find(self.variables[at].kind).unwrap()];
            format!(
                ":: {kind}_search([v{at}], input_order, indomain_{}, complete) ",
                if descends { "max" } else { "min" }
            )
        };
        let searches: String = self.searches.iter().map(search).collect();
        format!("{text}{fences}solve {searches}{};\n", goal.unwrap_or("satisfy".into()))
    }

    pub fn choose_searches(&mut self) {
        self.searches = (0..self.variables.len()).map(|at| (at, self.rng.random())).collect();
        self.searches.shuffle(&mut self.rng);
    }

    fn assignments(&self) -> Vec<Vec<&Atom>> {
        let assignments =
            (0..self.variables.iter().map(|variable| variable.values.len()).product()).map(|mut number: usize| {
                let mut digit = |base: usize| (number % base, number /= base).0;
                self.variables
                    .iter()
                    .map(|variable| &variable.values[digit(variable.values.len())])
                    .collect::<Vec<&Atom>>()
            });
        let is_solution = |values: &Vec<&Atom>| {
            let value = |operand: &Operand| match operand {
                Operand::Variable(at) => values[*at].clone(),
                Operand::Literal(_, atom) => atom.clone(),
            };
            let values = |arguments: &[Argument]| {
                arguments.iter().map(|(_, items)| items.iter().map(value).collect()).collect::<Vec<_>>()
            };
            self.constraints.iter().all(|(name, arguments)| holds(name, &values(arguments)))
        };
        assignments.filter(is_solution).collect()
    }

    /// The outputs of the solution that the searches come to first. A set takes each element that it can.
    pub fn first(&self) -> Option<String> {
        let rank = |values: &[&Atom], (at, descends): (usize, bool)| -> Vec<i64> {
            let sign = if descends { -1 } else { 1 };
            match self.variables[at].kind {
                's' => (-20..20).map(|element| i64::from(!values[at].contains(&(sign * element)))).collect(),
                _ => vec![sign * values[at][0]],
            }
        };
        let ranks = |values: &Vec<&Atom>| self.searches.iter().map(|&search| rank(values, search)).collect::<Vec<_>>();
        self.assignments().into_iter().min_by_key(ranks).map(|values| self.shown(&values))
    }

    /// The outputs of the solutions, or of the best ones, as the command's JSON has them; and the optimum.
    pub fn solutions(&self) -> (BTreeSet<String>, Option<i64>) {
        let solutions = self.assignments();
        let objective = |values: &[&Atom]| self.goal.map(|(at, _)| values[at][0]);
        let objectives = solutions.iter().filter_map(|values| objective(values));
        let best = if self.goal.is_some_and(|goal| goal.1) { objectives.max() } else { objectives.min() };
        (solutions.iter().filter(|values| objective(values) == best).map(|values| self.shown(values)).collect(), best)
    }

    fn shown(&self, values: &[&Atom]) -> String {
        let outputs = self.variables.iter().zip(values).enumerate().filter(|(_, (variable, _))| variable.is_output);
        let field = |(at, (variable, value)): (usize, (&Variable, &&Atom))| {
            let ranges = value.chunk_by(|a, b| a + 1 == *b).map(|run| [run[0], run[run.len() - 1]]);
            let value = match variable.kind {
                'b' => json!(value[0] == 1),
                'i' => json!(value[0]),
                _ => json!({ "set": ranges.collect::<Vec<_>>() }),
            };
            (format!("v{at}"), value)
        };
        Value::Object(outputs.map(field).collect()).to_string()
    }
}
