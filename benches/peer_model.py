"""Lists a benchmark model's solutions with CP-SAT on one thread, and prints their number and the solver's seconds."""

import sys
from typing import Any

from ortools.sat.python import cp_model


def build(model: Any, name: str, n: int) -> None:
    """The same variables and constraints as in models/NAME.mzn."""

    def integers(count: int, low: int, high: int) -> list[Any]:
        return [model.new_int_var(low, high, "") for _ in range(count)]

    def named(expressions: list[Any]) -> list[Any]:
        variables = integers(len(expressions), -n, n)
        for variable, expression in zip(variables, expressions, strict=True):
            model.add(variable == expression)
        return variables

    count, most = {"langford": (2 * n, 2 * n), "latin": (n * n, n), "magic": (n * n, n * n)}.get(name, (n, n))
    x = integers(count, 1, most)
    lines = [x[row * n : row * n + n] for row in range(n)] + [x[column::n] for column in range(n)]
    for group in lines if name == "latin" else [x]:
        model.add_all_different(group)
    if name == "queens":
        for slope in (1, -1):
            model.add_all_different([x[row] + slope * row for row in range(n)])
    elif name == "langford":
        for k in range(n):
            model.add(x[n + k] == x[k] + k + 2)
    elif name == "costas":
        for distance in range(1, n - 1):
            model.add_all_different(named([x[at + distance] - x[at] for at in range(n - distance)]))
    elif name == "all_interval":
        lengths = integers(n - 1, 0, n - 1)
        for at, length in enumerate(lengths):
            model.add_abs_equality(length, x[at + 1] - x[at])
        model.add_all_different(lengths)
    elif name == "magic":
        for line in [*lines, x[:: n + 1], x[n - 1 : -1 : n - 1]]:
            model.add(sum(line) == n * (n * n + 1) // 2)


def main(name: str, n: int) -> None:
    """Counts the solutions without printing them."""
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    build(model, name, n)
    solver.parameters.num_workers = 1
    solver.parameters.enumerate_all_solutions = True

    class Counter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        found = 0

        def on_solution_callback(self) -> None:
            self.found += 1

    counter = Counter()
    solver.solve(model, counter)
    print(counter.found, solver.wall_time)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
