"""Solves a cover with HiGHS or CP-SAT on one thread, and prints the cost and the seconds of the solver alone."""

import sys
import time
from pathlib import Path


def read(path: Path) -> tuple[list[int], list[list[int]]]:
    """The costs, and each row's columns from 0, of an OR-Library or Steiner file."""
    first, second, *numbers = map(int, path.read_text().split())
    if len(numbers) == 3 * second:
        return [1] * first, [[column - 1 for column in numbers[at : at + 3]] for at in range(0, len(numbers), 3)]
    rest = iter(numbers[second:])
    return numbers[:second], [[next(rest) - 1 for _ in range(length)] for length in rest]


def highs(costs: list[int], rows: list[list[int]]) -> tuple[float, float]:
    """The optimum, and the seconds that it took."""
    import highspy

    solver = highspy.Highs()
    for option, value in [("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)]:
        solver.setOptionValue(option, value)
    for column, cost in enumerate(costs):
        solver.addCol(cost, 0, 1, 0, [], [])
        solver.changeColIntegrality(column, highspy.HighsVarType.kInteger)
    for row in rows:
        solver.addRow(1, highspy.kHighsInf, len(row), row, [1.0] * len(row))
    started = time.perf_counter()
    solver.run()
    return solver.getObjectiveValue(), time.perf_counter() - started


def cp_sat(costs: list[int], rows: list[list[int]]) -> tuple[float, float]:
    """The optimum, and the seconds that it took."""
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    columns = [model.new_bool_var("") for _ in costs]
    for row in rows:
        model.add_bool_or(columns[column] for column in row)
    model.minimize(sum(cost * column for cost, column in zip(costs, columns, strict=True)))
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    started = time.perf_counter()
    solver.solve(model)
    return solver.objective_value, time.perf_counter() - started


if __name__ == "__main__":
    optimum, seconds = {"highs": highs, "cp-sat": cp_sat}[sys.argv[1]](*read(Path(sys.argv[2])))
    print(round(optimum), seconds)
