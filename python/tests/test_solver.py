"""The incremental solver, beside PySAT's."""

import random
import threading

import pytest
import ternsat
from pysat import solvers
from pysat.examples.genhard import PHP
from pysat.formula import CNF, Atom, CNFPlus


@pytest.mark.parametrize("seed", range(10))
def test_a_script_gets_the_same_answers(seed):
    rng = random.Random(seed)

    def literals(count):
        return [variable * rng.choice([1, -1]) for variable in rng.sample(range(1, 21), count)]

    clauses = [[20, -20]]
    with ternsat.Solver("g3", CNF(from_clauses=clauses)) as ours, solvers.Solver("g3", clauses) as theirs:
        for _ in range(110):
            clauses.append(literals(3))
            assumed = literals(3)
            for solver in (ours, theirs):
                solver.add_clause(clauses[-1])
            assert ours.solve(assumptions=assumed) == theirs.solve(assumptions=assumed) == ours.get_status()
            if ours.get_status():
                model = set(ours.get_model())
                assert ours.get_core() is None and model >= set(assumed) and all(model & set(c) for c in clauses)
            else:
                core = ours.get_core() or []
                assert ours.get_model() is None and set(core) <= set(assumed) and not theirs.solve(assumptions=core)
        assert (ours.nof_vars(), ours.nof_clauses()) == (20, 111)


def test_models_are_enumerated_and_forbidden_as_in_pysat():
    clauses = [[variable, variable + 1] for variable in range(1, 13)]
    ours, theirs = ternsat.Solver(bootstrap_with=clauses), solvers.Solver(bootstrap_with=clauses)
    for assumed in ([1], []):
        listed = sorted(ours.enum_models(assumptions=assumed))
        assert len(listed) > 200 and listed == sorted(theirs.enum_models(assumptions=assumed))
    assert not ours.solve()


def test_clauses_added_during_an_enumeration_hold():
    solver, seen = ternsat.Solver(bootstrap_with=[list(range(1, 10))]), []
    for model in solver.enum_models():
        seen.append(tuple(model))
        if len(seen) == 100:
            solver.add_clause([3, 4])
    rest = set(map(tuple, ternsat.solutions([[3, 4]], variables=9))) - set(seen[:100])
    assert sorted(seen[100:]) == sorted(rest)


def test_an_interrupt_leaves_it_fit():
    solver = ternsat.Solver(bootstrap_with=[[*clause, 500] for clause in PHP(14).clauses])
    threading.Timer(0.2, solver.interrupt).start()
    # A thread that waits for the solver must not keep the interrupt from coming.
    threading.Timer(0.1, solver.nof_clauses).start()
    assert solver.solve_limited([-500], expect_interrupt=True) is None
    solver.clear_interrupt()
    assert solver.solve_limited([500]) and solver.time_accum() > solver.time()


def test_what_it_cannot_take_is_refused():
    plus = CNFPlus()
    plus.append([[1, 2, 3], 1], is_atmost=True)
    with pytest.raises(NotImplementedError):
        ternsat.Solver(bootstrap_with=plus)
    with pytest.raises(TypeError, match="bootstrap_with"):
        ternsat.Solver([[1]])
    with pytest.raises(ValueError):
        ternsat.Solver().add_clause([0])
    with ternsat.Solver(bootstrap_with=[[1], [-1]]) as deleted:
        pass
    with pytest.raises(RuntimeError, match="deleted"):
        deleted.solve()
    assert not ternsat.Solver(bootstrap_with=Atom("s") & ~Atom("s")).solve()
