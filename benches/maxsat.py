"""Weighted MaxSAT, against RC2."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import DATA, ROOT, TERNSAT, Job, Run, answers, checked, race, show_ratio, show_time, table, tidied

TIMEOUT = 30


def true_literals(output: str) -> set[int]:
    """The literals of the `v` lines, which hold either a bit for each variable or signed numbers."""
    words = [word for line in output.splitlines() if line.startswith("v") for word in line.split()[1:]]
    if len(words) == 1 and set(words[0]) <= {"0", "1"}:
        return {variable if bit == "1" else -variable for variable, bit in enumerate(words[0], 1)}
    return set(map(int, words)) - {0}


def cost_of(path: Path, true: set[int]) -> int | None:
    """The weight of the clauses that the literals leave unsatisfied; None if they are no solution."""
    if any(-literal in true for literal in true):
        return None
    top = math.inf
    cost = 0
    for line in path.read_text().splitlines():
        match line.split():
            case ["p", "wcnf", _, _, hard]:
                top = int(hard)
            case [weight, *literals, "0"] if not weight.startswith(("c", "p")) and true.isdisjoint(map(int, literals)):
                if weight == "h" or int(weight) >= top:
                    return None
                cost += int(weight)
    return cost


def solve_job(path: Path, optimum: int) -> Job:
    """`ternsat solve`, which must prove this optimum and print a solution of that cost."""

    def is_right(result: Run) -> bool:
        lines = result.stdout.splitlines()
        costs = [line for line in lines if line.startswith("o ")]
        claimed = "s OPTIMUM FOUND" in lines and costs[-1:] == [f"o {optimum}"]
        return claimed and cost_of(path, true_literals(result.stdout)) == optimum

    return Job([TERNSAT, "solve", path, "--threads", "1"], is_right)


def rc2(path: Path, optimum: int) -> float | None:
    """The seconds in which RC2 reads and solves, without those of starting Python."""
    command: list[str | Path] = [sys.executable, ROOT / "benches" / "peer_maxsat.py", path]
    result = checked(Job(command, lambda result: result.stdout.startswith(f"{optimum} ")), TIMEOUT)
    return None if result.status is None else float(result.stdout.split()[1])


def against_rc2() -> None:
    """solve against PySAT's RC2 on the public WCNF files."""

    def rows() -> Iterator[list[str]]:
        totals = [0.0, 0.0]
        for name, entry in answers("maxsat").items():
            path = tidied(DATA / "maxsat" / name)
            optimum = int(entry["answer"])
            times = [*race([solve_job(path, optimum)], TIMEOUT, at_least=1, seconds=0.3), rc2(path, optimum)]
            totals = [total + (seconds or 2 * TIMEOUT) for total, seconds in zip(totals, times, strict=True)]
            yield [path.stem, f"{optimum:,}", *map(show_time, times)]
        yield ["total", "", *map(show_time, totals)]
        yield ["ratio", "", *(show_ratio(total / totals[0]) for total in totals)]

    table("MaxSAT against RC2", ["File", "Optimum", "ternsat", "RC2"], rows())
