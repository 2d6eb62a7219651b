import io
import warnings
from types import SimpleNamespace

import numpy
import pytest
import ternsat
from pysat.formula import Atom, WCNFPlus
from pysat.solvers import Solver
from ternsat import CubeSet

CLAUSES = [[1, -2], [2, 3]]


@pytest.fixture(autouse=True)
def no_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


@pytest.mark.parametrize(
    "source",
    [
        numpy.array(CLAUSES),
        [list(row) for row in numpy.array(CLAUSES, dtype=numpy.int8)],
        set(map(frozenset, CLAUSES)),
        dict.fromkeys(map(tuple, CLAUSES)),
        map(iter, CLAUSES),
        SimpleNamespace(clauses=CLAUSES, nv=3),
    ],
)
def test_any_plain_collection_of_clauses_is_taken(source):
    assert ternsat.count(source, assume=numpy.array([2]), project={1, 2, numpy.int64(3)}) == 2


@pytest.mark.parametrize(
    "source",
    [
        {(1, 2): False},
        [{1: True, 2: False}],
        [[True, True]],
        numpy.array([[True]]),
        [[1.0]],
        [b"1 2"],
        [""],
        b"",
        io.StringIO(""),
        io.BytesIO(b"1 2"),
        [Atom("p")],
        WCNFPlus(),
        Solver(),
        CubeSet(width=2),
        ternsat.Model(),
        None,
    ],
)
def test_what_only_looks_like_clauses_is_refused(source):
    with pytest.raises(TypeError):
        ternsat.count(source)


@pytest.mark.parametrize("numbers", [{1: False}, [True], b"\x01", "", [1.0]])
def test_what_only_looks_like_literals_is_refused(numbers):
    cubes = CubeSet(["1-"])
    calls = [cubes.exists, cubes.for_all, cubes.cofactor, ternsat.Model().encode().decode]
    calls += [lambda given: ternsat.count(CLAUSES, assume=given), lambda given: ternsat.count(CLAUSES, project=given)]
    for call in calls:
        with pytest.raises(TypeError, match="expected"):
            call(numbers)


def test_an_unknown_object_with_more_than_clauses_draws_a_warning():
    with pytest.warns(UserWarning, match="not its xors") as caught:
        assert ternsat.count(SimpleNamespace(clauses=CLAUSES, xors=[[1, 2]])) == 4
    assert caught[0].filename == __file__


def test_a_mapping_with_notes_stands_for_its_keys_with_a_warning():
    with pytest.warns(UserWarning, match="taken as clauses"):
        assert ternsat.count({(1, 2): "why"}) == 3
    with pytest.warns(UserWarning, match="taken as variables"):
        assert ternsat.count(CLAUSES, project={1: "a", 2: "b"}) == 3


def test_a_model_refuses_what_has_no_one_meaning():
    model = ternsat.Model()
    x, y = model.int("x", range(2)), model.int("y", numpy.arange(2))
    faults = [
        ("keys or of its values", lambda: model.all_different({0: x, 1: y})),
        ("keys or of its values", lambda: model.add({True: x == 1})),
        ("keys or of its values", lambda: model.allowed([x, y], {(0, 1): False})),
        ("keys or of its values", lambda: model.allowed([x, y], [{0: 1, 1: 1}])),
        ("keys or of its values", lambda: CubeSet({"01": 0})),
        ("no order", lambda: model.circuit({x, y})),
        ("no order", lambda: model.element(x, {5, 3})),
        ("no order", lambda: model.forbidden([x, y], [{1, 0}])),
        ("not str", lambda: model.add("x < y")),
        ("expected a variable", lambda: model.count(project=[x + 1])),
        ("constant", lambda: x**y),
    ]
    for message, call in faults:
        with pytest.raises(TypeError, match=message):
            call()
    model.all_different({x: "first", y: "second"})
    assert model.count() == 2


def test_constraints_may_come_in_lists():
    model = ternsat.Model()
    x, y = model.int("x", range(5)), model.int("y", range(5))
    model.add([x < y, [y < 4]], (x != value for value in numpy.array([0, 2])))
    assert model.count() == 2


def test_a_pair_as_a_domain_is_two_values_with_a_warning():
    model = ternsat.Model()
    for name, values in enumerate([(0, 1), [0, 5], {0, 5}]):
        model.int(str(name), values)
    with pytest.warns(UserWarning, match=r"range\(0, 6\)"):
        model.int("x", (0, 5))
    assert model.count() == 16
