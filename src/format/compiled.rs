//! The compiled file, version 1: a solution set as a circuit, with what it was made from.
//! `docs/questions.md` describes its bytes.

use std::ops::Range;

use flate2::Crc;
use serde::{Deserialize, Serialize};

use super::Scanner;
use crate::cnf::{Cnf, Jagged, Lit, Shown, Var, Weight, Weights};
use crate::compiled::Dnnf;
use crate::encode::Entry;
use crate::error::{Error, ParseError, Result};
use crate::problems::{Problem, Restriction};

/// No text begins with its first byte.
const MARK: &[u8] = b"\x89ternsat compiled ";
const VERSION: &[u8] = b"1\n";
/// Numbers are handed on so many at a time.
const PIECE: usize = 1 << 14;

/// What a compiled file holds.
pub(crate) struct Stored {
    pub(crate) circuit: Dnnf,
    pub(crate) subject: Subject,
}

pub(crate) enum Subject {
    /// The assumptions are among its clauses, and its shown variables are the columns.
    Formula(Cnf),
    Problem(StoredProblem),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredProblem {
    pub(crate) problem: Problem,
    pub(crate) restriction: Restriction,
    /// How the columns spell the model's shown variables.
    pub(crate) spelling: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
struct Description<P> {
    columns: usize,
    formula: Option<StoredFormula>,
    problem: Option<P>,
}

/// Variables count from 0, and large numbers are hexadecimal text.
#[derive(Serialize, Deserialize)]
struct StoredFormula {
    variables: usize,
    projection: Option<Vec<usize>>,
    auxiliaries: Vec<Range<usize>>,
    is_translated: bool,
    names: Vec<(usize, String)>,
    multiplier: Option<String>,
    /// For false and for true.
    weights: Option<Vec<(usize, [String; 2])>>,
    factor: Option<String>,
}

impl StoredFormula {
    fn of(cnf: &Cnf) -> Result<Self> {
        let weights = cnf.sound_weights()?;
        let pair = |(var, pair): (&Var, &[Weight; 2])| (var.index(), pair.each_ref().map(Weight::stored_text));
        Ok(Self {
            variables: cnf.variables,
            projection: cnf.projection.as_ref().map(|shown| shown.iter().map(|var| var.index()).collect()),
            auxiliaries: cnf.auxiliaries.clone(),
            is_translated: cnf.is_translated,
            names: cnf.names.iter().map(|(var, name)| (var.index(), name.clone())).collect(),
            multiplier: cnf.multiplier.as_ref().map(|multiplier| multiplier.to_str_radix(16)),
            weights: weights.map(|weights| weights.pairs.iter().map(pair).collect()),
            factor: weights.and_then(|weights| weights.factor.as_ref()).map(Weight::stored_text),
        })
    }

    /// `None` if it makes no sense.
    fn into_cnf(self, clauses: Jagged<Lit>) -> Option<Cnf> {
        let Self { variables, projection, auxiliaries, is_translated, names, multiplier, weights, factor } = self;
        let var = |index: usize| (index < variables).then(|| Var::new(index));
        let fits = variables <= Cnf::MAX_VARIABLES
            && clauses.items().iter().all(|lit| lit.var().index() < variables)
            && projection.as_ref().is_none_or(|shown| shown.is_sorted_by(|a, b| a < b))
            && names.is_sorted_by(|a, b| a.0 < b.0)
            && auxiliaries.iter().flat_map(|range| [range.start, range.end]).chain([variables]).is_sorted();
        fits.then_some(())?;
        let weight = |text: &String| Weight::read_stored(text);
        let weights = match weights {
            Some(pairs) => {
                let pair =
                    |(index, [low, high]): &(usize, [String; 2])| Some((var(*index)?, [weight(low)?, weight(high)?]));
                let factor = factor.as_ref().map_or(Some(None), |text| weight(text).map(Some))?;
                Some(Box::new(Weights {
                    pairs: pairs.iter().map(pair).collect::<Option<_>>()?,
                    factor,
                    ..Weights::default()
                }))
            }
            None => None,
        };
        Some(Cnf {
            variables,
            clauses,
            projection: projection
                .map_or(Some(None), |shown| shown.into_iter().map(var).collect::<Option<_>>().map(Some))?,
            auxiliaries,
            is_translated,
            names: names.into_iter().map(|(index, name)| Some((var(index)?, name))).collect::<Option<_>>()?,
            multiplier: multiplier
                .map_or(Some(None), |text| num_bigint::BigUint::parse_bytes(text.as_bytes(), 16).map(Some))?,
            weights,
            ..Cnf::default()
        })
    }
}

type Write<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

pub(crate) fn write_formula(cnf: &Cnf, circuit: &Dnnf, write: &mut Write<'_>) -> Result<()> {
    let description = Description { columns: circuit.columns, formula: Some(StoredFormula::of(cnf)?), problem: None };
    write_all(&description, &cnf.clauses, circuit, write)
}

pub(crate) fn write_problem(problem: &StoredProblem, circuit: &Dnnf, write: &mut Write<'_>) -> Result<()> {
    write_all(
        &Description { columns: circuit.columns, formula: None, problem: Some(problem) },
        &Jagged::default(),
        circuit,
        write,
    )
}

fn write_all(
    description: &Description<&StoredProblem>,
    clauses: &Jagged<Lit>,
    circuit: &Dnnf,
    write: &mut Write<'_>,
) -> Result<()> {
    let json = serde_json::to_vec(description).map_err(|error| Error::Internal(error.to_string()))?;
    let mut crc = Crc::new();
    let mut put = |bytes: &[u8]| {
        crc.update(bytes);
        write(bytes)
    };
    put(&[MARK, VERSION, &(json.len() as u64).to_le_bytes(), &json].concat())?;
    let Dnnf { ends, lits, free, children, .. } = circuit;
    let [of_clauses, of_lits, of_free] =
        [clauses, lits, free].map(|lists| [lists.ends(), bytemuck::cast_slice(lists.items())]);
    for numbers in [&of_clauses[..], &[ends], &of_lits, &of_free, &[children.ends(), children.items()]].concat() {
        put(&(numbers.len() as u64).to_le_bytes())?;
        for piece in numbers.chunks(PIECE) {
            put(piece.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().as_flattened())?;
        }
    }
    write(&crc.sum().to_le_bytes())
}

/// Whether the file begins as a compiled one does, as far as it goes.
pub(super) fn is_compiled(text: &mut Scanner<'_>) -> bool {
    let head = text.ahead(MARK.len());
    !head.is_empty() && head.iter().zip(MARK).all(|(a, b)| a == b)
}

struct Reader<'r, 'a> {
    text: &'r mut Scanner<'a>,
    crc: Crc,
}

impl Reader<'_, '_> {
    /// Memory grows with what has been read, never with a length that the file claims.
    fn items<const SIZE: usize, T>(&mut self, count: u64, item: impl Fn([u8; SIZE]) -> T) -> Option<Vec<T>> {
        let mut items = Vec::new();
        while (items.len() as u64) < count {
            let (whole, _) = self.text.ahead(SIZE).as_chunks::<SIZE>();
            let taken = Some(&whole[..(whole.len() as u64).min(count - items.len() as u64) as usize])
                .filter(|taken| !taken.is_empty())?;
            self.crc.update(taken.as_flattened());
            items.extend(taken.iter().map(|&bytes| item(bytes)));
            let length = SIZE * taken.len();
            self.text.consume(length, 0);
        }
        Some(items)
    }

    fn list<const SIZE: usize, T>(&mut self, item: impl Fn([u8; SIZE]) -> T) -> Option<Vec<T>> {
        let count = self.items(1, u64::from_le_bytes)?[0];
        self.items(count, item)
    }

    fn lists<T: Copy + Default>(&mut self, item: impl Fn(u32) -> T) -> Option<Jagged<T>> {
        let ends = self.list(u32::from_le_bytes)?;
        Jagged::from_parts(self.list(|bytes| item(u32::from_le_bytes(bytes)))?, &ends)
    }

    fn stored(&mut self) -> Option<Stored> {
        self.items((MARK.len() + VERSION.len()) as u64, u8::from_le_bytes)?;
        let json = self.list(u8::from_le_bytes)?;
        let lit = |index: u32| Lit::new(index as usize);
        let (clauses, ends) = (self.lists(lit)?, self.list(u32::from_le_bytes)?);
        let (lits, free, children) = (self.lists(lit)?, self.lists(lit)?, self.lists(|node| node)?);
        let sum = self.crc.sum();
        (self.items(1, u32::from_le_bytes)? == [sum] && self.text.ahead(1).is_empty()).then_some(())?;
        let Description { columns, formula, problem } = serde_json::from_slice(&json).ok()?;
        let circuit = Some(Dnnf { columns, ends, lits, free, children })
            .filter(|circuit| columns <= Cnf::MAX_VARIABLES && circuit.is_well_formed())?;
        let subject = match formula {
            Some(formula) => {
                Subject::Formula(formula.into_cnf(clauses).filter(|cnf| Shown::of(cnf, &cnf.shown()).len() == columns)?)
            }
            None => Subject::Problem(problem?),
        };
        Some(Stored { circuit, subject })
    }
}

pub(super) fn read_compiled(text: &mut Scanner<'_>) -> Result<Stored, ParseError> {
    let version = text.ahead(MARK.len() + 8).get(MARK.len()..).unwrap_or_default();
    let digits = version.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if digits > 0 && version.get(digits) == Some(&b'\n') && !version.starts_with(VERSION) {
        return Err(text.error("this compiled file is not of version 1").help("a newer ternsat may read it"));
    }
    let stored = Reader { text, crc: Crc::new() }.stored();
    stored.ok_or_else(|| {
        text.error("this compiled file is damaged or cut off").help("make it again with `ternsat compile`")
    })
}
