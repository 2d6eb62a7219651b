import copy
import itertools
import operator
import pickle
import random

import pytest
import ternsat
from pysat.solvers import Solver

COMPARISONS = [operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]
DOMAINS = {"x": [-2, 0, 1, 3], "y": range(4), "z": range(-1, 2), "p": range(2), "q": range(2)}


def integer(rng, depth):
    """A function that works on a model's variables as well as on numbers."""
    name, number = rng.choice(list(DOMAINS)), rng.choice([-3, -2, 2, 3])
    if depth == 0:
        return lambda values: values[name]
    a, b, truth = integer(rng, depth - 1), integer(rng, depth - 1), statement(rng, depth - 1)
    return rng.choice(
        [
            lambda values: a(values) + b(values),
            lambda values: number - a(values),
            lambda values: a(values) - b(values) * number,
            lambda values: a(values) * b(values),
            lambda values: abs(a(values)),
            lambda values: a(values) // number + b(values) % number,
            lambda values: values[name] ** 2,
            lambda values: truth(values) + values["p"] - values["q"],
        ]
    )


def statement(rng, depth):
    compare, number, flag = rng.choice(COMPARISONS), rng.randint(-2, 3), rng.choice("pq")
    a, b = integer(rng, rng.randint(0, depth)), integer(rng, 0)
    choices = [lambda values: compare(a(values), number), lambda values: compare(a(values), b(values) + number)]
    if depth:
        c, d, join = (
            statement(rng, depth - 1),
            statement(rng, depth - 1),
            rng.choice([operator.and_, operator.or_, operator.xor]),
        )
        choices += [lambda values: join(c(values), d(values)), lambda values: join(values[flag], c(values))] * 2
    return rng.choice(choices)


@pytest.mark.parametrize("seed", range(200))
def test_operators_mean_what_they_do_for_numbers(seed):
    rng, model = random.Random(seed), ternsat.Model()
    variables = declare(model, DOMAINS)
    rule, is_negated, objective = statement(rng, rng.randint(0, 3)), rng.random() < 0.3, integer(rng, 1)
    model.add(~rule(variables) if is_negated else rule(variables))
    expected = [values for values in assignments() if bool(rule(values)) != is_negated]
    assert sorted(tuple(solution.values()) for solution in model.solutions()) == [
        tuple(one.values()) for one in expected
    ]
    assert model.count(encoding=rng.choice(["auto", "direct", "order", "log"])) == len(expected)
    assert ternsat.count(model.encode()) == len(expected)
    if found := model.solve():
        assert found[objective(variables)] == objective(found)
    model.maximize(objective(variables))
    best = model.solve()
    assert (best and best.objective) == max(map(objective, expected), default=None)


def queens(size):
    model = ternsat.Model()
    rows = [model.int(f"row {row}", range(size)) for row in range(size)]
    for slope in (0, 1, -1):
        model.all_different(queen + slope * row for row, queen in enumerate(rows))
    return model, rows


@pytest.mark.parametrize("encoding", ["auto", "support", "order", "log"])
def test_pysat_solves_the_clauses(encoding):
    encoded, found = queens(6)[0].encode(encoding=encoding, amo="sequential"), set()
    with Solver(bootstrap_with=encoded) as solver:
        while solver.solve():
            found.add(tuple(encoded.decode(solver.get_model()).values()))
            solver.add_clause([-literal for literal in solver.get_model() if abs(literal) in encoded.projection])
    assert found == {(1, 3, 5, 0, 2, 4), (2, 5, 1, 4, 0, 3), (3, 0, 4, 1, 5, 2), (4, 2, 0, 5, 3, 1)}
    with pytest.raises(ValueError, match=r"violated|no value"):
        encoded.decode([])


def test_pysat_takes_a_model_that_is_plainly_false():
    model = ternsat.Model()
    model.add(False)
    with Solver(name="cadical153", bootstrap_with=model.encode().clauses) as solver:
        assert not solver.solve()


def test_the_global_constraints():
    model = ternsat.Model()
    successors = [model.int(f"after {node}", range(5)) for node in range(5)]
    model.circuit(successors)
    assert model.count() == 24
    model.forbidden(successors[:1], [[1], [2]])
    assert model.count() == 12
    model.allowed([successors[0], successors[3] + 1], [[3, 5], [4, 9]])
    model.add(model.element(successors[4], [0, 7, successors[1], 0, 0]) == 7)
    assert [list(solution.values()) for solution in model.solutions()] == [[3, 2, 0, 4, 1]]


