"""Benchmarks of `ternsat solve`."""

import re
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path

from formulas import sequential_queens
from harness import DATA, ROOT, TERNSAT, Job, Run, answers, checked, race, show_time, table, tidied, with_peak_memory

TIMEOUT = 30
STATUS = {"sat": 10, "unsat": 20}


def is_model(path: Path, output: str) -> bool:
    """Whether the `v` lines satisfy every clause of the file."""
    true = {word for line in output.splitlines() if line.startswith("v") for word in line.split()[1:]} - {"0"}
    body = " ".join(line for line in path.read_text().splitlines() if not line.startswith(("c", "p")))
    clauses = re.split(r"(?<!\S)0(?!\S)", body)[:-1]
    return not any(f"-{literal}" in true for literal in true) and all(not true.isdisjoint(c.split()) for c in clauses)


def solve_job(path: Path, answer: str, *options: str) -> Job:
    """`ternsat solve` on one thread. Each different model that it prints is checked."""
    known: set[str] = set()

    def is_right(result: Run) -> bool:
        if answer == "sat" and result.stdout not in known and not is_model(path, result.stdout):
            return False
        known.add(result.stdout)
        return result.status == STATUS[answer]

    return Job([TERNSAT, "solve", path, "--threads", "1", *options], is_right)


def peer_job(answer: str, *command: str | Path) -> Job:
    """A solver that must end with the right status."""
    return Job(command, lambda result: result.status == STATUS[answer])


def kissat(path: Path, answer: str) -> float | None:
    """The seconds of PySAT's Kissat, without those of Python and of reading."""
    result = checked(peer_job(answer, sys.executable, ROOT / "benches" / "pysat_solve.py", "kissat404", path), TIMEOUT)
    return None if result.status is None else float(result.stdout)


def against_solvers() -> None:
    """solve against MiniSat, CaDiCaL and Kissat on the public files."""

    def rows() -> Iterator[list[str]]:
        totals = [0.0] * 5
        for name, row in answers("solve").items():
            path, answer = tidied(DATA / "solve" / name), row["answer"]
            jobs = [solve_job(path, answer), solve_job(path, answer, "--engine", "cdcl")]
            jobs += [peer_job(answer, "minisat", "-verb=0", path), peer_job(answer, "cadical", "-q", "-n", path)]
            times = [*race(jobs, TIMEOUT, at_least=1, seconds=0.3), kissat(path, answer)]
            totals = [total + (seconds or 2 * TIMEOUT) for total, seconds in zip(totals, times, strict=True)]
            yield [path.stem, *map(show_time, times)]
        yield ["total", *map(show_time, totals)]
        yield ["ratio", *(f"{total / totals[0]:.1f}" for total in totals)]

    table("solve against other solvers", ["File", "ternsat", "`--engine cdcl`", "MiniSat", "CaDiCaL", "Kissat"], rows())


def queens() -> None:
    """solve against MiniSat on queens under sequential counters."""

    def rows() -> Iterator[list[str]]:
        ratios = []
        for n in range(100, 301, 25):
            path = sequential_queens(n)
            job = solve_job(path, "sat")
            ours, theirs = race([job, peer_job("sat", "minisat", "-verb=0", path)], TIMEOUT, at_least=1, seconds=0.5)
            ratios.append((theirs or TIMEOUT) / (ours or TIMEOUT))
            memory = f"{with_peak_memory(job)[1]:.0f} MB"
            yield [str(n), show_time(ours), memory, show_time(theirs), f"{ratios[-1]:.0f}"]
        yield ["geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.0f}"]

    table("Queens under sequential counters", ["n", "ternsat", "Peak memory", "MiniSat", "Ratio"], rows())


def walk() -> None:
    """Local search on large random formulas."""

    def rows() -> Iterator[list[str]]:
        for name in answers("walk"):
            path = tidied(DATA / "walk" / name)
            for rule in ["probsat", "walksat"]:
                options = ["--engine", "walk", "--walk", rule, "--timeout", "600", "--stats", "--seed"]
                runs = [checked(solve_job(path, "sat", *options, str(seed)), 600) for seed in range(5)]
                flips = sum(int(count) for run in runs for count in re.findall(r"flips: (\d+)", run.stderr))
                times = [run.seconds for run in runs]
                speed = f"{flips / sum(times) / 1e6:.1f} million"
                yield [path.stem, rule, show_time(statistics.median(times)), show_time(max(times)), speed]

    table("Local search", ["File", "Rule", "Median of 5 seeds", "Slowest", "Flips per second"], rows())
