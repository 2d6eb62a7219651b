"""The questions about a model, plain, compiled and pickled, against brute force."""

import copy
import itertools
import multiprocessing
import operator
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import ternsat

NAMES = "wxyz"
DOMAIN = range(-1, 3)
RULES = [
    lambda a, b, c: a + b <= c + 1,
    lambda a, b, c: a != b,
    lambda a, b, c: a * b != c,
    lambda a, b, c: (a < b) | (c == 1),
    lambda a, b, c: (a == 0) + (b == 0) + (c > 0) <= 1,
    lambda a, b, c: abs(a - b) >= c,
]


def random_model(rng, size):
    """A model, and each of its rules as a function of the values by name."""
    model = ternsat.Model()
    variables = {name: model.int(name, DOMAIN) for name in NAMES}
    picks = [(rng.choice(RULES), rng.sample(NAMES, 3)) for _ in range(size)]
    rules = [lambda v, rule=rule, names=names: rule(*(v[name] for name in names)) for rule, names in picks]
    model.add(rule(variables) for rule in rules)
    return model, variables, rules


def brute(rules):
    points = (dict(zip(NAMES, values, strict=True)) for values in itertools.product(DOMAIN, repeat=len(NAMES)))
    return [point for point in points if all(rule(point) for rule in rules)]


def check(subject, points, shown, **arguments):
    truth = {tuple(point[name] for name in shown) for point in points}
    columns = {name: [row[at] for row in truth] for at, name in enumerate(shown)}
    assert subject.count(**arguments) == len(truth)
    assert sorted(tuple(found.values()) for found in subject.solutions(**arguments)) == sorted(truth)
    assert subject.count_each(**arguments) == {name: {v: own.count(v) for v in DOMAIN} for name, own in columns.items()}
    assert subject.backbone(**arguments) == (
        {name: sorted(set(own)) for name, own in columns.items()} if truth else None
    )
    samples = [tuple(found.values()) for found in subject.sample(10, **arguments)]
    assert len(samples) == (10 if truth else 0) and set(samples) <= truth


@pytest.mark.parametrize("seed", range(24))
def test_every_question_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    model, variables, rules = random_model(rng, 3)
    x, y = variables["x"], variables["y"]
    assume, holds = [
        (["x=1", "w!=0"], lambda v: v["x"] == 1 and v["w"] != 0),
        ({y: 0}, lambda v: v["y"] == 0),
        ([x >= 1], lambda v: v["x"] >= 1),
        ([x * y == 0, "z != 7"], lambda v: v["x"] * v["y"] == 0),
    ][seed % 4]
    project = rng.choice([None, ["w", y]])
    shown = "wy" if project else NAMES
    has_objective = seed % 3 == 0
    if has_objective:
        model.maximize(abs(x) + variables["z"])

    def best(points):
        top = max((abs(point["x"]) + point["z"] for point in points), default=0)
        return [point for point in points if not has_objective or abs(point["x"]) + point["z"] == top]

    for subject in (model, pickle.loads(pickle.dumps(model))):
        check(subject, best(brute([*rules, holds])), shown, assume=assume, project=project)
    among_best = list(filter(holds, best(brute(rules))))
    check(model.compile(project=project), among_best, shown, assume=assume)
    check(pickle.loads(pickle.dumps(model.compile())), among_best, shown, assume=assume, project=project)
    found = model.solve(assume=assume)
    assert dict(found) in best(brute([*rules, holds])) if found else not brute([*rules, holds])
    assert model.count() == len(best(brute(rules)))


def test_explanations_cite_a_minimal_set_of_statements():
    rng, explained = random.Random(2), 0
    for _ in range(60):
        model, _, rules = random_model(rng, 8)
        why = model.explain(assume={"x": 0})
        assert (why is None) == bool(brute([*rules, lambda v: v["x"] == 0]))
        if why:
            parts = [lambda v: v["x"] == 0] * len(why.assumptions) + [rules[one.number - 1] for one in why.constraints]
            assert not brute(parts) and all(brute(parts[:at] + parts[at + 1 :]) for at in range(len(parts)))
            explained += 1
    assert explained > 8


def test_an_explanation_has_the_users_lines_and_words():
    model = ternsat.Model()
    x, y, z = (model.int(name, range(3)) for name in "xyz")
    model.all_different([x, y + 1, z])
    model.add(x * y <= 9, (x >= 2) | (x == z))
    why = model.explain(assume=["x=0"])
    lines = Path(__file__).read_text().splitlines()
    assert [one.text for one in why.constraints] == ["all_different(x, y + 1, z)", "(x >= 2) | (x == z)"]
    assert [lines[one.line - 1].strip()[:10] for one in why.constraints] == ["model.all_", "model.add("]
    assert str(why).splitlines()[1].split() == ["assumed", "x", "==", "0"]


