"""The questions about a formula, plain and compiled, against brute force."""

import collections
import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest
import ternsat
from pysat.formula import Atom

VARIABLES = 7


def brute(clauses, assume=(), shown=range(1, VARIABLES + 1)):
    points = itertools.product(*([-variable, variable] for variable in range(1, VARIABLES + 1)))
    rules = [*clauses, *([literal] for literal in assume)]
    kept = (point for point in points if all(set(clause) & set(point) for clause in rules))
    return {tuple(point[variable - 1] for variable in shown) for point in kept}


def literals(rng, count):
    return [variable * rng.choice([1, -1]) for variable in rng.sample(range(1, VARIABLES + 1), count)]


@pytest.mark.parametrize("seed", range(40))
def test_every_question_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    clauses = [literals(rng, rng.choice([2, 3])) for _ in range(rng.randrange(2, 16))]
    assume = literals(rng, rng.randrange(3))
    shown = sorted(rng.sample(range(1, VARIABLES + 1), rng.choice([4, VARIABLES])))
    weights = {sign * one: Fraction(rng.randint(-2, 5), rng.randint(1, 7)) for one in shown for sign in (1, -1)}
    truth = brute(clauses, assume, shown)
    compiled = pickle.loads(pickle.dumps(ternsat.compile(clauses, variables=VARIABLES, project=shown)))

    def weight(points):
        return sum(math.prod(weights[literal] for literal in point) for point in points)

    def plain(verb, *arguments, **more):
        return getattr(ternsat, verb)(clauses, *arguments, variables=VARIABLES, project=shown, assume=assume, **more)

    def stored(verb, *arguments, **more):
        return getattr(compiled, verb)(*arguments, assume=assume, **more)

    for ask in (plain, stored):
        assert ask("count", weights=weights) == weight(truth)
        assert ask("count") == len(truth)
        assert ask("count_each") == {one: sum(one in point for point in truth) for one in shown}
        assert ask("count_each", weights=weights) == {one: weight(p for p in truth if one in p) for one in shown}
        assert ask("backbone") == (sorted(set.intersection(*map(set, truth)), key=abs) if truth else None)
        assert sorted(map(tuple, ask("solutions"))) == sorted(truth)
        assert tuple(ask("solve")) in truth if truth else ask("solve") is None
        samples = ask("sample", 20, seed=seed)
        assert len(samples) == (20 if truth else 0) and set(map(tuple, samples)) <= truth
    assert compiled.count(project=[1, 2]) == len(brute(clauses, (), [1, 2]))


def test_explanations_are_minimal():
    rng, explained = random.Random(1), 0
    for _ in range(40):
        clauses, assume = [literals(rng, 2) for _ in range(10)], literals(rng, 3)
        why = ternsat.explain(clauses, assume=assume, variables=VARIABLES)
        assert (why is None) == bool(brute(clauses, assume))
        if why:
            parts = [[literal] for literal in why.assumptions] + [clauses[one.number - 1] for one in why.constraints]
            assert not brute(parts) and all(brute(parts[:at] + parts[at + 1 :]) for at in range(len(parts)))
            explained += 1
    assert explained > 10


def test_samples_follow_the_weights_and_the_seed():
    drawn = collections.Counter(map(tuple, ternsat.sample([[1, 2]], 6000, seed=1, weights={1: 2, -1: 1})))
    assert all(abs(drawn[point] - times) < 200 for point, times in {(1, 2): 2400, (1, -2): 2400, (-1, 2): 1200}.items())
    same, again, new, newer = (ternsat.sample([], 3, variables=60, seed=seed) for seed in (5, 5, None, None))
    assert same == again and new != newer


