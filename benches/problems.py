"""Benchmarks of the named problems."""

import json
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from formulas import QUEENS_SOLUTIONS
from harness import DATA, ROOT, SCRATCH, TERNSAT, Job, answers, finished, race, show_ratio, show_time, table

from minizinc import flatten, listing


def ternsat(expected: str, *args: str | Path) -> Job:
    """A run on one thread that must print this."""
    return Job([TERNSAT, *args, "--threads", "1"], lambda result: result.stdout == expected)


def against_peers() -> None:
    """Sudoku against qqwing and tdoku, queens against Gecode, and encoding against PySAT."""

    def row(task: str, peer: str, ours: Job, theirs: Job) -> list[str]:
        our_time, their_time = finished(race([ours, theirs], at_least=1))
        return [task, peer, show_time(our_time), show_time(their_time), show_ratio(their_time / our_time)]

    def rows() -> Iterator[list[str]]:
        puzzles = DATA / "sudoku" / "hardest_11plus.txt"
        count = int(answers("sudoku")[puzzles.name]["puzzles"])
        task, ours = "`count sudoku hardest_11plus.txt`", ternsat("1\n" * count, "count", "sudoku", puzzles)
        qqwing = ["qqwing", "--solve", "--count-solutions", "--one-line"]
        yield row(task, "qqwing", ours, Job(qqwing, lambda result: result.stdout.count("is unique") == count, puzzles))
        if shutil.which("tdoku"):
            yield row(task, "tdoku", ours, Job(["tdoku"], lambda result: result.stdout.count(":1:") == count, puzzles))

        solutions = QUEENS_SOLUTIONS[13]
        gecode = listing(["fzn-gecode", "-a", flatten("queens", 13)[1]], solutions)
        yield row("`count queens 13`", "Gecode", ternsat(f"{solutions}\n", "count", "queens", "13"), gecode)

        cnf = SCRATCH / "encoded.cnf"
        ours = ternsat("", "encode", "queens", "300", "--amo", "sequential", "-o", cnf)
        pysat = Job(
            [sys.executable, ROOT / "benches" / "pysat_encode.py", "300", cnf], lambda result: result.status == 0
        )
        yield row("`encode queens 300 --amo sequential`", "PySAT", ours, pysat)

    table("Problems against peers", ["Task", "Peer", "ternsat", "Its time", "Ratio"], rows())


def defaults() -> None:
    """Larger problems with default options, on one thread."""

    def solve(*args: str | Path, objective: int | None = None) -> Job:
        # The command checks each solution against the problem before it prints it.
        command = [TERNSAT, "solve", *args, "--threads", "1", "--format", "json", "-q"]
        expected = ("sat" if objective is None else "optimal", objective)
        return Job(
            command, lambda result: tuple(map(json.loads(result.stdout).get, ["status", "objective"])) == expected
        )

    def slowest(task: str, jobs: dict[str, Job]) -> list[str]:
        seconds, name = max(zip(finished(race(list(jobs.values()), at_least=1, seconds=0.3)), jobs, strict=True))
        return [task + (f": the slowest of {len(jobs)} is {name}" if len(jobs) > 1 else ""), show_time(seconds)]

    def rows() -> Iterator[list[str]]:
        for size in [16, 25]:
            grids = sorted((DATA / "sudoku").glob(f"grid{size}_*.txt"))
            yield slowest(f"`solve sudoku`, {size}x{size}", {grid.stem: solve("sudoku", grid) for grid in grids})
            yield slowest(
                f"`count sudoku`, {size}x{size}", {g.stem: ternsat("1\n", "count", "sudoku", g) for g in grids}
            )
        graphs = answers("graphs").items()
        yield slowest(
            "`solve color`",
            {name: solve("color", DATA / "graphs" / name, objective=int(row["answer"])) for name, row in graphs},
        )
        for task in ["knight 10 --closed", "queens 1000"]:
            yield slowest(f"`solve {task}`", {task: solve(*task.split())})
        for task, count in [
            ("queens 12 --pawns 2", 105_012),
            ("knight 6 --closed", 9862),
            ("bishops 8 --least", 11_664),
        ]:
            yield slowest(f"`count {task}`", {task: ternsat(f"{count}\n", "count", *task.split())})

    table("Problems with default options", ["Task", "Time"], rows())