def test_an_element_and_a_named_rule_are_cited():
    model = ternsat.Model()
    x, y = model.int("x", range(5)), model.int("y", range(5))
    model.element(x, [1, 2])
    model.allowed([x, y], [(3, 0), (4, 1)], name="the pairs")
    assert [one.text for one in model.explain().constraints] == ["element(x, 1, 2)", "the pairs"]


def test_a_solution_under_assumptions_evaluates_what_is_deep_and_new():
    model = ternsat.Model()
    deep = x = model.int("x", range(5))
    found = model.solve(assume=[x == 3])
    for _ in range(1001):
        deep = abs(deep - 1)
    assert found[deep] == 0


def test_threads_share_a_model():
    model = ternsat.Model()
    x, y = model.int("x", range(5)), model.int("y", range(5))
    model.add(x < y)
    subjects = [model, model.compile()]
    with ThreadPoolExecutor(4) as pool:
        counts = pool.map(lambda n: subjects[n % 2].count(assume=[x == n % 5]) + model.count(), range(200))
        assert list(counts) == [14 - n % 5 for n in range(200)]


def test_the_text_of_a_constraint_means_the_same():
    model = ternsat.Model()
    x, y = model.int("x", range(1, 5)), model.int("y", range(1, 5))
    sides = [x, y, 0, 2, -3, x - 2 * y + 1, -x, x * (y + 1), abs(x - y), x % y, (x < y) + 1]
    comparisons = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
    for left, right, compare in itertools.product([x, x + y, -y], sides, comparisons):
        constraint = compare(left, right)
        assert all(eval(repr(constraint), dict(found)) == found[constraint] for found in model.solutions()), constraint


def test_wide_variables_can_be_assumed_and_projected():
    model = ternsat.Model()
    wide, small = model.int("wide", range(10**9)), model.int("small", range(4))
    model.add(wide <= 1000 * small)
    compiled = model.compile()
    assert (compiled.count(), compiled.count(assume=["wide=1500"]), model.count(project=["wide"])) == (6004, 2, 3001)
    with pytest.warns(UserWarning, match="'wide' has no values or too many"):
        assert compiled.count_each() == {"small": {0: 1, 1: 1001, 2: 2001, 3: 3001}}


@pytest.mark.parametrize(
    ("error", "message", "assume"),
    [
        (ValueError, "did you mean 'size'", ["sise=1"]),
        (ValueError, "no assumption", ["size<=1"]),
        (ValueError, "whole number", ["size=big"]),
        (TypeError, "Boolean", ["size"]),
        (TypeError, "list of assumptions", "size=1"),
        (ValueError, "another model", [ternsat.Model().bool("other")]),
    ],
)
def test_bad_assumptions_are_refused(error, message, assume):
    model = ternsat.Model()
    model.int("size", range(5))
    with pytest.raises(error, match=message):
        model.count(assume=assume)


def schedule():
    model = ternsat.Model()
    starts = [model.int(name, range(6)) for name in "abc"]
    flag = model.bool("flag")
    model.disjunctive(starts, [1, 2, 2])
    model.allowed(starts[:2], [(0, 1), (1, 4), (5, 0), (3, 1)])
    model.add(flag == (model.element(starts[0], range(6)) * starts[2] > 3))
    return model, starts, flag


def test_a_pickled_model_goes_on_growing_with_the_old_variables():
    model, starts, flag = schedule()
    twin = pickle.loads(pickle.dumps(copy.copy(model)))
    for own in (model, twin):
        own.add(flag | (starts[2] % 2 == 0))
    assert 0 < twin.count() == model.count()
    assert model.solve()[pickle.loads(pickle.dumps(starts[0] + 1))] == model.solve()["a"] + 1


def test_a_stored_pickle_of_version_1_opens():
    model = pickle.loads(Path(__file__).with_name("schedule-1.pickle").read_bytes())
    assert sorted(map(str, model.solutions())) == sorted(map(str, schedule()[0].solutions()))
    assert [one.text for one in model.explain(assume={"a": 2}).constraints] == ["allowed(a, b)"]


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_models_solutions_and_sets_cross_processes(start):
    model, starts, _ = schedule()
    subjects = [model, model.compile(), ternsat.CubeSet(["1-"]), ternsat.compile([[1, 2]]), ternsat.Problem.queens(6)]
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert pool.map(operator.methodcaller("count"), subjects) == [model.count(), model.count(), 2, 3, 4]
        found, board = pool.map(operator.methodcaller("solve"), [model, subjects[-1]])
    assert model.count(assume=found) == subjects[-1].count(assume=board) == 1 and found[starts[0]] == found["a"]