def test_weights_are_exact_in_any_form():
    weights = {1: 0.1, -1: Decimal("0.9"), 2: "1/3", -2: 2}
    assert ternsat.count([[1], [2]], weights=weights) == Fraction(1, 30)
    assert ternsat.count([[1], [2]], weights=weights, exact=False) == Fraction("0.033333333333333333333")
    with pytest.warns(UserWarning, match="literal -1 has no weight"):
        assert ternsat.count([[1, -1]], weights={1: 0.25}) == Fraction(5, 4)
    with pytest.warns(UserWarning, match="variable 2 is outside the projection"):
        assert ternsat.count([[1, 2]], project=[1], weights={2: 3}) == 2
    for error, bad in [(ValueError, {1: math.nan}), (ValueError, {9: 1}), (TypeError, {1: None}), (TypeError, [1])]:
        with pytest.raises(error):
            ternsat.count([[1]], weights=bad)


def test_a_files_weights_count_unless_they_are_replaced(command):
    assert ternsat.count("examples/rain.cnf") == Fraction(command("count", "examples/rain.cnf", "--exact"))
    assert ternsat.count("examples/rain.cnf", weights={}) == int(command("count", "examples/rain.cnf", "--unweighted"))


def test_names_go_in_and_come_out():
    choice = ternsat.BooleanExpression("(a | b) & !c & (a -> d)")
    assert repr(ternsat.backbone(choice, assume=["!b"])) == "[a, ~b, ~c, d]"
    assert [name in ternsat.backbone(choice, assume=["~b"]) for name in ("a", "b", "!b", -2)] == [
        True,
        False,
        True,
        True,
    ]
    with pytest.raises(TypeError, match="did you mean 'assume'"):
        ternsat.count(choice, assumptions=[1])
    counts = ternsat.count_each(choice, weights={"a": 2, "!a": 1})
    assert (counts["a"], counts[1], counts.get("c"), "d" in counts, "e" in counts) == (4, 4, 0, True, False)
    p, q = Atom("p"), Atom("q")
    compiled = pickle.loads(pickle.dumps(ternsat.compile(p >> q)))
    assert (compiled.count(), repr(compiled.backbone(assume=[p]))) == (3, "[p, q]")
    assert compiled.count_each()[q] == 2
    assert repr(ternsat.explain(p >> q, assume=[p, ~q]).assumptions) == "[p, ~q]"


def test_compiled_files_go_both_ways(command, tmp_path):
    ours, theirs = tmp_path / "ours.tsc", tmp_path / "theirs.tsc"
    ternsat.compile("examples/bike.cnf", assume=["motor"]).save(ours)
    command("compile", "examples/bike.cnf", "-o", theirs)
    assert (command("count", ours), ternsat.count(theirs), ternsat.compile(theirs).count(assume=["motor"])) == (
        "14\n",
        34,
        14,
    )


def test_a_file_takes_the_input_options(tmp_path):
    path = tmp_path / "short.cnf"
    path.write_text("p cnf 2 2\n1 2 0\n")
    with pytest.raises(ValueError, match=r"short.cnf:1: .*ignore-header"):
        ternsat.count(path)
    assert ternsat.count(ternsat.File(path, ignore_header=True, format="cnf")) == 3
    with pytest.raises(ValueError, match=r"unknown format `cvs`, expected one of .*truth-table"):
        ternsat.count(ternsat.File(path, format="cvs"))


def test_minimize_takes_every_source(command):
    digits = ternsat.minimize("examples/digits.pla")
    assert digits.pla == command("minimize", "examples/digits.pla") and digits.has_fewest_terms
    bikes = ternsat.CubeSet.from_cnf("examples/bike.cnf")
    for source in (bikes, "examples/bike.cnf", ternsat.compile("examples/bike.cnf")):
        assert ternsat.CubeSet([inputs for inputs, _ in ternsat.minimize(source).terms]) == bikes
    assert str(ternsat.minimize([[1, 2], [-2, 3]], project=[1, 3])) in ("x1 | x3", "x3 | x1")


def test_minimize_gives_its_best_at_the_timeout():
    rng = random.Random(0)
    ones = ternsat.CubeSet([format(point, "012b") for point in range(4096) if rng.random() < 0.8])
    found = ternsat.minimize(ones, timeout=0.5)
    assert ternsat.CubeSet([inputs for inputs, _ in found.terms]) == ones and not found.has_fewest_terms