def test_enumerating_spoils_nothing():
    model, rows = queens(8)
    first, second = model.solutions(), model.solutions()
    next(first)
    model.add(rows[0] == 0)
    assert (model.count(), len(list(first)), len(list(second)), len(list(model.solutions()))) == (4, 91, 92, 4)
    assert list(first) == []


def test_a_refused_call_leaves_the_model_usable():
    model, other = ternsat.Model(), ternsat.Model().bool("b")
    x = model.int("x", range(3))
    faults = [
        (ValueError, "already", lambda: model.int("x", [1])),
        (ValueError, "huge.* within 2", lambda: model.int("huge", range(10**30))),
        (ValueError, "within 2", lambda: model.add(x * 2**70 == 1)),
        (ValueError, "another model", lambda: model.add((x == 1) | other)),
        (ValueError, "each row", lambda: model.allowed([x], [[1, 2]])),
        (TypeError, "no truth value", lambda: 0 < x < 2),
        (TypeError, "integer", lambda: x + 0.5),
        (TypeError, "expected a constraint", lambda: model.add(x == 1, x)),
        (ZeroDivisionError, "zero", lambda: (x + 1) // 0),
    ]
    for kind, message, call in faults:
        with pytest.raises(kind, match=message):
            call()
    assert model.count() == 3


def declare(model, names):
    return {name: model.bool(name) if name in "pq" else model.int(name, DOMAINS[name]) for name in names}


def assignments():
    return [dict(zip(DOMAINS, values, strict=True)) for values in itertools.product(*DOMAINS.values())]


@pytest.mark.parametrize("seed", range(100))
def test_a_copy_goes_its_own_way_with_the_originals_variables(seed):
    rng, original = random.Random(seed), ternsat.Model()
    shared = declare(original, "xyp")
    original.add(shared["x"] * shared["y"] != 3)
    models = [original, copy.copy(original), copy.deepcopy(original)]
    models.append(copy.copy(models[1]))
    variables = [shared | declare(model, rng.sample("zq", 2)) for model in models]
    rules = [statement(rng, rng.randint(1, 3)) for _ in models]
    for model, own, rule in zip(models, variables, rules, strict=True):
        model.add(rule(own))
    for model, own, rule in zip(models, variables, rules, strict=True):
        expected = [values for values in assignments() if values["x"] * values["y"] != 3 and rule(values)]
        listed = [tuple(solution[own[name]] for name in DOMAINS) for solution in model.solutions()]
        assert sorted(listed) == [tuple(values.values()) for values in expected]
        if found := model.solve():
            later = integer(rng, 2)
            assert found[later(own)] == later(found)


def test_what_is_declared_after_a_copying_belongs_to_one_model():
    original = ternsat.Model()
    x = original.int("x", range(3))
    twin, same = copy.deepcopy((original, x))
    y, z = original.int("y", range(2)), twin.int("z", range(5))
    for call in (lambda: twin.add(y == 1), lambda: original.add(x + z == 1), lambda: y * z):
        with pytest.raises(ValueError, match="another model"):
            call()
    twin.maximize(same)
    assert (original.count(), twin.count(), y in twin.solve()) == (6, 5, False)


@pytest.mark.parametrize("seed", range(60))
def test_a_projected_count_agrees_with_brute_force(seed):
    rng, model = random.Random(seed), ternsat.Model()
    variables, rule, shown = declare(model, DOMAINS), statement(rng, 2), rng.sample(list(DOMAINS), rng.randint(0, 3))
    model.add(rule(variables))
    expected = list(filter(rule, assignments()))
    if seed % 2:
        objective = integer(rng, 1)
        model.minimize(objective(variables))
        least = min(map(objective, expected), default=None)
        expected = [values for values in expected if objective(values) == least]
    count = model.count(project=[variables[name] for name in shown], encoding=rng.choice(["auto", "order", "log"]))
    assert count == len({tuple(values[name] for name in shown) for values in expected})
    assert model.count() == len(expected)


def test_a_solution_can_be_pickled():
    model = ternsat.Model()
    x, p = model.int("x", range(5)), model.bool("p")
    model.maximize(x + p)
    back = pickle.loads(pickle.dumps(model.solve()))
    assert (repr(back), back[x], back.objective) == ("Solution({'x': 4, 'p': True})", 4, 5)
    assert copy.deepcopy(model.solve())[x + 1] == 5
