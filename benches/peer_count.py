"""Counts a tidied CNF file with a peer from PyPI, and prints the count and the seconds of the counter alone."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

from formulas import Formula


def counter(name: str, path: Path) -> Callable[[], int]:
    """Loads the peer and the formula, so that the call does nothing but count."""
    formula = Formula.read(path)
    if name == "d4":
        import py_d4

        return lambda: int(py_d4.Solver(str(path)).count().getResult())
    if name == "ganak":
        import pyganak

        ganak = pyganak.Counter()
        ganak.new_vars(formula.variables)
        ganak.add_clauses(formula.clauses)
        if formula.shown is not None:
            ganak.set_sampling_set(formula.shown)
        return lambda: int(ganak.count())
    import tididi_cnf

    return lambda: int(tididi_cnf.count_file(path, mode="mc" if formula.shown is None else "pmc").count)


def main(name: str, path: str) -> None:
    """The last line is ours; the peers print others."""
    sys.set_int_max_str_digits(0)
    count = counter(name, Path(path))
    started = time.perf_counter()
    result = count()
    print(f"\n{result} {time.perf_counter() - started}")


if __name__ == "__main__":
    main(*sys.argv[1:])
