import gzip
import itertools
import pickle
import random

import pytest
import ternsat
from ternsat import BooleanExpression, CubeSet


def random_text(rng, depth):
    """Python reads it too, with the same precedence."""
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["a", "b", "c", "d", "not a", "not e", "True", "False"])
    text = f"{random_text(rng, depth - 1)} {rng.choice(['and', 'or'])} {random_text(rng, depth - 1)}"
    return rng.choice(["{}", "({})", "not ({})"]).format(text)


def test_solutions_are_the_rows_in_which_python_finds_it_true():
    for seed in range(100):
        expression = BooleanExpression(random_text(random.Random(seed), 4))
        rows = itertools.product([False, True], repeat=len(expression.names))
        expected = [row for row in rows if eval(expression.text, dict(zip(expression.names, row, strict=True)))]
        found = [tuple(literal > 0 for literal in solution) for solution in ternsat.solutions(expression)]
        assert sorted(found) == expected, expression
        assert ternsat.count(expression) == len(expected)
        assert (ternsat.solve(expression) is None) == (not expected)


def test_names_serve_every_verb_and_the_expression_is_never_changed():
    expression = BooleanExpression('a & b | !a & "odd name"')
    assert expression.names == ("a", "b", "odd name")
    assert ternsat.count(expression, project=["a"]) == 2
    assert ternsat.count(expression, assume=["!odd name"]) == 1
    assert CubeSet.from_cnf(expression) == CubeSet(["11-", "0-1"])
    assert ternsat.count(pickle.loads(pickle.dumps(expression))) == 4
    with pytest.raises(ValueError, match="there is no variable 4"):
        ternsat.count(expression, assume=[4])
    with pytest.raises(ValueError, match="`variables` cannot add"):
        ternsat.count(expression, variables=4)


def test_faults_and_doubts_have_their_place():
    with pytest.raises(ValueError, match=r"<expression>:2:5: this `\(` is never closed"):
        BooleanExpression("a\nb & (c")
    with pytest.warns(UserWarning, match="<expression>:1:7: taking a chain"):
        BooleanExpression("a = b = c")
    with pytest.raises(TypeError):
        BooleanExpression(b"a & b")


def test_files_of_expressions_and_circuits(tmp_path):
    assert ternsat.count("examples/alarm.txt", assume=["armed", "!siren"]) == 3
    path = tmp_path / "nand"
    for circuit in [b"aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni1 b\n", gzip.compress(b"aig 3 2 0 1 1\n7\n\x02\x02i1 b\n")]:
        path.write_bytes(circuit)
        assert ternsat.count(path) == 3
        assert ternsat.solve(path, assume=["b"]) == [-1, 2]
