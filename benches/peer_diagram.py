"""Builds the diagram of a text AIGER file with CUDD, and prints its solutions, its paths to true, and the seconds."""

import sys
import time
from pathlib import Path

from dd import cudd


def main(path: Path) -> None:
    """The gates must come after their operands. CUDD reorders as it sees fit, and once more at the end."""
    lines = [line.split() for line in path.read_text().splitlines()]
    _, inputs, _, outputs, gates = map(int, lines[0][1:6])
    started = time.perf_counter()
    manager = cudd.BDD()
    manager.configure(reordering=True)
    functions = {0: manager.false}
    for [literal] in lines[1 : 1 + inputs]:
        manager.declare(literal)
        functions[int(literal) // 2] = manager.var(literal)

    def function(literal: str) -> cudd.Function:
        plain = functions[int(literal) // 2]
        return ~plain if int(literal) % 2 else plain

    for gate, left, right in lines[1 + inputs + outputs :][:gates]:
        functions[int(gate) // 2] = function(left) & function(right)
    root = manager.true
    for [literal] in lines[1 + inputs :][:outputs]:
        root &= function(literal)
    functions.clear()
    cudd.reorder(manager)
    seconds = time.perf_counter() - started
    known = {int(manager.true): (2**inputs, 1), int(manager.false): (0, 0)}

    def solutions_and_paths(node: cudd.Function) -> tuple[int, int]:
        if int(node) not in known:
            low, high = (solutions_and_paths(~half if node.negated else half) for half in (node.low, node.high))
            known[int(node)] = ((low[0] + high[0]) // 2, low[1] + high[1])
        return known[int(node)]

    print(*solutions_and_paths(root), seconds, flush=True)


if __name__ == "__main__":
    sys.setrecursionlimit(100_000)
    main(Path(sys.argv[1]))
