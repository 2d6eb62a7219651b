import contextlib
import itertools
import json
import pickle
import random

import pytest
import ternsat
from pysat.formula import (
    CNF,
    ITE,
    PYSAT_FALSE,
    PYSAT_TRUE,
    And,
    Atom,
    CNFPlus,
    Equals,
    Formula,
    Implies,
    Neg,
    Or,
    XOr,
)

CONNECTIVES = [
    (Neg, [1], lambda a: not a),
    (And, [1, 2, 3], lambda *inputs: all(inputs)),
    (Or, [1, 2, 3], lambda *inputs: any(inputs)),
    (XOr, [2, 3, 4], lambda *inputs: sum(inputs) % 2 == 1),
    (Equals, [2, 3], lambda *inputs: len(set(inputs)) == 1),
    (Implies, [2], lambda a, b: b or not a),
    (ITE, [3], lambda a, b, c: b if a else c),
]


@pytest.fixture(autouse=True)
def own_context(request):
    Formula.set_context(request.node.name)
    yield
    Formula.set_context("default")


def random_formula(rng, depth, used, has_cnf):
    """A formula, and the same as a function of a dictionary. `used` collects its atoms."""
    if depth == 0:
        if rng.random() < 0.1:
            value = rng.random() < 0.5
            return PYSAT_TRUE if value else PYSAT_FALSE, lambda _: value
        if has_cnf and rng.random() < 0.2:
            clauses = [[rng.choice([-2, -1, 1, 2]), rng.choice([-3, 3])] for _ in range(2)]
            used.update([1, 2, 3])
            cnf = CNF(from_clauses=clauses)
            return cnf, lambda values: all(any(values[abs(one)] == (one > 0) for one in row) for row in clauses)
        name = rng.choice(["p", "q", "r", 2, 7])
        used.add(name)
        return Atom(name), lambda values: values[name]
    connective, sizes, meaning = rng.choice(CONNECTIVES)
    parts = [random_formula(rng, rng.randrange(depth), used, has_cnf) for _ in range(rng.choice(sizes))]
    return connective(*(part for part, _ in parts)), lambda values: meaning(*(holds(values) for _, holds in parts))


def as_set(literals):
    return frozenset((literal.name, literal > 0) for literal in literals)


@pytest.mark.parametrize("seed", range(200))
def test_formulas_agree_with_their_truth_tables(seed):
    rng, used = random.Random(seed), set()
    formula, holds = random_formula(rng, rng.randint(1, 4), used, has_cnf=seed % 2)
    rows = [dict(zip(used, values, strict=True)) for values in itertools.product([False, True], repeat=len(used))]
    expected = {frozenset(row.items()) for row in rows if holds(row)}
    for _ in ("as it is", "clausified"):
        listed = list(map(as_set, ternsat.solutions(formula)))
        assert set(listed) == expected
        assert len(listed) == ternsat.count(formula) == ternsat.CubeSet.from_cnf(formula).count() == len(expected)
        assert sum(2 ** (len(used) - len(cube)) for cube in ternsat.cubes(formula)) == len(expected)
        found = ternsat.solve(formula)
        assert as_set(found) in expected if expected else found is None
        # PySAT fails on some formulas that have constants or a CNF within a long XOr.
        with contextlib.suppress(AttributeError):
            formula.clausify()


def test_a_formula_and_pysats_pool_are_left_as_they_are():
    p, q, r = Atom("p"), Atom("q"), Atom("r")
    formula = (p & q) | (~p & r)
    assert (ternsat.count(formula), ternsat.solve(p & ~p)) == (4, None)
    assert (formula.clauses, formula.name, p.name, Formula.export_vpool().top) == ([], None, None, 0)


def test_atoms_are_assumed_and_projected_on():
    p, q, r = Atom("p"), Atom("q"), Atom("r")
    formula = ITE(p, q, r)
    assert (ternsat.count(formula, assume=[~q]), ternsat.count(formula, project=[q, r])) == (1, 3)
    found = ternsat.solve(formula, assume=[~q])
    assert (repr(found), json.dumps(found)) == ("[~p, ~q, r]", "[-1, -2, 3]")
    assert as_set(pickle.loads(pickle.dumps(found))) == as_set(found)
    assert ternsat.count(formula, assume=found) == 1
    for stranger in (Atom("s"), 4):
        with pytest.raises(ValueError, match="no atom"):
            ternsat.count(formula, assume=[stranger])
    with pytest.raises(TypeError, match="an atom or its negation"):
        ternsat.count(formula, assume=[p & q])


def test_pysat_reads_the_solution_of_a_formula_that_it_has_numbered():
    p, q = Atom("p"), Atom("q")
    q.clausify()
    formula = p & ~q
    formula.clausify()
    assert set(Formula.formulas(ternsat.solve(formula), atoms_only=True)) == {p, ~q}


def test_nesting_may_be_deeper_than_pythons_stack():
    # Without a context, PySAT does not look for an equal formula, which it would do recursively.
    Formula.set_context(None)
    formula = Atom("p")
    for _ in range(5001):
        formula = XOr(And(formula, formula), Atom("q"))
    assert set(map(as_set, ternsat.solutions(formula))) == {
        frozenset({("p", value), ("q", not value)}) for value in (False, True)
    }


def test_a_cnf_keeps_its_count_when_a_formula_around_it_is_clausified():
    cnf = CNF(from_clauses=[[1, 2], [2, 3]])
    Or(cnf, Atom("p")).clausify()
    assert ternsat.count(cnf) == 5


def test_a_cnf_that_uses_pysats_numbers_draws_a_warning_or_an_error():
    p, q = Atom("p"), Atom("q")
    both = p & q
    first, _, gate = Formula.literals([p, q, both])
    with pytest.warns(UserWarning, match="taken for that variable"):
        assert ternsat.count(And(p, CNF(from_clauses=[[-first]]))) == 0
    with pytest.raises(ValueError, match="another part"):
        ternsat.count(Or(both, CNF(from_clauses=[[-gate]])))
    counted = CNFPlus()
    counted.append([[1, 2], 1], is_atmost=True)
    with pytest.raises(TypeError, match="by itself"):
        ternsat.count(And(p, counted))
