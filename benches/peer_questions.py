"""Asks a peer from PyPI one question about a file, and prints its answer and then the seconds of the peer alone."""

import sys
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from formulas import Formula

Call = Callable[[], object]


def ganak(path: Path) -> Call:
    """The weighted count."""
    import pyganak

    formula = Formula.read(path)
    counter = pyganak.WeightedCounter()
    counter.new_vars(formula.variables)
    counter.add_clauses(formula.clauses)
    if formula.shown is not None:
        counter.set_sampling_set(formula.shown)
    for line in path.read_text().splitlines():
        if line.startswith("c p weight"):
            counter.set_lit_weight(int(line.split()[3]), float(Fraction(line.split()[4])))
    return lambda: counter.count()


def tididi(path: Path) -> Call:
    """The weighted count."""
    import tididi_cnf

    mode = "wmc" if Formula.read(path).shown is None else "pwmc"
    return lambda: float(tididi_cnf.count_file(path, mode=mode).count)


def unigen(path: Path, samples: str) -> Call:
    """How many samples it has drawn."""
    import pyunigen

    formula = Formula.read(path)
    sampler = pyunigen.Sampler()
    for clause in formula.clauses:
        sampler.add_clause(clause)
    shown = formula.shown or list(range(1, formula.variables + 1))
    return lambda: len(sampler.sample(num=int(samples), sampling_set=shown)[2])


def ddnnife(path: Path, variables: str, queries: str) -> Call:
    """The sum of the counts under each line's assumptions, modulo a prime. Reading the circuit is part of the time."""
    import ddnnife as peer

    lines = [[int(word) for word in line.split()] for line in Path(queries).read_text().splitlines()]
    sys.set_int_max_str_digits(0)

    def call() -> int:
        circuit = peer.Ddnnf.from_file(str(path), int(variables)).as_mut()
        return sum(int(circuit.count(line)) for line in lines) % (2**61 - 1)

    return call


def pysat(path: Path) -> Call:
    """The backbone, by a loop that tests each literal which no model so far has ruled out."""
    from pysat.solvers import Solver

    formula = Formula.read(path)

    def call() -> str:
        with Solver(name="cadical195", bootstrap_with=formula.clauses) as solver:
            solver.solve()
            candidates, backbone = set(solver.get_model()), []
            for literal in sorted(candidates, key=abs):
                if literal not in candidates:
                    continue
                if solver.solve(assumptions=[-literal]):
                    candidates.intersection_update(solver.get_model())
                else:
                    backbone.append(literal)
                    solver.add_clause([literal])
        return ",".join(map(str, [*backbone, 0]))

    return call


PEERS: dict[str, Callable[..., Call]] = {
    "ganak": ganak,
    "tididi": tididi,
    "unigen": unigen,
    "ddnnife": ddnnife,
    "pysat": pysat,
}


def main(name: str, path: str, *arguments: str) -> None:
    """The last line is ours; the peers print others."""
    call = PEERS[name](Path(path), *arguments)
    started = time.perf_counter()
    result = call()
    print(f"\n{result} {time.perf_counter() - started}")


if __name__ == "__main__":
    main(*sys.argv[1:])
