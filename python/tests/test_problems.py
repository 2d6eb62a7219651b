"""The named problems, FlatZinc and WCNF, against published figures and the command."""

import json
import pickle
from fractions import Fraction

import networkx
import pytest
import ternsat
from ternsat import Problem

PETERSEN = "examples/petersen.txt"
RING = [(at, (at + 1) % 5) for at in range(5)]
CASES = {
    "queens 6": Problem.queens(6),
    "queens 6 --pawns 1": Problem.queens(6, pawns=1),
    "bishops 3x4 --most": Problem.bishops(3, 4, most=True),
    "bishops 3 --least": Problem.bishops(3, most=False),
    "knight 3x4": Problem.knight(3, 4),
    "all-interval 5": Problem.all_interval(5),
    "latin 3": Problem.latin(3),
    "sudoku 4": Problem.sudoku(4),
    f"color {PETERSEN} --colors 3": Problem.color(PETERSEN, 3),
    f"hamilton {PETERSEN}": Problem.hamilton(PETERSEN),
    f"dominating-set {PETERSEN}": Problem.dominating_set(PETERSEN),
    f"independent-set {PETERSEN}": Problem.independent_set(PETERSEN),
    f"node-basis {PETERSEN}": Problem.node_basis(PETERSEN),
    "cover examples/shifts.csv": Problem.cover("examples/shifts.csv"),
    "examples/coins.fzn": Problem.read("examples/coins.fzn"),
    "examples/party.wcnf": Problem.read("examples/party.wcnf"),
}


@pytest.mark.parametrize("words", CASES)
def test_a_problem_answers_as_the_command_does(words, command):
    problem = pickle.loads(pickle.dumps(CASES[words]))
    printed = [json.loads(line) for line in command("all", *words.split(), "--format", "json").splitlines()]
    theirs = sorted(json.dumps(line["solution"]) for line in printed if "solution" in line)
    solutions = list(problem.solutions())
    assert theirs and sorted(json.dumps(found.data) for found in solutions) == theirs
    for subject in (problem, pickle.loads(pickle.dumps(problem.compile()))):
        assert subject.count() == len(theirs)
        for found in [subject.solve(), *subject.sample(2)]:
            assert json.dumps(found.data) in theirs and subject.count(assume=found) == 1
            assert (found.objective, found.gap) in [(None, None), (printed[0].get("objective"), 0)]
        counts = subject.count_each()
        assert counts == {n: {v: sum(one[n] == v for one in solutions) for v in own} for n, own in counts.items()}
        assert subject.backbone() == {name: [v for v in own if own[v]] for name, own in counts.items()}
        first = next(iter(counts))
        assert sorted(str(found[first]) for found in subject.solutions(project=[first])) == sorted(
            {str(one[first]) for one in solutions}
        )


def test_published_counts():
    assert [Problem.queens(8).count(), Problem.sudoku(4).count(), Problem.latin(4).count()] == [92, 288, 576]
    assert [Problem.color(RING, 3).count(), Problem.hamilton(RING, cycle=True).count()] == [2**5 - 2, 1]
    assert [Problem.euler(RING).count(), Problem.euler(RING, directed=True).count()] == [10, 5]
    assert Problem.pigeons(3).solve() is Problem.round_robin(4).solve() is None


def test_graphs_in_each_shape():
    assert Problem.independent_set({"a": ["b"], "b": {"a": 2.5}, "c": []}).solve().objective == 2
    assert Problem.node_basis([("a", "b"), ("c", "b")]).solve().data == ["a", "c"]
    with pytest.warns(UserWarning, match="to itself"):
        assert Problem.color([(1, 1), (1, 2)]).solve().objective == 2
    for error, graph in [(ValueError, [(1, "1")]), (ValueError, [(1, 2, 3)]), (TypeError, ["ab"]), (TypeError, 5)]:
        with pytest.raises(error):
            Problem.color(graph)


def test_networkx_graphs_and_their_edges():
    whole = networkx.complete_graph(4)
    assert [Problem.hamilton(graph).count() for graph in (whole, whole.edges, whole.edges(), whole.adj)] == [24] * 4
    assert Problem.color(whole, 4).solve(assume={0: 3})[0] == 3
    assert Problem.hamilton(networkx.path_graph(3, networkx.DiGraph)).count() == 1
    with pytest.raises(TypeError, match="list of the edges"):
        Problem.color(dict(whole.edges))
    with pytest.warns(UserWarning, match="listed again"):
        Problem.euler(networkx.MultiGraph([(0, 1), (1, 0)]))
    assert Problem.independent_set([(-1, 0), (0, 1), (1, 2), (0, 2)]).count(assume=["-1"]) == 2


def test_solve_optimises_under_assumptions_and_count_selects_among_the_best():
    shifts = Problem.cover({"early": [1, 2], "late": [2, 3], "day": [1, 2, 3]}, {"early": 2, "late": 2, "day": 3})
    assert (shifts.solve().objective, shifts.solve(assume=["!day"]).objective) == (3, 4)
    assert shifts.count(assume={"day": False}) == 0 and shifts.explain(assume=["!day"]).needs_optimum
    with pytest.raises(ValueError, match="give its number of colours"):
        Problem.color(RING).solve(assume={"0": 1})


def test_the_functions_take_a_problems_file(tmp_path):
    assert ternsat.count("examples/coins.fzn") == len(list(ternsat.solutions("examples/coins.fzn"))) == 5
    assert ternsat.solve("examples/party.wcnf").gap == 0
    Problem.queens(6).compile(assume=["row 1!=2"]).save(tmp_path / "six.tsc")
    assert ternsat.count(tmp_path / "six.tsc") == 3
    with pytest.raises(ValueError, match="needs a Boolean formula"):
        ternsat.cubes("examples/coins.fzn")
    (tmp_path / "table.csv").write_text(",a,b\ncost,1.25,0.5\nr1,1,0\nr2,1,1\n")
    assert Problem.cover(tmp_path / "table.csv").solve().objective == Fraction(5, 4)


def test_a_sudoku_is_solved_or_explained(command):
    printed = command("solve", "sudoku", "examples/puzzles.txt").split()
    solved = [puzzle.solve().data for puzzle in Problem.sudokus("examples/puzzles.txt")]
    assert ["".join(str(digit) for row in grid for digit in row) for grid in solved] == printed
    why = Problem.sudoku([[1, 0, 0, 0], [0, 0, 0, 0], [0, 0, 2, 0], [0, 0, 0, 0]]).explain(assume={"r1c4": 1})
    assert Problem.sudoku(printed[0][:-1] + ".").solve().data == solved[0]
    assert why.assumptions == ["r1c4 = 1"] and len(why.constraints) == 1


def test_the_command_starts_itself_again(command, tmp_path):
    runs = command("compare", "queens", "5", "--solvers", "cdcl", "--format", "json", "--results", tmp_path / "r")
    assert [json.loads(line)["status"] for line in runs.splitlines()] == ["sat"] * 3
    command("minizinc", "install", "--dir", tmp_path)
    assert json.loads((tmp_path / "ternsat.msc").read_text())["executable"][1:] == ["-m", "ternsat", "minizinc", "run"]
