"""Solves a WCNF file with PySAT's RC2, and prints the cost and the seconds of reading and solving."""

import sys
import time

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF


def main(path: str) -> None:
    """Uses the options of RC2-B in the MaxSAT Evaluation 2018, and strata where the weights differ."""
    started = time.perf_counter()
    formula = WCNF(from_file=path)
    variant = RC2Stratified if len(set(formula.wght)) > 1 else RC2
    with variant(formula, solver="g3", adapt=True, exhaust=True, minz=True) as solver:
        if solver.compute() is None:
            raise SystemExit("the hard clauses are unsatisfiable")
        print(solver.cost, time.perf_counter() - started)


if __name__ == "__main__":
    main(sys.argv[1])
