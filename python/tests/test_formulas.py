import gzip
import itertools
import pickle
import random

import pytest
import ternsat
from pysat.formula import CNF, WCNF, CNFPlus
from ternsat import CubeSet


def random_clauses(rng):
    return [
        [rng.choice([-1, 1]) * rng.randint(1, 6) for _ in range(rng.randint(1, 3))] for _ in range(rng.randint(0, 9))
    ]


def brute_force(clauses, shown):
    models = itertools.product(*[(-variable, variable) for variable in range(1, 7)])
    models = [model for model in models if all(set(clause) & set(model) for clause in clauses)]
    return sorted({tuple(model[variable - 1] for variable in sorted(shown)) for model in models})


@pytest.mark.parametrize("seed", range(60))
def test_the_verbs_agree_with_brute_force(seed):
    rng = random.Random(seed)
    clauses, project = random_clauses(rng), rng.choice([None, rng.sample(range(1, 7), rng.randint(0, 4))])
    shown = range(1, 7) if project is None else project
    expected, options = brute_force(clauses, shown), {"project": project, "variables": 6}
    assert ternsat.count(clauses, **options) == len(expected)
    assert sorted(map(tuple, ternsat.solutions(clauses, **options))) == expected
    cubes = list(ternsat.cubes(clauses, **options))
    assert [sum(set(cube) <= set(model) for cube in cubes) for model in expected] == [1] * len(expected)
    assert sum(2 ** (len(shown) - len(cube)) for cube in cubes) == len(expected)
    found = ternsat.solve(clauses, **options)
    assert found is None if not expected else tuple(found) in expected


def test_every_kind_of_source_is_taken(tmp_path):
    path = tmp_path / "a.cnf.gz"
    path.write_bytes(gzip.compress(b"p cnf 4 2\nc p show 1 2 4 0\n1 -2 0\n2 3 0\n%\n0\n"))
    assert [ternsat.count(path), ternsat.count(str(path), project=[3]), ternsat.count(path, assume=[2])] == [6, 2, 2]
    cnf = CNF(from_clauses=[[1, -2], [2, 3]])
    cnf.nv = 70
    assert ternsat.count(cnf) == 4 << 67
    assert ternsat.count(iter([(1, -2), range(2, 4)])) == 4
    counted = CNFPlus()
    counted.append([[1, 2, 3, 4], 2], is_atmost=True)
    assert ternsat.count(counted) == len(list(ternsat.solutions(counted))) == 11
    assert len(ternsat.solve(counted)) == 4


def test_faults_are_ordinary_exceptions(tmp_path):
    (tmp_path / "cut.cnf").write_text("p cnf 2 2\n1 2 0\n")
    faults = [
        (ValueError, "0 is not a literal", [[1, 0]], {}),
        (TypeError, "integer", [["a"]], {}),
        (TypeError, "iterable", [1, 2], {}),
        (TypeError, "weighted", WCNF(), {}),
        (FileNotFoundError, "missing.cnf", tmp_path / "missing.cnf", {}),
        (ValueError, "cut.cnf:1: the header announces 2 clauses", tmp_path / "cut.cnf", {}),
        (ValueError, "apply to a formula", "examples/coins.fzn", {"variables": 3}),
        (ValueError, "no variable 9", [[1]], {"project": [9]}),
        (ValueError, "count from 1", [[1]], {"project": [-1]}),
        (ValueError, "choose from auto", [[1]], {"engine": "fast"}),
        (ValueError, "cannot count", [[1]], {"engine": "walk"}),
        (ValueError, "threads", [[1]], {"threads": 0}),
        (ValueError, "negative", [[1]], {"timeout": -1}),
        (ValueError, "limit", [[2_000_000_000]], {}),
    ]
    for kind, message, source, options in faults:
        with pytest.raises(kind, match=message):
            ternsat.count(source, **options)


@pytest.mark.parametrize("seed", range(20))
def test_set_operators_agree_with_pythons_sets(seed):
    rng = random.Random(seed)
    everything = {"".join(bits) for bits in itertools.product("01", repeat=4)}

    def members(cubes):
        return {
            one for one in everything for cube in cubes if all(c in ("-", b) for c, b in zip(cube, one, strict=True))
        }

    rows = [["".join(rng.choices("01--", k=4)) for _ in range(rng.randint(0, 3))] for _ in range(2)]
    (a, b), (x, y) = [CubeSet(cubes, width=4) for cubes in rows], map(members, rows)
    for made, expected in [(a & b, x & y), (a | b, x | y), (a - b, x - y), (a ^ b, x ^ y), (~a, everything - x)]:
        assert (members(made), made.count(), bool(made)) == (expected, len(expected), bool(expected))
        assert {one for one in everything if one in made} == expected
    assert (a <= b, a >= b, a < b, a == b) == (x <= y, x >= y, x < y, x == y)
    assert pickle.loads(pickle.dumps(a)) == ~~a


def test_sets_too_large_to_list_are_counted_and_compared():
    pairs = [[variable, variable + 1] for variable in range(1, 200, 2)]
    old, new = CubeSet.from_cnf(pairs), CubeSet.from_cnf([*pairs, [-1, -200]])
    assert (old.count(), new.count(), (old - new).count()) == (3**100, 5 * 3**98, 4 * 3**98)
    assert new < old
    assert old == CubeSet.from_cnf([*reversed(pairs), [1, 2, 7]]) != new
    assert (~old).count() == 4**100 - 3**100
    point = old.point_outside(new)
    assert (point[0], point[-1], point in old, point in new, new.point_outside(old)) == ("1", "1", True, False, None)
    assert all(cube in new for cube in itertools.islice(new, 3))
    assert ~new.exists(range(2, 200)) == CubeSet(["1" + "-" * 198 + "1"])


def test_sets_of_different_widths_are_refused():
    with pytest.raises(ValueError, match="widths differ"):
        CubeSet(["1-"]) & CubeSet.from_cnf([[1, 2, 3]])


def test_files_have_names_warnings_and_other_formats(tmp_path):
    path = tmp_path / "f"
    path.write_text("c 1 motor\nc 2 2\nc 3 Dark Mode\np cnf 3 1\n1 2 3 0\n")
    assert ternsat.solve(path, assume=["!motor", "-2"]) == [-1, -2, 3]
    assert ternsat.count(path, project=["Dark Mode", 1]) == 4
    with pytest.raises(ValueError, match='did you mean "motor"'):
        ternsat.count(path, assume=["moter"])
    path.write_text("p cnf 2 2\n1 0\n-1")
    with pytest.warns(UserWarning, match=":3: the last clause has no closing 0"):
        assert ternsat.count(path) == 0
    path.write_text("a,b,f\n0,0,0\n0,1,1\n1,0,1\n1,1,0\n")
    assert sorted(ternsat.solutions(path)) == [[-1, 2], [1, -2]]
    path.write_text("p cnf 8 1\nx1 2 3 4 5 6 7 8 0\n")
    assert (ternsat.count(path), len(ternsat.solve(path))) == (128, 8)
    with pytest.raises(ValueError, match="there is no variable 9"):
        ternsat.count(path, assume=[9])
    with pytest.raises(ValueError, match="cannot add to a file"):
        ternsat.count(path, variables=9)
