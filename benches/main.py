"""Runs the benchmark suites named on the command line, or all of them."""

import sys
from collections.abc import Callable

import circuits
import counting
import covering
import cube_engines
import hard
import large
import long_runs
import maxsat
import minimizing
import papers
import public_models
import questions
import solving
import textbook
from harness import DATA

import minizinc
import problems

SUITES: dict[str, Callable[[], None]] = {
    "two-phase": cube_engines.against_clasp,
    "threads": cube_engines.threads,
    "simd": cube_engines.simd,
    "lists": cube_engines.lists,
    "solve": solving.against_solvers,
    "queens": solving.queens,
    "walk": solving.walk,
    "problems": problems.against_peers,
    "defaults": problems.defaults,
    "minizinc": minizinc.against_solvers,
    "textbook": textbook.against_cp_sat,
    "chuffed": public_models.against_chuffed,
    "maxsat": maxsat.against_rc2,
    "count": counting.against_counters,
    "hard-count": hard.against_counters,
    "hard-long": hard.threads_and_checkpoints,
    "hard-solve": hard.against_kissat,
    "weighted": questions.weighted,
    "features": questions.features,
    "all": counting.listing,
    "circuits": circuits.against_cudd,
    "minimize": minimizing.against_espresso,
    "auto": counting.choice,
    "scaling": counting.scaling,
    "narrow": large.narrow,
    "limits": large.limits,
    "flat": counting.flat_listing,
    "cover": covering.against_solvers,
    "bounds": covering.schedules,
    "checkpoints": long_runs.checkpoints,
    "ranks": long_runs.ranks,
    "simulation": long_runs.simulation,
    "papers": papers.experiments,
}


def main(names: list[str]) -> None:
    """Checks the names before anything is timed."""
    if any(name not in SUITES for name in names):
        suites = "\n".join(f"  {name:12}{suite.__doc__}" for name, suite in SUITES.items())
        raise SystemExit(f"usage: benches/run [SUITE...]\n{suites}")
    if not DATA.is_dir():
        raise SystemExit(f"{DATA} is missing: set TERNSAT_DATA to the folder of public files (see docs/benchmarks.md)")
    for name in names or SUITES:
        SUITES[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
