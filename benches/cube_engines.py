"""Benchmarks of the engines two-phase, isc and dif."""

import re
import statistics
from collections.abc import Iterator
from pathlib import Path

from formulas import QUEENS_SOLUTIONS, pairwise_queens
from harness import DATA, TERNSAT, Job, answers, finished, race, run, show_time, table, tidied, with_peak_memory

ORDERS = ["input", "lexicographic", "influence", "used-vars", "auto"]
LIST_TIMEOUT = 30


def count_job(path: Path, answer: int, *options: str) -> Job:
    """`ternsat count`, which must print this answer."""
    return Job([TERNSAT, "count", path, *options], lambda result: result.stdout == f"{answer}\n")


def public(name: str) -> tuple[Path, int]:
    """A public file and its number of solutions."""
    return tidied(DATA / "count" / f"{name}.cnf"), int(answers("count")[f"{name}.cnf"]["answer"])


def two_phase_files() -> list[tuple[Path, int]]:
    """The files on which two-phase is measured."""
    names = ["ais10", "flat100-1", "hole9", "ii8a1", "rnd3sat-diff-30-0"]
    return [(pairwise_queens(13), QUEENS_SOLUTIONS[13]), *map(public, names)]


def against_clasp() -> None:
    """two-phase against clasp, counting on one thread."""

    def clasp(path: Path, answer: int) -> Job:
        command: list[str | Path] = ["clasp", "-n0", "-q", "--configuration=frumpy", path]
        return Job(command, lambda result: bool(re.search(rf"Models\s*: {answer}\n", result.stdout)))

    def rows() -> Iterator[list[str]]:
        ratios = []
        for path, answer in two_phase_files():
            job = count_job(path, answer, "--engine", "two-phase", "--threads", "1")
            ours, theirs = finished(race([job, clasp(path, answer)]))
            ratios.append(theirs / ours)
            yield [path.stem, f"{answer:,}", show_time(ours), show_time(theirs), f"{ratios[-1]:.0f}"]
        yield ["geometric mean", "", "", "", f"{statistics.geometric_mean(ratios):.0f}"]

    table("two-phase against clasp", ["File", "Solutions", "ternsat", "clasp", "Ratio"], rows())


def threads() -> None:
    """Two threads against one, under each schedule."""
    path, answer = pairwise_queens(15), QUEENS_SOLUTIONS[15]
    schedules = ["steal", "on-demand", "equal"]
    jobs = [count_job(path, answer, "--engine", "two-phase", "--threads", "1")]
    jobs += [count_job(path, answer, "--engine", "two-phase", "--threads", "2", "--schedule", s) for s in schedules]
    alone, *times = finished(race(jobs, at_least=7))
    rows = [[s, show_time(alone), show_time(t), f"{alone / t:.2f}"] for s, t in zip(schedules, times, strict=True)]
    table("Threads on 15 queens", ["Schedule", "One thread", "Two threads", "Ratio"], rows)


def simd() -> None:
    """Each level of vector instructions that this CPU has, against the portable path."""
    files = [*two_phase_files(), public("uf200-01")]
    levels = [lv for lv in ["avx2", "avx512"] if run([TERNSAT, "count", files[0][0], "--simd", lv], 60).status == 0]

    def rows() -> Iterator[list[str]]:
        for path, answer in files:
            options = ["--engine", "two-phase", "--threads", "1", "--simd"]
            portable, *times = finished(race([count_job(path, answer, *options, lv) for lv in ["portable", *levels]]))
            yield [path.stem, show_time(portable), *(f"{portable / seconds:.2f}" for seconds in times)]

    table("SIMD levels", ["File", "Portable", *(f"Gain of {level}" for level in levels)], rows())


def lists() -> None:
    """isc against dif under each clause order, on one thread."""

    def measure(path: Path, answer: int, engine: str, order: str) -> tuple[float | None, float]:
        options = ["--engine", engine, "--order", order, "--threads", "1", "--timeout", str(LIST_TIMEOUT)]
        job = count_job(path, answer, *options)
        first, peak = with_peak_memory(Job(job.command, lambda result: result.status == 3 or job.is_right(result)))
        if first.status == 3:
            return None, peak
        return first.seconds if first.seconds > 1 else race([job])[0], peak

    def rows() -> Iterator[list[str]]:
        for name in ["uf20-01", "uf50-01", "uf75-01", "uf100-01"]:
            for order in ORDERS:
                (isc, isc_peak), (dif, dif_peak) = (measure(*public(name), engine, order) for engine in ["isc", "dif"])
                ratio = f"{isc / dif:.1f}" if isc and dif else ""
                yield [name, order, show_time(isc), show_time(dif), ratio, f"{max(isc_peak, dif_peak):.1f} MB"]

    table("isc against dif", ["File", "Order", "isc", "dif", "isc / dif", "Peak memory"], rows())
