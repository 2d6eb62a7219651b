"""Solves a CNF file with one of PySAT's solvers, and prints the seconds that the solver alone took."""

import sys
import time

from pysat.formula import CNF
from pysat.solvers import Solver


def main(name: str, path: str) -> int:
    """Returns the exit status of the SAT Competition."""
    with Solver(name=name, bootstrap_with=CNF(from_file=path).clauses) as solver:
        started = time.perf_counter()
        satisfiable = solver.solve()
        print(time.perf_counter() - started)
    return 10 if satisfiable else 20


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
